"""Turning a page's analysis into one that follows the periods, and the Report at one of them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data
from lorenz_dashboard.analysis.compute import Step
from lorenz_dashboard.data_step.picker import Picker
from lorenz_dashboard.reports import timeline
from lorenz_dashboard.reports.figure import GREY, Figure
from lorenz_dashboard.reports.formats import capital
from lorenz_dashboard.reports.report import Companion, Report, Section, readout_sheet
from lorenz_dashboard.reports.timeline import Wording

from .adjusted_report import adjusted_for

_SAME_GROUPS = "Only groups that are in every period"
_TIMELINE_HEIGHT = 163  # pixels: the curve below it still fits a laptop's screen
_PER = 100_000
_MEAN_GAP = (
    "The average gap between two people's {}. It equals 2 × the Gini × the figure for everyone together."
)
_SLOPE = "The change from the bottom of the ranking to the top, along a straight line (the slope index)."


def choose_same_groups(pick: Picker) -> Step | None:
    """The step that keeps the groups that are in every period, if the visitor wants it."""
    group = pick.get("group_name") or pick.get("unit") or (pick.reading.use and pick.get("exposure"))
    if not group or not pick.controls.switch("same_groups", _SAME_GROUPS):
        return None
    figures = ("cases", "rate", "estimate", "value", "expected", "population")
    needs = [pick[role] for role in figures if pick.get(role)]
    return Call(lc.keep_constant_groups, Data(), group, pick["followed"], needs=needs)


def wording_of(results: Mapping[str, Any], pick: Picker) -> Wording:
    result = next(iter(results.values()))
    index = "Gini"
    allowed_for = ["age" if key == pick["adjusted_age"] else key for key in pick.get("adjusted_for") or ()]
    if hasattr(result, "index"):
        index = "concentration index"
    elif all(getattr(each, "adjusted_gini", None) for each in results.values()):
        allowed_for.append("chance")
    elif hasattr(result, "adjusted_gini") and not allowed_for:
        index = "observed Gini"
    if allowed_for:
        index += f" {adjusted_for(*allowed_for)}"
    match result:
        case lc.Lifespan():
            return timeline.OF_LIVES
        case lc.Lognormal():
            return timeline.OF_AGES
        case lc.GroupedLorenz() | lc.GroupedConcentration():
            gap = _SLOPE if hasattr(result, "index") else _MEAN_GAP.format("rates")
            if result.standardized and not result.crude:
                return Wording(index, "overall ratio to expected cases", gap)
            return Wording(
                index, "crude rate" if result.standardized else "overall rate", gap, _PER, " in 100,000"
            )
        case lc.Concentration() if result.binary:
            return Wording(index, "share of cases", _SLOPE, 100, " in 100")
    column = pick.reading.first("estimate", "value", "outcome")
    return Wording(
        index, f"mean of {column}", _SLOPE if hasattr(result, "index") else _MEAN_GAP.format("values")
    )


def at_period(period: str, reports: Mapping[str, Report], result: lc.OverTime, wording: Wording) -> Report:
    """The finding is about all the periods. The curve, the readouts and the sections are this one's."""
    own, first = reports[period], result.table["period"].iloc[0]
    title = f"{capital(wording.index)}, over time"
    notes = [
        replace(note, message=f'{note.message} See "{_SAME_GROUPS}" in the side panel.')
        if note.code == "groups-come-and-go"
        else note
        for note in result.notes
        if note.code not in timeline.SAID_ASIDE
    ]
    for note in own.notes:
        is_general = all(note in report.notes for report in reports.values())
        notes.append(note if is_general else replace(note, message=f"{period}: {note.message}"))
    return Report(
        finding=timeline.finding(result, wording),
        aside=timeline.aside(result),
        named=f"{period}: {own.finding}",
        readouts=timeline.readouts(result, period, wording),
        figure=lambda: _over_the_first(period, own, first, reports[first]),
        marks=own.marks,
        companion=Companion(
            lambda: timeline.timeline(title, {title: result.table}, _TIMELINE_HEIGHT),
            [timeline.period_mark(result, period)],
        ),
        notes=notes,
        sections=[
            Section("Over time", lambda: timeline.blocks(result, wording)),
            Section(
                f"Figures for {period}",
                lambda: [readout_sheet(own.readouts, "This period's figures")],
                tab="Tables",
            ),
            *(_of_period(section, period) for section in own.sections),
        ],
        method=own.method and timeline.with_trend(own.method),
        script=own.script,
        along=own.along,
    )


def _of_period(section: Section, period: str) -> Section:
    if not section.by_group:
        return section
    return replace(section, blocks=lambda: [f"For {period}.", *section.blocks()])


def _over_the_first(period: str, own: Report, first: str, its_report: Report) -> Figure:
    """The period's curve and band, with the first period's curve faint behind them."""
    figure = own.figure()
    if own.comparable is None or its_report.comparable is None:
        return figure
    equality = [trace for trace in figure.traces if trace.series == GREY and trace.kind == "line"]
    earlier = next(trace for trace in its_report.comparable.traces() if trace.kind == "line")
    faint = replace(earlier, name=f"In {first}", series=GREY, style="solid", hover=None)
    present = [replace(trace, hover=None) for trace in own.comparable.traces()]
    return replace(figure, title=f"{figure.title}, {period}", traces=[*equality, faint, *present])
