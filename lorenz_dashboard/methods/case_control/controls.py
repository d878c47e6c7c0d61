"""The side panel of the case-control page."""

from itertools import pairwise

import streamlit as st

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data
from lorenz_dashboard.analysis.compute import Analysis, Extra
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.methods.contract import Setup, ShareSlider, choose_level
from lorenz_dashboard.methods.shared.model import Model, choose_model

from . import report
from .planner_button import offer_planner


def choose(pick: Picker) -> Setup[lc.CaseControl, report.Details, float]:
    model = choose_model(pick)
    hint = "Needed when the disease is not rare, since controls then differ from the population."
    prevalence = pick.controls.percent(
        "prevalence", "Prevalence in the population", help=hint, placeholder="Rare"
    )
    offer_planner(pick, model, prevalence)
    split = pick.split()
    ranked = nested = subtypes = references = holdout = None
    if model.predictors:
        with st.expander("Compare models"):
            ranked = _choose_ranking(pick, model, prevalence)
            nested = _choose_nesting(pick, model, prevalence)
            subtypes = _choose_subtypes(pick, model)
    with st.expander("More options"):
        if model.predictors:
            references = pick.references("reference", model.predictors, model.categorical)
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
        prevalence=prevalence,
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


def _choose_ranking(pick: Picker, model: Model, prevalence: float | None) -> Extra[lc.ModelComparison] | None:
    too_few = len(model.predictors) < 2
    wanted = pick.controls.switch("ranked", "Rank the predictors by Gini", disabled=too_few)
    if too_few or not wanted:
        return None
    each_alone = {name: [name] for name in model.predictors}
    return Extra("ranked", _compare(each_alone, model, prevalence))


def _choose_nesting(pick: Picker, model: Model, prevalence: float | None) -> Extra[lc.ModelComparison] | None:
    names = model.predictors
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
    return Extra("nested", _compare(steps, model, prevalence))


def _compare(
    models: dict[str, list[str]], model: Model, prevalence: float | None
) -> Call[lc.ModelComparison]:
    return Call(
        lc.compare_models,
        Data(),
        models=models,
        prevalence=prevalence,
        outcome=model.outcome,
        case=model.case,
        categorical=model.categorical,
    )


def _choose_subtypes(pick: Picker, model: Model) -> Extra[lc.ModelComparison] | None:
    subtype = pick.optional("subtype", "Subtype of each case")
    if not subtype:
        return None
    call = Call(
        lc.compare_subtypes,
        Data(),
        subtype=subtype,
        predictors=model.predictors,
        outcome=model.outcome,
        case=model.case,
        categorical=model.categorical,
    )
    return Extra("subtypes", call)
