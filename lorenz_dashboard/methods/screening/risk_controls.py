"""Where the planner's risks come from: published figures, people, groups or a case-control model."""

from collections.abc import Collection
from dataclasses import dataclass

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Attribute, Call, Data, optional_column
from lorenz_dashboard.analysis.compute import Step
from lorenz_dashboard.data_step import advice, roles
from lorenz_dashboard.data_step.accounting import RowUse
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.data_step.format_1 import from_format_1
from lorenz_dashboard.data_step.questions import Field
from lorenz_dashboard.data_step.shaping import Shaped
from lorenz_dashboard.forms.controls import Controls
from lorenz_dashboard.methods.shared.adjusting import Adjustment, choose_adjustment
from lorenz_dashboard.methods.shared.counts import (
    Counts,
    guess_layout_or_expected,
    has_expected_cases,
    own_up_to_guess,
    warn_of_expected,
)
from lorenz_dashboard.methods.shared.design import warn_of_design
from lorenz_dashboard.methods.shared.matching import warn_of_sets
from lorenz_dashboard.methods.shared.model import choose_model
from lorenz_dashboard.methods.shared.row_counts import choose_row_counts, guess_pair
from lorenz_dashboard.methods.shared.survey import choose_survey

from .adjusted import score_name
from .ages import band_column, choose_ages
from .details import Details
from .follow_up_controls import choose_outcome, refuse_follow_up_in_a_model, score_role

_LAYOUTS = {
    "people": "A risk or score for each person",
    "groups": "Cases and population by group",
    "model": "Cases, controls and predictors",
}
_SCALES = {
    "risk": "A risk, from 0 to 1",
    "percent": "A risk in percent",
    "relative": "A relative risk",
    "score": "A score: higher is invited first",
}
_PREVALENCE = "Prevalence in your population"
_MORE = "Other scores and subgroups"


@dataclass(frozen=True)
class Risks:
    call: Call[lc.Screening]
    details: Details
    steps: tuple[Step, ...] = ()
    rows: RowUse | None = None
    standard: Shaped | None = None


def choose_risks(pick: Picker, level: float) -> Risks:
    if pick.tableless:
        return _from_published(pick.controls)
    layout = pick.layout("layout", "The table holds", _LAYOUTS, _guess_layout(pick))
    if layout == "groups":
        return _from_groups(pick, level)
    if layout == "model":
        return _from_model(pick)
    return _from_people(pick)


def _guess_layout(pick: Picker) -> str:
    if guess_pair(pick.data) and not pick.guess(roles.POPULATION) and not from_format_1(pick.controls):
        return "model"
    if guess_layout_or_expected(pick) in ("counts", "expected"):
        return "groups"
    return "people" if pick.guess(roles.SCORE) else "model"


def _from_published(controls: Controls) -> Risks:
    figures = {"auc": "An AUC", "gini": "A population Gini"}
    auc = gini = None
    if controls.choice("published", "The paper gives", figures, style="buttons") == "auc":
        auc = controls.number("auc", "AUC", 0.75, step=0.01)
    else:
        gini = controls.number("gini", "Gini", 0.45, step=0.01)
    prevalence = controls.percent("prevalence", "Prevalence", 4)
    return Risks(
        Call(lc.screening_from_auc, prevalence=prevalence, auc=auc, gini=gini), Details("published", "risk")
    )


def _from_people(pick: Picker) -> Risks:
    counts = choose_row_counts(pick, weights="weights")
    score = pick.column("score", "Risk or score", score_role(pick.data))
    column = pick.profiles.get(score)
    evident = "risk" if column and column.low >= 0 and column.high <= 1 else None
    question = "Is it a risk, a percentage or a score?"
    scale = pick.one_of("scale", question, _SCALES, evident, question)
    followed = choose_outcome(pick, score)
    warn_of_design(pick, repeats=not counts)
    outcome, prevalence = followed.outcome, None
    if followed.time is None:
        prevalence = pick.controls.percent("prevalence", _PREVALENCE, placeholder="As in the table")
    with pick.controls.fold(_MORE):
        others = _choose_other_scores(pick, but=[outcome, score])
        subgroups = _choose_subgroups(pick)
        ages = choose_ages(pick)
    survey = choose_survey(pick, counts, guess_design=not from_format_1(pick.controls))
    call = Call(
        lc.screening,
        Data(score),
        optional_column(outcome),
        time=optional_column(followed.time),
        horizon=followed.horizon,
        competing=optional_column(followed.competing),
        censored=followed.censored,
        weights=survey.weights,
        strata=survey.strata,
        clusters=survey.clusters,
        counts=optional_column(counts),
        sampled_from=survey.sampled_from,
        scale=scale,
        case=followed.case,
        prevalence=prevalence,
        alternatives=Data(others) if others else None,
        groups=optional_column(subgroups),
        ages=optional_column(ages),
    )
    name = _distinct_name(score, others)
    return Risks(call, Details("people", name, subgroups, ages=ages, by_when=followed.by_when))


def _from_groups(pick: Picker, level: float) -> Risks:
    cases = pick.column("cases", "Cases", roles.CASES)
    expected = _choose_expected(pick)
    population = pick.column("population", "Population", roles.POPULATION)
    pick.doubts += advice.swapped(pick.data, cases, population)
    own_up_to_guess(pick, "cases", cases, population)
    warn_of_expected(pick, population)
    labels = pick.optional("group", "Group name", roles.GROUP, help="Rows with the same name are summed.")
    prevalence = pick.controls.percent("prevalence", _PREVALENCE, placeholder="As in the table")
    counts = Counts(cases, population, "people", expected=expected)
    if adjustment := choose_adjustment(pick, counts, labels):
        return _from_adjusted_groups(pick, adjustment, prevalence, level)
    with pick.controls.fold(_MORE):
        steps = counts.choose_summing(pick, labels)
        if steps:  # after summing, only the group's own name is left to rank or compare by
            others = _choose_other_scores(pick, but=[name for name in pick.profiles if name != labels])
            subgroups = None
        else:
            others = _choose_other_scores(pick, but=["risk"])
            subgroups = _choose_subgroups(pick)
        shrink = _choose_shrinking(pick)
    ages = band_column(pick, labels)
    call = Call(
        lc.screening_groups,
        Data(cases),
        Data(population),
        labels=optional_column(labels),
        shrink=shrink,
        prevalence=prevalence,
        alternatives=Data(others) if others else None,
        groups=optional_column(subgroups),
        ages=optional_column(ages),
    )
    rows = counts.rows_by(labels, adjust_for=()) if labels else counts.rows_by(*pick.data.structure.keys)
    details = Details("groups", _distinct_name("risk", others), subgroups, labels, summing=steps)
    return Risks(call, details, steps, rows)


def _choose_expected(pick: Picker) -> str | None:
    evident = has_expected_cases(pick.data) and not from_format_1(pick.controls)
    hint = "Groups are then invited by their cases over these. The yields still need each group's people."
    guess = pick.guess(roles.EXPECTED) if evident else None
    return pick.optional("expected", "Expected cases, if known", default=guess, help=hint)


def _from_adjusted_groups(
    pick: Picker, adjustment: Adjustment, prevalence: float | None, level: float
) -> Risks:
    shrink = _choose_shrinking(pick)
    call = Call(lc.standardized_screening, adjustment.rates(level), prevalence=prevalence, shrink=shrink)
    details = Details("groups", score_name(adjustment.basis), labels=adjustment.group, basis=adjustment.basis)
    groups = [adjustment.group] if adjustment.group else pick.data.structure.keys
    rows = adjustment.counts.rows_by(*groups, adjust_for=adjustment.keys)
    return Risks(call, details, rows=rows, standard=adjustment.table)


def _choose_shrinking(pick: Picker) -> bool:
    return pick.controls.switch("shrink", "Correct the rates for chance", True)


def _from_model(pick: Picker) -> Risks:
    refuse_follow_up_in_a_model(pick)
    counts = choose_row_counts(pick)
    model = choose_model(pick, ready=False)
    warn_of_sets(pick, model.outcome, model.case)
    warn_of_design(pick, weights=True, repeats=not counts)
    prevalence = pick.need(
        pick.controls.percent("prevalence", _PREVALENCE, placeholder="Needed"),
        "What percentage of your population has the disease?",
        Field("prevalence", "Percent", "number"),
    )
    with pick.controls.fold(_MORE):
        others = _choose_other_scores(pick, but=[model.outcome, "risk"])
        subgroups = _choose_subgroups(pick)
        ages = choose_ages(pick)
    fit = Call(
        lc.case_control,
        Data(),
        outcome=model.outcome,
        case=model.case,
        predictors=model.predictors,
        categorical=model.categorical,
        counts=counts,
        prevalence=prevalence,
        resamples=0,
    )
    call = Call(
        lc.screening,
        Attribute(fit, "risks"),
        Data(model.outcome),
        counts=optional_column(counts),
        case=model.case,
        prevalence=prevalence,
        alternatives=Data(others) if others else None,
        groups=optional_column(subgroups),
        ages=optional_column(ages),
    )
    return Risks(call, Details("model", "risk", subgroups, ages=ages))


def _choose_other_scores(pick: Picker, *, but: Collection[str | None]) -> tuple[str, ...]:
    hint = "Such as age alone. Higher values are invited first."
    return tuple(pick.columns("alternatives", "Other scores to compare", but=but, help=hint))


def _choose_subgroups(pick: Picker) -> str | None:
    return pick.optional("groups", "Check fairness across", roles.SUBGROUP)


def _distinct_name(score: str, others: Collection[str]) -> str:
    return "main risk" if score in others else score
