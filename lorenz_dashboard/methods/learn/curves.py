"""Lessons 2 to 4: how to read the curve."""

from functools import cache

import numpy as np

import lorenz_core as lc
from lorenz_dashboard.paths import DATA
from lorenz_dashboard.reports.curves import curve_figure, curve_line
from lorenz_dashboard.reports.figure import Trace
from lorenz_dashboard.reports.formats import percent, ratio
from lorenz_dashboard.reports.report import Block, Readout

from .lesson import Lesson, Scene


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
        figure,
        blocks,
        question=question,
        answer=100 * chance,
        tolerance=1,
        working=f"(1 + {result.gini.value:.3f})/2 = {percent(chance)}.",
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
        question="What percentage of the Gini does the concentration index reach, ignoring its sign?",
        answer=100 * result.ratio.value,
        tolerance=1,
        working=working,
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
    x, next_x = curve.x[k : k + 2]
    y, next_y = curve.y[k : k + 2]
    end = 1 - row["attributable_risk"]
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
        question="What is this dose's relative risk, against the average?",
        answer=row["relative_risk"],
        tolerance=0.03 * row["relative_risk"],
        working=working,
    )


LESSONS = (
    Lesson(
        title="Gini and Pietra",
        idea=(
            "Gini is twice the area between the curve and the diagonal, and Pietra twice the largest"
            " triangle that fits in it. Both are also probabilities: a random case outranks a random person"
            " with chance (1 + Gini)/2."
        ),
        move="The riskiest group has this many times the safest one's rate",
        options=(1, 2, 3, 5, 10, 20, 50, 100),
        start=10,
        scene=_areas,
    ),
    Lesson(
        title="Two rankings",
        idea=(
            "A Lorenz curve ranks people by their rate, and shows all the inequality. A concentration curve"
            " ranks them by an exposure, and shows only the part that follows it."
        ),
        move="Exposure level with the highest rate",
        options=(1, 2, 3, 4, 5),
        start=4,
        scene=_ranking,
    ),
    Lesson(
        title="Slopes are risks",
        idea=(
            "Each segment's slope is its relative risk. Carry that slope on to the right edge: the gap left"
            " at the top is its attributable risk. Averaged over everyone, that gap is twice the shaded area."
        ),
        move="Dose in roentgens",
        options=_DOSES,
        start=_DOSES[1],
        scene=_slope,
    ),
)
