"""A lognormal fit to cases in age bands or to a list of ages, and its Lorenz curve (Abdalla)."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc, ndtr, ndtri

from lorenz_core.checks import FRACTIONAL, Column, Floats, Rows, whole
from lorenz_core.curve import GRID, Curve
from lorenz_core.inference.intervals import bca_limits, estimate, jackknife_acceleration
from lorenz_core.inference.resampling import Progress, Resampling, Seed, usable
from lorenz_core.results import DataError, Estimate, Note

from .bands import checked_bands, checked_cuts, choose_cuts, with_band_names
from .likelihood import BandedLognormal
from .listed import FEWEST_TESTED, ListedLognormal, checked_ages, fit_test, in_bands
from .observed import METHOD, ExactAges, Observed, close_open_band, observed_ages, observed_figures
from .result import Lognormal

_MOST_MISPLACED = 0.05  # where counts are fractional, a fit that misplaces more of them is poor
_TAIL = np.geomspace(1e-7, 9e-4, 25)
_POINTS = np.concatenate([[0], _TAIL, np.arange(1, 1000) / 1000, 1 - _TAIL[::-1], [1]])


def fit_lognormal(
    lower: Column = None,
    upper: Column = None,
    cases: Column = None,
    *,
    ages: Column = None,
    population: Column = None,
    cuts: tuple[float, float] | None = None,
    level: float = 0.95,
    resamples: int = 2000,
    rng: Seed = 0,
    progress: Progress = None,
    open_band_end: float | None = None,
) -> Lognormal:
    """Fit a lognormal distribution to the ages of cases, in bands or listed, and measure their spread.

    The fit is by maximum likelihood, over the ages that the bands cover. The Lorenz curve and the Gini then
    follow from sigma alone [1]_. Intervals come from a BCa bootstrap of the cases.

    Parameters
    ----------
    %(bands_and_cases)s
    ages : array_like, optional
        In place of bands and their cases: the age of each case, taken as it is written. An age of 0 is taken
        as 0.5, or as half of the next age if that is under 1, with a warning.
    population : array_like, optional
        Each band's own population. Its quartiles of age serve as `cuts`; it does not change the fit.
    cuts : tuple of float, optional
        Two ages, the younger first, for the shares of cases below, between and above them.
    %(level)s
    resamples : int, default 2000
        How many bootstrap resamples give the intervals. 0 skips them, and is much quicker.
    %(rng)s
    %(progress)s
    open_band_end : float, optional
        Where the open band ends, for the figures straight from the bands. By default it is as wide as the
        band before it. The fit does not use this.

    Returns
    -------
    Lognormal
        The distribution, its curve and indices, and a test of the fit.

    Raises
    ------
    DataError
        If bands overlap, there are fewer than three, or no lognormal curve fits the counts; or if both
        bands and `ages` are given.

    See Also
    --------
    lognormal_trend

    References
    ----------
    %(abdalla)s

    Examples
    --------
    >>> import lorenz_core as lc
    >>> fit = lc.fit_lognormal([0, 20, 30, 45], [20, 30, 45, None], [8, 30, 42, 40], resamples=0)
    >>> round(fit.median.value, 1), round(fit.gini.value, 2)
    (37.3, 0.24)
    >>> round(lc.fit_lognormal(ages=[10, 20, 40], resamples=0).median.value, 1)
    20.0
    """
    resampling = Resampling.checked(level, resamples, rng, progress)
    columns = {"lower": lower, "upper": upper, "cases": cases, "population": population, "ages": ages}
    return fit_columns(columns, resampling, cuts=cuts, open_band_end=open_band_end)


def fit_columns(
    columns: dict[str, Column],
    resampling: Resampling,
    *,
    cuts: tuple[float, float] | None = None,
    open_band_end: float | None = None,
    observed_intervals: bool = True,
) -> Lognormal:
    """The work of `fit_lognormal`. A trend has no use for the `observed_intervals`."""
    if columns.get("ages") is not None:
        if open_band_end is not None or sum(column is not None for column in columns.values()) > 1:
            raise DataError(
                "a list of ages cannot be used together with age bands, counts or a population",
                "Give either the list of ages, or the bands with their counts.",
            )
        return _fit_list(columns["ages"], resampling, cuts, observed_intervals)
    rows = Rows(columns, may_be_blank=("upper", "population"), required=("lower", "upper", "cases"))
    table, notes = checked_bands(rows), rows.notes
    start, end, counts = (table[name].to_numpy() for name in ("lower", "upper", "cases"))
    cuts = choose_cuts(cuts, table, rows)
    model = BandedLognormal(start, end)
    fitted = model.fit(counts[None])
    if np.isnan(fitted).any():
        raise DataError(
            "no lognormal curve fits these counts: the cases lie in too few bands, or have no peak within"
            " them",
            "Give three bands or more with cases, covering the ages where most cases occur.",
            column=rows.names["cases"],
        )
    table["fitted"] = model.probabilities(fitted)[0] * counts.sum()
    deviance, freedom = max(float(model.deviance(counts[None], fitted)[0]), 0.0), len(counts) - 3
    (values,) = _figures(fitted, cuts)
    limits, p_value = np.full((2, len(values)), np.nan), None
    if counts[-1] > 0.3 * counts.sum() and np.isinf(end[-1]):
        message = (
            "Many cases are in the oldest band, which has no upper age, so the fit can only guess their"
            " ages. The mean and the Gini depend on that guess."
        )
        rows.note("large-open-band", message, "warning", about=["upper", "cases"])
    if not whole(counts):
        notes.append(replace(FRACTIONAL, columns=rows.columns(["cases"])))
    else:
        if resampling.resamples:
            limits = _limits(model, np.rint(counts), values, cuts, resampling.stage(0, 0.6), notes)
        if freedom:
            p_value = _fit_test(model, fitted, table, deviance, resampling)
    misfit = _misfit_notes(table, deviance, p_value)
    if not freedom:
        rows.note("no-fit-test", "With only three bands, there is no way to test how well the curve fits.")
    notes += [*misfit, *_size_notes(counts)]
    open_band_end = close_open_band(table, open_band_end, notes)
    resamples = resampling.resamples if observed_intervals and whole(counts) else 0
    observed = observed_ages(table, open_band_end, replace(resampling.stage(0.8, 1), resamples=resamples))
    return Lognormal(
        **_fitted_and_observed(values, limits, cuts, observed),
        deviance=deviance,
        degrees_of_freedom=freedom,
        p_value=p_value,
        poor_fit=bool(misfit),
        open_band_end=open_band_end,
        table=table,
        notes=tuple(notes),
    )


def _fit_list(
    ages: Column, resampling: Resampling, cuts: tuple[float, float] | None, observed_intervals: bool
) -> Lognormal:
    rows = Rows({"ages": ages})
    listed, notes, cuts = checked_ages(rows), rows.notes, checked_cuts(cuts)
    model = ListedLognormal(listed)
    (values,) = _figures(model.fit(model.counts[None]), cuts)
    limits = np.full((2, len(values)), np.nan)
    if resampling.resamples:
        limits = _limits(model, model.counts, values, cuts, resampling.stage(0, 0.4), notes)
    resamples = resampling.resamples if observed_intervals else 0
    observed = observed_figures(
        ExactAges(model.ages), model.counts, replace(resampling.stage(0.4, 1), resamples=resamples)
    )
    p_value = fit_test(listed)
    poor_fit = p_value is not None and p_value < 0.05
    if poor_fit:
        message = (
            "The lognormal fits poorly, by more than chance explains. It puts the median age at"
            f" {np.exp(values[0]):.1f}, while the real median is {observed.median.value:.1f}. Rely on the"
            " figures straight from the ages, because the fitted figures do not allow for the poor fit."
        )
        rows.note("poor-fit", message, "warning")
    if p_value is None:
        rows.note(
            "no-fit-test",
            f"With fewer than {FEWEST_TESTED} cases, there is no test of how well the curve fits.",
        )
    return Lognormal(
        **_fitted_and_observed(values, limits, cuts, observed),
        deviance=math.nan,
        degrees_of_freedom=0,
        p_value=p_value,
        poor_fit=poor_fit,
        open_band_end=None,
        table=with_band_names(in_bands(listed, *values[:2])),
        listed=True,
        notes=(*notes, *_size_notes(model.counts)),
    )


def _fitted_and_observed(
    values: Floats, limits: Floats, cuts: tuple[float, float] | None, observed: Observed
) -> dict[str, Any]:
    """The attributes of a `Lognormal` that are made alike for bands and for a list."""
    # Each of these holds a value, its low limit and its high limit.
    mu, sigma, mean, *shares = np.column_stack([values, *limits])
    growth = np.exp(np.minimum(sigma**2, 200))
    return {
        "curve": _curve(_estimate(sigma)),
        "mu": _estimate(mu),
        "sigma": _estimate(sigma),
        "gini": _estimate(2 * ndtr(sigma / np.sqrt(2)) - 1),
        "pietra": _estimate(2 * ndtr(sigma / 2) - 1),
        "mean": _estimate(mean),
        "median": _estimate(np.exp(mu)),
        "skewness": _estimate((growth + 2) * np.sqrt(growth - 1)),
        "observed_curve": observed.curve,
        "observed_gini": observed.gini,
        "observed_median": observed.median,
        "observed_quantiles": observed.quantiles,
        "cuts": cuts,
        "shares": tuple(map(_estimate, shares)) if cuts else None,
    }


def _estimate(figure: Floats) -> Estimate:
    value, low, high = figure
    return estimate(value, low, high, METHOD)


def _curve(sigma: Estimate) -> Curve:
    curve = Curve(_POINTS, ndtr(ndtri(_POINTS) - sigma.value))
    if sigma.low is None or sigma.high is None:
        return curve
    return curve.with_band(ndtr(ndtri(GRID) - sigma.high), ndtr(ndtri(GRID) - sigma.low), METHOD)


def _figures(parameters: Floats, cuts: tuple[float, float] | None) -> Floats:
    """Mu, sigma, the mean and the three shares: one row a fit."""
    mu, sigma = parameters[:, 0], np.exp(parameters[:, 1])
    figures = [mu, sigma, np.exp(mu + sigma**2 / 2)]
    if cuts:
        young, not_old = (ndtr((np.log(cut) - mu) / sigma) for cut in cuts)
        figures += [young, not_old - young, 1 - not_old]
    return np.column_stack(figures)


def _limits(
    model: BandedLognormal | ListedLognormal,
    counts: Floats,
    values: Floats,
    cuts: tuple[float, float] | None,
    resampling: Resampling,
    notes: list[Note],
) -> Floats:
    """BCa limits for `values`, from resampling the cases; NaN where too many refits fail."""
    refits = [model.fit(resampling.redraw(counts, size)) for size in resampling.batches(8 * len(counts))]
    draws = usable(_figures(np.vstack(refits), cuts), resampling, notes)
    if draws is None:
        return np.full((2, len(values)), np.nan)
    jackknife = _figures(model.fit(counts - np.eye(len(counts))[counts > 0]), cuts)
    worked = np.isfinite(jackknife[:, 0])
    if not worked.any():
        return np.full((2, len(values)), np.nan)
    acceleration = jackknife_acceleration(jackknife[worked], counts[counts > 0][worked])
    return bca_limits(values, draws, resampling, acceleration)


def _fit_test(
    model: BandedLognormal, fitted: Floats, table: pd.DataFrame, deviance: float, resampling: Resampling
) -> float:
    """The deviance against chi-square, or against simulation where expected counts are too small for that."""
    expected = table["fitted"].to_numpy()
    if expected.min() >= 5 or not resampling.resamples:
        return float(chdtrc(len(table) - 3, deviance))
    simulated = []
    for size in resampling.stage(0.6, 0.8).batches(8 * len(table), min(resampling.resamples, 999)):
        counts = resampling.rng.multinomial(round(expected.sum()), expected / expected.sum(), size).astype(
            float
        )
        # A refit can only lower the deviance, so those already below the observed one need none.
        deviances = model.deviance(counts, fitted)
        if (high := deviances >= deviance - 1e-9).any():
            deviances[high] = np.nan_to_num(model.deviance(counts[high], model.fit(counts[high])))
        simulated.append(deviances)
    draws = np.concatenate(simulated)
    return float((1 + np.sum(draws >= deviance - 1e-9)) / (1 + len(draws)))


def _misfit_notes(table: pd.DataFrame, deviance: float, p_value: float | None) -> list[Note]:
    """A warning if the fit is poor. Fractional counts have no test, but are judged as whole ones would be."""
    counts, freedom = table["cases"].to_numpy(), len(table) - 3
    misplaced = np.abs(counts - table["fitted"].to_numpy()).sum() / 2 / counts.sum()
    if p_value is not None:
        poor, chance = p_value < 0.05, ", more than chance explains"
    else:
        poor, chance = freedom > 0 and (chdtrc(freedom, deviance) < 0.05 or misplaced > _MOST_MISPLACED), ""
    if not poor:
        return []
    message = (
        f"The lognormal fits poorly: it puts {misplaced:.1%} of the cases in the wrong band{chance}. Rely on"
        " the figures straight from the bands, because the fitted figures do not allow for the poor fit."
    )
    return [Note("poor-fit", message, "warning")]


def _size_notes(counts: Floats) -> list[Note]:
    notes = []
    if whole(counts) and counts.sum() < 50:
        message = f"With only {counts.sum():.0f} cases the intervals may be too narrow."
        notes.append(Note("few-cases", message, "warning"))
    return notes
