"""The Lorenz curve of published estimates."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lorenz_core.checks import Column
from lorenz_core.curve import Curve, cumulative, rank
from lorenz_core.inference.intervals import estimate
from lorenz_core.inference.resampling import Progress, Resampling, Seed
from lorenz_core.inputs.counts import group_names
from lorenz_core.methods.funnel import AreaComparison
from lorenz_core.results import DataError, Estimate, Result

from .comparison import compare_estimates
from .groups import estimate_rows, groups_of
from .noise import adjust


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class LorenzOfEstimates(Result):
    """The result of `lorenz_of_estimates`: how unequal the groups' estimates are.

    The observed figures include the estimates' noise, and have no interval. The ``adjusted_`` figures,
    `p_value` and `chance_gini` are None without errors, or with ``resamples=0``.

    Attributes
    ----------
    curve : Curve
        The observed curve, with the groups in order of their estimates.
    gini, pietra : Estimate
        The observed Gini and Pietra indices.
    mean : Estimate
        The population-weighted mean of the estimates.
    table : pandas.DataFrame
        One row a group, from the lowest estimate up: ``group``, ``estimate`` (with ``_low`` and ``_high``
        limits, given errors), ``population``, ``ratio`` to the mean, ``cumulative_population`` and
        ``cumulative_total``.
    comparison : AreaComparison or None
        Shrunken ratios, in the order of `table`, and a funnel's limits. None without errors, or with fewer
        than three groups.
    adjusted_gini : Estimate or None
        The Gini index of the true values, with an interval.
    adjusted_curve : Curve or None
        The curve of the true values, with a band.
    p_value : float or None
        The chance of so large a Gini index if every group had the same true value.
    chance_gini : float or None
        The mean Gini index that equal true values would give.
    %(notes)s

    Examples
    --------
    >>> import lorenz_core as lc
    >>> result = lc.lorenz_of_estimates([20, 30, 50], [1000] * 3)
    >>> result.gini, result.adjusted_gini
    (Estimate(0.2), None)
    """

    curve: Curve
    gini: Estimate
    pietra: Estimate
    mean: Estimate
    table: pd.DataFrame
    comparison: AreaComparison | None
    adjusted_gini: Estimate | None = None
    adjusted_curve: Curve | None = None
    p_value: float | None = None
    chance_gini: float | None = None


def lorenz_of_estimates(
    estimates: Column,
    population: Column,
    *,
    se: Column = None,
    low: Column = None,
    high: Column = None,
    limits_level: float = 0.95,
    margin: Column = None,
    margin_level: float | None = None,
    labels: Column = None,
    level: float = 0.95,
    resamples: int = 2000,
    rng: Seed = 0,
    progress: Progress = None,
) -> LorenzOfEstimates:
    """Measure how unequal some groups' published estimates are, allowing for their errors.

    Parameters
    ----------
    %(estimates_and_errors)s
    labels : array_like, optional
        Each group's name. Rows of the same name are averaged by population. By default, its row number.
    %(level)s
    resamples : int, default 2000
        How many tables to simulate for the adjusted figures; fewer are used where there are many groups.
        0 skips them.
    %(rng)s
    %(progress)s

    Returns
    -------
    LorenzOfEstimates
        The observed curve and indices, and the same adjusted for chance.

    Raises
    ------
    DataError
        If a value is negative, limits do not enclose their estimate, or there is only one group.

    See Also
    --------
    concentration_of_estimates : To order the groups by an exposure instead.

    Notes
    -----
    Sorting noisy estimates bends the curve even when every true value is equal. So the errors, taken as
    normal and independent, are added to true values that range from equal to very unequal. The adjusted Gini
    index is the true one at which the observed index would be typical.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> result = lc.lorenz_of_estimates([20, 30, 50], [1000] * 3, se=[2, 2, 3])
    >>> round(result.adjusted_gini.value, 2), result.p_value < 0.05
    (0.2, True)
    """
    resampling = Resampling.checked(level, resamples, rng, progress)
    errors = {"se": se, "low": low, "high": high, "margin": margin}
    rows = estimate_rows(estimates, population, errors, {"labels": labels})
    groups = groups_of(rows, limits_level, margin_level)
    codes, names = pd.factorize(group_names(rows))
    if len(names) < 2:
        raise DataError("there is only one group, so there is nothing to compare", "Give two groups or more.")
    if len(names) < len(rows):
        groups = groups.pooled(codes)
        message = (
            f"Rows with the same name were averaged, weighted by population: {len(rows):,} rows make"
            f" {len(names):,} groups."
        )
        rows.note("pooled", message, about=["labels"])

    amounts, order = groups.shares * groups.estimates, np.argsort(groups.estimates, kind="stable")
    curve = rank(groups.estimates, groups.shares, amounts).curve
    table = pd.DataFrame({"group": names, **groups.columns(resampling.z)}).iloc[order].reset_index(drop=True)
    table["cumulative_population"] = cumulative(groups.shares[order])[1:]
    table["cumulative_total"] = cumulative(amounts[order])[1:]
    result = LorenzOfEstimates(
        curve=curve,
        gini=Estimate(max(curve.index, 0.0)),
        pietra=Estimate(curve.pietra),
        mean=estimate(groups.mean, *groups.limits(groups.mean, groups.shares, resampling.z), "given errors"),
        table=table,
        comparison=compare_estimates(groups.pooled(order.argsort()), names[order], resampling.z),
        notes=tuple(rows.notes),
    )
    if groups.errors is None or not resampling.resamples:
        return result
    adjusted = adjust(groups, groups.errors.mean(axis=0), resampling)
    if groups.shares @ (3 * groups.errors.mean(axis=0) > groups.mean) > 0.1:
        message = (
            "Many standard errors are over a third of the mean. Errors that large seldom follow the bell"
            " curve that the method assumes, so the figures adjusted for chance are rough. If you have the"
            " numbers of cases behind the estimates, use those instead."
        )
        rows.note("rough-estimates", message, "warning", about=errors)
    return replace(
        result,
        adjusted_gini=adjusted.gini,
        adjusted_curve=adjusted.curve,
        p_value=adjusted.p_value,
        chance_gini=adjusted.chance_gini,
        notes=(*rows.notes, *resampling.caveats),
    )
