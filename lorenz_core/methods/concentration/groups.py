"""The concentration curve of grouped counts, with relative and attributable risks (Zhao and Lee 2012)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lorenz_core.checks import FRACTIONAL, Column, Floats, Rows, label_text, whole
from lorenz_core.curve import GRID, Curve, Ranking, cumulative, rank, rank_by_rate
from lorenz_core.inference.intervals import estimate, index_limits, share_limits, student
from lorenz_core.inference.inversion import adjust
from lorenz_core.inference.resampling import Progress, Resampling, Seed
from lorenz_core.inputs.counts import attributable_risks, count_rows, group_names
from lorenz_core.inputs.ranks import (
    crossing_note,
    drop_non_response,
    exposure_ranks,
    rank_correlation,
    state_order,
)
from lorenz_core.methods.standardization.rates import StandardizedRates
from lorenz_core.models.design import Design, Term
from lorenz_core.models.glm import Fit, fit_logistic
from lorenz_core.results import DataError, Estimate, Note, Result, first_few


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class GroupedConcentration(Result):
    """The result of `grouped_concentration`: how cases gather along the levels of an exposure.

    `gini`, `ratio`, `rho` and the figures made from them describe the observed rates, and have no interval:
    bootstrap intervals for `ratio` and `rho` do not hold their level.

    Attributes
    ----------
    curve : Curve
        The concentration curve, with the levels in order of exposure.
    index : Estimate
        The concentration index CI, from -1 to 1. It is positive when cases gather at high exposure.
    gini : Estimate
        The Gini index GI of the same levels in order of rate: the largest CI that any order could give.
    adjusted_gini : Estimate or None
        GI adjusted for the noise of counting, as in `grouped_lorenz`. None with ``resamples=0``, or with
        counts that are not whole.
    p_value : float or None
        The chance of so large a GI if every level had the same risk. It is no test of trend. None whenever
        `adjusted_gini` is.
    ratio : Estimate
        The size of CI over GI. It is 1 when the rate only rises, or only falls, with exposure.
    rho : Estimate
        The correlation between people's ranks by exposure and by rate.
    rho_squared : Estimate
        The square of `rho`.
    total_inequality : Estimate or None
        The Gini index between single people, which is 1 less the overall rate. None if that rate is 1 or
        more.
    gini_share : Estimate or None
        GI over `total_inequality`. None without it, or if a level has more cases than people.
    logistic : tuple of float, or None
        The intercept and slope of a logistic model of risk on exposure. None if none can be fitted.
    reference : str
        The name of the level that the ratios compare with.
    lorenz_curve : Curve
        The curve with the levels in order of rate.
    table : pandas.DataFrame
        One row a level: ``level``, ``exposure`` (if it is a number), ``cases``, ``population``, ``rate``,
        ``relative_risk`` (against the overall rate) and ``attributable_risk``; ``rate_ratio`` and, where
        there are odds, ``odds_ratio``, each with ``_low`` and ``_high`` limits, and
        ``population_odds_ratio``; the model's ``model_relative_risk`` and ``model_rate_ratio``;
        ``cumulative_population`` and ``cumulative_cases``; and ``index_contribution`` and
        ``gini_contribution``, which add up to CI and GI.
    decomposition : pandas.DataFrame
        One row for each ``measure`` (GI, CI and rho), with its ``total`` split into a ``model`` part and a
        ``residual``.
    standardized : StandardizedRates or None
        From `standardized_concentration`, each group's observed and expected cases. The expected cases then
        stand for the population in everything above.
    crude : GroupedConcentration or None
        With `standardized`, the result for the same rows without that adjustment, if they have a population.
    %(notes)s

    References
    ----------
    %(zhao_lee)s

    Examples
    --------
    >>> import lorenz_core as lc
    >>> result = lc.grouped_concentration([10, 20, 40], [1000] * 3, exposure=[0, 5, 10], resamples=0)
    >>> result.gini, result.ratio
    (Estimate(0.2857), Estimate(1))
    >>> result.table["rate_ratio"].round(2).tolist()
    [1.0, 2.0, 4.0]
    """

    curve: Curve
    index: Estimate
    gini: Estimate
    adjusted_gini: Estimate | None
    p_value: float | None
    ratio: Estimate
    rho: Estimate
    rho_squared: Estimate
    total_inequality: Estimate | None
    gini_share: Estimate | None
    logistic: tuple[float, float] | None
    reference: str
    lorenz_curve: Curve
    table: pd.DataFrame
    decomposition: pd.DataFrame
    standardized: StandardizedRates | None = None
    crude: "GroupedConcentration | None" = None


def grouped_concentration(
    cases: Column,
    population: Column,
    *,
    exposure: Column = None,
    labels: Column = None,
    denominator: str = "person-time",
    order: Sequence[object] | None = None,
    reference: object = None,
    level: float = 0.95,
    resamples: int = 2000,
    rng: Seed = 0,
    progress: Progress = None,
) -> GroupedConcentration:
    """Measure how cases gather along an exposure, from counts at each of its levels.

    Parameters
    ----------
    cases : array_like
        The number of cases in each group.
    population : array_like
        The people, or the person-time, in each group.
    exposure : array_like, optional
        Each group's exposure, as a number, a band or a word. Rows of equal exposure are summed. By default
        the rows are taken to be in order of exposure, lowest first.
    labels : array_like, optional
        Each group's name. By default it is the row's number.
    %(denominator)s
    order : sequence, optional
        The levels of `exposure` (or, without it, of `labels`), lowest first. Rows at any other level are left
        out, with a note. By default numbers, bands and words such as "low" and "high" take their natural
        order, and non-response such as "Not sure" is left out. A note gives the order that was used.
    reference : str or float, optional
        The level that rate ratios and odds ratios compare with, by its label or its exposure. By default it
        is the lowest.
    %(level)s
    resamples : int, default 2000
        How many tables to simulate for `adjusted_gini` and `p_value`. 0 skips those two; the other intervals
        come from formulas.
    %(rng)s
    %(progress)s

    Returns
    -------
    GroupedConcentration
        The curve and its index, with relative and attributable risks for each level [1]_.

    Raises
    ------
    DataError
        If the counts are impossible, there is only one level, or `reference` is none of the levels.

    See Also
    --------
    concentration : For one row a person.

    References
    ----------
    %(zhao_lee)s

    Examples
    --------
    The rate doubles with each step in dose, so the index is positive.

    >>> import lorenz_core as lc
    >>> result = lc.grouped_concentration([10, 20, 40], [1000] * 3, exposure=[0, 5, 10], resamples=0)
    >>> result.index
    Estimate(0.2857, 0.1648 to 0.3981, delta method)
    """
    resampling = Resampling.checked(level, resamples, rng, progress)
    people = denominator == "people"
    if order is not None and exposure is None:
        if labels is None:
            remedy = "Give an exposure or labels, or leave the order out."
            raise DataError("an order is given, but no exposure or labels to put in that order", remedy)
        exposure = labels
    rows = count_rows(cases, population, denominator, {"exposure": exposure, "labels": labels})
    ranking, names, measured = _levels(rows, order)
    events, size, curve, notes = ranking.amount, ranking.size, ranking.curve, rows.notes
    base = _reference(reference, names, ranking.ranks if measured else None)
    by_rate = rank_by_rate(events, size)
    mean, gini = events.sum() / size.sum(), max(by_rate.curve.index, 0.0)
    counted = whole(events)
    index, adjusted = Estimate(curve.index), None
    if not counted:
        notes.append(FRACTIONAL)
    elif not (people and mean >= 1):
        curve, index = _intervals(ranking, people, resampling, notes)
        if resampling.resamples:
            adjusted = adjust(events, size, people, resampling)
            notes += _gini_below_index_note(adjusted.gini, index)
    notes += crossing_note(curve.x, curve.y)

    table = _level_table(ranking, names, measured)
    table = table.assign(**_ratios(table, base, people, resampling.z if counted else np.nan))
    notes += _ratio_notes(table, base, people)
    model = _logistic(ranking, measured, notes)
    if model:
        table["model_relative_risk"] = model.fitted / mean
        table["model_rate_ratio"] = model.fitted / model.fitted[base]
    table = table.assign(**_contribution_columns(ranking))

    decomposition = _decompose(ranking, by_rate, model)
    rho = float(decomposition["total"].iloc[2])
    if np.isnan(rho):
        notes.append(
            Note(
                "equal-rates",
                "Every level has the same rate, so the rank correlation (rho) and the index as a share of"
                " the Gini (CI/GI) cannot be worked out.",
            )
        )
    return GroupedConcentration(
        curve=curve,
        index=index,
        gini=Estimate(gini),
        adjusted_gini=adjusted.gini if adjusted else None,
        p_value=adjusted.p_value if adjusted else None,
        ratio=Estimate(np.nan if np.isnan(rho) else min(abs(index.value) / gini, 1.0)),
        rho=Estimate(rho),
        rho_squared=Estimate(rho**2),
        total_inequality=Estimate(float(1 - mean)) if mean < 1 else None,
        gini_share=Estimate(float(gini / (1 - mean))) if np.all(events <= size) and mean < 1 else None,
        logistic=(model.intercept, float(model.slopes[0])) if model else None,
        reference=names[base],
        lorenz_curve=by_rate.curve,
        table=table,
        decomposition=decomposition,
        notes=tuple(notes),
    )


def _levels(rows: Rows, order: Sequence[object] | None) -> tuple[Ranking, list[str], bool]:
    """The pooled levels, their names, and whether the exposure is a measured number."""
    levels = exposure_ranks(rows, "exposure", order, listed=True) if "exposure" in rows else None
    if levels is None and "labels" in rows and ("exposure" not in rows or _are_codes(rows["exposure"])):
        drop_non_response(rows, "labels")
    rows.require_some("cases", "there are no cases at all")
    ranks = rows["exposure"] if "exposure" in rows else np.arange(len(rows), dtype=float)
    ranking = rank(ranks, rows["population"], rows["cases"])
    if len(ranking.ranks) < 2:
        remedy = "Choose a column with two levels or more."
        raise DataError("there is only one level of exposure", remedy, column=rows.names.get("exposure"))
    if pooled := len(rows) - len(ranking.ranks):
        message = (
            f"Rows with the same exposure were summed: {len(rows):,} rows make {len(rows) - pooled:,} levels."
        )
        rows.note("pooled", message, about=["exposure"])
    if "exposure" not in rows or ("labels" in rows and not pooled):
        names = list(group_names(rows)[ranking.order])
        if levels is None and "labels" in rows:
            reason = f'by "{rows.names["exposure"]}"' if "exposure" in rows else "in the order of the rows"
            state_order(rows, "labels", names, reason)
    else:
        names = [levels[int(value)] if levels else label_text(value) for value in ranking.ranks]
    return ranking, names, "exposure" in rows and levels is None


def _are_codes(exposure: Floats) -> bool:
    """Whether these could be the codes of answers, one a row, which the labels then name."""
    return whole(np.abs(exposure)) and len(np.unique(exposure)) == len(exposure) <= 20


def _reference(reference: object, names: list[str], values: Floats | None) -> int:
    """The position of the reference level, found by its name or else by its exposure."""
    if reference is None:
        return 0
    for known in (names, [] if values is None else [label_text(value) for value in values]):
        if label_text(reference) in known:
            return known.index(label_text(reference))
    remedy = f"Choose a reference from {first_few(names, 8, quote=True)}."
    raise DataError(f'there is no level "{reference}"', remedy)


def _intervals(
    ranking: Ranking, people: bool, resampling: Resampling, notes: list[Note]
) -> tuple[Curve, Estimate]:
    """The index is twice the cases' mean rank less 1, so its variance follows from that of the counts."""
    events, curve, total = ranking.amount, ranking.curve, ranking.amount.sum()
    if total < 20:
        notes.append(Note("few-cases", f"With only {total:.0f} cases the intervals are rough.", "warning"))
    if total < 2:
        return curve, Estimate(curve.index)
    # One more case, shared out by population, keeps a level without cases from seeming certain.
    smoothed = (events + np.diff(curve.x)) / (total + 1)
    noise = smoothed / (total - 1) * (np.clip(1 - smoothed * total / ranking.size, 0, 1) if people else 1)
    critical, method = student(resampling, total - 1), "delta method"
    margin = critical * np.sqrt(noise @ (2 * ranking.mid_ranks - 1 - curve.index) ** 2)
    height = curve.at(GRID)
    variance = [
        noise @ (np.clip((p - curve.x[:-1]) / np.diff(curve.x), 0, 1) - at) ** 2
        for p, at in zip(GRID, height, strict=True)
    ]
    low, high = share_limits(height, np.array(variance), total, resampling.z)
    index = estimate(curve.index, *index_limits(curve.index, margin), method)
    return curve.with_band(low, high, method), index


def _gini_below_index_note(adjusted_gini: Estimate, index: Estimate) -> list[Note]:
    excludes_zero = (index.low or 0) > 0 or (index.high or 0) < 0
    if not (excludes_zero and adjusted_gini.value < 0.95 * abs(index.value)):
        return []
    message = (
        "The Gini adjusted for chance comes out smaller than the concentration index, which the true Gini"
        " cannot be. So the true Gini is probably in the upper part of its range."
    )
    return [Note("gini-below-index", message)]


def _level_table(ranking: Ranking, names: list[str], measured: bool) -> pd.DataFrame:
    """Each level's counts, rate, relative risk and attributable risk."""
    events, size, curve = ranking.amount, ranking.size, ranking.curve
    table = pd.DataFrame({"level": names, "cases": events, "population": size, "rate": events / size})
    if measured:
        table.insert(1, "exposure", ranking.ranks)
    table["relative_risk"] = table["rate"] / (events.sum() / size.sum())
    table["attributable_risk"] = attributable_risks(curve.x, curve.y, table["relative_risk"].to_numpy())
    return table


def _ratios(table: pd.DataFrame, base: int, people: bool, z: float) -> dict[str, Floats]:
    """Rate and odds ratios against the reference level, with Wald limits on the log scale."""
    events, size = table["cases"].to_numpy(), table["population"].to_numpy()
    rest = size - events
    with np.errstate(divide="ignore", invalid="ignore"):
        measures = {"rate_ratio": (events / size, 1 / events - (1 / size if people else 0))}
        if np.all(rest >= 0):
            measures["odds_ratio"] = (np.where(rest > 0, events / rest, np.nan), 1 / events + 1 / rest)
        columns: dict[str, Floats] = {}
        for name, (measure, variance) in measures.items():
            ratio = measure / measure[base] if measure[base] > 0 else np.full(len(size), np.nan)
            margin = z * np.sqrt(np.where(events > 0, variance + variance[base], np.nan))
            margin[base] = np.nan
            factor = np.exp(margin)
            columns |= {name: ratio, f"{name}_low": ratio / factor, f"{name}_high": ratio * factor}
        if "odds_ratio" in measures:
            columns["population_odds_ratio"] = measures["odds_ratio"][0] * rest.sum() / events.sum()
    return columns


def _ratio_notes(table: pd.DataFrame, base: int, people: bool) -> list[Note]:
    """Which ratios are undefined, and why."""
    events, rest, notes = table["cases"], table["population"] - table["cases"], []
    if events[base] == 0:
        message = (
            f'The reference level "{table["level"][base]}" has no cases, so no other level can be compared'
            " with it. Choose another reference level."
        )
        notes.append(Note("empty-reference", message, "warning"))
    elif np.any(events == 0):
        empty = first_few(table["level"][events == 0], quote=True)
        notes.append(
            Note(
                "empty-level", f"There are no cases at {empty}, so the ratio there is 0 and has no interval."
            )
        )
    if np.any(rest < 0):
        message = (
            "Some levels have more cases than units of person-time, so odds ratios and the logistic model"
            " cannot be worked out."
        )
        notes.append(Note("no-odds", message))
    elif np.any(rest == 0):
        full = first_few(table["level"][rest == 0], quote=True)
        notes.append(
            Note("no-odds", f"Everyone is a case at {full}, so odds ratios cannot be worked out there.")
        )
    elif not people:
        message = (
            "The population is read as person-time, so the odds ratios and the logistic model would change"
            " with the unit of time, such as years or months. The rate ratios would not."
        )
        notes.append(Note("odds-of-person-time", message))
    return notes


def _logistic(ranking: Ranking, measured: bool, notes: list[Note]) -> Fit | None:
    """The logistic model of risk on exposure, or None where there is none."""
    if np.any(ranking.amount > ranking.size):
        return None
    exposure = ranking.ranks if measured else np.arange(1.0, len(ranking.ranks) + 1)
    design = Design(exposure[:, None], (Term("exposure"),))
    try:
        fit = fit_logistic(design, ranking.amount, ranking.size - ranking.amount)
    except DataError:
        fit = None
    if fit is None or fit.runaway.any():
        message = (
            "The exposure tells cases from other people perfectly (separation), so no logistic model can be"
            " fitted."
        )
        notes.append(Note("separation", message))
        return None
    message = (
        "Each index is also split into a part that follows a smooth trend in risk (a logistic model) and the"
        " rest. The model's part is overstated, because the same exposure is used both to rank people and"
        " to predict their risk. The indices themselves are not affected."
    )
    if not measured:
        message += (
            " The exposure is not a number, so the model numbers its levels in order: 1, 2, 3 and so on."
        )
    notes.append(Note("model-part-overstated", message))
    return fit


def _contribution_columns(ranking: Ranking) -> dict[str, Floats]:
    """Each level's corner of the curve, and its part of CI and of GI."""
    events, size = ranking.amount, ranking.size
    by_rate = np.argsort(events / size, kind="stable")
    return {
        "cumulative_population": ranking.curve.x[1:],
        "cumulative_cases": ranking.curve.y[1:],
        "index_contribution": _contributions(size, events),
        "gini_contribution": _contributions(size[by_rate], events[by_rate])[by_rate.argsort()],
    }


def _contributions(size: Floats, events: Floats) -> Floats:
    """The paper's terms F(k) L(k+1) - F(k+1) L(k), which sum to the index."""
    x, y = cumulative(size)[1:], cumulative(events)[1:]
    return np.append(x[:-1] * y[1:] - x[1:] * y[:-1], 0.0)


def _decompose(ranking: Ranking, by_rate: Ranking, model: Fit | None) -> pd.DataFrame:
    """GI, CI and rho, each split into the model's part and a residual."""
    share, rate = np.diff(ranking.curve.x), ranking.amount / ranking.size
    by_exposure, by_risk = ranking.mid_ranks - 0.5, by_rate.mid_ranks[by_rate.group] - 0.5
    mean = share @ rate
    rho = rank_correlation(share, by_exposure + 0.5, by_risk + 0.5)
    total = np.array([max(by_rate.curve.index, 0), ranking.curve.index, rho])
    explained = np.full(3, np.nan)
    if model:
        explained[:2] = [2 * share @ (model.fitted * ranks) / mean for ranks in (by_risk, by_exposure)]
    if len(by_rate.ranks) > 1:
        spread = np.sqrt((share @ by_exposure**2) * (share @ by_risk**2))
        explained[2] = total[0] * total[1] * mean**2 / (4 * (share @ (rate - mean) ** 2) * spread)
    return pd.DataFrame(
        {"measure": ["GI", "CI", "rho"], "total": total, "model": explained, "residual": total - explained}
    )
