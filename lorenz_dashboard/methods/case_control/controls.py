"""The side panel of the case-control page."""

from dataclasses import dataclass
from itertools import pairwise

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data
from lorenz_dashboard.analysis.compute import Analysis, Extra
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.methods.contract import Setup, ShareSlider, choose_level
from lorenz_dashboard.methods.shared.design import warn_of_design
from lorenz_dashboard.methods.shared.matching import choose_sets
from lorenz_dashboard.methods.shared.model import Model, choose_outcome, choose_risk
from lorenz_dashboard.methods.shared.row_counts import choose_row_counts

from . import report
from .planner_button import offer_planner


@dataclass(frozen=True)
class _Study:
    """The arguments that every analysis on this page shares."""

    model: Model
    counts: str | None
    matched_by: str | None
    prevalence: float | None


def choose(pick: Picker) -> Setup[lc.CaseControl, report.Details, float]:
    # The counts stand below the model, but are chosen first, so that they are not guessed to be a predictor.
    model_place = pick.controls.form.place()
    counts = choose_row_counts(pick)
    with pick.controls.into(model_place):
        study = _choose_study(pick, counts)
    warn_of_design(
        pick, weights=True, follow_up=not study.matched_by, repeats=not (counts or study.matched_by)
    )
    model = study.model
    split = pick.split()
    ranked = nested = subtypes = references = holdout = None
    if model.predictors:
        with pick.controls.fold("Compare models"):
            ranked = _choose_ranking(pick, study)
            nested = _choose_nesting(pick, study)
            subtypes = _choose_subtypes(pick, study)
    with pick.controls.fold("More options"):
        if model.predictors:
            references = pick.references("reference", model.predictors, model.categorical)
        if model.predictors and not study.matched_by:
            hint = "A yes/no column. Its yes rows only validate the fit."
            holdout = pick.optional("holdout", "Held-out sample", help=hint)
        level = choose_level(pick)
    call = Call(
        lc.case_control,
        Data(),
        outcome=model.outcome,
        case=model.case,
        predictors=model.predictors,
        categorical=model.categorical,
        score=model.score,
        score_scale=model.score_scale,
        counts=study.counts,
        matched_by=study.matched_by,
        prevalence=study.prevalence,
        references=references,
        holdout=holdout,
    )
    extras = tuple(extra for extra in (ranked, nested, subtypes) if extra)
    return Setup(
        analysis=Analysis(call, split=split, extras=extras, level=level),
        details=report.Details(held_out=bool(holdout), ranked=ranked, nested=nested, subtypes=subtypes),
        slider=ShareSlider(),
        build_report=report.build,
    )


def _choose_study(pick: Picker, counts: str | None) -> _Study:
    outcome, case = choose_outcome(pick)
    matched_by, matched_on = choose_sets(pick, outcome, case, look=not counts)
    model = choose_risk(pick, outcome, case, unguessed=matched_on)
    if matched_by:  # matched controls give no absolute risks, and so nothing to plan screening with
        return _Study(model, counts, matched_by, prevalence=None)
    hint = "Needed when the disease is not rare, since controls then differ from the population."
    prevalence = pick.controls.percent(
        "prevalence", "Prevalence in the population", help=hint, placeholder="Rare"
    )
    offer_planner(pick, model, prevalence)
    return _Study(model, counts, None, prevalence)


def _choose_ranking(pick: Picker, study: _Study) -> Extra[lc.ModelComparison] | None:
    too_few = len(study.model.predictors) < 2
    wanted = pick.controls.switch("ranked", "Rank the predictors by Gini", disabled=too_few)
    if too_few or not wanted:
        return None
    each_alone = {name: [name] for name in study.model.predictors}
    return Extra("ranked", _compare(each_alone, study))


def _choose_nesting(pick: Picker, study: _Study) -> Extra[lc.ModelComparison] | None:
    names = study.model.predictors
    too_few = len(names) < 2
    wanted = pick.controls.switch("nested", "Add them step by step, in the order above", disabled=too_few)
    if too_few or not wanted:
        return None
    starts = pick.controls.several("steps", "Start a new step at", names[1:], placeholder="Every predictor")
    breaks = sorted(names.index(name) for name in starts or names[1:])
    steps = {}
    for start, end in pairwise([0, *breaks, len(names)]):
        added = ", ".join(names[start:end])
        steps[f"+ {added}" if start else added] = names[:end]
    return Extra("nested", _compare(steps, study))


def _compare(models: dict[str, list[str]], study: _Study) -> Call[lc.ModelComparison]:
    model = study.model
    return Call(
        lc.compare_models,
        Data(),
        models=models,
        counts=study.counts,
        matched_by=study.matched_by,
        prevalence=study.prevalence,
        outcome=model.outcome,
        case=model.case,
        categorical=model.categorical,
    )


def _choose_subtypes(pick: Picker, study: _Study) -> Extra[lc.ModelComparison] | None:
    model = study.model
    subtype = pick.optional("subtype", "Subtype of each case")
    if not subtype:
        return None
    call = Call(
        lc.compare_subtypes,
        Data(),
        subtype=subtype,
        counts=study.counts,
        matched_by=study.matched_by,
        predictors=model.predictors,
        outcome=model.outcome,
        case=model.case,
        categorical=model.categorical,
    )
    return Extra("subtypes", call)
