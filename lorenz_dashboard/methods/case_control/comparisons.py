"""The section that sets several case-control models side by side."""

from collections.abc import Iterator, Sequence

import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.reports.curves import curve_figure, curve_line
from lorenz_dashboard.reports.forest import forest
from lorenz_dashboard.reports.report import Block, Sheet, View

ACROSS = "Share of {}, lowest risk first"


def comparison_blocks(
    result: lc.ModelComparison,
    title: str,
    view: View[float],
    *,
    lined_up: str,
    held_out: bool,
    ranked: bool = False,
) -> Iterator[Block]:
    """The models come in their own order, or if `ranked` in that of their Gini.

    `lined_up` says whom Method A lines up: "people" or "controls".
    """
    models = {name: result.models[name] for name in (result.ranking if ranked else result.models)}
    if held_out:
        yield (
            "This comparison uses every row, including those held out for validation. Its validated Gini"
            " comes from resampling the rows."
        )
    lines = [curve_line(name, model.method_a.curve, i) for i, (name, model) in enumerate(models.items())]
    across = ACROSS.format(lined_up)
    yield curve_figure(f"{title}, Method A", across, "Share of cases", lines[0], lines[1:], area="")
    validated = {name: model.validated_gini or model.method_b.gini for name, model in models.items()}
    yield forest(f"Validated Gini, with {view.interval}s", "Gini", validated)
    yield _models_sheet(result, list(models), title, view.at)
    yield _differences_sheet(result, title)


def _models_sheet(result: lc.ModelComparison, order: Sequence[str], title: str, share: float) -> Sheet:
    models = {name: result.models[name] for name in order}
    top = f"Cases in the top {share:.0%}"
    rows = [
        [
            name,
            model.cases,
            *_cells(model.method_a.gini),
            *_cells(model.method_b.gini),
            *_cells(model.validated_gini),
            model.method_a.curve.top_share(share),
        ]
        for name, model in models.items()
    ]
    columns = ["Model", "Cases", *_headings("Gini A", "Gini B", "Validated"), top]
    return Sheet(
        title,
        pd.DataFrame(rows, columns=columns),
        percent=[top],
        intervals=_intervals("Gini A", "Gini B", "Validated"),
    )


def _differences_sheet(result: lc.ModelComparison, title: str) -> Sheet:
    rows = [
        [gap.second, gap.first, *_cells(gap.method_a), *_cells(gap.method_b)] for gap in result.differences
    ]
    frame = pd.DataFrame(rows, columns=["Model", "Less", *_headings("Gini A", "Gini B")])
    caption = (
        "Each row is the Gini of the first model minus that of the second, in the same people. Adding any"
        " predictor, even a useless one, raises a fitted Gini a little; the intervals allow for that."
    )
    return Sheet(f"{title}: differences", frame, caption=caption, intervals=_intervals("Gini A", "Gini B"))


def _cells(estimate: lc.Estimate | None) -> list[float | None]:
    return [estimate.value, estimate.low, estimate.high] if estimate else [None, None, None]


def _intervals(*names: str) -> list[list[str]]:
    return [_headings(name) for name in names]


def _headings(*names: str) -> list[str]:
    return [name + part for name in names for part in ("", ", low", ", high")]
