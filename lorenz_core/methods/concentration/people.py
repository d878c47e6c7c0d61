"""The concentration curve of one row a person, from a simple or a survey sample."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lorenz_core.checks import Column, Floats, Rows, TableLike, as_series, column_name
from lorenz_core.curve import GRID, Curve, Ranking, quantile_groups, rank
from lorenz_core.inference.intervals import estimate, index_limits, share_limits, student
from lorenz_core.inference.replicates import ReplicateDesign
from lorenz_core.inference.resampling import Progress, Resampling, Seed
from lorenz_core.inference.survey import SurveyDesign
from lorenz_core.inputs.counts import attributable_risks
from lorenz_core.inputs.ranks import crossing_note, exposure_ranks, rank_correlation, span_names
from lorenz_core.inputs.subset import Subset, note_counts_as_weights, shares_of_people
from lorenz_core.models.design import Design, build_design, is_category, predictor_columns, standardise
from lorenz_core.results import DataError, Estimate, Note, Result
from lorenz_core.tables.outcomes import code_outcome, outcome_levels

from .replicated import replicated_intervals

_METHOD = "linearised variance"
_MOST_LEVELS = 20


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Concentration(Result):
    """The result of `concentration`: how an outcome gathers along a ranking of people.

    Attributes
    ----------
    curve : Curve
        The cumulative share of the outcome against that of people, from the lowest rank up.
    index : Estimate
        The concentration index, from -1 to 1. It is negative when the outcome gathers at the low end.
    absolute_index : Estimate
        `index` times `mean`, in the outcome's unit.
    wagstaff, erreygers : Estimate or None
        Wagstaff's and Erreygers' forms of the index, which allow for an outcome's having bounds. None unless
        the outcome is binary or `bounds` were given; `wagstaff` is None too if everyone is at one bound.
    slope_index : Estimate
        The slope index of inequality: the fitted change in the outcome from the lowest rank to the highest.
    relative_index : Estimate
        `slope_index` over `mean`.
    mean : float
        The weighted mean of the outcome.
    binary : bool
        Whether every outcome is 0 or 1.
    rows : int
        The number of rows used, each as often as its count.
    gini : Estimate
        The Gini index of the outcome between people, whatever their rank. It has no interval.
    ratio : Estimate
        The size of `index` over `gini`. It has no interval.
    rho : Estimate
        The correlation between people's ranks by `rank_by` and by outcome. It has no interval.
    table : pandas.DataFrame
        One row a level, or about a tenth of the people where `rank_by` holds over 20 different numbers:
        ``level``, ``share``, ``mean``, ``relative_risk``, ``attributable_risk``, ``cumulative_population``
        and ``cumulative_cases``.
    decomposition : pandas.DataFrame or None
        With `predictors`, one row a term of the linear model and one for the residual: ``predictor``,
        ``level``, ``reference``, ``coefficient``, its ``contribution`` to the index, and its ``share`` of it.
    %(notes)s

    References
    ----------
    %(zhao_lee)s

    Examples
    --------
    >>> import lorenz_core as lc
    >>> ill, income = [1, 1, 0, 1, 0, 0, 0, 0], [10, 15, 20, 25, 30, 40, 60, 90]
    >>> result = lc.concentration(ill, income)
    >>> round(result.wagstaff.value, 2), round(result.erreygers.value, 2)
    (-0.87, -0.81)
    >>> result.mean, result.binary
    (0.375, True)
    """

    curve: Curve
    index: Estimate
    absolute_index: Estimate
    wagstaff: Estimate | None
    erreygers: Estimate | None
    slope_index: Estimate
    relative_index: Estimate
    mean: float
    binary: bool
    rows: int
    gini: Estimate
    ratio: Estimate
    rho: Estimate
    table: pd.DataFrame
    decomposition: pd.DataFrame | None


def concentration(
    outcome: Column,
    rank_by: Column,
    *,
    weights: Column = None,
    strata: Column = None,
    clusters: Column = None,
    replicate_weights: TableLike = None,
    replicate_scale: float | None = None,
    counts: Column = None,
    subset: Column = None,
    sampled_from: TableLike = None,
    bounds: tuple[float, float] | None = None,
    case: object = None,
    order: Sequence[object] | None = None,
    predictors: TableLike = None,
    categorical: Collection[str] = (),
    level: float = 0.95,
    resamples: int = 1000,
    rng: Seed = 0,
    progress: Progress = None,
) -> Concentration:
    """Measure how an outcome gathers along a ranking such as income, from one row a person.

    Parameters
    ----------
    outcome : array_like
        Whether each person is a case, or an amount that is never negative.
    rank_by : array_like
        What ranks the people, as numbers, bands or words. People who tie share one rank.
    weights : array_like, optional
        Each person's sampling weight. Only their relative sizes matter.
    %(strata_and_clusters)s
    replicate_weights : pandas.DataFrame, optional
        A survey's replicate weights, one a column, in place of `strata` and `clusters`. They are whole
        weights, and not factors of `weights`, which must be given too. Rows are matched by position.
    replicate_scale : float, optional
        With `replicate_weights`: the variance is this times the sum of the replicates' squared differences
        from the estimate. For R replicates it is (R - 1)/R for a simple jackknife, 1/R for balanced repeats
        or a bootstrap, 1/(R (1 - f)^2) for Fay's method with the factor f, and 4/R for successive
        differences.
    %(counts)s
    %(subset_and_sampled_from)s
    bounds : tuple of float, optional
        The lowest and highest values that the outcome could take, not those that happen to be seen. For a
        binary outcome they are 0 and 1 by default.
    %(case)s
    order : sequence, optional
        The levels of `rank_by`, lowest first. Rows at any other level are left out, with a note. By default
        numbers, bands and words such as "low" and "high" take their natural order; for other words, a note
        gives the order that was used.
    predictors : pandas.DataFrame, optional
        Columns among which a linear model splits the index. Its rows are matched to the others by position.
    categorical : collection of str, optional
        The names of those `predictors` that hold numbers but are to be treated as categories.
    %(level)s
    resamples : int, default 1000
        0 skips the curve's band. Other values all act alike, because the intervals come from formulas.
    %(unused_rng)s
    %(progress)s

    Returns
    -------
    Concentration
        The curve and its index [1]_, with the related indices of inequality.

    Raises
    ------
    DataError
        If an outcome is negative or outside `bounds`, there are no cases, everyone has the same rank, or no
        stratum has two clusters.

    See Also
    --------
    grouped_concentration : For counts at each level of an exposure.

    Notes
    -----
    The intervals come from a linearised variance, which allows for the survey's design and for the ranks'
    being estimated from the same sample. Rows with a blank are left out, with a note, but stay in the design.
    With `replicate_weights` each figure is worked out again under each, as by R's
    ``svrepdesign(mse = TRUE)``, and the degrees of freedom are the rank of those weights less 1.

    References
    ----------
    %(zhao_lee)s

    Examples
    --------
    Illness gathers among people with low incomes, so the index is negative.

    >>> import lorenz_core as lc
    >>> ill, income = [1, 1, 0, 1, 0, 0, 0, 0], [10, 15, 20, 25, 30, 40, 60, 90]
    >>> result = lc.concentration(ill, income)
    >>> round(result.index.value, 3)
    -0.542
    """
    resampling = Resampling.checked(level, resamples, rng, progress)
    inside = Subset(subset, counts)
    values, coding_notes = _outcome(inside.of(outcome, "outcome"), case)
    predictors = None if predictors is None else inside.of(pd.DataFrame(predictors), "predictors")
    names = [] if predictors is None else list(predictors.columns)
    numbers, categories = predictor_columns(predictors, names, categorical, taken=()) if names else ({}, {})
    rows = Rows(
        {"outcome": values, **inside.of_each(weights=weights, counts=counts), **numbers},
        {**inside.of_each(rank_by=rank_by, strata=strata, clusters=clusters), **categories},
        required=["rank_by"],
    )
    rows.notes += coding_notes
    remedy = (
        "The curve shows shares of a total, which cannot include negative amounts. Shift the scale to start"
        " at 0, or empty the cell if it is a code for a missing value."
    )
    rows.require("outcome", rows["outcome"] >= 0, "a value is negative", remedy)
    levels = exposure_ranks(rows, "rank_by", order)
    mass, people = shares_of_people(rows, inside.of(counts, "counts"))
    if replicate_weights is None:
        note_counts_as_weights(rows, "rank_by")
    rows.require_some("outcome", "there are no cases at all")
    y = rows["outcome"]
    binary = bool(np.all((y == 0) | (y == 1)))
    bounds = _bounds(rows, bounds, binary)
    ranking = rank(rows["rank_by"], mass, mass * y)
    if len(ranking.ranks) < 2:
        remedy = "Choose a column that ranks people."
        raise DataError("every row has the same value", remedy, column=rows.names["rank_by"])
    effective = (mass @ y) ** 2 / (mass**2 / people @ y**2)
    if replicate_weights is not None:
        table = inside.of(pd.DataFrame(replicate_weights), "replicate_weights")
        replicates = ReplicateDesign(rows, table, replicate_scale)
        curve, indices = replicated_intervals(ranking, y, mass, bounds, effective, replicates, resampling)
    elif replicate_scale is not None:
        raise DataError(
            "a replicate scale needs replicate weights", "Give the replicate weights, or leave the scale out."
        )
    else:
        survey = SurveyDesign(rows, inside.whole_design(strata, clusters, sampled_from))
        curve = _band(ranking, y, mass, people, survey, resampling) if resampling.resamples else ranking.curve
        indices = _indices(ranking, y, mass, bounds, survey, resampling)
    if effective < 20:
        message = (
            f"In effect, only about {effective:.0f} people account for the outcome, so the intervals are"
            " rough."
        )
        rows.note("few-cases", message, "warning", about=["outcome"])
    by_outcome = rank(y, mass, mass * y)
    gini = max(by_outcome.curve.index, 0.0)
    rho = rank_correlation(mass, *(ranks.mid_ranks[ranks.group] for ranks in (ranking, by_outcome)))
    if np.isnan(rho):
        message = (
            "Everyone has the same outcome, so the rank correlation (rho) and the index as a share of the"
            " Gini (CI/GI) cannot be worked out."
        )
        rows.note("equal-rates", message, "warning", about=["outcome"])
    design = build_design(rows, names) if names else None
    if rows.names["rank_by"] in names:
        message = (
            "The column that ranks people is also a predictor, so its contribution to the index is"
            " overstated."
        )
        rows.note("model-part-overstated", message, "warning", about=["rank_by"])
    return Concentration(
        curve=curve,
        index=indices["index"],
        absolute_index=indices["absolute"],
        wagstaff=indices.get("wagstaff"),
        erreygers=indices.get("erreygers"),
        slope_index=indices["slope"],
        relative_index=indices["relative"],
        mean=float(mass @ y),
        binary=binary,
        rows=round(people.sum()),
        gini=Estimate(gini),
        ratio=Estimate(np.nan if np.isnan(rho) else min(abs(curve.index) / gini, 1.0)),
        rho=Estimate(rho),
        table=_table(ranking, levels),
        decomposition=None if design is None else _decompose(design, ranking, y, mass),
        notes=(*rows.notes, *crossing_note(curve.x, curve.y)),
    )


def _outcome(outcome: Column, case: object) -> tuple[pd.Series, tuple[Note, ...]]:
    """The outcome as numbers: amounts as they are, or 1 for a case and 0 for anyone else."""
    series = as_series(outcome, "outcome")
    if case is None and not is_category(series):
        if series.nunique() == 2 and set(outcome_levels(series)[0]) == {"1", "2"}:
            message = (
                "The outcome's values 1 and 2 are used as amounts. If they are codes, say which of them"
                " means a case."
            )
            return series, (Note("outcome-coding", message, "warning", (column_name(series, "outcome"),)),)
        return series, ()
    coded = code_outcome(series, case=case)
    return pd.Series(coded.values, index=series.index, name=series.name), tuple(coded.notes)


def _bounds(rows: Rows, bounds: tuple[float, float] | None, binary: bool) -> tuple[float, float] | None:
    """The outcome's lowest and highest possible values: as declared, or 0 and 1 if it is binary."""
    if bounds is None:
        if not binary:
            message = (
                "Wagstaff's and Erreygers' indices need the outcome's lowest and highest possible values."
            )
            rows.note("no-bounds", message, about=["outcome"])
        return (0.0, 1.0) if binary else None
    low, high = bounds
    if not (np.isfinite([low, high]).all() and low < high):
        raise DataError(
            "the outcome's lowest and highest possible values (its bounds) must be two numbers, the lower"
            " first",
            "Give 0 and 100 for a percentage.",
        )
    inside = (rows["outcome"] >= low) & (rows["outcome"] <= high)
    rows.require(
        "outcome",
        inside,
        f"a value lies outside {low:g} to {high:g}",
        "Correct the value, or change the lowest and highest possible values.",
    )
    return low, high


def _indices(
    ranking: Ranking,
    y: Floats,
    mass: Floats,
    bounds: tuple[float, float] | None,
    survey: SurveyDesign,
    resampling: Resampling,
) -> dict[str, Estimate]:
    """Each index is a function of the mean and the absolute index, whose influence values give its own."""
    curve, group, mean = ranking.curve, ranking.group, float(mass @ y)
    absolute = mean * curve.index
    held = (curve.y[1:] + curve.y[:-1])[group]
    on_mean = y - mean
    # The last terms allow for the ranks' being estimated from the same sample.
    on_absolute = y * (2 * ranking.mid_ranks[group] - 1) + mean * (1 - held) - 2 * absolute

    def divided_by(divisor: float, on_divisor: Floats | float, *, bounded: bool) -> Estimate:
        value = absolute / divisor
        variance, freedom = survey.variance(mass * (on_absolute - value * on_divisor) / divisor)
        margin = student(resampling, freedom) * np.sqrt(variance)
        low, high = index_limits(value, margin) if bounded else (value - margin, value + margin)
        return estimate(value, low, high, _METHOD)

    share = np.diff(curve.x)
    spread = (1 - np.sum(share**3)) / 6  # twice the variance of the ranks, which ties reduce
    on_spread = (np.sum(share**3) - share[group] ** 2) / 2
    found = {
        "index": divided_by(mean, on_mean, bounded=True),
        "absolute": divided_by(1, 0, bounded=False),
        "slope": divided_by(spread, on_spread, bounded=False),
        "relative": divided_by(mean * spread, on_mean * spread + mean * on_spread, bounded=False),
    }
    if bounds:
        low, high = bounds
        found["erreygers"] = divided_by((high - low) / 4, 0, bounded=True)
        if (room := (high - mean) * (mean - low) / (high - low)) > 1e-12 * (high - low):
            found["wagstaff"] = divided_by(
                room, on_mean * (high + low - 2 * mean) / (high - low), bounded=True
            )
    return found


def _band(
    ranking: Ranking, y: Floats, mass: Floats, people: Floats, survey: SurveyDesign, resampling: Resampling
) -> Curve:
    """The curve with limits for each height, from that height's influence values."""
    curve, relative = ranking.curve, y / (mass @ y)
    height, share = curve.at(GRID), np.diff(curve.x)
    window = 0.5 / people.sum() ** (1 / 3)
    variance = np.zeros(len(GRID))
    for i, p in enumerate(GRID[1:-1], start=1):
        below = np.clip((p - curve.x[:-1]) / np.maximum(share, 1e-100), 0, 1)[ranking.group]
        ends = np.clip([p - window, p + window], 0, 1)
        slope = np.diff(curve.at(ends))[0] / np.diff(ends)[0]
        influence = (relative - slope) * below + p * slope - relative * height[i]
        variance[i], _ = survey.variance(mass * influence)
        resampling.report(i / (len(GRID) - 2))
    effective = 1 / (mass**2 / people @ relative**2)
    low, high = share_limits(height, variance, effective, student(resampling, survey.freedom))
    return curve.with_band(low, high, _METHOD)


def _table(ranking: Ranking, levels: list[str] | None) -> pd.DataFrame:
    """One row a level, or about a tenth of the people with ties kept together."""
    ranks = ranking.ranks
    many = len(ranks) > _MOST_LEVELS and levels is None
    tenth = quantile_groups(ranking.curve.x, 10) if many else np.arange(len(ranks))
    bins = rank(tenth, ranking.size, ranking.amount)
    curve, rate = bins.curve, bins.amount / bins.size
    relative_risk = rate / bins.amount.sum()
    return pd.DataFrame(
        {
            "level": span_names(ranks, bins.starts, levels),
            "share": bins.size,
            "mean": rate,
            "relative_risk": relative_risk,
            "attributable_risk": attributable_risks(curve.x, curve.y, relative_risk),
            "cumulative_population": curve.x[1:],
            "cumulative_cases": curve.y[1:],
        }
    )


def _decompose(design: Design, ranking: Ranking, y: Floats, mass: Floats) -> pd.DataFrame:
    """Wagstaff, van Doorslaer and Watanabe's split: each term's coefficient times its own concentration."""
    scaled, _, scale = standardise(design, mass)
    weighted = scaled.T * mass
    slopes = np.linalg.solve(weighted @ scaled, weighted @ y)
    parts = 2 * slopes * (weighted @ ranking.mid_ranks[ranking.group]) / (mass @ y)
    index = ranking.curve.index
    table = pd.DataFrame([vars(term) for term in design.terms]).assign(
        coefficient=slopes / scale, contribution=parts
    )
    residual = pd.DataFrame([{"predictor": "(residual)", "contribution": index - parts.sum()}])
    table = pd.concat([table, residual])
    return table.assign(share=table["contribution"] / (index or np.nan)).reset_index(drop=True)
