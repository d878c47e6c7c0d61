"""The parts of a Report that set a curve of counts or estimates beside what chance alone would give."""

import numpy as np

import lorenz_core as lc
from lorenz_dashboard.reports import formats
from lorenz_dashboard.reports.curves import band, curve_figure, curve_line, groups_in_share
from lorenz_dashboard.reports.figure import GREY, Figure, Trace
from lorenz_dashboard.reports.formats import share_style
from lorenz_dashboard.reports.report import (
    Comparable,
    Readout,
    View,
)

NOISE = (
    "Equal risk was tested by sharing out the cases at random. The noise-adjusted figures and their intervals"
    " come from inverting that simulation: they are the true values at which the observed one would be"
    " typical, unusually high or unusually low."
)
ADJUSTED = (
    "What is left once the inequality that chance alone makes is taken out: the estimate for the true values."
)
Noisy = lc.GroupedLorenz | lc.LorenzOfEstimates


def chance_readout(p_value: float | None) -> Readout:
    explanation = (
        "How often truly equal groups would give a Gini this large (the p-value). Below 0.05 is usually"
        " called real."
    )
    remark = "" if p_value is None else "more than chance" if p_value <= 0.05 else "could be chance"
    return Readout(
        "Chance alone (p)",
        None if p_value is None else lc.Estimate(p_value),
        explanation,
        formats.p_value,
        remark,
    )


def gini_readouts(result: Noisy, measure: str) -> list[Readout]:
    """The observed and the noise-adjusted Gini. `measure` is what each group has, such as "rate"."""
    chance = "" if result.chance_gini is None else f"chance alone gives {formats.index(result.chance_gini)}"
    explanation = f"0 when every group has the same {measure}; near 1 when one small group has it all."
    return [
        Readout("Gini, observed", result.gini, explanation, remark=chance),
        Readout("Gini, noise-adjusted", result.adjusted_gini, ADJUSTED),
    ]


def headline(result: lc.GroupedLorenz, measure: str = "rate") -> list[Readout]:
    pietra = f"The share of cases that would have to move between groups to make every {measure} equal."
    return [
        *gini_readouts(result, measure),
        Readout("Pietra, observed", result.pietra, pietra, remark=adjusted_remark(result.adjusted_pietra)),
        chance_readout(result.p_value),
    ]


def adjusted_remark(estimate: lc.Estimate | None) -> str:
    return f"noise-adjusted {formats.with_limits(estimate, formats.index)}" if estimate else ""


def more_readouts(result: lc.GroupedLorenz, measure: str = "rate") -> list[Readout]:
    clustering = (
        f"Pick a case, and a person, at random: the chance that the case's group has the higher {measure}."
    )
    return [
        Readout("Pietra, noise-adjusted", result.adjusted_pietra, ADJUSTED),
        Readout(
            "Coefficient of deviation",
            result.deviation,
            f"The usual gap between two groups' {measure}s, weighted by size, over the overall {measure}.",
        ),
        Readout("Clustering probability, observed", result.clustering_probability, clustering),
        Readout("Clustering probability, noise-adjusted", result.adjusted_clustering_probability, clustering),
    ]


def _amount(result: Noisy) -> str:
    return "cases" if isinstance(result, lc.GroupedLorenz) else "the total"


def observed_line(result: Noisy, series: int) -> Trace:
    """Groups of equal rate share a segment of the curve, so the table's own points carry the names."""
    table = result.table
    up = "cumulative_cases" if isinstance(result, lc.GroupedLorenz) else "cumulative_total"
    x, y = (np.append(0, table[name]) for name in ("cumulative_population", up))
    return curve_line("Observed", lc.Curve(x, y), series, table["group"], of=_amount(result))


def _own_traces(result: Noisy, view: View[float]) -> list[Trace]:
    """The curve that the finding speaks of, and its band."""
    adjusted = result.adjusted_curve
    lead = curve_line("Noise-adjusted", adjusted) if adjusted else observed_line(result, 0)
    return [lead, *band(view.interval, (adjusted or result.curve).band)]


def noisy_figure(result: Noisy, view: View[float], title: str, across: str) -> Figure:
    """The adjusted and the observed curve. What chance alone would give can be switched on."""
    lead, *others = _own_traces(result, view)
    if isinstance(result, lc.GroupedLorenz):
        others += band("Chance alone", result.chance_band, GREY, optional=True)
    if result.adjusted_curve:
        others.append(observed_line(result, 1))
    return curve_figure(title, across, f"Share of {_amount(result)}", lead, others, pietra=True)


def top_share(result: Noisy, share: float) -> lc.Estimate:
    return (result.adjusted_curve or result.curve).top_share_estimate(share)


def named_groups(result: Noisy, share: float) -> str:
    """Only the observed curve has groups along it: the adjusted one does not say which are truly highest."""
    table = result.table
    lead = (
        "Highest as observed, which chance may have reordered" if result.adjusted_curve else "In this share"
    )
    return groups_in_share(table["group"], table["cumulative_population"], share, lead=lead)


def comparable(result: Noisy, view: View[float]) -> Comparable:
    share = view.at
    marked = Readout(
        f"Share of {_amount(result)} in the top {share:.0%}", top_share(result, share), "", formats.percent
    )
    index = Readout("observed Gini", result.gini, "")
    if result.adjusted_gini:
        index = Readout("noise-adjusted Gini", result.adjusted_gini, ADJUSTED)
    return Comparable(index, marked, lambda: _own_traces(result, view))


def noise_aside(result: lc.GroupedLorenz, q: float) -> str:
    if result.p_value is None:
        return "This is as observed, and includes what chance alone adds."
    verdict = (
        "The differences are larger than chance would make"
        if result.p_value <= 0.05
        else "Chance alone could make differences this large"
    )
    adjusted = (result.adjusted_curve or result.curve).top_share_estimate(q)
    style = share_style(adjusted)
    observed = style(result.curve.top_share(q))
    if observed == style(adjusted.value):
        return f"Allowing for chance hardly changes that. {verdict}."
    return f"That allows for chance; as observed, it is {observed}. {verdict}."


def script(view: View[float]) -> list[str]:
    return [f"print((result.adjusted_curve or result.curve).top_share_estimate({view.at}))"]
