"""From a file's bytes to a table whose columns have been looked at."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.analysis.compute import Step, reshape
from lorenz_dashboard.visit.memo import Value
from lorenz_dashboard.visit.source import Source, own_scope


@dataclass(frozen=True, eq=False)
class Prepared:
    """A table after its `steps`. `key` stands for its contents; `origin` gives a new column's sources."""

    source: Source
    table: lc.Table
    frame: pd.DataFrame
    key: tuple[object, ...]
    steps: tuple[Step, ...] = ()
    notes: tuple[lc.Note, ...] = ()
    origin: dict[str, list[str]] = field(default_factory=dict)
    unfiltered: pd.DataFrame | None = None  # the rows before the first filter, if there is one
    _levels: dict[str, list[str]] = field(default_factory=dict)

    @cached_property
    def structure(self) -> lc.Structure:
        return lc.describe_table(self.for_guessing)

    @cached_property
    def for_guessing(self) -> pd.DataFrame:
        """The rows behind `profiles`. A column that waits for an answer about its numbers has numbers."""
        asked = {name for decision in self.table.decisions if decision.question for name in _about(decision)}
        waiting = [
            name for name in self.frame if self.frame[name].dtype.kind == "O" and asked & self._behind({name})
        ]
        return self.frame.assign(**{name: _roughly(self.frame[name]) for name in waiting})

    @cached_property
    def row_numbers(self) -> set[str]:
        """The columns that numbered the file's rows, and which a filter or a stack has left less plain."""
        if not self.steps or len(self.frame) == len(self.table.frame):
            return set()
        whole = [name for name, column in self.profiles.items() if column.whole and name in self.table.frame]
        as_read = load(self.source).profiles if whole else {}
        return {name for name in whole if name in as_read and as_read[name].kind == "index"}

    def _behind(self, used: set[str]) -> set[str]:
        """These columns, and those of the file that they were made from."""
        return {*used, *(column for name in used for column in self.origin.get(name, ()))}

    @property
    def profiles(self) -> Mapping[str, lc.ColumnProfile]:
        return self.structure.columns

    @property
    def survey(self) -> pd.DataFrame:
        """Every row that was sampled, whatever the filter: a survey's design needs them all."""
        return self.frame if self.unfiltered is None else self.unfiltered

    @property
    def shared(self) -> bool:
        """Whether it is made from examples alone, so that visitors may share what is worked out from it."""
        return self.source.is_example

    @property
    def scope(self) -> str:
        return self.source.example or own_scope(list(self.table.frame))

    @property
    def caveats(self) -> list[lc.Note]:
        """The notes from reading and reshaping, apart from the filter's, which heads the page."""
        return [note for note in self.notes if note.code != "filtered"]

    def without_total_levels(self) -> "Prepared":
        """Without the reader's advice to filter out a level such as "All ages", where the keys see to it."""
        if not self.structure.keys:
            return self
        return replace(self, notes=tuple(note for note in self.notes if note.code != "total-level"))

    def levels(self, name: str) -> list[str]:
        if name not in self._levels:
            self._levels[name] = lc.column_levels(self.frame[name])
        return self._levels[name]

    def ordered_levels(self, name: str) -> tuple[list[str], bool]:
        """The levels that have a place in the column's order, and whether the labels themselves tell it."""
        try:
            ordering = lc.order_labels(self.frame[name])
        except lc.DataError:  # the analysis itself names the cell
            return self.levels(name), True
        return self.levels(name)[: len(ordering.levels)], ordering.basis != "appearance"

    def questions(self, used: set[str]) -> list[lc.Decision]:
        """The open questions about the whole file or the columns in use."""
        columns = self._behind(used)
        asked = (decision for decision in self.table.decisions if decision.question)
        return [decision for decision in asked if not _about(decision) or columns & _about(decision)]

    def remember(self, key: object, function: Callable[[], Value], *, large: bool = False) -> Value:
        """What `function` gives for this table, worked out once. Say if it is `large`, as a table is.

        All visitors share an example's values, so those must hold nothing from a visitor's own file.
        """
        memo = self.source.reshaped if large else self.source.facts
        return memo.get((self.key, key), function)

    def after(self, step: Step, made_from: Sequence[str] = ()) -> "Prepared":
        """The table after one more step. Any columns that it adds are `made_from` these."""
        return self.remember(repr(step), lambda: self._reshaped(step, made_from), large=True)

    def _reshaped(self, step: Step, made_from: Sequence[str]) -> "Prepared":
        notes: list[lc.Note] = []
        frame = reshape({"data": self.frame}, [step], notes)["data"]
        sources = [column for name in made_from for column in self.origin.get(name, [name])]
        origin = {name: sources for name in frame if name not in self.frame}
        return replace(self.with_rows(step, frame, notes), origin=self.origin | origin)

    def with_rows(self, step: Step, frame: pd.DataFrame, notes: Sequence[lc.Note]) -> "Prepared":
        """The table after a step that has been run already."""
        first_filter = self.unfiltered is None and step.function is lc.filter_rows
        return replace(
            self,
            frame=frame,
            key=(*self.key, repr(step)),
            steps=(*self.steps, step),
            notes=(*self.notes, *notes),
            unfiltered=self.frame if first_filter else self.unfiltered,
            _levels={},
        )


def _about(decision: lc.Decision) -> set[str]:
    """The columns that a decision is about: none, if it is about the whole file."""
    return set(decision.columns) if decision.column is None else {decision.column}


def _roughly(column: pd.Series) -> pd.Series:
    """Cells such as "<5", "1,234" or "03/04/2024" as numbers or dates, near enough to guess a role from."""
    text = column.astype("str")
    if text.str.contains(r"\d+[-/.]\w+[-/.]\d+").mean() > 0.5:
        return pd.to_datetime(text, errors="coerce", dayfirst=True)
    return pd.to_numeric(text.str.replace(r"[^\d.]|\.(?=\d{3}\b)", "", regex=True), errors="coerce")


def load(source: Source) -> Prepared:
    table = read(source)
    key = _key(source, source.choices)

    def make() -> Prepared:
        notes = tuple(note for note in table.notes if note.code != "open_question")  # the page asks those
        return Prepared(source, table, table.numbered(), key, notes=notes)

    return source.loaded.get(key, make)


def read(source: Source) -> lc.Table:
    """The table under the visitor's choices. Those that no longer apply, as after an edit, are dropped."""
    try:
        return _read_with(source, source.choices)
    except lc.DataError:
        if not source.choices:
            raise
    kept: dict[str, str] = {}
    while True:
        table = _read_with(source, kept)
        still_offered = [
            decision.key
            for decision in table.decisions
            if decision.key not in kept and source.choices.get(decision.key) in decision.options
        ]
        if not still_offered:
            source.choices = kept
            return table
        kept[still_offered[0]] = source.choices[still_offered[0]]


def _key(source: Source, choices: dict[str, str]) -> tuple[object, ...]:
    return source.digest, source.name, tuple(sorted(choices.items()))


def _read_with(source: Source, choices: dict[str, str]) -> lc.Table:
    def attempt() -> lc.Table | lc.DataError:
        try:
            return lc.read_table(source.content, name=source.name, choices=choices)
        except lc.DataError as error:  # copied, since its traceback holds on to the reader's memory
            return lc.DataError(error.cause, error.remedy, column=error.column, rows=error.rows)

    table = source.readings.get(_key(source, choices), attempt)
    if isinstance(table, lc.DataError):
        raise table
    return table
