"""Seasonality, life spans and diagnostic tests."""

from typing import Any

import numpy as np
from scipy.special import ndtr

import lorenz_core as lc

from .common import Rng, Scenario, Trial, TrueCurve, example, from_row

_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_WAVE = np.cos(2 * np.pi * np.arange(12) / 12)


def _seasons(name: str, days: Any, rates: Any, total: int) -> Scenario:
    def trial(rng: Rng) -> Trial:
        found = lc.seasonality(
            rng.multinomial(total, days * rates / (days @ rates)), days, rng=rng, resamples=399
        )
        tests = {
            "Gini": found.p_value,
            "Edwards": found.edwards_p_value,
            "chi-square": found.chi_square_p_value,
        }
        if np.ptp(rates):
            return Trial(power={f"{name}, power": p for name, p in tests.items()}, notes=found.notes)
        return Trial(p_values={f"{name}, size": p for name, p in tests.items()}, notes=found.notes)

    return Scenario(name, trial)


SEASONALITY = [
    _seasons("12 months, 176 cases, flat", _DAYS, np.ones(12), 176),
    _seasons("12 months, 100,000 cases, flat", _DAYS, np.ones(12), 100_000),
    _seasons("15 months of data, 2,000 cases, flat", _DAYS * np.repeat([2, 1], [3, 9]), np.ones(12), 2000),
    _seasons("52 weeks, 120 cases, flat", np.full(52, 7.0), np.ones(52), 120),
    _seasons("176 cases, a wave of 1 + 0.3 cos", _DAYS, 1 + 0.3 * _WAVE, 176),
    _seasons("176 cases, one month at double risk", _DAYS, np.r_[2.0, np.ones(11)], 176),
]

_DENMARK = example("denmark_mortality").query("period == '1983-1987' and sex == 'male'")


def _life(rates: Any, kept: Any) -> tuple[float, TrueCurve]:
    """Five-year bands: life expectancy and the curve, when only the share `kept` of each band's deaths
    remains.
    """
    ax = np.r_[0.5, np.full(len(rates) - 2, 2.5), 1 / (rates[-1] * kept[-1])]
    survive = (1 - 5 * rates / (1 + (5 - ax) * rates))[:-1] ** kept[:-1]
    deaths, age = -np.diff(np.r_[1, np.cumprod(survive), 0]), 5 * np.arange(len(rates)) + ax
    return deaths @ age, TrueCurve(age, deaths, deaths * age)


def _lifespan(years: int) -> Scenario:
    size = (years * _DENMARK["person_years"] / _DENMARK["person_years"].sum()).to_numpy()
    rates, share = (
        _DENMARK["rate_all_causes"].to_numpy() / 1000,
        (_DENMARK["rate_cancer"] / _DENMARK["rate_all_causes"]).to_numpy(),
    )
    (expectancy, truth), (longer, without) = _life(rates, np.ones(len(rates))), _life(rates, 1 - share)

    def trial(rng: Rng) -> Trial:
        deaths = rng.poisson(rates * size)
        found = lc.lifespan_lorenz(_DENMARK["age_from"], deaths, size, rng=rng)
        removed = lc.eliminate_causes(
            _DENMARK["age_from"], deaths, size, {"cancer": rng.binomial(deaths, share)}, rng=rng
        ).table.iloc[0]

        def change(name: str) -> lc.Estimate:
            return from_row(removed, f"{name}_change", f"{name}_low", f"{name}_high")

        intervals = {
            "expectancy": (found.life_expectancy, expectancy),
            "Gini": (found.gini, truth.index),
            "variability 1": (found.variability_1, 2 * truth.pietra * expectancy),
            "variability 2": (found.variability_2, 2 * truth.index * expectancy),
            "gain without cancer": (change("life_expectancy"), longer - expectancy),
            "change in variability 2": (
                change("variability_2"),
                2 * (without.index * longer - truth.index * expectancy),
            ),
        }
        return Trial(intervals | truth.tops(found.curve, shares=(0.8,)), notes=found.notes)

    return Scenario(f"Danish men's rates, {years:,} person-years", trial)


LIFESPAN = [_lifespan(20_000), _lifespan(200_000), _lifespan(12_000_000)]


def _ratings(name: str, ill: list[int], well: list[int], scale: int = 1) -> Scenario:
    sick, healthy = np.array(ill) / sum(ill), np.array(well) / sum(well)
    truth, auc = (
        TrueCurve(sick / healthy, healthy, sick),
        (1 + TrueCurve(np.arange(len(ill)), healthy, sick).index) / 2,
    )

    def trial(rng: Rng) -> Trial:
        found = lc.diagnostic_lorenz(
            rng.multinomial(scale * sum(ill), sick),
            rng.multinomial(scale * sum(well), healthy),
            rng=rng,
            resamples=600,
        )
        intervals = {
            "Gini": (found.adjusted_gini, truth.index),
            "Pietra": (found.adjusted_pietra, truth.pietra),
            "AUC": (found.auc, auc),
            "likelihood ratio": (from_row(found.table.iloc[-2], "likelihood_ratio"), sick[-2] / healthy[-2]),
        }
        return Trial(intervals | truth.tops(found.adjusted_curve, shares=(0.1,)), notes=found.notes)

    return Scenario(name, trial)


def _markers(rng: Rng) -> Trial:
    ill, apart, z = np.repeat([1, 0], [60, 140]), np.array([1.2, 0.6]), np.linspace(-6, 8, 14_001)
    values = rng.multivariate_normal([0, 0], [[1, 0.4], [0.4, 1]], len(ill)) + np.outer(ill, apart)
    found = lc.diagnostic_marker(values[:, 0], ill, other=values[:, 1], bins=5, rng=rng, resamples=400)
    ginis = []
    for d in apart:  # the Gini of the population's own fifths
        edges = np.r_[-np.inf, np.interp([0.2, 0.4, 0.6, 0.8], 0.7 * ndtr(z) + 0.3 * ndtr(z - d), z), np.inf]
        ginis.append(TrueCurve(np.arange(5), np.diff(ndtr(edges)), np.diff(ndtr(edges - d))).index)
    auc = ndtr(apart / np.sqrt(2))
    intervals = {
        "Gini": (found.adjusted_gini, ginis[0]),
        "AUC": (found.auc, auc[0]),
        "difference in AUC": (found.auc_difference, auc[0] - auc[1]),
        "difference in Gini": (found.gini_difference, ginis[0] - ginis[1]),
    }
    return Trial(dict(intervals), notes=found.notes)


DIAGNOSTIC = [
    _ratings("CT ratings, 51/58", [3, 2, 2, 11, 33], [33, 6, 6, 11, 2]),
    _ratings("the same, 20 times as many", [3, 2, 2, 11, 33], [33, 6, 6, 11, 2], 20),
    _ratings("a weak test, 40/120", [6, 9, 11, 14], [34, 32, 29, 25]),
    Scenario("two correlated markers, 60/140", _markers),
]
