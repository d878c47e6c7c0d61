"""A method's results in several periods, put together: is the gap closing?"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd
from scipy import special

from lorenz_core.checks import label_text
from lorenz_core.methods.concentration.groups import GroupedConcentration
from lorenz_core.methods.concentration.people import Concentration
from lorenz_core.methods.estimates.concentration import ConcentrationOfEstimates
from lorenz_core.methods.estimates.lorenz import LorenzOfEstimates
from lorenz_core.methods.grouped import GroupedLorenz
from lorenz_core.methods.lifespan.curve import Lifespan
from lorenz_core.methods.lognormal.result import Lognormal
from lorenz_core.methods.values import Lorenz
from lorenz_core.results import DataError, Estimate, Note, Result, first_few

from .periods import spans_of
from .trend import IndexTrend, index_trend

Verdict: TypeAlias = Literal["widened", "narrowed", "reversed", "unclear"]

_ROUNDING = 1e-12  # a change smaller than this is that of the arithmetic


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class OverTime(Result):
    """The result of `follow_periods`: whether an inequality has widened or narrowed.

    Attributes
    ----------
    trend : IndexTrend
        The line through the index: the concentration index, or the Gini, less noise if that is known.
    verdict : str
        "widened" or "narrowed" if the slope's interval leaves out 0, or "reversed" if the line then also
        crosses 0, with periods clearly on each side.
        Otherwise "unclear". A negative index widens as it falls.
    absolute_trend : IndexTrend
        The line through the absolute gap: the slope index of inequality, or the mean gap between two people,
        which is twice the Gini times the overall level.
    absolute_verdict : str
        As `verdict`, for the absolute gap.
    share_from_counts : float or None
        The share of the observed Gini's change that is only changing noise: one less the ratio of the
        adjusted and the observed Gini's least-squares slopes. None unless the observed one clearly changes.
    table : pandas.DataFrame
        One row a period, in order of time: ``period``, ``position``, ``index`` with its ``low`` and ``high``
        limits, ``fitted``, ``observed`` (before any adjustment for noise), ``overall`` (the crude rate, the
        mean, the median age or life expectancy) and ``absolute``.
    notes : tuple of Note
        Caveats, among them groups that are missing from some periods.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> cases = {2000: [100, 400], 2020: [100, 150]}
    >>> results = {year: lc.grouped_concentration(cases[year], [9000, 9000]) for year in cases}
    >>> lc.follow_periods(results).table["index"].round(2).tolist()
    [0.3, 0.1]
    """

    trend: IndexTrend
    verdict: Verdict
    absolute_trend: IndexTrend
    absolute_verdict: Verdict
    share_from_counts: float | None
    table: pd.DataFrame


@dataclass(frozen=True)
class _Period:
    index: Estimate
    observed: float
    overall: float
    absolute: Estimate
    groups: frozenset[str] = frozenset()
    is_measured: bool = False  # the groups are known only by a number, such as their income


def follow_periods(results: Mapping[Any, Result], *, level: float = 0.95) -> OverTime:
    """Follow an inequality over time, from the same analysis of each period's rows.

    The observed Gini falls by itself as counts grow, so the line goes through the noise-adjusted Gini
    wherever every period has one. Each standard error is taken from its interval. See `index_trend`.

    Parameters
    ----------
    results : dict
        Each period's result, by its year or label. They come from a Lorenz or concentration curve of groups,
        estimates or people, from a lognormal fit, or from life spans.
    level : float, default 0.95
        The confidence level at which the results were made, which is also that of the trend.

    Returns
    -------
    OverTime
        The trend, the verdict and each period's figures.

    Raises
    ------
    DataError
        If the results are of different or unsuited kinds, or there are too few periods.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> cases = {2000: [100, 400], 2020: [100, 150]}
    >>> results = {year: lc.grouped_concentration(cases[year], [9000, 9000]) for year in cases}
    >>> lc.follow_periods(results).verdict
    'narrowed'
    """
    if len({type(result) for result in results.values()}) > 1:
        raise DataError("the periods' results are of different kinds", "Analyse every period in one way.")
    less_noise = all(getattr(result, "adjusted_gini", None) for result in results.values())
    periods = {label_text(name): _figures(result, less_noise) for name, result in results.items()}
    notes = []
    if not less_noise and any(hasattr(result, "adjusted_gini") for result in results.values()):
        message = (
            "This is the observed Gini, not adjusted for chance. It tends to fall as the number of cases"
            " grows, even if the real inequality stays the same."
        )
        notes.append(Note("noise-kept", message))
    found = _follow(periods, level, notes)
    if less_noise and found.verdict != "unclear" and (found.table["low"] <= 0).any():
        message = (
            "In some periods the inequality cannot be told from chance. The Gini adjusted for chance then"
            " tends to be too low, which can create a false trend."
        )
        return replace(found, notes=(*found.notes, Note("noisy-periods", message)))
    return found


def follow_fits(fits: pd.DataFrame, order: Sequence[str], level: float) -> OverTime:
    """As `follow_periods`, for one group's rows of `LognormalTrend.table`. `order` has every period."""
    unfitted = _Period(Estimate(math.nan), math.nan, math.nan, Estimate(math.nan))
    periods = {}
    for fit in fits.to_dict("records"):
        gini = Estimate(fit["gini"], *([fit["low"], fit["high"]] if math.isfinite(fit["low"]) else []))
        sigma = math.sqrt(2) * special.ndtri((1 + gini.value) / 2)
        mean = fit["median"] * math.exp(sigma**2 / 2)
        periods[fit["period"]] = _Period(gini, gini.value, fit["median"], _times(gini, 2 * mean))
    if spans_of(order) is None:  # such periods are placed by their order, which all groups must share
        periods = {name: periods.get(name, unfitted) for name in order}
    return _follow(periods, level)


def _follow(periods: Mapping[str, _Period], level: float, notes: Sequence[Note] = ()) -> OverTime:
    trend = _trend_of({name: period.index for name, period in periods.items()}, level)
    absolute = _trend_of({name: period.absolute for name, period in periods.items()}, level)

    in_order = [periods[name] for name in trend.table["period"]]
    table = trend.table[["period", "position"]].assign(
        index=trend.table["value"],
        low=pd.Series([period.index.low for period in in_order], dtype=float),
        high=pd.Series([period.index.high for period in in_order], dtype=float),
        fitted=trend.table["fitted"],
        observed=[period.observed for period in in_order],
        overall=[period.overall for period in in_order],
        absolute=absolute.table["value"],
    )
    return OverTime(
        trend=trend,
        verdict=_verdict(trend, level),
        absolute_trend=absolute,
        absolute_verdict=_verdict(absolute, level),
        share_from_counts=_share_from_counts(table, level),
        table=table,
        notes=(*_comings_and_goings(periods), *trend.notes, *notes),
    )


def _figures(result: Result, less_noise: bool) -> _Period:
    match result:
        case GroupedLorenz() | LorenzOfEstimates():
            index = result.adjusted_gini if less_noise and result.adjusted_gini else result.gini
            overall = result.mean.value if isinstance(result, LorenzOfEstimates) else _crude_rate(result)
            names = result.table["group"].astype(str)
            # Groups without names are known by their rows, which say nothing of who comes and goes.
            groups = frozenset() if names.str.fullmatch(r"row \d+").all() else frozenset(names)
            return _Period(index, result.gini.value, overall, _times(index, 2 * overall), groups)
        case GroupedConcentration():
            shares, rate = result.table["population"] / result.table["population"].sum(), _crude_rate(result)
            variance_of_ranks = (1 - float((shares**3).sum())) / 12
            slope = _times(result.index, rate / (2 * variance_of_ranks) if variance_of_ranks else math.nan)
            return _Period(result.index, result.index.value, rate, slope, *_levels(result.table))
        case ConcentrationOfEstimates():
            levels = _levels(result.table)
            return _Period(result.index, result.index.value, result.mean.value, result.slope_index, *levels)
        case Concentration():
            return _Period(result.index, result.index.value, result.mean, result.slope_index)
        case Lorenz():
            return _Period(result.gini, result.gini.value, result.mean, _times(result.gini, 2 * result.mean))
        case Lognormal():
            gap = _times(result.gini, 2 * result.mean.value)
            return _Period(result.gini, result.gini.value, result.median.value, gap)
        case Lifespan():
            return _Period(result.gini, result.gini.value, result.life_expectancy.value, result.variability_2)
    raise DataError(
        f"a result of the kind {type(result).__name__} cannot be followed over time",
        "Give Lorenz or concentration curves, or use index_trend on figures of your own.",
    )


def _crude_rate(result: GroupedLorenz | GroupedConcentration) -> float:
    """With expected cases and no population, this is the overall ratio of observed to expected."""
    table = (result.crude or result).table
    return float(table["cases"].sum() / table["population"].sum())


def _levels(table: pd.DataFrame) -> tuple[frozenset[str], bool]:
    """The levels, and whether they are all numbers."""
    return frozenset(table["level"]), bool(pd.to_numeric(table["level"], errors="coerce").notna().all())


def _times(estimate: Estimate, factor: float) -> Estimate:
    low, high = (None if end is None else end * factor for end in (estimate.low, estimate.high))
    return Estimate(estimate.value * factor, low, high)


def _half_width(estimate: Estimate) -> float:
    """An interval that is cut off at 0 is short, and would give the lowest estimates the most weight."""
    if estimate.low is None or estimate.high is None:
        return math.nan
    half = abs(estimate.high - estimate.low) / 2
    return max(half, estimate.high - estimate.value) if estimate.low == 0 else half


def _trend_of(estimates: Mapping[str, Estimate], level: float) -> IndexTrend:
    errors = [_half_width(each) / float(special.ndtri((1 + level) / 2)) for each in estimates.values()]
    values = [each.value for each in estimates.values()]
    return index_trend(list(estimates), values, None if np.isnan(errors).all() else errors, level=level)


def _is_clear(slope: Estimate) -> bool:
    if slope.low is None or slope.high is None or abs(slope.value) < _ROUNDING:
        return False
    return slope.low * slope.high > 0


def _verdict(trend: IndexTrend, level: float) -> Verdict:
    if not _is_clear(trend.slope):
        return "unclear"
    values = trend.table["value"]
    reach = trend.table["se"].fillna(0) * special.ndtri((1 + level) / 2)
    first, last = trend.table["fitted"].iloc[[0, -1]]
    if first * last < 0 and (values + reach).min() < 0 < (values - reach).max():
        return "reversed"
    return "widened" if abs(last) > abs(first) else "narrowed"


def _share_from_counts(table: pd.DataFrame, level: float) -> float | None:
    if table["observed"].equals(table["index"]):
        return None
    observed, adjusted = (
        index_trend(table["period"], table[name], None, level=level).slope for name in ("observed", "index")
    )
    return 1 - adjusted.value / observed.value if _is_clear(observed) else None


def _comings_and_goings(periods: Mapping[str, _Period]) -> Iterator[Note]:
    sets = [period.groups for period in periods.values()]
    every = frozenset[str]().union(*sets)
    passing = sorted(every - every.intersection(*sets))
    # A measured exposure, such as each area's income, has mostly new values in every period.
    is_remeasured = all(period.is_measured for period in periods.values()) and 2 * len(passing) > len(every)
    if passing and not is_remeasured:
        verb = "is" if len(passing) == 1 else "are"
        message = (
            f"{len(passing):,} of the {len(every):,} groups {verb} missing from some periods"
            f" ({first_few(passing, 3, quote=True)}), which can create a false trend."
        )
        yield Note("groups-come-and-go", message, "warning")
