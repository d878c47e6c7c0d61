"""The concentration page's indices, the one to report first."""

from dataclasses import replace

import lorenz_core as lc
from lorenz_dashboard.methods.shared.adjusted_report import Basis, adjusted_for
from lorenz_dashboard.methods.shared.estimates_report import mean_readout
from lorenz_dashboard.methods.shared.noisy_curve import ADJUSTED, AS_OBSERVED, chance_readout
from lorenz_dashboard.reports import formats
from lorenz_dashboard.reports.formats import percent
from lorenz_dashboard.reports.report import Readout

from .details import Result
from .ends import EndWords

_NO_INTERVAL = "It has no interval, because chance decides the order of levels with similar risks."


def readouts_of(result: Result, basis: Basis | None, words: EndWords, amount: str) -> list[Readout]:
    index = Readout(
        f"Concentration index, {basis.adjusted}" if basis else "Concentration index (CI)",
        result.index,
        f"It runs from −1 to 1. Above 0, a larger share of the {amount} lies towards {words.high_end}; below"
        f" 0, towards {words.low_end}. At 0, neither end has more.",
    )
    if isinstance(result, lc.ConcentrationOfEstimates):
        return [index, *_of_estimates(result, words.low_end, words.high_end), mean_readout(result.mean)]
    if isinstance(result, lc.Concentration):
        return [index, *_against_the_gini(result, "people's outcomes"), *_of_people(result)]
    keys = basis.keys if basis else ()
    gini, *others = _against_the_gini(result, f"levels' {'ratios' if basis else 'rates'}")
    others = [
        replace(gini, remark=AS_OBSERVED),
        *others,
        Readout(f"Gini, {adjusted_for(*keys, 'chance')}", result.adjusted_gini, ADJUSTED),
        chance_readout(result.p_value),
    ]
    if basis is None:
        return [index, *others, *_of_counts(result)]
    if result.crude is None:
        return [index, *others]
    explanation = f"The concentration index of the plain (crude) rates, with no allowance for {basis.what}."
    return [index, Readout("Concentration index, crude", result.crude.index, explanation), *others]


def _against_the_gini(result: lc.GroupedConcentration | lc.Concentration, ranked: str) -> list[Readout]:
    return [
        Readout(
            "Gini (GI)",
            result.gini,
            f"All the inequality between the {ranked}, from 0 to 1. The concentration index cannot"
            " exceed it.",
        ),
        Readout(
            "Follows the ranking",
            result.ratio,
            "The concentration index as a share of the Gini (CI/GI). It is 100% if each step along the"
            f" ranking changes the risk in the same direction. {_NO_INTERVAL}",
            percent,
        ),
        Readout(
            "Rank correlation (rho)",
            result.rho,
            f"1 if the risk rises at every step along the ranking; −1 if it falls at each. {_NO_INTERVAL}",
        ),
    ]


def _of_counts(result: lc.GroupedConcentration) -> list[Readout]:
    return [
        Readout(
            "Rho squared",
            result.rho_squared,
            "The rank correlation, squared. It is 100% if the order of the risks follows the ranking"
            " exactly, and 0% if the two are unrelated.",
            percent,
        ),
        Readout(
            "Inequality between people",
            result.total_inequality,
            "The Gini between single people, each of whom either has the disease or does not. It equals 1"
            " minus the overall risk.",
        ),
        Readout(
            "Part that lies between levels",
            result.gini_share,
            "The Gini between levels, as a share of the inequality between people.",
            percent,
        ),
    ]


def _of_people(result: lc.Concentration) -> list[Readout]:
    unbounded = "" if result.erreygers else "give the lowest and highest possible outcome, under More options"
    return [
        Readout(
            "Wagstaff's index",
            result.wagstaff,
            "The concentration index, as a share of the largest value that it could have with this average"
            " outcome.",
            remark=unbounded,
        ),
        Readout(
            "Erreygers' index",
            result.erreygers,
            "The absolute index, rescaled to run from −1 to 1.",
            remark=unbounded,
        ),
        Readout(
            "Absolute index",
            result.absolute_index,
            "The concentration index times the average outcome, in the outcome's own units.",
            formats.number,
        ),
        Readout(
            "Slope index",
            result.slope_index,
            "How much the outcome changes from one end of the ranking to the other, along a straight line.",
            formats.number,
        ),
        Readout(
            "Relative index", result.relative_index, "The slope index as a share of the average outcome."
        ),
        Readout(
            "Mean outcome",
            lc.Estimate(result.mean),
            "The average outcome of all the rows, using their weights if there are any.",
            formats.number,
            f"{result.rows:,} rows",
        ),
    ]


def _of_estimates(result: lc.ConcentrationOfEstimates, low_end: str, high_end: str) -> list[Readout]:
    return [
        Readout(
            "Slope index (SII)",
            result.slope_index,
            f"How much the estimate changes from {low_end} to {high_end}, along a straight line.",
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
            f"The fitted straight line's value at {high_end}, divided by its value at {low_end}, as English"
            " public-health reports give it. It is 1 where there is no slope.",
            formats.ratio,
        ),
    ]
