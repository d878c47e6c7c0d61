"""Screening from a risk or score for each person."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from lorenz_core.checks import Column, Floats, Rows, check_choice, check_share
from lorenz_core.curve import Ranking, quantile_groups
from lorenz_core.inference.intervals import share_limits
from lorenz_core.inference.resampling import Progress, Resampling, Seed
from lorenz_core.inputs.people import outcome_rows, require_both
from lorenz_core.inputs.ranks import exposure_ranks
from lorenz_core.results import DataError, Note

from .ranking import make_rule
from .rule import Screening
from .sampling import Sample


def screening(
    risk: Column,
    outcome: Column = None,
    *,
    weights: Column = None,
    prevalence: float | None = None,
    scale: str | None = None,
    case: object = None,
    alternatives: pd.DataFrame | Mapping[str, Column] | None = None,
    groups: Column = None,
    level: float = 0.95,
    resamples: int = 0,
    rng: Seed = 0,
    progress: Progress = None,
) -> Screening:
    """Rank people by `risk` for screening. Without `outcome`, cases are the ones that the risks predict.

    `scale` is "risk" (0 to 1), "percent", "relative" (relative risks, which need a `prevalence`) or "score"
    (an order only, which needs outcomes). A `prevalence` reweights cases and the rest to it or, without
    outcomes, rescales the risks. `alternatives` are further scores, higher meaning invited first, and
    `groups` names subgroups. The intervals are analytic, so `resamples` and `rng` change nothing.

    >>> screening([0, 0.3, 0.3, 1]).at(threshold=0.1 + 0.2).share.value
    0.75
    """
    plan = Resampling.checked(level, resamples, rng, progress)
    if prevalence is not None:
        check_share(prevalence, "the prevalence")
    others = {
        f"score {name}": values for name, values in ({} if alternatives is None else alternatives).items()
    }
    numbers, labels = {"risk": risk, "weights": weights}, {"groups": groups, **others}
    if outcome is None:
        rows = Rows(numbers, labels, may_be_blank=["groups"])
    else:
        rows = outcome_rows(outcome, case, numbers, labels, may_be_blank=("groups",))
    for role in others:
        exposure_ranks(rows, role, None)
    mass = rows.weights() / len(rows)
    absolute = _settle_scale(rows, scale, prevalence, mass)
    if outcome is None:
        sample = Sample("people", mass, rows["risk"])
        rows.notes.append(
            Note(
                "expected-cases",
                "There are no outcomes, so cases are those that the risks predict. That is right only if the"
                " risks are well calibrated, and the intervals leave that doubt out.",
            )
        )
    else:
        require_both(rows, "people without the disease")
        y = rows["outcome"]
        if prevalence is not None:
            mass = mass * np.where(y == 1, prevalence / (mass @ y), (1 - prevalence) / (mass @ (1 - y)))
        sample = Sample("people" if prevalence is None else "by outcome", mass, y)
        if (seen := (mass @ y) ** 2 / (mass**2 @ y)) < 30:
            rows.notes.append(
                Note(
                    "few-cases",
                    f"The yields rest on about {seen:.0f} cases, so they and their intervals are rough.",
                    "warning",
                )
            )
    subgroups = rows.series("groups") if "groups" in rows else None
    main, ranking = make_rule(rows["risk"], sample, absolute, subgroups, plan)
    calibration = (
        _calibration(ranking, rows["risk"], sample, plan, rows.notes)
        if absolute and outcome is not None
        else None
    )
    rules = {
        role.removeprefix("score "): make_rule(rows[role], sample, False, subgroups, plan)[0]
        for role in others
    }
    for name, rule in {rows.names["risk"]: main, **rules}.items():
        if rule.gini.value < -1e-9:
            message = (
                f'Cases have lower "{name}" than other people, so inviting its top does worse than chance. It'
                " is not flipped."
            )
            rows.notes.append(Note("negative-gini", message, "warning"))
    plan.report(1)
    return replace(main, calibration=calibration, alternatives=rules, notes=tuple(rows.notes))


def _settle_scale(rows: Rows, scale: str | None, prevalence: float | None, mass: Floats) -> bool:
    """Put the risks on the scale of 0 to 1 where they can be, and say whether they now are."""
    values, name = rows["risk"], rows.names["risk"]
    if scale is None:
        scale = "risk" if (values.min() >= 0 and values.max() <= 1) or "outcome" not in rows else "score"
        if scale == "score":
            rows.notes.append(
                Note(
                    "score", f'"{name}" goes outside 0 to 1, so it is used as a score: an order, not a risk.'
                )
            )
    check_choice(scale, "the scale", ("risk", "percent", "relative", "score"))
    if scale == "score":
        if "outcome" not in rows:
            raise DataError(
                "a score alone does not say how many people are cases",
                "Add the outcomes, or use risks.",
                column=name,
            )
        return False
    rows.require_non_negative("risk")
    if scale == "percent":
        values = values / 100
    if scale != "relative":
        rows.require(
            "risk",
            values <= 1,
            "a risk is above 1 (100%)",
            "Say whether these are percent, relative risks or a score.",
        )
    if "outcome" not in rows:
        rows.require_some("risk", "every risk is zero")
        if prevalence is None and scale == "relative":
            raise DataError(
                "relative risks do not say how common the disease is", "Give the prevalence.", column=name
            )
        if prevalence is not None:
            factor = prevalence / (mass @ values)
            values = values * factor
            rows.require(
                "risk",
                values <= 1,
                "rescaled to this prevalence, a risk is above 100%",
                "Lower the prevalence.",
            )
            rows.notes.append(
                Note(
                    "rescaled",
                    f"To match the prevalence, every risk is multiplied by {factor:.4g}; thresholds are on"
                    " that scale.",
                )
            )
    rows["risk"] = values
    return scale != "relative" or "outcome" not in rows


def _calibration(
    ranking: Ranking, risk: Floats, sample: Sample, plan: Resampling, notes: list[Note]
) -> pd.DataFrame:
    """Predicted against observed risk in tenths, with ties kept together."""
    mass, y = sample.mass, sample.outcome
    tenth = pd.factorize(quantile_groups(ranking.curve.x, 10))[0][ranking.group]
    share = np.bincount(tenth, mass)
    predicted, observed = (np.bincount(tenth, mass * v) / share for v in (risk, y))
    variance = np.bincount(tenth, (mass * (y - observed[tenth])) ** 2) / share**2
    low, high = share_limits(observed, variance, share**2 / np.bincount(tenth, mass**2), plan.z)
    gap = mass @ (y - risk)
    if abs(gap) > max(plan.z * np.sqrt(np.sum((mass * (y - risk - gap)) ** 2)), 0.1 * sample.prevalence):
        message = (
            f"The risks predict {mass @ risk / sample.prevalence:.2f} times the cases that there are. The"
            " yields use the outcomes and stand, but a threshold does not mean the risk that it says."
        )
        notes.append(Note("miscalibrated", message, "warning"))
    return pd.DataFrame(
        {"share": share, "predicted": predicted, "observed": observed, "low": low, "high": high}
    )
