"""How a column is guessed for a role: the values rule columns in and out, and names break the ties."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.data_step.reading import Prepared

Profile = lc.ColumnProfile
Clue = Callable[[Prepared], Iterable[str]]
"""Gives the columns that some evidence points to."""
Taken = Collection[str | None]


def is_named(column: Profile, pattern: str) -> bool:
    """Whether the name has one of the words. Chinese and Japanese put no spaces around theirs."""
    return re.search(rf"(?<![a-z0-9])(?:{pattern})(?![a-z0-9])", column.words) is not None


def where(test: Callable[[Profile], object]) -> Clue:
    return lambda data: (name for name, column in data.profiles.items() if test(column))


def named(pattern: str) -> Clue:
    return where(lambda column: is_named(column, pattern))


def both(first: Clue, second: Clue) -> Clue:
    return lambda data: set(first(data)) & set(second(data))


def is_amount(column: Profile) -> bool:
    return column.numeric and not column.binary


@dataclass(frozen=True)
class Role:
    """A part that a column can play.

    A column must `fit`, and have none of the words in `never`. The first of the `clues` that points to any
    such column decides. If it points to several, `ties` says whether the first will do or the visitor is
    asked. `hints` only put a question's options in order.
    """

    question: str = ""
    clues: tuple[Clue, ...] = ()
    fits: Callable[[Profile], bool] = lambda column: column.numeric
    never: str = ""
    ties: Literal["first", "ask"] = "first"
    hints: tuple[Clue, ...] = ()
    unlikely: Callable[[Profile], bool] = lambda column: False  # offered after the others that tie with it
    may_be_constant: bool = False  # groups may be of equal size, or have equal counts
    may_name_rows: bool = False  # once a wide table is stacked, its row numbers name the groups

    @classmethod
    def named(cls, name: str) -> "Role":
        """The column that has the same name as another table's."""
        words = lc.ColumnProfile(pd.Series(name=name)).words
        return cls(f'Which column is "{name}"?', (where(lambda column: column.words == words),))

    def beside(self, other: Profile | None) -> "Role":
        """This role among columns under the same heading as `other`: "Males ex" goes with "Males lx"."""
        heading = other.words.split()[:-1] if other else []
        alike = where(lambda column: column.words.split()[:-1] == heading)
        return replace(self, clues=(*(both(alike, clue) for clue in self.clues), *self.clues))

    def best(self, data: Prepared, taken: Taken = ()) -> list[str]:
        """The columns that the strongest clue points to."""
        return next(self._pointed_to(self.clues, data, taken), [])

    def guess(self, data: Prepared, taken: Taken = ()) -> str | None:
        best = self.best(data, taken)
        return best[0] if best and (len(best) == 1 or self.ties == "first") else None

    def likely(self, data: Prepared, taken: Taken = ()) -> list[str]:
        """Every column that a clue or a hint points to, the likeliest first."""
        found = self._pointed_to((*self.clues, *self.hints), data, taken)
        return list(dict.fromkeys(name for names in found for name in names))

    def _pointed_to(self, clues: Iterable[Clue], data: Prepared, taken: Taken) -> Iterator[list[str]]:
        limits = {name for found in data.structure.limits for name in (found.low, found.high)}
        numbering = data.row_numbers.difference(data.structure.keys if self.may_name_rows else ())
        for clue in clues:
            pointed = set(clue(data)).difference(taken, numbering)
            names = [
                name
                for name, column in data.profiles.items()
                # The ends of an age band enclose its middle, just as an interval's limits do.
                if name in pointed and self._allows(column) and (name not in limits or column.ages)
            ]
            if names:
                yield sorted(names, key=lambda name: self.unlikely(data.profiles[name]))

    def _allows(self, column: Profile) -> bool:
        if column.kind in ("empty", "index") or (column.kind == "constant" and not self.may_be_constant):
            return False
        return self.fits(column) and not (self.never and is_named(column, self.never))
