"""Which columns tell the rows apart, and which other columns follow from them."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
from scipy import special

from lorenz_core.checks import Floats
from lorenz_core.vocabulary import headings

from .profile import TIME_KINDS, ColumnProfile, sample_positions

_MOST_CANDIDATES = 30  # keys stand at the left of a wide table
_MOST_COUNTED_DIRECTLY = 4_000_000  # cells; a larger tally would cost more than renumbering them
_CELLS_PER_ROW = 4  # and so would a sparser one
_LARGEST_CELL = 2**60  # within a 64-bit integer
_MOST_TOLD_APART = 0.9  # an export may repeat a few of its rows
_MOST_GROUPS = 300  # a longer column of different numbers measures people
_MOST_DOSES = 50  # fractions that take more values are measurements
# The commonest level of a key has at most so many times the usual number of rows.
_UNEVEN_CODES, _UNEVEN_NUMBERS = 20, 3
_UNLIKELY = 5  # chance avoids this many expected repeats in under 1% of tables
_RARE = 0.01  # the same 1%, for a table with some repeats
_FAR_FEWER = 4  # a design has under a quarter of the repeats that chance would make
_FEWEST_PEOPLE = 20  # a shorter table with named rows lists groups
_COUNTS_OF_A_GROUP = 2  # cases and their population


def cells(columns: Iterable[Floats], rows: int) -> tuple[Floats, int]:
    """A number for each row's combination of level codes, and a bound above those numbers."""
    combined, size = np.zeros(rows, dtype=np.int64), 1
    for codes in columns:
        levels = int(codes.max(initial=0)) + 1
        if size * levels > _LARGEST_CELL:
            combined, size = _renumbered(combined)
        combined *= levels
        combined += codes
        size *= levels
    return (
        (combined, size)
        if size <= min(_CELLS_PER_ROW * rows, _MOST_COUNTED_DIRECTLY)
        else _renumbered(combined)
    )


def _renumbered(combined: Floats) -> tuple[Floats, int]:
    codes, distinct = pd.factorize(combined)
    return codes, len(distinct)


def count_cells(columns: Sequence[Floats], rows: int) -> int:
    return int(np.count_nonzero(np.bincount(cells(columns, rows)[0])))


def constant_within(cell: Floats, values: Floats) -> bool:
    """Whether rows of one cell always hold the same value. NaN agrees with anything."""
    if values.dtype.kind == "f" and np.isnan(values).any():
        cell, values = cell[~np.isnan(values)], values[~np.isnan(values)]
    last = np.zeros(cell.max(initial=0) + 1, dtype=values.dtype)
    last[cell] = values
    return bool((last[cell] == values).all())


def follows_from(column: ColumnProfile, key: ColumnProfile) -> bool:
    """Whether each level of the key has just one value of the column."""
    sample = sample_positions(len(key._codes))
    if not column.numeric:
        values = column._codes
        return constant_within(key._codes[sample], values[sample]) and constant_within(key._codes, values)
    in_sample = constant_within(key._codes[sample], np.nan_to_num(column._sample, nan=-np.inf))
    return in_sample and constant_within(key._codes, np.nan_to_num(column._numbers, nan=-np.inf))


def find_keys(columns: Sequence[ColumnProfile], rows: int) -> tuple[list[ColumnProfile], int]:
    """The keys, in the table's order, and how many rows repeat another's keys. No keys: a row is a person.

    Labels and times are tried first. Numbers join them, from the left, only where those are not enough.
    """
    named = [c for c in columns if c.kind in (*TIME_KINDS, "band", "label")][:_MOST_CANDIDATES]
    numbers = [c for c in columns if c.kind in ("codes", "count", "amount")]
    if not numbers or rows < 2:
        return [], 0
    sample = sample_positions(rows)
    sampled = {column: column._codes[sample] for column in named}
    told_apart = count_cells(list(sampled.values()), len(sample))
    for column in numbers[: min(len(numbers) - 1, _MOST_CANDIDATES)]:
        if told_apart < len(sample) and _could_be_key(column, len(sample), first=column is columns[0]):
            codes = pd.factorize(column._sample, use_na_sentinel=False)[0]
            if (more := count_cells([*sampled.values(), codes], len(sample))) > told_apart:
                sampled[column], told_apart = codes, more
    if told_apart < _MOST_TOLD_APART * len(sample):
        return [], 0

    keys = _fewest(sampled, told_apart)
    repeats = rows - count_cells([key._codes for key in keys], rows)
    if not _by_design(keys, rows, repeats, choices=math.comb(len(sampled), len(keys))):
        return [], 0
    if repeats and len(sample) < rows:  # the sample may have missed a key that seldom varies
        whole = {column: column._codes for column in sampled}
        repeats = rows - count_cells(list(whole.values()), rows)
        keys = _fewest(whole, rows - repeats)
    keys = [column for column in columns if column in keys]
    return ([], 0) if _lists_people(keys, columns) else (keys, repeats)


def _could_be_key(column: ColumnProfile, rows: int, *, first: bool) -> bool:
    """Numbers that name groups, such as a dose or a district's code, repeat evenly or lead the table."""
    levels = len(column._sampled)
    if column._named(headings.CODE) or (first and levels == rows <= _MOST_GROUPS):
        return True
    if levels > rows / 2 or (not column.whole and levels > _MOST_DOSES):
        return False
    sizes = np.bincount(column._codes)
    return bool(
        np.median(sizes)
        >= max(2, sizes.max() / (_UNEVEN_CODES if column.kind == "codes" else _UNEVEN_NUMBERS))
    )


def _fewest(codes: dict[ColumnProfile, Floats], told_apart: int) -> list[ColumnProfile]:
    """Drop each column that the others can do without, from the last: remarks stand to the right of keys."""
    keys = list(codes)
    for column in reversed(codes):
        others = [codes[key] for key in keys if key is not column]
        most = math.prod(int(other.max()) + 1 for other in others)
        if most >= told_apart and count_cells(others, len(codes[column])) == told_apart:
            keys.remove(column)
    return keys


def _by_design(keys: Sequence[ColumnProfile], rows: int, repeats: int, *, choices: int) -> bool:
    """Whether far fewer rows share their keys than chance would make. People's traits differ by chance.

    The keys were the best of so many `choices`, which gave chance that many tries. A small table that is a
    full grid passes whatever its size: chance would repeat about half of its rows.
    """
    expected = _repeats_by_chance(keys, rows)
    if len(keys) == 1 or not repeats:
        return bool(keys) and expected >= min(_UNLIKELY + 2 * math.log(choices), (rows - 1) / _FAR_FEWER)
    return repeats < expected / _FAR_FEWER and special.pdtr(repeats, expected) < _RARE / choices


def _repeats_by_chance(keys: Sequence[ColumnProfile], rows: int) -> float:
    """How many pairs of rows would share their keys, if the keys were unrelated.

    A date goes with its week and its month, so the pairs that share all their times are counted as well.
    """
    chance = {key: float(((np.bincount(key._codes) / rows) ** 2).sum()) for key in keys}
    times = [key for key in keys if key.kind in TIME_KINDS]
    at_one_time = rows * (rows - 1) / 2 * math.prod(chance[key] for key in times)
    if len(times) > 1:
        sizes = np.bincount(cells((key._codes for key in times), rows)[0])
        at_one_time = max(at_one_time, float((sizes * (sizes - 1) / 2).sum()))
    return at_one_time * math.prod(chance[key] for key in keys if key not in times)


def _lists_people(keys: Sequence[ColumnProfile], columns: Sequence[ColumnProfile]) -> bool:
    """People are told apart by an identifier or by a study's design, and have yes/no outcomes, not counts."""
    outcomes = [column for column in columns[:_MOST_CANDIDATES] if column.binary and column.case]
    # A flag that goes with a key, such as "is the latest year", describes that key's levels. But where
    # people are seen several times, the key with the most levels names them, and an outcome goes with it.
    person = max(keys, key=lambda key: key.distinct)
    if any(column._named(headings.PRECISION) for column in columns):
        outcomes = [column for column in outcomes if not any(follows_from(column, key) for key in keys)]
    else:
        others = [key for key in keys if key is not person]
        outcomes = [c for c in outcomes if c in keys or not any(follows_from(c, key) for key in others)]
    has_outcome = bool(outcomes)
    identified = any(key._named(headings.IDENTIFIER) for key in keys)
    counts = sum(column.kind == "count" and not column.ages and column not in keys for column in columns)
    if has_outcome and any(key.numeric and key.kind != "year" for key in keys) and len(keys) == 1:
        return True
    if has_outcome and any(not key.numeric for key in keys) and len(keys[0]._codes) < _FEWEST_PEOPLE:
        return False
    return (has_outcome or (identified and len(keys) == 1)) and counts < _COUNTS_OF_A_GROUP


def find_followers(
    key: ColumnProfile, others: Iterable[ColumnProfile]
) -> tuple[list[ColumnProfile], list[ColumnProfile]]:
    """The columns that go one to one with a key, as a code with its name; and those that group its levels."""
    aliases, groupings = [], []
    for column in others:
        names_things = not column.numeric or column.kind in ("index", "year") or column._named(headings.CODE)
        if not (names_things or column.kind == "codes") or not follows_from(column, key):
            continue
        if column._codes.max() < key._codes.max():
            groupings.append(column)
        elif names_things:
            aliases.append(column)
    return aliases, groupings
