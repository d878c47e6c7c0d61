"""Columns of numbers that only label people or their rows, told by their values."""

import numpy as np

from lorenz_core.checks import Floats
from lorenz_core.proposal.inspected import Inspected, remembered
from lorenz_core.structure.profile import LEAST_NUMBERED_ROWS, ColumnProfile, has_at_most
from lorenz_core.vocabulary import headings as words

_ROWS_LOOKED_AT = 5000  # the first ones, since their order is the evidence
_MOST_ROWS_OF_ONE = 25  # a person's visits, or the members of a matched set
_UNEVEN = 0.15  # of its range: a sorted measurement strays further from a straight line, and a numbering less
_LONG_NUMBER = 1e8  # nothing about a person is measured to nine digits
_MEASURED = words.either(words.SCALE, words.STANDING, words.EXPOSURE, words.AMOUNT, words.MARKER)


@remembered
def identifiers(table: Inspected) -> set[str]:
    """A study's own number, a telephone number, and the number of a visit or of a member within its set.

    Only where something is yes or no, as among people: a table of groups is often sorted by a figure.
    """
    if not any(column.binary for column in table.profiles.values()):
        return set()
    head = table.for_guessing.iloc[:_ROWS_LOOKED_AT]
    whole = {
        name: head[name].to_numpy(float, na_value=np.nan)
        for name, column in table.profiles.items()
        if column.kind in ("codes", "count") and not column.binary and not _MEASURED.search(column.words)
    }
    numberings = [name for name, numbers in whole.items() if _numbers_off(numbers)]
    places = [_place_in_run(whole[name]) for name in numberings]
    small = [name for name in whole if has_at_most(table.profiles[name], _MOST_ROWS_OF_ONE)]
    within = [name for name in small if any(np.ptp(whole[name] - place) == 0 for place in places)]
    return {*numberings, *within, *(name for name in whole if _is_long(table.profiles[name]))}


def _is_long(column: ColumnProfile) -> bool:
    return column.low >= _LONG_NUMBER and column.high < 10 * column.low


def _numbers_off(numbers: Floats) -> bool:
    """Whether the numbers climb evenly down the table, each on a few rows."""
    steps = np.diff(numbers)
    if not (steps >= 0).all() or np.count_nonzero(steps) + 1 < LEAST_NUMBERED_ROWS:
        return False
    straight = np.linspace(numbers[0], numbers[-1], len(numbers))
    is_even = np.abs(numbers - straight).max() < _UNEVEN * np.ptp(numbers)
    return bool(is_even and _place_in_run(numbers).max() < _MOST_ROWS_OF_ONE)


def _place_in_run(rising: Floats) -> Floats:
    """0 for the first row that has a number, 1 for the second, and so on."""
    return np.arange(len(rising)) - np.searchsorted(rising, rising)
