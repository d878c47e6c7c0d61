"""The reshaping that a table gets unasked: a packed key is split, a wide table stacked, measures spread."""

from contextlib import suppress

from lorenz_core.results import DataError
from lorenz_core.tables.shaping.headings import are_bands, read_headings
from lorenz_core.tables.shaping.packed import packed_columns, split_key
from lorenz_core.tables.shaping.spreading import spread_measures
from lorenz_core.tables.shaping.stacking import WideColumns, stack_columns, wide_columns
from lorenz_core.vocabulary import headings as words

from .inspected import Inspected, Step, remembered
from .roles.role import Role, named

_METHODS_OF_GROUPS = ("grouped_lorenz", "concentration", "seasonality", "lifespan")
_MOST_STACKED_UNASKED = 2_000_000  # cells: more would take seconds, for something that nobody asked for
_MOST_MEASURES = 12  # more labels than this list causes or indicators, and not the parts of one rate
_COUNTED = words.either(words.CASES, words.DEATHS, words.EVENTS, words.RATE)
_PEOPLE = words.either(words.POPULATION, words.PERSON_TIME)
FIGURES = Role(clues=(named(words.JUST_FIGURE), lambda table: table.structure.measures), ties="ask")


def default_shape(table: Inspected, method: str) -> Inspected:
    with suppress(DataError):  # the table then stays as far as it got
        for name in packed(table):
            table = table.after(Step(split_key, (name,), reads=[name]))
        if stacks_unasked(table, method):
            table = table.after(Step(stack_columns, reads=wide(table).columns))
        if spread := evident_spread(table):
            table = table.after(spread)
    return table


@remembered
def packed(table: Inspected) -> list[str]:
    return packed_columns(table.frame)


@remembered
def wide(table: Inspected) -> WideColumns:
    return wide_columns(table.frame)


def stacks_unasked(table: Inspected, method: str) -> bool:
    """Only a plainly wide table, and for a method of groups: for the others it would repeat each person."""
    if method not in _METHODS_OF_GROUPS and not (method == "lognormal" and _is_headed_by_bands(table)):
        return False
    return wide(table).evident and len(wide(table).columns) * len(table.frame) <= _MOST_STACKED_UNASKED


def _is_headed_by_bands(table: Inspected) -> bool:
    return are_bands(read_headings(wide(table).columns))


def evident_spread(table: Inspected) -> Step | None:
    """Measures get a column each if a population is among them."""
    column = measure_column(table)
    if not (column and (values := FIGURES.guess(table)) and (by := other_keys(table, column))):
        return None
    return Step(spread_measures, (column,), {"values": values, "by": by}, reads=[values])


@remembered
def measure_column(table: Inspected) -> str | None:
    structure = table.structure
    names = (name for key in structure.keys for name in (key, *structure.aliases.get(key, ())))
    return next((name for name in names if _lists_a_population(table, name)), None)


def other_keys(table: Inspected, column: str | None) -> list[str]:
    structure = table.structure
    return [key for key in structure.keys if column not in (key, *structure.aliases.get(key, ()))]


def _lists_a_population(table: Inspected, column: str) -> bool:
    """One label is a population, and another its cases or rate. "General population" alone names a group."""
    if table.profiles[column].kind != "label" or table.profiles[column].distinct > _MOST_MEASURES:
        return False
    labels = [words.split(level) for level in table.levels(column)]
    rest = [label for label in labels if not _COUNTED.search(label)]
    return len(rest) < len(labels) and any(map(_PEOPLE.search, rest))
