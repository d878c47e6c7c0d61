"""Choosing the outside rates that give the expected cases."""

from dataclasses import dataclass

import pandas as pd

import lorenz_core as lc
from lorenz_core.proposal.shared.standards import read_reference_rates
from lorenz_dashboard.analysis.calls import Data, Tables, literal
from lorenz_dashboard.data_step.chooser import upload
from lorenz_dashboard.data_step.picker import Picker
from lorenz_dashboard.data_step.shaping import Shaped
from lorenz_dashboard.data_step.standard_table import read_standard

SLOT = "reference"


@dataclass(frozen=True)
class Rates(Data):
    """Stands for a column as rates per person, indexed `by` some others. It may be `over` a population."""

    by: tuple[str, ...] = ()
    over: str | None = None

    def take(self, tables: Tables) -> pd.Series:
        table = tables[self.table].set_index(list(self.by))
        return table[str(self.columns)] / (table[self.over] if self.over else self.per)

    def source(self) -> str:
        table = f"{self.table}.set_index({literal(self.by)})"
        divisor = f"{table}[{literal(self.over)}]" if self.over else self.per
        return f"{table}[{literal(self.columns)}] / {divisor}"


@dataclass(frozen=True)
class Reference:
    rates: Rates
    table: Shaped


def choose_reference(pick: Picker) -> Reference | None:
    """None if the table's own rates are used, and while the reference is awaited or at fault."""
    pick.show("expected_from")
    if pick.get("expected_from") != "reference":
        return None
    why = "The cases are known only in total, so allowing for age needs outside rates. " * bool(
        pick["totals_by"]
    )
    source = pick.need(
        upload(pick.controls, SLOT, "Reference rates by age"),
        f"{why}Add the reference rates in the side panel: one row for each age band, with its rate, or its"
        " cases and population.",
    )
    strata, age = pick["adjusted_for"], pick["adjusted_age"]
    read = source and read_standard(pick, source, lambda its: read_reference_rates(its, strata, age), SLOT)
    if not read or read[1].questions:
        return None
    table, reading = read
    by = tuple(reading[f"for.{key}"] for key in strata)
    figure, over = reading.first("rate", "cases") or "", reading.first("population")
    for name in filter(None, (figure, over)):
        if not reading.profiles[name].numeric or name in by:
            remedy = "Choose a column of numbers that has no other use."
            pick.problem = lc.DataError("the reference rates cannot be read from it", remedy, column=name)
    return Reference(Rates(figure, SLOT, per=1 if over else reading["per"], by=by, over=over), table)
