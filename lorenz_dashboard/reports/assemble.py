"""From each group's Report to the page's, overlaying and comparing the groups of a split."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations

import pandas as pd

import lorenz_core as lc

from .figure import GREY, Figure, Mark
from .forest import forest
from .formats import bracket, capital, percent, points, value_of, with_limits
from .report import Block, Comparable, Readout, Report, Section, Sheet, View, readout_sheet

_MOST_DRAWN = 12
_CODE = re.compile(r"-?\d{1,3}(\.\d+)?")  # a year has four digits, and speaks for itself


def assemble(reports: dict[str, Report], split: str | None, view: View[object]) -> Report:
    """`reports` holds one Report for each value of the column `split`; without a split, one under ""."""
    report = _compare(reports, split, view) if split else reports[""]
    if report.method:
        report = replace(report, sections=[*report.sections, report.method.section])
    return report


def _compare(reports: dict[str, Report], column: str, view: View[object]) -> Report:
    reports = {_group_name(column, name): _with_companion_below(report) for name, report in reports.items()}
    parts = {name: report.comparable for name, report in reports.items() if report.comparable}
    indices = {name: part.index.estimate for name, part in parts.items() if part.index.estimate}
    ranked = sorted(indices, key=lambda name: -parts[name].sign * indices[name].value)
    high, low, first = ranked[0], ranked[-1], next(iter(reports.values()))
    shown = parts if len(parts) <= 3 else {high: parts[high], low: parts[low]}
    lead = parts[high].index

    readouts = [replace(part.index, label=f"{capital(lead.label)}, {name}") for name, part in shown.items()]
    finding = f"By {column}, only {high} could be analysed. {first.finding}"
    if len(ranked) > 1:
        gap = lc.difference(indices[high], indices[low])
        finding = _gap_in_words(column, ranked, parts[high], gap)
        explanation = (
            "The first group's figure minus the second's. The interval assumes that nobody is in both groups."
        )
        readouts.append(Readout(f"Difference, {high} minus {low}", gap, explanation, lead.style))
    readouts += [replace(r, label=f"{r.label}, {name}") for name, part in shown.items() if (r := part.beside)]
    at_slider = "; ".join(
        f"{name} {with_limits(part.marked.estimate, part.marked.style)} {part.basis}".rstrip()
        for name, part in shown.items()
        if part.marked.estimate
    )

    tabs = {section.title: section.tab for report in reports.values() for section in report.sections}
    return Report(
        finding=finding,
        aside=" ".join([f"{parts[high].marked.label}: {at_slider}.", *_explained(shown)]),
        readouts=readouts,
        figure=lambda: _overlay([report.figure() for report in reports.values()], parts),
        marks=list(_marks(reports, parts)),
        notes=list(_comparison_notes(reports, parts, len(ranked))),
        sections=[
            Section("Groups compared", partial(_comparison, parts, ranked, view)),
            *(Section(title, partial(_merged, reports, title), tab=tab) for title, tab in tabs.items()),
        ],
        method=first.method,
        script=first.script,
    )


def _group_name(column: str, value: str) -> str:
    """A code such as 0 would be read as one of the figures beside it, so it gets its column's name."""
    return f"{column} {value}" if _CODE.fullmatch(value) else value


def _explained(parts: dict[str, Comparable]) -> Iterator[str]:
    for name, part in parts.items():
        if part.explained:
            yield f"For {name}, {part.explained[0].lower()}{part.explained[1:]}"


def _with_companion_below(report: Report) -> Report:
    """There is no room beside the curve for a figure from every group."""
    if (companion := report.companion) is None:
        return report
    section = Section("Each group's own figure", lambda: [companion.marked_figure], tab="Groups compared")
    return replace(report, sections=[section, *report.sections])


def _gap_in_words(column: str, ranked: list[str], highest: Comparable, gap: lc.Estimate) -> str:
    high, low, index, just_two = ranked[0], ranked[-1], highest.index, len(ranked) == 2
    style, unit = (points, " percentage points") if index.style is percent else (index.style, "")
    if highest.towards:
        sentence = (
            f"By {column}, the concentration at {highest.towards} is {'greater' if just_two else 'greatest'}"
            f" for {high}: its {index.label} differs from that for {low} by {with_limits(gap, style)}."
        )
    else:
        sentence = (
            f"By {column}, the {index.label} is {'higher' if just_two else 'highest'} for {high}:"
            f" {value_of(gap, style)}{unit} above {low}{bracket(gap, style)}."
        )
    if (gap.low or 0) < 0 < (gap.high or 0):
        sentence += " That gap could be chance."
    return sentence


def _comparison_notes(
    reports: dict[str, Report], parts: dict[str, Comparable], compared: int
) -> Iterator[lc.Note]:
    if compared > 2:
        message = (
            "The highest and lowest groups were picked after seeing the data, so their gap is overstated."
        )
        yield lc.Note("extremes", message, "warning")
    if len({part.basis for part in parts.values()}) > 1:
        own = "; ".join(f"{name} {part.basis}" for name, part in parts.items())
        message = (
            f"Each group has its own reference ({own}). To compare like with like, set the reference to one"
            " value for all groups."
        )
        yield lc.Note("own-references", message, "warning")
    yield from _notes(reports)
    if len(parts) > _MOST_DRAWN:
        yield lc.Note(
            "many-groups", f"The figures show the first {_MOST_DRAWN} groups; the tables hold them all."
        )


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


def _marks(reports: dict[str, Report], parts: dict[str, Comparable]) -> Iterator[Mark]:
    """Each group's own point. Only a bracket that they all share is kept."""
    leads = [part.mark or reports[name].marks[0] for name, part in parts.items()][:_MOST_DRAWN]
    shared = len({mark.across for mark in leads}) == 1
    for series, mark in enumerate(leads):
        yield Mark(mark.x, mark.y, mark.across if shared and series == 0 else None, series=series)


def _overlay(figures: list[Figure], parts: dict[str, Comparable]) -> Figure:
    model = figures[0]
    traces = [trace for trace in model.traces if trace.series == GREY and trace.kind == "line"]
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


def _forest(parts: dict[str, Comparable], view: View[object]) -> Figure:
    lead = next(iter(parts.values())).index
    estimates = {name: part.index.estimate for name, part in parts.items() if part.index.estimate}
    label = capital(lead.label)
    return forest(f"{label} by group, with {view.interval}s", label, estimates, percent=lead.style is percent)


def _comparison(parts: dict[str, Comparable], ranked: list[str], view: View[object]) -> Iterator[Block]:
    yield _forest(parts, view)
    yield from _explained(parts)
    for kind in ("index", "marked"):
        readouts = {name: getattr(part, kind) for name, part in parts.items()}
        label = capital(next(iter(readouts.values())).label)
        title = label if kind == "index" else "At the slider"  # a title names a download, so it is ours alone
        yield _titled(
            readout_sheet([replace(r, label=name) for name, r in readouts.items()], title),
            label,
        )
        gaps = [
            Readout(
                f"{b} minus {a}",
                lc.difference(readouts[b].estimate, readouts[a].estimate),
                "",
                readouts[b].style,
            )
            for b, a in combinations(ranked, 2)
        ]
        yield _titled(readout_sheet(gaps, f"{title}: gaps"), label)
    yield (
        "When many groups are compared, a few gaps will look real by chance. The intervals do not allow for"
        " that."
    )


def _titled(table: Sheet, label: str) -> Sheet:
    return replace(
        table,
        frame=table.frame.rename(columns={"Figure": "Group"}),
        caption=f"{label}. {table.caption}".strip(),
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
