"""Stratified and clustered samples, whole and in subgroups."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.linalg import hadamard
from scipy.special import expit, ndtr, ndtri

import lorenz_core as lc

from .common import Rng, Scenario, Trial, TrueCurve, evenly, from_row
from .screening import _yields

_Z = ndtri(evenly(20_000))
_RISK = expit(_Z - 2.5)


def _planner(name: str, clusters: int, size: int, *, clustered: bool = True, present: float = 1) -> Scenario:
    """A quarter of the score's variance lies between clusters. The subgroup is `present` in some of them."""
    prevalence, invited, everyone = _RISK.mean(), _RISK >= 0.12, np.ones(len(_Z))
    truth, reached = TrueCurve(_Z, everyone, _RISK), np.mean(_RISK * invited)
    gain = truth.top(0.3) - TrueCurve(np.floor(_Z).clip(-1, 1), everyone, _RISK).top(0.3)
    cluster = np.repeat(np.arange(clusters), size)
    stratum = cluster % (clusters // 3)

    def trial(rng: Rng) -> Trial:
        shared = rng.normal(size=clusters)[cluster] if clustered else rng.normal(size=len(cluster))
        z = 0.5 * shared + np.sqrt(0.75) * rng.normal(size=len(cluster))
        risk = expit(z - 2.5)
        rule = lc.screening(
            risk,
            rng.random(len(z)) < risk,
            weights=(1 + stratum % 2) * rng.lognormal(0, 0.3, len(z)),
            strata=stratum,
            clusters=cluster if clustered else None,
            subset=(rng.random(clusters) < present)[cluster],
            alternatives={"crude": np.floor(z).clip(-1, 1)},
            groups=rng.integers(2, size=len(z)),
        )
        point, top, table = rule.at(threshold=0.12), rule.at(share=0.3), rule.calibration
        subgroups = point.subgroups()
        assert subgroups is not None and table is not None
        intervals = _yields(point, invited.mean(), reached, prevalence) | {
            "share": (point.share, invited.mean()),
            "net benefit": (point.net_benefit, reached - (invited.mean() - reached) * 0.12 / 0.88),
            "band": (rule.curve.top_share_estimate(0.3), truth.top(0.3)),
            "share for a capture": (rule.at(capture=truth.top(0.3)).share, 0.3),
            "paired gain": (top.gain_over(rule.alternatives["crude"].at(share=0.3)), gain),
            "subgroup": (from_row(subgroups.iloc[0], "capture"), reached / prevalence),
            "calibration": (from_row(table.iloc[-2], "observed"), table["predicted"].iloc[-2]),
        }
        return Trial(intervals, notes=rule.notes)

    return Scenario(name, trial, runs=1000)


def _subgroup(strata: int, each: int, present: float) -> Scenario:
    """Which clusters hold the subgroup is itself chance, and moves the mix of the strata's gradients."""
    cluster = np.repeat(np.arange(strata * each), 20)
    stratum = cluster // each
    slope = np.linspace(-20, 40, strata)
    ranks = evenly(2000)
    truth = TrueCurve(ranks, np.ones(len(ranks)), 30 + slope.mean() * (ranks - 0.5))

    def trial(rng: Rng) -> Trial:
        rank = rng.random(len(cluster))
        amount = (30 + slope[stratum] * (rank - 0.5)) * rng.gamma(25, 1 / 25, len(rank))
        inside = (rng.random(strata * each) < present)[cluster]
        result = lc.concentration(amount, rank, strata=stratum, clusters=cluster, subset=inside)
        intervals = {"index": (result.index, truth.index), "slope index": (result.slope_index, slope.mean())}
        return Trial(intervals | truth.tops(result.curve), notes=result.notes)

    return Scenario(f"{strata} strata of {each} clusters, subgroup in {present:.0%} of them", trial, runs=400)


def _replicated(name: str, factors: Callable[[Rng], Any], scale: float) -> Scenario:
    """Clusters of 40 differ in income and in risk. `factors` is by cluster and replicate."""
    truth = TrueCurve(_Z, np.ones(len(_Z)), ndtr(-0.7 - 0.35 * _Z))
    erreygers = 4 * truth.index * ndtr(-0.7 - 0.35 * _Z).mean()

    def trial(rng: Rng) -> Trial:
        factor = factors(rng)
        cluster = np.repeat(np.arange(len(factor)), 40)
        income, frailty = (
            0.5 * rng.normal(size=len(factor))[cluster] + np.sqrt(0.75) * rng.normal(size=len(cluster))
            for _ in range(2)
        )
        weights = rng.lognormal(0, 0.3, len(cluster))
        result = lc.concentration(
            frailty < -0.7 - 0.35 * income,
            income,
            weights=weights,
            replicate_weights=weights[:, None] * factor[cluster],
            replicate_scale=scale,
        )
        intervals = {"index": (result.index, truth.index), "Erreygers": (result.erreygers, erreygers)}
        return Trial(intervals | truth.tops(result.curve), notes=result.notes)

    return Scenario(name, trial, runs=1000)


def _half_samples(fay: float) -> Any:
    """For 31 strata of two clusters."""
    signs = hadamard(32)[1:]
    return 1 + (1 - fay) * np.vstack([signs, -signs])


def _successive_differences() -> Any:
    signs = hadamard(64)[1:]
    return 1 + (signs - np.roll(signs, 1, axis=0)) / 2**1.5


def _bootstrap(rng: Rng) -> Any:
    return rng.multinomial(39, np.full(40, 1 / 40), 100).T * 40 / 39


REPLICATES = [
    _replicated("jackknife of 40 clusters", lambda _: (1 - np.eye(40)) * 40 / 39, 39 / 40),
    _replicated("32 balanced repeats of 62 clusters", lambda _: _half_samples(0), 1 / 32),
    _replicated("the same by Fay's method, factor 0.5", lambda _: _half_samples(0.5), 4 / 32),
    _replicated("64 successive differences of 63 clusters", lambda _: _successive_differences(), 4 / 64),
    _replicated("100 bootstraps of 40 clusters", _bootstrap, 1 / 100),
]
PLANNER = [
    _planner("30 clusters of 80", 30, 80),
    _planner("90 clusters of 60, subgroup in a third of them", 90, 60, present=1 / 3),
    _planner("2,400 people in 10 strata, no clusters", 30, 80, clustered=False),
]
SUBGROUPS = [_subgroup(10, 3, 0.67), _subgroup(25, 2, 0.4)]
