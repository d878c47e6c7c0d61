"""The planner's yields."""

from typing import Any

import numpy as np
from scipy.special import expit, ndtri

import lorenz_core as lc

from .common import Rng, Scenario, Trial, TrueCurve, evenly

_Z = ndtri(evenly(20_000))
_RISK = expit(_Z - 3)
_PROGRAMME = lc.Programme(
    uptake=0.7, sensitivity=0.9, specificity=0.95, invitation_cost=2, test_cost=20, follow_up_cost=150
)


def _yields(point: lc.ScreeningPoint, share: float, reached: float, prevalence: float) -> dict[str, Any]:
    yields, found, alarms = _PROGRAMME.yields(point), 63_000 * reached, 3500 * (share - reached)
    cost = 1_600_000 * share + 150 * (found + alarms)
    return {
        "capture": (point.capture, reached / prevalence),
        "found": (yields.found, found),
        "missed": (yields.missed, 100_000 * prevalence - found),
        "cost": (yields.cost, cost),
        "cost per case": (yields.cost_per_case, cost / found),
    }


def _people(
    name: str, count: int, *, weighted: bool = False, separately: bool = False, outcomes: bool = True
) -> Scenario:
    prevalence, invited, truth = _RISK.mean(), _RISK >= 0.08, TrueCurve(_Z, np.ones(len(_Z)), _RISK)
    crude = np.floor(_Z).clip(-1, 1)  # a second score, with three tied values
    gain = truth.top(0.3) - TrueCurve(crude, np.ones(len(_Z)), _RISK).top(0.3)
    chance = np.exp(0.5 * weighted * _Z)

    def trial(rng: Rng) -> Trial:
        rows = rng.choice(len(_Z), count, p=chance / chance.sum())
        ill = rng.random(count) < _RISK[rows]
        if separately:
            ill = np.arange(count) < count // 3
            rows = np.concatenate(
                [
                    rng.choice(len(_Z), n, p=p / p.sum())
                    for n, p in ((ill.sum(), _RISK), ((~ill).sum(), 1 - _RISK))
                ]
            )
        rule = lc.screening(
            _RISK[rows],
            ill if outcomes else None,
            weights=1 / chance[rows],
            prevalence=prevalence if separately else None,
            alternatives={"crude": crude[rows]},
        )
        point, reached = rule.at(threshold=0.08), np.mean(_RISK * invited)
        intervals = _yields(point, invited.mean(), reached, prevalence) | {
            "net benefit": (point.net_benefit, reached - (invited.mean() - reached) * 0.08 / 0.92),
            "capture at a share": (rule.at(share=0.3).capture, truth.top(0.3)),
            "share for a capture": (rule.at(capture=truth.top(0.3)).share, 0.3),
            "paired gain": (rule.at(share=0.3).gain_over(rule.alternatives["crude"].at(share=0.3)), gain),
        }
        return Trial(intervals, notes=rule.notes)

    return Scenario(name, trial)


def _cohort(name: str, count: int, *, competing: float = 0, clusters: int = 0, runs: int = 500) -> Scenario:
    """Exponential times to a horizon of 1, by which over half of those without an event are lost."""
    rate = np.exp(0.8 * _Z - 1.6)
    risk = rate / (rate + competing) * -np.expm1(-rate - competing)
    prevalence, invited, truth = risk.mean(), risk >= 0.2, TrueCurve(_Z, np.ones(len(_Z)), risk)
    reached, crude = np.mean(risk * invited), np.floor(_Z).clip(-1, 1)
    gain = truth.top(0.3) - TrueCurve(crude, np.ones(len(_Z)), risk).top(0.3)

    def trial(rng: Rng) -> Trial:
        z, side = rng.normal(size=count), rng.integers(2, size=count)
        cluster = np.arange(count) % clusters if clusters else None
        if clusters:
            z = np.sqrt(0.9) * z + np.sqrt(0.1) * rng.normal(size=clusters)[cluster]
        rows = np.searchsorted(_Z, z).clip(max=len(_Z) - 1)
        rates = np.array([np.full(count, 0.8), rate[rows], np.full(count, competing + 1e-12)])
        times = rng.exponential(1 / rates)
        rule = lc.screening(
            risk[rows],
            times.argmin(axis=0),
            time=times.min(axis=0),
            horizon=1,
            case=1,
            censored=0,
            clusters=cluster,
            weights=1 + 2 * side if clusters else None,
            alternatives={"crude": crude[rows]},
            groups=side,
        )
        point = rule.at(threshold=0.2)
        subgroups = point.subgroups()
        assert subgroups is not None
        first = lc.Estimate(subgroups["capture"][0], subgroups["low"][0], subgroups["high"][0], "Wilson")
        intervals = _yields(point, invited.mean(), reached, prevalence) | {
            "net benefit": (point.net_benefit, reached - (invited.mean() - reached) * 0.25),
            "paired gain": (rule.at(share=0.3).gain_over(rule.alternatives["crude"].at(share=0.3)), gain),
            "subgroup": (first, reached / prevalence),
            "O/E": (rule.observed_over_expected, 1),
            "slope": (rule.calibration_slope, 1),
            "risk at the threshold": (rule.observed_risk(0.2), 0.2),
        }
        return Trial(intervals, notes=rule.notes)

    return Scenario(name, trial, runs=runs)


def _districts(count: int, spread: float, total: int) -> Scenario:
    def trial(rng: Rng) -> Trial:
        size, rates = 10_000 * rng.lognormal(0, 0.8, count), rng.lognormal(0, spread, count)
        rates *= total / (size @ rates)
        rule = lc.screening_groups(rng.poisson(size * rates), size)
        assert rule.table is not None
        # The truth is what the districts that were picked will really yield.
        order = rule.table["group"].str.removeprefix("row ").astype(int).to_numpy() - 1
        truth, prevalence = (
            TrueCurve(-np.arange(count), size[order], (size * rates)[order]),
            total / size.sum(),
        )
        return Trial(
            _yields(rule.at(share=0.2), 0.2, truth.top(0.2) * prevalence, prevalence), notes=rule.notes
        )

    return Scenario(f"{count} districts, log rate SD {spread}, {total:,} cases", trial)


FOLLOW_UP = [
    _cohort("600 people", 600),
    _cohort("600 people, further studies", 600, runs=1500),
    _cohort("2,000 people, competing deaths", 2000, competing=0.4),
    _cohort("2,000 people in 50 clusters, weights", 2000, competing=0.2, clusters=50),
]
SCREENING = [
    _people("400 people, about 28 cases", 400),
    _people("4,000 people", 4000),
    _people("2,000 people, uneven weights", 2000, weighted=True),
    _people("200 cases, 400 controls, a prevalence", 600, separately=True),
    _people("1,000 risks without outcomes", 1000, outcomes=False),
    _districts(100, 0.3, 1000),
    _districts(100, 0.6, 300),
    _districts(15, 0.5, 20_000),
]
