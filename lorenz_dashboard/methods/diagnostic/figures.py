"""The figures of a diagnostic test's Report."""

import numpy as np
import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.reports.curves import band, curve_figure, curve_line
from lorenz_dashboard.reports.figure import GREY, Axis, Figure, Trace
from lorenz_dashboard.reports.formats import percent, whole_percent

_HEIGHT = 320


def _observed(name: str, result: lc.Diagnostic, series: int) -> Trace:
    table = result.table.sort_values("likelihood_ratio")
    x, y = (np.append(0, table[column].cumsum()) for column in ("healthy_share", "diseased_share"))
    return curve_line(name, lc.Curve(x, y), series, table["result"], of="the diseased")


def own_traces(result: lc.Diagnostic, marker: str, interval: str) -> list[Trace]:
    """The curve that the finding speaks of, and its band."""
    adjusted = result.adjusted_curve
    lead = curve_line("Adjusted for chance", adjusted) if adjusted else _observed(marker, result, 0)
    return [lead, *band(interval, (adjusted or result.curve).band)]


def lorenz_figure(result: lc.Diagnostic, marker: str, other: str, interval: str) -> Figure:
    lead, *others = own_traces(result, marker, interval)
    if result.adjusted_curve:
        others.append(_observed(marker if other else "Observed", result, 1))
    if result.other:
        others.append(_observed(other, result.other, 2))
    axes = "Share of the healthy, best result first", "Share of the diseased"
    return curve_figure("Lorenz curve, by likelihood ratio", *axes, lead, others, pietra=True)


def roc_figure(result: lc.Diagnostic, marker: str, other: str) -> Figure:
    # Each of two markers has the colour of its observed Lorenz curve.
    series = 1 if result.adjusted_curve and other else 0
    return curve_figure(
        "ROC curve, in the order given",
        "False-positive rate",
        "Sensitivity",
        curve_line(marker, result.roc, series),
        [curve_line(other, result.other.roc, 2)] if result.other else [],
        area="",
        diagonal="Guessing",
    )


def posterior_figure(table: pd.DataFrame, prevalence: float) -> Figure:
    """`table` holds each result, and the probability of disease "after" it."""
    shown = table.head(100)
    places = np.arange(len(shown), dtype=float)
    hover = [f"{row.result}\n{percent(row.after)}" for row in shown.itertuples()]
    traces = [
        Trace("After the result", places, shown["after"], "bars", hover=hover),
        Trace("Before the test", [-0.5, len(shown) - 0.5], [prevalence] * 2, series=GREY),
    ]
    return Figure(
        f"Probability of disease, at a prevalence of {whole_percent(prevalence)}",
        Axis(ticks=dict(zip(places.tolist(), shown["result"], strict=True))),
        Axis("Probability", True, range=(0, 1)),
        traces,
        height=_HEIGHT,
    )
