"""Everything that a visitor has chosen on a page: saying what it is, and asking for what it lacks."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import Any

import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.analysis.compute import SURVEY
from lorenz_dashboard.catalogue import COLUMN_NAMES, EXAMPLES, PAGE_ENTRIES
from lorenz_dashboard.data_step import advice, preview, questions
from lorenz_dashboard.data_step.accounting import ReadAgain, account_for_rows, taken_as_given
from lorenz_dashboard.data_step.codes import settle_missing_codes
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.data_step.reading import Prepared, load
from lorenz_dashboard.data_step.shaping import Shaped, shape_rows
from lorenz_dashboard.forms.controls import Controls
from lorenz_dashboard.forms.form import Form, Message
from lorenz_dashboard.methods.contract import Setup
from lorenz_dashboard.reports.naming import ColumnNames
from lorenz_dashboard.visit.source import Source
from lorenz_dashboard.visit.state import Visit


@dataclass(frozen=True)
class Forms:
    """The parts of a page that its choices fill. `main` stands above the results, or in their place."""

    side: Form = field(default_factory=Form)
    main: Form = field(default_factory=Form)
    under_curve: Form = field(default_factory=Form)


@dataclass(frozen=True)
class Choices:
    """Unless they are `ready`, `forms.main` ends with a question or a fault."""

    visit: Visit
    forms: Forms
    page: str
    table: Shaped
    pick: Picker
    setup: Setup[Any, Any, Any]
    vouched_for: set[str]  # columns whose 9 or 999 the visitor has called a real value
    shaped: Prepared  # the table before any step of the method's own
    ready: bool = False

    @property
    def obstacle(self) -> str:
        """The question or the fault, in the page's words."""
        messages = self.forms.main.every(Message)
        return " ".join(message.text for message in messages if message.kind in ("info", "warning", "error"))

    @property
    def frames(self) -> dict[str, pd.DataFrame]:
        """What the analysis reads."""
        frames = {name: table.data.frame for name, table in self.tables.items()}
        return frames | {SURVEY: self.table.data.survey}

    @property
    def tables(self) -> dict[str, Shaped]:
        """The tables in use, under the names by which the analysis reads them."""
        if self.setup.standard:
            return {"data": self.table, "standard": self.setup.standard}
        return {"data": self.table}

    @property
    def key(self) -> tuple[object, ...]:
        """Stands for the tables' contents and the analysis."""
        return (*(table.data.key for table in self.tables.values()), repr(self.setup.analysis))

    @property
    def shared(self) -> bool:
        return all(table.data.shared for table in self.tables.values())

    @property
    def owner(self) -> Visit | None:
        """Whose caches may hold the results: None for everyone's."""
        return None if self.shared else self.visit

    @property
    def names(self) -> ColumnNames:
        """An example's readable names, less any heading that a second table of the visitor's own has too."""
        tables = filter(None, (self.setup.standard, self.table.joined))
        own = {name for table in tables if not table.data.source.is_example for name in table.data.frame}
        return self.pick.controls.names.without(own)

    @property
    def questions(self) -> list[lc.Decision]:
        """What the file leaves open about the columns in use, which include the keys to be accounted for."""
        accounted = self.setup.rows and not taken_as_given(self.pick.controls)
        keys = self.table.data.structure.keys if accounted else ()
        return self.table.data.questions({*self.pick.mentioned, *self.table.columns_read, *keys})

    def notes(self) -> list[lc.Note]:
        """The caveats that come from the tables, and not from the method."""
        data = self.table.data
        notes = [note for check in self.pick.checks for note in check(data)]
        notes += [*data.caveats, *advice.missing_codes(self.pick.data, self.pick.used - self.vouched_for)]
        if self.pick.controls.effective.get("weights", "not offered") is None:
            notes += advice.unused_weights(self.pick.data, self.pick.used)
        if standard := self.setup.standard:
            notes += [replace(n, message=f"Standard population: {n.message}") for n in standard.data.notes]
        return notes

    def origin(self) -> str:
        """One line on what is being analysed, since the side panel may be closed."""
        data = self.pick.data
        if self.pick.tableless:
            return "From published figures, with no table."
        if example := EXAMPLES.get(data.source.example or ""):
            origin = f"Example: {example.story} Source: {example.source}."
        else:
            origin = (
                f"{data.source.name}, {len(data.frame):,} rows. {self.pick.summary}. {self.pick.layout_said}"
            )
        filters = [note.message for note in data.notes if note.code == "filtered"]
        return self.names.in_text(" ".join([origin.rstrip(". ") + ".", *filters]))


def chooser_of(page: str) -> Callable[[Picker], Setup[Any, Any, Any]]:
    """The `choose` of the page with this address: it adds the method's controls, and says what to compute."""
    return import_module(f"lorenz_dashboard.methods.{page}.controls").choose


def make_choices(visit: Visit, page: str, source: Source, forms: Forms | None = None) -> Choices:
    """What the visit's settings make of a file. One that cannot be read raises a DataError.

    Give the `forms` to keep what they hold so far, should anything be raised.
    """
    forms = forms or Forms()
    try:
        return _make_choices(visit, page, source, forms)
    except ReadAgain:
        forms.side.clear()
        forms.main.clear()
        return _make_choices(visit, page, source, forms)


def _make_choices(visit: Visit, page: str, source: Source, forms: Forms) -> Choices:
    data = load(source)
    names = ColumnNames(COLUMN_NAMES if source.is_example else None)
    presets = PAGE_ENTRIES[page].examples.get(source.example or "")
    controls = Controls(visit, f"{page}:{data.scope}", presets, names, forms.side)
    preview.offer_encoding(forms.side, source, data.table)
    preview.offer_remainder(forms.main, source, data.table)

    # Shape the rows, and choose the columns. Saying what codes mean adds steps to the table.
    table = shape_rows(data, controls, page)
    pick = Picker(table.data, controls)
    setup = chooser_of(page)(pick)
    vouched_for = settle_missing_codes(pick)
    choices = Choices(
        visit, forms, page, replace(table, data=pick.data), pick, setup, vouched_for, table.data
    )

    # Account for every key. Each step may first have a question, or find a fault.
    with controls.into(forms.main):
        return choices if _ask_what_is_missing(choices) else _account_for_keys(choices)


def _ask_what_is_missing(choices: Choices) -> bool:
    """Say what stands in the way of the analysis, and return whether anything does."""
    pick, form = choices.pick, choices.forms.main
    if about_the_file := choices.questions:
        preview.ask(form, choices.table.data.source, about_the_file)
    elif problem := pick.problem or choices.table.problem:
        form.error(problem, choices.names)
    elif pick.unanswered:
        questions.ask(pick.unanswered[0], form)
        if (box := pick.unanswered[0].field) and box.kind == "one":
            _offer_other_layouts(choices)
    else:
        return False
    return True


def _offer_other_layouts(choices: Choices) -> None:
    """A column may be lacking because the table is of another kind than was guessed."""
    pick = choices.pick
    line = f"No such column? {PAGE_ENTRIES[choices.page].needs}"
    if pick.other_layouts:
        line += f" {pick.layout_said} You can change that to:"
    choices.forms.main.caption(line)
    questions.offer(pick.other_layouts, pick.controls, choices.forms.main, "layout")


def _account_for_keys(choices: Choices) -> Choices:
    """The choices with their table's keys accounted for, and ready unless that raises a question or fault."""
    pick, use = choices.pick, choices.setup.rows
    if use is None:
        return replace(choices, ready=True)
    try:
        data = account_for_rows(pick.data, use, pick.mentioned, pick.controls)
    except lc.DataError as error:
        choices.forms.main.error(error, choices.names)
        return choices
    return replace(choices, table=replace(choices.table, data=data), ready=True) if data else choices
