"""Reading a table for the variability of life spans."""

from lorenz_core.proposal.following import FOLLOW, FOLLOW_WORDING
from lorenz_core.proposal.inspected import Inspected, remembered
from lorenz_core.proposal.reading import MOST_LEVELS, Reading, RowUse
from lorenz_core.proposal.roles import ages as roles
from lorenz_core.proposal.roles.counts import POPULATION
from lorenz_core.proposal.roles.groups import PERIOD
from lorenz_core.proposal.shared.bands import read_bands
from lorenz_core.proposal.shared.counts import read_per
from lorenz_core.proposal.shared.groups import read_split
from lorenz_core.results import Note

_LAYOUTS = {"deaths": "Deaths and population", "rates": "Death rates", "table": "A ready life table"}
_TELLTALES = {"table": roles.SURVIVORS, "deaths": POPULATION, "rates": roles.DEATH_RATE}
_BESIDE_SURVIVORS = {"years_lived": "Years lived (Lx)", "expectancy": "Expectancy (ex)"}
_LEAST_RATE_IN_OLD_AGE = 0.01  # deaths from all causes pass it at about 65
_MOST_PERIODS = 1000


def is_a_life_table(table: Inspected) -> bool:
    completed = roles.YEARS_LIVED.best(table) or roles.EXPECTANCY.best(table)
    return bool(completed and roles.SURVIVORS.best(table) and roles.AGE_START.guess(table))


def read(reading: Reading) -> None:
    guess = next((name for name, role in _TELLTALES.items() if role.best(reading.table)), "deaths")
    layout = reading.layout(
        "layout", "The table holds", _LAYOUTS, guess, survivors="table", rate="rates", deaths="deaths"
    )
    ages = read_bands(reading, ends_needed=False)
    if layout == "table":
        _read_life_table(reading, ages)
    elif layout == "rates":
        _read_rates(reading, ages)
    else:
        _read_deaths(reading, ages)
    if ages and not reading.table.structure.keys:
        reading.lacks = "a row for each age band"


def _read_life_table(reading: Reading, ages: str) -> None:
    survivors = reading.column("survivors", "Survivors (lx)", roles.SURVIVORS)
    guess = "years_lived" if reading.guess(roles.YEARS_LIVED) else "expectancy"
    kind = reading.layout_within(
        "with",
        "Beside survivors, it gives",
        _BESIDE_SURVIVORS,
        guess,
        years_lived="years_lived",
        expectancy="expectancy",
    )
    role = roles.YEARS_LIVED if kind == "years_lived" else roles.EXPECTANCY
    reading.column(kind, _BESIDE_SURVIVORS[kind], role.beside(reading.profiles.get(survivors)))
    reading.use = RowUse([ages, *_read_period_and_split(reading)], rates=[survivors])


def _read_rates(reading: Reading, ages: str) -> None:
    rate = reading.column("rate", "Death rate", roles.DEATH_RATE)
    per_person = rate in roles.rates_that_rise_with_age(reading.table)
    read_per(reading, rate, guess=1 if per_person else None)
    reading.use = RowUse([ages, *_read_period_and_split(reading)], rates=[rate])
    _read_causes(reading)


def _read_deaths(reading: Reading, ages: str) -> None:
    deaths = reading.column("deaths", "Deaths", roles.DEATHS)
    population = reading.column("population", "Population or person-years", POPULATION)
    groups = [ages, *_read_period_and_split(reading)]
    reading.use = RowUse(groups, counts=[deaths, *_read_causes(reading)], population=population)
    possible = [deaths] if deaths else roles.DEATHS.best(reading.table)
    if not (possible and population):
        reading.lack(roles.DEATHS.lack)
    elif ages and all(_are_too_few(reading.table, ages, name, population) for name in possible):
        reading.lack("deaths from all causes up to old age (its death rates are under 1 in 100 at every age)")


@remembered
def _are_too_few(table: Inspected, ages: str, deaths: str, population: str) -> bool:
    """Over the age bands, with a repeated population counted once."""
    if not (table.profiles[deaths].numeric and table.profiles[population].numeric):
        return False
    frame, varies_with = table.for_guessing, table.structure.depends_on.get(population)
    once = frame.drop_duplicates([ages, *varies_with]) if varies_with else frame
    rates = frame[deaths].groupby(frame[ages]).sum() / once[population].groupby(once[ages]).sum()
    return bool(rates.max() < _LEAST_RATE_IN_OLD_AGE)


def _read_period_and_split(reading: Reading) -> tuple[str | None, str | None]:
    """Gives their columns. Sets "periods", and either the one that is "shown" or that they are "followed"."""
    column = reading.optional(
        "period",
        "Period",
        PERIOD,
        hint="The curve shows one period, and a section below it compares all the periods.",
    )
    split = read_split(reading)
    periods = reading.levels(column, _MOST_PERIODS)
    reading.values |= {"periods": periods, "shown": None}
    if periods:
        options = {period: period for period in periods}
        if 2 <= len(periods) <= MOST_LEVELS and not split:
            options[FOLLOW] = FOLLOW_WORDING
        shown = reading.option("shown", "Period shown", options, periods[-1], place="explored")
        if shown == FOLLOW:
            reading.values |= {"followed": column, "shown": None}
        elif len(periods) > 1 and "shown" not in reading.given:
            span = f'{len(periods):,} periods in "{column}", {periods[0]} to {periods[-1]}'
            reading.notes.append(
                Note("period", f"This result is for {shown} only. The table has {span}.", "warning")
            )
    return column, split


def _read_causes(reading: Reading) -> list[str | None]:
    """The columns of the causes to remove, and that of all causes together."""
    causes = reading.columns(
        "causes", "Causes to remove, one at a time", but=reading.used, for_curve=False, place="extra"
    )
    all_causes = reading.optional(
        "all_causes",
        "All causes, in the same unit",
        roles.ALL_CAUSES,
        for_curve=False,
        place="extra",
        if_empty="The deaths column",
        hint="The column for all causes together. It is needed if the causes are given as rates but the"
        " deaths as counts.",
    )
    label = "Years lived in the band by those who die (ax)"
    reading.optional("ax", label, roles.YEARS_IN_BAND, place="rare", if_empty="Half the band")
    return [*causes, all_causes]
