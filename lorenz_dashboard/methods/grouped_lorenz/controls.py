"""The side panel of the grouped Lorenz page."""

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call
from lorenz_dashboard.analysis.compute import Analysis
from lorenz_dashboard.data_step.boundaries import choose_map
from lorenz_dashboard.data_step.picker import Picker
from lorenz_dashboard.methods.contract import Setup, ShareSlider, choose_level
from lorenz_dashboard.methods.shared.adjusted_report import EXPECTED
from lorenz_dashboard.methods.shared.adjusting import Adjustment, choose_adjustment
from lorenz_dashboard.methods.shared.counts import cases_of, summing, unit_of
from lorenz_dashboard.methods.shared.estimates import errors_of

from .details import Details, Result
from .report import build

Curve = tuple[Call[Result], Details, ShareSlider]
"""What differs between the kinds of table: the call that makes the curve, and the words for it."""


def choose(pick: Picker) -> Setup[Result, Details, float]:
    of_values, split = pick["layout"] == "values", pick["split"]
    of_counts = not of_values and pick["layout"] != "estimates"
    names = pick.get("unit" if of_values else "group_name")
    pick.show("split")
    adjustment = choose_adjustment(pick, names, has_funnel=True) if of_counts else None
    with pick.controls.fold("More options"):
        level = choose_level(pick)

    if adjustment:
        call, details, slider = _of_adjusted_counts(adjustment, level)
    elif of_counts:
        call, details, slider = _of_counts(pick)
    else:
        call, details, slider = _of_values(pick) if of_values else _of_estimates(pick)
    return Setup(
        analysis=Analysis(call, summing(pick) if of_counts else (), split, level=level),
        details=details,
        slider=slider,
        build_report=build,
        map=choose_map(pick, names, split=split) if names or not of_values else None,
        standard=adjustment.table if adjustment else None,
        reference=adjustment.reference_table if adjustment else None,
    )


def _of_adjusted_counts(adjustment: Adjustment, level: float) -> Curve:
    call = Call(lc.standardized_lorenz, adjustment.rates(level))
    return call, Details(EXPECTED, "ratio", basis=adjustment.basis), ShareSlider("Share of expected cases")


def _of_counts(pick: Picker) -> Curve:
    call = Call(
        lc.grouped_lorenz,
        cases_of(pick),
        pick.column("population"),
        labels=pick.optional_column("group_name"),
        denominator=pick["denominator"],
    )
    return call, Details(unit_of(pick), "rate"), ShareSlider("Share at the highest rates")


def _of_values(pick: Picker) -> Curve:
    call = Call(
        lc.lorenz,
        pick.column("value"),
        weights=pick.optional_column("weights"),
        labels=pick.optional_column("unit"),
    )
    return call, Details("rows", pick["value"], "the total"), ShareSlider("Share with the highest values")


def _of_estimates(pick: Picker) -> Curve:
    call = Call(
        lc.lorenz_of_estimates,
        pick.column("estimate"),
        pick.column("population"),
        labels=pick.optional_column("group_name"),
        **errors_of(pick),
    )
    details = Details("people", pick["estimate"], "the total")
    return call, details, ShareSlider("Share with the highest estimates")
