"""The lines that a planner has set, and how to say each in words."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import literal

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

Window = tuple[float | None, float | None]
ANY_AGE: Window = (None, None)


@dataclass(frozen=True)
class Line:
    """A rule as the planner set it: `by` is "threshold", "share" or "capture".

    An empty `score` means the main one. Only people within `ages`, youngest to oldest, may be invited.
    """

    score: str
    by: str
    value: float
    ages: Window = ANY_AGE

    def rule(self, result: lc.Screening) -> lc.Screening:
        eligible = result.aged(*self.ages)
        return eligible.alternatives[self.score] if self.score else eligible

    @property
    def stored(self) -> list[str | float]:
        """The form in which a line is kept among the settings, apart from its ages."""
        return [self.score, self.by, self.value]

    @property
    def stored_with_ages(self) -> list[str | float | None]:
        """The form in which a scenario is kept."""
        return [*self.stored, *(() if self.ages == ANY_AGE else self.ages)]

    @property
    def source(self) -> str:
        """The Python that gives this line's point from a script's `result`."""
        rule = "result" if self.ages == ANY_AGE else f"result.aged({', '.join(map(literal, self.ages))})"
        if self.score:
            rule += f".alternatives[{literal(self.score)}]"
        return f"{rule}.at({self.by}={literal(self.value)})"

    def point(self, result: lc.Screening) -> lc.ScreeningPoint:
        return self.rule(result).at(**{self.by: self.value})


@dataclass(frozen=True)
class ChosenLines:
    """The present line and the pinned ones, with the programme that costs them."""

    programme: lc.Programme
    line: Line
    pinned: Mapping[str, Line]
    unmet_limit: str = ""  # names the budget, capacity or target that no line can meet
    practice: str = ""  # names the pinned scenario that is current practice
    # The extra cases with as many invited as now. That holds all along one curve, so every stop shares it.
    matched: dict[tuple[str, Window], lc.Estimate | None] = field(
        default_factory=dict, compare=False, repr=False
    )

    @property
    def lines(self) -> dict[str, Line]:
        name = "The rule on the curve" if CURRENT in self.pinned else CURRENT
        current = {} if self.line in self.pinned.values() else {name: self.line}
        everyone = Line("", "share", 1.0, self.line.ages)
        return {NO_ONE: Line("", "share", 0.0), **self.pinned, **current, EVERYONE: everyone}


def setting_words(name: str) -> str:
    return name.replace("follow_up", "follow-up").replace("_", " ")


def risk_unit(rule: lc.Screening) -> tuple[float, str]:
    """What to multiply a threshold by for reading, and the unit that it is then in."""
    if not rule.absolute:
        return 1, ""
    if rule.prevalence >= 0.002:
        return 100, "%"
    return 100_000, " per 100,000"


def real_choices(
    rule: lc.Screening, point: lc.ScreeningPoint
) -> tuple[lc.ScreeningPoint, lc.ScreeningPoint] | None:
    """The rules on either side, where the line splits a tie that is large enough to matter."""
    corners = rule.curve.x
    end = min(max(int(corners.searchsorted(1 - point.share.value)), 1), len(corners) - 1)
    return point.either_side if corners[end] - corners[end - 1] > 0.002 else None


def ages_in_words(window: Window) -> str:
    """Such as "aged 50 to 74", or nothing if any age will do."""
    youngest, oldest = window
    if youngest is None:
        return "" if oldest is None else f"aged up to {oldest:g}"
    return f"aged {youngest:g} and over" if oldest is None else f"aged {youngest:g} to {oldest:g}"


def describe(rule: lc.Screening, name: str, point: lc.ScreeningPoint) -> str:
    aged = ages_in_words(rule.age_window)
    if not point.share.value:
        return "no one"
    if point.invites_all:
        return f"everyone {aged}".rstrip()
    among = f" and {aged}" if aged else ""
    factor, unit = risk_unit(rule)
    if real_choices(rule, point):
        return f"{name} > {factor * point.threshold:.4g}{unit} (and some at it){among}"
    return f"{name} ≥ {factor * point.threshold:.4g}{unit}{among}"
