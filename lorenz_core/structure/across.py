"""Whether a method may sum over a key that it does not use, or must hold it at one level."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lorenz_core.checks import Floats
from lorenz_core.tables.bands import clashes, read_band, settle_edges
from lorenz_core.vocabulary import headings
from lorenz_core.vocabulary.labels import EDITION, NUMBER, STANDARDIZED

from .describe import Structure
from .keys import cells
from .profile import TIME_KINDS, ColumnProfile

_LEAST_TIMES = 10  # fewer may all rise by chance


@dataclass(frozen=True)
class Roles:
    """The columns that a method takes, as `account_for_keys` describes them."""

    groups: Sequence[str]
    also: Sequence[str]
    counts: Sequence[str]
    rates: Sequence[str]
    values: Sequence[str]
    population: str | None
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
        return cls(
            groups, [*also, *(adjust_for or ())], counts, rates, values, population, adjust_for, of_rates
        )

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
    return next(label for label in levels_to_offer(key) if filled[label] >= max(filled.values()) / 2)


def reason_not_to_sum(key: ColumnProfile, structure: Structure, roles: Roles) -> str | None:
    """Why the sum over a key's levels may mean nothing, to finish a sentence about them."""
    measures = [structure.columns[name] for name in roles.measures]
    if roles.values:
        return f'each have their own "{roles.values[0]}"'
    if _overlap(key):
        return "overlap"
    if running := running_totals(key, structure, roles):
        return f'hold running totals of "{running[0]}"'
    if key.kind not in TIME_KINDS:
        if _different_things(key, measures):
            return "seem to be different measures"
        if _same_cases(key, measures):
            return "each hold the same cases, in another breakdown"
        if any(EDITION.search(headings.split(label)) for label in key._labels[:20]):
            return "may be editions of the same figures"
        if _several_breakdowns(key, structure, roles):
            return "seem to divide the same people in several ways, of which the row filter can keep one"
    if not roles.population and _blank_here_and_there(key, structure, roles):
        return "have blanks in different places, so their sums would be uneven"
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


def running_totals(key: ColumnProfile, structure: Structure, roles: Roles) -> list[str]:
    """The counts that hardly ever fall from one time to the next, though their population stays alike."""
    if key.kind not in TIME_KINDS or key.distinct < _LEAST_TIMES or not roles.counts:
        return []
    place = {label: at for at, label in enumerate(reversed(levels_to_offer(key)))}
    times = np.array([place[label] for label in key._labels])[key._codes]
    others = (structure.columns[name]._codes for name in structure.keys if name != key.name)
    series = cells(others, len(times))[0]
    order = np.lexsort((times, series))
    follows = np.diff(series[order]) == 0

    def keeps_rising(name: str) -> bool:
        numbers = structure.columns[name]._numbers[order]
        steps = np.diff(numbers)[follows]
        rises, falls = (steps > 0).sum(), (steps < 0).sum()
        doubles = np.nansum(steps) >= np.nansum(numbers[np.append(True, ~follows)])
        return bool(rises >= _LEAST_TIMES - 1 and falls <= rises / 20 and doubles)

    if roles.population and keeps_rising(roles.population):
        return []
    return [name for name in roles.counts if keeps_rising(name)]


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
    if any(headings.QUOTIENT.search(headings.split(label)) for label in key._labels[:200]):
        return True
    # Counts are whole numbers, and the rates listed under them are not.
    for measure in measures:
        known = ~np.isnan(measure._numbers)
        rows = np.bincount(key._codes[known])
        fractions = np.bincount(key._codes[known], measure._numbers[known] % 1 > 0)
        if (fractions[rows >= 3] == 0).any() and (fractions[rows >= 3] > rows[rows >= 3] / 2).any():
            return True
    return False


def _same_cases(key: ColumnProfile, measures: Sequence[ColumnProfile]) -> bool:
    for measure in measures:
        sums = np.bincount(key._codes, np.nan_to_num(measure._numbers))
        equal = np.isclose(sums, sums.max(), rtol=1e-9 if sums.max() < 1e5 else 1e-4)
        could_be_luck = sums.max() < 100 or not np.nan_to_num(measure._numbers % 10).any()
        if could_be_luck or measure.kind == "constant" or equal.sum() < max(2, len(sums) / 2):
            return False
    return bool(measures)


def _several_breakdowns(key: ColumnProfile, structure: Structure, roles: Roles) -> bool:
    """Whether the first few levels, such as the sexes before the races, hold a half or a third everywhere."""
    group = cells((structure.columns[name]._codes for name in roles.groups), len(key._codes))[0]
    levels = len(key._labels)
    if not roles.counts or not 4 <= levels <= 60:
        return False
    counts = np.nan_to_num(structure.columns[roles.counts[0]]._numbers)
    sums = np.bincount(group * levels + key._codes, counts, (group.max() + 1) * levels).reshape(-1, levels)
    sums = sums[(sums.sum(axis=1) >= 100) & (np.ptp(sums, axis=1) > sums.mean(axis=1) / 10)]
    if len(sums) < 3 or not (counts % 10).any():  # round numbers may balance by design
        return False
    shares = (sums.cumsum(axis=1) / sums.sum(axis=1, keepdims=True))[:, 1:-2]
    return any((np.abs(shares * ways - 1) < 0.002).mean(axis=0).max() >= 0.8 for ways in range(2, 7))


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
