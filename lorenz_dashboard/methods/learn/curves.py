"""Lessons 1 to 4: how the curve is built, and how to read it."""

from collections.abc import Sequence
from functools import cache

import numpy as np

import lorenz_core as lc
from lorenz_dashboard.paths import DATA
from lorenz_dashboard.reports.curves import curve_figure, curve_line
from lorenz_dashboard.reports.figure import Axis, Figure, Trace
from lorenz_dashboard.reports.formats import percent, ratio
from lorenz_dashboard.reports.report import Block, Readout, sheet

from .lesson import Lesson, Scene

DISTRICTS = ("Ash", "Beech", "Cedar", "Elm", "Fir")
CASES, PEOPLE = (30, 5, 45, 10, 10), (2000, 2500, 1000, 2500, 2000)
_STEPS = {
    "Rates": "Divide each district's cases by its people.",
    "Sort": "Put the districts in order, from the lowest rate to the highest.",
    "Accumulate": "Going down the list, add up the shares of all people and of all cases.",
    "Plot": "Plot the two running totals. With equal rates, the points would lie on the diagonal.",
    "Shade": "The Gini index is twice the shaded area.",
}


def _build(step: str, cases: Sequence[float] = CASES, people: Sequence[float] = PEOPLE) -> Scene:
    result, stage = lc.grouped_lorenz(cases, people, labels=DISTRICTS, resamples=0), list(_STEPS).index(step)
    table = result.table.assign(rate=1000 * result.table["rate"])
    shown = table if stage else table.sort_values("group")
    headings = {"group": "District", "rate": "Per 1,000"}
    headings |= (
        {"cumulative_population": "People so far%", "cumulative_cases": "Cases so far%"} if stage > 1 else {}
    )
    blocks: list[Block] = [_STEPS[step], sheet("Working", shown, headings)]
    x, y, places = (
        table["cumulative_population"],
        table["cumulative_cases"],
        np.arange(len(table), dtype=float),
    )
    names = Axis(ticks=dict(zip(places.tolist(), shown["group"], strict=True)))
    if stage < 2:
        figure = Figure(
            "Each district's rate",
            names,
            Axis("Cases per 1,000"),
            [Trace("Rate", places, shown["rate"], "bars")],
        )
    elif stage == 2:
        totals = [
            Trace(name, places, share, "points", i, size=12)
            for i, (name, share) in enumerate((("People so far", x), ("Cases so far", y)))
        ]
        figure = Figure("Running totals", names, Axis("Share", True, range=(0, 1.03)), totals)
    else:
        points = Trace("Districts", x, y, "points", labels=list(table["group"]), legend=False)
        figure = curve_figure(
            "Lorenz curve",
            "Share of people",
            "Share of cases",
            curve_line("Curve", result.curve),
            [points],
            shade=stage == 4,
        )
        blocks += [Readout("Gini", result.gini, "Twice the shaded area.")] * (stage == 4)
    top = table.tail(2)
    share = top["cases"].sum() / table["cases"].sum()
    working = (
        f"{' and '.join(top['group'])} have {top['cases'].sum():g} of the {table['cases'].sum():g} cases:"
        f" {percent(share)}."
    )
    return Scene(
        figure,
        blocks,
        "What percentage of the cases are in the two districts with the highest rates?",
        100 * share,
        1,
        working,
    )


def _areas(times: int) -> Scene:
    result = lc.grouped_lorenz(np.geomspace(1, times, 5), np.ones(5), resamples=0)
    curve, chance = result.curve, result.clustering_probability.value
    widest = np.argmax(curve.x - curve.y)
    x, y = curve.x[widest], curve.y[widest]
    marks = [
        Trace("Largest triangle", [0, x, 1], [0, y, 1], series=2),
        Trace("Pietra", [x, x], [y, x], series=1, style="solid"),
    ]
    blocks: list[Block] = [
        Readout("Gini", result.gini, "Twice the shaded area."),
        Readout("Pietra", result.pietra, "The widest gap, which is also twice the largest triangle."),
        (
            f"A random case is in a group of above-average risk with probability {percent(1 - y)}, and a"
            f" random person with probability {percent(1 - x)}. The difference is Pietra."
            if times > 1
            else "No group is above average, so Pietra is 0."
        ),
    ]
    question = (
        "Draw one case and one person at random. What is the percentage chance that the case is from the"
        " riskier group, if ties count as half?"
    )
    figure = curve_figure(
        "Five equal groups", "Share of people", "Share of cases", curve_line("Curve", curve), marks
    )
    return Scene(
        figure, blocks, question, 100 * chance, 1, f"(1 + {result.gini.value:.3f})/2 = {percent(chance)}."
    )


def _ranking(peak: int) -> Scene:
    cases = np.insert([10, 20, 30, 40], peak - 1, 100)
    result = lc.grouped_concentration(cases, np.full(5, 10_000), exposure=range(1, 6), resamples=0)
    by_exposure = curve_line("Ranked by exposure", result.curve, groups=[f"Level {n}" for n in range(1, 6)])
    figure = curve_figure(
        "The same cases, ranked two ways",
        "Share of people",
        "Share of cases",
        by_exposure,
        [curve_line("Ranked by rate", result.lorenz_curve, 1)],
    )
    blocks: list[Block] = [
        f"Cases in five equal groups, from the lowest exposure to the highest: {', '.join(map(str, cases))}.",
        Readout("Gini", result.gini, "Ranked by rate."),
        Readout("Concentration index", result.index, "Ranked by exposure."),
    ]
    working = (
        f"{abs(result.index.value):.2f}/{result.gini.value:.2f} = {percent(result.ratio.value)}. It is 100%"
        " only when risk rises, or falls, at every step."
    )
    return Scene(
        figure,
        blocks,
        "What percentage of the Gini does the concentration index reach, ignoring its sign?",
        100 * result.ratio.value,
        1,
        working,
    )


@cache
def _doses() -> lc.GroupedConcentration:
    table = lc.read_table(DATA / "leukaemia.csv").frame
    bands = np.digitize(table["dose"], [500, 1000, 1500, 2000])
    return lc.grouped_concentration(table["cases"], table["person_years"], exposure=bands, resamples=0)


_DOSES = ("under 500", "500-999", "1,000-1,499", "1,500-1,999", "2,000 or more")


def _slope(dose: str) -> Scene:
    result, k = _doses(), _DOSES.index(dose)
    curve, row = result.curve, result.table.iloc[k]
    (x, next_x), (y, next_y), end = curve.x[k : k + 2], curve.y[k : k + 2], 1 - row["attributable_risk"]
    marks = [
        Trace("This dose's slope", [x, 1], [y, end], series=1),
        Trace("Attributable risk", [1, 1], [end, 1], series=2, style="solid"),
        Trace("This dose", [x, next_x], [y, next_y], "points", 1, legend=False),
    ]
    figure = curve_figure(
        "Leukaemia by X-ray dose",
        "Share of person-years",
        "Share of cases",
        curve_line("Curve", curve, groups=_DOSES),
        marks,
    )
    blocks: list[Block] = [
        Readout(
            "Its share of person-years", lc.Estimate(next_x - x), "The segment's width.", lambda v: f"{v:.2%}"
        ),
        Readout("Its share of cases", lc.Estimate(next_y - y), "The segment's height.", lambda v: f"{v:.2%}"),
        Readout(
            "Attributable risk",
            lc.Estimate(row["attributable_risk"]),
            "The cases that would go if no higher dose had a higher rate, were the link causal.",
            percent,
        ),
        Readout(
            "Twice the area",
            lc.Estimate(result.index.value),
            "The attributable risk, averaged over everyone's dose.",
            percent,
        ),
    ]
    working = f"Height over width: {next_y - y:.2%}/{next_x - x:.2%} = {ratio(row['relative_risk'])}."
    return Scene(
        figure,
        blocks,
        "What is this dose's relative risk, against the average?",
        row["relative_risk"],
        0.03 * row["relative_risk"],
        working,
    )


BUILD = Lesson(
    "Build a curve",
    "A Lorenz curve is two running totals, of people and of cases, taken from the lowest rate to the highest."
    " Change these invented numbers if you like.",
    "Step",
    tuple(_STEPS),
    "Rates",
    _build,
)
LESSONS = (
    BUILD,
    Lesson(
        "Gini and Pietra",
        "Gini is twice the area between the curve and the diagonal, and Pietra twice the largest triangle"
        " that fits in it. Both are also probabilities: a random case outranks a random person with chance (1"
        " + Gini)/2.",
        "The riskiest group has this many times the safest one's rate",
        (1, 2, 3, 5, 10, 20, 50, 100),
        10,
        _areas,
    ),
    Lesson(
        "Two rankings",
        "A Lorenz curve ranks people by their rate, and shows all the inequality. A concentration curve ranks"
        " them by an exposure, and shows only the part that follows it.",
        "Exposure level with the highest rate",
        (1, 2, 3, 4, 5),
        4,
        _ranking,
    ),
    Lesson(
        "Slopes are risks",
        "Each segment's slope is its relative risk. Carry that slope on to the right edge: the gap left at"
        " the top is its attributable risk. Averaged over everyone, that gap is twice the shaded area.",
        "Dose in roentgens",
        _DOSES,
        _DOSES[1],
        _slope,
    ),
)
