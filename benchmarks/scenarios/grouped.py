"""Grouped counts, and one value a row."""

from typing import Any

import numpy as np
from scipy import stats

import lorenz_core as lc

from .common import Rng, Scenario, Trial, TrueCurve, evenly, example, from_row

_WAVE = np.cos(2 * np.pi * np.arange(12) / 12)
_LEUKAEMIA, _POLYPS = example("leukaemia"), example("polyps")
_DOSE_RATES = np.exp(0.001213 * _LEUKAEMIA["dose"].to_numpy())
_FIVE = np.array([1, 1.2, 1.5, 1.9, 2.6])


def _counts(rng: Rng, size: Any, rates: Any, total: int | None) -> Any:
    """A fixed total on person-time; or, without a total, binomial counts of people."""
    return rng.multinomial(total, size * rates / (size @ rates)) if total else rng.binomial(size, rates)


def _lorenz(name: str, size: Any, rates: Any, total: int | None) -> Scenario:
    truth = TrueCurve(rates, size, size * rates)

    def trial(rng: Rng) -> Trial:
        kind = "person-time" if total else "people"
        found = lc.grouped_lorenz(_counts(rng, size, rates, total), size, denominator=kind, rng=rng)
        intervals = {
            "Gini": (found.adjusted_gini, truth.index),
            "Pietra": (found.adjusted_pietra, truth.pietra),
        }
        intervals |= truth.tops(found.adjusted_curve)
        if np.ptp(rates):
            return Trial(intervals, notes=found.notes)
        assert found.chance_band
        chance = lc.Estimate(0, found.chance_band.low[80], found.chance_band.high[80])
        return Trial(
            intervals | {"chance band": (chance, found.curve.at(0.8))},
            {"test": found.p_value},
            notes=found.notes,
        )

    return Scenario(name, trial)


def _areas(count: int, spread: float) -> tuple[Any, Any]:
    """Lognormal sizes and rates, paired at random but the same in every run."""
    z = stats.norm.ppf(evenly(count))
    return np.exp(0.8 * np.random.default_rng(0).permutation(z)), np.exp(spread * z)


def _difference(rng: Rng) -> Trial:
    groups = [(np.ones(12), 1 + 0.5 * _WAVE, 300), (np.ones(5), _FIVE**2, 500)]
    found = [lc.grouped_lorenz(_counts(rng, *group), group[0], rng=rng, resamples=1000) for group in groups]
    first, second = (TrueCurve(rates, size, size * rates).index for size, rates, _ in groups)
    assert found[0].adjusted_gini and found[1].adjusted_gini
    return Trial(
        {
            "difference in Gini": (
                lc.difference(found[0].adjusted_gini, found[1].adjusted_gini),
                first - second,
            )
        }
    )


GROUPED = [
    _lorenz("12 equal groups, 176 cases, flat", np.ones(12), np.ones(12), 176),
    _lorenz("the same, rates 1 + 0.2 cos", np.ones(12), 1 + 0.2 * _WAVE, 176),
    _lorenz("the same, rates 1 + 0.5 cos", np.ones(12), 1 + 0.5 * _WAVE, 176),
    _lorenz("the same, one group at triple risk", np.ones(12), np.r_[3.0, np.ones(11)], 176),
    _lorenz("leukaemia's fitted rates, 38 cases", _LEUKAEMIA["person_years"].to_numpy(), _DOSE_RATES, 38),
    _lorenz("5 equal groups at 1 to 2.6, 500 cases", np.ones(5), _FIVE, 500),
    _lorenz("100 areas, log rate SD 0.3, 1,000 cases", *_areas(100, 0.3), 1000),
    _lorenz("100 areas, log rate SD 0.6, 300 cases", *_areas(100, 0.6), 300),
    _lorenz("30 areas, log rate SD 0.5, 100,000 cases", *_areas(30, 0.5), 100_000),
    _lorenz("8 groups of 60 people, risks 0.2 to 0.8", np.full(8, 60), np.linspace(0.2, 0.8, 8), None),
    _lorenz("polyps' 15 groups of people, flat", _POLYPS["people"].to_numpy(), np.full(15, 0.5), None),
    Scenario("two populations, 300 and 500 cases", _difference),
]


def _concentration(name: str, size: Any, rates: Any, total: int | None, level: int) -> Scenario:
    truth, odds = TrueCurve(np.arange(len(size)), size, size * rates), rates / (1 - rates)

    def trial(rng: Rng) -> Trial:
        kind = "person-time" if total else "people"
        found = lc.grouped_concentration(
            _counts(rng, size, rates, total), size, denominator=kind, resamples=0
        )
        row = found.table.iloc[level]
        ratios = {
            name.replace("_", " "): (
                from_row(row, name, f"{name}_low", f"{name}_high"),
                true[level] / true[0],
            )
            for name, true in (("rate_ratio", rates), ("odds_ratio", odds))
        }
        return Trial(
            {"CI": (found.index, truth.index), **truth.tops(found.curve), **ratios}, notes=found.notes
        )

    return Scenario(name, trial, 2000)


GROUPED_CONCENTRATION = [
    _concentration(
        "leukaemia's fitted rates, 38 cases",
        _LEUKAEMIA["person_years"].to_numpy(),
        1.8e-4 * _DOSE_RATES,
        38,
        4,
    ),
    _concentration(
        "polyps' fitted risks, 976 people",
        _POLYPS["people"].to_numpy(),
        stats.logistic.cdf(0.362 - 0.068 * _POLYPS["servings"].to_numpy()),
        None,
        6,
    ),
    _concentration("5 equal groups, 15 cases", np.full(5, 1000), _FIVE / 500, 15, 4),
    _concentration("5 equal groups, 50,000 cases", np.full(5, 10**7), _FIVE / 1640, 50_000, 4),
]


def _values(name: str, distribution: Any, count: int, weighted: bool = False) -> Scenario:
    population = distribution.ppf(evenly(400_000))
    # Where there are weights, people above the median are three times as likely to be sampled.
    chance = np.where(weighted & (population > np.median(population)), 3.0, 1.0)
    truth, cumulative = (
        TrueCurve(population, np.ones(len(population)), population),
        np.cumsum(chance) / chance.sum(),
    )

    def trial(rng: Rng) -> Trial:
        rows = np.searchsorted(cumulative, rng.random(count))
        found = lc.lorenz(population[rows], weights=1 / chance[rows] if weighted else None, rng=rng)
        return Trial(
            {
                "Gini": (found.gini, truth.index),
                "Pietra": (found.pietra, truth.pietra),
                **truth.tops(found.curve),
            },
            notes=found.notes,
        )

    return Scenario(name, trial)


VALUES = [
    _values("exponential, 25 rows", stats.expon, 25),
    _values("lognormal with SD 1, 100 rows", stats.lognorm(1), 100),
    _values("tied counts, 200 rows", stats.nbinom(2, 0.45), 200),
    _values("gamma, weighted, 300 rows", stats.gamma(2), 300, True),
    _values("lognormal with SD 1, 25,000 rows", stats.lognorm(1), 25_000),
]
