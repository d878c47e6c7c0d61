"""Choosing what a table of counts is adjusted for: age and other keys, or its own expected cases."""

from dataclasses import dataclass
from typing import cast

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data
from lorenz_dashboard.data_step import roles
from lorenz_dashboard.data_step.accounting import keys_to_adjust_for
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.data_step.shaping import Shaped

from .adjusted_report import Basis
from .counts import Counts
from .standard_population import Standard, choose_standard

_OWN_RATES = (
    'Each "{split}" has its expected cases from its own rates, so a ratio compares a group only with others'
    ' of the same "{split}". Directly standardized rates can be compared throughout.'
)


@dataclass(frozen=True)
class Adjustment:
    """`keys` are the columns that are adjusted for; there are none if the expected cases come ready-made."""

    counts: Counts
    group: str | None
    keys: tuple[str, ...] = ()
    age: str | None = None
    age_to: str | None = None
    standard: Standard | None = None

    def rates(self, level: float) -> lc.StandardizedRates:
        """Stands for the result of `standardize_rates`, as an argument of another call."""
        call = Call(
            lc.standardize_rates,
            Data(),
            cases=self.counts.column,
            population=self.counts.population or None,
            group=self.group,
            age=self.age,
            age_to=self.age_to,
            strata=[key for key in self.keys if key != self.age],
            expected=self.counts.expected,
            per=self.counts.per,
            level=level,
            standard=cast(str, self.standard.argument if self.standard else None),
        )
        return cast(lc.StandardizedRates, call)

    @property
    def basis(self) -> Basis:
        return Basis(
            tuple("age" if key == self.age else key for key in self.keys),
            self.standard.title if self.standard else "",
            person_time=self.counts.denominator == "person-time",
        )

    @property
    def table(self) -> Shaped | None:
        """The visitor's own standard population."""
        return self.standard.table if self.standard else None


def choose_adjustment(
    pick: Picker, counts: Counts, group: str | None, split: str | None = None
) -> Adjustment | None:
    """None if the counts are taken as they are. Call it once the groups and the split are chosen."""
    if counts.expected is not None:
        return Adjustment(counts, group)
    if not (group and counts.population):
        return None
    keys = keys_to_adjust_for(pick.data, pick.controls, counts.population, [group, split])
    if not keys:
        return None
    pick.use("Adjusted for", keys)
    if split:
        pick.doubts.append(lc.Note("own-expected", _OWN_RATES.format(split=split), columns=(split,)))
    age = pick.data.structure.age
    if age not in keys:
        return Adjustment(counts, group, tuple(keys))
    return Adjustment(counts, group, tuple(keys), age, _ends_of_bands(pick, age), choose_standard(pick))


def _ends_of_bands(pick: Picker, age: str) -> str | None:
    """The column that says where bands end, if they are given by their starts."""
    frame = pick.data.frame
    end = roles.AGE_TO.guess(pick.data, pick.used) if pick.profiles[age].numeric else None
    if not end or (frame[end] < frame[age]).any() or frame.groupby(age)[end].nunique().max() > 1:
        return None
    pick.use("Where the bands end", [end], for_curve=False)
    return end
