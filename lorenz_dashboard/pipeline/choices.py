"""Everything that a visitor has chosen on a page: saying what it is, and asking for what it lacks."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import Any

import pandas as pd

import lorenz_core as lc
from lorenz_core.proposal.propose import check as check_reading
from lorenz_dashboard.analysis.compute import SURVEY, Step
from lorenz_dashboard.catalogue import COLUMN_NAMES, EXAMPLES, PAGE_ENTRIES
from lorenz_dashboard.data_step import preview, requests
from lorenz_dashboard.data_step.check_screen import show_check, what_is_done_to_rows
from lorenz_dashboard.data_step.checking import Check
from lorenz_dashboard.data_step.picker import Picker
from lorenz_dashboard.data_step.proposing import ReadAgain, for_the_method, propose_reading, recoded
from lorenz_dashboard.data_step.reading import load
from lorenz_dashboard.data_step.shaping import Shaped, shape_rows
from lorenz_dashboard.exports.saved import ATTACHMENTS
from lorenz_dashboard.forms.controls import Controls
from lorenz_dashboard.forms.form import Form, Message
from lorenz_dashboard.methods.contract import Setup
from lorenz_dashboard.methods.shared.over_time import choose_same_groups
from lorenz_dashboard.reports.naming import ColumnNames
from lorenz_dashboard.visit.source import Source
from lorenz_dashboard.visit.state import Visit

from .passed_over import passed_over
from .unused_columns import quiet_about_unused

_REOPEN = "Check the reading"
# An example's story gives its years and its design, for as long as it is read as it was set up.
_TOLD_BY_A_STORY = ("period", "ignored-weights", "follow-up-ignored")


@dataclass(frozen=True)
class Forms:
    """The parts of a page that its choices fill. `main` stands above the results, or in their place."""

    side: Form = field(default_factory=Form)
    beside_title: Form = field(default_factory=Form)
    main: Form = field(default_factory=Form)
    under_curve: Form = field(default_factory=Form)


@dataclass(frozen=True)
class Choices:
    """Unless they are `ready`, `forms.main` holds the check of the reading, a request or a fault."""

    visit: Visit
    forms: Forms
    page: str
    table: Shaped
    pick: Picker
    check: Check
    facts: lc.Facts | None
    chosen: Setup[Any, Any, Any] | None = None  # None while the reading is being checked
    ready: bool = False

    @property
    def setup(self) -> Setup[Any, Any, Any]:
        if self.chosen is None:
            raise lc.DataError(f"the analysis cannot run yet. {self.obstacle}")
        return self.chosen

    @property
    def obstacle(self) -> str:
        """The questions, doubts or fault, in the page's words."""
        messages = self.forms.main.every(Message)
        said = " ".join(message.text for message in messages if message.kind in ("info", "warning", "error"))
        return said or ("" if self.ready else "The reading of the table has not been confirmed.")

    @property
    def frames(self) -> dict[str, pd.DataFrame]:
        """What the analysis reads."""
        frames = {name: table.data.frame for name, table in self.tables.items()}
        return frames | {SURVEY: self.table.data.survey}

    @property
    def _second_tables(self) -> dict[str, Shaped]:
        tables = {"standard": self.chosen.standard, "reference": self.chosen.reference} if self.chosen else {}
        return {name: table for name, table in tables.items() if table}

    @property
    def tables(self) -> dict[str, Shaped]:
        """The tables in use, under the names by which the analysis reads them."""
        return {"data": self.table, **self._second_tables}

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
        tables = filter(None, (*self._second_tables.values(), self.table.joined))
        own = {name for table in tables if not table.data.source.is_example for name in table.data.frame}
        return self.pick.controls.names.without(own)

    def doubts(self) -> list[lc.Note]:
        """The caveats about the reading, among them any doubt that nobody was asked about."""
        reading, controls = self.pick.reading, self.pick.controls
        unanswered = [
            lc.Note(doubt.code, f'{doubt.message} See "{_REOPEN}".', "warning", doubt.columns)
            for doubt in reading.doubts
        ]
        tables = filter(None, (self.table, self.table.joined, *self._second_tables.values()))
        scopes = {table.controls.scope: table.controls for table in tables} | {controls.scope: controls}
        unused = [note for each in scopes.values() for note in passed_over(each)]
        return self._worth_saying([*unused, *unanswered, *reading.notes, *self.pick.notes])

    def notes(self) -> list[lc.Note]:
        """The caveats that come from the tables, and not from the reading or the method."""
        notes = self._worth_saying(self.table.data.caveats)
        notes = quiet_about_unused(notes, self.pick, self.chosen and self.chosen.analysis)
        for name, table in self._second_tables.items():
            notes += [replace(n, message=f"{ATTACHMENTS[name]}: {n.message}") for n in table.data.notes]
        return notes

    def _worth_saying(self, notes: list[lc.Note]) -> list[lc.Note]:
        is_set_up = self.table.data.source.example in PAGE_ENTRIES[self.page].examples
        if is_set_up and self.pick.controls.values.keys().isdisjoint(self._parts_of_the_reading):
            return [note for note in notes if note.code not in _TOLD_BY_A_STORY]
        return notes

    @property
    def _parts_of_the_reading(self) -> list[str]:
        return [name for name, choice in self.pick.reading.choices.items() if choice.place == "main"]

    def origin(self) -> str:
        """What is being analysed, with the facts by which its owner can tell a wrong reading."""
        data = self.pick.data
        if self.pick.tableless:
            return "From published figures, with no table."
        example = EXAMPLES.get(data.source.example or "")
        said = [f"Example: {example.story} Source: {example.source}."] if example else []
        if self.facts:
            said.append(f"{'It' if example else data.source.name} gives {self.facts.line}.")
        said += [note.message for note in data.notes if note.code == "filtered"]
        return self.names.in_text(" ".join(said))

    def how_it_is_read(self) -> str:
        """The columns of a visitor's own table that are behind the curve, and what is done to the rows."""
        reading = self.pick.reading
        roles = [
            f"{choice.label}: {', '.join(reading.roles[name])}."
            for name, choice in reading.choices.items()
            if reading.used.intersection(reading.roles.get(name, ())) and not self.pick.data.source.is_example
        ]
        return self.names.in_text(" ".join([*roles, what_is_done_to_rows(reading)]).strip())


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
    preview.offer_dates(forms.main, source, data.table)

    # Shape the rows, propose a reading, and test it.
    table = shape_rows(data, controls, page)
    reading = propose_reading(page, table.data, controls)
    pick = Picker(recoded(table.data, reading), reading, controls)
    facts = None if pick.tableless else check_reading(reading)
    controls.record(reading.choices.values(), reading.accepted)
    check = Check(reading, controls, source)
    choices = Choices(visit, forms, page, replace(table, data=pick.data), pick, check, facts)

    # Confirm it, unless it is settled.
    about_the_file = reading.questions_about_the_file(also=table.columns_read)
    problem = table.problem or reading.problem
    # While a step fails, as a join does without its second table, the reading is of an unfinished table.
    if about_the_file or (check.is_needed and not table.problem):
        check.open()
    if check.is_open or problem:
        with controls.into(forms.main):
            show_check(check, facts, about_the_file, problem)
        return choices
    return _explore(choices)


def _explore(choices: Choices) -> Choices:
    """Fill the side panel: what people vary in the reading, and then the method's own controls."""
    pick, forms = choices.pick, choices.forms
    reading, controls = pick.reading, pick.controls
    if not pick.tableless:
        hint = "Which columns are used, and what is done with the rows."
        forms.beside_title.button(
            _REOPEN, choices.check.open, key="check/open", type="tertiary", icon="fact_check", help=hint
        )
    for choice in reading.choices.values():
        if choice.place == "explored":
            controls.show(choice)
    pick.requests += [requests.Request(each.message, controls, each.remedies) for each in reading.questions]
    time_place = controls.form.place()
    setup, same_groups = chooser_of(choices.page)(pick), None
    if period := pick.get("followed"):
        setup = replace(setup, analysis=replace(setup.analysis, split=period, over_time=True))
        with controls.into(time_place):
            same_groups = choose_same_groups(pick)
            controls.slider("at", "Share marked on the curve", 1, 99, 20, format="%d%%")
    choices = replace(choices, chosen=setup)
    if said := choices.how_it_is_read():
        forms.main.caption(said)
    with controls.into(forms.main):
        if pick.problem:
            forms.main.error(pick.problem, choices.names)
        elif pick.requests:
            requests.ask(pick.requests[0], controls)
        else:
            return _ready(choices, same_groups)
    return choices


def _ready(choices: Choices, last_step: Step | None) -> Choices:
    data = for_the_method(choices.pick.data, choices.pick.reading)
    try:
        data = data.after(last_step) if last_step else data
    except lc.DataError as error:
        choices.forms.main.error(error, choices.names)
        return choices
    return replace(choices, table=replace(choices.table, data=data), ready=True)
