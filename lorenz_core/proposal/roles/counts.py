"""The figures in a table of groups: cases, populations, rates and expected cases."""

from dataclasses import replace

from lorenz_core.proposal.inspected import Inspected, remembered
from lorenz_core.structure.profile import ColumnProfile
from lorenz_core.vocabulary import headings as words

from .role import Clue, Role, both, is_named, named, of_kind, where

_MOST_CASES_PER_PERSON = 0.5  # two counts that are closer than this are more likely two kinds of case
_SAME_TOTAL = 0.005  # expected cases add up to the cases but for their rounding


def is_an_age(column: ColumnProfile) -> bool:
    return column.ages and not is_named(column, words.CASES, words.DEATHS, words.RATE)


@remembered
def figures(table: Inspected) -> list[str]:
    """A group's measures, less the ends of its age band and any rate that is worked out from the others."""
    if not table.structure.keys:
        return []
    rates = {found.rate for found in table.structure.rates}
    measures = (table.profiles[name] for name in table.structure.measures if name not in rates)
    return [m.name for m in measures if not is_an_age(m) and not is_named(m, words.DAY_OF)]


def lists_people(table: Inspected) -> bool:
    """Whether no columns name the rows, and one is yes or no. A ratio of two others is then no rate."""
    return not table.structure.keys and any(column.binary for column in table.profiles.values())


@remembered
def fractions(table: Inspected) -> list[tuple[str, str]]:
    """Cases with their population: the parts of a rate, or else two figures of which one is far smaller."""
    if table.structure.rates and not lists_people(table):
        return [
            (found.cases, found.population)
            for found in table.structure.rates
            if not is_named(table.profiles[found.population], words.CASES)  # that is a case fatality
        ]
    columns = [table.profiles[name] for name in figures(table)]
    if len(columns) > 2:
        columns = [column for column in columns if column.kind != "codes"]
    if len(columns) != 2:
        return []
    small, large = sorted(columns, key=lambda column: column.high)
    cases, people = table.for_guessing[small.name], table.for_guessing[large.name]
    within = not (cases > people).any() and cases.sum() < _MOST_CASES_PER_PERSON * people.sum()
    counted = is_named(large, words.CASES, words.DEATHS, words.CONTROLS)
    return [(small.name, large.name)] if within and small.kind != "amount" and not counted else []


def numerators(table: Inspected) -> list[str]:
    return [cases for cases, _ in fractions(table)]


def denominators(table: Inspected) -> list[str]:
    return [people for _, people in fractions(table)]


def _only_figure(table: Inspected) -> list[str]:
    return figures(table) if len(figures(table)) == 1 else []


_COUNT_NAMES = (
    named(words.JUST_CASES),
    named(words.CASES),
    named(words.JUST_DEATHS),
    named(words.DEATHS, words.EVENTS),
    named(words.COUNT, words.DEATHS_IN_BAND),
)
_NOT_CASES = (words.RATE, words.EXPECTED, words.CASE_DETAIL)


def is_told_by_size_alone(table: Inspected, cases: str) -> bool:
    """A small count beside a large one may be anything, such as doctors and beds."""
    by_name = any(cases in clue(table) for clue in _COUNT_NAMES)
    return cases in numerators(table) and not (by_name or table.structure.rates)


def _are_doubtful_cases(table: Inspected, cases: str) -> bool:
    return lists_people(table) or is_told_by_size_alone(table, cases)


def _may_count(column: ColumnProfile) -> bool:
    return column.numeric and "%" not in column.name


CASES = Role(
    "Which column counts the cases?",
    (*(both(numerators, name) for name in _COUNT_NAMES), numerators, *_COUNT_NAMES),
    _may_count,
    never=_NOT_CASES,
    hints=(figures,),
    lack="a count of cases",
    may_be_constant=True,
    is_guesswork=_are_doubtful_cases,
)
# Where a method needs no population, a table's only count is its cases.
CASES_ALONE = Role(
    CASES.question,
    CASES.clues,
    CASES.fits,
    never=(*_NOT_CASES, words.POPULATION),
    fallbacks=(both(_only_figure, where(lambda column: column.whole or is_named(column, words.FIGURE))),),
    hints=(figures,),
    lack=CASES.lack,
    may_be_constant=True,
    is_guesswork=lambda table, name: lists_people(table),
)
# Beside dates, a row is one case unless the table is a grid of dates, which has its counts.
CASES_ON_A_DATE = Role(
    clues=CASES.clues,
    never=CASES_ALONE.never,
    fallbacks=(both(figures, of_kind("count")),),
    hints=(figures,),
    may_be_constant=True,
)

POPULATION_NAMES = (named(words.JUST_POPULATION), named(words.PERSON_TIME), named(words.POPULATION))


def _population_clues(under_the_cases: Clue) -> tuple[Clue, ...]:
    *plain, any_people = POPULATION_NAMES
    named_too = (both(under_the_cases, name) for name in POPULATION_NAMES)
    return (*named_too, *plain, _largest_population, any_people, under_the_cases)


def _largest_population(table: Inspected) -> list[str]:
    """Of several headings that speak of people, the others count some part of them."""
    names = [name for name in named(words.POPULATION)(table) if table.profiles[name].numeric]
    return sorted(names, key=lambda name: table.profiles[name].high)[-1:]


def _is_doubtful_population(table: Inspected, name: str) -> bool:
    """Neither a word for people nor a rate bears it out, or the rows are people themselves."""
    by_name = is_named(table.profiles[name], words.POPULATION, words.PERSON_TIME, words.SIZE)
    return lists_people(table) or not (by_name or any(r.population == name for r in table.structure.rates))


POPULATION = Role(
    "Which column holds the population?",
    _population_clues(denominators),
    never=(words.RATE, words.EXPECTED, words.NOT_PEOPLE, words.MARGIN),
    fallbacks=(named(words.DAYS_AT_RISK, words.SIZE),),
    hints=(figures,),
    lack="a column of populations",
    may_be_constant=True,
    is_guesswork=_is_doubtful_population,
)


@remembered
def population_for(table: Inspected, figure: str | None) -> Role:
    """The role beside these cases or this rate, to which the denominator of some other rate is nothing."""
    if not figure or not table.structure.rates or lists_people(table):
        return POPULATION
    under = {found.population for found in table.structure.rates if figure in (found.cases, found.rate)}
    own = both(denominators, lambda _: under)
    return replace(POPULATION, clues=_population_clues(own), hints=(denominators, figures))


NAMED_POPULATION = Role(clues=POPULATION_NAMES, never=POPULATION.never, may_be_constant=True)
PERSON_TIME = Role(clues=(named(words.PERSON_TIME, words.TIME_UNITS["days"]),), may_be_constant=True)

RATE = Role(
    "Which column holds the rate?",
    (lambda table: [found.rate for found in table.structure.rates], named(words.RATE)),
    hints=(figures,),
    lack="a column of rates",
)
CRUDE_RATE = Role(
    "Which column holds the crude rate?",
    (both(named(words.CRUDE), named(words.RATE)), named(words.RATE), named(words.CRUDE)),
    lambda column: column.numeric and column.low >= 0,
    never=(words.STANDARDIZED, words.PRECISION),
    hints=(figures,),
    lack=RATE.lack,
)


def _adding_up_to_the_cases(table: Inspected) -> list[str]:
    """Expected cases have fractions, and share out the same total as the cases do."""
    cases = CASES.guess(table)
    if not cases or not table.profiles[cases].whole:
        return []
    total = table.for_guessing[cases].sum()
    amounts = [name for name in figures(table) if table.profiles[name].kind == "amount"]
    return [name for name in amounts if abs(table.for_guessing[name].sum() - total) < _SAME_TOTAL * total]


EXPECTED = Role(
    "Which column holds the expected cases?",
    (named(words.EXPECTED), _adding_up_to_the_cases),
    never=(words.RATE, words.POPULATION, words.PERSON_TIME, words.AVERAGE, words.LIFE_YEARS),
    hints=(figures,),
    may_be_constant=True,
)

DISEASED = Role(
    "Which column counts the diseased?",
    (named(words.DISEASED),),
    never=(words.NEGATION,),
    hints=(figures,),
    lack="counts of the diseased and the healthy",
    may_be_constant=True,
)
HEALTHY = Role(
    "Which column counts the healthy?",
    (named(words.CONTROLS),),
    hints=(figures,),
    lack=DISEASED.lack,
    may_be_constant=True,
)
