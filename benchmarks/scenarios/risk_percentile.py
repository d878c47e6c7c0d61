"""Risk percentile curves. The true log risk is a straight line, which the five-knot spline can fit."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats
from scipy.special import expit

import lorenz_core as lc

from .common import Rng, Scenario, Trial, evenly, from_row

_RUNS, _REFERENCE = 400, 2.0
_EXPOSURE = stats.gamma(4)


def _compare(
    found: lc.RiskPercentile,
    relative: Callable[[Any], Any],
    population: Any,
    risk: Callable[[Any], Any] | None = None,
) -> Trial:
    values = population.ppf(evenly(20_000))
    mean = relative(values).mean()
    changed = (
        np.maximum(values, population.ppf(0.25))
        if found.protective
        else np.minimum(values, population.ppf(0.75))
    )
    removed = mean - relative(changed).mean()

    def band(name: str, percentile: int) -> lc.Estimate:
        return from_row(found.table.iloc[percentile], name, f"{name}_low", f"{name}_high")

    intervals: dict[str, Any] = {
        "attributable risk": (found.attributable_risk, 1 - 1 / mean),
        "RRPC(0.5)": (band("relative_risk", 50), relative(population.ppf(0.5))),
        "RRPC(0.9)": (band("relative_risk", 90), relative(population.ppf(0.9))),
        "PARRC(0.25)": (band("parrc", 25), removed / mean),
    }
    if mean > 1:
        intervals["ARRC(0.25)"] = band("arrc", 25), removed / (mean - 1)
    if risk:
        intervals["RPC(0.9)"] = band("risk", 90), risk(population.ppf(0.9))
    if found.case_based_risk:
        intervals["Bruzzi"] = found.case_based_risk, 1 - 1 / mean
    return Trial(intervals, notes=tuple(note for note in found.notes if note.code != "common-outcome"))


def _case_control(
    name: str,
    cases: int,
    controls: int,
    slope: float = 0.2,
    *,
    standardized: bool = False,
    covariate: bool = False,
) -> Scenario:
    other = stats.gamma(4, scale=0.85)

    def trial(rng: Rng) -> Trial:
        case = np.repeat([1, 0], [cases, controls])
        table = pd.DataFrame(
            {"case": case, "x": rng.gamma(4, 1 / (1 - slope * case)), "z": rng.normal(0.5 * case)}
        )
        options: dict[str, Any] = {"covariates": ["z"] * covariate}
        if standardized:  # a survey that oversamples high exposures
            sample = rng.gamma(4, 1, 600)
            options |= {"standard": sample, "standard_weights": other.pdf(sample) / _EXPOSURE.pdf(sample)}
        found = lc.risk_percentile(
            table,
            exposure="x",
            outcome="case",
            design="case-control",
            reference=_REFERENCE,
            rng=rng,
            **options,
        )
        return _compare(
            found, lambda x: np.exp(slope * (x - _REFERENCE)), other if standardized else _EXPOSURE
        )

    return Scenario(name, trial, _RUNS)


def _cohort(rng: Rng) -> Trial:
    def risk(x: Any) -> Any:
        return expit(0.3 * x - 3.2)

    x = rng.gamma(4, size=2000)
    table = pd.DataFrame({"x": x, "case": rng.random(len(x)) < risk(x)})
    found = lc.risk_percentile(
        table, exposure="x", outcome="case", design="cohort", reference=_REFERENCE, rng=rng
    )
    return _compare(found, lambda x: risk(x) / risk(_REFERENCE), _EXPOSURE, risk)


def _cox(name: str, count: int, hazard: float, runs: int) -> Scenario:
    def relative(x: Any) -> Any:
        return np.exp(0.2 * (x - _REFERENCE))

    def trial(rng: Rng) -> Trial:
        x, entry = rng.gamma(4, size=count), rng.integers(400, 600, count)
        # In tenths of a year, so times tie.
        survival = np.ceil(10 * rng.exponential(1 / (hazard * relative(x))))
        table = pd.DataFrame(
            {"x": x, "entry": entry, "exit": entry + np.minimum(survival, 100), "died": survival <= 100}
        )
        found = lc.risk_percentile(
            table,
            exposure="x",
            outcome="died",
            design="cohort",
            time="exit",
            entry="entry",
            reference=_REFERENCE,
            horizon=50,
            rng=rng,
            resamples=300,
        )
        return _compare(found, relative, _EXPOSURE, lambda x: -np.expm1(-5 * hazard * relative(x)))

    return Scenario(name, trial, runs)


RISK_PERCENTILE = [
    _case_control("case-control, 60/180", 60, 180),
    _case_control("case-control, 400/800, a covariate", 400, 800, covariate=True),
    _case_control("case-control, 300/600, a weighted standard", 300, 600, standardized=True),
    _case_control("case-control, 300/600, protective", 300, 600, -0.25),
    Scenario("logistic cohort of 2,000", _cohort, _RUNS),
    _cox("Cox, 1,200 people, delayed entry, ties", 1200, 0.012, 300),
    _cox("Cox, 3,000 people, over 1,000 events", 3000, 0.035, 300),
]
