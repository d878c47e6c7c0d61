"""The side panel of the case-control page."""

from itertools import pairwise
from typing import Literal

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data
from lorenz_dashboard.analysis.compute import Analysis, Extra
from lorenz_dashboard.data_step.picker import Picker
from lorenz_dashboard.methods.contract import Setup, ShareSlider, choose_level

from . import report
from .planner_button import offer_planner

Prevalence = float | Literal["sample"] | None


def choose(pick: Picker) -> Setup[lc.CaseControl, report.Details, float]:
    prevalence = _choose_prevalence(pick)
    pick.show("split")
    ranked = nested = subtypes = None
    if pick["predictors"]:
        with pick.controls.fold("Compare models"):
            ranked = _choose_ranking(pick, prevalence)
            nested = _choose_nesting(pick, prevalence)
            subtypes = _choose_subtypes(pick)
    with pick.controls.fold("More options"):
        references = pick.references(pick["predictors"])
        pick.show("holdout")
        level = choose_level(pick)
    call = Call(
        lc.case_control,
        Data(),
        outcome=pick["outcome"],
        case=pick["case"],
        predictors=pick["predictors"],
        categorical=pick["categorical"],
        score=pick["score"],
        score_scale=pick["score_scale"],
        reverse=pick["reverse"],
        counts=pick["row_counts"],
        matched_by=pick["matched_by"],
        prevalence=prevalence,
        references=references,
        holdout=pick["holdout"],
    )
    extras = tuple(extra for extra in (ranked, nested, subtypes) if extra)
    return Setup(
        analysis=Analysis(call, split=pick["split"], extras=extras, level=level),
        details=report.Details(
            held_out=bool(pick["holdout"]),
            ranked=ranked,
            nested=nested,
            subtypes=subtypes,
            own_prevalence=prevalence == "sample",
        ),
        slider=ShareSlider(),
        build_report=report.build,
    )


def _choose_prevalence(pick: Picker) -> Prevalence:
    if pick["matched_by"]:  # matched controls give no absolute risks, and so nothing to plan screening with
        return None
    together = pick["sampling"] == "together"
    hint = (
        "The share of the population who have the disease. Give it unless the disease is rare, because the"
        " controls alone then do not stand for the population."
    )
    if together:
        hint = (
            "The share of the population who have the disease. Give it only if that differs from the share"
            " in your table."
        )
    prevalence: float | None = pick.controls.percent(
        "prevalence",
        "Prevalence in the population",
        help=hint,
        placeholder="As in the table" if together else "Rare",
    )
    offer_planner(pick, prevalence)
    return "sample" if together and prevalence is None else prevalence


def _choose_ranking(pick: Picker, prevalence: Prevalence) -> Extra[lc.ModelComparison] | None:
    too_few = len(pick["predictors"]) < 2
    wanted = pick.controls.switch("ranked", "Rank the predictors by Gini", disabled=too_few)
    if too_few or not wanted:
        return None
    each_alone = {name: [name] for name in pick["predictors"]}
    return Extra("ranked", _compare(each_alone, pick, prevalence))


def _choose_nesting(pick: Picker, prevalence: Prevalence) -> Extra[lc.ModelComparison] | None:
    names = pick["predictors"]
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
    return Extra("nested", _compare(steps, pick, prevalence))


def _compare(models: dict[str, list[str]], pick: Picker, prevalence: Prevalence) -> Call[lc.ModelComparison]:
    return Call(
        lc.compare_models,
        Data(),
        models=models,
        counts=pick["row_counts"],
        matched_by=pick["matched_by"],
        prevalence=prevalence,
        outcome=pick["outcome"],
        case=pick["case"],
        categorical=pick["categorical"],
    )


def _choose_subtypes(pick: Picker) -> Extra[lc.ModelComparison] | None:
    pick.show("subtype")
    if not pick["subtype"]:
        return None
    call = Call(
        lc.compare_subtypes,
        Data(),
        subtype=pick["subtype"],
        counts=pick["row_counts"],
        matched_by=pick["matched_by"],
        predictors=pick["predictors"],
        outcome=pick["outcome"],
        case=pick["case"],
        categorical=pick["categorical"],
    )
    return Extra("subtypes", call)
