"""The three things that a planner may start from: people, groups, or a published AUC."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit, logit, ndtr, ndtri

from ...checks import FRACTIONAL, Column, Floats, Rows, check_choice, check_share, whole
from ...curve import GRID, Ranking, rank
from ...inference.intervals import share_limits
from ...inference.plan import Plan, Progress, Seed
from ...models.shrinkage import shrink_rates
from ...results import DataError, Estimate, Note
from ..counts import count_rows, group_names
from ..people import outcome_rows, require_both
from ..ranks import exposure_ranks
from .rule import Screening
from .sampling import METHOD, Sample, Sampling
from .subgroups import Subgroups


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
    plan = Plan.checked(level, resamples, rng, progress)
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
    main, ranking = _rule(rows["risk"], sample, absolute, subgroups, plan)
    calibration = (
        _calibration(ranking, rows["risk"], sample, plan, rows.notes)
        if absolute and outcome is not None
        else None
    )
    rules = {
        role.removeprefix("score "): _rule(rows[role], sample, False, subgroups, plan)[0] for role in others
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


def _rule(
    scores: Floats, sample: Sample, absolute: bool, labels: pd.Series | None, plan: Plan
) -> tuple[Screening, Ranking]:
    ranking = rank(scores, sample.mass, sample.mass * sample.outcome)
    subgroups = None if labels is None else Subgroups(labels, sample, ranking.group)
    rule = Screening(
        curve=ranking.curve,
        gini=Estimate(ranking.curve.index),
        prevalence=sample.prevalence,
        absolute=absolute,
        _thresholds=ranking.ranks,
        _sampling=Sampling(sample, ranking.group),
        _z=plan.z,
        _subgroups=subgroups,
    )
    if sample.kind != "exact":
        tops = [rule.at(share=1 - p).capture for p in GRID]
        high, low = 1 - np.array([(top.low, top.high) for top in tops], dtype=float).T
        rule = replace(rule, curve=rule.curve.with_band(low, high, METHOD))
    return rule, ranking


def _calibration(
    ranking: Ranking, risk: Floats, sample: Sample, plan: Plan, notes: list[Note]
) -> pd.DataFrame:
    """Predicted against observed risk in tenths, with ties kept together."""
    mass, y = sample.mass, sample.outcome
    tenth = pd.factorize(np.floor(10 * ranking.curve.x[:-1] + 1e-9))[0][ranking.group]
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


def screening_groups(
    cases: Column,
    population: Column,
    *,
    labels: Column = None,
    alternatives: pd.DataFrame | Mapping[str, Column] | None = None,
    groups: Column = None,
    prevalence: float | None = None,
    shrink: bool = True,
    level: float = 0.95,
    resamples: int = 0,
    rng: Seed = 0,
    progress: Progress = None,
) -> Screening:
    """Rank whole groups, such as districts or age bands, by their rate, which is taken as each member's risk.

    Groups picked for their high counts are partly unlucky, and will yield less next time. `shrink` corrects
    for that by pulling each rate towards the mean (empirical Bayes). `table` lists the groups, highest first.
    """
    plan = Plan.checked(level, resamples, rng, progress)
    others = {
        f"score {name}": values for name, values in ({} if alternatives is None else alternatives).items()
    }
    rows = count_rows(cases, population, "people", {"labels": labels, "groups": groups, **others})
    for role in others:
        exposure_ranks(rows, role, None)
    rows.require_some("cases", "there are no cases at all")
    counts, size, notes = rows["cases"], rows["population"], rows.notes
    mass, observed = size / size.sum(), counts / size
    flattery = "Groups chosen by the same counts that judge them look better than they will prove"
    sample = Sample("counts", mass, observed, observed / size)
    if not whole(counts):
        sample = Sample("exact", mass, observed)
        notes.append(FRACTIONAL)
    elif shrink and len(rows) > 2:
        sample = Sample("counts", mass, *shrink_rates(counts, size))
        gini = [rank(rates, mass, mass * rates).curve.index for rates in (observed, sample.outcome)]
        notes.append(
            Note(
                "shrunk",
                f"{flattery}, so each rate is pulled towards the mean. That takes the Gini from {gini[0]:.3f}"
                f" to {gini[1]:.3f}.",
            )
        )
    if sample.outcome is observed:
        notes.append(Note("flattered", f"{flattery}, and these rates are not corrected for that.", "warning"))
    if prevalence is not None:
        factor = check_share(prevalence, "the prevalence") / sample.prevalence
        rows.require(
            "cases",
            sample.outcome * factor <= 1,
            "rescaled to this prevalence, a risk is above 100%",
            "Lower the prevalence.",
        )
        scaled: dict[str, Any] = {
            name: part * factor**power
            for name, power in (("outcome", 1), ("noise", 2), ("doubts", 1))
            if (part := getattr(sample, name)) is not None
        }
        sample = replace(sample, **scaled)
        notes.append(Note("rescaled", f"To match the prevalence, every rate is multiplied by {factor:.4g}."))
    subgroups = rows.series("groups") if "groups" in rows else None
    main, _ = _rule(sample.outcome, sample, True, subgroups, plan)
    rules = {
        role.removeprefix("score "): _rule(rows[role], sample, False, subgroups, plan)[0] for role in others
    }
    table = pd.DataFrame(
        {
            "group": group_names(rows),
            "cases": counts,
            "population": size,
            "rate": observed,
            "risk": sample.outcome,
        }
    )
    plan.report(1)
    return replace(
        main,
        alternatives=rules,
        table=table.sort_values("risk", ascending=False, ignore_index=True),
        notes=tuple(notes),
    )


def screening_from_auc(
    auc: float | None = None, *, prevalence: float, gini: float | None = None
) -> Screening:
    """Screening by a score known only by its published `auc`, or its population `gini`, (1 - P)(2 AUC - 1).

    Scores are assumed normal with the same spread in cases and in the rest. There are no intervals.
    """
    check_share(prevalence, "the prevalence")
    if (auc is None) == (gini is None):
        raise DataError("either an AUC or a Gini is needed", "Give one.")
    if gini is not None and not 0 <= gini < 1 - prevalence:
        raise DataError(
            f"at this prevalence a Gini must be from 0 to below {1 - prevalence:g}, but is {gini:g}",
            "Check both.",
        )
    area = (1 + (gini or 0) / (1 - prevalence)) / 2 if auc is None else auc
    if not 0.5 <= area < 1:
        raise DataError(
            f"the AUC must be from 0.5 to below 1, but is {area:g}", "Give it as a proportion, such as 0.75."
        )
    apart = np.sqrt(2) * ndtri(area)
    edges = np.linspace(-6, 6 + apart, 120_001)
    well, ill = (
        share * np.diff(np.r_[0, ndtr(edges[1:-1] - centre), 1])
        for share, centre in ((1 - prevalence, 0), (prevalence, apart))
    )
    risk = expit(logit(prevalence) + apart * (edges[1:] + edges[:-1]) / 2 - apart**2 / 2)
    some = well + ill > 0
    sample = Sample("exact", (well + ill)[some], risk[some])
    message = (
        "Scores are assumed to be normal, with the same spread in cases and in the rest. Scores with the same"
        " AUC can differ most at the very top, and no interval covers that."
    )
    rule, _ = _rule(sample.outcome, sample, True, None, Plan.checked(0.95, 0, 0, None))
    return replace(rule, _continuous=bool(apart), notes=(Note("binormal", message),))
