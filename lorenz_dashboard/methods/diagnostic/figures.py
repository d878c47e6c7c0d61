"""The figures of a diagnostic test's Report."""

import numpy as np
import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.reports.curves import band, curve_figure, curve_line
from lorenz_dashboard.reports.figure import GREY, Axis, Figure, Trace
from lorenz_dashboard.reports.formats import percent, whole_percent
from lorenz_dashboard.reports.lit_bars import COMPANION_HEIGHT, marks_on_bars
from lorenz_dashboard.reports.report import Companion

_HEIGHT = 320
_ROOM_FOR_TICKS = 32  # letters that fit side by side under the small figure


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


def _called_positive(table: pd.DataFrame, false_positives: float) -> np.ndarray:
    """Whether each result is positive, in whole or in part. Results of one likelihood ratio go together."""
    ratios = table["likelihood_ratio"].to_numpy().round(9)
    healthy_in_worse_results = (ratios > ratios[:, None]) @ table["healthy_share"].to_numpy()
    return np.asarray((healthy_in_worse_results < false_positives - 1e-9) & ~np.isnan(ratios))


def _results_figure(table: pd.DataFrame) -> Figure:
    places, names = np.arange(len(table), dtype=float), [str(name) for name in table["result"]]
    traces = []
    for series, who in enumerate(("healthy", "diseased")):
        shares = table[f"{who}_share"]
        hover = [f"{name}\n{percent(share)} of the {who}" for name, share in zip(names, shares, strict=True)]
        traces.append(Trace(who.capitalize(), places, shares, "bars", series, hover=hover))
    ticks = dict(zip(places.tolist(), names, strict=True))
    if sum(map(len, names)) > _ROOM_FOR_TICKS:
        ticks = {0.0: names[0], places[-1]: names[-1]}
    return Figure(
        "The test's results",
        Axis(ticks=ticks, range=(-0.5, len(table) - 0.5)),
        Axis("Share", True, range=(0, 1.1 * max(trace.y.max() for trace in traces))),
        traces,
        height=COMPANION_HEIGHT - 12,  # the legend takes a line
    )


def results_companion(result: lc.Diagnostic, false_positives: float) -> Companion:
    """The healthy and the diseased by result, with the results that are called positive marked."""
    table = result.table
    heights = np.maximum(table["healthy_share"], table["diseased_share"])
    positive = _called_positive(table, false_positives)
    marks = marks_on_bars(np.arange(len(table)), heights, positive, "positive, wholly or partly")
    return Companion(lambda: _results_figure(table), marks)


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
