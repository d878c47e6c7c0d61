"""Lesson 1: how the curve is built, step by step."""

import math
from collections.abc import Sequence

import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.reports.curves import curve_figure, curve_line
from lorenz_dashboard.reports.figure import Axis, Figure, Trace
from lorenz_dashboard.reports.formats import count, percent
from lorenz_dashboard.reports.report import Readout, sheet

from .lesson import Lesson, Scene, shading

DISTRICTS = ("Ash", "Beech", "Cedar", "Elm", "Fir")
CASES, PEOPLE = (30, 5, 45, 10, 10), (2000, 2500, 1000, 2500, 2000)
_STEPS = {
    "Rates": "Divide each district's cases by its people.",
    "Sort": "Put the districts in order, from the lowest rate to the highest.",
    "Accumulate": "Going down the list, add up the shares of all people and of all cases.",
    "Plot": "Plot the two running totals. With equal rates, the points would lie on the diagonal.",
    "Shade": "The Gini index is twice the shaded area.",
}


def _places(table: pd.DataFrame) -> tuple[list[float], Axis]:
    """Where each district stands, and the axis that names them."""
    ticks = {float(place): name for place, name in enumerate(table["group"])}
    return list(ticks), Axis(ticks=ticks)


def _rates_figure(table: pd.DataFrame) -> Figure:
    places, across = _places(table)
    bars = Trace("Rate", places, table["rate"], "bars")
    return Figure("Each district's rate", across, Axis("Cases per 1,000"), [bars])


def _totals_figure(table: pd.DataFrame) -> Figure:
    places, across = _places(table)
    totals = [
        Trace("People so far", places, table["cumulative_population"], "points", size=12),
        Trace("Cases so far", places, table["cumulative_cases"], "points", series=1, size=12),
    ]
    return Figure("Running totals", across, Axis("Share", True, range=(0, 1.03)), totals)


def _lorenz_figure(result: lc.GroupedLorenz, *, shade: bool) -> Figure:
    x, y = result.table["cumulative_population"], result.table["cumulative_cases"]
    points = Trace("Districts", x, y, "points", labels=list(result.table["group"]), legend=False)
    line = curve_line("Curve", result.curve)
    shaded = [shading("Gini's area", line)] if shade else []
    return curve_figure("Lorenz curve", "Share of people", "Share of cases", line, [*shaded, points], area="")


def _check_districts(cases: Sequence[float], people: Sequence[float]) -> None:
    """Refuses in the lesson's words, since the library's remedies speak of columns and row filters."""
    for district, its_cases, its_people in zip(DISTRICTS, cases, people, strict=True):
        if its_cases < 0:
            raise lc.DataError(f"{district} has a negative number of cases", "Type 0 or more.")
        if its_people <= 0:
            raise lc.DataError(f"{district} has no people, so it has no rate", "Type a number above 0.")
    if not any(cases):
        raise lc.DataError("there are no cases to share out", "Give at least one district some cases.")


def _question(rates: pd.Series) -> str:
    """`rates` run from the lowest to the highest."""
    question = "What percentage of the cases are in the two districts with the highest rates?"
    if math.isclose(rates.iloc[-2], rates.iloc[-3]):
        return f'{question} Some rates are equal, so take the last two districts at the step "Sort".'
    return question


def _scene(step: str, cases: Sequence[float] = CASES, people: Sequence[float] = PEOPLE) -> Scene:
    _check_districts(cases, people)
    result = lc.grouped_lorenz(cases, people, labels=DISTRICTS, resamples=0)
    table = result.table.assign(rate=1000 * result.table["rate"])
    shown = table.sort_values("group") if step == "Rates" else table
    headings = {"group": "District", "rate": "Per 1,000"}
    if step in ("Rates", "Sort"):
        figure = _rates_figure(shown)
    else:
        headings |= {"cumulative_population": "People so far%", "cumulative_cases": "Cases so far%"}
        figure = (
            _totals_figure(table) if step == "Accumulate" else _lorenz_figure(result, shade=step == "Shade")
        )
    readouts = [Readout("Gini", result.gini, "Twice the shaded area.")] if step == "Shade" else []
    top = table.tail(2)
    share = top["cases"].sum() / table["cases"].sum()
    working = (
        f"{' and '.join(top['group'])} have {count(top['cases'].sum())} of the"
        f" {count(table['cases'].sum())} cases: {percent(share)}."
    )
    return Scene(
        figure,
        _STEPS[step],
        readouts,
        question=_question(table["rate"]),
        answer=100 * share,
        tolerance=1,
        working=working,
        table=sheet("Working", shown, headings),
    )


LESSON = Lesson(
    title="Build a curve",
    idea=(
        "A Lorenz curve is two running totals, of people and of cases, taken from the lowest rate to the"
        " highest. Change these invented numbers if you like."
    ),
    move="Step",
    options=tuple(_STEPS),
    start="Rates",
    scene=_scene,
    edits_districts=True,
)
