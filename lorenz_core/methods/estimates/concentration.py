"""The concentration curve of published estimates, with the slope index and both relative indices."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri

from lorenz_core.checks import Column, Rows, check_share, label_text
from lorenz_core.curve import GRID, Curve, Ranking, rank
from lorenz_core.inference.intervals import estimate, rescale
from lorenz_core.inputs.counts import group_names
from lorenz_core.inputs.ranks import crossing_note, exposure_ranks
from lorenz_core.methods.funnel import AreaComparison
from lorenz_core.results import DataError, Estimate, Result

from .comparison import compare_estimates
from .groups import Groups, estimate_rows, groups_of

_METHOD = "delta method on the given errors"


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ConcentrationOfEstimates(Result):
    """The result of `concentration_of_estimates`: how the estimates change along an exposure.

    Attributes
    ----------
    curve : Curve
        The concentration curve, with the levels in order of exposure.
    index : Estimate
        The concentration index, from -1 to 1. It is positive when the estimates rise with exposure.
    slope_index : Estimate
        The slope index of inequality: the fitted value at the top of the ranking less that at the bottom.
    relative_index : Estimate
        The slope index over the mean.
    top_to_bottom : Estimate
        The fitted top over the fitted bottom, which English public-health reports call the relative index.
        NaN if the fitted line is not above zero at both ends.
    mean : Estimate
        The population-weighted mean of the estimates.
    table : pandas.DataFrame
        One row a level: ``level``, ``estimate`` (with ``_low`` and ``_high`` limits, given errors),
        ``population``, ``ratio`` to the mean, ``mid_rank``, ``fitted``, ``cumulative_population`` and
        ``cumulative_total``. A numeric exposure is there too, as ``exposure``.
    comparison : AreaComparison or None
        Shrunken ratios and a funnel's limits. None without errors, or with fewer than three levels.
    %(notes)s

    Examples
    --------
    >>> import lorenz_core as lc
    >>> result = lc.concentration_of_estimates([70, 80], [500, 500])
    >>> result.slope_index, result.top_to_bottom
    (Estimate(20), Estimate(1.308))
    """

    curve: Curve
    index: Estimate
    slope_index: Estimate
    relative_index: Estimate
    top_to_bottom: Estimate
    mean: Estimate
    table: pd.DataFrame
    comparison: AreaComparison | None


def concentration_of_estimates(
    estimates: Column,
    population: Column,
    *,
    se: Column = None,
    exposure: Column = None,
    low: Column = None,
    high: Column = None,
    limits_level: float = 0.95,
    margin: Column = None,
    margin_level: float | None = None,
    labels: Column = None,
    order: Sequence[object] | None = None,
    level: float = 0.95,
) -> ConcentrationOfEstimates:
    """Measure how groups' published estimates change along an exposure, such as deprivation.

    Parameters
    ----------
    %(estimates_and_errors)s
    exposure : array_like, optional
        Each group's exposure, as a number, a band or a word. Rows of equal exposure are averaged by
        population. By default the rows are taken to be in order of exposure, lowest first.
    labels : array_like, optional
        Each group's name.
    order : sequence, optional
        The levels of `exposure`, lowest first. Rows at any other level are left out, with a note.
    %(level)s

    Returns
    -------
    ConcentrationOfEstimates
        The curve, with the concentration, slope and relative indices.

    Raises
    ------
    DataError
        If a value is negative, limits do not enclose their estimate, or there is only one level.

    See Also
    --------
    lorenz_of_estimates : To order the groups by their own estimates.

    Notes
    -----
    The slope is that of population-weighted least squares on the groups' mid-ranks. Intervals come from the
    given errors, taken as independent, and not from the scatter about the line.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> lc.concentration_of_estimates([70, 80], [500, 500], se=[0.6, 0.8]).slope_index
    Estimate(20, 16.08 to 23.92, given errors)
    """
    z = float(ndtri((1 + check_share(level, "the confidence level")) / 2))
    if order is not None and exposure is None:
        raise DataError(
            "an order is given, but no exposure to put in that order",
            "Give an exposure, or leave the order out.",
        )
    errors = {"se": se, "low": low, "high": high, "margin": margin}
    rows = estimate_rows(estimates, population, errors, {"exposure": exposure, "labels": labels})
    levels = exposure_ranks(rows, "exposure", order, listed=True) if "exposure" in rows else None
    groups = groups_of(rows, limits_level, margin_level)
    ranks = rows["exposure"] if "exposure" in rows else np.arange(len(rows), dtype=float)
    ranking = rank(ranks, groups.shares, groups.shares * groups.estimates)
    names = _level_names(rows, ranking, levels)
    groups, curve = groups.pooled(ranking.group), ranking.curve

    shares, mean, centred = groups.shares, groups.mean, ranking.mid_ranks - 0.5
    variance = shares @ centred**2
    weights = shares * centred / variance
    slope = float(weights @ groups.estimates)
    limits = groups.limits(curve.index, shares * (2 * centred - curve.index) / mean, z)
    index = estimate(curve.index, max(limits[0], -1), min(limits[1], 1), _METHOD)
    relative = rescale(index, float(0.5 / variance))
    if abs(relative.value) >= 2:
        message = (
            "The fitted line falls to zero or below at one end, so the ratio of its top end to its bottom"
            " end cannot be worked out."
        )
        rows.note("line-below-zero", message)
    table = pd.DataFrame({"level": names, **groups.columns(z)}).assign(
        mid_rank=ranking.mid_ranks,
        fitted=mean + slope * centred,
        cumulative_population=curve.x[1:],
        cumulative_total=curve.y[1:],
    )
    if "exposure" in rows and levels is None:
        table.insert(1, "exposure", ranking.ranks)
    return ConcentrationOfEstimates(
        curve=_with_band(curve, groups, z),
        index=index,
        slope_index=estimate(slope, *groups.limits(slope, weights, z), "given errors"),
        relative_index=relative,
        top_to_bottom=_top_to_bottom(relative),
        mean=estimate(mean, *groups.limits(mean, shares, z), "given errors"),
        table=table,
        comparison=compare_estimates(groups, np.array(names, object), z),
        notes=(*rows.notes, *crossing_note(curve.x, curve.y)),
    )


def _level_names(rows: Rows, ranking: Ranking, levels: list[str] | None) -> list[str]:
    count = len(ranking.ranks)
    if count < 2:
        remedy = "Choose a column with two levels or more."
        raise DataError("there is only one level of exposure", remedy, column=rows.names.get("exposure"))
    if count < len(rows):
        message = (
            f"Rows with the same exposure were averaged, weighted by population: {len(rows):,} rows make"
            f" {count:,} levels."
        )
        rows.note("pooled", message, about=["exposure"])
    elif "labels" in rows or "exposure" not in rows:
        return list(group_names(rows)[ranking.order])
    return [levels[int(value)] if levels else label_text(value) for value in ranking.ranks]


def _with_band(curve: Curve, groups: Groups, z: float) -> Curve:
    if groups.errors is None:
        return curve
    shares = groups.shares
    limits = [
        groups.limits(height, (np.clip(p - curve.x[:-1], 0, shares) - height * shares) / groups.mean, z)
        for p, height in zip(GRID, curve.at(GRID), strict=True)
    ]
    low, high = np.transpose(limits)
    return curve.with_band(low, high, _METHOD)


def _top_to_bottom(relative: Estimate) -> Estimate:
    """The line passes through the mean at the middle rank, so its ends follow from the relative index."""

    def ratio(index: float) -> float:
        return max(2 + index, 0) / (2 - index) if index < 2 else np.inf

    if abs(relative.value) >= 2:
        return Estimate(np.nan)
    if relative.low is None or relative.high is None:
        return Estimate(ratio(relative.value))
    return Estimate(ratio(relative.value), ratio(relative.low), ratio(relative.high), relative.method)
