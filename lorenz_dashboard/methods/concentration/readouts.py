"""The concentration page's indices, the one to report first."""

from dataclasses import replace

import lorenz_core as lc
from lorenz_dashboard.methods.shared.adjusted_report import Basis
from lorenz_dashboard.methods.shared.estimates_report import mean_readout
from lorenz_dashboard.methods.shared.noisy_curve import ADJUSTED, adjusted_remark, chance_readout
from lorenz_dashboard.reports import formats
from lorenz_dashboard.reports.formats import percent
from lorenz_dashboard.reports.report import Readout

from .details import Result
from .ends import EndWords


def readouts_of(result: Result, basis: Basis | None, words: EndWords, amount: str) -> list[Readout]:
    index = Readout(
        f"Concentration index, {basis.adjusted}" if basis else "Concentration index (CI)",
        result.index,
        f"From −1 to 1. Above 0, the lean of the {amount} is towards {words.high_end}; below 0, towards"
        f" {words.low_end}.",
    )
    if isinstance(result, lc.ConcentrationOfEstimates):
        return [index, *_of_estimates(result, words.low_end, words.high_end), mean_readout(result.mean)]
    if isinstance(result, lc.Concentration):
        return [index, *_against_the_gini(result, "people, ranked by outcome"), *_of_people(result)]
    gini, *others = _against_the_gini(result, f"levels, ranked by {'ratio' if basis else 'rate'}")
    others = [
        replace(gini, remark=adjusted_remark(result.adjusted_gini)),
        *others,
        Readout("Gini, noise-adjusted", result.adjusted_gini, ADJUSTED),
        chance_readout(result.p_value),
    ]
    if basis is None:
        return [index, *others, *_of_counts(result)]
    if result.crude is None:
        return [index, *others]
    explanation = f"The index of the same rows' plain rates, with no allowance for {basis.what}."
    return [index, Readout("Concentration index, crude", result.crude.index, explanation), *others]


def _against_the_gini(result: lc.GroupedConcentration | lc.Concentration, ranked: str) -> list[Readout]:
    return [
        Readout("Gini (GI)", result.gini, f"All the inequality between the {ranked}. CI cannot exceed it."),
        Readout(
            "Follows the ranking (CI/GI)",
            result.ratio,
            "The share of that inequality that follows the order of exposure. It describes this table, and"
            " has no interval, because chance reorders levels of similar risk and so biases it.",
            percent,
        ),
        Readout(
            "Rank correlation (rho)",
            result.rho,
            "How closely the ranking by exposure matches the ranking by risk, from −1 to 1. It describes this"
            " table, and has no interval, because chance reorders levels of similar risk and so biases it.",
        ),
    ]


def _of_counts(result: lc.GroupedConcentration) -> list[Readout]:
    return [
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


def _of_people(result: lc.Concentration) -> list[Readout]:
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


def _of_estimates(result: lc.ConcentrationOfEstimates, low_end: str, high_end: str) -> list[Readout]:
    return [
        Readout(
            "Slope index (SII)",
            result.slope_index,
            f"The fitted value at {high_end} less that at {low_end}, in the estimate's own unit.",
            formats.number,
        ),
        Readout(
            "Relative index: slope over mean",
            result.relative_index,
            "The slope index as a share of the average. It is 0 where there is no slope.",
        ),
        Readout(
            "Relative index: top over bottom",
            result.top_to_bottom,
            f"The fitted value at {high_end} over that at {low_end}, as English public-health reports give"
            " it. It is 1 where there is no slope.",
            formats.ratio,
        ),
    ]
