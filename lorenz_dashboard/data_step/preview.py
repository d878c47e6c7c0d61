"""Showing what was read from a file, with every decision and a way to overrule it."""

from collections.abc import Sequence

import lorenz_core as lc
from lorenz_core.tables import serial_dates
from lorenz_dashboard.forms.controls import Controls
from lorenz_dashboard.forms.form import CsvDownload, Field, FoldOnDemand, Form, SmallTable
from lorenz_dashboard.visit.source import NO_TABLE, Source
from lorenz_dashboard.visit.state import Visit

_ROWS, _COLUMNS, _DECISIONS = 200, 60, 24


def decision_field(source: Source, decision: lc.Decision, place: str) -> Field:
    """`place` tells apart two boxes for one decision."""

    def keep(chosen: str | None) -> None:
        # The browser also reports boxes that no one has touched. As choices, they would silence warnings.
        if chosen == decision.value:
            return
        source.choices = {name: option for name, option in source.choices.items() if name != decision.key}
        if chosen is not None:
            source.choices[decision.key] = chosen

    named = decision.column is None or decision.column in decision.label
    return Field(
        "select",
        f"decision/{place}/{source.digest[:8]}/{decision.key}",
        decision.label if named else f"{decision.label}: {decision.column}",
        decision.value or None,
        keep,
        decision.options,
        may_be_blank=bool(decision.question),
        look={"placeholder": "Choose"},
    )


def ask(form: Form, source: Source, questions: Sequence[lc.Decision]) -> None:
    """Put the questions that the file leaves open."""
    for decision in questions:
        form.say("warning", decision.question or "", icon="help")
        form.add(decision_field(source, decision, "question"))


def offer_remainder(form: Form, source: Source, table: lc.Table) -> None:
    """Where a total exceeds its rows, keeping the rest can change the finding, so it is offered beside it."""
    _offer(form, source, table, "remainder")


def offer_encoding(form: Form, source: Source, table: lc.Table) -> None:
    """Where the encoding is in doubt, the visitor need not search for its control."""
    unsure = any(note.code == "encoding" and note.severity == "warning" for note in table.notes)
    if unsure or "encoding" in source.choices:
        _offer(form, source, table, "encoding")


def offer_dates(form: Form, source: Source, table: lc.Table) -> None:
    """Where numbers seem to be a spreadsheet's dates, the control is offered until it has been used."""
    for note in table.notes:
        if note.code == serial_dates.KEY and (key := f"{note.code}:{note.columns[0]}") not in source.choices:
            _offer(form, source, table, key)


def _offer(form: Form, source: Source, table: lc.Table, key: str) -> None:
    for decision in table.decisions:
        if decision.key == key:
            form.place(width=320).add(decision_field(source, decision, "offer"))


def offer_reset(form: Form, source: Source) -> None:
    if source.choices:
        form.button("Undo my reading choices", source.choices.clear, key=f"undo/{source.digest[:8]}")


def preview(
    form: Form,
    visit: Visit,
    source: Source,
    table: lc.Table,
    *,
    title: str = "The table, as it was read",
    opened: bool = False,
) -> None:
    if source is not NO_TABLE:
        key, look = f"fold/{title}/{opened}", {"expanded": opened, "icon": "table_view"}
        form.add(FoldOnDemand(title, key, lambda: _as_read(visit, source, table, title), look))


def _as_read(visit: Visit, source: Source, table: lc.Table, title: str) -> Form:
    form = Form()
    rows, columns = table.frame.shape
    caption = f"{source.name}: {rows:,} rows and {columns:,} columns, numbered as in the file."
    if rows > _ROWS or columns > _COLUMNS:
        caption += f" The first {_ROWS} rows and {_COLUMNS} columns at most are shown."
    form.caption(caption)
    form.add(SmallTable(table.numbered().iloc[:_ROWS, :_COLUMNS], "The first rows of the table", 250))
    if source.example:
        form.add(CsvDownload(f"{source.example}.csv", source.content))
        return form
    decisions = list(table.decisions)
    if len(decisions) > _DECISIONS:
        names = list(dict.fromkeys(d.column for d in decisions if d.column is not None))
        controls = Controls(visit, "decided", form=form)
        column = controls.choice(title, "Show the decisions about the column", names) if names else None
        decisions = [d for d in decisions if d.column in (None, column)]
    grid = form.grid(min_column_width=260)
    for decision in decisions:
        grid.add(decision_field(source, decision, "preview"))
    offer_reset(form, source)
    return form
