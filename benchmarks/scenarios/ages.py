"""The lognormal fit to age bands and to lists of ages, and count regression."""

import numpy as np
import pandas as pd
from scipy import stats

import lorenz_core as lc

from .common import Rng, Scenario, Trial, TrueCurve, evenly, from_row

_SIGMA = 0.45
_AGE = stats.lognorm(_SIGMA, scale=35)


def _lognormal(name: str, cases: int, first: int = 0) -> Scenario:
    edges = np.array([0, 15, 25, 35, 45, 55, 65, np.inf])[first:]
    mass = np.diff(_AGE.cdf(edges))

    def trial(rng: Rng) -> Trial:
        fit = lc.fit_lognormal(
            edges[:-1], edges[1:], rng.multinomial(cases, mass / mass.sum()), cuts=(25, 55), rng=rng
        )
        assert fit.shares
        intervals = {
            "Gini": (fit.gini, 2 * stats.norm.cdf(_SIGMA / np.sqrt(2)) - 1),
            "top 20%": (fit.curve.top_share_estimate(0.2), stats.norm.sf(stats.norm.ppf(0.8) - _SIGMA)),
            "median": (fit.median, 35),
            "mean": (fit.mean, _AGE.mean()),
            "share under 25": (fit.shares[0], _AGE.cdf(25)),
        }
        return Trial(dict(intervals), {"fit test": fit.p_value}, notes=fit.notes)

    return Scenario(name, trial)


def _from_bands(name: str, cases: int) -> Scenario:
    """Ages with two peaks, even within each band as the method assumes. The open band ends at 70."""
    edges, mass = np.array([0, 5, 20, 40, 55, 70]), np.array([0.12, 0.04, 0.42, 0.33, 0.09])
    ages = np.interp(evenly(200_000), np.append(0, np.cumsum(mass)), edges)
    truth = TrueCurve(ages, np.ones(len(ages)), ages)
    quantiles = {percent: float(np.quantile(ages, percent / 100)) for percent in (25, 50, 90)}

    def trial(rng: Rng) -> Trial:
        fit = lc.fit_lognormal(edges[:-1], [*edges[1:-1], np.inf], rng.multinomial(cases, mass), rng=rng)
        intervals = {
            "Gini": (fit.observed_gini, truth.index),
            **truth.tops(fit.observed_curve),
            "median": (fit.observed_median, quantiles[50]),
            "25th percentile": (from_row(fit.observed_quantiles.iloc[25], "age"), quantiles[25]),
            "90th percentile": (from_row(fit.observed_quantiles.iloc[90], "age"), quantiles[90]),
        }
        return Trial(intervals, notes=fit.notes)

    return Scenario(name, trial, 400)


def _listed(name: str, cases: int, *, whole_years: bool = False) -> Scenario:
    """The figures that use no model are judged against the ages as written, which rounding changes."""

    def written(ages: np.ndarray) -> np.ndarray:
        return np.rint(ages) if whole_years else ages

    everyone = written(_AGE.ppf(evenly(200_000)))
    truth = TrueCurve(everyone, np.ones(len(everyone)), everyone)

    def trial(rng: Rng) -> Trial:
        ages = written(_AGE.rvs(cases, random_state=rng))
        fit = lc.fit_lognormal(ages=ages, cuts=(25, 55), resamples=1000, rng=rng)
        assert fit.shares
        intervals = {
            "Gini": (fit.gini, 2 * stats.norm.cdf(_SIGMA / np.sqrt(2)) - 1),
            "median": (fit.median, 35),
            "mean": (fit.mean, _AGE.mean()),
            "share under 25": (fit.shares[0], _AGE.cdf(25)),
            "own Gini": (fit.observed_gini, truth.index),
            "own top 20%": truth.tops(fit.observed_curve)["top 20%"],
            "own median": (fit.observed_median, np.median(everyone)),
            "own 90th percentile": (
                from_row(fit.observed_quantiles.iloc[90], "age"),
                np.quantile(everyone, 0.9),
            ),
        }
        return Trial(dict(intervals), {"fit test": fit.p_value}, notes=fit.notes)

    return Scenario(name, trial, 400)


LISTED = [
    _listed("40 ages", 40),
    _listed("150 ages", 150),
    _listed("2,000 ages in whole years", 2000, whole_years=True),
]

FROM_BANDS = [_from_bands("two peaks, 150 cases", 150), _from_bands("two peaks, 10,000 cases", 10_000)]

LOGNORMAL = [
    _lognormal("40 cases in 7 bands", 40),
    _lognormal("300 cases", 300),
    _lognormal("40,000 cases", 40_000),
    _lognormal("500 cases, none recorded under 15", 500, 1),
]


def _regression(name: str, rows: int, mean: float, k: float) -> Scenario:
    table = pd.DataFrame(
        {
            "group": np.resize(list("abc"), rows),
            "year": np.linspace(-1, 1, rows),
            "size": np.resize([0.5, 1, 1, 1.5], rows),
        }
    )
    expected = (mean * table["size"] * np.exp(0.3 * table["year"] + 0.4 * (table["group"] == "b"))).to_numpy()

    def trial(rng: Rng) -> Trial:
        counts = rng.poisson(expected * (rng.gamma(1 / k, k, rows) if k else 1))
        found = lc.count_regression(
            table.assign(cases=counts), cases="cases", predictors=["group", "year"], population="size"
        )
        scaled = found.ratios[found.ratios["model"] == "scaled Poisson"]
        intervals = {
            "rate ratio": (from_row(found.table.iloc[0], "rate_ratio"), np.exp(0.4)),
            "scaled Poisson ratio": (from_row(scaled.iloc[0], "rate_ratio"), np.exp(0.4)),
            "dispersion": (found.dispersion, k),
        }
        return Trial(
            dict(intervals),
            {} if k else {"dispersion test": found.p_value, "adjusted test": found.adjusted_p_value},
            notes=found.notes,
        )

    return Scenario(name, trial)


REGRESSION = [
    _regression("24 rows, Poisson", 24, 20, 0),
    _regression("300 rows, Poisson", 300, 20, 0),
    _regression("300 rows, Poisson, mean 1", 300, 1, 0),
    _regression("24 rows, k = 0.2", 24, 20, 0.2),
    _regression("300 rows, k = 0.2", 300, 20, 0.2),
    _regression("300 rows, k = 0.5, mean 1", 300, 1, 0.5),
]
