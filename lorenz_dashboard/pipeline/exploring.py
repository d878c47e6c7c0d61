"""The Report at every stop along the curve, so that a drag needs nothing more from the server."""

from bisect import bisect
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import lorenz_core as lc
from lorenz_dashboard.analysis.compute import Outcome
from lorenz_dashboard.methods.contract import Notch, Scale, Setup
from lorenz_dashboard.reports.assemble import assemble
from lorenz_dashboard.reports.browser.payload import Payload, drawings, packed, track_payload
from lorenz_dashboard.reports.report import Block, Report, Section, View
from lorenz_dashboard.reports.track import Stop, Track, stop_of
from lorenz_dashboard.visit.cache import Cache

from .choices import Choices
from .following import period_scale, reports_by_period
from .mapping import with_map, with_maps

_STOPS: Cache[list[Stop]] = Cache()
_DRAWINGS: Cache[Payload] = Cache()
_PAYLOADS: Cache[Payload] = Cache()
_BLOCKS: Cache[dict[str, list[Block]]] = Cache()
_PERIODS: Cache[tuple[dict[str, Report], Track, Payload]] = Cache()


@dataclass(frozen=True)
class Explored:
    """The Report where the reader now is, and what it would say everywhere else."""

    report: Report
    track: Track
    payload: Payload
    map_payload: Payload | None


def scale_of(choices: Choices, outcome: Outcome[Any]) -> Scale[Any]:
    """Where the marker can stop. This adds any controls that go with it to the forms."""
    controls, form = choices.pick.controls, choices.forms.under_curve
    form.clear()
    with controls.into(form):
        scale = choices.setup.slider.scale(controls, list(outcome.results.values()))
    if outcome.over_time:
        return period_scale(controls, outcome.over_time, scale)
    return scale


def explore(choices: Choices, outcome: Outcome[Any], scale: Scale[Any], notes: list[lc.Note]) -> Explored:
    """`notes` are those of the table, and hold at every stop."""
    if choices.setup.analysis.over_time:
        return _explore_periods(choices, outcome, scale, notes)
    setup, doubts, names = choices.setup, choices.doubts(), choices.names

    def report_at(notch: Notch[Any]) -> Report:
        report = _report(setup, outcome, notch.position)
        return replace(report, notes=(*doubts, *report.notes, *outcome.notes, *notes))

    def work_out_stops() -> list[Stop]:
        return [
            names.throughout(stop_of(report_at(notch), notch.setting, notch.text)) for notch in scale.notches
        ]

    # Details and positions stand in the key as their repr, which must therefore spell out all that they hold.
    told = repr((setup.details, scale.notches, names, setup.map and setup.map.part))
    key = (choices.page, *choices.key, outcome.complete, told, *doubts, *notes)
    stops = _STOPS.get(key, work_out_stops, owner=choices.owner)

    # The present position may lie between two notches, or stand in for one.
    present = scale.present
    report, map_payload = with_map(names.throughout(report_at(present)), choices)
    report = _building_once(report, _BLOCKS.get(key, dict, owner=choices.owner))
    pairs = zip(scale.notches, stops, strict=True)
    others = [(notch.order, stop) for notch, stop in pairs if notch.order != present.order]
    at = bisect([order for order, _ in others], present.order)
    stops = [stop for _, stop in others]
    stops.insert(at, stop_of(report, present.setting, names.in_text(present.text)))
    track = Track(names.in_text(scale.label), stops, at)

    def pack() -> Payload:
        drawn = _DRAWINGS.get(key, lambda: drawings(report), owner=choices.owner)
        return packed(track_payload(track, drawn))

    extra_stop = "" if present in scale.notches else repr(present)
    payload = _PAYLOADS.get((key, extra_stop), pack, owner=choices.owner)
    return Explored(report, track, payload | _this_run(choices, at, map_payload), map_payload)


def _explore_periods(
    choices: Choices, outcome: Outcome[Any], scale: Scale[Any], notes: list[lc.Note]
) -> Explored:
    """Each stop is a period, and has a curve and a map of its own."""
    doubts, names = choices.doubts(), choices.names
    shown, marked = scale.present.position
    key = (
        choices.page,
        *choices.key,
        outcome.complete,
        repr((choices.setup.details, marked, names)),
        *doubts,
        *notes,
    )

    def work_out() -> tuple[dict[str, Report], Track, Payload]:
        reports = {
            period: names.throughout(replace(report, notes=(*doubts, *report.notes, *outcome.notes, *notes)))
            for period, report in reports_by_period(choices, outcome, marked).items()
        }
        stops = [
            replace(stop_of(report, notch.setting, notch.text), figure=report.figure())
            for notch, report in zip(scale.notches, reports.values(), strict=True)
        ]
        track = Track(scale.label, stops, of_periods=True)
        return reports, track, packed(track_payload(track, drawings(reports[shown])))

    reports, track, payload = _PERIODS.get(key, work_out, owner=choices.owner)
    report, map_payload = with_maps(reports, shown, choices)
    at = list(reports).index(shown)
    return Explored(report, replace(track, at=at), payload | _this_run(choices, at, map_payload), map_payload)


def _building_once(report: Report, built: dict[str, list[Block]]) -> Report:
    """The report, with the blocks of its still sections kept in `built`, by title, from run to run."""

    def blocks_of(section: Section) -> list[Block]:
        if section.title not in built:
            built[section.title] = list(section.blocks())
        return built[section.title]

    sections = [
        replace(section, blocks=partial(blocks_of, section)) if section.still else section
        for section in report.sections
    ]
    return replace(report, sections=sections)


def _this_run(choices: Choices, at: int, map_payload: Payload | None) -> Payload:
    """What the browser needs beside the stops, which are kept from run to run."""
    return {"at": at, "origin": choices.origin(), "map": map_payload and map_payload["digest"]}


def _report(setup: Setup[Any, Any, Any], outcome: Outcome[Any], position: object) -> Report:
    view = View(position, setup.analysis.level, outcome.extras)
    reports = {
        group: setup.build_report(result, setup.details, view) for group, result in outcome.results.items()
    }
    report = assemble(reports, setup.analysis.split, view)
    if setup.map and setup.map.part in reports:
        return replace(report, along=reports[setup.map.part].along)
    return report
