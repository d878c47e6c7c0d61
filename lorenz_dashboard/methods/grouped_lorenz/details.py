"""What the grouped Lorenz page needs to know, beside the result, to put it into words."""

from dataclasses import dataclass

import lorenz_core as lc
from lorenz_dashboard.methods.shared.adjusted_report import Basis

Result = lc.GroupedLorenz | lc.LorenzOfEstimates | lc.Lorenz


@dataclass(frozen=True)
class Details:
    """The curve ranks a `unit` (people, say) by a `measure` (their rate), and adds up an `amount`."""

    unit: str
    measure: str
    amount: str = "cases"
    basis: Basis | None = None  # there if expected cases stand for the population
