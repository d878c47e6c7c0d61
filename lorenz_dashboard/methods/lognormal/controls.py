"""The side panel of the lognormal page."""

from typing import Any

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data
from lorenz_dashboard.analysis.compute import Analysis, Extra
from lorenz_dashboard.data_step.picker import Picker
from lorenz_dashboard.methods.contract import Setup, ShareSlider, choose_level
from lorenz_dashboard.methods.shared.counts import bands_of

from . import report


def choose(pick: Picker) -> Setup[lc.Lognormal, report.Details, float]:
    is_list = pick["layout"] == "list"
    ages = _ages_of(pick)
    pick.show("split")
    with pick.controls.fold("Shares of cases by age"):
        cuts = pick.pair("cuts", "Younger cut age", "Older cut age")
    with pick.controls.fold("Gini by group and year"):
        trend = _choose_trend(pick, ages)
    regression = open_band_end = None
    if not is_list:
        with pick.controls.fold("Count regression"):
            regression = _choose_regression(pick)
    with pick.controls.fold("More options"):
        if not is_list:
            hint = (
                'Where a last band such as "85+" is taken to end, for the figures that come straight from'
                " the bands. If you leave this blank, the band is as wide as the one before it."
            )
            open_band_end = pick.controls.number("open_end", "Age at which the open band ends", help=hint)
        level = choose_level(pick)
    population = pick.optional_column("population")
    call = Call(lc.fit_lognormal, **ages, population=population, cuts=cuts, open_band_end=open_band_end)
    extras = tuple(extra for extra in (trend, regression) if extra)
    return Setup(
        analysis=Analysis(call, split=pick["split"], extras=extras, level=level),
        details=report.Details(trend, regression),
        slider=ShareSlider("Oldest share of cases"),
        build_report=report.build,
    )


def _ages_of(pick: Picker) -> dict[str, Any]:
    """The arguments that give the cases and their ages."""
    if pick["layout"] == "list":
        return {"ages": pick.column("age")}
    bands = bands_of(pick)
    return {"lower": bands.start, "upper": bands.end, "cases": pick.column("cases")}


def _choose_trend(pick: Picker, ages: dict[str, Any]) -> Extra[lc.LognormalTrend] | None:
    pick.show("period", "trend_group")
    if not pick["period"]:
        return None
    group = pick.optional_column("trend_group")
    call = Call(lc.lognormal_trend, **ages, period=pick.column("period"), group=group)
    return Extra("trend", call)


def _choose_regression(pick: Picker) -> Extra[lc.CountRegression] | None:
    pick.show("predictors", "categorical")
    if not pick["predictors"]:
        return None
    call = Call(
        lc.count_regression,
        Data(),
        cases=pick["cases"],
        predictors=pick["predictors"],
        population=pick["population"],
        categorical=pick["categorical"],
        references=pick.references(pick["predictors"]),
    )
    return Extra("regression", call)
