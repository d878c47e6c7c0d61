"""Lesson 8: how age alone makes a Gini."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.reports.curves import curve_figure, curve_line, share_mark
from lorenz_dashboard.reports.formats import whole_percent
from lorenz_dashboard.reports.report import Readout

from .lesson import Lesson, Scene

_PEOPLE = 10_000
_OLD = np.array([0, 1000, 2000, 3000, 6000])


@cache
def _scene(times: int) -> Scene:
    young = _PEOPLE - _OLD
    towns = pd.DataFrame(
        {
            "town": np.tile(np.arange(len(_OLD)), 2),
            "age": np.repeat(["0-64", "65+"], len(_OLD)),
            "people": np.r_[young, _OLD],
            "cases": np.r_[young, times * _OLD] / 1000,
        }
    )
    rates = lc.standardize_rates(towns, cases="cases", population="people", group="town", age="age")
    adjusted = lc.standardized_lorenz(rates, resamples=0)
    crude = lc.grouped_lorenz(rates.table["cases"], rates.table["population"], resamples=0)
    top = crude.curve.top_share(0.2)
    figure = curve_figure(
        "Five towns that differ only in age",
        "Share of people, or of expected cases",
        "Share of cases",
        curve_line("Crude: against people", crude.curve),
        [curve_line("Adjusted for age: against expected cases", adjusted.curve, 1)],
        area="",
    )
    expected = rates.table["expected"].iloc[-1]
    risk = "the same risk as" if times == 1 else f"{times} times the risk of"
    return Scene(
        replace(figure, marks=[share_mark(0.2, lc.Estimate(top))]),
        f"With the old at {risk} the young, the oldest town has 20% of the people and"
        f" {whole_percent(top)} of the cases.",
        [
            Readout("Gini, crude", crude.gini, "From each town's cases divided by its people."),
            Readout(
                "Gini, adjusted for age",
                adjusted.gini,
                "From each town's cases divided by its expected cases.",
            ),
        ],
        aside=f"In every town, 1 in 1,000 of the young and {times} in 1,000 of the old are cases.",
        question=(
            f"The oldest town has {young[-1]:,} young and {_OLD[-1]:,} old people. How many cases are"
            " expected from its ages?"
        ),
        answer=expected,
        tolerance=0.5,
        working=(
            f"{young[-1] // 1000} × 1 + {_OLD[-1] // 1000} × {times} = {expected:.0f}, which is exactly how"
            " many it has. Like every town, it has a ratio of observed to expected cases of 1, so the curve"
            " adjusted for age is the diagonal."
        ),
    )


LESSON = Lesson(
    title="Age alone",
    idea=(
        "At any one age, the risk is the same in all five towns, but some towns are older. That alone bends"
        " the curve. Compare each town's cases with those expected from its ages, and the bend disappears."
    ),
    move="Risk of the old, as a multiple of the young's",
    options=tuple(range(1, 16)),
    start=10,
    scene=_scene,
    invitation="Drag the point up or down",
)
