"""A lognormal fit to cases in age bands or to a list of ages, and its Lorenz curve (Abdalla)."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc, ndtr, ndtri

from lorenz_core.checks import FRACTIONAL, Column, Floats, Rows, whole
from lorenz_core.curve import GRID, Curve, as_shares, cumulative, scalar_or_array
from lorenz_core.inference.intervals import bca_limits, estimate, jackknife_acceleration
from lorenz_core.inference.resampling import Progress, Resampling, Seed, usable
from lorenz_core.results import DataError, Estimate, Note, Result

from .likelihood import BandedLognormal
from .listed import FEWEST_TESTED, ListedLognormal, checked_ages, fit_test, in_bands
from .observed import METHOD, ExactAges, Observed, close_open_band, observed_ages, observed_figures

_MOST_MISPLACED = 0.05  # where counts are fractional, a fit that misplaces more of them is poor
_MOST_BANDS = 1000
_TAIL = np.geomspace(1e-7, 9e-4, 25)
_POINTS = np.concatenate([[0], _TAIL, np.arange(1, 1000) / 1000, 1 - _TAIL[::-1], [1]])


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Lognormal(Result):
    """A lognormal distribution of age among cases: the result of `fit_lognormal`.

    Its curve and indices measure the spread of age among cases, not of risk among people.

    Attributes
    ----------
    curve : Curve
        The share of the cases' summed ages against the share of cases, youngest first.
    mu, sigma : Estimate
        The mean and the standard deviation of log age.
    gini : Estimate
        Twice the area between the curve and the diagonal: 0 when all cases are the same age.
    pietra : Estimate
        The largest gap between the curve and the diagonal.
    mean, median : Estimate
        The fitted mean and median age.
    skewness : Estimate
        How far the fitted ages trail towards the old; 0 is symmetric.
    deviance : float
        How far the counts lie from the fit. NaN for a list of ages, which has another test.
    degrees_of_freedom : int
        The deviance's degrees of freedom: the number of bands less 3, or 0 for a list.
    p_value : float or None
        The test of the fit, which is poor if this is small. None with three bands, fractional counts or a
        list of under 20 ages.
    poor_fit : bool
        Whether the counts depart from the fit. If so, rely on the `observed_` figures.
    observed_curve : Curve
        The curve straight from the list, or from the bands with the cases spread evenly within each.
    observed_gini, observed_median : Estimate
        The Gini and the median age, likewise.
    observed_quantiles : DataFrame
        Likewise, the `age` that each whole percent (`share`) of cases is under, with `low` and `high`.
    open_band_end : float or None
        The age at which those figures take the open band to end. None if no cases are in an open band.
    cuts : tuple of float or None
        The two ages that divide the cases for `shares`.
    shares : tuple of Estimate or None
        The fitted shares of cases below, between and above the cuts. None without cuts.
    table : DataFrame
        One row a band: `band`, `lower`, `upper`, `cases`, any `population`, and the `fitted` cases. A list is
        put into bands for this table alone.
    listed : bool
        Whether the fit is to a list of ages.
    %(notes)s

    References
    ----------
    %(abdalla)s

    Examples
    --------
    >>> import lorenz_core as lc
    >>> fit = lc.fit_lognormal([0, 20, 30, 45], [20, 30, 45, None], [8, 30, 42, 40], resamples=0)
    >>> fit.table["fitted"].round().tolist()
    [9.0, 28.0, 44.0, 39.0]
    """

    curve: Curve
    mu: Estimate
    sigma: Estimate
    gini: Estimate
    pietra: Estimate
    mean: Estimate
    median: Estimate
    skewness: Estimate
    deviance: float
    degrees_of_freedom: int
    p_value: float | None
    poor_fit: bool
    observed_curve: Curve
    observed_gini: Estimate
    observed_median: Estimate
    observed_quantiles: pd.DataFrame
    open_band_end: float | None
    cuts: tuple[float, float] | None
    shares: tuple[Estimate, ...] | None
    table: pd.DataFrame
    listed: bool = False

    def quantile(self, q: Any) -> Any:
        """The age that a given share of the fitted cases are under.

        Parameters
        ----------
        q : float or array_like
            The share of cases, from 0 to 1.

        Returns
        -------
        float or ndarray
            The age, in the unit of the bands: 0 at a share of 0, and infinite at 1.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> fit = lc.fit_lognormal([0, 20, 30, 45], [20, 30, 45, None], [8, 30, 42, 40], resamples=0)
        >>> round(fit.quantile(0.8))  # the oldest fifth of cases are over this age
        53
        """
        return scalar_or_array(np.exp(self.mu.value + self.sigma.value * ndtri(as_shares(q))))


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
    table, notes = _bands(rows), rows.notes
    start, end, counts = (table[name].to_numpy() for name in ("lower", "upper", "cases"))
    cuts = _cuts(cuts, table, rows)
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
    listed, notes, cuts = checked_ages(rows), rows.notes, _given_cuts(cuts)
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
        table=_with_names(in_bands(listed, *values[:2])),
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


def _bands(rows: Rows) -> pd.DataFrame:
    """One row a band, in order."""
    rows.require_non_negative("lower", "cases")
    rows.require_some("cases", "there are no cases at all")
    rows["upper"] = np.where(np.isnan(rows["upper"]), np.inf, rows["upper"])
    remedy = "A band runs up to, but not including, its end: ages 15 to 19 run from 15 to 20."
    rows.require("upper", rows["upper"] > rows["lower"], "a band does not end after it starts", remedy)
    (lower, upper), band = np.unique([rows["lower"], rows["upper"]], axis=1, return_inverse=True)
    sums = {role: np.bincount(band, rows[role]) for role in ("cases", "population") if role in rows}
    gaps = lower[1:] - upper[:-1]
    overlapping = np.append(gaps < 0, False) | np.append(False, gaps < 0)
    remedy = (
        "Each age must fall in one band, and only the last band may have no upper age. Leave out any total"
        " rows."
    )
    rows.require("lower", ~overlapping[band], "bands overlap", remedy)
    if not 3 <= len(lower) <= _MOST_BANDS:
        raise DataError(
            f"the fit needs from 3 to {_MOST_BANDS:,} age bands, but there are {len(lower):,}",
            "Check the columns for the bands.",
            column=rows.names["lower"],
        )
    if np.all((gaps == 1) | (gaps == 0)) and gaps.mean() >= 0.5:
        raise DataError(
            "the bands end one year before the next begins, as in 15-19, 20-24",
            "If these are completed years, add 1 to each end: ages 15 to 19 run from 15 to 20.",
            column=rows.names["upper"],
        )
    if len(lower) < len(rows):
        message = f"Rows of the same band were summed: {len(rows):,} rows make {len(lower)} bands."
        rows.note("pooled", message, about=["lower", "upper"])
    if lower[0] > 0 or np.isfinite(upper[-1]) or gaps.any():
        message = (
            "The bands leave some ages out. The fit uses only the ages covered, but the fitted figures"
            " describe all ages. If there were no cases at the other ages, add those ages with a count of 0."
        )
        rows.note("partial-cover", message, "warning", about=["lower", "upper"])
    return _with_names(pd.DataFrame({"lower": lower, "upper": upper, **sums}))


def _with_names(bands: pd.DataFrame) -> pd.DataFrame:
    edges = zip(bands["lower"], bands["upper"], strict=True)
    bands.insert(0, "band", [f"{a:g}+" if np.isinf(b) else f"{a:g} to <{b:g}" for a, b in edges])
    return bands


def _given_cuts(cuts: tuple[float, float] | None) -> tuple[float, float] | None:
    if cuts is None:
        return None
    if len(cuts) != 2 or not 0 < cuts[0] < cuts[1] < np.inf:
        raise DataError(
            "the two ages that divide the cases must be above zero, the younger first",
            "Give, for example, 25 and 55.",
        )
    return float(cuts[0]), float(cuts[1])


def _cuts(cuts: tuple[float, float] | None, table: pd.DataFrame, rows: Rows) -> tuple[float, float] | None:
    """The cut ages as given, or else the population's quartiles of age, if it has any."""
    if cuts is not None or "population" not in table:
        return _given_cuts(cuts)
    if not np.all(np.isfinite(rows["population"]) & (rows["population"] >= 0)):
        fault = "some values are blank or negative"
    elif table["population"].nunique() == 1:
        fault = "every band has the same value, so it looks like a total for all ages"
    else:
        shares = np.repeat(cumulative(table["population"].to_numpy()), 2)[1:-1]
        first, third = np.interp([0.25, 0.75], shares, table[["lower", "upper"]].to_numpy().ravel())
        if np.isfinite(third):
            return float(first), float(third)
        fault = "over a quarter of the people are in the oldest band, which has no upper age"
    message = (
        f'"{rows.names["population"]}" cannot be used to find the youngest and oldest quarters of the'
        f" population: {fault}. To see shares of cases by age, choose two cut ages yourself."
    )
    rows.note("no-quartiles", message, "warning", about=["population"])
    return None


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
