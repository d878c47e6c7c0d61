"""How candidates are found for a role: the values rule columns in and out, and names put them in order."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal, TypeAlias

from lorenz_core.proposal.inspected import Inspected, remembered
from lorenz_core.structure.profile import ColumnProfile
from lorenz_core.vocabulary.headings import Words, either, split

from .identifiers import identifiers

Clue: TypeAlias = Callable[[Inspected], Iterable[str]]
"""Gives the columns that some evidence points to."""
Taken: TypeAlias = Collection[str | None]


def is_named(column: ColumnProfile, *words: Words) -> bool:
    return any(each.search(column.words) for each in words)


def is_amount(column: ColumnProfile) -> bool:
    return column.numeric and not column.binary


def any_column(column: ColumnProfile) -> bool:
    return True


def where(test: Callable[[ColumnProfile], object]) -> Clue:
    return lambda table: (name for name, column in table.profiles.items() if test(column))


def of_kind(*kinds: str) -> Clue:
    return where(lambda column: column.kind in kinds)


def named(*words: Words) -> Clue:
    """By the heading; or, if no heading has the words, by the variable label."""
    pattern = either(*words)
    return lambda table: _with_words(table, pattern)


@remembered
def _with_words(table: Inspected, words: Words) -> list[str]:
    by_heading = [name for name, column in table.profiles.items() if words.search(column.words)]
    return by_heading or [name for name in table.profiles if words.search(split(table.labels.get(name, "")))]


@remembered
def without_labels(table: Inspected) -> Inspected:
    """The table as it would be with no variable labels. They are prose, in which a word may mean anything."""
    bare = table.followed_by(table.frame)
    bare.labels, bare.structure, bare.for_guessing = {}, table.structure, table.for_guessing
    return bare


def both(first: Clue, second: Clue) -> Clue:
    return lambda table: set(first(table)) & set(second(table))


@dataclass(frozen=True, eq=False)
class Role:
    """A part that a column can play.

    A column must `fit`, and have none of the words in `never`. Every column that one of the `clues` points to
    is a candidate, and the first clue that points to any decides. If it points to several, `ties` says
    whether the first is proposed or the `question` is asked. `fallbacks` are clues that count only if no
    other does, and `hints` only put a question's answers in order. `lack` is what a table with none lacks.
    """

    question: str = ""
    clues: tuple[Clue, ...] = ()
    fits: Callable[[ColumnProfile], bool] = lambda column: column.numeric
    never: tuple[Words, ...] = ()
    ties: Literal["first", "ask"] = "first"
    fallbacks: tuple[Clue, ...] = ()
    hints: tuple[Clue, ...] = ()
    lack: str = ""
    unlikely: Callable[[ColumnProfile], bool] = lambda column: False  # comes after those that tie with it
    is_guesswork: Callable[[Inspected, str], bool] = lambda table, name: False  # though it has no rival
    is_same: Callable[[Inspected, str, str], bool] = lambda table, first, second: False  # and so no rival
    may_be_constant: bool = False  # groups may be of equal size, or have equal counts
    may_name_rows: bool = False  # once a wide table is stacked, its row numbers name the groups

    @classmethod
    def called(cls, name: str) -> "Role":
        """The column that has the same name as another table's."""
        return cls(f'Which column is "{name}"?', (where(lambda column: column.words == split(name)),))

    def beside(self, other: ColumnProfile | None) -> "Role":
        """This role among columns under the same heading as `other`: "Males ex" goes with "Males lx"."""
        heading = other.words.split()[:-1] if other else []
        alike = where(lambda column: column.words.split()[:-1] == heading)
        return replace(self, clues=tuple(both(alike, clue) for clue in self.clues), fallbacks=self.clues)

    def best(self, table: Inspected, taken: Taken = ()) -> list[str]:
        """The columns that the strongest clue points to."""
        return next(self._pointed_to((*self.clues, *self.fallbacks), table, taken), [])

    def guess(self, table: Inspected, taken: Taken = ()) -> str | None:
        best = self.best(table, taken)
        return best[0] if best and (len(best) == 1 or self.ties == "first") else None

    def candidates(self, table: Inspected, taken: Taken = ()) -> list[str]:
        """The columns with a claim to the role. A code and its name, which go one to one, count as one."""
        names = self._in_order(self.clues, table, taken) or self.best(table, taken)
        aliases = {alias for key in names for alias in table.structure.aliases.get(key, ())}
        names = [name for name in names if name not in aliases]
        return names[:1] + [name for name in names[1:] if not self.is_same(table, names[0], name)]

    def is_sure_of(self, name: str, table: Inspected, taken: Taken = ()) -> bool:
        if len(self.candidates(table, taken)) > 1 or self.is_guesswork(table, name):
            return False
        return not self.rests_on_a_label(name, table, taken)

    def rests_on_a_label(self, name: str, table: Inspected, taken: Taken = ()) -> bool:
        """Whether the column would not be the guess but for a variable label."""
        if not table.labels or name not in self.best(table, taken):
            return False
        return self.guess(without_labels(table), taken) != name

    def likely(self, table: Inspected, taken: Taken = ()) -> list[str]:
        """Every column that anything points to, the likeliest first."""
        return self._in_order((*self.clues, *self.fallbacks, *self.hints), table, taken)

    def _in_order(self, clues: Iterable[Clue], table: Inspected, taken: Taken) -> list[str]:
        return list(dict.fromkeys(name for names in self._pointed_to(clues, table, taken) for name in names))

    def _pointed_to(self, clues: Iterable[Clue], table: Inspected, taken: Taken) -> Iterator[list[str]]:
        for clue in clues:
            allowed = table.remember((self, clue), partial(self._allowed, clue, table))
            if names := [name for name in allowed if name not in taken]:
                yield names

    def _allowed(self, clue: Clue, table: Inspected) -> list[str]:
        limits = {name for found in table.structure.limits for name in (found.low, found.high)}
        numbering = table.row_numbers.difference(table.structure.keys if self.may_name_rows else ())
        pointed = set(clue(table)) - numbering
        names = [
            name
            for name, column in table.profiles.items()
            # The ends of an age band enclose its middle, just as an interval's limits do.
            if name in pointed and self._allows(column) and (name not in limits or column.ages)
        ]
        return sorted(names, key=lambda n: (n in identifiers(table), self.unlikely(table.profiles[n])))

    def _allows(self, column: ColumnProfile) -> bool:
        if column.kind in ("empty", "index") or (column.kind == "constant" and not self.may_be_constant):
            return False
        return self.fits(column) and not is_named(column, *self.never)
