"""The Report for a case-control study: Methods A and B, and comparisons of models."""

from collections.abc import Iterator

import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.reports import formats
from lorenz_dashboard.reports.curves import band, curve_figure, curve_line, mark
from lorenz_dashboard.reports.forest import TERMS, forest, ratio_forest
from lorenz_dashboard.reports.formats import percent, share_of
from lorenz_dashboard.reports.report import (
    Block,
    Comparable,
    Method,
    Readout,
    Report,
    Section,
    Sheet,
    View,
    curve_sheet,
    extra_section,
    readout_sheet,
    sheet,
)

SOURCE = (
    "Mauguen A, Begg CB. Using the Lorenz curve to characterize risk predictiveness and etiologic"
    " heterogeneity. Epidemiology 2016; 27: 531-537."
)
METHOD = Method(
    "Each person's relative risk r came from a logistic model or a ready score. Method A is the Lorenz curve"
    " of the controls' risks. Method B plots the share of cases against the share of controls at or below"
    " each score. Intervals come from resampling cases and controls separately and refitting each time, and"
    " the validated Gini is Method B's less its optimism.",
    (
        r"r_i = \exp(\hat\beta' x_i) \qquad L_A(i/n) = \sum_{j \le i} r_j \Big/ \sum_j r_j",
        r"\text{Gini}_B = 2\,\text{AUC} - 1 \qquad K^2 = \text{var}(r) / \text{mean}(r)^2",
    ),
    SOURCE,
)
_ACROSS = "Share of people, lowest risk first"


def _comparison(result: lc.ModelComparison, view: View, title: str, ranked: bool = False) -> Iterator[Block]:
    models = {name: result.models[name] for name in (result.ranking if ranked else result.models)}
    lines = [curve_line(name, model.method_a.curve, i) for i, (name, model) in enumerate(models.items())]
    if view.words["held_out"]:
        yield "This comparison uses the held-out rows too, and validates by resampling."
    yield curve_figure(f"{title}, Method A", _ACROSS, "Share of cases", lines[0], lines[1:], shade=False)
    validated = {name: model.validated_gini or model.method_b.gini for name, model in models.items()}
    yield forest(f"Validated Gini, with {view.interval}s", "Gini", validated)

    def written(estimate: lc.Estimate | None) -> list[float | None]:
        return [estimate.value, estimate.low, estimate.high] if estimate else [None] * 3

    def headings(*names: str) -> list[str]:
        return [name + part for name in names for part in ("", ", low", ", high")]

    rows = [
        [
            name,
            m.cases,
            *written(m.method_a.gini),
            *written(m.method_b.gini),
            *written(m.validated_gini),
            m.method_a.curve.top_share(view.at),
        ]
        for name, m in models.items()
    ]
    top = f"Cases in the top {view.at:.0%}"
    yield Sheet(
        title,
        pd.DataFrame(rows, columns=["Model", "Cases", *headings("Gini A", "Gini B", "Validated"), top]),
        [top],
    )
    gaps = [
        [gap.second, gap.first, *written(gap.method_a), *written(gap.method_b)] for gap in result.differences
    ]
    caption = (
        "Paired bootstrap on the same rows. Adding any predictor raises a fitted Gini a little; the intervals"
        " allow for that."
    )
    yield Sheet(
        f"{title}: differences",
        pd.DataFrame(gaps, columns=["Model", "Less", *headings("Gini A", "Gini B")]),
        caption=caption,
    )


def report(result: lc.CaseControl, view: View) -> Report:
    q, a, b = view.at, result.method_a, result.method_b
    share, counted = a.curve.top_share_estimate(q), b.curve.top_share_estimate(q)
    readouts = [
        Readout(
            "Gini, Method A",
            a.gini,
            "How concentrated the controls' fitted risks are: 0 if all equal, near 1 if a few people hold all"
            " the risk.",
        ),
        Readout("Gini, Method B", b.gini, "How well the score ranks cases above controls: 2 × AUC − 1."),
        Readout(
            "K squared",
            result.k_squared,
            "The variance of the risks over their squared mean.",
            lambda v: formats.index(v) if v < 100 else formats.number(v),
        ),
        Readout(
            "Validated Gini",
            result.validated_gini,
            "What this score would reach in new people, once the flattery of fitting and judging on the same"
            " rows is removed.",
        ),
    ]
    more = [
        Readout("AUC", result.auc, "The chance that a random case scores above a random control."),
        Readout(
            "Population Gini, Method B",
            result.population_gini,
            "B's Gini times 1 less the prevalence: the one to compare with A.",
        ),
    ]
    line, own = (
        curve_line("Method A", a.curve),
        [*band(f"A, {view.interval}", a.curve.band), *mark(1 - q, a.curve.at(1 - q))],
    )
    others = [
        *band(f"B, {view.interval}", b.curve.band, 1),
        *own,
        curve_line("Method B", b.curve, 1),
    ]

    def odds() -> Iterator[Block]:
        yield ratio_forest(f"Odds ratios, with {view.interval}s", "Odds ratio", result.table, "odds_ratio")
        yield sheet(
            "Odds ratios",
            result.table,
            TERMS | {"odds_ratio": "Odds ratio", "low": "Low", "high": "High"},
            "Each is adjusted for the others, with Wald intervals.",
        )

    def tables() -> list[Block]:
        return [
            curve_sheet(a.curve, "Top shares, Method A"),
            curve_sheet(b.curve, "Top shares, Method B"),
            readout_sheet([*readouts, *more]),
        ]

    aside = (
        f"That is from {'fitted' if len(result.table) else 'the given'} risks (Method A). Counting the"
        f" study's {result.cases:,} cases against its {result.controls:,} controls (Method B) gives"
        f" {formats.with_limits(counted, formats.share_style(counted))}."
    )
    if result.population_gini:
        aside += (
            " B's Gini for the whole population is"
            f" {formats.with_limits(result.population_gini, formats.index)}."
        )
    return Report(
        finding=f"The {q:.0%} of people at highest risk have {share_of(share, 'the cases')}.",
        aside=aside,
        readouts=readouts,
        figures=[curve_figure("Lorenz curve of risk", _ACROSS, "Share of cases", line, others)],
        notes=result.notes,
        sections=[
            *([Section("Odds ratios", odds)] if len(result.table) else []),
            *extra_section(
                "Exposures ranked by Gini",
                view,
                "ranked",
                lambda r: _comparison(r, view, "Each predictor alone", True),
            ),
            *extra_section(
                "What each predictor adds", view, "nested", lambda r: _comparison(r, view, "Nested models")
            ),
            *extra_section(
                "Subtypes of disease", view, "subtypes", lambda r: _comparison(r, view, "Subtypes")
            ),
            Section("Tables", tables),
        ],
        method=METHOD,
        script=[f"print(result.method_{m}.curve.top_share_estimate({q}))" for m in "ab"],
        comparable=Comparable(
            readouts[0],
            Readout(f"Share of cases in the top {q:.0%}", share, "", percent),
            lambda: [line, *own],
        ),
    )
