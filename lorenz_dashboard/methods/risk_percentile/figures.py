"""The figures of the risk percentile page."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.reports.figure import GREY, Axis, Bracket, Figure, Mark, Trace
from lorenz_dashboard.reports.formats import number, ordinal, ratio, value_of, whole_percent
from lorenz_dashboard.reports.lit_bars import COMPANION_HEIGHT
from lorenz_dashboard.reports.report import (
    View,
)

_PERCENTILES = np.arange(1001) / 1000
_FEWEST_DOSES = 40  # for a smooth band


def _band(x: pd.Series, table: pd.DataFrame, column: str, view: View[float]) -> list[Trace]:
    low, high = table[f"{column}_low"], table[f"{column}_high"]
    return [Trace(view.interval, x, low, "band", 0, low, high)] if low.notna().any() else []


def _banded_line(name: str, x: pd.Series, table: pd.DataFrame, column: str, view: View[float]) -> list[Trace]:
    return [*_band(x, table, column, view), Trace(name, x, table[column])]


def _percentile_axis(result: lc.RiskPercentile, exposure: str) -> Axis:
    ticks = {q: f"{q:.0%}\n{number(result.exposure(q))}" for q in (0.0, 0.25, 0.5, 0.75, 1.0)}
    return Axis(f"Percentile, and its {exposure}", True, range=(-0.01, 1.01), ticks=ticks)


def _axis_top(result: lc.RiskPercentile) -> float:
    # The last half percent often soars, and would flatten all the rest.
    return 1.25 * max(result.relative_risk(_PERCENTILES[5:-5]).max(), 1)


def fitted_traces(result: lc.RiskPercentile, view: View[float]) -> list[Trace]:
    """The relative risk by percentile, with its band."""
    return [
        *_band(result.table["percentile"], result.table, "relative_risk", view),
        Trace("Fitted", _PERCENTILES, result.relative_risk(_PERCENTILES)),
    ]


def _log_axis(exposure: str, low: float, high: float) -> Axis:
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    steps = (1,) if high > 1000 * low else (1, 2, 5) if high > 8 * low else (1, 1.5, 2, 3, 4, 5, 6, 8)
    places = [step * 10.0**power for power in powers for step in steps]
    ticks = {place: number(place) for place in places if low <= place <= high}
    return Axis(
        f"{exposure}, on a log scale", log=True, range=(low, high), ticks=ticks if len(ticks) > 1 else None
    )


def dose_figure(result: lc.RiskPercentile, exposure: str, view: View[float]) -> Figure:
    """The middle 98% of people. A long upper tail gets a log axis, or it would squeeze most of them aside."""
    low, middle, high = (result.exposure(q) for q in (0.01, 0.5, 0.99))
    if high == low:
        low, high = result.exposure(0), result.exposure(1)
    long_tail = low > 0 and high - middle > 2 * (middle - low)
    # Evenly spaced doses are few where most people are, so the line also passes through every percentile.
    doses, table = result.dose_response, result.table
    line = pd.concat([doses, table]).drop_duplicates("exposure").sort_values("exposure")
    line = line[line["exposure"].between(low, high)]
    banded = doses
    if doses["exposure"].between(low, high).sum() < _FEWEST_DOSES:
        banded = table.groupby("exposure", as_index=False).median()
    banded = banded[banded["exposure"] > 0] if long_tail else banded
    traces = [
        Trace("Reference", [low, high], [1, 1], series=GREY),
        *_band(banded["exposure"], banded, "relative_risk", view),
        Trace("Fitted", line["exposure"], line["relative_risk"]),
    ]
    across = _log_axis(exposure, low, high) if long_tail else Axis(exposure, range=(low, high))
    up = Axis(result.measure.capitalize(), range=(0, 1.25 * max(line["relative_risk"].max(), 1)))
    at = result.exposure(view.at)
    mark = replace(percentile_mark(result, view.at), x=at, across=Bracket(at, at, number(at)))
    return Figure("On the exposure's own scale", across, up, traces, height=400, marks=[mark])


def percentile_mark(result: lc.RiskPercentile, percentile: float) -> Mark:
    risk = result.estimate("relative_risk", percentile)
    across = Bracket(percentile, percentile, f"{ordinal(percentile)} percentile")
    return Mark(percentile, risk.value, across, Bracket(1, risk.value, f"{value_of(risk, ratio)} times"))


def percentile_figure(result: lc.RiskPercentile, exposure: str, view: View[float]) -> Figure:
    risks = result.relative_risk(_PERCENTILES)
    edges = result.steps[["percentile_from", "percentile_to"]].to_numpy().ravel()
    traces = [
        Trace("Attributable area", np.r_[_PERCENTILES, 1, 0], np.r_[risks, 1, 1], "area", 2, optional=True),
        Trace("Reference", [0, 1], [1, 1], series=GREY, legend=False),
        *fitted_traces(result, view),
        Trace("Group averages", edges, result.steps["relative_risk"].repeat(2), series=1, optional=True),
    ]
    across = _percentile_axis(result, exposure)
    up = Axis(result.measure.capitalize(), range=(0, _axis_top(result)))
    return Figure("Relative risk percentile curve (RRPC)", across, up, traces, height=500)


def reduction_figure(result: lc.RiskPercentile, column: str, view: View[float]) -> Figure:
    """`column` is "parrc" or "arrc"."""
    table = result.table
    across = Axis("Bottom share raised" if result.protective else "Top share lowered", True, range=(0, 1))
    titles = {"parrc": "Share of all cases removed (PARRC)", "arrc": "Share of the excess removed (ARRC)"}
    line = [
        replace(trace, legend=False)
        for trace in _banded_line(column.upper(), table["percentile"], table, column, view)
    ]
    # The band of the last few percent can be huge, and would flatten the curve.
    lowest, highest = min(table[column].min(), 0), max(table[column].max(), 0)
    spare = 0.1 * (highest - lowest)
    ends = (lowest - spare if lowest else 0, highest + spare) if spare > 0 else None
    return Figure(titles[column], across, Axis("Removed", True, range=ends), line, height=COMPANION_HEIGHT)


def reduction_mark(result: lc.RiskPercentile, column: str, share: float) -> Mark:
    removed = result.estimate(column, share)
    up = Bracket(0, removed.value, value_of(removed, whole_percent))
    return Mark(share, removed.value, Bracket(0, share, f"{share:.0%}"), up)


def absolute_figure(result: lc.RiskPercentile, exposure: str, by_when: str, view: View[float]) -> Figure:
    within = f"{by_when} from entry" if by_when else ""
    traces = _banded_line("Risk", result.table["percentile"], result.table, "risk", view)
    up = Axis("Risk", True, range=(0, min(1.3 * result.table["risk"][1:-1].max(), 1)))
    return Figure(f"Absolute risk{within} (RPC)", _percentile_axis(result, exposure), up, traces)
