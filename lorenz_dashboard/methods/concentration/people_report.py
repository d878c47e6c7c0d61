"""The Report for a concentration curve of people."""

from dataclasses import dataclass

import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.reports import formats
from lorenz_dashboard.reports.curves import curve_line
from lorenz_dashboard.reports.forest import TERMS
from lorenz_dashboard.reports.report import Readout, Report, Section, Sheet, View, sheet

from .shared_report import Position, curve_report


@dataclass(frozen=True)
class Details:
    exposure: str
    outcome: str


def _more_readouts(result: lc.Concentration) -> list[Readout]:
    unbounded = "" if result.erreygers else "needs bounds"
    return [
        Readout(
            "Wagstaff's index",
            result.wagstaff,
            "CI rescaled by the largest value that it could take at this mean.",
            remark=unbounded,
        ),
        Readout(
            "Erreygers' index",
            result.erreygers,
            "The absolute index rescaled to run from −1 to 1.",
            remark=unbounded,
        ),
        Readout(
            "Absolute index",
            result.absolute_index,
            "CI times the mean, in the outcome's own units.",
            formats.number,
        ),
        Readout(
            "Slope index",
            result.slope_index,
            "The fitted difference in outcome from the very lowest rank to the very highest.",
            formats.number,
        ),
        Readout("Relative index", result.relative_index, "The slope index over the mean outcome."),
        Readout(
            "Mean outcome",
            lc.Estimate(result.mean),
            "Weighted, if there are weights.",
            formats.number,
            f"{result.rows:,} rows",
        ),
    ]


def _contributions(decomposition: pd.DataFrame) -> Sheet:
    headings = TERMS | {"coefficient": "Coefficient", "contribution": "Contribution", "share": "Share of CI%"}
    caption = (
        "From a linear model. A predictor contributes when it goes with both the outcome and the ranking."
    )
    return sheet("Contributions", decomposition, headings, caption)


def build(result: lc.Concentration, details: Details, view: View[Position]) -> Report:
    more = _more_readouts(result)
    sections = [Section("More indices", lambda: more)]
    if (parts := result.decomposition) is not None:
        sections.append(
            Section(
                "The index, split among predictors",
                lambda: [_contributions(parts)],
                tab="What goes with the gap",
            )
        )
    one_segment_a_level = len(result.table) == len(result.curve.x) - 1
    levels = result.table["level"] if one_segment_a_level else None
    return curve_report(
        result,
        view,
        exposure=details.exposure,
        line=lambda: curve_line("Concentration curve", result.curve, groups=levels),
        more_readouts=more,
        more_sections=sections,
        outcome="cases" if result.binary else f"total {details.outcome}",
    )
