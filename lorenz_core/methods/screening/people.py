"""Screening from a risk or score for each person."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from lorenz_core.checks import Column, Floats, Rows, TableLike, check_choice, check_share
from lorenz_core.curve import Ranking
from lorenz_core.inference.resampling import Progress, Resampling, Seed
from lorenz_core.inference.survey import SurveyDesign
from lorenz_core.inputs.people import other_side_of, outcome_rows, require_both
from lorenz_core.inputs.ranks import exposure_ranks
from lorenz_core.inputs.subset import Subset, note_counts_as_weights, shares_of_people
from lorenz_core.results import DataError, Note

from . import calibration, cohort
from .eligibility import Source
from .ranking import alternative_roles, alternative_rules, make_rule
from .rule import Screening
from .sampling import Sample


def screening(
    risk: Column,
    outcome: Column = None,
    *,
    time: Column = None,
    horizon: float | None = None,
    competing: Column = None,
    censored: object | list[object] = None,
    weights: Column = None,
    strata: Column = None,
    clusters: Column = None,
    counts: Column = None,
    subset: Column = None,
    sampled_from: TableLike = None,
    prevalence: float | None = None,
    scale: str | None = None,
    reverse: bool = False,
    case: object | list[object] = None,
    alternatives: pd.DataFrame | Mapping[str, Column] | None = None,
    groups: Column = None,
    eligible: Column = None,
    ages: Column = None,
    level: float = 0.95,
    resamples: int = 0,
    rng: Seed = 0,
    progress: Progress = None,
) -> Screening:
    """Rank people by their risk or score, to see whom a threshold invites and which cases it reaches.

    Parameters
    ----------
    risk : array_like
        Each person's risk or score. Higher values are invited first.
    outcome : array_like, optional
        Whether each person is a case. Without it, cases are the ones that the risks predict.
    time : array_like, optional
        In a cohort, the time from the prediction to each person's event or last contact.
    horizon : float, optional
        With `time`, and in its unit: a case is an event by this time, or at it.
    competing : array_like of bool, optional
        True where follow-up ended in another event, such as death, that rules this one out. Such a person
        is not a case. A row that is marked as both is a case.
    censored : object or list, optional
        For an `outcome` that holds several endings, such as 0, 1 and 2: the values that mean no event, with
        "(blank)" for an empty cell. `case` then names one value or several, and all others compete.
    weights : array_like, optional
        Sampling weights. Only their relative sizes matter.
    %(strata_and_clusters)s
    %(counts)s
    %(subset_and_sampled_from)s
    prevalence : float, optional
        The share of the population who are cases. Cases and the rest are reweighted to it or, without
        outcomes, the risks are rescaled.
    scale : {"risk", "percent", "relative", "score"}, optional
        What `risk` holds: risks from 0 to 1, risks in percent, relative risks (which need a `prevalence` or
        outcomes), or an order only (which needs outcomes). By default risks, or a score if there are
        outcomes and a value lies outside 0 to 1.
    reverse : bool, default False
        Whether a low `risk` is the bad one. A chance of staying well is then taken from 1 (or from 100), and
        a score changes its sign. Thresholds are on that new scale. The `alternatives` stay as they are.
    %(case)s
    alternatives : DataFrame or mapping of str to array_like, optional
        Further scores for the same rows. Higher values are invited first.
    groups : array_like, optional
        Each row's subgroup, for `ScreeningPoint.subgroups`.
    eligible : array_like of bool, optional
        True for those who may be invited. The others never are, and their cases count as missed.
    ages : array_like, optional
        Each person's age in years, for `Screening.aged` and `Comparison.by_age`. A blank drops no row.
    %(level)s
    resamples : int, default 0
        Changes nothing, since the intervals are analytic.
    %(unused_rng)s
    %(progress)s

    Returns
    -------
    Screening
        The ranking. Its `at` method draws a line through it.

    Raises
    ------
    DataError
        If the input cannot be analysed, such as a negative risk or an outcome with no cases.

    Notes
    -----
    The share of cases reached is the proportion of cases followed of [1]_. Intervals come from the
    linearised variance [2]_, which allows for the strata and clusters. Rows with a blank are left out, with a
    note, but stay in the design.

    With follow-up, people whose outcome at the horizon is known are weighted by one over the chance of not
    being lost, so the share of cases is the Aalen-Johansen risk. The share invited is not weighted, and the
    intervals allow for the weights' being estimated. Being lost must not depend on the score, which a note
    checks.

    References
    ----------
    .. [1] Pfeiffer RM, Gail MH (2011). Two criteria for evaluating risk prediction models. Biometrics 67,
       1057-1065.
    .. [2] Deville JC (1999). Variance estimation for complex statistics and estimators: linearization and
       residual techniques. Survey Methodology 25, 193-203.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> rule = lc.screening([0.1, 0.2, 0.3, 0.4], outcome=[0, 1, 0, 1])
    >>> point = rule.at(threshold=0.4)
    >>> point.share.value, point.capture.value
    (0.25, 0.5)
    """
    resampling = Resampling.checked(level, resamples, rng, progress)
    if prevalence is not None:
        check_share(prevalence, "the prevalence")
    cohort.check_arguments(
        outcome, case, time, prevalence, horizon=horizon, competing=competing, censored=censored
    )
    others = alternative_roles(alternatives)
    inside = Subset(subset, counts)
    numbers = inside.of_each(risk=risk, time=time, weights=weights, counts=counts)
    labels = inside.of_each(groups=groups, strata=strata, clusters=clusters, **others)
    if outcome is None:
        rows = Rows(numbers, labels, may_be_blank=["groups"])
    elif time is not None:
        status, competing = inside.of(outcome, "outcome"), inside.of(competing, "competing")
        rows = cohort.cohort_rows(status, case, censored, competing, numbers, labels, ("groups",))
    else:
        rows = outcome_rows(inside.of(outcome, "outcome"), case, numbers, labels, may_be_blank=("groups",))
    for role in others:
        exposure_ranks(rows, role, None)
    mass, people = shares_of_people(rows, inside.of(counts, "counts"))
    design = None
    if "strata" in rows or "clusters" in rows:
        design = SurveyDesign(rows, inside.whole_design(strata, clusters, sampled_from))
    if not note_counts_as_weights(rows, "risk") and "weights" in rows and "clusters" not in rows:
        message = (
            "There are sampling weights but no clusters, so the intervals assume that people were sampled"
            " one by one. If the survey sampled clusters, such as villages or schools, choose their column:"
            " without it the intervals can be far too narrow."
        )
        rows.note("no-clusters", message, about=["weights"])
    absolute = _settle_scale(rows, scale, prevalence, mass, reverse=reverse)
    if outcome is None:
        sample = Sample("people", mass, rows["risk"], counts=people, design=design)
        rows.notes.append(
            Note(
                "expected-cases",
                "No outcome is used to say who really became a case, so the cases are those that the risks"
                " predict. The figures are right only if the risks are accurate (well calibrated), and the"
                " intervals do not allow for that doubt.",
            )
        )
    else:
        censoring = None
        if horizon is not None:
            horizon = cohort.within_follow_up(horizon, rows)
            censoring = cohort.follow_to(horizon, rows, mass, people)
        require_both(rows, "people without the disease")
        y = rows["outcome"] * (censoring.weights if censoring else 1)
        if prevalence is not None:
            mass = mass * np.where(y == 1, prevalence / (mass @ y), (1 - prevalence) / (mass @ (1 - y)))
        sample = Sample(
            "people" if prevalence is None else "by outcome",
            mass,
            y,
            counts=people,
            design=design,
            censoring=censoring,
        )
        if (seen := (mass @ y) ** 2 / (sample.squared @ y)) < 30:
            rows.notes.append(
                Note(
                    "few-cases",
                    f"The figures rest on only about {seen:.0f} cases, so they and their intervals are"
                    " rough.",
                    "warning",
                )
            )
    subgroups = rows.series("groups") if "groups" in rows else None
    main, ranking = make_rule(rows["risk"], sample, subgroups, resampling, absolute=absolute)
    cohort.check_losses(rows, rows.names["risk"], ranking, sample, resampling.z)
    cohort.check_cases(rows, main._sampling)
    if absolute and outcome is not None:
        main = _with_calibration(main, ranking, rows, sample, resampling.z)
    source = Source(rows["risk"], inside.among_all(rows.kept), subgroups).with_ages(ages)
    rules = alternative_rules(others, rows, source, sample, resampling)
    for name, rule in {rows.names["risk"]: main, **rules}.items():
        if rule.gini.value < -1e-9:
            message = (
                f'Cases have lower "{name}" than other people, so inviting those with the highest values'
                " does worse than inviting at random. The order has not been reversed for you."
            )
            rows.notes.append(Note("negative-gini", message, "warning"))
    resampling.report(1)
    main = replace(main, horizon=horizon, alternatives=rules, notes=tuple(rows.notes), _source=source)
    return main if eligible is None else main.within(eligible)


def _with_calibration(rule: Screening, ranking: Ranking, rows: Rows, sample: Sample, z: float) -> Screening:
    risk = rows["risk"]
    line = calibration.fit_line(risk, sample, z, rows.notes)
    return replace(
        rule,
        calibration=calibration.by_tenths(ranking, risk, sample, z),
        observed_over_expected=calibration.observed_over_expected(risk, sample, z, rows.notes),
        calibration_slope=line.slope if line else None,
        _calibration_line=line,
    )


def _settle_scale(
    rows: Rows, scale: str | None, prevalence: float | None, mass: Floats, *, reverse: bool
) -> bool:
    """Put the risks on the scale of 0 to 1 where they can be, and say whether they now are."""
    values, name = rows["risk"], rows.names["risk"]
    if scale is None:
        could_be_risks = values.min() >= 0 and values.max() <= 1
        scale = "risk" if could_be_risks or "outcome" not in rows else "score"
        if scale == "score":
            rows.notes.append(
                Note(
                    "score",
                    f'"{name}" goes outside 0 to 1, so it is used as a score: it puts people in order, but'
                    " its values are not read as risks.",
                )
            )
    check_choice(scale, "the scale", ("risk", "percent", "relative", "score"))
    if reverse:
        if scale == "relative":
            raise DataError("a relative risk cannot be reversed", "Use it as a score.", column=name)
        values = rows["risk"] = other_side_of(rows, "risk", {"risk": 1, "percent": 100}.get(scale))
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
            "Say whether these are risks in percent, relative risks or a score.",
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
                "scaling the risks to this prevalence would put someone's risk above 100%",
                "Lower the prevalence.",
            )
            rows.notes.append(
                Note(
                    "rescaled",
                    f"To match the prevalence, every risk is multiplied by {factor:.4g}. Thresholds refer to"
                    " the multiplied risks.",
                )
            )
    rows["risk"] = values
    return scale != "relative" or "outcome" not in rows
