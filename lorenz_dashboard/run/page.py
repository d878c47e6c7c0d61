"""What every method page does: get a table, let the page name its columns, run the analysis, show
the Report.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NoReturn

import streamlit as st

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Analysis, Outcome, compute
from lorenz_dashboard.catalogue import EXAMPLES, PAGE_ENTRIES
from lorenz_dashboard.data_step import advice, prepare, preview
from lorenz_dashboard.data_step.chooser import choose_source
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.reports.assemble import Builder, assemble
from lorenz_dashboard.reports.report import Report, View
from lorenz_dashboard.visit import jobs
from lorenz_dashboard.visit.cache import shelf
from lorenz_dashboard.visit.source import NO_TABLE
from lorenz_dashboard.widgets import links
from lorenz_dashboard.widgets.controls import Controls, stored
from lorenz_dashboard.widgets.downloads import show_downloads
from lorenz_dashboard.widgets.messages import Halt, guarded, show_error, show_notes
from lorenz_dashboard.widgets.results import Layout, show_report, show_sections
from lorenz_dashboard.widgets.text import plain
from lorenz_dashboard.widgets.waiting import result_of

from .downloads import gather

_ROWS_WITHOUT_ASKING = 30_000


def heading(name: str) -> None:
    st.title(PAGE_ENTRIES[name].title, anchor=False)
    st.markdown(PAGE_ENTRIES[name].question)


class Page:
    """`pick` chooses columns and `controls` everything else. Call them inside `with st.sidebar`."""

    def __init__(self, name: str) -> None:
        self.name, self.entry = name, PAGE_ENTRIES[name]
        heading(name)
        self._follow_link()
        tableless = self.entry.tableless
        with st.sidebar:
            self.tableless = bool(tableless) and Controls(f"{name}:source").switch("tableless", tableless)
        source = NO_TABLE if self.tableless else choose_source(name)
        if source is None or not source.example:
            links.publish({})
        if source is None:
            st.info(f"Upload a table in the side panel. {self.entry.needs}", icon=":material/upload_file:")
            st.code(self.entry.template, language=None)
            raise Halt
        self.source = source
        try:
            data = prepare.load(source)
        except lc.DataError as error:
            show_error(error)
            preview.offer_reset(source)
            raise Halt from None
        self.scope = scope = data.scope
        self.controls = Controls(f"{name}:{scope}", self.entry.examples.get(source.example or ""))
        # A visitor's own filter follows their table from page to page.
        self.row_controls = self.controls if source.example else Controls(f"rows:{scope}")
        self.problem: lc.DataError | None = None
        self._filters: list[str] = []
        self.second: tuple[prepare.Prepared, Controls] | None = None
        self.data = data
        if not self.tableless:
            with st.sidebar.expander("Filter or reshape the rows", icon=":material/filter_alt:"):
                self._prepare()
        self.pick = Picker(self.data, self.controls)

    def _prepare(self) -> None:
        filtering = st.container()
        try:
            self.data = prepare.turn_long(self.data, self.row_controls)
            with filtering:
                self.data, self._filters = prepare.keep_rows(self.data, self.row_controls)
        except lc.DataError as error:
            self.problem = error

    def level(self) -> float:
        return (
            self.controls.choice(
                "level", "Confidence level", {90: "90%", 95: "95%", 99: "99%"}, 95, style="buttons"
            )
            / 100
        )

    def top_share(self, label: str = "Share at highest risk", start: int = 20) -> Callable[[Any], float]:
        return lambda _: self.controls.slider("at", label, 1, 99, start, format="%d%%") / 100

    def show(
        self,
        analysis: Analysis,
        build: Builder,
        slider: Callable[[Any], Any],
        *,
        pools: bool = False,
        layout: Layout = "side",
        **words: Any,
    ) -> None:
        """`slider` is given the result and draws the controls beside it.

        Its value and the `words` go to `build`.

        Set `pools` where the method sums rows, so that the visitor hears what they are summed over.
        """
        st.caption(
            plain(
                self._origin() + " Your own table goes in the side panel." * (self.source.example in EXAMPLES)
            )
        )
        show_notes(advice.wide_table(self.data))
        status = st.container()
        try:
            self._check()
            outcome = self._outcome(analysis, status)
        except lc.DataError as error:
            show_error(error)
            self._halt()
        doubts = [*advice.swapped(self.data, self.pick.chosen), *advice.unweighted(self.pick.chosen)]
        with status:
            show_notes(doubts)
        notes = [note for note in self.data.notes if note.code != "filtered"]
        notes += advice.about(self.data, self.pick.used, pools=pools)
        for note in self.second[0].notes if self.second else ():
            notes.append(replace(note, message=f"Standard population: {note.message}"))

        def make() -> Report:
            report = assemble(
                outcome,
                build,
                View(slider(next(iter(outcome.results.values()))), analysis.level, words, outcome.extras),
                analysis,
            )
            return replace(report, notes=(*report.notes, *notes))

        @st.fragment
        def results() -> None:
            with guarded():
                report = show_report(make, self.name, layout)
                show_sections(report, self.name)
                report = replace(report, notes=(*doubts, *report.notes))  # on screen, they stand above it
                show_downloads(
                    self.name,
                    lambda: gather(
                        self.name, self._origin(), self.controls, self._tables, analysis, outcome, report
                    ),
                )
            self._publish_link()

        results()
        preview.preview(self.source, self.data.table)

    @property
    def _tables(self) -> dict[str, tuple[prepare.Prepared, Controls]]:
        if self.tableless:
            return {}
        return {"data": (self.data, self.row_controls)} | ({"standard": self.second} if self.second else {})

    def _origin(self) -> str:
        """One line on what is being analysed, since the side panel may be closed."""
        if self.tableless:
            return "From published figures, with no table."
        if example := EXAMPLES.get(self.source.example or ""):
            origin = f"Example: {example.story} Source: {example.source}."
        else:
            columns = "; ".join(f"{label}: {', '.join(names)}" for label, names in self.pick.chosen.items())
            origin = f"{self.source.name}, {len(self.data.frame):,} rows. {columns}.{self._layout()}"
        filtered = [note.message for note in self.data.notes if note.code == "filtered"]
        return " ".join([origin.rstrip(". ") + ".", *filtered])

    def _layout(self) -> str:
        """How the table's shape was understood, which is a guess too."""
        label = next((label for label in self.controls.shown if label.endswith((" holds", " design"))), None)
        return f' "{label}" is set to "{self.controls.shown[label]}".' if label else ""

    def _follow_link(self) -> None:
        """A link names an example, or else means the page's first; one that names an unknown example is
        ignored.
        """
        settings, first = links.incoming(self.name), next(iter(self.entry.examples))
        example, tableless = settings.get("example", first), settings.get("example") == NO_TABLE.example
        if settings and (example in list(EXAMPLES) or (tableless and self.entry.tableless)):
            stored("visitor")["mode"] = "example"
            stored(f"{self.name}:source").update(example=first if tableless else example, tableless=tableless)
            stored(f"{self.name}:{example}").update(settings)

    def _publish_link(self) -> None:
        example = self.source.example
        if example and (self.controls.changed or example != next(iter(self.entry.examples))):
            links.publish({"example": example} | self.controls.changed)
        else:
            links.publish({})

    def _check(self) -> None:
        """Stop, saying why, until the file's questions are answered and the columns chosen."""
        if questions := self.data.questions(self.pick.used.union(self._filters, *self.pick.aside.values())):
            preview.ask(self.source, questions)
            self._halt(opened=False)
        if self.problem:
            raise self.problem
        if self.pick.unanswered:
            wanted = "; ".join(self.pick.unanswered)
            wanted += "." * (not wanted.endswith("?"))
            st.info(
                plain(f"Still to choose in the side panel: {wanted} {self.entry.needs}{self._layout()}"),
                icon=":material/tune:",
            )
            self._halt()

    def _halt(self, *, opened: bool = True) -> NoReturn:
        self._publish_link()
        show_notes(note for note in self.data.notes if note.code != "filtered")
        preview.preview(self.source, self.data.table, opened=opened)
        raise Halt

    def _outcome(self, analysis: Analysis, status: Any) -> Outcome:
        """The full outcome if it is ready; otherwise point estimates, while the rest runs behind them."""
        inputs = {"data": self.data} | {role: data for role, (data, _) in self._tables.items()}
        tables = {name: data.frame for name, data in inputs.items()}
        shared = all(data.source.example for data in inputs.values())
        key = (*(data.key for data in inputs.values()), repr(analysis))
        with status, st.spinner("Working out the curve"):
            quick = shelf("estimates", shared=shared).get(key, lambda: compute(analysis, tables))
        if not analysis.resampled:
            return quick
        if sum(map(len, tables.values())) > _ROWS_WITHOUT_ASKING and st.session_state.get("asked") != key:
            label, hint = "Add the intervals", "On a table this large, resampling can take minutes."
            status.button(label, help=hint, on_click=st.session_state.__setitem__, args=("asked", key))
            return quick
        job = jobs.start(key, lambda progress: compute(analysis, tables, progress), shared=shared)
        with status:
            return result_of(job, "Working out the intervals") or quick
