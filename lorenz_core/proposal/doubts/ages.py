"""Whether numbers that are taken as ages only number the age groups."""

from collections.abc import Iterator

import pandas as pd

from lorenz_core.proposal.parts import Doubt
from lorenz_core.proposal.reading import Reading
from lorenz_core.proposal.shared.age_groups import groupings_to_offer
from lorenz_core.proposal.values import numbers, rows_in_use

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
