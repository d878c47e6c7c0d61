"""Things about a visitor's table that no method can see, but that could make its result mislead."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import lorenz_core as lc
from lorenz_core.tables.shaping.spreading import SCALED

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
    elif SCALED.search(population.lower()):
        message = (
            f'"{population}" seems to be in thousands or millions, but is taken as it stands. If it is, the'
            " rates are too high and the intervals may be off: multiply it out in the file."
        )
        yield lc.Note("scaled-population", message, "warning", (population,))


def _places(data: Prepared, column: str) -> dict[str, float]:
    """Each level's number in a column that gives the order, such as "subgroup_order", if there is one."""
    for name in roles.ORDER.likely(data, [column]):
        pairs = data.frame[[column, name]].dropna().drop_duplicates()
        if len(pairs) == data.profiles[column].distinct and pairs[column].is_unique:
            return dict(zip(pairs[column].astype(str), pairs[name], strict=True))
    return {}


def by_order_column(data: Prepared, column: str, levels: Sequence[str]) -> list[str] | None:
    places = _places(data, column)
    return sorted(levels, key=places.__getitem__) if places.keys() >= set(levels) else None


def unsure_order(data: Prepared, column: str, order: Sequence[str]) -> Iterator[lc.Note]:
    """Unless the rows that are kept bear out a guessed `order`, by their labels or by a column of numbers."""
    levels, told = data.ordered_levels(column)
    kept, places = [level for level in order if level in levels], _places(data, column)
    numbered = places.keys() >= set(kept) and all(places[a] < places[b] for a, b in pairwise(kept))
    if not (numbered or (told and kept == levels)):
        message = (
            f'The labels of "{column}" do not tell their order, so the file\'s order is used.'
            ' Check "Order, lowest first" in the side panel.'
        )
        yield lc.Note("order-guessed", message, "warning", (column,))


def unused_weights(data: Prepared, used: set[str]) -> Iterator[lc.Note]:
    """`used` are the columns in use on a page that takes sampling weights, and has none."""
    if not data.structure.keys and (name := roles.POSSIBLE_WEIGHTS.guess(data, used)):
        message = (
            f'No sampling weights are used, but "{name}" may hold them. If so, choose it as "Sampling'
            ' weights" in the side panel, or the result describes the sample and not the population.'
        )
        yield lc.Note("unused-weights", message, "warning", (name,))


def ignored_weights(data: Prepared, used: set[str]) -> Iterator[lc.Note]:
    """For a table of people on a page that takes no sampling weights."""
    if name := roles.WEIGHTS.guess(data, used):
        message = (
            f'"{name}" looks like sampling weights, which this analysis cannot use. If it is, the result'
            " describes the sample and not the population. The concentration page can use them."
        )
        yield lc.Note("ignored-weights", message, "warning", (name,))


def ignored_follow_up(data: Prepared, used: set[str]) -> Iterator[lc.Note]:
    """For an analysis that takes each person's outcome as known."""
    if name := roles.FOLLOW_UP.guess(data, used):
        message = (
            f'"{name}" looks like a follow-up time, which this analysis ignores: whoever left early counts as'
            " a non-case. The risk percentile page (as a Cox model) and the planner can allow for follow-up."
        )
        yield lc.Note("follow-up-ignored", message, "warning", (name,))


def repeated_people(data: Prepared, used: set[str]) -> Iterator[lc.Note]:
    """For an analysis that counts each row as a person. Within clusters, people may be numbered afresh."""
    if (name := roles.PERSON.guess(data, used)) and not used.intersection(roles.CLUSTERS.likely(data)):
        rows, people = data.frame[name].count(), data.profiles[name].distinct
        if people < rows:
            message = (
                f'"{name}" has {people:,} values in {rows:,} rows, yet each row is counted as a person. If it'
                " identifies people, the intervals are too short and the result may be biased: keep one row"
                " for each."
            )
            yield lc.Note("repeated-identifier", message, "warning", (name,))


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
