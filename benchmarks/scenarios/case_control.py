"""Case-control studies with normal predictors, for which every truth has a closed form."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit, logit, ndtr, ndtri

import lorenz_core as lc

from .common import Rng, Scenario, Trial, TrueCurve, evenly, from_row

_RUNS = 500


def normal_gini(apart: Any) -> float:
    return float(2 * ndtr(apart / np.sqrt(2)) - 1)


def _study(rng: Rng, cases: int, controls: int, slopes: Any) -> pd.DataFrame:
    """Predictors are standard normal in controls, and shifted by their log odds ratios in cases."""
    case = np.repeat([1, 0], [cases, controls])
    predictors = rng.normal(size=(len(case), len(slopes))) + np.outer(case, slopes)
    return pd.DataFrame(predictors).add_prefix("x").assign(case=case)


def both_methods(found: lc.CaseControl, a: TrueCurve, b: TrueCurve, k_squared: float) -> dict[str, Any]:
    return {
        "Gini A": (found.method_a.gini, a.index),
        "Gini B": (found.method_b.gini, b.index),
        "K squared": (found.k_squared, k_squared),
        **a.tops(found.method_a.curve, "A, top"),
        **b.tops(found.method_b.curve, "B, top"),
    }


def _normal(
    name: str,
    cases: int,
    controls: int,
    slopes: list[float],
    *,
    prevalence: float | None = None,
    ready: bool = False,
) -> Scenario:
    apart, z = float(np.linalg.norm(slopes)), ndtri(evenly(200_000))
    a = b = TrueCurve(z, np.ones(len(z)), np.exp(apart * z))
    k_squared = np.expm1(apart**2)
    if prevalence:
        z, people = np.append(z, z + apart), np.repeat([1 - prevalence, prevalence], len(z)) / len(z)
        risk = expit(logit(prevalence) + apart * z - apart**2 / 2)
        a, k_squared = TrueCurve(z, people, people * risk), people @ risk**2 / prevalence**2 - 1

    def trial(rng: Rng) -> Trial:
        table = _study(rng, cases, controls, slopes)
        if ready:
            found = lc.case_control(
                table.assign(s=apart * table["x0"]),
                outcome="case",
                score="s",
                score_scale="log-risk",
                rng=rng,
            )
        else:
            found = lc.case_control(
                table, outcome="case", predictors=list(table)[:-1], prevalence=prevalence, rng=rng
            )
        intervals = both_methods(found, a, b, k_squared)
        if not ready:
            fitted = found.table["coefficient"].to_numpy()
            intervals["validated"] = (
                found.validated_gini,
                normal_gini(fitted @ slopes / np.linalg.norm(fitted)),
            )
            intervals["odds ratio"] = from_row(found.table.iloc[0], "odds_ratio"), np.exp(slopes[0])
        differ = any(note.code == "methods-differ" for note in found.notes)
        return Trial(
            intervals,
            {"A against B": 0.0 if differ else 1.0},
            notes=tuple(n for n in found.notes if n.code != "methods-differ"),
        )

    return Scenario(name, trial, 1000 if ready else _RUNS)


def _cohort(people: int, prevalence: float) -> Scenario:
    """The number of cases is chance too, though the resamples hold it fixed."""
    z = ndtri(evenly(100_000))
    share = np.repeat([1 - prevalence, prevalence], len(z))
    truth = TrueCurve(np.append(z, z + 1), share, np.repeat([0, prevalence], len(z)))

    def trial(rng: Rng) -> Trial:
        cases = rng.binomial(people, prevalence)
        table = _study(rng, cases, people - cases, [0.8, 0.6])
        found = lc.case_control(table, outcome="case", predictors=["x0", "x1"], prevalence="sample", rng=rng)
        intervals = {
            "Gini A": (found.method_a.gini, truth.index),
            "population Gini B": (found.population_gini, truth.index),
        }
        return Trial(intervals | truth.tops(found.population_curve, "counted, top"), notes=found.notes)

    return Scenario(f"{people:,} people, {prevalence:.0%} of them cases", trial, _RUNS)


def _categories(rng: Rng) -> Trial:
    share, risk = np.array([0.4, 0.3, 0.15, 0.1, 0.05]), np.array([1, 1.5, 2, 4, 8])
    levels = np.append(rng.choice(5, 150, p=share * risk / (share @ risk)), rng.choice(5, 450, p=share))
    table = pd.DataFrame({"level": levels, "case": np.repeat([1, 0], [150, 450])})
    found = lc.case_control(table, outcome="case", predictors=["level"], categorical=["level"], rng=rng)
    truth = TrueCurve(risk, share, share * risk)
    return Trial(
        both_methods(found, truth, truth, share @ risk**2 / (share @ risk) ** 2 - 1), notes=found.notes
    )


def _held_out(rng: Rng) -> Trial:
    slopes = np.array([0.6, 0.4, 0, 0])
    table = _study(rng, 120, 300, slopes).assign(held=np.resize([0, 0, 1], 420))
    found = lc.case_control(table, outcome="case", predictors=list(table)[:4], holdout="held", resamples=0)
    fitted = found.table["coefficient"].to_numpy()
    return Trial(
        {"validated": (found.validated_gini, normal_gini(fitted @ slopes / np.linalg.norm(fitted)))},
        notes=found.notes,
    )


def _nested(added: float) -> Scenario:
    def trial(rng: Rng) -> Trial:
        table = _study(rng, 200, 400, [0.5, added, added])
        found = lc.compare_models(
            table, outcome="case", models={"one": ["x0"], "all": ["x0", "x1", "x2"]}, rng=rng
        )
        gain = normal_gini(np.sqrt(0.25 + 2 * added**2)) - normal_gini(0.5)
        return gaps(found, 0, gain, gain)

    return Scenario(
        f"nested models, 200/400, adding two {'real' if added else 'useless'} predictors", trial, _RUNS
    )


def _subtypes(rng: Rng) -> Trial:
    table = pd.concat(
        [_study(rng, 100, 400, [0.8, 0]).assign(kind="a"), _study(rng, 150, 0, [0.3, 0.4]).assign(kind="b")]
    )
    found = lc.compare_subtypes(table, outcome="case", subtype="kind", predictors=["x0", "x1"], rng=rng)
    truth = normal_gini(0.5) - normal_gini(0.8)
    return gaps(found, 2, truth, truth)


def gaps(found: lc.ModelComparison, which: int, in_a: float, in_b: float) -> Trial:
    gap = found.differences[which]
    return Trial(
        {"difference in A": (gap.method_a, in_a), "difference in B": (gap.method_b, in_b)},
        notes=tuple(n for n in found.notes if n.code != "methods-differ"),
    )


CASE_CONTROL = [
    _normal("250/250, one predictor, K squared 0.25", 250, 250, [0.472]),
    _normal("40/80, two predictors", 40, 80, [0.6, 0.6]),
    _normal("400/1,600, four predictors", 400, 1600, [0.6, 0.4, 0.3, 0.2]),
    _normal("150/300, one weak and 9 useless predictors", 150, 300, [0.4, *[0] * 9]),
    _normal("200/400, prevalence 20%", 200, 400, [0.8, 0.6], prevalence=0.2),
    _normal("100/300, a ready score", 100, 300, [0.8], ready=True),
    Scenario("150/450, five tied categories", _categories, 1000),
    Scenario("120/300, a third held out", _held_out, 1000),
    _nested(0.35),
    _nested(0),
    Scenario("two subtypes, 100 and 150/400", _subtypes, _RUNS),
]
COHORTS = [_cohort(500, 0.37), _cohort(600, 0.1)]
