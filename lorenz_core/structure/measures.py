"""How a table's measures are related: rates with their cases and population, and intervals' limits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from lorenz_core.checks import Floats
from lorenz_core.vocabulary import headings

from .profile import ColumnProfile

_MOST_COMPARED = 40  # the search takes the cube of the number of columns
_IN_A_RATE = 3  # columns: the rate, its cases and its population
_ROWS_SEARCHED = 40  # enough to rule out nearly every wrong candidate
_ROWS_CHECKED = 20_000  # enough to confirm a right one
_LARGEST_POWER = 6  # rates are per million at most
_CLOSE_IN_LOGS = 0.05  # a rate with two digits is right to about 12%
_LEAST_CLOSE, _MOSTLY_CLOSE = 3, 0.7  # rows; the smallest rates are too rounded to come close
_LARGEST_RATE = 1e4  # larger fractions are person-years or estimated populations
_MOST_DECIMALS = 7  # a rate with more is as good as unrounded
_FLOAT_ERROR = 1e-9  # what storing a rounded rate may change it by
_ROUNDING = 0.51  # half of the last digit, and a little for floating point
_REVISION = 0.01  # a population may have been rounded or revised since the rate was worked out
_NEARLY_ALL = 0.95  # a few rows may be wrong
_LEAST_INTERVALS = 4  # fewer may enclose a neighbour by chance
_WIDEST = 1.5  # times its estimate, for a typical interval
# An interval's upper arm over its lower: even, or longer for a small count. Typically, and at the extremes.
_USUAL_LEAN, _ANY_LEAN = (0.8, 2), (0.5, 5)
_NEAR = 4  # an estimate stands within this many columns of its limits


@dataclass(frozen=True)
class Rate:
    """A column that is one of the others divided by another. `Structure.rates` lists them.

    Attributes
    ----------
    rate, cases, population : str
        The names of the columns: `rate` is `cases` over `population`, times `per`.
    per : int
        The number of people that the rate is for, such as 100,000.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> towns = {"town": ["Ash", "Elm", "Oak"], "a": [12, 30, 7], "b": [4000, 5000, 7000], "c": [3, 6, 1]}
    >>> (found,) = lc.describe_table(pd.DataFrame(towns)).rates
    >>> found.rate, found.per
    ('c', 1000)
    """

    rate: str
    cases: str
    population: str
    per: int


@dataclass(frozen=True)
class Limits:
    """Two columns that enclose a third, as an interval does its estimate. `Structure.limits` lists them.

    Attributes
    ----------
    estimate : str
        The name of the column that is enclosed.
    low, high : str
        The names of the columns of lower and upper limits.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> towns = pd.DataFrame({"town": ["Ash", "Elm", "Oak"], "rate": [3.1, 6.4, 1.2]})
    >>> towns["lower"], towns["upper"] = [2.2, 5.1, 0.7], [4.2, 7.9, 1.9]
    >>> lc.describe_table(towns).limits
    (Limits(estimate='rate', low='lower', high='upper'),)
    """

    estimate: str
    low: str
    high: str


def find_rates(measures: Sequence[ColumnProfile]) -> list[Rate]:
    """In logarithms, cases less population less rate is a constant. A few rows are searched for that."""
    columns = [column for column in measures if column.low >= 0][:_MOST_COMPARED]
    if len(columns) < _IN_A_RATE:
        return []
    rows = len(columns[0]._column)
    searched, checked = _spread(rows, _ROWS_SEARCHED), _spread(rows, _ROWS_CHECKED)
    table = np.array([column._numbers_at(searched) for column in columns])
    logs = np.log10(np.where(table > 0, table, np.nan))
    firsts, seconds = np.triu_indices(len(columns), 1)
    products = logs[firsts] + logs[seconds]
    # A row fits by chance about once in ten, so each tenfold more triples that are tried needs one more row.
    least = max(_LEAST_CLOSE, np.log10(len(columns) * len(firsts)) + 1)
    found = []
    for at, cases in enumerate(columns):
        powers = products - logs[at]
        nearest = powers.round()
        close = np.abs(powers - nearest) < _CLOSE_IN_LOGS
        needed = np.maximum(least, _MOSTLY_CLOSE * np.isfinite(powers).sum(axis=1))
        pairs = np.flatnonzero((close.sum(axis=1) >= needed) & (firsts != at) & (seconds != at))
        for power in range(_LARGEST_POWER + 1):
            for pair in pairs[(close[pairs] & (nearest[pairs] == power)).sum(axis=1) >= needed[pairs]]:
                rate, population = sorted(
                    (columns[firsts[pair]], columns[seconds[pair]]), key=_like_a_population
                )
                rates, counts, people = (column._numbers_at(checked) for column in (rate, cases, population))
                if _is_rate(rates, counts, people, 10**power):
                    found.append(Rate(rate.name, cases.name, population.name, 10**power))
    return found


@lru_cache(maxsize=8)
def _spread(rows: int, most: int) -> Floats:
    """The positions of so many rows, from the first to the last."""
    return np.unique(np.linspace(0, rows - 1, min(rows, most)).round().astype(int))


def _like_a_population(column: ColumnProfile) -> tuple[bool, float]:
    return column.whole or column.high > _LARGEST_RATE, column.high


def _is_rate(rate: Floats, cases: Floats, population: Floats, per: int) -> bool:
    """Whether the rate is right but for its rounding, in all but a few rows."""
    known = (rate >= 0) & (cases >= 0) & (population > 0)
    rate, exact = rate[known], per * cases[known] / population[known]
    errors = (np.abs(rate - rate.round(decimals)).max() for decimals in range(_MOST_DECIMALS))
    decimals = next((at for at, error in enumerate(errors) if error <= _FLOAT_ERROR), _MOST_DECIMALS)
    slack = _ROUNDING * 10.0**-decimals + _REVISION * exact
    varies = np.ptp(exact) > 2 * np.median(slack)  # or else any constant near a power of ten would do
    return bool(varies and np.mean(np.abs(rate - exact) <= slack) >= _NEARLY_ALL)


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
    for most in (_ROWS_SEARCHED, _ROWS_CHECKED):
        rows = _spread(len(low._column), most)
        ends = [column._numbers_at(rows) for column in (low, estimate, high)]
        if any((lesser > greater).any() for lesser, greater in pairwise(ends)):
            return False
    below, above = ends[1] - ends[0], ends[2] - ends[1]
    wide = (below > 0) & (above > 0)
    if named or wide.sum() < _LEAST_INTERVALS:
        return named and bool(wide.any())
    # Without a name to go by, the estimate must lie near the middle, which three unrelated columns do not.
    lean = above[wide] / below[wide]
    narrow = np.median((below + above)[wide] / np.abs(ends[1][wide]).clip(_FLOAT_ERROR)) < _WIDEST
    usual = _USUAL_LEAN[0] <= np.median(lean) <= _USUAL_LEAN[1]
    return bool(narrow and usual and np.mean((lean > _ANY_LEAN[0]) & (lean < _ANY_LEAN[1])) >= _NEARLY_ALL)
