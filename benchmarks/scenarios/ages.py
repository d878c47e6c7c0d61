"""The lognormal fit to age bands, and count regression."""

import numpy as np
import pandas as pd
from scipy import stats

import lorenz_core as lc

from .common import Rng, Scenario, Trial, from_row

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
