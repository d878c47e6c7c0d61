"""The concentration page's views below the curve."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.methods.shared.adjusted_report import Basis, rates_sheet
from lorenz_dashboard.methods.shared.estimates_report import HEADINGS
from lorenz_dashboard.methods.shared.funnel import estimate_sections, level_sections
from lorenz_dashboard.reports import formats
from lorenz_dashboard.reports.curves import MOST_POINTS, SHARES
from lorenz_dashboard.reports.figure import Axis, Figure, Trace
from lorenz_dashboard.reports.forest import TERMS, forest, row_estimate
from lorenz_dashboard.reports.report import Block, Readout, Section, Sheet, View, sheet, with_limit_headings

from .details import Details, Position, Result
from .ends import EndWords

_LEVELS_TAB = "Risk at each level"
_MOST_LEVELS_DRAWN = 100
_MOST_WITH_BARS = 60
_RISKS = {
    "level": "Level",
    "cases": "Cases",
    "population": "Population",
    "share": "Share of people%",
    "rate": "Rate",
    "mean": "Mean outcome",
    "relative_risk": "Relative risk",
    "attributable_risk": "Attributable risk%",
    "cumulative_population": "Cumulative population%",
    "cumulative_cases": "Cumulative cases%",
}
_RISKS_CAPTION = (
    "Relative risk is a level's rate divided by the overall rate. Attributable risk is the share of cases"
    " that would go if every higher level had this level's rate. Those cases would really go only if the"
    " exposure causes them."
)
_ADJUSTED_RISKS = {
    "level": "Level",
    "relative_risk": "Relative risk",
    "attributable_risk": "Attributable risk%",
    "rate_ratio": "Against the reference",
    "rate_ratio_low": "Low",
    "rate_ratio_high": "High",
    "cumulative_population": "Cumulative expected cases%",
    "cumulative_cases": "Cumulative cases%",
    "index_contribution": "Contribution to the index",
}


def sections_of(
    result: Result, details: Details, words: EndWords, more: list[Readout], view: View[Position]
) -> list[Section]:
    """`more` holds the readouts that have no room beside the curve."""
    table, basis = result.table, details.basis
    indices = Section("More indices", lambda: more)
    risks = Section(
        "Relative and attributable risks",
        lambda: [sheet("Risks by level", table, _RISKS, _RISKS_CAPTION)],
        tab=_LEVELS_TAB,
    )
    if isinstance(result, lc.ConcentrationOfEstimates):
        return [
            Section("Slope index", lambda: _slope(result, details.outcome, words.comes_first, view.interval)),
            *estimate_sections(result.comparison, result.mean.value, details.outcome, view),
        ]
    if isinstance(result, lc.Concentration):
        if (parts := result.decomposition) is None:
            return [indices, risks]
        title, tab = "The index, split among predictors", "What goes with the gap"
        return [indices, Section(title, lambda: [_contributions(parts)], tab=tab), risks]
    if basis and (rates := result.standardized):
        return [
            Section(
                "Observed and expected cases", lambda: _levels(result, rates, basis, view), tab=_LEVELS_TAB
            ),
            *level_sections(table, view, people=False, against=basis.against),
            indices,
        ]
    return [
        Section("Rate and odds ratios", lambda: _ratios(result, view), tab=_LEVELS_TAB),
        Section("More indices, and the logistic model", lambda: [*more, *_model(result)], tab="More indices"),
        *level_sections(table, view, people=details.unit == "people"),
        risks,
    ]


def _against_the_reference(result: lc.GroupedConcentration, title: str, axis: str) -> Figure:
    estimates = {
        row["level"]: row_estimate(row, "rate_ratio", "rate_ratio_low", "rate_ratio_high")
        for _, row in result.table.head(_MOST_LEVELS_DRAWN).iterrows()
    }
    return forest(title, axis, estimates, ratios=True)


def _ratios(result: lc.GroupedConcentration, view: View[Position]) -> Iterator[Block]:
    title = f"Rate ratio against {result.reference}, with {view.interval}s"
    yield _against_the_reference(result, title, "Rate ratio")
    headings = {"level": "Level"} | with_limit_headings(
        {"rate_ratio": "Rate ratio", "odds_ratio": "Odds ratio"}
    )
    headings["population_odds_ratio"] = "Odds ratio against everyone"
    yield sheet(
        "Rate and odds ratios",
        result.table,
        headings,
        f"A ratio of 2 means twice the rate, or the odds, of {result.reference}. Low and high are the ends"
        " of each interval (Wald's method, on the log scale).",
    )


def _levels(
    result: lc.GroupedConcentration, rates: lc.StandardizedRates, basis: Basis, view: View[Position]
) -> Iterator[Block]:
    title = f"Each level's ratio against that of {result.reference}, with {view.interval}s"
    yield _against_the_reference(result, title, "Observed over expected, against the reference")
    yield rates_sheet(rates, basis, view.interval, "Level")
    caption = (
        "Relative risk is a level's ratio of observed to expected cases, divided by the overall ratio."
        " Attributable risk is the share of cases that would go if every higher level had this level's"
        " ratio. Those cases would really go only if the exposure causes them. The reference is"
        f" {result.reference}."
    )
    yield sheet("Risks by level", result.table, _ADJUSTED_RISKS, caption)


def _model(result: lc.GroupedConcentration) -> Iterator[Block]:
    if result.logistic:
        intercept, slope = map(formats.number, result.logistic)
        yield (
            "Risk was fitted as a smooth trend along the exposure (a logistic model). Each index then splits"
            " into the part that follows this trend (the model's part) and the rest (the residual). On the"
            f" scale of log odds, the trend has intercept {intercept} and slope {slope}."
        )
    yield sheet(
        "Model and residual parts",
        result.decomposition,
        {"measure": "Measure", "total": "Total", "model": "Model", "residual": "Residual"},
    )
    headings = {
        "level": "Level",
        "index_contribution": "Contribution to the index",
        "gini_contribution": "Contribution to the Gini",
        "model_relative_risk": "Model's relative risk",
        "model_rate_ratio": "Model's rate ratio",
    }
    yield sheet("Each level's part", result.table, headings)


def _contributions(decomposition: pd.DataFrame) -> Sheet:
    headings = TERMS | {
        "coefficient": "Coefficient",
        "contribution": "Contribution",
        "share": "Share of the index%",
    }
    caption = (
        "A predictor accounts for part of the index when it goes with both the outcome and the ranking. That"
        " does not make it a cause. The parts come from a linear model."
    )
    return sheet("Contributions", decomposition, headings, caption)


def _slope(result: lc.ConcentrationOfEstimates, name: str, first: str, interval: str) -> Iterator[Block]:
    table = result.table.iloc[:: -(-len(result.table) // MOST_POINTS)]
    bars = "estimate_low" in table and len(table) <= _MOST_WITH_BARS
    drawn = "Groups" if len(table) == len(result.table) else f"{len(table):,} of the groups"
    points = Trace(
        f"{drawn}, with {interval}s" if bars else drawn,
        table["mid_rank"],
        table["estimate"],
        "points",
        low=table["estimate_low"] if bars else None,
        high=table["estimate_high"] if bars else None,
        hover=[f"{row.level}\n{formats.number(row.estimate)}" for row in table.itertuples()],
        size=9 if len(table) <= _MOST_WITH_BARS else 5,
    )
    ends = result.mean.value + result.slope_index.value * np.array([-0.5, 0.5])
    line = Trace(f"Fitted, {' to '.join(map(formats.number, ends))}", SHARES, ends, series=1)
    across = Axis(f"Rank among people, {first} first", True, range=SHARES)
    yield Figure("Estimates by rank, with the fitted line", across, Axis(name), [points, line])
    yield sheet("Levels, in order of exposure", result.table, HEADINGS)
