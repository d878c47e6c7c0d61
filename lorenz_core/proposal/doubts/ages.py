"""Whether numbers that are taken as ages only number the age groups, or are not in years."""

from collections.abc import Iterator

import pandas as pd

from lorenz_core.proposal.parts import Doubt
from lorenz_core.proposal.reading import Reading
from lorenz_core.proposal.roles.times import time_unit
from lorenz_core.proposal.shared.age_groups import groupings_to_offer
from lorenz_core.proposal.values import numbers, rows_in_use
from lorenz_core.results import Note
from lorenz_core.tables.ages import OLDEST

_EVEN = 2  # children of each single year are about as many, but the oldest band is far smaller than others


def numbered_age_groups(reading: Reading) -> Iterator[Doubt]:
    is_of_ages = reading.method in ("lifespan", "lognormal")
    name = reading.first("age") if is_of_ages else reading.values.get("adjusted_age")
    remedies = groupings_to_offer(reading)
    if not (name and remedies) or reading.first("age_to", "band_ends"):
        return
    column = reading.profiles[name]
    if not is_of_ages and _are_as_many_at_each(reading, name):
        return
    result = "the result" if is_of_ages else "the age-standardized rates"
    message = (
        f'"{name}" runs {column.low:.0f}, {column.low + 1:.0f} and so on to {column.high:.0f}, and is taken'
        f" as ages in years. If it only numbers the age groups, {result} would be wrong. Which ages do the"
        " numbers stand for?"
    )
    yield Doubt("numbered-ages", message, columns=(name,), remedies=remedies)


def _are_as_many_at_each(reading: Reading, age: str) -> bool:
    rows = rows_in_use(reading)
    people = pd.Series(numbers(rows[reading["population"]])).groupby(numbers(rows[age])).mean()
    return bool(people.max() < _EVEN * people.min())


def ages_not_in_years(reading: Reading) -> Iterator[Note]:
    """For a list of cases whose heading does not give the unit."""
    name = reading.first("age")
    if not name or reading.method != "lognormal" or reading["layout"] != "list":
        return
    column = reading.profiles[name]
    if not column.numeric or time_unit(column) not in (None, "years"):
        return
    ages = numbers(rows_in_use(reading)[name])
    if (too_old := ages[ages > OLDEST]).size:
        message = (
            f'"{name}" goes up to {too_old.max():,.0f}, which is too high for an age in years. If it is in'
            " months or days, so is every age in the result, and the Gini is unaffected. If the high values"
            " are mistakes, leave them out with the row filter."
        )
        yield Note("ages-not-in-years", message, "warning", columns=(name,))
