"""The planner's Report: what one line yields, and the pinned scenarios beside it."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Literal

import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, literal
from lorenz_dashboard.methods.shared.adjusted_report import Basis, adjusted_method, rates_sheet
from lorenz_dashboard.reports.brief import Brief
from lorenz_dashboard.reports.formats import count, percent
from lorenz_dashboard.reports.report import Block, Method, Readout, Report, Section, View, readout_sheet

from . import adjusted, figures, invitations, practice, sentences, tables, trust
from .brief import Decision, newly_in_and_out
from .money import money
from .scenarios import ChosenLines, Line, describe

METHOD = Method(
    "People were invited when their risk was at least the threshold t. Of a population N with prevalence P, a"
    " share s is invited and holds a share c of the cases. With uptake u, sensitivity Se and specificity Sp,"
    " every invitation, test and positive result was costed. Intervals come from the linearised variance, and"
    " cover sampling error in the data only.",
    (
        r"\text{found} = N P c \, u \, Se \qquad \text{false alarms} = N (s - P c) \, u \, (1 - Sp)",
        r"\text{net benefit} = P c - (s - P c) \, t / (1 - t)",
    ),
    "the share of cases reached is Pfeiffer and Gail's proportion of cases followed; net benefit is as in the"
    " dcurves package.",
)
_FOLLOW_UP = (
    "A case was an event by the horizon, and a competing event made a non-case. Cases were weighted by the"
    " inverse of the reverse Kaplan-Meier curve, and the intervals allow for that curve's being estimated."
)
_OPTIONS, _WHO, _TRUST, _SURE = "Options", "Who is invited", "Can the score be trusted?", "How sure?"
_STANDING = lc.Note(
    "not-lives-saved",
    "Cases found are not lives saved: that depends on whether earlier treatment helps, and on the harms of"
    " testing.",
)
_SAMPLING = lc.Note(
    "sampling-only", "The intervals cover sampling error in the data, not doubt about the settings."
)
_ASSUMES = {
    "people": "The people in the table are taken to stand for your population.",
    "groups": (
        "Everyone in a group is given its rate as their risk, and is invited with it. Cases over person-years"
        " give the risk in one year."
    ),
    "model": (
        "The controls are taken to stand for the healthy in your population. The model is judged on the rows"
        " that it was fitted to, which flatters it: the case-control page's validated Gini shows by how much."
    ),
}


@dataclass(frozen=True)
class Details:
    """`score` is the main score's name. `subgroups` and `labels` are columns."""

    risks_from: Literal["published", "people", "groups", "model"]
    score: str
    subgroups: str | None = None
    labels: str | None = None
    basis: Basis | None = None  # there if groups are ranked by their ratio to expected cases
    by_when: str = field(default="", kw_only=True)  # with follow-up, such as "within 5 years"
    currency: str = field(default="", kw_only=True)
    ages: str | None = field(default=None, kw_only=True)


def _readouts(found: lc.Yields, point: lc.ScreeningPoint, currency: str) -> list[Readout]:
    return [
        Readout(
            "People invited", found.invited, "Everyone eligible whose risk is at least the threshold.", count
        ),
        Readout("Cases found", found.found, "Cases who are invited, come, and test positive.", count),
        Readout(
            "Cases missed", found.missed, "Cases who are not invited, do not come, or test negative.", count
        ),
        Readout(
            "Total cost",
            found.cost,
            "Invitations, tests, and the follow-up of every positive test.",
            money(currency),
        ),
        Readout(
            "Cost per case found",
            found.cost_per_case,
            "The total cost over the cases found.",
            money(currency),
        ),
        Readout(
            "Cases reached",
            found.reached,
            "Cases among the people invited, whether or not they are found.",
            count,
        ),
        Readout(
            "Share of cases reached",
            point.capture,
            "The cases among the people invited, as a share of all cases.",
            percent,
        ),
        Readout("People tested", found.tested, "The people invited who come.", count),
        Readout(
            "False alarms",
            found.false_alarms,
            "Healthy people who test positive and need a follow-up.",
            count,
        ),
        Readout(
            "Tests for one case",
            found.number_to_screen,
            "The number to screen: people tested over cases found.",
            lambda v: f"{v:,.1f}",
        ),
    ]


def _script(chosen: ChosenLines) -> list[str]:
    return [
        f"programme = {Call(lc.Programme, **vars(chosen.programme))!r}",
        f"print(programme.yields({chosen.line.source}))",
        "scenarios = {",
        *(f"    {literal(name)}: {line.source}," for name, line in chosen.lines.items()),
        "}",
        "print(programme.compare(scenarios).T.to_string())",
        *practice.script(chosen),
    ]


def _data_notes(result: lc.Screening, details: Details) -> Iterator[lc.Note]:
    if details.risks_from in _ASSUMES:
        yield lc.Note("assumes", _ASSUMES[details.risks_from])
    if details.basis:
        yield adjusted.meaning(details.basis)
    for note in result.notes:
        # The model's own note names the visitor's column behind each missing risk.
        lacks_fitted_risk = note.code == "missing" and note.columns == ("fitted risk",)
        if not (details.risks_from == "model" and lacks_fitted_risk):
            yield note


def _data_sections(
    result: lc.Screening, details: Details, line: Line, point: lc.ScreeningPoint, interval: str
) -> Iterator[Section]:
    """The sections that only some kinds of data allow."""
    on_main_score = None if line.score else point
    if details.subgroups:
        yield Section("By subgroup", lambda: tables.fairness(point, details.subgroups or ""), tab=_WHO)
    if result.table is not None:
        yield Section("The groups", lambda: [tables.groups(result.table, on_main_score)], tab=_WHO)
    if (rates := result.standardized) and (basis := details.basis):
        yield Section("Observed and expected", lambda: [rates_sheet(rates, basis, interval)], tab=_WHO)
    if result.calibration is not None:
        yield Section(
            "Are the risks right? (calibration)",
            lambda: [*trust.readouts(result), *tables.calibration(result.calibration)],
            tab=_TRUST,
        )
    if result.absolute:
        yield Section(
            "Net benefit", lambda: tables.net_benefit(result, details.score, on_main_score), tab=_TRUST
        )


def _method(details: Details) -> Method:
    if details.basis:
        return adjusted_method(adjusted.method(METHOD), details.basis)
    return replace(METHOD, text=f"{METHOD.text} {_FOLLOW_UP}") if details.by_when else METHOD


def _aside(result: lc.Screening, details: Details, chosen: ChosenLines, point: lc.ScreeningPoint) -> str:
    """The rule is set against current practice if there is one, and otherwise against inviting a few more."""
    rule, programme = chosen.line.rule(result), chosen.programme
    parts = [
        trust.threshold_is_off(rule, point),
        sentences.groups_invited(rule, point, details.labels),
        practice.summary(result, chosen) or sentences.next_step(programme, point, details.currency),
    ]
    if details.basis and rule is result:
        parts.append(adjusted.against_crude(result, details.basis, point, programme))
    return " ".join(part for part in (*parts, sentences.made_up(programme)) if part)


def build(result: lc.Screening, details: Details, view: View[ChosenLines]) -> Report:
    chosen, main = view.at, details.score
    eligible = result.aged(*chosen.line.ages)
    programme, rules = chosen.programme, {main: eligible, **eligible.alternatives}
    name, rule, point = chosen.line.score or main, chosen.line.rule(result), chosen.line.point(result)
    found, currency = programme.yields(point), details.currency

    pins = [
        figures.Pin(label, line.point(result), list(rules).index(line.score or main))
        for label, line in chosen.pinned.items()
    ]

    @cache
    def points() -> dict[str, lc.ScreeningPoint]:
        return {label: line.point(result) for label, line in chosen.lines.items()}

    @cache
    def compared() -> pd.DataFrame:
        return programme.compare(points())

    def described() -> dict[str, str]:
        return {
            label: describe(line.rule(result), line.score or main, points()[label])
            for label, line in chosen.lines.items()
        }

    def options() -> list[Block]:
        table = tables.scenarios(compared(), described(), currency)
        step = [sentences.next_step(programme, point, currency)] if chosen.practice else []
        return [table, "For the rule on the curve:", *readouts[4:], *step]

    def invited() -> pd.DataFrame:
        own = (label for label, line in chosen.lines.items() if label in chosen.pinned or line == chosen.line)
        return invitations.columns({label: points()[label] for label in own})

    def brief() -> Brief:
        marked = next(label for label, line in chosen.lines.items() if line == chosen.line)
        baseline = chosen.practice or marked
        return Decision(
            programme, points(), described(), marked, baseline, currency, view.interval, details.subgroups
        ).brief(list(newly_in_and_out(result, chosen, marked, details.subgroups)))

    readouts = _readouts(found, point, currency)
    further_readouts = [
        Readout("Net benefit", point.net_benefit, ""),
        Readout("Gini", rule.gini, ""),
        Readout("Prevalence", lc.Estimate(result.prevalence), ""),
    ]
    notes = [
        *sentences.line_notes(rule, name, point, details.subgroups),
        *trust.line_notes(point),
        sentences.programme_note(programme, currency),
        *_data_notes(eligible, details),
        _STANDING,
    ]
    if found.missed.low is not None:
        notes.append(_SAMPLING)
    return Report(
        finding=sentences.finding(describe(rule, name, point), point, found, chosen, details.by_when),
        aside=_aside(result, details, chosen, point),
        readouts=readouts[:4],
        figure=lambda: figures.capture_curve(rules, list(rules).index(name), pins, view),
        marks=[figures.line_mark(point, list(rules).index(name))],
        notes=notes,
        sections=[
            Section("Side by side", options, tab=_OPTIONS),
            Section(
                "Value for money",
                lambda: tables.frontier(
                    rules, programme, compared(), figures.shapes_of(chosen.pinned), currency
                ),
                tab=_OPTIONS,
            ),
            *practice.sections(result, chosen, details.subgroups, tab=_OPTIONS),
            Section("Out of 1,000 people", lambda: [figures.icon_array(programme, point)], tab=_WHO),
            *_data_sections(eligible, details, chosen.line, point, view.interval),
            Section(
                "Intervals and differences",
                lambda: tables.uncertainty(compared(), points(), programme, currency),
                tab=_SURE,
            ),
            Section(
                "What if prevalence, uptake or costs differ?",
                lambda: tables.what_if(programme, point, currency),
                tab=_SURE,
            ),
            Section("All figures", lambda: [readout_sheet([*readouts, *further_readouts])], tab=_SURE),
        ],
        method=_method(details),
        brief=brief,
        invitations=invited if details.risks_from in ("people", "model") else None,
        script=_script(chosen),
    )
