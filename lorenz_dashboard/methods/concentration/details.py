"""What the concentration page needs to know, beside the result, to put it into words."""

from dataclasses import dataclass

import lorenz_core as lc
from lorenz_dashboard.methods.shared.adjusted_report import Basis

Result = lc.GroupedConcentration | lc.Concentration | lc.ConcentrationOfEstimates


@dataclass(frozen=True)
class Details:
    """The curve ranks a `unit`, such as people, by `exposure`. `outcome` is a column's name, if needed."""

    exposure: str
    outcome: str = ""
    unit: str = "people"
    basis: Basis | None = None  # there if expected cases stand for the population


@dataclass(frozen=True)
class Position:
    """The `share` of people that is marked, and at which end of the ranking."""

    share: float
    low_end: bool
