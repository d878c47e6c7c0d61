"""The ways to shade a map, and the figures that each group shows under the pointer."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

import lorenz_core as lc

from . import formats
from .area_map import Along

SHADINGS = {"shrunken": "Shrunken ratio", "ratio": "Observed ratio", "funnel": "Place in the funnel plot"}
_STEPS = ((1.02, 1.05, 1.1), (1.05, 1.1, 1.2), (1.1, 1.25, 1.5), (1.25, 1.5, 2), (1.25, 2, 3), (1.5, 3, 6))
_FUNNEL_SHADES = {-2: 0, -1: 1, 0: 3, 1: 5, 2: 6}
_FUNNEL_KEY = {0.5: "−99.8%", 1.5: "−95%", 3.5: "within limits", 5.5: "+95%", 6.5: "+99.8%"}


@dataclass(frozen=True, eq=False)
class Shading:
    """One of seven `shades` for each group, of which the middle one is ordinary."""

    shades: list[int]
    key: dict[float, str]
    figures: list[str]
    title: str


def shade(along: Along, by: str, level: float) -> Shading:
    if "estimate" not in along.table:
        cases, given = along.table["cases"], along.table["population"]
        table = lc.compare_areas(cases, given, rescale=along.against != "outside", level=level).table
        leads = [f"{row.cases:,.6g} cases, {row.expected:,.1f} expected" for row in table.itertuples()]
        figures, of = _figures(table, leads), "cases to expected"
        if along.against == "rescaled" and not np.isclose(table["expected"].sum(), given.sum()):
            of += ", rescaled to this table's total"
    else:
        leads, of = [formats.number(value) for value in along.table["estimate"]], "estimate to average"
        if along.comparison:
            table = along.comparison.table
            figures = _figures(table, leads)
        else:  # without errors there is nothing to shrink by, and no funnel
            table, figures, by = along.table, leads, "ratio"
    if by == "funnel":
        return Shading(table["outside_wide"].map(_FUNNEL_SHADES).tolist(), _FUNNEL_KEY, figures, SHADINGS[by])
    ratios = table[by].to_numpy()
    # Equal factors either side of 1, of a size that leaves about a tenth of the groups in the end shades.
    extreme = np.quantile(np.abs(np.log(ratios.clip(1e-9))), 0.9)
    steps = min(_STEPS, key=lambda steps: abs(np.log(steps[-1]) - extreme))
    edges = [*(round(1 / step, 2) for step in reversed(steps)), *steps]
    key = {float(place): f"{edge:g}" for place, edge in enumerate(edges, start=1)}
    return Shading(np.digitize(ratios, edges).tolist(), key, figures, f"{SHADINGS[by]} of {of}")


def _figures(table: pd.DataFrame, leads: list[str]) -> list[str]:
    return [
        f"{lead}\n"
        f"Observed ratio {_ratio(row.ratio, row.ratio_low, row.ratio_high)}\n"
        f"Shrunken ratio {_ratio(row.shrunken, row.shrunken_low, row.shrunken_high)}"
        for lead, row in zip(leads, table.itertuples(), strict=True)
    ]


def _ratio(value: float, low: float, high: float) -> str:
    limits = (low, high) if np.isfinite([low, high]).all() else ()
    return formats.with_limits(lc.Estimate(value, *limits), formats.number)
