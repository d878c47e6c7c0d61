"""A table whose columns have been looked at, and the steps that lead from one such table to the next."""

import functools
import threading
from collections import OrderedDict
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Protocol, TypeVar

import pandas as pd

from lorenz_core.results import DataError, Note
from lorenz_core.structure.describe import Structure, describe_table
from lorenz_core.structure.profile import ColumnProfile
from lorenz_core.tables.order import order_labels
from lorenz_core.tables.reshape import column_levels
from lorenz_core.tables.shaping.step import numbered
from lorenz_core.tables.table import Decision, Table

Value = TypeVar("Value")
_MOST_TABLES_KEPT = 4  # each is a copy of the rows, and a visitor goes back and forth between very few
_SMALL_TABLE, _MOST_SMALL_TABLES_KEPT = 200_000, 40  # in cells; a class of thirty may share one example
_MOST_FINDINGS_KEPT = 2000  # these are small: a list of names, a doubt


class HasFrame(Protocol):
    @property
    def frame(self) -> pd.DataFrame: ...

    @property
    def notes(self) -> tuple[Note, ...]: ...


@dataclass(frozen=True)
class Step:
    """The call `function(frame, *arguments, **keywords)`. Any column that it adds is made from `reads`."""

    function: Callable[..., HasFrame]
    arguments: tuple[Any, ...] = ()
    keywords: Mapping[str, Any] = field(default_factory=dict)
    reads: Sequence[str] = ()

    def __repr__(self) -> str:
        return f"Step({self.function.__name__}, {self.arguments!r}, {dict(self.keywords)!r})"


class _Memory:
    """The last few things that were worked out. Visitors who share an example share its memory."""

    def __init__(self, most: int) -> None:
        self._most, self._lock = most, threading.Lock()
        self._kept: OrderedDict[Hashable, Any] = OrderedDict()

    def get(self, key: Hashable, find: Callable[[], Value]) -> Value:
        with self._lock:
            if key in self._kept:
                self._kept.move_to_end(key)
                return self._kept[key]
        found = find()
        with self._lock:
            self._kept[key] = found
            if len(self._kept) > self._most:
                self._kept.popitem(last=False)
        return found


class Inspected:
    """A `frame` that has come from a file by some `steps`, which left their `notes`.

    `labels` are the file's variable labels, and `decisions` the reader's. `origin` gives the file's columns
    behind each new one. `as_read` is the table before any step.
    """

    def __init__(
        self,
        frame: pd.DataFrame,
        labels: Mapping[str, str] | None = None,
        decisions: Sequence[Decision] = (),
    ) -> None:
        self.frame, self.labels, self.decisions = frame, labels or {}, decisions
        self.steps: tuple[Step, ...] = ()
        self.notes: tuple[Note, ...] = ()
        self.origin: dict[str, list[str]] = {}
        self._as_read: Inspected | None = None
        self._findings = _Memory(_MOST_FINDINGS_KEPT)
        self._tables = _Memory(_MOST_SMALL_TABLES_KEPT if frame.size <= _SMALL_TABLE else _MOST_TABLES_KEPT)

    @classmethod
    def of(cls, table: Table | pd.DataFrame) -> "Inspected":
        if isinstance(table, Table):
            return cls(table.numbered(), table.labels, table.decisions)
        return cls(numbered(table.rename(columns=str)))

    @property
    def as_read(self) -> "Inspected":
        return self._as_read or self

    @cached_property
    def structure(self) -> Structure:
        return describe_table(self.for_guessing)

    @property
    def profiles(self) -> Mapping[str, ColumnProfile]:
        return self.structure.columns

    @cached_property
    def for_guessing(self) -> pd.DataFrame:
        """The rows behind `profiles`. A column that waits for an answer about its numbers has numbers."""
        asked = {name for decision in self.decisions if decision.question for name in _about(decision)}
        texts = [name for name, kind in self.frame.dtypes.items() if kind.kind == "O"]
        waiting = {name: _roughly(self.frame[name]) for name in texts if asked & self.behind([name])}
        return self.frame.assign(**waiting) if waiting else self.frame

    @cached_property
    def row_numbers(self) -> set[str]:
        """The columns that numbered the file's rows, and which a filter or a stack has left less plain."""
        if len(self.frame) == len(self.as_read.frame):
            return set()
        whole = [
            name for name, column in self.profiles.items() if column.whole and name in self.as_read.frame
        ]
        return {name for name in whole if self.as_read.profiles[name].kind == "index"}

    def behind(self, names: Collection[str]) -> set[str]:
        """These columns, and those of the file that they were made from."""
        return {*names, *(source for name in names for source in self.origin.get(name, ()))}

    def questions(self, used: Collection[str]) -> list[Decision]:
        """What the reader left open about the whole file, or about the columns in use."""
        columns = self.behind(used)
        asked = (decision for decision in self.decisions if decision.question)
        return [decision for decision in asked if not _about(decision) or columns & _about(decision)]

    def levels(self, name: str) -> list[str]:
        return self.remember(("levels", name), lambda: column_levels(self.frame[name]))

    def ordered_levels(self, name: str) -> tuple[list[str], bool]:
        """The levels that have a place in the column's order, and whether the labels themselves tell it."""

        def find() -> tuple[list[str], bool]:
            try:
                ordering = order_labels(self.frame[name])
            except DataError:  # the analysis itself names the cell
                return self.levels(name), True
            return self.levels(name)[: len(ordering.levels)], ordering.basis != "appearance"

        return self.remember(("order", name), find)

    def remember(self, key: Hashable, find: Callable[[], Value]) -> Value:
        """A small finding about this table, worked out once."""
        return self._findings.get(key, find)

    def remember_rows(self, key: Hashable, find: Callable[[], Value]) -> Value:
        """As `remember`, for something that holds a copy of the rows."""
        return self._tables.get(key, find)

    def after(self, step: Step) -> "Inspected":
        def run() -> Inspected:
            result = step.function(self.frame, *step.arguments, **step.keywords)
            table = self.followed_by(result.frame, step.reads)
            table.steps, table.notes = (*self.steps, step), (*self.notes, *result.notes)
            return table

        return self.remember_rows(repr(step), run)

    def after_recoding(self, step: Step) -> "Inspected":
        """As `after`, for a step that rewrites only the columns that it reads. People stay people."""
        table = self.after(step)
        if not self.structure.keys and "structure" not in vars(table):
            changed = {name: ColumnProfile(table.for_guessing[name]) for name in step.reads}
            table.structure = replace(self.structure, columns={**self.profiles, **changed})
        return table

    def followed_by(self, frame: pd.DataFrame, made_from: Sequence[str] = ()) -> "Inspected":
        """A table that was made from this one, with no steps of its own yet."""
        table = Inspected(frame, self.labels, self.decisions)
        sources = [source for name in made_from for source in self.origin.get(name, [name])]
        table.origin = self.origin | {name: sources for name in frame if name not in self.frame}
        table._as_read = self.as_read
        return table


def remembered(find: Callable[..., Value]) -> Callable[..., Value]:
    """Makes a function of a table, and of plain values, run once for each."""

    @functools.wraps(find)
    def recall(table: Inspected, *arguments: Hashable) -> Value:
        return table.remember((find, *arguments), lambda: find(table, *arguments))

    return recall


def _about(decision: Decision) -> set[str]:
    """The columns that a decision is about: none, if it is about the whole file."""
    return set(decision.columns) if decision.column is None else {decision.column}


def _roughly(column: pd.Series) -> pd.Series:
    """Cells such as "<5", "1,234" or "03/04/2024" as numbers or dates, near enough to guess a role from."""
    text = column.astype("str")
    if text.str.contains(r"\d+[-/.]\w+[-/.]\d+").mean() > 0.5:
        return pd.to_datetime(text, errors="coerce", dayfirst=True)
    return pd.to_numeric(text.str.replace(r"[^\d.]|\.(?=\d{3}\b)", "", regex=True), errors="coerce")
