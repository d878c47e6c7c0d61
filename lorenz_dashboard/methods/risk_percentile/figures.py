"""The figures of the risk percentile page."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.reports.figure import GREY, Axis, Figure, Trace
from lorenz_dashboard.reports.formats import number
from lorenz_dashboard.reports.report import (
    View,
)

_PERCENTILES = np.arange(1001) / 1000
_HEIGHT = 315


def _band(x: pd.Series, table: pd.DataFrame, column: str, view: View[float]) -> list[Trace]:
    low, high = table[f"{column}_low"], table[f"{column}_high"]
    return [Trace(view.interval, x, low, "band", 0, low, high)] if low.notna().any() else []


def _banded_line(name: str, x: pd.Series, table: pd.DataFrame, column: str, view: View[float]) -> list[Trace]:
    return [*_band(x, table, column, view), Trace(name, x, table[column])]


def _marked_point(x: float, y: float) -> Trace:
    return Trace("Marked point", [x], [y], "points", legend=False, size=13)


def _percentile_axis(result: lc.RiskPercentile, exposure: str) -> Axis:
    ticks = {q: f"{q:.0%}\n{number(result.exposure(q))}" for q in (0.0, 0.25, 0.5, 0.75, 0.9, 1.0)}
    return Axis(f"Percentile, and its {exposure}", True, range=(-0.01, 1.01), ticks=ticks)


def _axis_top(result: lc.RiskPercentile) -> float:
    # The last half percent often soars, and would flatten all the rest.
    return 1.25 * max(result.relative_risk(_PERCENTILES[5:-5]).max(), 1)


def fitted_traces(result: lc.RiskPercentile, view: View[float]) -> list[Trace]:
    """The relative risk by percentile, with its band and the marked point."""
    return [
        *_band(result.table["percentile"], result.table, "relative_risk", view),
        Trace("Fitted", _PERCENTILES, result.relative_risk(_PERCENTILES), legend=False),
        _marked_point(view.at, result.relative_risk(view.at)),
    ]


def dose_figure(result: lc.RiskPercentile, exposure: str, view: View[float]) -> Figure:
    doses = result.dose_response
    traces = [
        Trace("Reference", doses["exposure"].iloc[[0, -1]], [1, 1], series=GREY),
        *_banded_line("Fitted", doses["exposure"], doses, "relative_risk", view),
        _marked_point(result.exposure(view.at), result.relative_risk(view.at)),
    ]
    top = max(1.15 * doses["relative_risk"].max(), _axis_top(result))
    up = Axis(result.measure.capitalize(), range=(0, top))
    return Figure("On the exposure's own scale", Axis(exposure), up, traces, height=_HEIGHT)


def percentile_figure(result: lc.RiskPercentile, exposure: str, view: View[float]) -> Figure:
    risks = result.relative_risk(_PERCENTILES)
    edges = result.steps[["percentile_from", "percentile_to"]].to_numpy().ravel()
    traces = [
        Trace("Attributable area", np.r_[_PERCENTILES, 1, 0], np.r_[risks, 1, 1], "area"),
        Trace("Reference", [0, 1], [1, 1], series=GREY, legend=False),
        *fitted_traces(result, view),
        Trace("Group averages", edges, result.steps["relative_risk"].repeat(2), series=1),
    ]
    across = _percentile_axis(result, exposure)
    up = Axis(result.measure.capitalize(), range=(0, _axis_top(result)))
    return Figure("On the percentile scale (RRPC)", across, up, traces, height=_HEIGHT)


def reduction_figures(result: lc.RiskPercentile, share: float, view: View[float]) -> Iterator[Figure]:
    table = result.table
    across = Axis("Bottom share raised" if result.protective else "Top share capped", True)
    titles = {"parrc": "Share of all cases removed (PARRC)", "arrc": "Share of the excess removed (ARRC)"}
    for column, title in titles.items():
        if table[column].notna().any():
            line = _banded_line(column.upper(), table["percentile"], table, column, view)
            point = _marked_point(share, result.estimate(column, share).value)
            yield Figure(title, across, Axis(column.upper(), True), [*line, point])


def absolute_figure(result: lc.RiskPercentile, exposure: str, view: View[float]) -> Figure:
    within = "" if result.horizon is None else f" within {number(result.horizon)} units of time from entry"
    traces = _banded_line("Risk", result.table["percentile"], result.table, "risk", view)
    up = Axis("Risk", True, range=(0, min(1.3 * result.table["risk"][1:-1].max(), 1)))
    return Figure(f"Absolute risk{within} (RPC)", _percentile_axis(result, exposure), up, traces)
