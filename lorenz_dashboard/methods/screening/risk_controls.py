"""Where the planner's risks come from: published figures, people, groups or a case-control model."""

from dataclasses import dataclass

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Attribute, Call, Data
from lorenz_dashboard.analysis.compute import Step
from lorenz_dashboard.data_step.picker import Picker
from lorenz_dashboard.data_step.requests import Box
from lorenz_dashboard.data_step.shaping import Shaped
from lorenz_dashboard.forms.controls import Controls
from lorenz_dashboard.forms.form import Form
from lorenz_dashboard.methods.shared.adjusting import choose_adjustment
from lorenz_dashboard.methods.shared.counts import summing
from lorenz_dashboard.methods.shared.survey import sampled_from
from lorenz_dashboard.reports.durations import within

from .adjusted import score_name
from .details import Details

_PREVALENCE = "Prevalence in your population"
_PREVALENCE_HINT = "The share of your population who have the disease."


@dataclass(frozen=True)
class Folds:
    """Where the controls go that a planner can do without at first."""

    programme: Form
    more: Form


@dataclass(frozen=True)
class Risks:
    call: Call[lc.Screening]
    details: Details
    steps: tuple[Step, ...] = ()
    standard: Shaped | None = None


def choose_risks(pick: Picker, level: float, folds: Folds) -> Risks:
    if pick.tableless:
        return _from_published(pick.controls)
    if pick["layout"] == "groups":
        return _from_groups(pick, level, folds)
    _warn_of_a_filter_on_age(pick)
    return _from_model(pick, folds) if pick["layout"] == "model" else _from_people(pick, folds)


def _from_published(controls: Controls) -> Risks:
    figures = {"auc": "An AUC", "gini": "A population Gini"}
    auc = gini = None
    if controls.choice("published", "The paper gives", figures, style="buttons") == "auc":
        hint = "The chance that a case scores above a healthy person: 0.5 is guessing, and 1 is perfect."
        auc = controls.number("auc", "AUC", 0.75, step=0.01, help=hint)
    else:
        gini = controls.number("gini", "Gini", 0.45, step=0.01)
    prevalence = controls.percent("prevalence", "Prevalence", 4, help=_PREVALENCE_HINT)
    return Risks(
        Call(lc.screening_from_auc, prevalence=prevalence, auc=auc, gini=gini), Details("published", "risk")
    )


def _other_prevalence(pick: Picker, folds: Folds) -> float | None:
    with pick.controls.into(folds.programme):
        return pick.controls.percent(
            "prevalence", _PREVALENCE, placeholder="As in the table", help=_PREVALENCE_HINT
        )


def _from_people(pick: Picker, folds: Folds) -> Risks:
    prevalence = _other_prevalence(pick, folds) if pick["time"] is None else None
    with pick.controls.into(folds.more):
        pick.show("alternatives", "groups", "ages")
    call = Call(
        lc.screening,
        pick.column("score"),
        pick.optional_column("outcome"),
        time=pick.optional_column("time"),
        horizon=pick["horizon"],
        competing=pick.optional_column("competing"),
        censored=pick["censored"],
        weights=pick.optional_column("weights"),
        strata=pick.optional_column("strata"),
        clusters=pick.optional_column("clusters"),
        counts=pick.optional_column("row_counts"),
        sampled_from=sampled_from(pick),
        scale=pick["scale"],
        reverse=pick["reverse"],
        case=pick["case"],
        prevalence=prevalence,
        alternatives=_other_scores(pick),
        groups=pick.optional_column("groups"),
        ages=pick.optional_column("ages"),
    )
    by_when = "" if pick["horizon"] is None else within(pick["horizon"], pick["time_unit"], pick["time"])
    name = _distinct_name(_score_as_used(pick), pick)
    return Risks(call, Details("people", name, pick["groups"], ages=pick["ages"], by_when=by_when))


def _from_groups(pick: Picker, level: float, folds: Folds) -> Risks:
    labels = pick["group_name"]
    prevalence = _other_prevalence(pick, folds)
    with pick.controls.into(folds.more):
        adjustment = choose_adjustment(pick, labels)
        pick.show("alternatives", "groups")
        hint = "Pulls each group's rate towards the overall rate, so that no small group comes first by luck."
        shrink = pick.controls.switch("shrink", "Correct the rates for chance", True, help=hint)
    if adjustment:
        call = Call(lc.standardized_screening, adjustment.rates(level), prevalence=prevalence, shrink=shrink)
        details = Details("groups", score_name(adjustment.basis), labels=labels, basis=adjustment.basis)
        return Risks(call, details, standard=adjustment.table)
    call = Call(
        lc.screening_groups,
        pick.column("cases"),
        pick.column("population"),
        labels=pick.optional_column("group_name"),
        shrink=shrink,
        prevalence=prevalence,
        alternatives=_other_scores(pick),
        groups=pick.optional_column("groups"),
        ages=pick.optional_column("ages"),
    )
    steps = summing(pick)
    details = Details("groups", _distinct_name("risk", pick), pick["groups"], labels, summing=steps)
    return Risks(call, details, steps)


def _from_model(pick: Picker, folds: Folds) -> Risks:
    prevalence = pick.need(
        pick.controls.percent("prevalence", _PREVALENCE, placeholder="Needed", help=_PREVALENCE_HINT),
        "What percentage of your population has the disease?",
        Box("prevalence", "Percent"),
    )
    with pick.controls.into(folds.more):
        pick.show("alternatives", "groups", "ages")
    fit = Call(
        lc.case_control,
        Data(),
        outcome=pick["outcome"],
        case=pick["case"],
        predictors=pick["predictors"],
        categorical=pick["categorical"],
        counts=pick["row_counts"],
        prevalence=prevalence,
        resamples=0,
    )
    call = Call(
        lc.screening,
        Attribute(fit, "risks"),
        pick.column("outcome"),
        counts=pick.optional_column("row_counts"),
        case=pick["case"],
        prevalence=prevalence,
        alternatives=_other_scores(pick),
        groups=pick.optional_column("groups"),
        ages=pick.optional_column("ages"),
    )
    return Risks(call, Details("model", "risk", pick["groups"], ages=pick["ages"]))


def _score_as_used(pick: Picker) -> str:
    """A threshold on a reversed score is no value of the column, so it goes under another name."""
    if not pick["reverse"]:
        return str(pick["score"])
    turned = {"risk": "1 minus", "percent": "100% minus"}.get(pick["scale"], "minus")
    return f"{turned} {pick['score']}"


def _other_scores(pick: Picker) -> Data | None:
    return Data(tuple(pick["alternatives"])) if pick["alternatives"] else None


def _distinct_name(score: str, pick: Picker) -> str:
    return "main risk" if score in pick["alternatives"] else score


def _warn_of_a_filter_on_age(pick: Picker) -> None:
    filters = (step.keywords.values() for step in pick.data.steps if step.function is lc.filter_rows)
    filtered = {name for parts in filters for part in parts if isinstance(part, dict) for name in part}
    for name, column in pick.profiles.items():
        if name in filtered and (name == pick["ages"] or (column.ages and column.numeric)):
            message = (
                f'The row filter on "{name}" takes people out of the population, so their cases are not'
                " counted as missed. If they are only not invited, remove the filter and set the youngest and"
                " oldest age invited."
            )
            pick.notes.append(lc.Note("filtered-by-age", message, "warning", (name,)))
