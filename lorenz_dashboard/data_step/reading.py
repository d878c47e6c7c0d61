"""From a file's bytes to a table whose columns have been looked at."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import pandas as pd

import lorenz_core as lc
from lorenz_core.proposal import inspected
from lorenz_core.proposal.inspected import Inspected
from lorenz_dashboard.analysis.calls import Call, Data
from lorenz_dashboard.analysis.compute import Step, reshape
from lorenz_dashboard.visit.memo import Value
from lorenz_dashboard.visit.source import Source, own_scope


@dataclass(frozen=True, eq=False)
class Prepared:
    """A file's `table` after some `steps`, which gave the rows of `inspected`. `key` stands for those."""

    source: Source
    table: lc.Table
    inspected: Inspected
    key: tuple[object, ...]
    steps: tuple[Step, ...] = ()
    notes: tuple[lc.Note, ...] = ()
    unfiltered: pd.DataFrame | None = None  # the rows before the first filter, if there is one

    @property
    def frame(self) -> pd.DataFrame:
        return self.inspected.frame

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
        if not self.inspected.structure.keys:
            return self
        return replace(self, notes=tuple(note for note in self.notes if note.code != "total-level"))

    def remember(self, key: object, function: Callable[[], Value], *, large: bool = False) -> Value:
        """What `function` gives for this table, worked out once. Say if it is `large`, as a table is.

        All visitors share an example's values, so those must hold nothing from a visitor's own file.
        """
        memo = self.source.reshaped if large else self.source.facts
        return memo.get((self.key, key), function)

    def after(self, step: Step, made_from: Sequence[str] = ()) -> "Prepared":
        """The table after one more step. Any columns that it adds are `made_from` these."""

        def run() -> tuple[Inspected, list[lc.Note]]:
            notes: list[lc.Note] = []
            frame = reshape({"data": self.frame}, [step], notes)["data"]
            return self.inspected.followed_by(frame, made_from), notes

        return self.with_step(step, *self.remember(repr(step), run, large=True))

    def with_step(self, step: Step, result: Inspected, notes: Sequence[lc.Note]) -> "Prepared":
        """The table after a step that has been run already."""
        first_filter = self.unfiltered is None and step.function is lc.filter_rows
        return replace(
            self,
            inspected=result,
            key=(*self.key, repr(step)),
            steps=(*self.steps, step),
            notes=(*self.notes, *notes),
            unfiltered=self.frame if first_filter else self.unfiltered,
        )


def as_call(step: inspected.Step) -> Step:
    """One of the core's steps, as a script will write it."""
    return Call(step.function, Data(), *step.arguments, **step.keywords)


def load(source: Source) -> Prepared:
    table = read(source)
    key = _key(source, source.choices)

    def make() -> Prepared:
        notes = tuple(note for note in table.notes if note.code != "open_question")  # the page asks those
        return Prepared(source, table, Inspected.of(table), key, notes=notes)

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
