"""Forest plots: one estimate a row, with its interval."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

import lorenz_core as lc

from . import formats
from .figure import GREY, Axis, Figure, Trace

_MOST_ROWS = 60


def forest(
    title: str,
    axis: str,
    estimates: Mapping[str, lc.Estimate],
    *,
    ratios: bool = False,
    percent: bool = False,
    line_at: float | None = None,
) -> Figure:
    """With `ratios` the scale is logarithmic, with a line at 1. Otherwise `line_at` may give a line."""
    drawn = {name: e for name, e in estimates.items() if np.isfinite(e.value) and (e.value > 0 or not ratios)}
    if len(drawn) > _MOST_ROWS:
        drawn, title = dict(list(drawn.items())[:_MOST_ROWS]), f"{title} (the first {_MOST_ROWS})"
    rows = -np.arange(len(drawn), dtype=float)
    value, low, high = (
        np.array([(e.value, e.low, e.high) for e in drawn.values()], dtype=float).reshape(-1, 3).T
    )
    style = formats.percent if percent else formats.number
    hover = [f"{name}\n{formats.with_limits(estimate, style)}" for name, estimate in drawn.items()]
    span = (0.4 - len(drawn), 0.6)
    line_at = 1 if ratios else line_at
    traces = [] if line_at is None else [Trace("", [line_at] * 2, span, series=GREY, legend=False)]
    traces.append(Trace(axis, value, rows, "points", low=low, high=high, hover=hover, sideways=True))
    labels = Axis(ticks=dict(zip(rows.tolist(), drawn, strict=True)), range=span)
    return Figure(
        title, Axis(axis, percent, log=ratios), labels, traces, height=max(220, 110 + 24 * len(drawn))
    )


def row_estimate(row: pd.Series, value: str, low: str, high: str, method: str | None = None) -> lc.Estimate:
    if np.isnan(row[low]) or np.isnan(row[high]):
        return lc.Estimate(float(row[value]))
    return lc.Estimate(float(row[value]), float(row[low]), float(row[high]), method)


def ratio_forest(title: str, axis: str, table: pd.DataFrame, value: str) -> Figure:
    """A model's table of ratios, whose terms are a level against its reference, or one unit of a number."""
    estimates = {
        f"{row['predictor']}{', per unit' if pd.isna(row['level']) else ': ' + row['level']}": row_estimate(
            row, value, "low", "high"
        )
        for _, row in table.iterrows()
    }
    return forest(title, axis, estimates, ratios=True)


TERMS = {"predictor": "Predictor", "level": "Level", "reference": "Against"}
