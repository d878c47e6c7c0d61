"""Concentration indices of people, from simple and from survey samples."""

from typing import Any

import numpy as np
from scipy.special import expit, ndtri

import lorenz_core as lc

from .common import Rng, Scenario, Trial, TrueCurve, evenly

_Z = ndtri(evenly(20_000))


def _compare(found: lc.Concentration, by: Any, mean_outcome: Any) -> Trial:
    """`by` and `mean_outcome` describe the population, in equal parts."""
    truth, mean = TrueCurve(by, np.ones(len(by)), mean_outcome), mean_outcome.mean()
    absolute = truth.index * mean
    slope = 6 * absolute / (1 - np.sum(np.diff(truth.x) ** 3))
    intervals: dict[str, Any] = {
        "CI": (found.index, truth.index),
        "absolute": (found.absolute_index, absolute),
        "slope": (found.slope_index, slope),
        "relative": (found.relative_index, slope / mean),
    }
    if found.binary:
        intervals |= {
            "Wagstaff": (found.wagstaff, truth.index / (1 - mean)),
            "Erreygers": (found.erreygers, 4 * absolute),
        }
    return Trial(intervals | truth.tops(found.curve), notes=found.notes)


def _simple(
    name: str, count: int, base: float, *, tied: bool = False, weighted: bool = False, costs: bool = False
) -> Scenario:
    by, mean = np.floor(_Z).clip(-2, 1) if tied else _Z, expit(base + 0.5 * _Z)
    chance = np.exp(0.6 * weighted * _Z)

    def trial(rng: Rng) -> Trial:
        rows = rng.choice(len(_Z), count, p=chance / chance.sum())
        outcome = mean[rows] * rng.lognormal(-0.5, 1, count) if costs else rng.random(count) < mean[rows]
        return _compare(lc.concentration(outcome, by[rows], weights=1 / chance[rows]), by, mean)

    return Scenario(name, trial)


def _clustered(name: str, strata: int, clusters: int) -> Scenario:
    """Half the variance of the ranking lies between clusters, which also share a factor on their risk."""

    def trial(rng: Rng) -> Trial:
        cluster = np.repeat(np.arange(strata * clusters), 40)
        z = (rng.normal(size=cluster.max() + 1)[cluster] + rng.normal(size=len(cluster))) / np.sqrt(2)
        risk = 0.6 * expit(0.6 * z - 0.5) * rng.uniform(0.5, 1.5, cluster.max() + 1)[cluster]
        design: dict[str, Any] = {
            "strata": cluster // clusters,
            "clusters": cluster % clusters,
            "weights": rng.lognormal(0, 0.5, len(z)),
        }
        return _compare(
            lc.concentration(rng.random(len(z)) < risk, z, **design), _Z, 0.6 * expit(0.6 * _Z - 0.5)
        )

    return Scenario(name, trial)


def _difference(rng: Rng) -> Trial:
    found, true = [], []
    for count, slope in ((300, 0.8), (600, 0.3)):
        z = rng.normal(size=count)
        found.append(lc.concentration(rng.random(count) < expit(slope * z - 1), z, resamples=0).index)
        true.append(TrueCurve(_Z, np.ones(len(_Z)), expit(slope * _Z - 1)).index)
    return Trial({"difference in CI": (lc.difference(*found), true[0] - true[1])})


PEOPLE = [
    _simple("80 people, 30% cases", 80, -0.9),
    _simple("3,000 people, 30% cases", 3000, -0.9),
    _simple("1,000 people, about 15 cases", 1000, -4.3),
    _simple("500 people in 4 tied ranks", 500, -1.5, tied=True),
    _simple("800 people, uneven weights", 800, -1.5, weighted=True),
    _simple("400 people, skewed costs", 400, 0, costs=True),
    _clustered("15 strata of 2 clusters, weighted", 15, 2),
    _clustered("1 stratum of 8 clusters, weighted", 1, 8),
    Scenario("two samples, 300 and 600 people", _difference, 2000),
]
