"""The side panel of the lognormal page."""

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data, optional_column
from lorenz_dashboard.analysis.compute import Analysis, Extra
from lorenz_dashboard.data_step import roles
from lorenz_dashboard.data_step.accounting import RowUse
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.methods.contract import Setup, ShareSlider, choose_level
from lorenz_dashboard.methods.shared.counts import AgeBands, choose_bands

from . import report


def choose(pick: Picker) -> Setup[lc.Lognormal, report.Details, float]:
    bands = choose_bands(pick)
    cases = pick.column("cases", "Cases", roles.CASES_ALONE)
    split = pick.split()
    with pick.controls.fold("Population and cut ages"):
        hint = "Each band's own population or person-years. Its quartiles become the cut ages."
        population = pick.optional("population", "Population of each band", roles.BAND_POPULATION, help=hint)
        cuts = pick.pair("cuts", "Younger cut age", "Older cut age")
    with pick.controls.fold("Gini by group and year"):
        trend = _choose_trend(pick, bands, cases)
    with pick.controls.fold("Count regression"):
        regression = _choose_regression(pick, bands, cases, population)
    with pick.controls.fold("More options"):
        hint = "For the figures straight from the bands. By default it is as wide as the band before it."
        open_band_end = pick.controls.number("open_end", "Age at which the open band ends", help=hint)
        level = choose_level(pick)
    call = Call(
        lc.fit_lognormal,
        bands.start,
        bands.end,
        Data(cases),
        population=optional_column(population),
        cuts=(cuts[0], cuts[1]) if cuts else None,
        open_band_end=open_band_end,
    )
    extras = tuple(extra for extra in (trend, regression) if extra)
    return Setup(
        analysis=Analysis(call, split=split, extras=extras, level=level),
        details=report.Details(trend, regression),
        slider=ShareSlider("Oldest share of cases"),
        build_report=report.build,
        rows=RowUse([bands.column, split], counts=[cases], population=population),
    )


def _choose_trend(pick: Picker, bands: AgeBands, cases: str) -> Extra[lc.LognormalTrend] | None:
    period = pick.optional("period", "Year or period", for_curve=False)
    if not period:
        return None
    group = pick.optional("trend_group", "One line for each", for_curve=False)
    call = Call(
        lc.lognormal_trend,
        bands.start,
        bands.end,
        Data(cases),
        period=Data(period),
        group=optional_column(group),
    )
    return Extra("trend", call)


def _choose_regression(
    pick: Picker, bands: AgeBands, cases: str, population: str | None
) -> Extra[lc.CountRegression] | None:
    predictors = pick.columns(
        "predictors", "Predictors of the rate", but=[cases, population], for_curve=False
    )
    if not predictors:
        return None
    categorical = pick.categorical("categorical", predictors, default=[bands.column])
    call = Call(
        lc.count_regression,
        Data(),
        cases=cases,
        predictors=predictors,
        population=population,
        categorical=categorical,
        references=pick.references("reference", predictors, categorical),
    )
    return Extra("regression", call)
