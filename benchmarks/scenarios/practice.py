"""A rule by risk, from age 40, against a current practice of inviting everyone aged 55 to 69."""

from typing import Any

import numpy as np
from scipy.special import expit, ndtr

import lorenz_core as lc

from .common import Rng, Scenario, Trial

_CORRELATION = 0.5  # of age with the score


def _ages(z: np.ndarray, rng: Rng) -> np.ndarray:
    return 55 + 10 * (_CORRELATION * z + np.sqrt(1 - _CORRELATION**2) * rng.normal(size=len(z)))


def _truth() -> tuple[float, float]:
    """The further cases with as many invited, and the people spared for as many cases, by summing a grid."""
    z = np.linspace(6, -6, 24_001)
    mass = np.exp(-(z**2) / 2) / np.exp(-(z**2) / 2).sum()
    cases = mass * expit(z - 3) / (mass @ expit(z - 3))

    def at_least(age: float) -> np.ndarray:
        return ndtr((_CORRELATION * z - (age - 55) / 10) / np.sqrt(1 - _CORRELATION**2))

    today = at_least(55) - at_least(70)
    share, capture = np.cumsum(mass * at_least(40)), np.cumsum(cases * at_least(40))
    return (
        float(np.interp(mass @ today, share, capture) - cases @ today),
        float(mass @ today - np.interp(cases @ today, capture, share)),
    )


def _study(name: str, count: int, kind: str = "") -> Scenario:
    more_cases, fewer_invited = _truth()
    cluster = np.arange(count) % 30

    def trial(rng: Rng) -> Trial:
        z = rng.normal(size=count)
        design: dict[str, Any] = {}
        if kind == "clusters":
            z = 0.5 * rng.normal(size=30)[cluster] + np.sqrt(0.75) * z
            design = {"strata": cluster % 10, "clusters": cluster, "weights": rng.lognormal(0, 0.3, count)}
        if kind == "weights":  # high scores are oversampled
            z += 0.5
            design = {"weights": np.exp(-0.5 * z)}
        risk = expit(z - 3)
        ill = rng.random(count) < risk
        if kind == "follow-up":
            event, leaves = np.where(ill, rng.uniform(0, 5, count), np.inf), rng.exponential(7, count)
            ill, design = event <= leaves, {"time": np.minimum(event, leaves), "horizon": 5}
        rule = lc.screening(risk, ill, ages=_ages(z, rng), **design)
        change = lc.compare_rules(rule.aged(40).at(threshold=0.08), rule.aged(55, 69).at(share=1))
        intervals = {
            "more cases, as many invited": (change.more_cases, more_cases),
            "fewer invited, as many cases": (change.fewer_invited, fewer_invited),
        }
        return Trial(intervals, notes=rule.notes)

    return Scenario(name, trial, runs=400)


PRACTICE = [
    _study("400 people, about 28 cases", 400),
    _study("4,000 people", 4000),
    _study("2,000 people, uneven weights", 2000, "weights"),
    _study("30 clusters of 80", 2400, "clusters"),
    _study("2,000 people, half censored", 2000, "follow-up"),
]
