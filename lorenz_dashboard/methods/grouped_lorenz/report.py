"""The Report for a Lorenz curve of groups."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import lorenz_core as lc
from lorenz_dashboard.methods.shared.adjusted_report import EXPECTED, SCRIPT, Basis, adjusted_method
from lorenz_dashboard.methods.shared.citations import GINI_FORMULA, LEE, PIETRA_FORMULA
from lorenz_dashboard.methods.shared.funnel import count_script, count_sections
from lorenz_dashboard.methods.shared.noisy_curve import (
    NOISE,
    comparable,
    headline,
    more_readouts,
    named_groups,
    noise_aside,
    noisy_figure,
    script,
    top_share,
)
from lorenz_dashboard.reports.area_map import Along
from lorenz_dashboard.reports.curves import lit_by_share, share_mark
from lorenz_dashboard.reports.forest import forest
from lorenz_dashboard.reports.formats import share_of
from lorenz_dashboard.reports.report import (
    Block,
    Method,
    Readout,
    Report,
    Section,
    View,
    curve_sheet,
    readout_sheet,
    sheet,
)

from . import adjusted

METHOD = Method(
    "Groups were sorted by rate, and their cumulative share of cases L was plotted against their cumulative"
    " share of the population F. The Gini index is twice the area between this curve and the diagonal."
    f" {NOISE}",
    (GINI_FORMULA, PIETRA_FORMULA),
    LEE,
)
_MOST_DRAWN = 20


@dataclass(frozen=True)
class Details:
    person_time: bool
    basis: Basis | None = None  # there if expected cases stand for the population


def _groups(result: lc.GroupedLorenz) -> Iterator[Block]:
    highest = result.table.iloc[::-1].head(_MOST_DRAWN)
    rates = {row.group: lc.Estimate(row.relative_risk) for row in highest.itertuples()}
    title = "Each group's rate" if len(highest) == len(result.table) else f"The {_MOST_DRAWN} highest rates"
    yield forest(f"{title}, as observed", "Times the overall rate", rates, line_at=1)
    headings = {
        "group": "Group",
        "cases": "Cases",
        "population": "Population",
        "rate": "Rate",
        "relative_risk": "Relative risk",
        "cumulative_population": "Cumulative population%",
        "cumulative_cases": "Cumulative cases%",
        "attributable_risk": "Attributable risk%",
    }
    yield sheet(
        "Groups, lowest rate first", result.table, headings, "Relative risk is against the overall rate."
    )


def _tables(result: lc.GroupedLorenz, readouts: list[Readout]) -> Iterator[Block]:
    yield curve_sheet(result.curve, "Top shares, observed")
    if result.adjusted_curve:
        yield curve_sheet(result.adjusted_curve, "Top shares, noise-adjusted")
    yield readout_sheet(readouts)


def _along(result: lc.GroupedLorenz, share: float) -> Along:
    return Along(result.table, "group", "group", lit_by_share(result.table["cumulative_population"], share))


def build(result: lc.GroupedLorenz, details: Details, view: View[float]) -> Report:
    if details.basis and result.standardized:
        return _adjusted_report(result, result.standardized, details.basis, view)
    return _crude_report(result, details, view)


def _adjusted_report(
    result: lc.GroupedLorenz, rates: lc.StandardizedRates, basis: Basis, view: View[float]
) -> Report:
    share, (first, rest) = top_share(result, view.at), adjusted.readouts(result, basis)
    compared = comparable(result, view)
    return Report(
        finding=basis.finding("groups at highest risk", share, view.at),
        aside=f"{noise_aside(result, view.at)} {adjusted.explained(result, basis)}".rstrip(),
        readouts=first,
        figure=lambda: noisy_figure(result, view, "Lorenz curve", f"Share of {EXPECTED}, lowest ratio first"),
        marks=[share_mark(view.at, share, EXPECTED)],
        named=named_groups(result, view.at),
        along=replace(_along(result, view.at), against=basis.against),
        notes=result.notes,
        sections=[
            Section("The groups", lambda: adjusted.groups(rates, basis, view)),
            *count_sections(result.table, view, people=False, against=basis.against),
            Section("More indices", lambda: rest, tab="Tables"),
            Section("Tables", lambda: _tables(result, [*first, *rest])),
        ],
        method=adjusted_method(adjusted.METHOD, basis),
        script=[*script(view), SCRIPT, *count_script(view, basis.against)],
        comparable=replace(
            compared,
            index=replace(compared.index, label=adjusted.index_name(result, basis)),
            marked=replace(compared.marked, label=f"Share of cases where {view.at:.0%} would be expected"),
            beside=adjusted.crude_readout(result, basis),
            explained=adjusted.explained(result, basis, briefly=True),
        ),
    )


def _crude_report(result: lc.GroupedLorenz, details: Details, view: View[float]) -> Report:
    unit, verb = ("person-time", "has") if details.person_time else ("people", "have")
    share = top_share(result, view.at)
    return Report(
        finding=f"The {view.at:.0%} of {unit} at the highest rates {verb} {share_of(share, 'the cases')}.",
        aside=noise_aside(result, view.at),
        readouts=headline(result),
        figure=lambda: noisy_figure(result, view, "Lorenz curve", f"Share of {unit}, lowest rate first"),
        marks=[share_mark(view.at, share, unit)],
        named=named_groups(result, view.at),
        along=_along(result, view.at),
        notes=result.notes,
        sections=[
            Section("The groups", lambda: _groups(result)),
            *count_sections(result.table, view, people=not details.person_time),
            Section("More indices", lambda: more_readouts(result), tab="Tables"),
            Section("Tables", lambda: _tables(result, [*headline(result), *more_readouts(result)])),
        ],
        method=METHOD,
        script=[*script(view), *count_script(view)],
        comparable=comparable(result, view),
    )
