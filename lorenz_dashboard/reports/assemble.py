"""From an Outcome to the page's Report, overlaying and comparing the groups of a split."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import Any

import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Analysis, Outcome

from .figure import GREY, Figure
from .forest import forest
from .formats import bracket, percent, with_limits
from .report import Block, Comparable, Readout, Report, Section, Sheet, View, readout_sheet

Builder = Callable[[Any, View], Report]
_MOST_DRAWN = 12


def assemble(outcome: Outcome, build: Builder, view: View, analysis: Analysis) -> Report:
    extras = {name: outcome.extras.get(name) for name in analysis.extras}
    view = replace(view, extras=extras, peers=list(outcome.results.values()))
    reports = {name: build(result, view) for name, result in outcome.results.items()}
    report = _compare(reports, analysis.split, view) if analysis.split else reports[""]
    closing = [report.method.section] if report.method else []
    return replace(report, notes=(*report.notes, *outcome.notes), sections=[*report.sections, *closing])


def _compare(reports: dict[str, Report], column: str, view: View) -> Report:
    parts = {name: report.comparable for name, report in reports.items() if report.comparable}
    values = {name: part.index.estimate for name, part in parts.items() if part.index.estimate}
    ranked = sorted(values, key=lambda name: -parts[name].sign * values[name].value)
    first, lead = next(iter(reports.values())), parts[ranked[0]].index
    finding = f"Only {column} {ranked[0]} could be analysed. {first.finding}"
    shown = list(parts) if len(parts) <= 3 else [ranked[0], ranked[-1]]
    readouts = [replace(r, label=f"{r.label}, {name}") for name in shown if (r := parts[name].beside)]
    readouts += [replace(parts[name].index, label=f"{_capital(lead.label)}, {name}") for name in shown]
    aside = "; ".join(
        f"{name} {with_limits(m.estimate, m.style)} {parts[name].basis}".rstrip()
        for name in shown
        if (m := parts[name].marked).estimate
    )
    notes = _notes(reports)
    if len({part.basis for part in parts.values()}) > 1:
        own = "; ".join(f"{name} {part.basis}" for name, part in parts.items())
        message = (
            f"Each group has its own reference ({own}). For a like comparison, set the reference to a value."
        )
        notes.insert(0, lc.Note("own-references", message, "warning"))
    if len(ranked) > 1:
        high, low = ranked[0], ranked[-1]
        gap = lc.difference(values[high], values[low])
        style, unit = (_points, " percentage points") if lead.style is percent else (lead.style, "")
        finding = (
            f"By {column}, the {lead.label} is {'higher' if len(ranked) == 2 else 'highest'} for {high}:"
            f" {style(gap.value)}{unit} above {low}{bracket(gap, style)}."
        )
        if towards := parts[high].towards:
            finding = (
                f"By {column}, the lean towards {towards} is {'greater' if len(ranked) == 2 else 'greatest'}"
                f" for {high}: its {lead.label} differs from that for {low} by {with_limits(gap, style)}."
            )
        finding += " That gap could be chance." * ((gap.low or 0) < 0 < (gap.high or 0))
        readouts.append(
            Readout(
                f"Difference, {high} less {low}", gap, "The groups are taken as separate people.", lead.style
            )
        )
        if len(ranked) > 2:
            message = (
                "The highest and lowest groups were picked after seeing the data, so their gap is overstated."
            )
            notes.insert(0, lc.Note("extremes", message, "warning"))
    if len(parts) > _MOST_DRAWN:
        notes.append(
            lc.Note(
                "many-groups", f"The figures show the first {_MOST_DRAWN} groups; the tables hold them all."
            )
        )

    figures = [_overlay([report.figures[-1] for report in reports.values()], parts), _forest(parts, view)]
    drawn = len(first.figures)  # as many as the page has room for
    titles = dict.fromkeys(section.title for report in reports.values() for section in report.sections)
    return Report(
        finding=finding,
        aside=f"{parts[ranked[0]].marked.label}: {aside}.",
        readouts=readouts,
        figures=figures[:drawn],
        notes=notes,
        sections=[
            Section("Groups compared", partial(_comparison, parts, ranked, figures[drawn:])),
            *(Section(title, partial(_merged, reports, title)) for title in titles),
        ],
        method=first.method,
        script=first.script,
    )


def _capital(label: str) -> str:
    return label[0].upper() + label[1:]


def _points(gap: float) -> str:
    return percent(gap).removesuffix("%")


def _notes(reports: dict[str, Report]) -> list[lc.Note]:
    """Each note once, under the names of the groups that it concerns."""
    groups = defaultdict(list)
    for name, report in reports.items():
        for note in report.notes:
            groups[note].append(name)
    return [
        note if len(names) == len(reports) else replace(note, message=f"{', '.join(names)}: {note.message}")
        for note, names in groups.items()
    ]


def _overlay(figures: list[Figure], parts: dict[str, Comparable]) -> Figure:
    model = figures[0]
    traces = [
        trace for trace in model.traces if trace.series == GREY and trace.kind == "line" and trace.legend
    ]
    for series, (name, part) in enumerate(list(parts.items())[:_MOST_DRAWN]):
        traces += [
            replace(trace, name=name, series=series, legend=trace.kind == "line", hover=None)
            for trace in part.traces()
            if trace.series != GREY and (trace.kind != "band" or len(parts) <= 3)
        ]
    ends = [end for figure in figures for end in figure.y.range or ()]
    return replace(
        model,
        traces=traces,
        x=next(iter(parts.values())).x or model.x,
        y=replace(model.y, range=(min(ends), max(ends)) if ends else None),
    )


def _forest(parts: dict[str, Comparable], view: View) -> Figure:
    lead = next(iter(parts.values())).index
    estimates = {name: part.index.estimate for name, part in parts.items() if part.index.estimate}
    label = _capital(lead.label)
    return forest(f"{label} by group, with {view.interval}s", label, estimates, percent=lead.style is percent)


def _comparison(parts: dict[str, Comparable], ranked: list[str], figures: list[Figure]) -> Iterator[Block]:
    yield from figures
    for kind in ("index", "marked"):
        readouts = {name: getattr(part, kind) for name, part in parts.items()}
        label = _capital(next(iter(readouts.values())).label)
        title = label if kind == "index" else "At the slider"  # a title names a download, so it is ours alone
        yield _titled(
            readout_sheet([replace(r, label=name) for name, r in readouts.items()], title),
            label,
        )
        gaps = [
            Readout(f"{b} less {a}", lc.difference(readouts[b].estimate, readouts[a].estimate), "")
            for b, a in combinations(ranked, 2)
        ]
        yield _titled(readout_sheet(gaps, f"{title}: gaps"), label)
    yield "Each interval stands alone: among many differences, some will leave out 0 by chance."


def _titled(table: Sheet, label: str) -> Sheet:
    return replace(
        table, frame=table.frame.rename(columns={"Figure": "Group"}), caption=f"{label}. {table.caption}"
    )


def _merged(reports: dict[str, Report], title: str) -> Iterator[Block]:
    """One section for all groups: their figures side by side, and their tables stacked."""
    sheets: dict[str, dict[str, Sheet]] = defaultdict(dict)
    for number, (name, report) in enumerate(reports.items()):
        for section in (section for section in report.sections if section.title == title):
            if not section.by_group:
                yield from section.blocks()
                return
            blocks = list(section.blocks())
            if readouts := [block for block in blocks if isinstance(block, Readout)]:
                blocks.append(readout_sheet(readouts, title))
            for block in blocks:
                if isinstance(block, Figure) and number < _MOST_DRAWN:
                    yield replace(block, title=f"{name}: {block.title}")
                elif isinstance(block, Sheet):
                    sheets[block.title][name] = block
    for by_group in sheets.values():
        stacked = pd.concat({name: table.frame for name, table in by_group.items()}, names=["Compared group"])
        shares = list(dict.fromkeys(name for table in by_group.values() for name in table.percent))
        yield replace(
            next(iter(by_group.values())), frame=stacked.reset_index(0).reset_index(drop=True), percent=shares
        )
