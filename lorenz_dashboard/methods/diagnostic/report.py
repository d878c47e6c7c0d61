"""The Report for a diagnostic test."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

import lorenz_core as lc
from lorenz_dashboard.methods.grouped_lorenz.report import (
    ADJUSTED,
    LEE,
    NOISE,
    adjusted_remark,
    chance_readout,
)
from lorenz_dashboard.reports.curves import band, curve_figure, curve_line, mark
from lorenz_dashboard.reports.figure import GREY, Axis, Figure, Trace
from lorenz_dashboard.reports.formats import bracket, percent, share_of, whole_percent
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
)

METHOD = Method(
    "The test's results were sorted by likelihood ratio, and the cumulative share of the diseased was"
    " plotted against that of the healthy. The ROC curve keeps the order given, and its area has DeLong's"
    f" interval. {NOISE}",
    (r"\text{mean shift} = 2P(1 - P)\,\text{Pietra} \qquad \text{mean difference} = 2P(1 - P)\,\text{Gini}",),
    LEE,
)


def _points(value: float) -> str:
    return f"{100 * value:.1f}"


def _observed(name: str, result: lc.Diagnostic, series: int) -> Trace:
    table = result.table.sort_values("likelihood_ratio")
    x, y = (np.append(0, table[column].cumsum()) for column in ("healthy_share", "diseased_share"))
    return curve_line(name, lc.Curve(x, y), series, table["result"], of="the diseased")


def _posteriors(result: lc.Diagnostic, prevalence: float) -> Iterator[Block]:
    table = result.table.assign(after=result.posteriors(prevalence))
    shown = table.head(100)
    places = np.arange(len(shown), dtype=float)
    hover = [f"{row.result}\n{percent(row.after)}" for row in shown.itertuples()]
    traces = [
        Trace("After the result", places, shown["after"], "bars", hover=hover),
        Trace("Before the test", [-0.5, len(shown) - 0.5], [prevalence] * 2, series=GREY),
    ]
    yield Figure(
        f"Probability of disease, at a prevalence of {whole_percent(prevalence)}",
        Axis(ticks=dict(zip(places.tolist(), shown["result"], strict=True))),
        Axis("Probability", True, range=(0, 1)),
        traces,
        height=320,
    )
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


def _two_markers(result: lc.Diagnostic, names: tuple[str, str]) -> list[Block]:
    assert result.other
    both = dict(zip(names, (result, result.other), strict=True))
    return [
        f'Each difference is the figure for "{names[0]}" less that for "{names[1]}".',
        *(Readout(f"AUC, {name}", each.auc, "From the marker's own values.") for name, each in both.items()),
        *(Readout(f"Adjusted Gini, {name}", each.adjusted_gini, ADJUSTED) for name, each in both.items()),
        Readout(
            "Difference in AUC",
            result.auc_difference,
            "The first marker's less the second's, paired on the same people.",
        ),
        Readout(
            "Difference in Gini",
            result.gini_difference,
            "The first marker's less the second's. The interval ignores the pairing, so it is too wide when"
            " the markers agree.",
        ),
    ]


def _wrong_way(markers: dict[str, lc.Diagnostic | None]) -> str:
    low = [name for name, each in markers.items() if each and (each.auc.high or each.auc.value) < 0.5]
    if not low:
        return ""
    remedy = "if the other end means disease, say so in the side panel"
    return f" The AUC of {' and '.join(low)} is below 0.5: {remedy}."


def report(result: lc.Diagnostic, view: View) -> Report:
    (prevalence, q), name, other = view.at, view.words["marker"], view.words.get("other") or ""
    best, adjusted = result.adjusted_curve or result.curve, result.adjusted_curve is not None
    shift, share = result.mean_shift(prevalence, adjusted=True), best.top_share_estimate(q)
    readouts = [
        Readout(
            "Gini, observed",
            result.gini,
            "How well the results separate the diseased from the healthy, in their best order.",
            remark=adjusted_remark(result.adjusted_gini),
        ),
        Readout(
            "Pietra, observed",
            result.pietra,
            "The best sensitivity plus specificity, less 1.",
            remark=adjusted_remark(result.adjusted_pietra),
        ),
        Readout(
            "AUC", result.auc, "The chance that a diseased person's result ranks above a healthy person's."
        ),
        Readout(
            "Mean shift (points)",
            shift,
            "How far the test moves a person's probability of disease on average, allowing for chance.",
            _points,
        ),
    ]
    more = [
        Readout(
            "Mean difference (points)",
            result.mean_difference(prevalence, adjusted=True),
            "How far apart the test leaves two people's probabilities on average, allowing for chance.",
            _points,
        ),
        Readout(
            "Mean shift, observed (points)",
            result.mean_shift(prevalence),
            "2P(1 − P) times the observed Pietra.",
            _points,
        ),
        Readout(
            "Mean difference, observed (points)",
            result.mean_difference(prevalence),
            "2P(1 − P) times the observed Gini.",
            _points,
        ),
        chance_readout(result.p_value),
    ]
    lead = curve_line("Noise-adjusted", best) if adjusted else _observed(name, result, 0)
    own = [*band(view.interval, best.band), *mark(1 - q, best.at(1 - q))]
    lines = [_observed(name if other else "Observed", result, 1)] * adjusted
    rocs = [curve_line(name, result.roc, int(adjusted and bool(other)))]
    if result.other:
        lines.append(_observed(other, result.other, 2))
        rocs.append(curve_line(other, result.other.roc, 2))
    lorenz = curve_figure(
        "Lorenz curve, by likelihood ratio",
        "Share of the healthy",
        "Share of the diseased",
        lead,
        [*own, *lines],
    )
    roc = curve_figure(
        "ROC curve, in the order given",
        "False-positive rate",
        "Sensitivity",
        rocs[0],
        rocs[1:],
        shade=False,
        diagonal="Guessing",
    )
    sections = [
        Section(
            "Likelihood ratios, and the probability after each result",
            lambda: [*_posteriors(result, prevalence), *more],
        )
    ]
    if result.other:
        sections.append(Section("Two markers compared", lambda: _two_markers(result, (name, other))))
    extras = [
        Readout("Gini, noise-adjusted", result.adjusted_gini, ""),
        Readout("Pietra, noise-adjusted", result.adjusted_pietra, ""),
    ]
    sections.append(Section("Tables", lambda: [readout_sheet([*readouts, *extras, *more])]))
    index = Readout(
        "noise-adjusted Gini" if adjusted else "observed Gini", result.adjusted_gini or result.gini, ADJUSTED
    )
    return Report(
        finding=(
            f"At a prevalence of {whole_percent(prevalence)}, the test moves the probability of disease by"
            f" {_points(shift.value)} percentage points on average{bracket(shift, _points)}."
        ),
        aside=(
            f"Calling the worst results positive, up to {q:.0%} of the healthy, finds"
            f" {share_of(share, 'the diseased')}."
        )
        + " Both allow for chance." * adjusted
        + _wrong_way({name: result, other: result.other}),
        readouts=readouts,
        figures=[replace(roc, height=320), replace(lorenz, height=320)],
        notes=result.notes,
        sections=sections,
        method=METHOD,
        script=[f"print(result.mean_shift({prevalence}, adjusted=True), result.posteriors({prevalence}))"],
        comparable=Comparable(
            index,
            Readout(f"Diseased found at {q:.0%} false positives", share, "", percent),
            lambda: [lead, *own],
        ),
    )
