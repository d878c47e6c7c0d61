"""The Report for a Lorenz curve of groups."""

from collections.abc import Iterator

import numpy as np

import lorenz_core as lc
from lorenz_dashboard.reports import formats
from lorenz_dashboard.reports.curves import band, curve_figure, curve_line, mark
from lorenz_dashboard.reports.figure import GREY, Figure, Trace
from lorenz_dashboard.reports.formats import share_of, share_style
from lorenz_dashboard.reports.report import (
    Block,
    Comparable,
    Method,
    Readout,
    Report,
    Section,
    View,
    curve_sheet,
    readout_sheet,
    sheet,
)

LEE = "Lee WC. Lorenz curve in epidemiology. Graduate Institute of Epidemiology, National Taiwan University."
GINI_FORMULA = r"\text{Gini} = 1 - \sum_k (F_k - F_{k-1})(L_k + L_{k-1})"
PIETRA_FORMULA = r"\text{Pietra} = \max_k \, (F_k - L_k)"
NOISE = (
    "Equal risk was tested by sharing out the cases at random. The noise-adjusted figures and their intervals"
    " come from inverting that simulation: they are the true values at which the observed one would be"
    " typical, unusually high or unusually low."
)
METHOD = Method(
    "Groups were sorted by rate, and their cumulative share of cases L was plotted against their cumulative"
    " share of the population F. The Gini index is twice the area between this curve and the diagonal."
    f" {NOISE}",
    (GINI_FORMULA, PIETRA_FORMULA),
    LEE,
)
PIETRA = "The share of cases that would have to move between groups to make every rate equal."
ADJUSTED = (
    "What is left once the inequality that chance alone makes is taken out: the estimate for the true rates."
)


def chance_readout(p_value: float | None) -> Readout:
    explanation = (
        "How often equal risk would give a Gini this large (the p-value). Below 0.05 is usually called real."
    )
    remark = "" if p_value is None else "more than chance" if p_value <= 0.05 else "could be chance"
    return Readout(
        "Chance alone (p)",
        None if p_value is None else lc.Estimate(p_value),
        explanation,
        formats.p_value,
        remark,
    )


def headline(result: lc.GroupedLorenz) -> list[Readout]:
    chance = "" if result.chance_gini is None else f"chance alone gives {result.chance_gini:.3f}"
    return [
        Readout(
            "Gini, observed",
            result.gini,
            "0 when every group has the same rate; near 1 when one small group has all the cases.",
            remark=chance,
        ),
        Readout("Gini, noise-adjusted", result.adjusted_gini, ADJUSTED),
        Readout("Pietra, observed", result.pietra, PIETRA, remark=adjusted_remark(result.adjusted_pietra)),
        chance_readout(result.p_value),
    ]


def adjusted_remark(estimate: lc.Estimate | None) -> str:
    """Short enough for the interval to fit under a readout on a phone."""
    return f"adj. {formats.with_limits(estimate, formats.index)}" if estimate else ""


def more_readouts(result: lc.GroupedLorenz) -> list[Readout]:
    clustering = "The chance that a random case comes from a group of higher rate than a random person does."
    return [
        Readout("Pietra, noise-adjusted", result.adjusted_pietra, ADJUSTED),
        Readout(
            "Coefficient of deviation",
            result.deviation,
            "The mean gap between two people's rates, over the mean rate.",
        ),
        Readout("Clustering probability, observed", result.clustering_probability, clustering),
        Readout("Clustering probability, noise-adjusted", result.adjusted_clustering_probability, clustering),
    ]


def observed_line(result: lc.GroupedLorenz, series: int) -> Trace:
    """Groups of equal rate share a segment of the curve, so the table's own points carry the names."""
    table = result.table
    x, y = (np.append(0, table[name]) for name in ("cumulative_population", "cumulative_cases"))
    return curve_line("Observed", lc.Curve(x, y), series, table["group"])


def noisy_figure(result: lc.GroupedLorenz, view: View, title: str, across: str) -> tuple[Figure, Comparable]:
    """The observed and the adjusted curve, over the band that chance alone would give."""
    best, q = result.adjusted_curve or result.curve, view.at
    adjusted = result.adjusted_curve is not None
    lead = curve_line("Noise-adjusted", best) if adjusted else observed_line(result, 0)
    own = [*band(view.interval, best.band), *mark(1 - q, best.at(1 - q))]
    others = [
        *band("Chance alone", result.chance_band, GREY),
        *own,
        *([observed_line(result, 1)] if adjusted else []),
    ]
    marked = Readout(f"Share of cases in the top {q:.0%}", best.top_share_estimate(q), "", formats.percent)
    index = Readout(
        "noise-adjusted Gini" if adjusted else "observed Gini",
        result.adjusted_gini or result.gini,
        ADJUSTED if adjusted else "",
    )
    return curve_figure(title, across, "Share of cases", lead, others), Comparable(
        index, marked, lambda: [lead, *own]
    )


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


def script(view: View) -> list[str]:
    return [f"print((result.adjusted_curve or result.curve).top_share_estimate({view.at}))"]


def tables(result: lc.GroupedLorenz) -> Iterator[Block]:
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
        "Groups, lowest rate first", result.table, headings, "Relative risk is against the overall rate."
    )
    yield curve_sheet(result.curve, "Top shares, observed")
    if result.adjusted_curve:
        yield curve_sheet(result.adjusted_curve, "Top shares, noise-adjusted")
    yield readout_sheet([*headline(result), *more_readouts(result)])


def report(result: lc.GroupedLorenz, view: View) -> Report:
    unit = "person-time" if view.words.get("denominator") == "person-time" else "people"
    figure, comparable = noisy_figure(result, view, "Lorenz curve", f"Share of {unit}, lowest rate first")
    share = (result.adjusted_curve or result.curve).top_share_estimate(view.at)
    return Report(
        finding=(
            f"The {view.at:.0%} of {unit} at the highest rates {'have' if unit == 'people' else 'has'} "
            f"{share_of(share, 'the cases')}."
        ),
        aside=noise_aside(result, view.at),
        readouts=headline(result),
        figures=[figure],
        notes=result.notes,
        sections=[
            Section("More indices", lambda: more_readouts(result)),
            Section("Tables", lambda: tables(result)),
        ],
        method=METHOD,
        script=script(view),
        comparable=comparable,
    )
