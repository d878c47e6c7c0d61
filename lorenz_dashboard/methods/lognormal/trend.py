"""The section on the Gini of age by group and year."""

import math
from collections.abc import Iterator

import lorenz_core as lc
from lorenz_dashboard.reports.figure import Axis, Figure, Trace
from lorenz_dashboard.reports.report import (
    Block,
    View,
    sheet,
)

_MOST_LINES, _MOST_TICKS = 12, 15


def trend_blocks(result: lc.LognormalTrend, view: View[float], source: str) -> Iterator[Block]:
    table = result.table
    periods = {period: float(place) for place, period in enumerate(result.periods)}
    traces = []
    for series, (name, rows) in enumerate(list(table.groupby("group", sort=False))[:_MOST_LINES]):
        x, label = rows["period"].map(periods), str(name) or "Gini"
        traces.append(Trace(label, x, rows["gini"], series=series))
        traces.append(
            Trace(label, x, rows["gini"], "points", series, rows["low"], rows["high"], legend=False, size=6)
        )
    step = math.ceil(len(periods) / _MOST_TICKS)
    ticks = {place: period for period, place in list(periods.items())[::step]}
    yield Figure(
        f"Gini of age among cases, with {view.interval}s", Axis(ticks=ticks), Axis("Gini"), traces, height=420
    )
    headings = {
        "group": "Group",
        "period": "Period",
        "cases": "Cases",
        "gini": "Gini",
        "low": "Low",
        "high": "High",
        "observed_gini": f"Gini from {source}",
        "median": "Median age",
        "p_value": "Fit test (p)",
    }
    yield sheet("Gini by group and period", table, headings)
