"""The columns of a table by age: its bands, its deaths, and a life table's own."""

import numpy as np

from lorenz_core.proposal.inspected import Inspected
from lorenz_core.tables.ages import OLDEST
from lorenz_core.vocabulary import headings as words

from .counts import POPULATION_NAMES, denominators, figures, fractions, is_an_age, is_told_by_size_alone
from .groups import keys
from .role import Clue, Role, both, is_named, named, of_kind, where

_DEATH_RATE_IN_OLD_AGE = 0.03  # deaths from all causes pass it at about 75, and no single cause does
_OLD_AGE = 0.97  # the quantile of the rates that stands for it, so that one odd row does not
_RISING = 0.7  # the rank correlation of death rates with age, which infancy keeps below 1

_AGES = where(is_an_age)
AGE_START = Role(
    "Which column holds the ages?",
    (both(_AGES, named(words.BAND_START)),),
    lambda column: column.high <= OLDEST,
    fallbacks=(both(keys, _AGES), _AGES, both(keys, named(words.JUST_BAND_START))),
    hints=(of_kind("band"),),
    lack="a column of ages",
)


def _ages_in_any_unit(table: Inspected) -> list[str]:
    """Children's ages in months or days run past any age in years. In a table of groups, counts do too."""
    if table.structure.keys:
        return []
    return [name for name in named(words.AGE)(table) if not is_named(table.profiles[name], words.NOT_AGE)]


AGE_OF_A_CASE = Role(
    "Which column holds each case's age?",
    (where(lambda column: column.numeric and is_an_age(column)),),
    fallbacks=(_ages_in_any_unit,),
    lack="a column of ages",
    is_guesswork=lambda table, name: not table.profiles[name].ages,
)


def _band_ends(table: Inspected) -> list[str]:
    """Columns that hold, in every closed band, the start of a later band or the year before it."""
    start = AGE_START.guess(table)
    if not start or not table.profiles[start].numeric or not table.structure.keys:
        return []
    frame = table.for_guessing
    closed = frame[frame[start] < frame[start].max()]
    small = [name for name, column in table.profiles.items() if column.numeric and name != start]
    return [
        name
        for name in small
        if (closed[name] >= closed[start]).all()
        and (closed[name].isin(frame[start]).all() or (closed[name] + 1).isin(frame[start]).all())
    ]


AGE_END = Role(
    "Which column says where each age band ends?",
    (both(_AGES, named(words.BAND_END)), named(words.JUST_BAND_END), _band_ends),
    lack="a column that says where each age band ends",
    may_be_constant=True,
)


def _varying_with_age(clue: Clue) -> Clue:
    """A whole country's population, repeated beside each age band, is not the band's own."""

    def varying(table: Inspected) -> list[str]:
        ages = {key for key in table.structure.keys if table.profiles[key].ages}
        depends_on = table.structure.depends_on
        return [name for name in clue(table) if not ages or ages.intersection(depends_on.get(name, ages))]

    return varying


BAND_POPULATION = Role(
    clues=tuple(map(_varying_with_age, (*POPULATION_NAMES, denominators))),
    never=(words.RATE, words.NOT_PEOPLE),
)
STANDARD_AGE = Role(
    "Which column of the standard population holds the age bands?",
    AGE_START.clues,
    AGE_START.fits,
    fallbacks=(*AGE_START.fallbacks, where(lambda column: not column.numeric)),
)
STANDARD_PEOPLE = Role(
    "Which column of the standard population holds the numbers of people, or the weights?",
    (named(words.POPULATION, words.STANDARD),),
    ties="ask",
    fallbacks=(where(lambda column: not column.ages),),
    may_be_constant=True,
)


def _as_common_as_death(table: Inspected) -> list[str]:
    frame = table.for_guessing
    return [
        cases
        for cases, people in fractions(table)
        if (frame[cases] / frame[people]).quantile(_OLD_AGE) >= _DEATH_RATE_IN_OLD_AGE
    ]


# One cause among several would give a life expectancy that is plausible, and far too high.
DEATHS = Role(
    "Which column counts the deaths from all causes?",
    (
        both(both(named(words.ALL_CAUSES), named(words.DEATHS)), where(lambda c: "%" not in c.name)),
        named(words.JUST_DEATHS, words.DEATHS_IN_BAND),
        _as_common_as_death,
    ),
    never=(words.RATE, words.CASES),
    ties="ask",
    hints=(named(words.DEATHS), figures),
    lack="deaths from all causes with their population, or a life table",
    may_be_constant=True,
    is_guesswork=is_told_by_size_alone,
)


def rates_that_rise_with_age(table: Inspected) -> list[str]:
    """Figures between 0 and about 1 that climb with age as far as death rates do."""
    if not (ages := AGE_START.guess(table)) or not table.structure.keys:
        return []
    frame, place = table.for_guessing, {level: at for at, level in enumerate(table.levels(ages))}
    age = frame[ages] if table.profiles[ages].numeric else frame[ages].astype(str).map(place)
    small = [c for c in map(table.profiles.get, figures(table)) if c and c.low >= 0 and c.high < 2]
    with np.errstate(all="ignore"):
        return [
            column.name
            for column in small
            if column.high >= _DEATH_RATE_IN_OLD_AGE and frame[column.name].rank().corr(age.rank()) > _RISING
        ]


DEATH_RATE = Role(
    "Which column holds the death rate from all causes?",
    (
        named(words.CENTRAL_RATE, words.ALL_CAUSES),
        named(words.DEATH_RATE),
        both(rates_that_rise_with_age, named(words.EVERYONE)),
        rates_that_rise_with_age,
    ),
    ties="ask",
    hints=(named(words.RATE), figures),
    lack=DEATHS.lack,
)
ALL_CAUSES = Role(clues=(named(words.ALL_CAUSES),), never=(words.JUST_DEATHS,))
YEARS_IN_BAND = Role(clues=(named(words.YEARS_IN_BAND),), may_be_constant=True)


def _ending_in(*symbols: str) -> Clue:
    """In a life table, only the letter's case tells the survivors (lx) from the years lived (Lx)."""
    return where(lambda column: "".join(column.name.split()[-1:]) in symbols)


SURVIVORS = Role(
    "Which column holds the survivors (lx)?",
    (_ending_in("lx"), named(words.SURVIVORS)),
    ties="ask",
    fallbacks=(_ending_in("LX", "l(x)"),),
    hints=(figures,),
)
YEARS_LIVED = Role(
    "Which column holds the years lived (Lx)?",
    (_ending_in("Lx", "nLx"), named(words.YEARS_LIVED)),
    hints=(figures,),
)
EXPECTANCY = Role(
    "Which column holds the life expectancy (ex)?", (named(words.EXPECTANCY),), ties="ask", hints=(figures,)
)
