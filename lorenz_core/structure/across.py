"""Whether a method may sum over a key that it does not use, or must hold it at one level."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lorenz_core.checks import Floats
from lorenz_core.tables.bands import clashes, read_band, settle_edges
from lorenz_core.vocabulary import headings
from lorenz_core.vocabulary.labels import EDITION, NUMBER, STANDARDIZED

from .describe import Structure
from .keys import cells
from .profile import LABELS_READ, TIME_KINDS, ColumnProfile
from .seasons import opposite_seasons

_LEAST_TIMES = 10  # fewer may all rise in one season, or one epidemic
_LEAST_QUIET_TIMES = 4  # but not by steps far smaller than chance would make
_LEAST_RISES = 9  # all of them rise by chance once in 500 times
_RISES_PER_FALL = 20  # a running total falls when it is corrected
_ROWS_FOLLOWED = 100_000  # further series would take time and change no verdict
_LABELS_SEARCHED = 200  # a list of measures names a rate before this
_HALF_FILLED = 0.5  # a period with fewer of its figures is still coming in
_LEAST_ROWS_OF_A_LEVEL = 3  # one or two rates may be whole by chance
_LEAST_CASES = 100  # smaller sums agree by chance
_ROUNDED_FROM, _ROUNDING = 1e5, 1e-4  # larger sums may differ by this share, from rounding
_ROUND = 10  # multiples of this may balance by design
_BREAKDOWN_LEVELS = (4, 60)  # two breakdowns of two levels, up to a long report's
_MOST_BREAKDOWNS = 6  # sex, age, race, income, education and place
_LEAST_GROUPS, _IN_MOST_GROUPS = 3, 0.8  # a half recurs in nearly every group, but for hidden counts
_UNEQUAL = 0.1  # levels within this share of each other make halves and thirds anyway
_SAME_SHARE = 0.002  # rounding moves a share by less


@dataclass(frozen=True)
class Roles:
    """The columns that a method takes, as `account_for_keys` describes them."""

    groups: Sequence[str] = ()
    counts: Sequence[str] = ()
    population: str | None = None
    rates: Sequence[str] = ()
    values: Sequence[str] = ()
    also: Sequence[str] = ()
    adjust_for: Sequence[str] | None = None
    of_rates: bool = False  # the `values` are rates that have no population to combine them by

    @classmethod
    def of(
        cls,
        groups: Sequence[str],
        counts: Sequence[str],
        population: str | None,
        rates: Sequence[str],
        values: Sequence[str],
        also: Sequence[str],
        adjust_for: Sequence[str] | None,
    ) -> "Roles":
        """From the arguments of `account_for_keys`. Rates with no population are mere values."""
        of_rates = bool(rates) and not population
        if of_rates:
            rates, values = (), [*values, *rates]
        also = [*also, *(adjust_for or ())]
        return cls(groups, counts, population, rates, values, also, adjust_for, of_rates)

    @property
    def measures(self) -> list[str]:
        return [*self.counts, *self.rates, *self.values]


def levels_to_offer(key: ColumnProfile) -> list[str]:
    """Times from the latest back, and anything else as the table lists it."""
    if key.kind not in TIME_KINDS:
        return key._labels
    dated = [label for label in key._labels if re.search(r"\d", label)]
    dated.sort(key=str if key.dates else _numbers_from_the_largest, reverse=True)
    return [*dated, *(label for label in key._labels if not re.search(r"\d", label))]


def _numbers_from_the_largest(label: str) -> list[int]:
    return sorted(map(int, re.findall(r"\d+", label)), reverse=True)


def latest_full_period(key: ColumnProfile, measure: ColumnProfile) -> str:
    """The newest periods of an export are often still empty, or nearly so."""
    filled = dict(zip(key._labels, np.bincount(key._codes, ~np.isnan(measure._numbers)), strict=True))
    return next(
        label for label in levels_to_offer(key) if filled[label] >= _HALF_FILLED * max(filled.values())
    )


def reason_not_to_sum(key: ColumnProfile, structure: Structure, roles: Roles) -> str | None:
    """Why the sum over a key's levels may mean nothing, to finish a sentence about them."""
    measures = [structure.columns[name] for name in roles.measures]
    if roles.values:
        return f'each have their own "{roles.values[0]}", and adding those up may make no sense'
    if _overlap(key):
        return "overlap, so adding them up would count some cases twice"
    if running := running_totals(key, structure, roles):
        return f'hold running totals of "{next(iter(running))}"'
    if key.kind not in TIME_KINDS:
        if _different_things(key, measures):
            return "seem to be different measures"
        if _same_cases(key, measures):
            return "each hold the same cases, broken down in a different way"
        if any(EDITION.search(headings.split(label)) for label in key._labels[:LABELS_READ]):
            return "may be earlier and later versions of the same figures"
        if _several_breakdowns(key, structure, roles):
            return (
                "seem to divide the same people in several ways, such as by sex and then by age (the row"
                " filter can keep all the values of one such breakdown)"
            )
        groups = [structure.columns[name] for name in roles.groups]
        if roles.counts and (pair := opposite_seasons(key, groups, structure.columns[roles.counts[0]])):
            return (
                f'peak at different times of year, as "{pair[0]}" and "{pair[1]}" do, which a sum would hide'
            )
    if not roles.population and _blank_here_and_there(key, structure, roles):
        return "have blanks in different places, so the groups' totals would not be comparable"
    return None


def may_be_summed(key: ColumnProfile, structure: Structure, roles: Roles) -> bool:
    """Whether to offer a sum that is in doubt. Counts can be added, but rates only from cause to cause."""
    if key._named(headings.CAUSE):
        return True
    columns = [structure.columns[name] for name in roles.values]
    # Modelled counts have fractions, but a column beside them gives their unit.
    units = (column._labels[0] for column in structure.columns.values() if column.kind == "constant")
    in_numbers = any(unit.lower() in NUMBER for unit in units)
    counted = all((column.whole or in_numbers) and not column._named(headings.QUOTIENT) for column in columns)
    return counted and not (roles.rates or roles.of_rates or (roles.values and roles.population))


def running_totals(key: ColumnProfile, structure: Structure, roles: Roles) -> dict[str, bool]:
    """The counts that hardly ever fall from one time to the next, each with whether that settles it.

    It does if they double over many times. A count that only keeps pace with its population is not listed.
    """
    if key.kind not in TIME_KINDS or key.distinct < _LEAST_QUIET_TIMES or not roles.counts:
        return {}
    place = {label: at for at, label in enumerate(reversed(levels_to_offer(key)))}
    others = (structure.columns[name]._codes for name in structure.keys if name != key.name)
    series = cells(others, len(key._codes))[0]
    share = _ROWS_FOLLOWED / len(series)
    followed = np.random.default_rng(0).permutation(series.max() + 1) <= share * (series.max() + 1)
    rows = np.flatnonzero(followed[series])
    times = np.array([place[label] for label in key._labels])[key._codes[rows]]
    rows = rows[np.lexsort((times, series[rows]))]
    follows = np.diff(series[rows]) == 0

    def trend(name: str) -> _Trend:
        return _Trend.of(structure.columns[name]._numbers_at(rows), follows)

    people = trend(roles.population) if roles.population else _Trend(False, False, False)
    many_times = key.distinct >= _LEAST_TIMES
    found = {}
    for name in roles.counts:
        counts = trend(name)
        if not counts.keeps_rising:
            continue
        if many_times and counts.doubles and not (people.keeps_rising and people.doubles):
            found[name] = True
        # Yearly counts often rise for a decade, but then by more than chance would move them.
        elif not people.keeps_rising and (
            counts.quiet or (many_times and key.kind not in ("year", "period"))
        ):
            found[name] = False
    return found


class _Trend(NamedTuple):
    """How a count moves. It is `quiet` if its steps are too small for counts of separate cases."""

    keeps_rising: bool
    doubles: bool
    quiet: bool

    @classmethod
    def of(cls, numbers: Floats, follows: Floats) -> "_Trend":
        """`follows` marks each number, after the first, that is of the same series as the one before."""
        steps = np.diff(numbers)[follows]
        rises, falls = (steps > 0).sum(), (steps < 0).sum()
        noise = np.sqrt(np.abs(numbers[1:][follows]))  # the standard deviation of a Poisson count
        return cls(
            keeps_rising=bool(rises >= _LEAST_RISES and falls <= rises / _RISES_PER_FALL),
            doubles=bool(np.nansum(steps) >= np.nansum(numbers[np.append(True, ~follows)])),
            quiet=bool(not (steps % 1 > 0).any() and ((steps > 0) & (steps < noise)).sum() > rises / 2),
        )


def _overlap(key: ColumnProfile) -> bool:
    if key.kind == "band":
        bands = [band for label in key._labels if (band := read_band(label))]
        in_one_unit = [band for band in bands if band.scale == 1]
        return bool(clashes(settle_edges(in_one_unit)[0])[0]) or any(
            STANDARDIZED.search(label) for label in key._labels
        )
    if key.kind != "period" or any("q" in label.lower() or "/" in label for label in key._labels):
        return False
    years: list[int] = []
    for label in key._labels:
        if ends := re.findall(r"\d+", label):
            first = int(ends[0])
            last = first + (int(ends[-1]) - first) % 100
            years += range(first, last if last == first + 1 else last + 1)  # 2019-20 is one year
    return len(set(years)) < len(years)


def _different_things(key: ColumnProfile, measures: Sequence[ColumnProfile]) -> bool:
    if key._named(headings.INDICATOR) or any("%" in label for label in key._labels):
        return True
    if any(headings.QUOTIENT.search(headings.split(label)) for label in key._labels[:_LABELS_SEARCHED]):
        return True
    # Counts are whole numbers, and the rates listed under them are not.
    for measure in (measure for measure in measures if not measure.whole):
        known = ~np.isnan(measure._numbers)
        rows = np.bincount(key._codes[known])
        fractions = np.bincount(key._codes[known], measure._numbers[known] % 1 > 0)
        enough = rows >= _LEAST_ROWS_OF_A_LEVEL
        if (fractions[enough] == 0).any() and (fractions[enough] > rows[enough] / 2).any():
            return True
    return False


def _same_cases(key: ColumnProfile, measures: Sequence[ColumnProfile]) -> bool:
    for measure in measures:
        sums = np.bincount(key._codes, np.nan_to_num(measure._numbers))
        equal = np.isclose(sums, sums.max(), rtol=_ROUNDING if sums.max() >= _ROUNDED_FROM else 0)
        if equal.sum() < max(2, len(sums) / 2) or measure.kind == "constant":
            return False
        if sums.max() < _LEAST_CASES or not (measure._numbers % _ROUND > 0).any():
            return False
    return bool(measures)


def _several_breakdowns(key: ColumnProfile, structure: Structure, roles: Roles) -> bool:
    """Whether the first few levels, such as the sexes before the races, hold a half or a third everywhere."""
    levels = len(key._labels)
    if not roles.counts or not _BREAKDOWN_LEVELS[0] <= levels <= _BREAKDOWN_LEVELS[1]:
        return False
    group = cells((structure.columns[name]._codes for name in roles.groups), len(key._codes))[0]
    counts = np.nan_to_num(structure.columns[roles.counts[0]]._numbers)
    sums = np.bincount(group * levels + key._codes, counts, (group.max() + 1) * levels).reshape(-1, levels)
    sums = sums[(sums.sum(axis=1) >= _LEAST_CASES) & (np.ptp(sums, axis=1) > _UNEQUAL * sums.mean(axis=1))]
    if len(sums) < _LEAST_GROUPS:
        return False
    shares = (sums.cumsum(axis=1) / sums.sum(axis=1, keepdims=True))[:, 1:-2]
    recurring = (
        (np.abs(shares * ways - 1) < _SAME_SHARE).mean(axis=0).max()
        for ways in range(2, _MOST_BREAKDOWNS + 1)
    )
    return bool(max(recurring) >= _IN_MOST_GROUPS and (counts % _ROUND).any())


def _blank_here_and_there(key: ColumnProfile, structure: Structure, roles: Roles) -> bool:
    """Whether a level that has figures lacks them in a group where other levels have theirs."""
    group = cells((structure.columns[name]._codes for name in roles.groups), len(key._codes))[0]

    def has_figures(part: Floats, known: Floats) -> Floats:
        return (np.bincount(part, known) > 0)[part]

    for name in roles.counts:
        known = ~np.isnan(structure.columns[name]._numbers)
        if (~known & has_figures(group, known) & has_figures(key._codes, known)).any():
            return True
    return False
