"""What the planner says when groups are ranked by their ratio of observed to expected cases."""

from dataclasses import replace

import lorenz_core as lc
from lorenz_dashboard.methods.shared.adjusted_report import Basis
from lorenz_dashboard.reports.formats import count, suited
from lorenz_dashboard.reports.report import Method

CRUDE = "crude risk"
"""The name that `standardized_screening` gives to the ranking without the adjustment. It is stored."""
CRUDE_AS_SHOWN = "risk (not adjusted)"
WINDOW = lc.Note(
    "groups-in-a-window",
    "The groups are ranked using people of all ages, but only people of the chosen ages are invited.",
)


def score_name(basis: Basis) -> str:
    return f"ratio ({basis.adjusted})"


def stored_score_name(basis: Basis) -> str:
    """What saved analyses and links hold under "Invite by" for that score."""
    return "age-adjusted ratio" if basis.keys == ("age",) else "adjusted ratio"


def against_crude(
    result: lc.Screening, basis: Basis, point: lc.ScreeningPoint, programme: lc.Programme
) -> str:
    """What the adjusted ranking gives up, at a `point` on it."""
    if not point.share.value or point.invites_all:
        return ""
    crude = programme.yields(result.alternatives[CRUDE].at(share=point.share.value)).found.value
    style = suited(programme.yields(point).found, count)
    return f"Inviting as many by risk, with no allowance for {basis.what}, finds {style(crude)}."


def method(usual: Method) -> Method:
    text = (
        "Groups were ranked by their ratio of observed to expected cases, which takes the place of the risk"
        f" below. {usual.text}"
    )
    return replace(usual, text=text)


def meaning(basis: Basis) -> lc.Note:
    message = (
        f"Allowing for {basis.what} changes only the order of the groups: those with the most cases compared"
        " with their expected cases come first. The people invited and the cases found are still actual"
        f' numbers. To find the most cases, set "Invite by" to "{CRUDE_AS_SHOWN}"; to reach the groups with'
        " more disease than expected, keep the ratio."
    )
    return lc.Note("adjusted-ranking", message)
