"""The figures of one rule. A planner needs the first four before any other."""

import lorenz_core as lc
from lorenz_dashboard.reports.formats import count, percent
from lorenz_dashboard.reports.report import Readout

from .money import money


def rule_readouts(found: lc.Yields, point: lc.ScreeningPoint, currency: str) -> list[Readout]:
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
            "The total cost divided by the cases found.",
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
            "How many people are tested for each case found (the number needed to screen).",
            lambda v: f"{v:,.1f}",
        ),
    ]
