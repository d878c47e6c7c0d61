"""What a rule changes from current practice: the sentences, the tables and the figure."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import lorenz_core as lc
from lorenz_core.inference.intervals import rescale
from lorenz_dashboard.analysis.calls import literal
from lorenz_dashboard.reports.figure import Axis, Figure, Trace
from lorenz_dashboard.reports.formats import bracket, count, value_of
from lorenz_dashboard.reports.report import Block, Section, Sheet, sheet

from .scenarios import EVERYONE, NO_ONE, ChosenLines, Line

_SAME_SHARE = 0.005  # half a step of the drag
_MOVES = {
    "people_in": "People newly in",
    "people_out": "People newly out",
    "cases_in": "Cases newly in",
    "cases_out": "Cases newly out",
}


def comparison(result: lc.Screening, chosen: ChosenLines, line: Line) -> lc.Comparison:
    """`line` against current practice, which must be set."""
    return lc.compare_rules(line.point(result), chosen.pinned[chosen.practice].point(result))


def rivals(chosen: ChosenLines) -> dict[str, Line]:
    """The scenarios to set against current practice; none if that is not set."""
    if not chosen.practice:
        return {}
    return {
        name: line for name, line in chosen.lines.items() if name not in (NO_ONE, EVERYONE, chosen.practice)
    }


def _in_words(gap: lc.Estimate, up: str, down: str, *, briefly: bool = False) -> str:
    """Such as "120 more (-15 to 255)". The limits count in the direction that the word names."""
    word, number = (up, gap) if gap.value >= 0 else (down, rescale(gap, -1))
    return f"{value_of(number, count)} {word}{'' if briefly else bracket(number, count)}"


def _chance(gap: lc.Estimate) -> str:
    if gap.low is None or gap.high is None:
        return ""
    return ", which could be chance" if gap.low <= 0 <= gap.high else ", which is unlikely to be chance"


def _with_as_many(more: lc.Estimate | None, *, briefly: bool = False) -> str:
    if more is None:
        return "Too few people are eligible for it to invite as many as now"
    cases = _in_words(more, "more cases", "fewer cases", briefly=briefly)
    return f"Set to invite as many people as now, it would find {cases}{_chance(more)}"


def _for_as_many_cases(fewer: lc.Estimate | None) -> str:
    if fewer is None:
        return "even inviting everyone eligible would not find as many cases as now"
    return (
        f"set to find as many cases as now, it would invite {_in_words(fewer, 'fewer people', 'more people')}"
    )


def matched_sentence(change: lc.Comparison, programme: lc.Programme) -> str:
    """What the new rule's score and ages do with as many invited, and for as many cases."""
    more, fewer = programme.matched_gains(change)
    return f"{_with_as_many(more)}; {_for_as_many_cases(fewer)}."


def moves_sentence(change: lc.Comparison, programme: lc.Programme) -> str:
    """Who is newly in and newly out, under the new rule as it is set."""
    total = {name: count(programme.population * share) for name, share in change.overall().items()}
    return (
        f"It newly invites {total['people_in']} people, with {total['cases_in']} cases among them, and no"
        f" longer invites {total['people_out']} people, with {total['cases_out']} cases."
    )


def _as_it_stands(result: lc.Screening, chosen: ChosenLines, line: Line) -> str:
    new, current = line.point(result), chosen.pinned[chosen.practice].point(result)
    invited = chosen.programme.population * (new.share.value - current.share.value)
    found = float(chosen.programme.cost_and_cases(0.0, new.reached.value - current.reached.value)[1])
    people, cases = (f"{count(abs(gap))} {'fewer' if gap < 0 else 'more'}" for gap in (invited, found))
    return (
        f'Against current practice, "{chosen.practice}", this rule invites {people} people and finds'
        f" {cases} cases."
    )


def _invites_as_many(result: lc.Screening, chosen: ChosenLines, line: Line) -> bool:
    """Whether the rule is already matched to current practice, so that matching would repeat its figure."""
    new, current = line.point(result), chosen.pinned[chosen.practice].point(result)
    if abs(new.share.value - current.share.value) >= _SAME_SHARE:
        return False
    as_many = line.rule(result).at(share=current.share.value)
    found, matched = (chosen.programme.yields(point).found.value for point in (new, as_many))
    return abs(found - matched) < 0.5


def can_be_matched(chosen: ChosenLines, line: Line) -> bool:
    """On the curve of current practice, matching would only give that again."""
    today = chosen.pinned[chosen.practice]
    return (line.score, line.ages) != (today.score, today.ages)


def summary(result: lc.Screening, chosen: ChosenLines, line: Line) -> str:
    """What `line` changes as it stands, and when it is matched to current practice."""
    sentence = _as_it_stands(result, chosen, line)
    if not can_be_matched(chosen, line):
        return sentence
    change = comparison(result, chosen, line)
    more, fewer = chosen.programme.matched_gains(change)
    if more is None or not _invites_as_many(result, chosen, line):
        return f"{sentence} {matched_sentence(change, chosen.programme)}"
    gain = more if more.value >= 0 else rescale(more, -1)
    return (
        f"{sentence.removesuffix('.')}{bracket(gain, count)}{_chance(more)}."
        f" {_for_as_many_cases(fewer).capitalize()}."
    )


def in_brief(result: lc.Screening, chosen: ChosenLines) -> str:
    """What the rule on the curve changes, with no intervals. It is cheap enough for every stop of a drag."""
    line = chosen.line
    if not chosen.practice or line == chosen.pinned[chosen.practice]:
        return ""
    sentence, curve = _as_it_stands(result, chosen, line), (line.score, line.ages)
    if not can_be_matched(chosen, line):
        return sentence
    if curve not in chosen.matched:
        chosen.matched[curve], _ = chosen.programme.matched_gains(comparison(result, chosen, line))
    more = chosen.matched[curve]
    if more is not None and _invites_as_many(result, chosen, line):
        return f"{sentence.removesuffix('.')}{_chance(more)}."
    return f"{sentence} {_with_as_many(more, briefly=True)}."


def moves(change: lc.Comparison, programme: lc.Programme, subgroups: str | None) -> dict[str, pd.DataFrame]:
    """The people and cases newly in and out, by age and by subgroup, under the name of each grouping."""
    tables = {"age": change.by_age()}
    if subgroups:
        tables["subgroup" if subgroups in tables else subgroups] = change.by_subgroup()
    return {
        by: table.assign(**{move: programme.population * table[move] for move in _MOVES})
        for by, table in tables.items()
        if table is not None
    }


def moves_sheet(table: pd.DataFrame, by: str) -> Sheet:
    """One table from `moves`."""
    whole = table.round(dict.fromkeys(_MOVES, 0)).astype(dict.fromkeys(_MOVES, int))
    caption = "Every case among these people is counted, whether or not they come and test positive."
    return sheet(f"Newly in and newly out, by {by}", whole, {"group": "Group", **_MOVES}, caption)


def moves_figure(table: pd.DataFrame, by: str, what: str) -> Figure:
    """One table from `moves`, for `what` "people" or "cases"."""
    places = np.arange(len(table), dtype=float)
    traces = []
    for series, (way, sign) in enumerate((("in", 1), ("out", -1))):
        numbers = table[f"{what}_{way}"]
        hover = [f"{name}\n{count(n)} newly {way}" for name, n in zip(table["group"], numbers, strict=True)]
        traces.append(Trace(f"Newly {way}", places, sign * numbers, "bars", series, hover=hover))
    groups = Axis(ticks=dict(zip(places.tolist(), table["group"], strict=True)))
    title = f"{what.capitalize()} newly in and newly out, by {by}"
    return Figure(title, groups, Axis(f"Change in {what} invited"), traces, height=280)


def _blocks(result: lc.Screening, chosen: ChosenLines, subgroups: str | None) -> Iterator[Block]:
    programme = chosen.programme
    changes = {name: comparison(result, chosen, line) for name, line in rivals(chosen).items()}
    for name, line in rivals(chosen).items():
        yield f"{name}: {summary(result, chosen, line)} {moves_sentence(changes[name], programme)}"
    if chosen.line == chosen.pinned[chosen.practice]:
        return
    tables = moves(comparison(result, chosen, chosen.line), programme, subgroups)
    if tables:
        yield "Who gains and who loses under the rule on the curve:"
    for by, table in tables.items():
        yield moves_figure(table, by, "people")
        yield moves_figure(table, by, "cases")
        yield moves_sheet(table, by)


def sections(result: lc.Screening, chosen: ChosenLines, subgroups: str | None, *, tab: str) -> list[Section]:
    if not rivals(chosen):
        return []
    return [Section("Against current practice", lambda: _blocks(result, chosen, subgroups), tab=tab)]


def script(chosen: ChosenLines) -> Iterator[str]:
    """Lines for a script that has defined `scenarios`."""
    if names := list(rivals(chosen)):
        yield f"for name in {literal(names)}:"
        yield f"    change = lc.compare_rules(scenarios[name], scenarios[{literal(chosen.practice)}])"
        yield "    print(name, change.more_cases, change.fewer_invited)"
        yield '    print(change.overall(), change.by_age(), change.by_subgroup(), sep="\\n")'
