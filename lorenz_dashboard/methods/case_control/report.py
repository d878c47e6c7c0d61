"""The Report for a case-control study: Methods A and B."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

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
    "Each person was given a relative risk (r), by a logistic model or from a score in the table, and people"
    " were lined up from the lowest risk to the highest. Method A adds up the controls' risks along that"
    " line. Method B counts the actual cases: it plots the share of cases against the share of controls at"
    " or below each score.\n"
    "If the prevalence is known, both curves cover everyone, cases included. If cases and other people were"
    " sampled together, the prevalence is that in the table, unless another was given.\n"
    "The intervals come from redrawing the cases and the controls at random, separately, and fitting the"
    " model again each time (a bootstrap). The validated Gini is Method B's Gini, minus the amount by which"
    " a model looks too good in its own data (its optimism).",
    _FORMULAS,
    MAUGUEN_BEGG,
)
MATCHED_METHOD = Method(
    "Each person was given a relative risk (r), by a model that compares each case with its own controls"
    " (conditional logistic regression) or from a score in the table. Method A adds up the controls' risks,"
    " from the lowest to the highest. These risks leave out whatever people were matched on. Method B counts"
    " the actual cases: it plots the share of cases against the share of controls at or below each score,"
    " with all the sets taken together.\n"
    "The intervals come from redrawing whole sets at random and fitting the model again each time (a"
    " bootstrap). The validated Gini is Method B's Gini, minus the amount by which a model looks too good in"
    " its own data (its optimism).",
    _FORMULAS,
    MAUGUEN_BEGG,
)
_MODELS_TAB = "Models compared"
_STOPS = np.arange(1, 101) / 100
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Details:
    held_out: bool
    ranked: Extra[lc.ModelComparison] | None
    nested: Extra[lc.ModelComparison] | None
    subtypes: Extra[lc.ModelComparison] | None
    own_prevalence: bool  # cases and others were sampled together, and the prevalence is theirs


def _lined_up(result: lc.CaseControl) -> str:
    """Whom Method A lines up. Without a prevalence it has only the controls."""
    return "controls" if result.prevalence is None else "people"


def _counted(result: lc.CaseControl) -> lc.Curve:
    """Method B, along the same axis as Method A."""
    return result.population_curve or result.method_b.curve


def _overfills(result: lc.CaseControl) -> bool:
    """Whether Method A would put more cases in some top share than that share has people."""
    if not result.prevalence:
        return False
    cases = result.method_a.curve.top_share(_STOPS) * result.prevalence
    return bool(np.any(cases > _STOPS + _ROUNDING))


def _validated(result: lc.CaseControl) -> Readout:
    return Readout(
        "Validated Gini",
        result.validated_gini,
        "The Gini to expect in new people. A model looks too good on the people that it was fitted to,"
        " so this figure is Method B's Gini with that excess removed.",
    )


def _headline(result: lc.CaseControl) -> list[Readout]:
    return [
        Readout(
            "Gini, Method A",
            result.method_a.gini,
            f"How unequal the risks of the {_lined_up(result)} are, according to the model or score. It is 0"
            " if everyone has the same risk, and near 1 if a few people have nearly all of it.",
        ),
        Readout(
            "Gini, Method B",
            result.method_b.gini,
            "How well the score puts the actual cases above the controls: 0 if no better than guessing, and"
            " 1 if perfectly. It equals 2 × AUC − 1.",
        ),
        Readout(
            "Spread of risk (K²)",
            result.k_squared,
            "It is 0 if everyone has the same risk, and grows as the risks spread out. It is the variance of"
            " the risks divided by the square of their mean.",
            formats.number,
        ),
        _validated(result),
    ]


def _more_readouts(result: lc.CaseControl) -> list[Readout]:
    return [
        Readout("AUC", result.auc, "The chance that a random case scores above a random control."),
        Readout(
            "Population Gini, Method B",
            result.population_gini,
            "Method B's Gini for the whole population: its Gini against the controls × (1 − prevalence)."
            " Compare this figure with Method A's Gini.",
        ),
    ]


def _finding(result: lc.CaseControl, details: Details, top: float, share: lc.Estimate) -> str:
    cases = share_of(share, "the cases")
    if result.sets:
        return (
            f"Among people like the matched controls, the {top:.0%} at highest risk would have {cases},"
            " not counting the risk from what they were matched on."
        )
    claim = f"{top:.0%} of people at highest risk have {cases}."
    if details.own_prevalence:
        return f"The {claim}"
    if result.prevalence is None:
        return f"If the disease is rare, so that controls stand for everyone, the {claim}"
    return f"If {100 * result.prevalence:.3g}% of people have the disease, the {claim}"


def _aside_of_a_count(result: lc.CaseControl, details: Details, top: float) -> str:
    risks = "The given" if result.table.empty else "Fitted"
    if details.own_prevalence:
        people = result.cases + result.controls
        aside = f"That comes from counting the {result.cases:,} cases among all {people:,} people (Method B)."
    else:
        aside = (
            f"That comes from counting the study's {result.cases:,} cases, weighted to this prevalence"
            " (Method B)."
        )
    if _overfills(result):
        return (
            f"{aside} {risks} risks (Method A) are too extreme: among those at highest risk, they predict"
            " more cases than there are people."
        )
    modelled = result.method_a.curve.top_share_estimate(top)
    written = formats.with_limits(modelled, formats.share_style(modelled))
    return f"{aside} {risks} risks (Method A) give {written}."


def _aside(result: lc.CaseControl, top: float) -> str:
    risks = "the given" if result.table.empty else "fitted"
    counted = _counted(result).top_share_estimate(top)
    aside = (
        f"That is from {risks} risks (Method A). Counting the"
        f" study's {result.cases:,} cases against its {result.controls:,} controls (Method B) gives"
        f" {formats.with_limits(counted, formats.share_style(counted))}."
    )
    if result.sets:
        aside += f" The controls were matched in {result.sets:,} sets, so neither figure is the population's."
    return aside


def _population_gini(result: lc.CaseControl) -> str:
    """The readout's Gini B is of cases against controls, and so is not that of the curve drawn."""
    if not result.population_gini:
        return ""
    written = formats.with_limits(result.population_gini, formats.index)
    return f" Method B's Gini for the whole population is {written}."


def _odds_ratios(result: lc.CaseControl, view: View[float]) -> Iterator[Block]:
    yield ratio_forest(f"Odds ratios, with {view.interval}s", "Odds ratio", result.table, "odds_ratio")
    headings = TERMS | {"odds_ratio": "Odds ratio", "low": "Low", "high": "High"}
    caption = (
        "An odds ratio of 2 means twice the odds of being a case. Each ratio allows for the other"
        " predictors. Low and high are the ends of its interval (Wald's method)."
    )
    if result.sets:
        caption += " Each case is compared only with the controls of its own set (conditional odds ratios)."
    yield sheet("Odds ratios", result.table, headings, caption)


def _tables(result: lc.CaseControl) -> Iterator[Block]:
    yield curve_sheet(result.method_a.curve, "Top shares, Method A")
    yield curve_sheet(_counted(result), "Top shares, Method B")
    yield readout_sheet([*_headline(result), *_more_readouts(result)])


def _sections(result: lc.CaseControl, details: Details, view: View[float]) -> Iterator[Section]:
    if not result.table.empty:
        yield Section("Odds ratios", lambda: _odds_ratios(result, view), tab="Risk factors", still=True)
    compare = partial(comparison_blocks, view=view, lined_up=_lined_up(result), held_out=details.held_out)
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
        "Subtypes of disease",
        view,
        details.subtypes,
        lambda models: compare(models, "Subtypes", lined_up="controls"),
        _MODELS_TAB,
    )
    yield Section("Tables", lambda: _tables(result), still=True)


def _traces(method: str, curve: lc.Curve, view: View[float], *, leads: bool = True) -> list[Trace]:
    series = 0 if leads else 1
    limits = band(f"{view.interval}, {method}", curve.band, series, optional=not leads)
    return [curve_line(f"Method {method}", curve, series), *limits]


def _figure(result: lc.CaseControl, curves: dict[str, lc.Curve], lead: str, view: View[float]) -> Figure:
    line, *others = _traces(lead, curves[lead], view)
    (other,) = curves.keys() - {lead}
    others += _traces(other, curves[other], view, leads=False)
    return curve_figure(
        "Lorenz curve of risk", ACROSS.format(_lined_up(result)), "Share of cases", line, others, pietra=True
    )


def build(result: lc.CaseControl, details: Details, view: View[float]) -> Report:
    """The finding follows Method A, unless the cases can simply be counted or A's figure is impossible."""
    top, curves = view.at, {"A": result.method_a.curve, "B": _counted(result)}
    lead = "B" if details.own_prevalence or _overfills(result) else "A"
    share = curves[lead].top_share_estimate(top)
    readouts = _headline(result)
    marked = Readout(f"Share of cases in the top {top:.0%}", share, "", percent)
    aside = _aside(result, top) if lead == "A" else _aside_of_a_count(result, details, top)
    in_script = ("method_a.curve", "population_curve" if result.population_curve else "method_b.curve")
    return Report(
        finding=_finding(result, details, top, share),
        aside=aside + _population_gini(result),
        readouts=readouts,
        figure=lambda: _figure(result, curves, lead, view),
        marks=[share_mark(top, share, _lined_up(result))],
        notes=result.notes,
        sections=list(_sections(result, details, view)),
        method=MATCHED_METHOD if result.sets else METHOD,
        script=[f"print(result.{curve}.top_share_estimate({top}))" for curve in in_script],
        comparable=Comparable(
            readouts[0],
            marked,
            lambda: _traces(lead, curves[lead], view),
            beside=_validated(result) if result.validated_gini else None,
        ),
    )
