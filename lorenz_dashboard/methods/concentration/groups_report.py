"""The Report for a concentration curve of groups."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import lorenz_core as lc
from lorenz_dashboard.methods.shared.adjusted_report import Basis
from lorenz_dashboard.methods.shared.funnel import level_sections
from lorenz_dashboard.methods.shared.noisy_curve import ADJUSTED, chance_readout
from lorenz_dashboard.reports import formats
from lorenz_dashboard.reports.curves import curve_line
from lorenz_dashboard.reports.forest import forest, row_estimate
from lorenz_dashboard.reports.formats import percent
from lorenz_dashboard.reports.report import Block, Readout, Report, Section, View, sheet

from .adjusted_report import adjusted_report
from .shared_report import LEVELS_TAB, Position, curve_report


@dataclass(frozen=True)
class Details:
    exposure: str
    person_time: bool
    basis: Basis | None = None  # there if expected cases stand for the population


def _ratios(result: lc.GroupedConcentration, view: View[Position]) -> Iterator[Block]:
    estimates = {
        row["level"]: row_estimate(row, "rate_ratio", "rate_ratio_low", "rate_ratio_high")
        for _, row in result.table.head(100).iterrows()
    }
    yield forest(
        f"Rate ratio against {result.reference}, with {view.interval}s",
        "Rate ratio",
        estimates,
        ratios=True,
    )
    headings = {"level": "Level"}
    for name, heading in (("rate_ratio", "Rate ratio"), ("odds_ratio", "Odds ratio")):
        headings |= {name: heading, f"{name}_low": f"{heading}, low", f"{name}_high": f"{heading}, high"}
    headings["population_odds_ratio"] = "Odds ratio against everyone"
    yield sheet(
        "Rate and odds ratios",
        result.table,
        headings,
        f"Against {result.reference}, with Wald intervals on the log scale.",
    )


def _more_readouts(result: lc.GroupedConcentration) -> list[Readout]:
    return [
        Readout("Gini, noise-adjusted", result.adjusted_gini, ADJUSTED),
        chance_readout(result.p_value),
        Readout(
            "Rho squared",
            result.rho_squared,
            "The share of the ranking by risk that the ranking by exposure accounts for.",
            percent,
        ),
        Readout(
            "Inequality between people",
            result.total_inequality,
            "1 less the overall risk: the Gini if each person were a group.",
        ),
        Readout(
            "GI's share of that",
            result.gini_share,
            "How much of the inequality between people these levels capture.",
            percent,
        ),
    ]


def _model(result: lc.GroupedConcentration) -> Iterator[Block]:
    yield from _more_readouts(result)
    if result.logistic:
        intercept, slope = map(formats.number, result.logistic)
        yield f"The logistic model's log odds have intercept {intercept} and slope {slope}."
    yield sheet(
        "Model and residual parts",
        result.decomposition,
        {"measure": "Measure", "total": "Total", "model": "Model", "residual": "Residual"},
    )
    headings = {
        "level": "Level",
        "index_contribution": "Contribution to CI",
        "gini_contribution": "Contribution to GI",
        "model_relative_risk": "Model's relative risk",
        "model_rate_ratio": "Model's rate ratio",
    }
    yield sheet("Each level's part", result.table, headings)


def build(result: lc.GroupedConcentration, details: Details, view: View[Position]) -> Report:
    if details.basis and result.standardized:
        return adjusted_report(result, result.standardized, details.exposure, details.basis, view)
    return curve_report(
        result,
        view,
        exposure=details.exposure,
        line=lambda: curve_line("By exposure", result.curve, groups=result.table["level"]),
        more_readouts=_more_readouts(result),
        more_sections=[
            Section("Rate and odds ratios", lambda: _ratios(result, view), tab=LEVELS_TAB),
            Section("More indices, and the logistic model", lambda: _model(result), tab="More indices"),
            *level_sections(result.table, view, people=not details.person_time),
        ],
        more_lines=lambda: [replace(curve_line("By rate (Lorenz)", result.lorenz_curve, 1), optional=True)],
        person_time=details.person_time,
    )
