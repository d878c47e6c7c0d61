"""The planner's Report: what one line yields, and the pinned scenarios beside it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, literal
from lorenz_dashboard.methods.shared.adjusted_report import adjusted_method
from lorenz_dashboard.reports.brief import Brief
from lorenz_dashboard.reports.report import Method, Report, View

from . import adjusted, areas, figures, invitations, practice, sentences, trust
from .brief import Decision, newly_in_and_out
from .details import Details
from .plan import Plan
from .scenarios import ANY_AGE, ChosenLines, describe
from .sections import sections

METHOD = Method(
    "People were invited when their risk was at least the threshold (t). Cases are found if they are"
    " invited, come, and test positive. The cost adds up every invitation, every test and the follow-up of"
    " every positive test.\n"
    "In the formulas, N is the population and P is the share who have the disease (prevalence). A share s of"
    " the people is invited, and they include a share c of the cases. Of those invited, a share u come"
    " (uptake). The test is positive in a share Se of cases (sensitivity), and negative in a share Sp of"
    " healthy people (specificity).\n"
    "The intervals come from a formula (the linearised variance). They allow for chance in the data, but not"
    " for error in the settings.",
    (
        r"\text{found} = N P c \, u \, Se \qquad \text{false alarms} = N (s - P c) \, u \, (1 - Sp)",
        r"\text{net benefit} = P c - (s - P c) \, t / (1 - t)",
    ),
    'The share of cases reached is Pfeiffer and Gail\'s "proportion of cases followed". Net benefit is'
    " defined as in the dcurves package.",
)
_FOLLOW_UP = (
    "A person was a case if they had the event within the chosen period (the horizon). Someone who first had"
    " a competing event, such as death from another cause, was not a case. Cases were weighted up to stand"
    " for people who left the study early (by the inverse of the reverse Kaplan-Meier curve), and the"
    " intervals allow for the uncertainty in those weights."
)
_STANDING = lc.Note(
    "not-lives-saved",
    "Cases found are not lives saved: that depends on whether earlier treatment helps, and on the harms of"
    " testing.",
)
_SAMPLING = lc.Note(
    "sampling-only", "The intervals allow for chance in the data, but not for error in your settings."
)
_ASSUMES = {
    "people": "The people in the table are taken to stand for your population.",
    "groups": (
        "Everyone in a group is given the group's rate as their risk, so they are invited together. If the"
        " population is in person-years, that is the risk in one year."
    ),
    "model": (
        "The controls are taken to stand for the healthy in your population. The model is judged on the rows"
        " that it was fitted to, so it looks better than it would in new people. The validated Gini on the"
        " case-control page shows by how much."
    ),
}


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


def _notes(plan: Plan) -> Iterator[lc.Note]:
    details = plan.details
    yield from sentences.line_notes(plan.rule, plan.score, plan.point, details.subgroups)
    yield from trust.line_notes(plan.point)
    yield sentences.programme_note(plan.chosen.programme, details.currency)
    if details.risks_from in _ASSUMES:
        yield lc.Note("assumes", _ASSUMES[details.risks_from])
    if details.basis:
        yield adjusted.meaning(details.basis)
        if plan.chosen.line.ages != ANY_AGE:
            yield adjusted.WINDOW
    for note in plan.eligible.notes:
        # The model's own note names the visitor's column behind each missing risk.
        lacks_fitted_risk = note.code == "missing" and note.columns == ("fitted risk",)
        if not (details.risks_from == "model" and lacks_fitted_risk):
            yield note
    yield _STANDING
    if plan.yields.missed.low is not None:
        yield _SAMPLING


def _method(details: Details) -> Method:
    if details.basis:
        return adjusted_method(adjusted.method(METHOD), details.basis)
    return replace(METHOD, text=f"{METHOD.text}\n{_FOLLOW_UP}") if details.by_when else METHOD


def _aside(plan: Plan) -> str:
    """The rule is set against current practice if there is one, and otherwise against inviting a few more."""
    details, point, programme = plan.details, plan.point, plan.chosen.programme
    parts = [
        trust.threshold_is_off(plan.rule, point),
        sentences.groups_invited(plan.rule, point, details.labels),
    ]
    if details.basis and not plan.chosen.line.score:
        parts.append(adjusted.against_crude(plan.eligible, details.basis, point, programme))
    parts.append(
        practice.in_brief(plan.result, plan.chosen)
        or sentences.next_step(programme, point, details.currency, briefly=True)
    )
    return " ".join(filter(None, parts))


def _brief(plan: Plan) -> Brief:
    chosen, details = plan.chosen, plan.details
    marked = next(label for label, line in chosen.lines.items() if line == chosen.line)
    baseline = chosen.practice or marked
    decision = Decision(
        chosen.programme,
        plan.points,
        plan.described,
        marked,
        baseline,
        details.currency,
        plan.interval,
        details.subgroups,
    )
    return decision.brief(list(newly_in_and_out(plan.result, chosen, marked, details.subgroups)))


def build(result: lc.Screening, details: Details, view: View[ChosenLines]) -> Report:
    chosen = view.at
    plan = Plan(result, details, chosen, view.interval)
    scores, point = list(plan.rules), plan.point
    pins = [
        figures.Pin(label, line.point(result), scores.index(details.name_of(line.score)))
        for label, line in chosen.pinned.items()
    ]
    whom = describe(plan.rule, plan.score, point)
    return Report(
        finding=sentences.finding(whom, point, plan.yields, chosen, details.by_when),
        aside=_aside(plan),
        named=sentences.small_print(chosen.programme, point),
        readouts=plan.readouts[:4],
        figure=lambda: figures.capture_curve(plan.rules, scores.index(plan.score), pins, view),
        marks=[figures.line_mark(point, scores.index(plan.score))],
        notes=list(_notes(plan)),
        sections=sections(plan),
        method=_method(details),
        brief=partial(_brief, plan),
        invitations=None if details.risks_from == "published" else partial(invitations.columns, plan),
        script=_script(chosen),
        along=areas.along(plan),
    )
