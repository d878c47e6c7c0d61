"""The planner's tables, with the figures that go beside them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.reports.report import Block, Sheet, sheet, with_limit_headings

from . import figures
from .money import priced
from .scenarios import EVERYONE, NO_ONE, setting_words


def why_passed_over(row: pd.Series, table: pd.DataFrame) -> str:
    if pd.notna(row["dominated_by"]):
        return f'"{row["dominated_by"]}" finds as many cases and costs no more'
    if row["poor_step"]:
        dearer = table[(table["cost"] > row["cost"]) & table["frontier_cost_per_case"].notna()]
        return f'"{dearer["scenario"].iloc[0]}" finds extra cases more cheaply'
    return ""


def scenarios(table: pd.DataFrame, rules: Mapping[str, str], currency: str) -> Sheet:
    reasons = [why_passed_over(row, table) for _, row in table.iterrows()]
    shown = table.assign(rule=table["scenario"].map(rules), reason=reasons)
    headings = {
        "scenario": "Scenario",
        "invited": "Invited",
        "found": "Found",
        "false_alarms": "False alarms",
        "cost": priced("Cost", currency),
        "frontier_cost_per_case": priced("Per extra case", currency),
        "reason": "Passed over because",
        "rule": "Invites",
    }
    caption = (
        "Cheapest first. An option is passed over if another is better value. Decide among the rest on the"
        " cost per extra case: the extra cost divided by the extra cases found, compared with the next"
        " cheaper of them."
    )
    return replace(sheet("Scenarios", shown, headings, caption), whole=True)


def _with_limits(estimate: lc.Estimate) -> np.ndarray:
    return np.array([estimate.value, estimate.low, estimate.high], dtype=float)


def uncertainty(
    table: pd.DataFrame, points: Mapping[str, lc.ScreeningPoint], programme: lc.Programme, currency: str
) -> Iterator[Block]:
    names = {
        "found": "Found",
        "missed": "Missed",
        "reached": "Reached",
        "invited": "Invited",
        "false_alarms": "False alarms",
        "number_to_screen": "Tests for one case",
        "cost": priced("Cost", currency),
        "cost_per_case": priced("Per case", currency),
    }
    headings = {"scenario": "Scenario"} | with_limit_headings(names)
    yield sheet("Scenarios with intervals", table, headings)
    names_to_pair = [name for name in table["scenario"] if name not in (NO_ONE, EVERYONE)]
    rows = []
    for first, second in combinations(names_to_pair, 2):
        gain = programme.gain(points[second], over=points[first])
        rows.append([second, first, *_with_limits(gain.capture), *_with_limits(gain.found)])
    if rows:
        shares = ["Extra share of cases reached", "Share, low", "Share, high"]
        found = ["More found", "Found, low", "Found, high"]
        frame = pd.DataFrame(rows, columns=["Scenario", "Against", *shares, *found])
        caption = (
            "Both rules are tried on the same people, at the estimated prevalence. To compare two scores"
            " fairly, pin both at the same share invited."
        )
        yield Sheet("Differences between scenarios", frame, shares, caption, intervals=[shares, found])


def what_if(programme: lc.Programme, point: lc.ScreeningPoint, currency: str) -> Iterator[Block]:
    table = programme.vary(point)
    table["setting"] = table["setting"].map(setting_words).str.capitalize()
    yield figures.tornado(table, programme.yields(point).cost_per_case.value, currency)
    headings = {
        "setting": "Setting",
        "direction": "Moved by a quarter",
        "value": "Becomes",
        "found": "Found",
        "cost": priced("Cost", currency),
        "cost_per_case": priced("Per case", currency),
    }
    yield sheet("If one setting were different", table, headings)


def fairness(point: lc.ScreeningPoint, column: str) -> Iterator[Block]:
    table = point.subgroups()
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


def frontier(
    rules: Mapping[str, lc.Screening],
    programme: lc.Programme,
    table: pd.DataFrame,
    shapes: Mapping[str, str],
    currency: str,
) -> Iterator[Block]:
    yield figures.frontier(rules, programme, table, shapes, currency)
    yield (
        "The grey line (the efficient frontier) joins the rules that find the most cases for their cost. Any"
        " rule below it is worse value. Small bends in the lines are due to chance in the data."
    )


def net_benefit(rule: lc.Screening, name: str, point: lc.ScreeningPoint | None) -> Iterator[Block]:
    yield figures.net_benefit(rule, name, point)
    yield (
        "A threshold of 5% means that you would invite 19 healthy people to reach one case. Net benefit is"
        " then the cases reached, less one for every 19 healthy people invited. Other thresholds work alike."
        " Prefer the highest line at your threshold."
    )
    headings = {"threshold": "Threshold%", "net_benefit": "Invite by risk", "everyone": "Invite everyone"}
    yield sheet("Net benefit", rule.decision_curve(), headings)


def calibration(table: pd.DataFrame) -> Iterator[Block]:
    yield figures.calibration(table)
    headings = {
        "share": "Of all people%",
        "predicted": "Predicted%",
        "observed": "Observed%",
        "low": "Low%",
        "high": "High%",
    }
    yield sheet("Calibration", table, headings)


def groups(table: pd.DataFrame, point: lc.ScreeningPoint | None) -> Sheet:
    if point:
        table = table.assign(invited=point.invited_groups())
    headings = {
        "group": "Group",
        "invited": "Invited",
        "cases": "Cases",
        "population": "Population",
        "rate": "Observed rate",
        "risk": "Risk used",
        "ratio": "Ratio used",
    }
    return sheet(f"Groups, highest {'ratio' if 'ratio' in table else 'risk'} first", table, headings)
