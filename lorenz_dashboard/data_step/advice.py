"""Things about a visitor's table that no method can see, but that could make its result mislead."""

from collections.abc import Iterator

import lorenz_core as lc

from . import roles
from .reading import Prepared


def swapped(data: Prepared, cases: str, population: str) -> Iterator[lc.Note]:
    """Person-time may be in any unit, so no method can refuse more cases than population."""
    if not all(name and data.frame[name].dtype.kind in "iuf" for name in (cases, population)):
        return
    counts_days = population in roles.DAYS.likely(data)
    if cases == population:
        message = f'"{cases}" is both the cases and the population, so every rate is 1. Change one of them.'
        yield lc.Note("same-column", message, "warning")
    elif data.frame[cases].sum() > data.frame[population].sum() > 0 and not counts_days:
        message = (
            f'The cases ("{cases}") outnumber the population ("{population}"). Check that the two are not'
            " swapped. If people can count many times, or the population is in thousands, nothing is wrong."
        )
        yield lc.Note("swapped", message, "warning")


def unused_weights(data: Prepared, used: set[str]) -> Iterator[lc.Note]:
    """`used` are the columns in use on a page that takes sampling weights, and has none."""
    if not data.structure.keys and (name := roles.POSSIBLE_WEIGHTS.guess(data, used)):
        message = (
            f'No sampling weights are used, but "{name}" may hold them. If so, choose it as "Sampling'
            ' weights" in the side panel, or the result describes the sample and not the population.'
        )
        yield lc.Note("unused-weights", message, "warning", (name,))


def missing_codes(data: Prepared, used: set[str]) -> Iterator[lc.Note]:
    for name in sorted(used):
        column = data.profiles[name]
        if column.missing_codes and not (data.structure.keys and column.kind == "codes"):
            codes = " and ".join(f"{code:g}" for code in column.missing_codes)
            message = (
                f'"{name}" holds {codes}, far from its other values, and it is used as a number. If it is a'
                ' code for a missing value, say so under "Filter or reshape the rows".'
            )
            yield lc.Note("missing-code", message, "warning", (name,))
