"""The planner's Report: what one line yields, and the pinned scenarios beside it."""

from collections.abc import Iterator

import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, literal
from lorenz_dashboard.reports.formats import bracket, count, percent, whole_percent
from lorenz_dashboard.reports.report import Method, Readout, Report, Section, View, readout_sheet, sheet

from . import figures, tables
from .scenarios import Line, Plan, describe, real_choices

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
_STANDING = lc.Note(
    "not-lives-saved",
    "Cases found are not lives saved: that depends on whether earlier treatment helps, and on the harms of"
    " testing.",
)
_SAMPLING = lc.Note(
    "sampling-only", "The intervals cover sampling error in the data, not doubt about the settings."
)


def _readouts(found: lc.Yields, point: lc.ScreeningPoint) -> list[Readout]:
    return [
        Readout("People invited", found.invited, "Everyone at or above the line.", count),
        Readout("Cases found", found.found, "Cases who are invited, come, and test positive.", count),
        Readout(
            "Cases missed", found.missed, "Cases who are not invited, do not come, or test negative.", count
        ),
        Readout(
            "Total cost", found.cost, "Invitations, tests, and the follow-up of every positive test.", count
        ),
        Readout("Cost per case found", found.cost_per_case, "The total cost over the cases found.", count),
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


def _next_step(rule: lc.Screening, point: lc.ScreeningPoint, now: lc.Yields, programme: lc.Programme) -> str:
    if point.share.value >= 1:
        return "Everyone is already invited."
    further = rule.at(threshold=rule.at(share=min(point.share.value + 0.05, 1)).threshold)
    then = programme.yields(further)
    step, everyone = further.gain_over(point), programme.yields(rule.at(share=1)).found.value
    low, high = (None if end is None else max(everyone * end, 0) for end in (step.low, step.high))
    gain = lc.Estimate(everyone * step.value, low, high)
    more = f"Inviting the next {count(then.invited.value - now.invited.value)} people"
    if gain.value < 1e-9:
        return f"{more} finds no more cases in these data."
    return (
        f"{more} finds {count(gain.value)} more{bracket(gain, count)}, costing about"
        f" {count((then.cost.value - now.cost.value) / gain.value)} each."
    )


def _finding(whom: str, point: lc.ScreeningPoint, found: lc.Yields, plan: Plan) -> str:
    whom = whom if point.share.value in (0, 1) else f"the {whole_percent(point.share.value)} with {whom}"
    cases, opening = (
        found.found.value + found.missed.value,
        f"No line meets that {plan.impossible}. " * bool(plan.impossible),
    )
    return (
        f"{opening}Inviting {whom} finds {count(found.found.value)}{bracket(found.found, count)} of the"
        f" {count(cases)} cases in {count(plan.programme.population)} people."
    )


def _invited_groups(table: pd.DataFrame, point: lc.ScreeningPoint) -> pd.Series:
    """Which of the groups, listed from the highest risk down, are invited whole."""
    return table["population"].cumsum() <= (point.share.value + 1e-9) * table["population"].sum()


def _notes(
    rule: lc.Screening, name: str, point: lc.ScreeningPoint, groups: pd.DataFrame | None, column: str
) -> Iterator[lc.Note]:
    if sides := real_choices(point):
        stricter, looser = (
            f"{describe(rule, name, side)} ({percent(side.share.value)} of people,"
            f" {percent(side.capture.value)} of cases)"
            for side in sides
        )
        yield lc.Note(
            "inside-a-tie",
            "This line invites only some of the people who tie at it. The real choices on either side are"
            f" {stricter} and {looser}.",
        )
    if groups is not None and groups["capture"].count() > 1:
        worst, best = groups.loc[groups["capture"].idxmin()], groups.loc[groups["capture"].idxmax()]
        if best["capture"] - worst["capture"] > 0.1 and not worst["high"] >= best["low"]:
            message = (
                f"The rule is uneven by {column}. It reaches {whole_percent(best['capture'])} of the cases in"
                f' the group "{best["group"]}", but {whole_percent(worst["capture"])} in "{worst["group"]}".'
            )
            yield lc.Note("uneven", message, "warning")


def _script(plan: Plan) -> list[str]:
    def point(line: Line) -> str:
        rule = f"result.alternatives[{literal(line.score)}]" if line.score else "result"
        return f"{rule}.at({line.by}={literal(line.value)})"

    return [
        f"programme = {Call('Programme', **vars(plan.programme))!r}",
        f"print(programme.yields({point(plan.line)}))",
        "scenarios = {",
        *(f"    {literal(name)}: {point(line)}," for name, line in plan.lines.items()),
        "}",
        "print(programme.compare(scenarios).T.to_string())",
    ]


def report(result: lc.Screening, view: View) -> Report:
    plan: Plan = view.at
    programme, main, column = plan.programme, view.words["score"], view.words.get("groups") or ""
    rule, name, point = plan.line.rule(result), plan.line.score or main, plan.line.point(result)
    found, rules = programme.yields(point), {main: result, **result.alternatives}
    points = {label: line.point(result) for label, line in plan.lines.items()}
    table = programme.compare(points)
    described = {
        label: describe(line.rule(result), line.score or main, points[label])
        for label, line in plan.lines.items()
    }
    marks = {
        label: (points[label], list(rules).index(line.score or main)) for label, line in plan.pinned.items()
    }
    readouts, groups = _readouts(found, point), point.subgroups()

    sections = [
        Section("Out of 1,000 people", lambda: [figures.icon_array(found, programme.population)]),
        Section(
            "Cases found against cost",
            lambda: [
                figures.frontier(rules, programme, table),
                (
                    "Only scenarios on the frontier get the most cases for their money. Its small bends"
                    " follow chance in the data."
                ),
            ],
        ),
        Section("Intervals and differences", lambda: tables.uncertainty(table, points, programme)),
        Section("What if prevalence, uptake or costs differ?", lambda: tables.what_if(programme, point)),
    ]
    if groups is not None:
        sections.append(Section("Who is invited and who is missed", lambda: tables.fairness(groups, column)))
    if result.absolute:
        meaning = (
            "A threshold says how many needless invitations one case is worth: 19 at 5%. Net benefit counts"
            " the cases reached, less the needless invitations at that rate. Prefer the highest line at your"
            " threshold."
        )
        sections.append(
            Section(
                "Net benefit",
                lambda: [
                    figures.net_benefit(result, main, point if rule is result else None),
                    meaning,
                    sheet(
                        "Net benefit",
                        result.decision_curve(),
                        {
                            "threshold": "Threshold%",
                            "net_benefit": "Invite by risk",
                            "everyone": "Invite everyone",
                        },
                    ),
                ],
            )
        )
    if (calibration := result.calibration) is not None:
        headings = {
            "share": "Of all people%",
            "predicted": "Predicted%",
            "observed": "Observed%",
            "low": "Low%",
            "high": "High%",
        }
        sections.append(
            Section(
                "Are the risks right? (calibration)",
                lambda: [figures.calibration(calibration), sheet("Calibration", calibration, headings)],
            )
        )
    if (listed := result.table) is not None:
        chosen = {"invited": _invited_groups(listed, point)} if rule is result else {}
        names = {
            "group": "Group",
            "invited": "Invited",
            "cases": "Cases",
            "population": "Population",
            "rate": "Observed rate",
            "risk": "Risk used",
        }
        sections.append(
            Section(
                "The groups", lambda: [sheet("Groups, highest risk first", listed.assign(**chosen), names)]
            )
        )
    more = [
        Readout("Net benefit", point.net_benefit, ""),
        Readout("Gini", rule.gini, ""),
        Readout("Prevalence", lc.Estimate(result.prevalence), ""),
    ]
    sections.append(Section("Tables", lambda: [readout_sheet([*readouts, *more])]))

    aside = _next_step(rule, point, found, programme)
    if listed is not None and rule is result and 0 < len(whole := listed["group"][chosen["invited"]]) <= 6:
        aside = (
            f"By {view.words['labels'] or 'row'}, that is {', '.join(whole)}"
            f"{', and part of the next group' * bool(real_choices(point))}. {aside}"
        )
    if invented := view.words["invented"]:
        aside += (
            " Uptake, accuracy and costs are made up."
            if len(invented) == 6
            else f" Still made up: {', '.join(invented)}."
        )
    return Report(
        finding=_finding(describe(rule, name, point), point, found, plan),
        aside=aside,
        readouts=readouts[:5],
        figures=[figures.capture_curve(rules, list(rules).index(name), point, marks, view)],
        unfolded=[*readouts[5:], tables.scenarios(table, described)],
        notes=[
            *_notes(rule, name, point, groups, column),
            *view.words["assumes"],
            # The model's own note names the visitor's column behind each missing risk.
            *(n for n in result.notes if not (view.words["fitted"] and 'in "fitted risk" (' in n.message)),
            _STANDING,
            *[_SAMPLING] * (found.missed.low is not None),
        ],
        sections=sections,
        method=METHOD,
        script=_script(plan),
    )
