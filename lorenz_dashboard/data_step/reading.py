"""From a file's bytes to a table whose columns have been looked at."""

from dataclasses import dataclass, field

import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.analysis.compute import Step, reshape
from lorenz_dashboard.visit.cache import Cache
from lorenz_dashboard.visit.source import Source, own_scope

from .roles import Profile, profile


@dataclass(frozen=True, eq=False)
class Prepared:
    """A table after its `steps`. `key` stands for its contents; `origin` gives a new column's sources."""

    source: Source
    table: lc.Table
    frame: pd.DataFrame
    profiles: dict[str, Profile]
    key: tuple[object, ...]
    steps: tuple[Step, ...] = ()
    notes: tuple[lc.Note, ...] = ()
    origin: dict[str, list[str]] = field(default_factory=dict)
    _levels: dict[str, list[str]] = field(default_factory=dict)

    @property
    def scope(self) -> str:
        return self.source.example or own_scope(list(self.table.frame))

    @property
    def caveats(self) -> list[lc.Note]:
        """The notes from reading and reshaping, apart from the filter's, which heads the page."""
        return [note for note in self.notes if note.code != "filtered"]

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
        columns = {None, *used, *(column for name in used for column in self.origin.get(name, ()))}
        return [
            decision for decision in self.table.decisions if decision.question and decision.column in columns
        ]

    def after(self, step: Step, origin: dict[str, list[str]] | None = None) -> "Prepared":
        """The table after one more step. `origin` names the columns behind any that the step makes."""
        key = (*self.key, repr(step))
        return _RESHAPED.get(
            key, lambda: self._reshaped(step, origin or {}, key), shared=self.source.is_example
        )

    def _reshaped(self, step: Step, origin: dict[str, list[str]], key: tuple[object, ...]) -> "Prepared":
        notes, sources = list(self.notes), self.origin | origin
        frame = reshape({"data": self.frame}, [step], notes)["data"]
        # A filter keeps the whole table's profiles, so that the guessed columns do not shift under it.
        profiles = self.profiles
        if origin:
            profiles = {}
            for name in frame:
                questions = self.questions({name, *sources.get(name, ())})
                profiles[name] = profile(frame[name], any(question.column for question in questions))
        return Prepared(
            self.source, self.table, frame, profiles, key, (*self.steps, step), tuple(notes), sources
        )


_TABLES: Cache[lc.Table | lc.DataError] = Cache()
_PROFILED: Cache[Prepared] = Cache(most_each=2)
_RESHAPED: Cache[Prepared] = Cache()


def load(source: Source) -> Prepared:
    table = read(source)
    key = _key(source, source.choices)

    def make() -> Prepared:
        frame = table.numbered()
        unsettled = {decision.column for decision in table.decisions if decision.question}
        profiles = {name: profile(frame[name], name in unsettled) for name in frame}
        notes = tuple(note for note in table.notes if note.code != "open_question")  # the page asks those
        return Prepared(source, table, frame, profiles, key, notes=notes)

    return _PROFILED.get(key, make, shared=source.is_example)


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

    table = _TABLES.get(_key(source, choices), attempt, shared=source.is_example)
    if isinstance(table, lc.DataError):
        raise table
    return table
