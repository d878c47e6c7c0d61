"""The grouped Lorenz page's views below the curve."""

from collections.abc import Iterator

import lorenz_core as lc
from lorenz_dashboard.methods.shared.adjusted_report import Basis, rates_sheet
from lorenz_dashboard.methods.shared.estimates_report import HEADINGS
from lorenz_dashboard.methods.shared.funnel import count_sections, estimate_sections
from lorenz_dashboard.reports.forest import forest, row_estimate
from lorenz_dashboard.reports.report import Block, Section, View, curve_sheet, sheet

from .details import Details, Result

_MOST_DRAWN = 20  # groups in one figure: more would not be legible


def sections_of(result: Result, details: Details, view: View[float]) -> list[Section]:
    if isinstance(result, lc.Lorenz):
        return [Section("Who holds how much", lambda: [curve_sheet(result.curve)])]
    if isinstance(result, lc.LorenzOfEstimates):
        return [
            *estimate_sections(result.comparison, result.mean.value, details.measure, view),
            Section("The groups", lambda: [sheet("Groups, lowest estimate first", result.table, HEADINGS)]),
        ]
    basis, rates = details.basis, result.standardized
    return [
        Section("The groups", lambda: _ratios(rates, basis, view) if basis and rates else _rates(result)),
        *count_sections(
            result.table, view, people=details.unit == "people", against=basis.against if basis else "own"
        ),
    ]


def _rates(result: lc.GroupedLorenz) -> Iterator[Block]:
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
        "Groups, lowest rate first",
        result.table,
        headings,
        "Relative risk is a group's rate divided by the overall rate. Attributable risk is the share of"
        " cases that would go if every group with a higher rate had this group's rate.",
    )


def _ratios(rates: lc.StandardizedRates, basis: Basis, view: View[float]) -> Iterator[Block]:
    highest = rates.table.nlargest(_MOST_DRAWN, "ratio")
    ratios = {
        str(row["group"]): row_estimate(row, "ratio", "ratio_low", "ratio_high")
        for _, row in highest.iterrows()
    }
    title = "Each group's ratio" if len(highest) == len(rates.table) else f"The {_MOST_DRAWN} highest ratios"
    yield forest(f"{title}, as observed", "Observed ÷ expected cases", ratios, line_at=1)
    yield rates_sheet(rates, basis, view.interval)
