"""The Report for risk percentile curves."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import lorenz_core as lc
from lorenz_dashboard.reports.durations import within
from lorenz_dashboard.reports.figure import Axis
from lorenz_dashboard.reports.formats import bracket, number, ordinal, percent, ratio, share_style, value_of
from lorenz_dashboard.reports.report import (
    METHOD_TAB,
    Block,
    Companion,
    Comparable,
    Method,
    Readout,
    Report,
    Section,
    View,
)

from . import figures, readouts
from .readouts import CAUSAL
from .tables import table_blocks
from .theory import theory_blocks

METHOD = Method(
    "Risk was fitted as a smooth curve of the exposure (a restricted cubic spline), by logistic regression,"
    " or by Cox regression with Efron's method for tied times. It is drawn against the percentiles of the"
    " exposure.\n"
    "In the formulas, x(q) is the exposure at percentile q. R is the risk divided by the risk at the"
    " reference exposure, and m is the average of R in the population. If the top share s of people were"
    " lowered to the exposure x(1 − s), that average would fall by A.\n"
    "The intervals come from redrawing the people at random and fitting the model again each time (a"
    " bootstrap). The reference, and the points where the pieces of the curve join (its knots), were held"
    " fixed.",
    (
        r"RRPC(q) = R(x(q)) \qquad \text{attributable risk} = (m - 1)/m",
        r"PARRC(s) = A/m \qquad ARRC(s) = A/(m - 1)",
    ),
    "Chatterjee N, Graubard BI, Gastwirth JL. The use of the risk percentile curve in the analysis of"
    " epidemiologic data. Statistics and Its Interface 2009; 2: 123-131.",
)
_QUANTITIES = {
    "odds ratio": "odds of being a case are",
    "hazard ratio": "rate of new cases (hazard) is",
    "risk ratio": "risk is",
}


@dataclass(frozen=True)
class Details:
    exposure: str  # in words, with any adjustment, such as "fat per calories"
    standardized: bool
    time: str = ""  # the column of follow-up times
    time_unit: str | None = None


def _finding(result: lc.RiskPercentile, details: Details, percentile: float) -> str:
    relative = result.estimate("relative_risk", percentile)
    where = " in the standard population" if details.standardized else ""
    return (
        f"With {details.exposure} at {number(result.exposure(percentile))}, the {ordinal(percentile)}"
        f" percentile{where}, the {_QUANTITIES[result.measure]} {value_of(relative, ratio)}"
        f" times{bracket(relative, ratio)} as high as at {number(result.reference)}."
    )


def _aside(result: lc.RiskPercentile, percentile: float) -> str:
    share = readouts.share_changed(result, percentile)
    removed = result.estimate("parrc", share)
    direction = "fewer" if removed.value >= 0 else "more"
    aside = (
        f"{readouts.change_in_words(result, share)} to {number(result.exposure(percentile))} would mean"
        f" {share_style(removed)(abs(removed.value))} {direction} cases, {CAUSAL}."
    )
    if (removed.low or 0) < 0 < (removed.high or 0):
        aside += " That could be chance."
    return aside


def _has_excess(result: lc.RiskPercentile) -> bool:
    return bool(result.table["arrc"].notna().any())


def _reduction_curve(result: lc.RiskPercentile, column: str, view: View[float]) -> Companion:
    mark = figures.reduction_mark(result, column, readouts.share_changed(result, view.at))
    return Companion(lambda: figures.reduction_figure(result, column, view), [mark])


def _reduction(result: lc.RiskPercentile, view: View[float]) -> Iterator[Block]:
    if _has_excess(result):
        yield replace(_reduction_curve(result, "arrc", view).marked_figure, height=340)
        yield (
            f"The excess is the cases that would go if everyone were at {number(result.reference)}. The"
            " share removed is over 100% if people are moved to a level that is safer than that."
        )
    yield (
        f"Cases would fall like this only {CAUSAL}. Where the fitted risk dips, a larger change can remove"
        " fewer cases."
    )
    yield from readouts.more_readouts(result)


def _absolute(result: lc.RiskPercentile, details: Details, view: View[float]) -> Iterator[Block]:
    by = ""
    if result.horizon is not None:
        rounded = float(f"{result.horizon:.4g}")
        by = " " + within(rounded, details.time_unit, details.time)
    yield figures.absolute_figure(result, details.exposure, by, view)
    yield Readout(
        f"Risk{by} at the {ordinal(view.at)} percentile",
        result.estimate("risk", view.at),
        "The chance of being a case at this exposure, averaged over any columns that are adjusted for.",
        percent,
    )
    yield Readout(
        f"Mean risk{by}",
        result.mean_risk,
        "Everyone's risk, averaged: the area under the curve.",
        percent,
    )
    if result.horizon is not None:
        yield (
            "Any other event that ends follow-up, such as death from another cause, is treated as if it could"
            " not happen."
        )


def _sections(result: lc.RiskPercentile, details: Details, view: View[float]) -> Iterator[Section]:
    tab = "Risk by exposure"
    yield Section("Relative risk", lambda: [figures.dose_figure(result, details.exposure, view)], tab=tab)
    if result.mean_risk:
        yield Section("Absolute risk", lambda: _absolute(result, details, view), tab=tab)
    yield Section(
        "What changing the exposure would remove", lambda: _reduction(result, view), tab="If exposure changed"
    )
    yield Section("Tables", lambda: table_blocks(result, view.at))
    yield Section("The curves in theory", theory_blocks, by_group=False, tab=METHOD_TAB)


def build(result: lc.RiskPercentile, details: Details, view: View[float]) -> Report:
    share = readouts.share_changed(result, view.at)
    return Report(
        finding=_finding(result, details, view.at),
        aside=_aside(result, view.at),
        readouts=readouts.headline(result, view.at),
        figure=lambda: figures.percentile_figure(result, details.exposure, view),
        marks=[figures.percentile_mark(result, view.at)],
        companion=_reduction_curve(result, "parrc", view),
        notes=result.notes,
        sections=list(_sections(result, details, view)),
        method=METHOD,
        script=[
            f'print(result.estimate("relative_risk", {view.at}))',
            f'print(result.estimate("parrc", {share:.2f}), result.estimate("arrc", {share:.2f}))',
        ],
        comparable=Comparable(
            index=replace(readouts.attributable_risk(result), label="attributable risk"),
            marked=readouts.relative_risk(result, view.at),
            traces=lambda: figures.fitted_traces(result, view),
            basis=readouts.against(result),
            x=Axis(f"Percentile of {details.exposure} in each group", True, range=(-0.01, 1.01)),
        ),
    )
