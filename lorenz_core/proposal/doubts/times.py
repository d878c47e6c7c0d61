"""Whether a time is that to this outcome, and whether a cohort's follow-up is being ignored."""

from collections.abc import Iterator

import numpy as np

from lorenz_core.checks import Floats
from lorenz_core.proposal.parts import Doubt, Remedy
from lorenz_core.proposal.reading import Reading
from lorenz_core.proposal.roles.role import is_amount, is_named
from lorenz_core.proposal.roles.times import FEWEST_TIMES, FOLLOW_UP, NEAR_ZERO, exit_time, own_times
from lorenz_core.proposal.values import Outcome, is_a_case, numbers, outcome_of
from lorenz_core.results import Note
from lorenz_core.structure.profile import ColumnProfile, has_at_most
from lorenz_core.vocabulary import headings as words

_FEWEST_TELLING = 10  # rows; fewer may fall any way by chance
_NEARLY_ALL = 0.95
_MOST = 0.5  # some events fall on the last day of follow-up, and stop nothing early
_TOO_MANY_AT_ZERO = 0.05  # of the non-cases; a few people are lost on the first day
_SHARED = 0.2  # two times of one cohort are equal for everyone who had neither event
_CUT_SHORT = 0.2  # of the cases, at least; the others may have died on the day of the event
_EVEN_FOLLOW_UP = 0.8  # if non-cases have this share of the full time on average, few cases are missed
_FULL_TIME = 0.95  # the quantile that stands for the full time, whatever a few stray values are
_EARLY = 0.25  # the share of the cases that, in a follow-up time, come before nearly every non-case


def is_follow_up(reading: Reading, name: str, outcome: Outcome) -> bool:
    """Whether a column is shorter in cases, and has the name or the shape of a follow-up time."""
    if name in own_times(reading.table, outcome.name):
        return True
    column = reading.profiles[name]
    if not column.numeric or column.low < 0 or has_at_most(column, FEWEST_TIMES - 1):
        return False
    is_named_so = is_named(column, words.FOLLOW_UP, words.EXIT) and column.high > 1
    if not (is_named_so or _ends_at_the_event(column, outcome)):
        return False
    return outcome.is_lower_in_cases(column.name)


def _ends_at_the_event(column: ColumnProfile, outcome: Outcome) -> bool:
    """It starts near 0, and the non-cases are followed to the study's end, or at least well past its start.

    A protective factor is lower in cases too, but then non-cases thin out by degrees towards its low end.
    """
    if column.high <= 1 or column.low > NEAR_ZERO * column.high:
        return False
    times = numbers(outcome.rows[column.name])
    cases, others = (times[rows & ~np.isnan(times)] for rows in (outcome.is_case, ~outcome.is_case))
    if min(len(cases), len(others)) < 2 * _FEWEST_TELLING:
        return False
    at_the_end = (others == column.high).mean() >= _SHARED and (cases == column.high).mean() < 1 - _NEARLY_ALL
    early = np.quantile(cases, _EARLY)
    return bool(at_the_end or (others <= early).mean() <= (1 - _NEARLY_ALL) * _EARLY * outcome.share)


def check_exit_time(reading: Reading) -> Iterator[Doubt]:
    time, outcome = reading.first("time"), outcome_of(reading)
    if not (time and outcome):
        return
    if doubt := _no_exit(reading, outcome, time) or _not_its_own(reading, outcome, time):
        yield doubt


def _use(name: str) -> Remedy:
    return Remedy(f"Use {name}", {"time": name})


def _no_exit(reading: Reading, outcome: Outcome, time: str) -> Doubt | None:
    def at_zero(name: str) -> float:
        return float((numbers(outcome.rows[name])[~outcome.is_case] == 0).mean())

    if at_zero(time) < _TOO_MANY_AT_ZERO:
        return None
    others = [
        n for n in exit_time(outcome.name).best(reading.table, reading.used) if at_zero(n) < _TOO_MANY_AT_ZERO
    ]
    remedies = [_use(name) for name in others[:2]]
    if reading.method == "risk_percentile":
        remedies.append(Remedy("There is no follow-up time: use the outcome only", {"design": "cohort"}))
    else:
        remedies.append(Remedy("There is no follow-up time: ignore follow-up", {"follow_up": "ignore"}))
    message = (
        f'"{time}" is 0 in {at_zero(time):.0%} of the rows without the event, so it is unlikely to be the'
        " time when follow-up ended. It may be the time of a visit, or of joining the study."
    )
    return Doubt("no-exit-time", message, columns=(time,), remedies=tuple(remedies))


def _not_its_own(reading: Reading, outcome: Outcome, time: str) -> Doubt | None:
    """An outcome's own time is cut short in its cases, and in nobody for another event that they outlive."""
    own = numbers(outcome.rows[time])
    amounts = (name for name, column in reading.profiles.items() if is_amount(column) and name != time)
    times = {name: numbers(outcome.rows[name]) for name in amounts if name != reading.first("entry")}
    times = {name: other for name, other in times.items() if (other == own).mean() >= _SHARED}
    is_case, better = outcome.is_case, {}
    for name, other in times.items():
        is_shorter = other < own
        if is_shorter[~is_case].mean() > 1 - _NEARLY_ALL or is_shorter[~is_case].sum() > _FEWEST_TELLING:
            continue
        if is_shorter[is_case].mean() >= _CUT_SHORT:
            better[name] = f'"{name}" is shorter in {is_shorter[is_case].mean():.0%} of the cases'
        elif event := _event_of(reading, outcome, (own < other) & ~is_case):
            better[name] = f'it ends when "{event}" happens, while "{name}" goes on'
    if not better:
        return None
    names = sorted(better, key=lambda n: (-np.nansum(times[n][~is_case]), np.nansum(times[n][is_case])))
    message = f'"{time}" does not seem to be the time to "{outcome.name}": {better[names[0]]}.'
    return Doubt("time-of-another-outcome", message, columns=(time,), remedies=tuple(map(_use, names[:2])))


def _event_of(reading: Reading, outcome: Outcome, stopped: Floats) -> str | None:
    """Another yes/no column that marks the non-cases whose time `stopped` early, and few others."""
    if stopped.sum() < _FEWEST_TELLING:
        return None
    for name, column in reading.profiles.items():
        if column.binary and column.case and name not in reading.used:
            marked = is_a_case(outcome.rows[name], column.case)
            if marked[stopped].mean() >= _NEARLY_ALL and stopped[marked & ~outcome.is_case].mean() > _MOST:
                return name
    return None


def ignored_follow_up(reading: Reading) -> Iterator[Note]:
    """For an analysis that takes each person's outcome as known. The planner asks for itself."""
    if reading.method == "screening" or reading.first("time", "matched_by"):
        return
    if (outcome := outcome_of(reading)) is None:
        return
    used = reading.table.behind(reading.used)
    named = [*exit_time(outcome.name).best(reading.table), *FOLLOW_UP.likely(reading.table)]
    names = [name for name in dict.fromkeys(named) if name in FOLLOW_UP.likely(reading.table)]
    names += [name for name in reading.profiles if is_follow_up(reading, name, outcome)]
    if not names or not used.isdisjoint(names):  # one that is in use has its own doubt
        return
    times = numbers(outcome.rows[names[0]])[~outcome.is_case]
    times = times[times >= 0]
    if not times.size or (times == 0).mean() >= _TOO_MANY_AT_ZERO:
        return
    full = np.quantile(times, _FULL_TIME)
    message = (
        f'"{names[0]}" looks like a follow-up time, which this analysis ignores. Anyone who left the study'
        " early counts as a non-case, so cases may be missed. The risk percentile page (as a Cox model) and"
        " the planner can allow for follow-up."
    )
    if times.mean() >= _EVEN_FOLLOW_UP * full:
        yield Note(
            "follow-up-ignored", f"{message} In this table, few people left early.", columns=(names[0],)
        )
        return
    remedies = []
    if reading.method == "risk_percentile":
        remedies = [Remedy("Allow for follow-up", {"design": "cox", "time": names[0]})]
    yield Doubt("follow-up-ignored", message, columns=(names[0],), remedies=tuple(remedies), lasting=True)
