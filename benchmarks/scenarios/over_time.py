"""The line through an index's values in several periods."""

from collections.abc import Sequence

import numpy as np
from scipy import stats

import lorenz_core as lc

from .common import Rng, Scenario, Trial, TrueCurve, evenly

_AREAS, _RESAMPLES = 40, 200
_PEOPLE = stats.lognorm(0.8).ppf(evenly(_AREAS))
_NORMAL = np.random.default_rng(0).permutation(stats.norm.ppf(evenly(_AREAS)))
_FIFTHS = np.arange(5)


def _finds_a_trend(slope: lc.Estimate) -> float:
    """Stands in for a p-value: 0 if the interval leaves out 0, and otherwise 1."""
    assert slope.low is not None and slope.high is not None
    return float(slope.low <= 0 <= slope.high)


def _gini(name: str, spreads: Sequence[float], cases: Sequence[float], runs: int) -> Scenario:
    """Each year has its own SD of the areas' log rates, and its own mean number of cases an area."""
    years = 2000 + np.arange(len(spreads))
    rates = [np.exp(spread * _NORMAL) for spread in spreads]
    truth = np.polyfit(years, [TrueCurve(rate, _PEOPLE, rate * _PEOPLE).index for rate in rates], 1)[0]
    means = [
        count * rate * _PEOPLE / np.mean(rate * _PEOPLE) for count, rate in zip(cases, rates, strict=True)
    ]

    def trial(rng: Rng) -> Trial:
        results = {
            year: lc.grouped_lorenz(rng.poisson(mean), 1e5 * _PEOPLE, resamples=_RESAMPLES, rng=rng)
            for year, mean in zip(years, means, strict=True)
        }
        found = lc.follow_periods(results)
        observed = lc.index_trend(years, found.table["observed"], None).slope
        intervals = {"slope": (found.trend.slope, truth)}
        if len(set(spreads)) > 1:
            return Trial(dict(intervals), notes=found.notes)
        tests = {"trend found": _finds_a_trend(found.trend.slope)}
        beside = {"trend found in the observed Gini": _finds_a_trend(observed)}
        return Trial(dict(intervals), dict(tests), dict(beside), found.notes)

    return Scenario(name, trial, runs)


def _concentration(name: str, years: Sequence[int], slope: float, scatter: float = 0) -> Scenario:
    """Five equal groups, whose rates lie on a line. Each year's true index strays by the SD `scatter`."""
    shape = 1.25 * (_FIFTHS - 2)  # the rates 1 + c * shape have the concentration index c

    def trial(rng: Rng) -> Trial:
        results = {}
        for year in years:
            index = 0.15 + slope * (year - years[0]) + rng.normal(0, scatter)
            cases = rng.poisson(200 * (1 + index * shape))
            results[year] = lc.grouped_concentration(
                cases, [1e5] * 5, exposure=_FIFTHS, resamples=_RESAMPLES, rng=rng
            )
        found = lc.follow_periods(results)
        tests = {} if slope else {"trend found": _finds_a_trend(found.trend.slope)}
        return Trial({"slope": (found.trend.slope, slope)}, dict(tests), notes=found.notes)

    return Scenario(name, trial, 400)


TRENDS = [
    _gini(
        "Gini: equal inequality, 8 years, 10 cases an area rising to 30",
        [0.2] * 8,
        list(np.linspace(10, 30, 8)),
        1000,
    ),
    _gini("Gini: widening, 5 years, 50 cases an area", list(np.linspace(0.2, 0.3, 5)), [50] * 5, 400),
    _concentration("Concentration: narrowing, 2 years", [2000, 2010], -0.005),
    _concentration(
        "Concentration: no trend, 6 uneven years, scatter", [2000, 2001, 2003, 2008, 2009, 2015], 0, 0.03
    ),
]
