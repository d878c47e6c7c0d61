"""The planner's result at one position of the line, and what several parts of its report need of it."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.reports.report import Readout

from .details import Details
from .readouts import rule_readouts
from .scenarios import ChosenLines, describe


@dataclass(frozen=True, eq=False)
class Plan:
    """One is made at every stop of a drag, so each part is worked out only when it is first needed."""

    result: lc.Screening
    details: Details
    chosen: ChosenLines
    interval: str

    @cached_property
    def eligible(self) -> lc.Screening:
        """The result within the present line's ages."""
        return self.result.aged(*self.chosen.line.ages)

    @cached_property
    def rules(self) -> dict[str, lc.Screening]:
        """Each score's ranking of the eligible, the main one first."""
        rules = {"": self.eligible, **self.eligible.alternatives}
        return {self.details.name_of(score): rule for score, rule in rules.items()}

    @property
    def score(self) -> str:
        return self.details.name_of(self.chosen.line.score)

    @property
    def rule(self) -> lc.Screening:
        return self.chosen.line.rule(self.result)

    @cached_property
    def point(self) -> lc.ScreeningPoint:
        return self.chosen.line.point(self.result)

    @cached_property
    def yields(self) -> lc.Yields:
        return self.chosen.programme.yields(self.point)

    @cached_property
    def readouts(self) -> list[Readout]:
        return rule_readouts(self.yields, self.point, self.details.currency)

    @cached_property
    def points(self) -> dict[str, lc.ScreeningPoint]:
        """Every scenario, by its name."""
        return {label: line.point(self.result) for label, line in self.chosen.lines.items()}

    @cached_property
    def compared(self) -> pd.DataFrame:
        return self.chosen.programme.compare(self.points)

    @cached_property
    def described(self) -> dict[str, str]:
        return {
            label: describe(line.rule(self.result), self.details.name_of(line.score), self.points[label])
            for label, line in self.chosen.lines.items()
        }
