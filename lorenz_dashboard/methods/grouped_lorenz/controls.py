"""The side panel of the grouped Lorenz page."""

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call
from lorenz_dashboard.analysis.compute import Analysis
from lorenz_dashboard.data_step.boundaries import choose_map
from lorenz_dashboard.data_step.picker import Picker
from lorenz_dashboard.methods.contract import Setup, ShareSlider, choose_level
from lorenz_dashboard.methods.shared.adjusted_report import EXPECTED
from lorenz_dashboard.methods.shared.adjusting import choose_adjustment
from lorenz_dashboard.methods.shared.counts import cases_of, is_person_time, summing
from lorenz_dashboard.methods.shared.estimates import errors_of

from .details import Details, Result
from .report import build

PageSetup = Setup[Result, Details, float]


def choose(pick: Picker) -> PageSetup:
    pick.show("split")
    if pick["layout"] == "estimates":
        return _of_estimates(pick)
    return _of_values(pick) if pick["layout"] == "values" else _of_counts(pick)


def _of_counts(pick: Picker) -> PageSetup:
    group, split = pick["group_name"], pick["split"]
    adjustment = choose_adjustment(pick, group, has_funnel=True)
    with pick.controls.fold("More options"):
        level = choose_level(pick)
    if adjustment:
        call = Call(lc.standardized_lorenz, adjustment.rates(level))
        details = Details(EXPECTED, "ratio", basis=adjustment.basis)
    else:
        details = Details("person-time" if is_person_time(pick) else "people", "rate")
        call = Call(
            lc.grouped_lorenz,
            cases_of(pick),
            pick.column("population"),
            labels=pick.optional_column("group_name"),
            denominator=pick["denominator"],
        )
    return Setup(
        analysis=Analysis(call, summing(pick), split, level=level),
        details=details,
        slider=ShareSlider("Share of expected cases" if adjustment else "Share at the highest rates"),
        build_report=build,
        map=choose_map(pick, group, split=split),
        standard=adjustment.table if adjustment else None,
        reference=adjustment.reference_table if adjustment else None,
    )


def _of_values(pick: Picker) -> PageSetup:
    with pick.controls.fold("More options"):
        level = choose_level(pick)
    call = Call(
        lc.lorenz,
        pick.column("value"),
        weights=pick.optional_column("weights"),
        labels=pick.optional_column("unit"),
    )
    return Setup(
        analysis=Analysis(call, split=pick["split"], level=level),
        details=Details("rows", pick["value"], "the total"),
        slider=ShareSlider("Share with the highest values"),
        build_report=build,
        map=choose_map(pick, pick["unit"], split=pick["split"]) if pick.get("unit") else None,
    )


def _of_estimates(pick: Picker) -> PageSetup:
    with pick.controls.fold("More options"):
        level = choose_level(pick)
    call = Call(
        lc.lorenz_of_estimates,
        pick.column("estimate"),
        pick.column("population"),
        labels=pick.optional_column("group_name"),
        **errors_of(pick),
    )
    return Setup(
        analysis=Analysis(call, split=pick["split"], level=level),
        details=Details("people", pick["estimate"], "the total"),
        slider=ShareSlider("Share with the highest estimates"),
        build_report=build,
        map=choose_map(pick, pick["group_name"], split=pick["split"]),
    )
