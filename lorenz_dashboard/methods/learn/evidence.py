"""Lessons 5 to 7: what a curve does and does not show."""

from dataclasses import replace
from functools import cache

import numpy as np

import lorenz_core as lc
from lorenz_dashboard.reports.curves import band, curve_figure, curve_line, share_mark, thin
from lorenz_dashboard.reports.figure import GREY, Trace
from lorenz_dashboard.reports.formats import count, percent, whole_percent
from lorenz_dashboard.reports.report import Readout

from .lesson import Lesson, Scene

_AREAS, _AUC, _RARE = 50, 0.8, 0.01


def _smooth_line(name: str, curve: lc.Curve, series: int = 0) -> Trace:
    """With few points, since the browser is sent a figure for every setting."""
    kept = thin(curve.x, curve.y, 160)
    return Trace(name, curve.x[kept], curve.y[kept], series=series)


@cache
def _chance(cases: int) -> Scene:
    counts = np.random.default_rng(cases).multinomial(cases, np.full(_AREAS, 1 / _AREAS))
    result = lc.grouped_lorenz(counts, np.ones(_AREAS), resamples=400)
    top = result.curve.top_share(0.2)
    others = band("95% of chance curves", result.chance_band, GREY)
    figure = curve_figure(
        f"{_AREAS} areas of equal size and equal risk",
        "Share of people",
        "Share of cases",
        curve_line("This draw", result.curve),
        others,
        area="",
    )
    figure = replace(figure, marks=[share_mark(0.2, lc.Estimate(top))])
    readouts = [
        Readout("Gini, observed", result.gini, "The true Gini is 0."),
        Readout(
            "Gini, adjusted for chance",
            result.adjusted_gini,
            "The Gini with the effect of chance taken out. The other pages report this one.",
        ),
        Readout("Cases in the top 20%", lc.Estimate(top), "The ten areas with most cases.", percent),
    ]
    question = (
        "A planner targets the top 20% of areas. By how many percentage points will their share of the cases"
        " fall next year, on average?"
    )
    return Scene(
        figure,
        f"With {cases:,} cases and equal risks, the top 20% of areas have {whole_percent(top)} of the cases.",
        readouts,
        question=question,
        answer=100 * top - 20,
        tolerance=1,
        working=(
            "These areas have the same risk as all the others, so expect 20%. That is a fall of"
            f" {100 * top - 20:.1f} points, with no programme at all."
        ),
    )


@cache
def _controls(prevalence: float) -> Scene:
    everyone = lc.screening_from_auc(_AUC, prevalence=prevalence / 100)
    study = lc.screening_from_auc(_AUC, prevalence=1e-9)
    lines = [_smooth_line("Against controls (ROC, turned over)", study.curve, 1)]
    figure = curve_figure(
        "One score, two horizontal axes",
        "Share of people, or of controls",
        "Share of cases",
        _smooth_line("Against everyone (Lorenz)", everyone.curve),
        lines,
        area="",
    )
    people, controls = (rule.at(capture=0.5).share.value for rule in (everyone, study))
    figure = replace(figure, marks=[share_mark(people, lc.Estimate(0.5))])
    readouts = [
        Readout(
            "AUC",
            lc.Estimate((1 + study.gini.value) / 2),
            "The chance that a case scores above a control. It is the same at every prevalence.",
        ),
        Readout("Gini against controls", study.gini, "2 × AUC − 1: what a case-control study measures."),
    ]
    working = f"(1 − {prevalence / 100:g}) × {study.gini.value:.1f} = {everyone.gini.value:.3f}."
    return Scene(
        figure,
        (
            f"At a prevalence of {prevalence:g}%, the cut-off that finds half of the cases also picks"
            f" {whole_percent(controls)} of the controls and {whole_percent(people)} of everyone."
        ),
        readouts,
        question="What is the Gini against the whole population?",
        answer=everyone.gini.value,
        tolerance=0.005,
        working=working,
    )


@cache
def _screening(auc: float) -> Scene:
    rule = lc.screening_from_auc(auc, prevalence=_RARE)
    point = rule.at(capture=0.8)
    found = lc.Programme(population=10_000).yields(point)
    figure = curve_figure(
        "Reaching 80% of the cases",
        "Share of people, lowest risk first",
        "Share of cases",
        _smooth_line("Curve", rule.curve),
        area="",
    )
    figure = replace(figure, marks=[share_mark(point.share.value, point.capture)])
    readouts = [
        Readout("People invited", found.invited, "Everyone to the right of the marked point.", count),
        Readout("Cases reached", found.reached, "80% of the cases.", count),
    ]
    answer = 100 * point.yield_rate.value
    working = (
        f"{count(found.reached.value)}/{count(found.invited.value)} = {answer:.1f}%. The rest are invited for"
        " nothing, and a fifth of the cases are still missed."
    )
    return Scene(
        figure,
        (
            f"Of 10,000 people, {10_000 * _RARE:.0f} are cases. With an AUC of {auc:g}, reaching 80% of them"
            f" means inviting {whole_percent(point.share.value)} of everyone."
        ),
        readouts,
        question="What percentage of the people invited are cases?",
        answer=answer,
        tolerance=max(0.1, 0.03 * answer),
        working=working,
    )


LESSONS = (
    Lesson(
        title="Chance alone",
        idea=(
            "Here every area has the same true risk, and the cases fall at random. Sorting by the observed"
            " rate still bends the curve, and the fewer the cases, the more it bends."
        ),
        move="Number of cases",
        options=(50, 100, 300, 1000, 3000, 10_000, 100_000),
        start=300,
        scene=_chance,
        invitation="Drag the point up or down",
    ),
    Lesson(
        title="Case-control and ROC",
        idea=(
            "The curve uses only shares, so it does not matter how many cases and controls were sampled. An"
            " ROC curve compares the cases with the healthy, and a Lorenz curve compares them with everyone."
            " For a rare disease the two agree. At prevalence P, the Gini against everyone is (1 − P) times"
            " the Gini against controls."
        ),
        move="Prevalence (%)",
        options=(0.1, 1, *range(5, 55, 5)),
        start=20,
        scene=_controls,
    ),
    Lesson(
        title="Good predictor, poor screen",
        idea=(
            "A risk score's AUC is the chance that a case scores above a healthy person, and 0.8 is called"
            " good. But when the disease is rare, reaching most cases still means inviting many people,"
            " nearly all of them healthy."
        ),
        move="AUC of the risk score",
        options=tuple(hundredths / 100 for hundredths in range(60, 100)),
        start=0.8,
        scene=_screening,
    ),
)
