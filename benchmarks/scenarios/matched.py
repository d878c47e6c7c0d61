"""Matched case-control studies, in which everyone in a set shares a part of each predictor."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

import lorenz_core as lc

from .case_control import both_methods, gaps, normal_gini
from .common import Rng, Scenario, Trial, TrueCurve, evenly, from_row

_RUNS = 500


def _study(rng: Rng, sets: int, cases: int, controls: int, slopes: Any, shared: float) -> pd.DataFrame:
    """Within a set, predictors are standard normal, and shifted by their log odds ratios in cases.

    `shared` is the standard deviation of the sets' own means.
    """
    member = np.repeat(np.arange(sets), cases + controls)
    case = np.tile(np.repeat([1, 0], [cases, controls]), sets)
    means = shared * rng.normal(size=(sets, len(slopes)))[member]
    predictors = means + rng.normal(size=means.shape) + np.outer(case, slopes)
    return pd.DataFrame(predictors).add_prefix("x").assign(case=case, set=member)


def _normal(name: str, sets: int, cases: int, controls: int, slopes: list[float], shared: float) -> Scenario:
    size, spread, z = float(np.linalg.norm(slopes)), np.hypot(1, shared), ndtri(evenly(200_000))
    a, b = (TrueCurve(z, np.ones(len(z)), np.exp(apart * z)) for apart in (size * spread, size / spread))

    def trial(rng: Rng) -> Trial:
        table = _study(rng, sets, cases, controls, slopes, shared)
        found = lc.case_control(table, outcome="case", predictors=list(table)[:-2], matched_by="set", rng=rng)
        fitted = found.table["coefficient"].to_numpy()
        intervals = both_methods(found, a, b, np.expm1((size * spread) ** 2))
        in_new_people = normal_gini(fitted @ slopes / np.linalg.norm(fitted) / spread)
        intervals["validated"] = found.validated_gini, in_new_people
        intervals["odds ratio"] = from_row(found.table.iloc[0], "odds_ratio"), np.exp(slopes[0])
        return Trial(intervals, notes=found.notes)

    return Scenario(name, trial, _RUNS)


def _binary(rng: Rng) -> Trial:
    """Half the sets are exposed at 15% and half at 50%, and the odds ratio within each is 3."""
    chances, sets = np.array([0.15, 0.5]), 120
    in_cases = 3 * chances / (1 + 2 * chances)
    member, case = np.repeat(np.arange(sets), 3), np.tile([1, 0, 0], sets)
    kind = rng.integers(2, size=sets)[member]
    exposed = rng.random(len(case)) < np.where(case, in_cases[kind], chances[kind])
    table = pd.DataFrame({"x": exposed * 1, "case": case, "set": member})
    found = lc.case_control(table, outcome="case", predictors=["x"], matched_by="set", rng=rng)
    risk = np.array([1, 3])
    controls, cases = (np.array([1 - p.mean(), p.mean()]) for p in (chances, in_cases))
    a, b = TrueCurve(risk, controls, controls * risk), TrueCurve(risk, controls, cases)
    intervals = both_methods(found, a, b, controls @ risk**2 / (controls @ risk) ** 2 - 1)
    intervals["odds ratio"] = from_row(found.table.iloc[0], "odds_ratio"), 3
    return Trial(intervals, notes=found.notes)


def _nested(rng: Rng) -> Trial:
    slopes, shared = (0.5, 0.5), 0.5
    table = _study(rng, 200, 1, 2, slopes, shared)
    models = {"one": ["x0"], "both": ["x0", "x1"]}
    found = lc.compare_models(table, outcome="case", models=models, matched_by="set", rng=rng)
    spread = np.hypot(1, shared)
    a, b = (normal_gini(np.hypot(*slopes) * by) - normal_gini(slopes[0] * by) for by in (spread, 1 / spread))
    return gaps(found, 0, a, b)


MATCHED = [
    _normal("200 pairs, one predictor", 200, 1, 1, [0.5], 0.7),
    _normal("60 sets of 1/4, two predictors", 60, 1, 4, [0.6, 0.4], 0.5),
    _normal("40 pairs, one predictor", 40, 1, 1, [0.7], 0.5),
    _normal("60 sets of 2/3, one predictor", 60, 2, 3, [0.6], 0.5),
    Scenario("120 sets of 1/2, a yes/no exposure", _binary, _RUNS),
    Scenario("nested models, 200 sets of 1/2", _nested, _RUNS),
]
