"""A table of counts that is adjusted: for age and other keys, or by its own expected cases."""

from dataclasses import dataclass
from typing import cast

import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data
from lorenz_dashboard.data_step.picker import Picker
from lorenz_dashboard.data_step.shaping import Shaped
from lorenz_dashboard.reports.area_map import Against

from .adjusted_report import Basis
from .counts import unit_of
from .reference_rates import Reference, choose_reference
from .standard_population import Standard, choose_standard

_AGAINST = {"rescaled": "This table's overall ratio", "outside": "The outside reference"}


@dataclass(frozen=True)
class Adjustment:
    """`group` is the column whose values are compared."""

    pick: Picker
    group: str | None
    standard: Standard | None
    reference: Reference | None
    against: Against

    def rates(self, level: float) -> lc.StandardizedRates:
        """Stands for the result of `standardize_rates`, as an argument of another call."""
        pick = self.pick
        totals_by = tuple(key for key in pick["totals_by"] if key in pick.reading.frame)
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
            reference_rates=cast("pd.Series | None", self.reference.rates if self.reference else None),
            totals_by=totals_by if self.reference else None,
            level=level,
            standard=cast(str, self.standard.argument if self.standard else None),
        )
        return cast(lc.StandardizedRates, call)

    @property
    def basis(self) -> Basis:
        return Basis(
            tuple("age" if key == self.pick["adjusted_age"] else key for key in self.pick["adjusted_for"]),
            self.standard.title if self.standard else "",
            person_time=unit_of(self.pick) == "person-time",
            reference=self.reference.table.data.source.name if self.reference else "",
            against=self.against,
        )

    @property
    def table(self) -> Shaped | None:
        """The visitor's own standard population."""
        return self.standard.table if self.standard else None

    @property
    def reference_table(self) -> Shaped | None:
        return self.reference.table if self.reference else None


def choose_adjustment(pick: Picker, group: str | None, *, has_funnel: bool = False) -> Adjustment | None:
    """None if the counts are taken as they are."""
    if not pick["adjusted"]:
        return None
    reference, against = choose_reference(pick), cast(Against, "own")
    if has_funnel and (reference or pick.get("expected")):
        hint = (
            "Expected cases from outside rates need not add up to the observed cases, so choose what a ratio"
            " of 1 should mean. The curve is the same either way."
        )
        usual = "outside" if reference else "rescaled"
        against = pick.controls.choice(
            "against", "Set the funnel and map against", _AGAINST, usual, help=hint
        )
    standard = choose_standard(pick) if pick["adjusted_age"] and not pick["totals_by"] else None
    return Adjustment(pick, group, standard, reference, against)
