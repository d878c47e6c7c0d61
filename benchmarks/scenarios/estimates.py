"""Published estimates with known errors, and the ratios of areas."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.stats import gamma, norm

import lorenz_core as lc

from .common import Rng, Scenario, Trial, TrueCurve, evenly, from_row

_RUNS = 1000
Publisher = Callable[[Rng, np.ndarray], dict[str, np.ndarray]]


def _with_errors(se: np.ndarray) -> Publisher:
    return lambda rng, true: {"estimates": rng.normal(true, se), "se": se}


def _with_exact_limits(people: np.ndarray) -> Publisher:
    def publish(rng: Rng, true: np.ndarray) -> dict[str, np.ndarray]:
        cases = rng.poisson(true * people)
        low, high = np.nan_to_num(gamma.ppf(0.025, cases)), gamma.ppf(0.975, cases + 1)
        return {"estimates": cases / people, "low": low / people, "high": high / people}

    return publish


def _gradient(name: str, true: np.ndarray, people: np.ndarray, publish: Publisher) -> Scenario:
    curve = TrueCurve(np.arange(len(true)), people, people * true)
    slope, bottom = np.polyfit((curve.x[1:] + curve.x[:-1]) / 2, true, 1, w=np.sqrt(people))

    def trial(rng: Rng) -> Trial:
        found = lc.concentration_of_estimates(population=people, **publish(rng, true))  # type: ignore[arg-type]
        intervals = {
            "index": (found.index, curve.index),
            "slope": (found.slope_index, slope),
            "slope over mean": (found.relative_index, slope / np.average(true, weights=people)),
            "top over bottom": (found.top_to_bottom, 1 + slope / bottom),
        }
        return Trial({**intervals, **curve.tops(found.curve)}, notes=found.notes)

    return Scenario(name, trial, _RUNS)


def _unequal(name: str, true: np.ndarray, people: np.ndarray, publish: Publisher) -> Scenario:
    curve = TrueCurve(true, people, people * true)

    def trial(rng: Rng) -> Trial:
        found = lc.lorenz_of_estimates(population=people, **publish(rng, true), resamples=400, rng=rng)  # type: ignore[arg-type]
        intervals = {"adjusted Gini": (found.adjusted_gini, curve.index), **curve.tops(found.adjusted_curve)}
        return Trial(intervals, notes=found.notes)

    return Scenario(name, trial, _RUNS // 2)


def _one_area(rng: Rng, table: pd.DataFrame, true: np.ndarray) -> Trial:
    at = rng.integers(len(true))
    names = {"ratio": "ratio", "shrunken ratio": "shrunken"}
    row = table.iloc[at]
    return Trial({text: (from_row(row, n, f"{n}_low", f"{n}_high"), true[at]) for text, n in names.items()})


def _counted_areas(name: str, expected: np.ndarray, spread: float) -> Scenario:
    def trial(rng: Rng) -> Trial:
        true = rng.lognormal(0, spread, len(expected))
        table = lc.compare_areas(rng.poisson(true * expected), expected).table
        return _one_area(rng, table, true / np.average(true, weights=expected))

    return Scenario(name, trial, _RUNS)


def _estimated_areas(rng: Rng) -> Trial:
    true, se = rng.normal(80, 1.5, len(_AREAS)), 300 / np.sqrt(_AREAS)
    found = lc.concentration_of_estimates(rng.normal(true, se), _AREAS, se=se).comparison
    assert found
    return _one_area(rng, found.table, true / np.average(true, weights=_AREAS))


_AREAS = np.random.default_rng(0).permutation(np.geomspace(1e4, 3e5, 60))
_NORMAL = norm.ppf(evenly(60))
_DECILES, _FIFTHS = np.linspace(22_000, 12_000, 10), np.full(5, 20_000.0)
_YEARS = np.array([70.5, 71.6, 72.5, 75, 74.6, 77, 78.5, 78.9, 81, 82.4])
_RATES = np.array([30, 22, 18, 15, 12]) / 20_000

GRADIENTS = [
    _gradient("life expectancy in 10 deciles", _YEARS, _DECILES, _with_errors(np.linspace(0.9, 1.4, 10))),
    _gradient("5 rates of 12 to 30 cases, exact limits", _RATES, _FIFTHS, _with_exact_limits(_FIFTHS)),
]
LORENZ = [
    _unequal("life expectancy in 10 deciles", _YEARS, _DECILES, _with_errors(np.linspace(0.9, 1.4, 10))),
    _unequal("60 areas, noise as large as the spread", 80 + _NORMAL, _AREAS, _with_errors(300 / _AREAS**0.5)),
    _unequal(
        "60 skewed rates, exact limits", 5e-4 * np.exp(0.3 * _NORMAL), _AREAS, _with_exact_limits(_AREAS)
    ),
]
AREAS = [
    _counted_areas("60 areas expecting 10 to 300 cases", _AREAS / 1000, 0.15),
    _counted_areas("60 areas expecting 3 to 100 cases", _AREAS / 3000, 0.5),
    Scenario("60 estimates with standard errors", _estimated_areas, _RUNS),
]
