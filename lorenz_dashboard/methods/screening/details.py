"""What the planner's report must know of the controls."""

from dataclasses import dataclass, field
from typing import Literal

from lorenz_dashboard.analysis.compute import Step
from lorenz_dashboard.methods.shared.adjusted_report import Basis

from .adjusted import CRUDE, CRUDE_AS_SHOWN


@dataclass(frozen=True)
class Details:
    """`score` is the main score's name. `subgroups` and `labels` are columns."""

    risks_from: Literal["published", "people", "groups", "model"]
    score: str
    subgroups: str | None = None
    labels: str | None = None
    basis: Basis | None = None  # there if groups are ranked by their ratio to expected cases
    by_when: str = field(default="", kw_only=True)  # with follow-up, such as "within 5 years"
    currency: str = field(default="", kw_only=True)
    ages: str | None = field(default=None, kw_only=True)
    summing: tuple[Step, ...] = field(default=(), kw_only=True)  # makes one row of each of the `labels`

    def name_of(self, score: str) -> str:
        """What the page calls one of the alternatives, or the main score if `score` is empty."""
        return CRUDE_AS_SHOWN if self.basis and score == CRUDE else score or self.score
