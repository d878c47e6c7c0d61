"""The Report for Mauguen and Begg's experiments."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.methods.shared.citations import MAUGUEN_BEGG
from lorenz_dashboard.reports.figure import GREY, Axis, Bracket, Figure, Mark, Trace
from lorenz_dashboard.reports.formats import index, whole_percent
from lorenz_dashboard.reports.report import Block, Method, Readout, Report, Section, sheet
from lorenz_dashboard.reports.track import Stop, stop_of

METHOD = Method(
    "Each simulated study draws controls at random from the population, and draws cases in proportion to"
    " their risk. It then fits a logistic model, and works out the Gini from the fitted risks (Method A) and"
    " by counting the cases (Method B).\n"
    "The true risks either follow a lognormal distribution with the spread K², or come from a model fitted"
    " to the heart cohort. Useless predictors are random numbers (standard normal) that have nothing to do"
    " with the disease.",
    (r"\sigma^2 = \ln(1 + K^2) \qquad \text{true Gini} = 2\,\Phi\left(\sigma / \sqrt 2\right) - 1",),
    MAUGUEN_BEGG,
)
_STEPS_A_UNIT = 200
_OVERFITTING = (
    "Useless predictors make a score look better in its own study, while it gets worse in new people"
    " (overfitting). The validated Gini removes most of that false gain."
)
_NAMES = {
    "gini_a": "Gini, Method A",
    "gini_b": "Gini, Method B",
    "k_squared": "K squared",
    "gini_new": "Gini in new people",
    "gini_validated": "Validated Gini",
}
_SUMMARY = {
    "figure": "Figure",
    "truth": "Truth",
    "mean": "Mean",
    "bias": "Bias",
    "standard_error": "Standard error",
}


def margins(result: lc.Simulation) -> list[float]:
    """The distances from the truth at which the marker stops, out to one that takes in every study."""
    furthest = np.abs(result.runs[["gini_a", "gini_b"]].to_numpy() - result.true_gini).max()
    return [step / _STEPS_A_UNIT for step in range(1, int(furthest * _STEPS_A_UNIT) + 2)]


def _spread(result: lc.Simulation) -> Figure:
    edges = np.histogram_bin_edges(result.runs[["gini_a", "gini_b"]], 24)
    counts = [np.histogram(result.runs[name], edges)[0] for name in ("gini_a", "gini_b")]
    traces = [
        Trace(f"Method {name}", edges.repeat(2), np.r_[0, n.repeat(2), 0], series=i)
        for i, (name, n) in enumerate(zip("AB", counts, strict=True))
    ]
    traces.append(Trace("Truth", [result.true_gini] * 2, [0, 1.1 * np.max(counts)], series=GREY))
    reach = margins(result)[-1]
    across = Axis("Gini", range=(result.true_gini - reach, result.true_gini + reach))
    up = Axis("Studies", range=(0, 1.1 * np.max(counts)))
    return Figure("The studies' estimates and the true Gini", across, up, traces)


def _overfitting(sweep: Mapping[int, lc.Simulation], truth: float) -> Figure:
    noise = list(sweep)
    names = {"gini_b": "As fitted (B)", "gini_new": "In new people", "gini_validated": "Validated"}
    traces = [Trace("Truth", [noise[0], noise[-1]], [truth] * 2, series=GREY)]
    traces += [
        Trace(label, noise, [result.spread(name).value for result in sweep.values()], series=i + 1)
        for i, (name, label) in enumerate(names.items())
    ]
    return Figure(
        "Overfitting, as useless predictors are added", Axis("Useless predictors"), Axis("Mean Gini"), traces
    )


def _readouts(result: lc.Simulation) -> Iterator[Readout]:
    summary = result.summary.set_index("figure")
    for method, figure in (("A", "gini_a"), ("B", "gini_b")):
        row = summary.loc[figure]
        margin = f"± {index(result.bias_margin(figure))} from chance"
        yield Readout(
            f"Bias of {method}",
            lc.Estimate(row["bias"]),
            "The average of the studies' estimates, minus the true Gini. It could be off by the margin"
            " shown, because only so many studies were simulated.",
            remark=margin,
        )
        yield Readout(
            f"Standard error of {method}",
            lc.Estimate(row["standard_error"]),
            "How much the estimate varies from study to study.",
        )


def _tables(result: lc.Simulation, sweep: Mapping[int, lc.Simulation]) -> Iterator[Block]:
    yield sheet("Summary", result.summary.replace({"figure": _NAMES}), _SUMMARY)
    yield sheet("Every run", result.runs, _NAMES)
    if sweep:
        summaries = [each.summary.assign(noise=noise) for noise, each in sweep.items()]
        stacked = pd.concat(summaries, ignore_index=True).replace({"figure": _NAMES})
        caption = "For the validated Gini, the truth is taken to be the Gini in new people."
        yield sheet("Overfitting", stacked, {"noise": "Useless predictors", **_SUMMARY}, caption)


def _notes(result: lc.Simulation, sweep: Mapping[int, lc.Simulation]) -> Iterator[lc.Note]:
    yield from result.notes
    for noise, each in sweep.items():
        for note in each.notes:
            if note not in result.notes:
                yield replace(note, message=f"With {noise} useless predictors: {note.message}")


def build(result: lc.Simulation, sweep: Mapping[int, lc.Simulation]) -> Report:
    """`sweep` repeats the experiment with more and more useless predictors; it is empty until it is ready."""
    gini = result.spread("gini_a")
    sections = [Section("Tables", lambda: _tables(result, sweep)), METHOD.section]
    if sweep:
        sections.insert(
            0, Section("Overfitting", lambda: [_OVERFITTING, _overfitting(sweep, result.true_gini)])
        )
    return Report(
        finding=(
            f"The true Gini is {result.true_gini:.3f}. In {len(result.runs):,} studies Method A averages"
            f" {gini.value:.3f}, and 95% of them fall between {gini.low:.3f} and {gini.high:.3f}."
        ),
        readouts=list(_readouts(result)),
        figure=lambda: _spread(result),
        notes=list(_notes(result, sweep)),
        sections=sections,
    )


def stop_at(margin: float, result: lc.Simulation, report: Report) -> Stop:
    """The report, led by how many of the studies come within `margin` of the truth."""
    truth = result.true_gini
    share = whole_percent(((result.runs["gini_a"] - truth).abs() <= margin).mean())
    finding = f"By Method A, {share} of the studies come within {margin:.3f} of the true Gini."
    mark = Mark(truth + margin, 0, Bracket(truth - margin, truth + margin, f"{share} of studies"))
    moved = replace(report, finding=finding, aside=report.finding, marks=[mark])
    return stop_of(moved, margin, f"± {margin:.3f}")
