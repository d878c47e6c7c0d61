"""The sections on how life spans change: over periods, and without each cause of death."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.reports.figure import GREY, Axis, Figure, Trace
from lorenz_dashboard.reports.report import Block, Sheet, sheet

_MOST_TICKS = 8
_MOST_LABELS = 6


def _changes(table: pd.DataFrame, title: str, name_heading: str, caption: str) -> Sheet:
    headings = {"name": name_heading}
    for name, heading in (
        ("life_expectancy", "Life expectancy"),
        ("variability_2", "Variability 2"),
        ("variability_1", "Variability 1"),
        ("gini", "Gini"),
    ):
        headings |= {
            name: heading,
            f"{name}_relative": f"{heading}, relative change%",
            f"{name}_change": f"{heading}, change",
            f"{name}_low": f"{heading}, low",
            f"{name}_high": f"{heading}, high",
        }
    return sheet(title, table, headings, f"{caption} Low and high are the limits of the change.")


def over_periods(result: lc.LifespanChanges) -> Iterator[Block]:
    table, places = result.table, np.arange(len(result.table), dtype=float)
    step = math.ceil(len(table) / _MOST_TICKS)
    axis = Axis(ticks=dict(zip(places[::step].tolist(), table["name"][::step], strict=True)))
    yield Figure(
        "Life expectancy", axis, Axis("Years"), [Trace("Life expectancy", places, table["life_expectancy"])]
    )
    yield Figure(
        "Life variability",
        axis,
        Axis("Years"),
        [Trace(f"Variability {n}", places, table[f"variability_{n}"], series=n) for n in (2, 1)],
    )
    yield _changes(table, "Change over periods", "Period", "Each period against the first.")


def _causes_figure(table: pd.DataFrame, fairer: pd.Series) -> Figure:
    gain, spread = table["life_expectancy_change"], table["variability_2_change"]
    largest = set(table["name"][np.hypot(gain, spread).rank(ascending=False) <= _MOST_LABELS])
    traces = [Trace("No change", [0, 1.1 * gain.max()], [0, 0], series=GREY, legend=False)]
    kinds = {"Longer and more equal": table[fairer], "Longer, but not more equal": table[~fairer]}
    for series, (name, rows) in enumerate(kinds.items()):
        hover = [
            f"{r.name}\n{r.life_expectancy_change:+.2f} years of life, {r.variability_2_change:+.2f} of"
            " variability"
            for r in rows.itertuples()
        ]
        labels = [cause if cause in largest else "" for cause in rows["name"]]
        traces.append(
            Trace(
                name,
                rows["life_expectancy_change"],
                rows["variability_2_change"],
                "points",
                series,
                hover=hover,
                labels=labels,
            )
        )
    return Figure(
        "Without each cause",
        Axis("Gain in life expectancy (years)"),
        Axis("Change in variability 2 (years)"),
        traces,
        height=420,
    )


def without_causes(result: lc.LifespanChanges) -> Iterator[Block]:
    table = result.table.sort_values("life_expectancy_change", ascending=False)
    could_be_chance = table["variability_2_high"] >= 0  # False where there is no interval
    fairer = (table["life_expectancy_change"] > 0) & (table["variability_2_change"] < 0) & ~could_be_chance
    if names := ", ".join(table[fairer].sort_values("variability_2_change")["name"]):
        yield (
            f"Removing these would make lives both longer and more equal, the most equalising first: {names}."
        )
    else:
        yield "Removing none of these would clearly make lives more equal."
    yield _causes_figure(table, fairer)
    yield _changes(table, "Change by cause", "Cause removed", "Each against the table with every cause.")
