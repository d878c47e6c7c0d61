"""The lines that a planner has set, and how to say each in words."""

from collections.abc import Mapping
from dataclasses import dataclass

import lorenz_core as lc

CURRENT, EVERYONE, NO_ONE = "This line", "Everyone", "No one"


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


def setting_words(name: str) -> str:
    return name.replace("follow_up", "follow-up").replace("_", " ")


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
        return f"{name} > {factor * point.threshold:.4g}{unit} (and some at it)"
    return f"{name} ≥ {factor * point.threshold:.4g}{unit}"
