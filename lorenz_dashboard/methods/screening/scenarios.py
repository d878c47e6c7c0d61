"""The lines that a planner has set, and how to say each in words."""

from collections.abc import Mapping
from dataclasses import dataclass

import lorenz_core as lc

CURRENT, EVERYONE, NO_ONE = "Your rule", "Everyone", "No one"
# The programme's starting values, which illustrate and come from no real programme.
MADE_UP = {
    "uptake": 0.7,
    "sensitivity": 0.9,
    "specificity": 0.95,
    "invitation_cost": 2,
    "test_cost": 20,
    "follow_up_cost": 150,
}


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

    @property
    def stored(self) -> list[str | float]:
        """The form in which a line is kept among the settings."""
        return [self.score, self.by, self.value]

    def point(self, result: lc.Screening) -> lc.ScreeningPoint:
        return self.rule(result).at(**{self.by: self.value})


@dataclass(frozen=True)
class ChosenLines:
    """The present line and the pinned ones, with the programme that costs them."""

    programme: lc.Programme
    line: Line
    pinned: Mapping[str, Line]
    unmet_limit: str = ""  # names the budget, capacity or target that no line can meet

    @property
    def lines(self) -> dict[str, Line]:
        name = "The rule on the curve" if CURRENT in self.pinned else CURRENT
        current = {} if self.line in self.pinned.values() else {name: self.line}
        return {NO_ONE: Line("", "share", 0.0), **self.pinned, **current, EVERYONE: Line("", "share", 1.0)}


def setting_words(name: str) -> str:
    return name.replace("follow_up", "follow-up").replace("_", " ")


def risk_unit(rule: lc.Screening) -> tuple[float, str]:
    """What to multiply a threshold by for reading, and the unit that it is then in."""
    if not rule.absolute:
        return 1, ""
    if rule.prevalence >= 0.002:
        return 100, "%"
    return 100_000, " per 100,000"


def real_choices(point: lc.ScreeningPoint) -> tuple[lc.ScreeningPoint, lc.ScreeningPoint] | None:
    """The rules on either side, where the line splits a tie that is large enough to matter."""
    sides = point.either_side
    return sides if sides and sides[1].share.value - sides[0].share.value > 0.002 else None


def describe(rule: lc.Screening, name: str, point: lc.ScreeningPoint) -> str:
    if point.share.value in (0, 1):
        return "everyone" if point.share.value else "no one"
    factor, unit = risk_unit(rule)
    if real_choices(point):
        return f"{name} > {factor * point.threshold:.4g}{unit} (and some at it)"
    return f"{name} ≥ {factor * point.threshold:.4g}{unit}"
