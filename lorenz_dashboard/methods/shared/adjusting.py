"""A table of counts that is adjusted: for age and other keys, or by its own expected cases."""

from dataclasses import dataclass
from typing import cast

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data
from lorenz_dashboard.data_step.picker import Picker
from lorenz_dashboard.data_step.shaping import Shaped

from .adjusted_report import Basis
from .counts import is_person_time
from .standard_population import Standard, choose_standard


@dataclass(frozen=True)
class Adjustment:
    """`group` is the column whose values are compared."""

    pick: Picker
    group: str | None
    standard: Standard | None

    def rates(self, level: float) -> lc.StandardizedRates:
        """Stands for the result of `standardize_rates`, as an argument of another call."""
        pick = self.pick
        call = Call(
            lc.standardize_rates,
            Data(),
            cases=pick.get("rate") or pick["cases"],
            population=pick.reading.first("population", "crude_population"),
            group=self.group,
            age=pick["adjusted_age"],
            age_to=pick.reading.first("band_ends"),
            strata=[key for key in pick["adjusted_for"] if key != pick["adjusted_age"]],
            expected=pick.get("expected"),
            per=pick.get("per"),
            level=level,
            standard=cast(str, self.standard.argument if self.standard else None),
        )
        return cast(lc.StandardizedRates, call)

    @property
    def basis(self) -> Basis:
        return Basis(
            tuple("age" if key == self.pick["adjusted_age"] else key for key in self.pick["adjusted_for"]),
            self.standard.title if self.standard else "",
            person_time=is_person_time(self.pick),
        )

    @property
    def table(self) -> Shaped | None:
        """The visitor's own standard population."""
        return self.standard.table if self.standard else None


def choose_adjustment(pick: Picker, group: str | None) -> Adjustment | None:
    """None if the counts are taken as they are."""
    if not pick["adjusted"]:
        return None
    return Adjustment(pick, group, choose_standard(pick) if pick["adjusted_age"] else None)
