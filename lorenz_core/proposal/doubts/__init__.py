"""Checks on a reading, whoever chose it. They go by values: a name may raise a doubt, never quiet one."""

from collections.abc import Callable, Iterable

from lorenz_core.proposal.parts import Doubt
from lorenz_core.proposal.reading import Reading
from lorenz_core.results import Note

from . import ages, areas, counts, direction, pooling, populations, predictors, ties, times, weights

Check = Callable[[Reading], Iterable[Note]]
"""Gives `Doubt`s, which must be answered, and plain `Note`s, which only stand beside the result."""
CHECKS: tuple[Check, ...] = (
    counts.rows_counted_as_cases,
    counts.rate_counted_as_cases,
    populations.check_population,
    counts.running_totals,
    pooling.check_pooling,
    pooling.namesakes_among_values,
    pooling.opposite_seasons_added,
    areas.odd_codes,
    areas.not_countries,
    areas.sums_kept,
    ages.numbered_age_groups,
    ages.ages_not_in_years,
    ties.tied_rows,
    weights.check_weights,
    predictors.check_predictors,
    times.check_exit_time,
    times.ignored_follow_up,
    direction.check_direction,
)


def run_checks(reading: Reading) -> tuple[list[Doubt], list[Note]]:
    """Where two checks find the same fault in the same columns, the earlier one speaks."""
    by_fault: dict[tuple[str, ...], Note] = {}
    for check in CHECKS:
        for note in check(reading):
            by_fault.setdefault((note.code, *note.columns), note)
    found = by_fault.values()
    return [n for n in found if isinstance(n, Doubt)], [n for n in found if not isinstance(n, Doubt)]
