"""The planner's tabs below the curve."""

from collections.abc import Iterator

import lorenz_core as lc
from lorenz_dashboard.methods.shared.adjusted_report import rates_sheet
from lorenz_dashboard.reports.report import Block, Readout, Section, readout_sheet

from . import figures, practice, sentences, tables, trust
from .plan import Plan

_OPTIONS, _WHO, _TRUST, _SURE = "Options", "Who is invited", "Can the score be trusted?", "How sure?"


def sections(plan: Plan) -> list[Section]:
    return [*_options(plan), *_who_is_invited(plan), *_trust(plan), *_how_sure(plan)]


def _options(plan: Plan) -> Iterator[Section]:
    programme, currency = plan.chosen.programme, plan.details.currency

    def side_by_side() -> list[Block]:
        table = tables.scenarios(plan.compared, plan.described, currency)
        step = sentences.next_step(programme, plan.point, currency)
        return [table, "For the rule on the curve:", *plan.readouts[4:], step]

    shapes = figures.shapes_of(plan.chosen.pinned)
    yield Section("Side by side", side_by_side, tab=_OPTIONS)
    yield Section(
        "Value for money",
        lambda: tables.frontier(plan.rules, programme, plan.compared, shapes, currency),
        tab=_OPTIONS,
    )
    yield from practice.sections(plan.result, plan.chosen, plan.details.subgroups, tab=_OPTIONS)


def _on_main_score(plan: Plan) -> lc.ScreeningPoint | None:
    return None if plan.chosen.line.score else plan.point


def _who_is_invited(plan: Plan) -> Iterator[Section]:
    result, details, point = plan.eligible, plan.details, plan.point
    yield Section("Out of 1,000 people", lambda: [figures.icon_array(plan.chosen.programme, point)], tab=_WHO)
    if details.subgroups:
        yield Section("By subgroup", lambda: tables.fairness(point, details.subgroups or ""), tab=_WHO)
    if result.table is not None:
        yield Section("The groups", lambda: [tables.groups(result.table, _on_main_score(plan))], tab=_WHO)
    if (rates := result.standardized) and (basis := details.basis):
        yield Section("Observed and expected", lambda: [rates_sheet(rates, basis, plan.interval)], tab=_WHO)


def _trust(plan: Plan) -> Iterator[Section]:
    result, score = plan.eligible, plan.details.score
    if result.calibration is not None:
        yield Section(
            "Are the risks right? (calibration)",
            lambda: [*trust.readouts(result), *tables.calibration(result.calibration)],
            tab=_TRUST,
        )
    if result.absolute:
        yield Section(
            "Net benefit", lambda: tables.net_benefit(result, score, _on_main_score(plan)), tab=_TRUST
        )


def _how_sure(plan: Plan) -> Iterator[Section]:
    programme, currency = plan.chosen.programme, plan.details.currency

    def all_figures() -> list[Block]:
        further = [
            Readout("Net benefit", plan.point.net_benefit, ""),
            Readout("Gini", plan.rule.gini, ""),
            Readout("Prevalence", lc.Estimate(plan.result.prevalence), ""),
        ]
        return [readout_sheet([*plan.readouts, *further])]

    yield Section(
        "Intervals and differences",
        lambda: tables.uncertainty(plan.compared, plan.points, programme, currency),
        tab=_SURE,
    )
    yield Section(
        "What if prevalence, uptake or costs differ?",
        lambda: tables.what_if(programme, plan.point, currency),
        tab=_SURE,
    )
    yield Section("All figures", all_figures, tab=_SURE)
