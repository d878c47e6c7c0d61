"""The Report for a diagnostic test."""

from collections.abc import Iterator
from dataclasses import dataclass

import lorenz_core as lc
from lorenz_dashboard.methods.shared.citations import LEE
from lorenz_dashboard.methods.shared.noisy_curve import (
    ADJUSTED,
    AS_OBSERVED,
    NOISE,
    adjusted_first,
    chance_readout,
)
from lorenz_dashboard.reports.curves import share_mark
from lorenz_dashboard.reports.formats import bracket, percent, points, share_of, value_of, whole_percent
from lorenz_dashboard.reports.report import (
    Block,
    Comparable,
    Method,
    Readout,
    Report,
    Section,
    View,
    readout_sheet,
    sheet,
    still,
)

from .figures import lorenz_figure, own_traces, posterior_figure, results_companion, roc_figure

METHOD = Method(
    "A result's likelihood ratio is its share of the diseased divided by its share of the healthy. The"
    " results were lined up from the lowest ratio to the highest, and the curve plots their running share of"
    " the diseased against their running share of the healthy. The ROC curve keeps the results in the order"
    " given, and the area under it (AUC) has DeLong's interval. In the formulas, P is the prevalence.\n"
    f"{NOISE}",
    (r"\text{mean shift} = 2P(1 - P)\,\text{Pietra} \qquad \text{mean difference} = 2P(1 - P)\,\text{Gini}",),
    LEE,
)


@dataclass(frozen=True)
class Details:
    marker: str
    other: str = ""  # the second marker, if there is one


@dataclass(frozen=True)
class Position:
    prevalence: float
    false_positives: float


def _headline(result: lc.Diagnostic, shift: lc.Estimate) -> list[Readout]:
    gini = "How well the results tell the diseased from the healthy: 0 if not at all, and 1 if perfectly."
    return [
        *adjusted_first(
            Readout("Gini, adjusted for chance", result.adjusted_gini, f"{gini} It is the one to report."),
            Readout("Gini, observed", result.gini, gini, remark=AS_OBSERVED),
        ),
        Readout(
            "AUC", result.auc, "The chance that a diseased person's result ranks above a healthy person's."
        ),
        Readout(
            "Mean shift (points)",
            shift,
            "How far the test moves a person's probability of disease on average, allowing for chance.",
            points,
        ),
    ]


def _more_readouts(result: lc.Diagnostic, prevalence: float) -> list[Readout]:
    pietra = (
        "The share of the diseased who test positive minus the share of the healthy who do, at the cut-off"
        " where that gap is largest."
    )
    return [
        Readout("Pietra, adjusted for chance", result.adjusted_pietra, pietra),
        Readout("Pietra, observed", result.pietra, pietra, remark=AS_OBSERVED),
        Readout(
            "Mean difference (points)",
            result.mean_difference(prevalence, adjusted=True),
            "The average gap between two people's probabilities of disease after the test, allowing for"
            " chance.",
            points,
        ),
        Readout(
            "Mean shift, observed (points)",
            result.mean_shift(prevalence),
            "The mean shift with no allowance for chance.",
            points,
        ),
        Readout(
            "Mean difference, observed (points)",
            result.mean_difference(prevalence),
            "The mean difference with no allowance for chance.",
            points,
        ),
        chance_readout(result.p_value),
    ]


def _posteriors(result: lc.Diagnostic, prevalence: float) -> Iterator[Block]:
    table = result.table.assign(after=result.posteriors(prevalence))
    yield posterior_figure(table, prevalence)
    headings = {
        "result": "Result",
        "diseased": "Diseased",
        "healthy": "Healthy",
        "likelihood_ratio": "Likelihood ratio",
        "low": "Low",
        "high": "High",
        "after": "Probability after%",
    }
    yield sheet("Likelihood ratios", table, headings)


def _two_markers(result: lc.Diagnostic, details: Details) -> list[Block]:
    assert result.other
    both = {details.marker: result, details.other: result.other}
    return [
        f'Each difference is the figure for "{details.marker}" minus that for "{details.other}".',
        *(
            Readout(
                f"AUC, {name}",
                each.auc,
                "The chance that a diseased person ranks above a healthy one on this marker.",
            )
            for name, each in both.items()
        ),
        *(
            Readout(f"Gini adjusted for chance, {name}", each.adjusted_gini, ADJUSTED)
            for name, each in both.items()
        ),
        Readout(
            "Difference in AUC",
            result.auc_difference,
            "The first marker's AUC minus the second's. The interval allows for both being measured in the"
            " same people.",
        ),
        Readout(
            "Difference in Gini",
            result.gini_difference,
            "The first marker's Gini minus the second's. The interval treats them as measured in different"
            " people, so it is too wide when the markers agree.",
        ),
    ]


def _sections(
    result: lc.Diagnostic, details: Details, prevalence: float, headline: list[Readout]
) -> Iterator[Section]:
    more = _more_readouts(result, prevalence)
    yield Section(
        "Likelihood ratios, and the probability after each result",
        lambda: [*_posteriors(result, prevalence), *more],
        tab="What each result means",
    )
    yield Section("ROC curve", lambda: [roc_figure(result, details.marker, details.other)])
    if result.other:
        yield Section("Two markers compared", lambda: _two_markers(result, details), tab="ROC curve")
    yield Section("Tables", lambda: [readout_sheet([*headline, *more])])


def _aside(result: lc.Diagnostic, details: Details, prevalence: float, shift: lc.Estimate) -> str:
    aside = (
        f"At a prevalence of {whole_percent(prevalence)}, the test moves the probability of disease by"
        f" {value_of(shift, points)} percentage points on average{bracket(shift, points)}."
    )
    if result.adjusted_curve:
        aside += " Both figures allow for chance."
    markers = {details.marker: result, details.other: result.other}
    wrong_way = [name for name, each in markers.items() if each and (each.auc.high or each.auc.value) < 0.5]
    if wrong_way:
        remedy = "if the other end of its scale means disease, say so in the side panel"
        aside += f" The AUC of {' and '.join(wrong_way)} is below 0.5: {remedy}."
    return aside


def build(result: lc.Diagnostic, details: Details, view: View[Position]) -> Report:
    prevalence, false_positives = view.at.prevalence, view.at.false_positives
    shift = result.mean_shift(prevalence, adjusted=True)
    found = (result.adjusted_curve or result.curve).top_share_estimate(false_positives)
    readouts = _headline(result, shift)
    index_name = "Gini adjusted for chance" if result.adjusted_curve else "observed Gini"
    return Report(
        finding=(
            f"If {false_positives:.0%} of the healthy may test positive, the test finds"
            f" {share_of(found, 'the diseased')}."
        ),
        aside=_aside(result, details, prevalence, shift),
        readouts=readouts,
        figure=lambda: lorenz_figure(result, details.marker, details.other, view.interval),
        marks=[share_mark(false_positives, found, "the healthy", "the diseased")],
        companion=results_companion(result, false_positives),
        notes=result.notes,
        sections=still(*_sections(result, details, prevalence, readouts)),
        method=METHOD,
        script=[
            f"print((result.adjusted_curve or result.curve).top_share_estimate({false_positives}))",
            f"print(result.mean_shift({prevalence}, adjusted=True), result.posteriors({prevalence}))",
        ],
        comparable=Comparable(
            Readout(index_name, result.adjusted_gini or result.gini, ADJUSTED),
            Readout(f"Diseased found at {false_positives:.0%} false positives", found, "", percent),
            lambda: own_traces(result, details.marker, view.interval),
        ),
    )
