"""Everything that a visitor has chosen on a page: saying what it is, and asking for what it lacks."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

import lorenz_core as lc
from lorenz_dashboard.catalogue import EXAMPLES, PAGE_ENTRIES
from lorenz_dashboard.data_step import advice, preview, questions
from lorenz_dashboard.data_step.accounting import account_for_rows, taken_as_given
from lorenz_dashboard.data_step.codes import settle_missing_codes
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.data_step.shaping import Shaped
from lorenz_dashboard.methods.contract import Setup
from lorenz_dashboard.reports.naming import ColumnNames
from lorenz_dashboard.widgets.controls import Controls
from lorenz_dashboard.widgets.messages import show_error
from lorenz_dashboard.widgets.text import escape_markdown


@dataclass(frozen=True)
class Choices:
    page: str
    table: Shaped
    pick: Picker
    setup: Setup[Any, Any, Any]
    vouched_for: set[str]  # columns whose 9 or 999 the visitor has called a real value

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


def make_choices(
    page: str, table: Shaped, controls: Controls, choose: Callable[[Picker], Setup[Any, Any, Any]]
) -> Choices:
    """Draw the method's controls. Saying what codes mean adds steps to the table."""
    pick = Picker(table.data, controls)
    setup = choose(pick)
    vouched_for = settle_missing_codes(pick)
    return Choices(page, replace(table, data=pick.data), pick, setup, vouched_for)


def ask_what_is_missing(choices: Choices) -> bool:
    """Say what stands in the way of the analysis, and return whether anything does."""
    pick = choices.pick
    if about_the_file := choices.questions:
        preview.ask(choices.table.data.source, about_the_file)
    elif problem := pick.problem or choices.table.problem:
        show_error(problem, choices.names)
    elif pick.unanswered:
        questions.ask(pick.unanswered[0])
        if (field := pick.unanswered[0].field) and field.kind == "one":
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
    st.caption(escape_markdown(line))
    questions.offer(pick.other_layouts, pick.controls, "layout")


def account_for_keys(choices: Choices) -> Choices | None:
    """The choices with their table's keys accounted for; None after a question or an error's message."""
    pick, use = choices.pick, choices.setup.rows
    if use is None:
        return choices
    try:
        data = account_for_rows(pick.data, use, pick.mentioned, pick.controls)
    except lc.DataError as error:
        show_error(error, choices.names)
        return None
    return replace(choices, table=replace(choices.table, data=data)) if data else None
