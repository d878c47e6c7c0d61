"""Lessons 2 to 4: how to read the curve."""

from dataclasses import replace
from functools import cache

import numpy as np

import lorenz_core as lc
from lorenz_dashboard.paths import DATA
from lorenz_dashboard.reports.curves import curve_figure, curve_line, share_mark
from lorenz_dashboard.reports.figure import Bracket, Mark, Trace
from lorenz_dashboard.reports.formats import percent, ratio, whole_percent
from lorenz_dashboard.reports.report import Readout

from .lesson import Lesson, Scene, shading


def _areas(times: float) -> Scene:
    result = lc.grouped_lorenz(np.geomspace(1, times, 5), np.ones(5), resamples=0)
    curve, chance = result.curve, result.clustering_probability.value
    widest = np.argmax(curve.x - curve.y)
    x, y = curve.x[widest], curve.y[widest]
    line, top = curve_line("Curve", curve), lc.Estimate(curve.top_share(0.2))
    others = [
        shading("Gini's area", line),
        Trace("Largest triangle", [0, x, 1], [0, y, 1], series=2),
        Trace("Pietra", [x, x], [y, x], series=1, style="solid"),
    ]
    readouts = [
        Readout("Gini", result.gini, "Twice the shaded area."),
        Readout(
            "Pietra",
            result.pietra,
            "The widest gap between the curve and the diagonal. It is also twice the area of the largest"
            " triangle.",
        ),
    ]
    aside = (
        f"The groups of above-average risk hold {percent(1 - y)} of the cases and {percent(1 - x)} of the"
        " people. The Pietra index is the difference between those two shares."
        if times > 1
        else "No group is above average, so Pietra is 0."
    )
    question = (
        "Draw one case and one person at random. What is the percentage chance that the case is from the"
        " riskier group, if ties count as half?"
    )
    figure = curve_figure("Five equal groups", "Share of people", "Share of cases", line, others, area="")
    return Scene(
        replace(figure, marks=[share_mark(0.2, top)]),
        f"The riskiest of five equal groups has {whole_percent(top.value)} of the cases.",
        readouts,
        aside=aside,
        question=question,
        answer=100 * chance,
        tolerance=1,
        working=f"(1 + {result.gini.value:.3f})/2 = {percent(chance)}.",
    )


def _segment_mark(curve: lc.Curve, segment: int, unit: str) -> Mark:
    """The middle of one segment, with its width and its height bracketed."""
    (x, next_x), (y, next_y) = curve.x[segment : segment + 2], curve.y[segment : segment + 2]
    across = Bracket(x, next_x, f"{percent(next_x - x)} of {unit}")
    up = Bracket(y, next_y, f"{percent(next_y - y)} of cases")
    return Mark((x + next_x) / 2, (y + next_y) / 2, across, up)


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
        area="",
    )
    readouts = [
        Readout("Gini", result.gini, "Ranked by rate."),
        Readout("Concentration index", lc.Estimate(result.index.value), "Ranked by exposure."),
    ]
    working = (
        f"{abs(result.index.value):.2f}/{result.gini.value:.2f} = {percent(result.ratio.value)}. It is 100%"
        " only when risk rises, or falls, at every step."
    )
    return Scene(
        replace(figure, marks=[_segment_mark(result.curve, peak - 1, "people")]),
        f"From lowest exposure to highest, five equal groups have {', '.join(map(str, cases[:-1]))} and"
        f" {cases[-1]} cases.",
        readouts,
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
    line = curve_line("Curve", curve, groups=_DOSES)
    others = [
        shading("Area", line),
        Trace("This dose's slope", [x, 1], [y, end], series=1),
        Trace("Attributable risk", [1, 1], [end, 1], series=2, style="solid"),
    ]
    figure = curve_figure(
        "Leukaemia by X-ray dose",
        "Share of person-years",
        "Share of cases",
        line,
        others,
        area="",
    )
    width, height = percent(next_x - x), percent(next_y - y)
    readouts = [
        Readout(
            "Attributable risk",
            lc.Estimate(row["attributable_risk"]),
            "The share of cases that would go if every higher dose had this dose's rate, and the dose were"
            " the cause.",
            percent,
        ),
        Readout(
            "Twice the area",
            lc.Estimate(result.index.value),
            "The attributable risk, averaged over everyone's dose.",
            percent,
        ),
    ]
    working = f"Height divided by width: {height}/{width} = {ratio(row['relative_risk'])}."
    return Scene(
        replace(figure, marks=[_segment_mark(curve, k, "person-years")]),
        f"Doses of {dose} roentgens account for {width} of the person-years and {height} of the cases.",
        readouts,
        question="What is this dose's relative risk, against the average?",
        answer=row["relative_risk"],
        tolerance=0.03 * row["relative_risk"],
        working=working,
    )


LESSONS = (
    Lesson(
        title="Gini and Pietra",
        idea=(
            "The Gini index is twice the area between the curve and the diagonal. The Pietra index is twice"
            " the largest triangle that fits in that area. A random case has a higher risk than a random"
            " person with probability (1 + Gini)/2."
        ),
        move="Highest rate ÷ lowest rate",
        options=(1, 1.5, 2, 3, 4, 5, 7, 10, 15, 20, 30, 50, 70, 100),
        start=10,
        scene=_areas,
        invitation="Drag the point up or down",
    ),
    Lesson(
        title="Two rankings",
        idea=(
            "A Lorenz curve ranks people by their rate, and shows all the inequality. A concentration curve"
            " ranks them by an exposure, and shows only the inequality that goes with that exposure."
        ),
        move="Exposure level with the highest rate",
        options=(1, 2, 3, 4, 5),
        start=4,
        scene=_ranking,
    ),
    Lesson(
        title="Slopes are risks",
        idea=(
            "The slope of each piece of the curve is that dose's relative risk. Continue the slope to the"
            " right edge: the gap left at the top is the dose's attributable risk. Averaged over everyone,"
            " that gap is twice the shaded area."
        ),
        move="Dose in roentgens",
        options=_DOSES,
        start=_DOSES[1],
        scene=_slope,
    ),
)
