"""What the planner says about a line: the finding, the remarks under it, and the caveats."""

from collections.abc import Iterator

import lorenz_core as lc
from lorenz_dashboard.reports.formats import bracket, count, listed, percent, value_of, whole_percent

from .money import money
from .scenarios import MADE_UP, ChosenLines, describe, real_choices, setting_words


def finding(whom: str, point: lc.ScreeningPoint, found: lc.Yields, chosen: ChosenLines, by_when: str) -> str:
    if point.share.value and not point.invites_all:
        whom = f"the {whole_percent(point.share.value)} with {whom}"
    when = f" {by_when}" if by_when else ""
    about = "about " if found.found.low is not None and found.found.value else ""
    sentence = (
        f"Inviting {whom} finds {about}{value_of(found.found, count)} of the"
        f" {count(found.cases)} cases in {count(chosen.programme.population)} people{when}."
    )
    if chosen.unmet_limit:
        return f"No rule meets that {chosen.unmet_limit}. {sentence}"
    return sentence


def groups_invited(rule: lc.Screening, point: lc.ScreeningPoint, labels: str | None) -> str:
    """Names the groups that are invited whole, if they are few."""
    if rule.table is None:
        return ""
    names = list(rule.table["group"][point.invited_groups()])
    if not 0 < len(names) <= 6:
        return ""
    if real_choices(rule, point):
        names.append("part of the next group")
    return f"By {labels or 'row'}, that is {listed(names)}."


def next_step(
    programme: lc.Programme, point: lc.ScreeningPoint, currency: str, *, briefly: bool = False
) -> str:
    gain = programme.next_step(point)
    if gain is None:
        return "Everyone eligible is already invited."
    more = f"Inviting the next {count(gain.invited)} people"
    if gain.cost_per_case is None:
        return f"{more} finds no more cases in these data."
    cases = value_of(gain.found, count)
    found = f"about {cases} more cases" if briefly else f"{cases} more cases{bracket(gain.found, count)}"
    return f"{more} finds {found}, costing {money(currency)(gain.cost_per_case)} each."


def untouched_settings(programme: lc.Programme) -> list[str]:
    return [setting_words(name) for name, value in MADE_UP.items() if getattr(programme, name) == value]


def made_up(programme: lc.Programme) -> str:
    untouched = untouched_settings(programme)
    if len(untouched) == len(MADE_UP):
        return "Uptake, accuracy and costs are made up."
    return f"Still made up: {', '.join(untouched)}." if untouched else ""


def small_print(programme: lc.Programme, point: lc.ScreeningPoint) -> str:
    """Why fewer cases are found than the curve reaches, and which settings are still made up."""
    lost = ""
    if point.capture.value and programme.uptake * programme.sensitivity < 1:
        held = whole_percent(point.capture.value)
        lost = f"The people invited include {held} of all cases, but some do not come, or test negative."
    return f"{lost} {made_up(programme)}".strip()


def programme_note(programme: lc.Programme, currency: str) -> lc.Note:
    style = money(currency)
    invitation, test, follow_up = (
        f"{style.prefix}{cost:,.10g}{style.unit}"
        for cost in (programme.invitation_cost, programme.test_cost, programme.follow_up_cost)
    )
    message = (
        f"Uptake is {programme.uptake:.0%}, sensitivity {programme.sensitivity:.1%} and specificity"
        f" {programme.specificity:.1%}, at every risk. An invitation costs {invitation}, a"
        f" test {test} and a follow-up {follow_up}."
    )
    return lc.Note("programme", message.replace(".0%", "%"))


def line_notes(
    rule: lc.Screening, name: str, point: lc.ScreeningPoint, subgroups: str | None
) -> Iterator[lc.Note]:
    if sides := real_choices(rule, point):
        stricter, looser = (
            f"{describe(rule, name, side)} ({percent(side.share.value)} of people,"
            f" {percent(side.capture.value)} of cases)"
            for side in sides
        )
        yield lc.Note(
            "inside-a-tie",
            "Many people have the very same score here, and this rule invites only some of them. The nearest"
            f" rules that treat them all alike are {stricter} and {looser}.",
        )
    if gap := point.unevenness():
        message = (
            f"The rule is uneven by {subgroups}. It reaches {whole_percent(gap.best_capture)} of the cases in"
            f' the group "{gap.best_group}", but {whole_percent(gap.worst_capture)} in "{gap.worst_group}".'
        )
        yield lc.Note("uneven", message, "warning")
