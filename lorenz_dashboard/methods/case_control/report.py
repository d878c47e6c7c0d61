"""The Report for a case-control study: Methods A and B."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import lorenz_core as lc
from lorenz_dashboard.analysis.compute import Extra
from lorenz_dashboard.methods.shared.citations import MAUGUEN_BEGG
from lorenz_dashboard.reports import formats
from lorenz_dashboard.reports.curves import band, curve_figure, curve_line, share_mark
from lorenz_dashboard.reports.figure import Figure, Trace
from lorenz_dashboard.reports.forest import TERMS, ratio_forest
from lorenz_dashboard.reports.formats import percent, share_of
from lorenz_dashboard.reports.report import (
    Block,
    Comparable,
    Method,
    Readout,
    Report,
    Section,
    View,
    curve_sheet,
    extra_section,
    readout_sheet,
    sheet,
)

from .comparisons import ACROSS, comparison_blocks

_FORMULAS = (
    r"r_i = \exp(\hat\beta' x_i) \qquad L_A(i/n) = \sum_{j \le i} r_j \Big/ \sum_j r_j",
    r"\text{Gini}_B = 2\,\text{AUC} - 1 \qquad K^2 = \text{var}(r) / \text{mean}(r)^2",
)
METHOD = Method(
    "Each person's relative risk r came from a logistic model or a ready score. Method A is the Lorenz curve"
    " of the controls' risks. Method B plots the share of cases against the share of controls at or below"
    " each score. Intervals come from resampling cases and controls separately and refitting each time, and"
    " the validated Gini is Method B's less its optimism.",
    _FORMULAS,
    MAUGUEN_BEGG,
)
MATCHED_METHOD = Method(
    "Each person's relative risk r came from a conditional logistic model of the matched sets, or a ready"
    " score. Method A is the Lorenz curve of the controls' risks, which leave out the matching factors."
    " Method B plots the share of cases against the share of controls at or below each score, with the sets"
    " pooled. Intervals come from resampling whole sets and refitting each time, and the validated Gini is"
    " Method B's less its optimism.",
    _FORMULAS,
    MAUGUEN_BEGG,
)
_MODELS_TAB = "Models compared"


@dataclass(frozen=True)
class Details:
    held_out: bool
    ranked: Extra[lc.ModelComparison] | None
    nested: Extra[lc.ModelComparison] | None
    subtypes: Extra[lc.ModelComparison] | None


def _headline(result: lc.CaseControl) -> list[Readout]:
    return [
        Readout(
            "Gini, Method A",
            result.method_a.gini,
            "How concentrated the controls' fitted risks are: 0 if all equal, near 1 if a few people hold all"
            " the risk.",
        ),
        Readout(
            "Gini, Method B",
            result.method_b.gini,
            "How well the score ranks cases above controls: 2 × AUC − 1.",
        ),
        Readout(
            "Spread of risk (K²)",
            result.k_squared,
            "The variance of the risks over their squared mean.",
            formats.number,
        ),
        Readout(
            "Validated Gini",
            result.validated_gini,
            "What this score would reach in new people, once the flattery of fitting and judging on the same"
            " rows is removed.",
        ),
    ]


def _more_readouts(result: lc.CaseControl) -> list[Readout]:
    return [
        Readout("AUC", result.auc, "The chance that a random case scores above a random control."),
        Readout(
            "Population Gini, Method B",
            result.population_gini,
            "B's Gini times 1 less the prevalence: the one to compare with A.",
        ),
    ]


def _finding(result: lc.CaseControl, top: float, share: lc.Estimate) -> str:
    cases = share_of(share, "the cases")
    if result.sets:
        return (
            f"Among people like the matched controls, the {top:.0%} at highest risk would have {cases},"
            " leaving the matching factors aside."
        )
    return f"The {top:.0%} of people at highest risk have {cases}."


def _aside(result: lc.CaseControl, top: float) -> str:
    risks = "the given" if result.table.empty else "fitted"
    counted = result.method_b.curve.top_share_estimate(top)
    aside = (
        f"That is from {risks} risks (Method A). Counting the"
        f" study's {result.cases:,} cases against its {result.controls:,} controls (Method B) gives"
        f" {formats.with_limits(counted, formats.share_style(counted))}."
    )
    if result.sets:
        aside += f" The controls were matched in {result.sets:,} sets, so neither figure is the population's."
    if result.population_gini:
        aside += (
            " B's Gini for the whole population is"
            f" {formats.with_limits(result.population_gini, formats.index)}."
        )
    return aside


def _odds_ratios(result: lc.CaseControl, view: View[float]) -> Iterator[Block]:
    yield ratio_forest(f"Odds ratios, with {view.interval}s", "Odds ratio", result.table, "odds_ratio")
    headings = TERMS | {"odds_ratio": "Odds ratio", "low": "Low", "high": "High"}
    caption = "Each is adjusted for the others, with Wald intervals."
    if result.sets:
        caption += " They are conditional: each case is compared only with the controls of its own set."
    yield sheet("Odds ratios", result.table, headings, caption)


def _tables(result: lc.CaseControl) -> Iterator[Block]:
    yield curve_sheet(result.method_a.curve, "Top shares, Method A")
    yield curve_sheet(result.method_b.curve, "Top shares, Method B")
    yield readout_sheet([*_headline(result), *_more_readouts(result)])


def _sections(result: lc.CaseControl, details: Details, view: View[float]) -> Iterator[Section]:
    if not result.table.empty:
        yield Section("Odds ratios", lambda: _odds_ratios(result, view), tab="Risk factors")
    compare = partial(comparison_blocks, view=view, held_out=details.held_out)
    yield from extra_section(
        "Exposures ranked by Gini",
        view,
        details.ranked,
        lambda models: compare(models, "Each predictor alone", ranked=True),
        _MODELS_TAB,
    )
    yield from extra_section(
        "What each predictor adds",
        view,
        details.nested,
        lambda models: compare(models, "Nested models"),
        _MODELS_TAB,
    )
    yield from extra_section(
        "Subtypes of disease", view, details.subtypes, lambda models: compare(models, "Subtypes"), _MODELS_TAB
    )
    yield Section("Tables", lambda: _tables(result))


def _method_a(result: lc.CaseControl, view: View[float]) -> list[Trace]:
    curve = result.method_a.curve
    return [curve_line("Method A", curve), *band(f"{view.interval}, A", curve.band)]


def _figure(result: lc.CaseControl, view: View[float]) -> Figure:
    line, *others = _method_a(result, view)
    counted = result.method_b.curve
    others += [
        curve_line("Method B", counted, 1),
        *band(f"{view.interval}, B", counted.band, 1, optional=True),
    ]
    return curve_figure("Lorenz curve of risk", ACROSS, "Share of cases", line, others, pietra=True)


def build(result: lc.CaseControl, details: Details, view: View[float]) -> Report:
    top = view.at
    share = result.method_a.curve.top_share_estimate(top)
    readouts = _headline(result)
    marked = Readout(f"Share of cases in the top {top:.0%}", share, "", percent)
    return Report(
        finding=_finding(result, top, share),
        aside=_aside(result, top),
        readouts=readouts,
        figure=lambda: _figure(result, view),
        marks=[share_mark(top, share)],
        notes=result.notes,
        sections=list(_sections(result, details, view)),
        method=MATCHED_METHOD if result.sets else METHOD,
        script=[
            f"print(result.{method}.curve.top_share_estimate({top}))" for method in ("method_a", "method_b")
        ],
        comparable=Comparable(readouts[0], marked, lambda: _method_a(result, view)),
    )
