"""The side panel of the life-span page."""

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data, for_each
from lorenz_dashboard.analysis.compute import Analysis, Extra, Step
from lorenz_dashboard.data_step.picker import Picker
from lorenz_dashboard.methods.contract import Setup, ShareSlider, choose_level
from lorenz_dashboard.methods.shared.counts import bands_of

from . import report

_MOST_COMPARED = 60  # as many groups as `split_rows` makes


def choose(pick: Picker) -> Setup[lc.Lifespan, report.Details, float]:
    from_age = pick.controls.number("from_age", "Count from age", 0, step=5.0)
    pick.show("split")
    if pick["layout"] != "table":
        with pick.controls.fold("Causes of death"):
            pick.show("causes", "all_causes")
    with pick.controls.fold("More options"):
        level = choose_level(pick)
    call = _life_table(pick, from_age)
    steps: tuple[Step, ...] = ()
    if pick["shown"]:
        steps = (Call(lc.filter_rows, Data(), {pick["period"]: [pick["shown"]]}),)
    causes, periods = _removal_of_causes(pick, from_age), _comparison_of_periods(pick, call)
    trend: Extra[lc.OverTime] | None = None
    if periods:
        trend = Extra("trend", Call(lc.follow_periods, for_each(pick["period"], call)))
    return Setup(
        analysis=Analysis(call, steps, pick["split"], tuple(filter(None, (causes, periods, trend))), level),
        details=report.Details(pick["shown"], causes, periods, trend),
        slider=ShareSlider("Share with the shortest lives"),
        build_report=report.build,
    )


def _life_table(pick: Picker, from_age: float) -> Call[lc.Lifespan]:
    ages, ax = bands_of(pick), pick.optional_column("ax")
    if pick["layout"] == "table":
        return Call(
            lc.lifespan_from_table,
            ages.start,
            pick.column("survivors"),
            years_lived=pick.optional_column("years_lived"),
            expectancy=pick.optional_column("expectancy"),
            from_age=from_age,
            age_to=ages.end,
        )
    if pick["layout"] == "rates":
        rates, per = pick.column("rate"), pick["per"]
        return Call(
            lc.lifespan_from_rates, ages.start, rates, per=per, from_age=from_age, age_to=ages.end, ax=ax
        )
    deaths, population = pick.column("deaths"), pick.column("population")
    return Call(lc.lifespan_lorenz, ages.start, deaths, population, from_age=from_age, age_to=ages.end, ax=ax)


def _removal_of_causes(pick: Picker, from_age: float) -> Extra[lc.LifespanChanges] | None:
    if not pick.get("causes"):
        return None
    if pick.get("followed"):
        pick.notes.append(lc.Note("causes-of-one-period", "To remove causes of death, show one period."))
        return None
    ages = bands_of(pick)
    call = Call(
        lc.eliminate_causes,
        ages.start,
        pick.column("rate" if pick["layout"] == "rates" else "deaths"),
        pick.optional_column("population"),
        Data(tuple(pick["causes"])),
        all_causes=pick.optional_column("all_causes"),
        per=pick.get("per") or 1,
        from_age=from_age,
        age_to=ages.end,
        ax=pick.optional_column("ax"),
    )
    return Extra("causes", call, after_steps=True)


def _comparison_of_periods(pick: Picker, call: Call[lc.Lifespan]) -> Extra[lc.LifespanChanges] | None:
    if pick.get("followed"):
        return None
    if len(pick["periods"]) > _MOST_COMPARED:
        message = f"To compare periods, keep {_MOST_COMPARED} of them or fewer with the row filter."
        pick.notes.append(lc.Note("many-periods", message))
    elif len(pick["periods"]) > 1:
        return Extra("periods", Call(lc.compare_lifespans, for_each(pick["period"], call)))
    return None
