"""The planner's Report: what one line yields, and the pinned scenarios beside it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import pandas as pd

import lorenz_core as lc

from ..analysis import Call, literal
from . import screening_figures as figures
from .formats import bracket, count, percent, whole_percent
from .report import Block, Method, Readout, Report, Section, Sheet, View, readout_sheet, sheet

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
CURRENT, EVERYONE, NO_ONE = "This line", "Everyone", "No one"
_STANDING = lc.Note(
    "not-lives-saved",
    "Cases found are not lives saved: that depends on whether earlier treatment helps, and on the harms of"
    " testing. The intervals cover sampling error in the data, not doubt about the settings.",
)


@dataclass(frozen=True)
class Line:
    """A rule as the planner set it: `by` is "threshold", "share" or "capture".

    An empty `score` means the main one.
    """

    score: str
    by: str
    value: float

    def rule(self, result: lc.Screening) -> lc.Screening:
        return result.alternatives[self.score] if self.score else result

    def point(self, result: lc.Screening) -> lc.ScreeningPoint:
        return self.rule(result).at(**{self.by: self.value})


@dataclass(frozen=True)
class Plan:
    programme: lc.Programme
    line: Line
    pinned: Mapping[str, Line]
    impossible: str = ""  # names the budget, capacity or target that no line can meet

    @property
    def lines(self) -> dict[str, Line]:
        current = {} if self.line in self.pinned.values() else {CURRENT: self.line}
        return {NO_ONE: Line("", "share", 0.0), **self.pinned, **current, EVERYONE: Line("", "share", 1.0)}


def risk_unit(rule: lc.Screening) -> tuple[float, str]:
    """What to multiply a threshold by for reading, and the unit that it is then in."""
    return (
        (1, "")
        if not rule.absolute
        else (100, "%")
        if rule.prevalence >= 0.002
        else (100_000, " per 100,000")
    )


def real_choices(point: lc.ScreeningPoint) -> tuple[lc.ScreeningPoint, lc.ScreeningPoint] | None:
    """The rules on either side, where the line splits a tie that is large enough to matter."""
    sides = point.either_side
    return sides if sides and sides[1].share.value - sides[0].share.value > 0.002 else None


def describe(rule: lc.Screening, name: str, point: lc.ScreeningPoint) -> str:
    if point.share.value in (0, 1):
        return "everyone" if point.share.value else "no one"
    factor, unit = risk_unit(rule)
    if real_choices(point):
        return f"{name} > {factor * point.threshold:.4g}{unit}, or some at it"
    return f"{name} ≥ {factor * point.threshold:.4g}{unit}"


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


def _next_step(rule: lc.Screening, point: lc.ScreeningPoint, programme: lc.Programme) -> str:
    if point.share.value >= 1:
        return "Everyone is already invited."
    further = rule.at(threshold=rule.at(share=min(point.share.value + 0.05, 1)).threshold)
    now, then = programme.yields(point), programme.yields(further)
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


def _scenarios(table: pd.DataFrame, rules: Mapping[str, str]) -> Sheet:
    def verdict(row: pd.Series) -> str:
        if pd.notna(row["dominated_by"]):
            return "Dominated"
        return "Weak step" * row["poor_step"]

    shown = table.assign(rule=table["scenario"].map(rules), verdict=table.apply(verdict, axis=1))
    headings = {
        "scenario": "Scenario",
        "rule": "Invites",
        "invited": "Invited",
        "found": "Found",
        "missed": "Missed",
        "false_alarms": "False alarms",
        "cost": "Cost",
        "cost_per_case": "Per case",
        "extra_cost_per_case": "Per extra case",
        "verdict": "Note",
    }
    caption = (
        "Cheapest first. Per extra case: the cost of each case beyond the next cheaper scenario's. Dominated:"
        " another finds as many for no more. Weak step: if you can afford a dearer one, its extra cases cost"
        " less."
    )
    return replace(sheet("Scenarios", shown, headings, caption), whole=True)


def _uncertainty(
    table: pd.DataFrame, points: Mapping[str, lc.ScreeningPoint], programme: lc.Programme
) -> Iterator[Block]:
    headings = {"scenario": "Scenario"}
    names = {
        "found": "Found",
        "missed": "Missed",
        "reached": "Reached",
        "invited": "Invited",
        "false_alarms": "False alarms",
        "number_to_screen": "Tests for one case",
        "cost": "Cost",
        "cost_per_case": "Per case",
    }
    for name, heading in names.items():
        headings |= {name: heading, f"{name}_low": f"{heading}, low", f"{name}_high": f"{heading}, high"}
    headings |= {"dominated_by": "Dominated by", "compared_with": "Extra cases are over"}
    yield sheet("Scenarios with intervals", table, headings)
    all_found = programme.yields(points[EVERYONE]).found.value
    rows = []
    for first, second in combinations(
        [name for name in table["scenario"] if name not in (NO_ONE, EVERYONE)], 2
    ):
        gain = points[second].gain_over(points[first])
        ends = np.array([gain.value, gain.low, gain.high], dtype=float)
        rows.append([second, first, *ends, *(all_found * ends)])
    if rows:
        shares = ["More of the cases reached", "Share, low", "Share, high"]
        frame = pd.DataFrame(
            rows, columns=["Scenario", "Against", *shares, "More found", "Found, low", "Found, high"]
        )
        caption = (
            "Paired on the same people, at the estimated prevalence. To compare two scores fairly, pin both"
            " at the same share invited."
        )
        yield Sheet("Differences between scenarios", frame, shares, caption)


def _what_if(programme: lc.Programme, point: lc.ScreeningPoint) -> Iterator[Block]:
    table = programme.vary(point)
    table["setting"] = (
        table["setting"].str.replace("follow_up", "follow-up").str.replace("_", " ").str.capitalize()
    )
    yield figures.tornado(table, programme.yields(point).cost_per_case.value)
    headings = {
        "setting": "Setting",
        "direction": "A quarter",
        "value": "Becomes",
        "found": "Found",
        "cost": "Cost",
        "cost_per_case": "Per case",
    }
    yield sheet("If one setting were different", table, headings)


def _fairness(table: pd.DataFrame, column: str) -> Iterator[Block]:
    yield figures.subgroups(table, column)
    headings = {
        "group": "Subgroup",
        "people": "Of all people%",
        "prevalence": "Prevalence%",
        "share": "Invited%",
        "capture": "Cases reached%",
        "low": "Low%",
        "high": "High%",
        "missed": "Cases not invited%",
    }
    yield sheet("Who is invited and who is missed", table, headings)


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
        Section("Intervals and differences", lambda: _uncertainty(table, points, programme)),
        Section("What if prevalence, uptake or costs differ?", lambda: _what_if(programme, point)),
    ]
    if groups is not None:
        sections.append(Section("Who is invited and who is missed", lambda: _fairness(groups, column)))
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

    aside = _next_step(rule, point, programme)
    if listed is not None and rule is result and 0 < len(whole := listed["group"][chosen["invited"]]) <= 6:
        aside = (
            f"That is {', '.join(whole)}{', and part of the next group' * bool(real_choices(point))}. {aside}"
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
        unfolded=[*readouts[5:], _scenarios(table, described)],
        notes=[*_notes(rule, name, point, groups, column), *view.words["assumes"], *result.notes, _STANDING],
        sections=sections,
        method=METHOD,
        script=_script(plan),
    )
