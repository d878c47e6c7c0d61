"""The columns that name and order a table's groups, and those that tell the time."""

from lorenz_core.proposal.inspected import Inspected
from lorenz_core.structure.profile import ColumnProfile
from lorenz_core.vocabulary import headings as words

from .counts import POPULATION
from .role import Role, any_column, both, is_named, named, of_kind, where

_MANY_LEVELS = 5  # fewer are more often a breakdown, such as sex, than the groups to be ranked


def keys(table: Inspected) -> tuple[str, ...]:
    return table.structure.keys


def _keys_of_the_population(table: Inspected) -> tuple[str, ...]:
    return table.structure.depends_on.get(POPULATION.guess(table) or "", table.structure.keys)


def _could_name_groups(column: ColumnProfile) -> bool:
    """Labels, and an area's code, which names it as well when it is held as a number."""
    return column.whole and is_named(column, words.AREA_CODE) if column.numeric else not column.dates


_PLAIN_LABELS = where(lambda column: column.kind == "label" and not column.ages)
_PEOPLED = both(_keys_of_the_population, _PLAIN_LABELS)
# Outside the keys, numbers that repeat are a larger area's code, or a measurement such as "area".
_NO_REPEATED_NUMBERS = where(lambda column: column.unique or not column.numeric)
GROUP = Role(
    clues=(both(keys, named(words.PLACE)), both(_PEOPLED, where(lambda column: column.distinct > 2))),
    fits=_could_name_groups,
    fallbacks=(
        _PEOPLED,
        both(keys, of_kind("label", "band")),
        keys,
        both(named(words.PLACE, words.NAME, words.MONTH), _NO_REPEATED_NUMBERS),
        _NO_REPEATED_NUMBERS,
    ),
)


def _places_with_the_most_levels(table: Inspected) -> list[str]:
    labels = list(both(keys, _PLAIN_LABELS)(table))
    most = max((table.profiles[name].distinct for name in labels), default=0)
    places = named(words.PLACE)(table)
    return [
        name for name in labels if name in places and table.profiles[name].distinct == most >= _MANY_LEVELS
    ]


UNIT = Role(
    "Which column names the groups to compare?",
    (_places_with_the_most_levels,),
    any_column,
    ties="ask",
    fallbacks=(both(keys, where(lambda column: column.kind not in ("year", "period"))), keys),
    unlikely=lambda column: column.distinct < _MANY_LEVELS,
    may_name_rows=True,
)
ORDER = Role(clues=(named(words.ORDER),), fits=lambda column: column.numeric and column.whole)
LEVEL_NAMES = Role(clues=(named(words.LABEL),), fits=lambda column: column.unique and not column.numeric)


def _no_date_as_number(column: ColumnProfile) -> bool:
    return not (column.numeric and column.kind == "date")


_NOT_CALENDAR = (words.PERSON_TIME, words.AGE)
PERIOD = Role(clues=(of_kind("year", "period"), named(words.YEAR)), fits=any_column, never=_NOT_CALENDAR)
YEAR = Role(
    clues=(of_kind("year"), named(words.YEAR)), never=(*_NOT_CALENDAR, words.BIRTH), may_be_constant=True
)
MONTH = Role(
    "Which column holds the month?",
    (named(words.MONTH), both(keys, of_kind("month"))),
    _no_date_as_number,
    (words.DAY_OF,),
    hints=(keys,),
)
WEEK = Role(
    "Which column holds the week?",
    (named(words.WEEK), both(keys, of_kind("week"))),
    _no_date_as_number,
    (words.DAY_OF,),
    hints=(keys,),
)


def _may_not_date_a_case(table: Inspected, name: str) -> bool:
    """Where people have an outcome, not all of them are cases, and a date may be that of their entry."""
    has_outcome = not table.structure.keys and any(column.case for column in table.profiles.values())
    return has_outcome and not is_named(table.profiles[name], words.ONSET)


DATE = Role(
    "Which column holds the date of each case?",
    (named(words.ONSET), of_kind("date")),
    lambda column: column.dates or column.kind == "date",
    unlikely=lambda column: words.BIRTH.search(column.words) is not None,
    is_guesswork=_may_not_date_a_case,
)
DAYS = Role(clues=(named(words.DAYS_AT_RISK),), may_be_constant=True)
