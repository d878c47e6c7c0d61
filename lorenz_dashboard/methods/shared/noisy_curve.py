"""The parts of a Report that set a curve of counts or estimates beside what chance alone would give."""

import numpy as np

import lorenz_core as lc
from lorenz_dashboard.methods.shared.adjusted_report import adjusted_for
from lorenz_dashboard.reports import formats
from lorenz_dashboard.reports.curves import band, curve_figure, curve_line, groups_in_share
from lorenz_dashboard.reports.figure import GREY, Figure, Trace
from lorenz_dashboard.reports.formats import share_style
from lorenz_dashboard.reports.report import (
    Comparable,
    Readout,
    Sheet,
    View,
    curve_sheet,
)

NOISE = (
    "Chance alone bends the curve, even when all risks are equal. To test for real differences, the cases"
    " were shared out at random many times. Tables were also simulated with true risks from equal to very"
    " unequal. A figure adjusted for chance is the true value that would typically give the observed figure."
    " Its limits are the true values for which the observed figure would be unusually high or unusually low"
    " (test inversion)."
)
ADJUSTED = (
    "Even equal groups differ by chance. This figure has that part taken out, so it is the one to report."
)
AS_OBSERVED = "includes chance"
"""The line under a figure that has no interval, because chance pushes it up."""
Noisy = lc.GroupedLorenz | lc.LorenzOfEstimates


def chance_readout(p_value: float | None) -> Readout:
    explanation = (
        "How often groups that are truly equal would look this unequal (the p-value). Below 0.05, which is 1"
        " time in 20, the differences are usually taken as real."
    )
    remark = "" if p_value is None else "unlikely to be chance" if p_value <= 0.05 else "could be chance"
    return Readout(
        "Chance alone (p)",
        None if p_value is None else lc.Estimate(p_value),
        explanation,
        formats.p_value,
        remark,
    )


def adjusted_first(adjusted: Readout, observed: Readout) -> list[Readout]:
    """The one to report leads. That is the observed one only while there is no other."""
    return [adjusted, observed] if adjusted.estimate else [observed, adjusted]


def gini_readouts(result: Noisy, measure: str, allowing_for: tuple[str, ...] = ()) -> list[Readout]:
    """`measure` is what each group has, such as "rate". It may be `allowing_for` age and the like already."""
    scale = f"0 when every group has the same {measure}; near 1 when one small group has it all."
    chance = ""
    if result.chance_gini is not None:
        chance = f" Chance alone would give about {formats.index(result.chance_gini)}."
    return adjusted_first(
        Readout(
            f"Gini, {adjusted_for(*allowing_for, 'chance')}", result.adjusted_gini, f"{scale} {ADJUSTED}"
        ),
        Readout(f"Gini, {adjusted_for(*allowing_for)}", result.gini, scale + chance, remark=AS_OBSERVED),
    )


def other_indices(
    result: lc.GroupedLorenz, measure: str = "rate", allowing_for: tuple[str, ...] = ()
) -> list[Readout]:
    observed, adjusted = adjusted_for(*allowing_for), adjusted_for(*allowing_for, "chance")
    pietra = f"The share of cases that would have to move between groups to make every {measure} equal."
    clustering = (
        f"Pick one case, and one person from everyone. This is how often the case's group has the higher"
        f" {measure}: 0.5 if all groups are equal."
    )
    deviation = (
        f"Twice the Gini: the average gap between two people's {measure}s, divided by the overall {measure}."
    )
    return [
        Readout(f"Pietra, {observed}", result.pietra, pietra, remark=AS_OBSERVED),
        Readout(f"Pietra, {adjusted}", result.adjusted_pietra, pietra),
        Readout("Coefficient of deviation", result.deviation, deviation, remark=AS_OBSERVED),
        Readout(
            f"Clustering probability, {observed}",
            result.clustering_probability,
            clustering,
            remark=AS_OBSERVED,
        ),
        Readout(f"Clustering probability, {adjusted}", result.adjusted_clustering_probability, clustering),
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
    lead = curve_line("Adjusted for chance", adjusted) if adjusted else observed_line(result, 0)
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


def top_share_sheets(result: Noisy) -> list[Sheet]:
    curves = {"observed": result.curve, "adjusted for chance": result.adjusted_curve}
    return [curve_sheet(curve, f"Top shares, {kind}") for kind, curve in curves.items() if curve]


def named_groups(result: Noisy, share: float) -> str:
    """Only the observed curve has groups along it: the adjusted one does not say which are truly highest."""
    table = result.table
    lead = "Highest as observed (some perhaps by chance)" if result.adjusted_curve else "In this share"
    return groups_in_share(table["group"], table["cumulative_population"], share, lead=lead)


def comparable(result: Noisy, view: View[float]) -> Comparable:
    share = view.at
    marked = Readout(
        f"Share of {_amount(result)} in the top {share:.0%}", top_share(result, share), "", formats.percent
    )
    index = Readout("observed Gini", result.gini, "")
    if result.adjusted_gini:
        index = Readout("Gini adjusted for chance", result.adjusted_gini, ADJUSTED)
    return Comparable(index, marked, lambda: _own_traces(result, view))


def noise_aside(result: Noisy, q: float) -> str:
    if result.p_value is None:
        return "This is as observed, and includes what chance alone adds."
    verdict = (
        "The differences are larger than chance would make"
        if result.p_value <= 0.05
        else "Chance alone could make differences this large"
    )
    adjusted = top_share(result, q)
    style = share_style(adjusted)
    observed = style(result.curve.top_share(q))
    if observed == style(adjusted.value):
        return f"Allowing for chance hardly changes that. {verdict}."
    return f"That allows for chance; as observed, it is {observed}. {verdict}."


def script(view: View[float]) -> list[str]:
    return [f"print((result.adjusted_curve or result.curve).top_share_estimate({view.at}))"]
