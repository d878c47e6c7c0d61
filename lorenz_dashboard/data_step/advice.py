"""Things about a visitor's table that no method can see, but that could make its result mislead."""

from collections.abc import Iterator, Mapping

import lorenz_core as lc

from . import roles
from .prepare import Prepared, year_columns


def wide_table(data: Prepared) -> Iterator[lc.Note]:
    if len(years := year_columns(data)) > 1:
        message = (
            f'This table has a column for each year ({years[0]} to {years[-1]}). To use them, open "Filter or'
            ' reshape the rows" and turn it long.'
        )
        yield lc.Note("wide-table", message, "warning")


def unweighted(chosen: Mapping[str, list[str]]) -> Iterator[lc.Note]:
    if chosen.keys() & {"Strata", "Clusters"} and "Sampling weights" not in chosen:
        message = (
            "There are strata or clusters but no sampling weights, so the figures describe the sample and not"
            ' its population. If the table has weights, choose them under "Survey design".'
        )
        yield lc.Note("unweighted", message, "warning")


def swapped(data: Prepared, chosen: Mapping[str, list[str]]) -> Iterator[lc.Note]:
    """Person-time may be in any unit, so no method can refuse more cases than population."""
    pair = [*chosen.get("Cases", ()), *chosen.get("Population", ())]
    if len(pair) != 2 or not all(data.frame[name].dtype.kind in "iuf" for name in pair):
        return
    cases, population = (data.frame[name].sum() for name in pair)
    if pair[0] == pair[1]:
        message = f'"{pair[0]}" is both the cases and the population, so every rate is 1. Change one of them.'
        yield lc.Note("same-column", message, "warning")
    elif cases > population > 0 and not roles.DAYS.candidates({pair[1]: data.profiles[pair[1]]}):
        message = (
            f'The cases ("{pair[0]}") outnumber the population ("{pair[1]}"). Check that the two are not'
            " swapped. If people can count many times, or the population is in thousands, nothing is wrong."
        )
        yield lc.Note("swapped", message, "warning")


def about(data: Prepared, used: set[str], *, pools: bool) -> Iterator[lc.Note]:
    """`pools` says that the method sums rows."""
    for name in sorted(used):
        if (code := data.profiles[name].missing_code) is not None and (data.frame[name] == code).any():
            message = (
                f'"{name}" holds {code:g}, far from its other values, and it is used as a number. If it is a'
                " code for a missing value, filter those rows out."
            )
            yield lc.Note("missing-code", message, "warning")
    mixed = [
        name
        for name, column in data.profiles.items()
        if pools
        and name not in used
        and not column.unique
        and (roles.YEAR.candidates({name: column}) or (not column.numeric and 1 < column.distinct <= 60))
        and len(data.levels(name)) > 1
    ]
    if mixed:
        yield lc.Note(
            "mixed-rows",
            f"These rows mix several values of {', '.join(mixed)}. To keep them apart, filter the rows or"
            " compare groups.",
        )
