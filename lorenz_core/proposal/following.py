"""Following the periods of a table, in place of pooling them or picking one."""

from dataclasses import replace

from lorenz_core.structure.options import ONLY
from lorenz_core.tables.table import Decision
from lorenz_core.vocabulary import headings as words

from .reading import MOST_LEVELS, Reading
from .roles.role import Role, named

FOLLOW = "follow them"
FOLLOW_WORDING = "Follow them over time"
UNASKED_PERIODS = "unasked_periods"
"""Given as "keep", periods are followed only if a setting says so."""
_FEWEST_PROPOSED = 3  # two periods have a difference, but no trend
_FOLLOWED_KINDS = ("year", "period", "date")
_WAVE = Role(
    clues=(named(words.SURVEY_WAVE),),
    fits=lambda column: _FEWEST_PROPOSED <= column.distinct <= MOST_LEVELS and not column.ages,
    is_guesswork=lambda table, name: True,
)


def can_follow(reading: Reading, decision: Decision) -> bool:
    """Whether this decision is about a key of time. Each period has one curve, so there can be no split."""
    column = reading.profiles.get(decision.column or "")
    if not (reading.follows and column and decision.key.startswith("across:")) or reading.values.get("split"):
        return False
    return column.kind in _FOLLOWED_KINDS and 2 <= _periods(decision) <= MOST_LEVELS


def is_proposed(reading: Reading, decision: Decision) -> bool:
    """Dates are not followed unasked, since their counts are more often pooled. Nor is a doubtful key."""
    is_wanted = reading.follows == "proposed" and reading.given.get(UNASKED_PERIODS) != "keep"
    is_date = reading.profiles[decision.column or ""].kind == "date"
    return is_wanted and not (is_date or decision.question) and _periods(decision) >= _FEWEST_PROPOSED


def _periods(decision: Decision) -> int:
    return sum(option.startswith(ONLY) for option in decision.options)


def follow(reading: Reading, period: str) -> None:
    """The method then keeps the periods apart."""
    reading.found("followed", [period])
    reading.values["followed"] = period
    if reading.use:
        reading.use = replace(reading.use, groups=[*reading.use.groups, period])


def read_waves(reading: Reading) -> None:
    """For a table of people that holds several surveys."""
    if reading.values.get("split"):
        return
    guess = None if reading.given.get(UNASKED_PERIODS) == "keep" else reading.guess(_WAVE)
    among = [name for name in reading.profiles if name not in reading.used and reading.levels(name)[1:]]
    waves = reading.optional(
        "waves",
        "Follow over time, by",
        _WAVE if guess else Role(),
        among=among,
        place="explored",
        hint="The column that gives the year or round (wave) of a repeated survey. Each round gets its own"
        " index, and a trend is fitted across the rounds.",
        if_empty="One survey",
    )
    reading.values["followed"] = waves
