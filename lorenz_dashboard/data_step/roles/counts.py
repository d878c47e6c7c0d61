"""The roles in a table of groups: counts, populations and rates, and the keys that name the groups."""

from lorenz_dashboard.data_step.reading import Prepared

from . import names
from .role import Clue, Profile, Role, both, is_named, named, where

_LEAST_RATE_IN_OLD_AGE = 0.03
_MANY_LEVELS = 5


def _keys(data: Prepared) -> tuple[str, ...]:
    return data.structure.keys


def _measures(data: Prepared) -> list[str]:
    """A group's figures, less the ends of its age band and any rate that is worked out from the others."""
    rates = {found.rate for found in data.structure.rates}
    return [
        name
        for name in data.structure.measures
        if data.structure.keys
        and name not in rates
        and not _is_an_age(data.profiles[name])
        and not is_named(data.profiles[name], names.DAY_OF)
    ]


def _is_an_age(column: Profile) -> bool:
    return column.ages and not is_named(column, f"{names.CASES}|{names.DEATHS}|{names.RATES}")


def _only_measure(data: Prepared) -> list[str]:
    return measures if len(measures := _measures(data)) == 1 else []


def _fractions(data: Prepared) -> list[tuple[str, str]]:
    """Cases with their population: the parts of a rate, or else two measures of which one is far smaller."""
    if data.structure.rates:
        return [
            (found.cases, found.population)
            for found in data.structure.rates
            if not is_named(data.profiles[found.population], names.CASES)  # that is a case fatality
        ]
    measures = [name for name in _measures(data) if data.frame[name].dtype.kind in "iuf"]
    measures = (
        [name for name in measures if data.profiles[name].kind != "codes"] if measures[2:] else measures
    )
    if len(measures) != 2:
        return []
    small, large = sorted(measures, key=lambda name: data.profiles[name].high)
    cases, people = data.frame[small], data.frame[large]
    within = (
        data.profiles[small].kind != "amount"
        and not (cases > people).any()
        and cases.sum() < people.sum() / 2
    )
    counted = is_named(data.profiles[large], f"{names.CASES}|{names.DEATHS}|{names.CONTROLS}")
    return [(small, large)] if within and not counted else []


def _numerators(data: Prepared) -> list[str]:
    return [cases for cases, _ in _fractions(data)]


def _denominators(data: Prepared) -> list[str]:
    return [people for _, people in _fractions(data)]


def _as_common_as_death(data: Prepared) -> list[str]:
    """Only deaths from all causes reach several in a hundred people a year, as they do among the old."""
    fractions = [pair for pair in _fractions(data) if all(data.frame[n].dtype.kind in "iuf" for n in pair)]
    return [
        cases
        for cases, people in fractions
        if (data.frame[cases] / data.frame[people]).quantile(0.97) >= _LEAST_RATE_IN_OLD_AGE
    ]


def _varying_with_age(clue: Clue) -> Clue:
    """A whole country's population, repeated beside each age band, is not the band's own."""

    def varying(data: Prepared) -> list[str]:
        ages = {key for key in data.structure.keys if data.profiles[key].ages}
        depends_on = data.structure.depends_on
        return [name for name in clue(data) if not ages or ages.intersection(depends_on.get(name, ages))]

    return varying


def _keys_of_the_population(data: Prepared) -> tuple[str, ...]:
    return data.structure.depends_on.get(POPULATION.guess(data) or "", data.structure.keys)


_COUNT_NAMES = (
    named(r"^((total|all) )?cases$"),
    named(names.CASES),
    named(r"^((total|all) )?deaths$"),
    named(f"{names.DEATHS}|{names.EVENTS}"),
    named(r"count|freq|frequency|d"),
)
_NOT_CASES = rf"{names.RATES}|{names.EXPECTED}|fatality|id|case (no|nr|num|number|ref)$"
CASES = Role(
    "Which column counts the cases?",
    (*(both(_numerators, name) for name in _COUNT_NAMES), _numerators, *_COUNT_NAMES),
    never=_NOT_CASES,
    hints=(_measures,),
    may_be_constant=True,
)
# Where a method needs no population, a table's only count is its cases.
CASES_ALONE = Role(
    CASES.question,
    (*CASES.clues, both(_only_measure, where(lambda c: c.whole or is_named(c, r"^(val|value|number)$")))),
    never=f"{_NOT_CASES}|{names.PEOPLE}",
    hints=(_measures,),
    may_be_constant=True,
)
# One cause among several would give a life expectancy that is plausible, and far too high.
DEATHS = Role(
    "Which column counts the deaths from all causes?",
    (
        both(named(r"(total|all|all causes?) deaths|deaths (total|all)"), where(lambda c: "%" not in c.name)),
        named(rf"^((n|no|number) )?(of )?({names.DEATHS}|n?dx|d)$"),
        _as_common_as_death,
    ),
    never=rf"{names.RATES}|cases?|casos",
    ties="ask",
    hints=(named(names.DEATHS), _measures),
    may_be_constant=True,
)
PERSON_TIME = Role(clues=(named(f"{names.PERSON_TIME}|days"),), never="follow ?up", may_be_constant=True)
_POPULATION_CLUES = (named(names.PERSON_TIME), named(names.PEOPLE))
POPULATION = Role(
    "Which column holds the population?",
    (
        *(both(_denominators, name) for name in _POPULATION_CLUES),
        *_POPULATION_CLUES,
        _denominators,
        named(r"^(days|n|size)$"),
    ),
    never=f"{names.RATES}|{names.EXPECTED}|{names.NOT_PEOPLE}",
    hints=(named(r"^total$"), _measures),
    may_be_constant=True,
)
NAMED_POPULATION = Role(clues=_POPULATION_CLUES, never=POPULATION.never, may_be_constant=True)


def _adding_up_to_the_cases(data: Prepared) -> list[str]:
    """Expected cases have fractions, and share out the same total as the cases do."""
    cases = CASES.guess(data)
    if not cases or not data.profiles[cases].whole:
        return []
    total = data.for_guessing[cases].sum()
    amounts = [name for name in _measures(data) if data.profiles[name].kind == "amount"]
    return [name for name in amounts if abs(data.for_guessing[name].sum() - total) < 0.005 * total]


EXPECTED = Role(
    "Which column holds the expected cases?",
    (named(names.EXPECTED), _adding_up_to_the_cases),
    never=f"{names.RATES}|{names.PEOPLE}|{names.PERSON_TIME}|life|years|ratio",
    hints=(_measures,),
    may_be_constant=True,
)
BAND_POPULATION = Role(
    clues=tuple(map(_varying_with_age, (*_POPULATION_CLUES, _denominators))),
    never=f"{names.RATES}|{names.NOT_PEOPLE}",
)


def is_told_by_size_alone(data: Prepared, cases: str) -> bool:
    """Whether no name and no column of rates bears out that a column counts cases."""
    by_name = any(cases in clue(data) for clue in _COUNT_NAMES)
    return cases in _numerators(data) and not (by_name or data.structure.rates)


RATE = Role(
    "Which column holds the rate?",
    (lambda data: [found.rate for found in data.structure.rates], named(f"{names.RATES}|mortality")),
    hints=(_measures,),
)
_PLAIN_LABELS = where(lambda column: column.kind == "label" and not column.ages)
AREA_CODE = Role(
    clues=(named(rf"fips|geoid|^(?:{names.PLACES})(?: code| id)?$"),),
    fits=lambda column: column.whole and column.unique,
)
GROUP = Role(
    "Which column names the groups?",
    (
        both(_keys, named(names.PLACES)),
        both(both(_keys_of_the_population, _PLAIN_LABELS), where(lambda column: column.distinct > 2)),
        both(_keys_of_the_population, _PLAIN_LABELS),
        both(_keys, where(lambda column: column.kind in ("label", "band"))),
        _keys,
        named(rf"{names.PLACES}|group|band|name|label|month|level|category|rating"),
        where(lambda column: True),
    ),
    lambda column: not column.numeric and not column.dates,
)


def _keys_with_the_most_levels(data: Prepared) -> list[str]:
    labels = list(both(_keys, _PLAIN_LABELS)(data))
    most = max((data.profiles[name].distinct for name in labels), default=0)
    return [name for name in labels if data.profiles[name].distinct == most >= _MANY_LEVELS]


_TIMELESS_KEYS = both(_keys, where(lambda column: column.kind not in ("year", "period")))
UNIT = Role(
    "What is a group?",
    (both(_keys_with_the_most_levels, named(f"{names.PLACES}|location\\w*|geo")), _TIMELESS_KEYS, _keys),
    lambda column: True,
    ties="ask",
    unlikely=lambda column: column.distinct < _MANY_LEVELS,
    may_name_rows=True,
)
ORDER = Role(clues=(named(names.ORDER),), fits=lambda column: column.numeric and column.whole)
LEVEL_NAMES = Role(clues=(named(r"band|label|name"),), fits=lambda c: c.unique and not c.numeric)

_AGES = where(_is_an_age)
AGE_START = Role(
    "Which column holds the ages?",
    (
        both(_AGES, named(r"from|lower|start|min")),
        both(_keys, _AGES),
        _AGES,
        both(_keys, named(r"^(from|lower|start|x|band)$")),
    ),
    lambda column: column.high <= 130,
    hints=(where(lambda column: column.kind == "band"),),
)

STANDARD_AGE = Role(
    "Which column of the standard holds its age bands?",
    (*AGE_START.clues, where(lambda column: not column.numeric)),
    AGE_START.fits,
)
STANDARD_WEIGHT = Role(
    "Which column of the standard holds its people or weights?",
    (named(rf"{names.PEOPLE}|weights?|standard"), where(lambda column: not column.ages)),
    ties="ask",
    may_be_constant=True,
)


def _band_ends(data: Prepared) -> list[str]:
    """Columns that hold, in nearly every row, the start of a later band or the year before it."""
    start = AGE_START.guess(data)
    if not start or data.frame[start].dtype.kind not in "iuf":
        return []
    starts, numbers = data.frame[start], data.frame.select_dtypes("number").iloc[:, :60]
    closed = starts < starts.max()
    return [
        str(name)
        for name, ends in numbers[closed].items()
        if (ends >= starts[closed]).all() and (ends.isin(starts).all() or (ends + 1).isin(starts).all())
    ]


AGE_TO = Role(
    "Which column says where each age band ends?",
    (both(_AGES, named(r"to|upper|end|max|hi")), named(r"^(age )?(to|upper|end)$"), _band_ends),
    may_be_constant=True,
)


def _of_kind(*kinds: str) -> Clue:
    return where(lambda column: column.kind in kinds)


def _anything(column: Profile) -> bool:
    return True


def _no_date_as_number(column: Profile) -> bool:
    return not (column.numeric and column.kind == "date")


YEAR = Role(clues=(_of_kind("year", "period"), named(r"year|period")), fits=_anything, never="person|age")
CALENDAR_YEAR = Role(
    clues=(_of_kind("year"), named(r"(epi|iso|mmwr)?year|yr")), never="person|age|birth", may_be_constant=True
)
_MONTH, _WEEK = named(r"month|mon|mth"), named(r"\w*week|wk")
MONTH = Role(
    "Which column holds the month?",
    (_MONTH, both(_keys, _of_kind("month"))),
    _no_date_as_number,
    names.DAY_OF,
    hints=(_keys,),
)
WEEK = Role(
    "Which column holds the week?",
    (_WEEK, both(_keys, _of_kind("week"))),
    _no_date_as_number,
    names.DAY_OF,
    hints=(_keys,),
)
DATE = Role(
    "Which column holds the date of each case?",
    (named("onset"), named(r"^(?!.*birth).*date"), _of_kind("date")),
    lambda column: column.dates or column.kind == "date",
)
DAYS = Role(clues=(named(r"^days?$"),), may_be_constant=True)

DEATH_RATE = Role(
    "Which column holds the death rate from all causes?",
    (named(r"mx|nmx|all causes?"), named(r"^rates?( per.*)?$|death rates?|mortality")),
    ties="ask",
    hints=(named(names.RATES), _measures),
)
ALL_CAUSES = Role(clues=(named(r"all causes?"),))
AX = Role(clues=(named(r"^n?ax$"),), may_be_constant=True)
# In a life table, only the letter's case tells the survivors (lx) from the years lived (Lx).
SURVIVORS = Role(
    "Which column holds the survivors (lx)?",
    (where(lambda column: column.name.split()[-1:] == ["lx"]), named(r"survivors"), named(r"^lx$")),
    ties="ask",
    hints=(_measures,),
)
YEARS_LIVED = Role(
    "Which column holds the years lived (Lx)?",
    (where(lambda column: column.name.split()[-1:] in (["Lx"], ["nLx"])), named(r"^n?lx( 2)?$|years lived")),
    hints=(_measures,),
)
EXPECTANCY = Role(
    "Which column holds the life expectancy (ex)?",
    (named(r"ex$|expectancy"),),
    ties="ask",
    hints=(_measures,),
)

DISEASED = Role(
    "Which column counts the diseased?",
    (named(r"diseased|n?cases|ill|sick"),),
    never="non|not",
    hints=(_measures,),
    may_be_constant=True,
)
HEALTHY = Role(
    "Which column counts the healthy?",
    (named(names.CONTROLS),),
    hints=(_measures,),
    may_be_constant=True,
)
