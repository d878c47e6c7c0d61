"""A table of counts as the arguments of a call: its cases or rates, and its age bands."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import cast

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Attribute, Call, Data
from lorenz_dashboard.analysis.compute import Step
from lorenz_dashboard.data_step.picker import Picker


def cases_of(pick: Picker) -> Data | Call[object]:
    if pick.get("rate"):
        return Call(lc.cases_from_rates, pick.column("rate"), pick.column("population"), per=pick["per"])
    return pick.column("cases")


def unit_of(pick: Picker) -> str:
    """What the population counts."""
    return "person-time" if pick.get("denominator") == "person-time" else "people"


def summing(pick: Picker) -> tuple[Step, ...]:
    """The step that sums rows of the same group, if any group repeats."""
    if not pick["summed"]:
        return ()
    rate, population = pick.get("rate"), pick["population"]
    repeated = {population: pick["once"], pick.get("cases"): pick["totals_by"]}
    step = Call(
        lc.sum_groups,
        Data(),
        by=[pick["group_name"]],
        columns=[rate or pick["cases"], population],
        once=[name for name, once in repeated.items() if once],
        averaged={rate: population} if rate else None,
    )
    return (step,)


@dataclass(frozen=True)
class AgeBands:
    start: Data | Attribute
    end: Data | Attribute | None


def bands_of(pick: Picker) -> AgeBands:
    if not pick.profiles[pick["age"]].numeric:
        bands = Call(lc.parse_bands, cast(Iterable[str], pick.column("age")))
        return AgeBands(Attribute(bands, "lower"), Attribute(bands, "upper"))
    end = Data(pick["age_to"], plus=1 if pick["inclusive"] else 0) if pick["age_to"] else None
    return AgeBands(pick.column("age"), end)
