"""How a table's measures are related: rates with their cases and population, and intervals' limits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from lorenz_core.checks import Floats
from lorenz_core.vocabulary import headings

from .profile import ColumnProfile

_MOST_COMPARED = 40
_ROWS_SEARCHED = 40
_NEAR = 4  # an estimate stands within this many columns of its limits


@dataclass(frozen=True)
class Rate:
    """The column `rate` is `cases` over `population`, times `per`."""

    rate: str
    cases: str
    population: str
    per: int


@dataclass(frozen=True)
class Limits:
    """The columns `low` and `high` enclose `estimate` in every row."""

    estimate: str
    low: str
    high: str


def find_rates(measures: Sequence[ColumnProfile]) -> list[Rate]:
    """In logarithms, cases less population less rate is a constant. A few rows are searched for that."""
    columns = [column for column in measures if column.low >= 0][:_MOST_COMPARED]
    if len(columns) < 3:
        return []
    rows = len(columns[0]._numbers)
    searched = np.unique(np.linspace(0, rows - 1, _ROWS_SEARCHED).astype(int))
    table = np.array([column._numbers[searched] for column in columns])
    logs = np.log10(np.where(table > 0, table, np.nan))
    found = []
    for at, cases in enumerate(columns):
        powers = logs[:, None] + logs[None, :] - logs[at]
        for power in range(7):
            close = (np.abs(powers - power) < 0.05).sum(axis=2)
            likely = (close >= 3) & (close >= 0.7 * np.isfinite(powers).sum(axis=2))
            for first, second in np.argwhere(np.triu(likely, 1)):
                if at not in (first, second):
                    rate, population = sorted((columns[first], columns[second]), key=_like_a_population)
                    if _is_rate(rate._numbers, cases._numbers, population._numbers, 10**power):
                        found.append(Rate(rate.name, cases.name, population.name, 10**power))
    return found


def _like_a_population(column: ColumnProfile) -> tuple[bool, float]:
    return column.whole or column.high > 1e4, column.high


def _is_rate(rate: Floats, cases: Floats, population: Floats, per: int) -> bool:
    """Whether the rate is right but for its rounding, in all but a few rows."""
    known = (rate >= 0) & (cases >= 0) & (population > 0)
    rate, exact = rate[known], per * cases[known] / population[known]
    decimals = next(
        (n for n in range(7) if np.allclose(rate[:200], rate[:200].round(n), rtol=0, atol=1e-9)), 7
    )
    slack = 0.51 * 10.0**-decimals + 0.01 * exact
    varies = np.ptp(exact) > 2 * np.median(slack)  # or else any constant near a power of ten would do
    return bool(varies and np.mean(np.abs(rate - exact) <= slack) >= 0.95)


def find_limits(measures: Sequence[ColumnProfile]) -> Iterator[Limits]:
    """Limits stand side by side, after their estimate or before it; or by their names, on either side."""
    taken: set[ColumnProfile] = set()
    neighbours = [(at, at + 1) for at in range(len(measures) - 1)] + [
        (at, at + 2) for at in range(len(measures) - 2)
    ]
    for left, right in neighbours:
        pair = measures[left], measures[right]
        named = all(column._named(headings.LIMIT) for column in pair)
        if taken.intersection(pair) or (right - left > 1 and not named):
            continue
        low, high = sorted(pair, key=lambda column: column.low + column.high)
        before = list(reversed(measures[max(0, left - _NEAR) : left]))
        after = measures[right + 1 : right + 1 + _NEAR] if named else []
        for estimate in (*measures[left + 1 : right], *before, *after):
            if estimate not in taken and _encloses(low, estimate, high, named=named):
                taken.update(pair)
                yield Limits(estimate.name, low.name, high.name)
                break


def _encloses(low: ColumnProfile, estimate: ColumnProfile, high: ColumnProfile, *, named: bool) -> bool:
    ends = [column._numbers for column in (low, estimate, high)]
    for rows in (slice(_ROWS_SEARCHED), slice(None)):
        if any((lesser[rows] > greater[rows]).any() for lesser, greater in pairwise(ends)):
            return False
    below, above = ends[1] - ends[0], ends[2] - ends[1]
    wide = (below > 0) & (above > 0)
    if named or wide.sum() < 4:
        return named and bool(wide.any())
    # Without a name to go by, the estimate must lie near the middle, which three unrelated columns do not.
    lean = above[wide] / below[wide]
    narrow = np.median((below + above)[wide] / np.abs(ends[1][wide]).clip(1e-12)) < 1.5
    return bool(narrow and 0.8 <= np.median(lean) <= 2 and np.mean((lean > 0.5) & (lean < 5)) >= 0.95)
