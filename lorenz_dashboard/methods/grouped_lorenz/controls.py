"""The side panel of the grouped Lorenz page."""

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data, optional_column
from lorenz_dashboard.analysis.compute import Analysis
from lorenz_dashboard.data_step import roles
from lorenz_dashboard.data_step.accounting import RowUse, taken_as_given
from lorenz_dashboard.data_step.boundaries import choose_map
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.methods.contract import Setup, ShareSlider, choose_level
from lorenz_dashboard.methods.shared.adjusting import choose_adjustment
from lorenz_dashboard.methods.shared.counts import (
    LAYOUTS,
    Counts,
    choose_layout_counts,
    guess_layout_or_expected,
)
from lorenz_dashboard.methods.shared.estimates import ESTIMATES_LAYOUT, guess_estimates

from . import estimates, report, values_report

_LAYOUTS = LAYOUTS | {"values": "One value"}
_COUNTS_ALONE = lc.Note(
    "counts-alone",
    "No population is used, so a large group has a high count even at an ordinary risk. To compare risks,"
    " add each group's population.",
    "warning",
)
GroupsSetup = Setup[lc.GroupedLorenz, report.Details, float]
ValuesSetup = Setup[lc.Lorenz, values_report.Details, float]


def choose(pick: Picker) -> GroupsSetup | ValuesSetup | estimates.EstimatesSetup:
    guess = guess_estimates(pick) or guess_layout_or_expected(pick) or "values"
    layout = pick.layout("layout", "Each row holds", _LAYOUTS | ESTIMATES_LAYOUT, guess)
    if layout == "estimates":
        return estimates.choose(pick)
    if layout == "values":
        return _choose_values(pick)
    return _choose_groups(pick, choose_layout_counts(pick, layout))


def _choose_groups(pick: Picker, counts: Counts) -> GroupsSetup:
    guess = pick.guess(roles.GROUP) or pick.guess(roles.AREA_CODE)
    group = pick.optional("group", "Group name", default=guess, help="Rows with the same name are summed.")
    split = pick.split()
    adjustment = choose_adjustment(pick, counts, group, split)
    with pick.controls.fold("More options"):
        steps = () if adjustment else counts.choose_summing(pick, group)
        level = choose_level(pick)
    if adjustment:
        call = Call(lc.standardized_lorenz, adjustment.rates(level))
    else:
        call = Call(
            lc.grouped_lorenz,
            counts.cases,
            Data(counts.population),
            labels=optional_column(group),
            denominator=counts.denominator,
        )
    keys = adjustment.keys if adjustment else ()
    return Setup(
        analysis=Analysis(call, steps, split, level=level),
        details=report.Details(
            person_time=counts.denominator == "person-time", basis=adjustment.basis if adjustment else None
        ),
        slider=ShareSlider("Share of expected cases" if adjustment else "Share at the highest rates"),
        build_report=report.build,
        map=choose_map(pick, group, split=split),
        rows=counts.rows_by(
            *([group] if group else pick.data.structure.keys), split, adjust_for=keys if group else None
        ),
        standard=adjustment.table if adjustment else None,
    )


def _choose_values(pick: Picker) -> ValuesSetup:
    value = pick.column("value", "Value", roles.VALUE)
    if pick.data.structure.keys and value in roles.CASES_ALONE.likely(pick.data)[:1]:
        pick.checks.append(lambda kept: [_COUNTS_ALONE] if kept.profiles[value].whole else [])
    weights = pick.optional("weights", "Sampling weights", roles.WEIGHTS)
    group = _choose_unit(pick)
    split = pick.split()
    with pick.controls.fold("More options"):
        level = choose_level(pick)
    call = Call(lc.lorenz, Data(value), weights=optional_column(weights))
    return Setup(
        analysis=Analysis(call, split=split, level=level),
        details=values_report.Details(value),
        slider=ShareSlider("Share with the highest values"),
        build_report=values_report.build,
        rows=RowUse([group, split], values=[value]),
    )


def _choose_unit(pick: Picker) -> str | None:
    """Which of the table's keys has one value each. With several to choose from, the values cannot tell."""
    if not pick.data.structure.keys or taken_as_given(pick.controls):
        return None
    return pick.column("unit", "What is a group?", roles.UNIT) or None
