"""The Report for Mauguen and Begg's experiments."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.methods.case_control.report import SOURCE
from lorenz_dashboard.reports.figure import GREY, Axis, Figure, Trace
from lorenz_dashboard.reports.formats import index
from lorenz_dashboard.reports.report import Block, Method, Readout, Report, Section, sheet

METHOD = Method(
    "Each run draws controls from the population and cases in proportion to their risk, fits a logistic"
    " model, and works out the Gini by Methods A and B. Risks are lognormal, or those of a model fitted to"
    " the heart cohort. Useless predictors are standard normal noise.",
    (r"\sigma^2 = \ln(1 + K^2) \qquad \text{true Gini} = 2\,\Phi\left(\sigma / \sqrt 2\right) - 1",),
    SOURCE,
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


def _spread(result: lc.Simulation) -> Figure:
    edges = np.histogram_bin_edges(result.runs[["gini_a", "gini_b"]], 24)
    counts = [np.histogram(result.runs[name], edges)[0] for name in ("gini_a", "gini_b")]
    traces = [
        Trace(f"Method {name}", edges.repeat(2), np.r_[0, n.repeat(2), 0], series=i)
        for i, (name, n) in enumerate(zip("AB", counts, strict=True))
    ]
    traces.append(Trace("Truth", [result.true_gini] * 2, [0, 1.1 * np.max(counts)], series=GREY))
    return Figure("Each study's estimate, round the truth", Axis("Gini"), Axis("Studies"), traces)


def _overfitting(sweep: Mapping[int, lc.Simulation], truth: float) -> Figure:
    means, noise = pd.DataFrame([result.runs.mean() for result in sweep.values()]), list(sweep)
    names = {"gini_b": "As fitted (B)", "gini_new": "In new people", "gini_validated": "Validated"}
    traces = [Trace("Truth", [noise[0], noise[-1]], [truth] * 2, series=GREY)]
    traces += [
        Trace(label, noise, means[name], series=i + 1) for i, (name, label) in enumerate(names.items())
    ]
    return Figure(
        "Overfitting, as useless predictors are added", Axis("Useless predictors"), Axis("Mean Gini"), traces
    )


def report(result: lc.Simulation, sweep: Mapping[int, lc.Simulation] | None) -> Report:
    """`sweep` repeats the experiment with more and more useless predictors; it is None until it is ready."""
    summary, runs = result.summary.set_index("figure"), len(result.runs)
    readouts = []
    for method in "AB":
        figure = f"gini_{method.lower()}"
        row = summary.loc[figure]
        unsure = f"± {index(result.bias_margin(figure))} by simulation"
        readouts += [
            Readout(
                f"Bias of {method}",
                lc.Estimate(row["bias"]),
                "The mean estimate less the truth.",
                remark=unsure,
            ),
            Readout(
                f"Standard error of {method}",
                lc.Estimate(row["standard_error"]),
                "How much the estimate varies from study to study.",
            ),
        ]
    low, high = np.quantile(result.runs["gini_a"], [0.025, 0.975])

    def tables() -> list[Block]:
        blocks: list[Block] = [
            sheet("Summary", result.summary.replace({"figure": _NAMES}), _SUMMARY),
            sheet("Every run", result.runs, _NAMES),
        ]
        if sweep:
            stacked = pd.concat(
                {noise: each.summary for noise, each in sweep.items()}, names=["noise"]
            ).reset_index(0)
            caption = "The validated Gini's truth is the Gini in new people."
            blocks.append(
                sheet(
                    "Overfitting",
                    stacked.replace({"figure": _NAMES}).reset_index(drop=True),
                    {"noise": "Useless predictors", **_SUMMARY},
                    caption,
                )
            )
        return blocks

    return Report(
        finding=(
            f"The true Gini is {result.true_gini:.3f}. In {runs:,} studies Method A averages"
            f" {summary['mean']['gini_a']:.3f}, and 95% of them fall between {low:.3f} and {high:.3f}."
        ),
        aside=(
            "Useless predictors make a score look better while it gets worse. Validation takes most of that"
            " away."
        ),
        readouts=readouts,
        figures=[_spread(result), *([_overfitting(sweep, result.true_gini)] if sweep else [])],
        notes=[
            *result.notes,
            *(
                replace(note, message=f"With {noise} useless predictors: {note.message}")
                for noise, each in (sweep or {}).items()
                for note in each.notes
                if note not in result.notes
            ),
        ],
        sections=[Section("Tables", tables), METHOD.section],
    )
