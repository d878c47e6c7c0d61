"""The ways to shade a map, and the figures that each group shows under the pointer."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

import lorenz_core as lc

from . import formats
from .area_map import Along

SHADINGS = {
    "shrunken": "Ratio allowing for chance",
    "ratio": "Observed ratio",
    "funnel": "Place in the funnel plot",
}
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


def shade(alongs: Sequence[Along], by: str, level: float) -> list[Shading]:
    """One for each period, all with the same key. Among several, the figures under the pointer are brief."""
    compared = [_compared(along, level) for along in alongs]
    of = "estimate to average" if "estimate" in alongs[0].table else "cases to expected"
    if any(
        along.against == "rescaled"
        and not np.isclose(table["expected"].sum(), along.table["population"].sum())
        for along, (table, _) in zip(alongs, compared, strict=True)
    ):
        of += ", rescaled to this table's total"
    elif alongs[0].against == "outside":
        of += " at outside rates"
    has_errors = all("shrunken" in table for table, _ in compared)
    by = by if has_errors else "ratio"  # without errors there is nothing to shrink by, and no funnel
    if len(alongs) > 1:
        figures = [
            _brief_figures(table, leads, "shrunken" if by == "shrunken" else "ratio")
            for table, leads in compared
        ]
    else:
        figures = [_figures(table, leads) if has_errors else leads for table, leads in compared]
    tables = [table for table, _ in compared]
    if by == "funnel":
        shades = [table["outside_wide"].map(_FUNNEL_SHADES).tolist() for table in tables]
        key, title = _FUNNEL_KEY, SHADINGS[by]
    else:
        edges = _edges(np.concatenate([table[by].to_numpy() for table in tables]))
        shades = [np.digitize(table[by].to_numpy(), edges).tolist() for table in tables]
        key = {float(place): f"{edge:g}" for place, edge in enumerate(edges, start=1)}
        title = f"Ratio of {of}" + (", allowing for chance" if by == "shrunken" else "")
    return [Shading(own, key, words, title) for own, words in zip(shades, figures, strict=True)]


def _compared(along: Along, level: float) -> tuple[pd.DataFrame, list[str]]:
    """Each group's ratios, and the first line of its figures."""
    if "estimate" in along.table:
        leads = [formats.number(value) for value in along.table["estimate"]]
        return (along.comparison.table if along.comparison else along.table), leads
    cases, given = along.table["cases"], along.table["population"]
    table = lc.compare_areas(cases, given, rescale=along.against != "outside", level=level).table
    pairs = zip(table["cases"].tolist(), table["expected"].tolist(), strict=True)
    return table, [f"{cases:,.6g} cases, {expected:,.1f} expected" for cases, expected in pairs]


def _edges(ratios: np.ndarray) -> list[float]:
    """Equal factors either side of 1, of a size that leaves about a tenth of the groups in the end shades."""
    extreme = np.quantile(np.abs(np.log(ratios.clip(1e-9))), 0.9)
    steps = min(_STEPS, key=lambda steps: abs(np.log(steps[-1]) - extreme))
    return [*(round(1 / step, 2) for step in reversed(steps)), *steps]


def _brief_figures(table: pd.DataFrame, leads: list[str], by: str) -> list[str]:
    return [
        f"{lead}\n{SHADINGS[by]} {ratio:.2f}" for lead, ratio in zip(leads, table[by].tolist(), strict=True)
    ]


def _figures(table: pd.DataFrame, leads: list[str]) -> list[str]:
    return [
        f"{lead}\n"
        f"Observed ratio {_ratio(row.ratio, row.ratio_low, row.ratio_high)}\n"
        f"Ratio allowing for chance {_ratio(row.shrunken, row.shrunken_low, row.shrunken_high)}"
        for lead, row in zip(leads, table.itertuples(), strict=True)
    ]


def _ratio(value: float, low: float, high: float) -> str:
    limits = (low, high) if np.isfinite([low, high]).all() else ()
    return formats.with_limits(lc.Estimate(value, *limits), formats.number)
