"""A cohort's follow-up: which columns hold its times, and how it ended."""

import numpy as np
import pandas as pd

from lorenz_core.proposal.inspected import Inspected, remembered
from lorenz_core.structure.profile import ColumnProfile
from lorenz_core.tables.ages import OLDEST
from lorenz_core.vocabulary import headings as words
from lorenz_core.vocabulary.labels import BLANK, NO_EVENT

from .people import OUTCOME
from .role import Role, both, is_amount, is_named, named, of_kind, where

MOST_ENDINGS = 30  # a column with more values than there are causes of death is an amount
_ROWS_LOOKED_AT = 5000
FEWEST_TIMES = 10  # with fewer different values, a column numbers visits or holds answers
NEAR_ZERO = 0.1  # somebody's follow-up is shorter than this share of the longest
_MOST_AT_ZERO = 0.1  # few leave on the day that they enter, but everyone's first visit is on it
_SOONER = 0.15  # by how much of the ranking events must come earlier: an AUC of 0.65
_STANDARD_ERRORS = 2.6  # and by more than chance would give one column in two hundred
_SHORTEST_TELLING_NAME = 3  # letters; an outcome called "d" or "y" is in many headings by chance
_YOUNGEST_LAST_AGE = 20  # a column of ages that ends below it may be in months or weeks
# A survey's weights and strata are lower in the groups that it samples most, whose risk is often higher.
_OTHER_THINGS = (
    words.AGE, words.IDENTIFIER, words.RISK, words.SCORE, words.STANDING, words.SAMPLING_WEIGHTS,
    words.ANY_WEIGHT, words.STRATA, words.CLUSTERS,
)  # fmt: skip

ENDING = Role(
    "Which column says how each person's follow-up ended?",
    (named(words.ENDING), *OUTCOME.clues),
    lambda column: column.distinct <= MOST_ENDINGS,
    OUTCOME.never,
    ties="ask",
    hints=(named(words.CAUSE), *OUTCOME.hints),
    lack=OUTCOME.lack,
)


def levels_without_event(table: Inspected, ending: str) -> list[str]:
    column = table.profiles[ending]
    if column.case:
        return [level for level in column.levels if level != column.case]
    return [level for level in table.levels(ending) if level == BLANK or NO_EVENT.fullmatch(level.lower())]


@remembered
def cut_short_by(table: Inspected, ending: str | None) -> list[str]:
    """Columns that behave as this outcome's follow-up, whatever their name, the plainest first.

    They start near 0, and are shorter in those who had the event.
    """
    if not ending or table.profiles[ending].distinct > MOST_ENDINGS:
        return []
    frame = table.for_guessing.iloc[:: len(table.frame) // _ROWS_LOOKED_AT + 1]
    quiet = [level.lower() for level in levels_without_event(table, ending) or table.levels(ending)[:1]]
    labels = frame[ending].astype(str).fillna(BLANK).str.strip().str.removesuffix(".0").str.lower()
    event = ~labels.isin(quiet).to_numpy()
    if event.all() or not event.any():
        return []
    chance = np.sqrt((1 / event.sum() + 1 / (~event).sum()) / 12)  # ranks have a variance of 1/12
    gaps = {}
    for name in where(_spans_from_zero)(table):
        ranks = pd.Series(frame[name].to_numpy(float, na_value=np.nan)).rank(pct=True)
        gaps[name] = ranks[~event].mean() - ranks[event].mean()
    sooner = [name for name, gap in gaps.items() if gap > max(_SOONER, _STANDARD_ERRORS * chance)]
    return sorted(sooner, key=lambda name: -gaps[name])


def _spans_from_zero(column: ColumnProfile) -> bool:
    if not column.numeric or column.high <= 1 or not 0 <= column.low <= NEAR_ZERO * column.high:
        return False
    return not is_named(column, *_OTHER_THINGS) and column.kind != "index" and column.distinct >= FEWEST_TIMES


def own_times(table: Inspected, ending: str) -> list[str]:
    """Columns that behave as this outcome's follow-up and carry its name, as "chd_t" does beside "chd"."""
    own = table.profiles[ending].words.replace(" ", "")
    if len(own) < _SHORTEST_TELLING_NAME:
        return []
    names = (name for name, column in table.profiles.items() if own in column.words.replace(" ", ""))
    return [name for name in names if name != ending and name in cut_short_by(table, ending)]


def _is_a_time(column: ColumnProfile) -> bool:
    return is_amount(column) and column.high > 0


_NAMED_TIME = named(words.FOLLOW_UP)
_NOT_TIME = (words.RISK, words.ENTRY)


@remembered
def _named_exit_times(table: Inspected) -> list[str]:
    """Less the times of visits."""
    times = [name for name in _NAMED_TIME(table) if table.profiles[name].numeric]
    return [
        name for name in times if (table.for_guessing[name] == 0).sum() <= _MOST_AT_ZERO * len(table.frame)
    ]


def exit_time(
    ending: str | None,
    question: str = "Which column holds the time or age at which each person's follow-up ended?",
) -> Role:
    """Of several times, an outcome's own is named after it, or else is the one that it cuts shortest."""

    def named_after_it(table: Inspected) -> list[str]:
        own = table.profiles[ending].words.replace(" ", "") if ending else ""
        return [name for name in table.profiles if own and own in table.profiles[name].words.replace(" ", "")]

    def cut_shortest(table: Inspected) -> list[str]:
        return [name for name in cut_short_by(table, ending) if name in _named_exit_times(table)][:1]

    return Role(
        question,
        (named(words.EXIT), both(_NAMED_TIME, named_after_it), cut_shortest, _named_exit_times),
        _is_a_time,
        _NOT_TIME,
        hints=(_NAMED_TIME, lambda table: cut_short_by(table, ending), of_kind("amount", "count")),
    )


ENTRY = Role(clues=(named(words.ENTRY),))
FOLLOW_UP = Role(clues=(_NAMED_TIME, named(words.EXIT)), fits=_is_a_time, never=(*_NOT_TIME, words.AGE))


def follow_up_columns(table: Inspected, ending: str | None) -> list[str]:
    """The columns that may hold a follow-up time, by their name or their values, the likeliest first."""
    dated = [name for name in named(words.EXIT)(table) if table.profiles[name].distinct >= FEWEST_TIMES]
    return list(dict.fromkeys([*FOLLOW_UP.likely(table), *cut_short_by(table, ending), *dated]))


def time_unit(column: ColumnProfile) -> str | None:
    """One of "years", "months", "weeks" and "days", if the column's name tells."""
    in_years = is_named(column, words.AGE) and _YOUNGEST_LAST_AGE <= column.high <= OLDEST
    units = (unit for unit, names in words.TIME_UNITS.items() if is_named(column, names))
    return next(units, "years" if in_years else None)
