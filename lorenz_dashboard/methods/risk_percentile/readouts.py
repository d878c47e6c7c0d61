"""The single figures of the risk percentile page."""

import lorenz_core as lc
from lorenz_dashboard.reports import formats
from lorenz_dashboard.reports.formats import number, ordinal, percent, ratio
from lorenz_dashboard.reports.report import (
    Readout,
)

CAUSAL = "if the link were cause and effect"


def share_changed(result: lc.RiskPercentile, percentile: float) -> float:
    """The share of people whose exposure is capped at this percentile or, if it protects, raised to it."""
    return percentile if result.protective else 1 - percentile


def change_in_words(result: lc.RiskPercentile, share: float) -> str:
    return f"Raising the bottom {share:.0%}" if result.protective else f"Lowering the top {share:.0%}"


def against(result: lc.RiskPercentile) -> str:
    return f"against {number(result.reference)}"


def attributable_risk(result: lc.RiskPercentile) -> Readout:
    return Readout(
        f"Attributable risk {against(result)}",
        result.attributable_risk,
        f"The share of cases that would go if everyone were at {number(result.reference)}, {CAUSAL}.",
        percent,
    )


def _prevented_fraction(result: lc.RiskPercentile) -> Readout:
    return Readout(
        f"Prevented fraction {against(result)}",
        result.prevented_fraction,
        f"The share of cases already avoided, compared with everyone at {number(result.reference)},"
        f" {CAUSAL}.",
        percent,
    )


def relative_risk(result: lc.RiskPercentile, percentile: float) -> Readout:
    return Readout(
        f"{result.measure.capitalize()} at the {ordinal(percentile)} percentile",
        result.estimate("relative_risk", percentile),
        f"How many times as high the risk is at this percentile as at {number(result.reference)} (the RRPC).",
        ratio,
    )


def headline(result: lc.RiskPercentile, percentile: float) -> list[Readout]:
    share = share_changed(result, percentile)
    change = change_in_words(result, share)
    prevents = result.protective and result.prevented_fraction
    return [
        _prevented_fraction(result) if prevents else attributable_risk(result),
        relative_risk(result, percentile),
        Readout(
            "All cases removed (PARRC)",
            result.estimate("parrc", share),
            f"{change} removes this share of all cases, {CAUSAL}.",
            percent,
        ),
        Readout(
            "Excess removed (ARRC)",
            result.estimate("arrc", share),
            f"{change} removes this share of the excess: the cases that would go if everyone were at"
            f" {number(result.reference)}. It is over 100% if people are moved to a level that is safer than"
            " that.",
            percent,
        ),
    ]


def more_readouts(result: lc.RiskPercentile) -> list[Readout]:
    readouts = [
        Readout(
            f"Mean relative risk {against(result)}",
            result.mean_relative_risk,
            "Everyone's relative risk, averaged: the area under the percentile curve.",
            formats.index,
        ),
        Readout(
            "Attributable risk from the cases (Bruzzi)",
            result.case_based_risk,
            "The attributable risk worked out from the cases' own exposures, which allows for the columns"
            " that are adjusted for.",
            percent,
        ),
        Readout(
            "Largest preventable fraction",
            result.preventable_fraction,
            "The share of the risk at the lowest exposure that is gone at the highest.",
            percent,
        ),
    ]
    return [readout for readout in readouts if readout.estimate]
