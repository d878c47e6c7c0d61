"""A table of counts: its cases or rates, its population, and what it is adjusted for."""

from collections.abc import Sequence

from lorenz_core.proposal.inspected import Inspected
from lorenz_core.proposal.keys import is_taken_as_given
from lorenz_core.proposal.reading import Reading, RowUse
from lorenz_core.proposal.roles.ages import AGE_END
from lorenz_core.proposal.roles.counts import (
    CASES,
    EXPECTED,
    NAMED_POPULATION,
    PERSON_TIME,
    POPULATION,
    RATE,
    lists_people,
    population_for,
)
from lorenz_core.proposal.roles.role import is_named
from lorenz_core.results import Note
from lorenz_core.structure.options import ADJUST
from lorenz_core.vocabulary import headings as words

from . import crude_rates
from .age_groups import read_age_groups
from .groups import repeats
from .references import read_reference

LAYOUTS = {
    "counts": "Cases and population",
    "rates": "A rate and population",
    "expected": "Cases and expected cases",
    crude_rates.LAYOUT: "Cases and a crude rate",
}
TELLTALES = {"crude_rate": crude_rates.LAYOUT, "expected": "expected", "rate": "rates", "cases": "counts"}
_DENOMINATORS = {"people": "People", "person-time": "Person-time"}


def guess_counts_layout(table: Inspected) -> str | None:
    """The layout "counts" or "rates", if the table looks grouped and may have a population."""
    cases = CASES.guess(table)
    if (
        cases
        and lists_people(table)
        and (table.profiles[cases].binary or CASES.rests_on_a_label(cases, table))
    ):
        return None
    population = POPULATION.guess(table, [cases])
    if cases and (population or (POPULATION.likely(table, [cases]) and not table.profiles[cases].binary)):
        return "counts"
    if population and RATE.guess(table):
        return "rates"
    # A rate that is named as one is no population, but shows that the table is about risk.
    return "counts" if cases and table.structure.keys and RATE.guess(table) else None


def has_expected_cases(table: Inspected) -> bool:
    cases = CASES.guess(table)
    return bool(cases and not table.profiles[cases].binary and EXPECTED.guess(table, [cases]))


def guess_layout(table: Inspected) -> str | None:
    """One of `LAYOUTS`, if any."""
    return "expected" if has_expected_cases(table) else guess_counts_layout(table)


def read_counts(reading: Reading, layout: str) -> None:
    """The columns for one of `LAYOUTS`."""
    if layout == "rates":
        read_per(reading, reading.column("rate", "Rate", RATE))
    else:
        reading.column("cases", "Cases", CASES)
    if layout == "expected":
        reading.column("expected", "Expected cases", EXPECTED)
        hint = "Used only for the unadjusted (crude) figures, which are shown beside the adjusted ones."
        population = reading.optional("crude_population", "Population, if known", NAMED_POPULATION, hint=hint)
        reading.values["denominator"] = denominator_of(reading, population)
        return
    is_worked_out = layout == crude_rates.LAYOUT
    population = crude_rates.read_population_from_rate(reading) if is_worked_out else read_population(reading)
    hint = (
        "Choose People if each person can be a case only once. Choose Person-time if the column adds up"
        " years or days at risk."
    )
    guess = denominator_of(reading, population)
    reading.option("denominator", "The population counts", _DENOMINATORS, guess, hint=hint)


def read_population(reading: Reading) -> str:
    """Call it once the cases, the rate or the estimate has its column."""
    role = population_for(reading.table, reading.first("cases", "rate", "estimate"))
    population = reading.column("population", "Population", role)
    if not population:
        unfit = (words.STANDARDIZED, words.RANK)
        answers = [
            answer
            for answer in reading.questions[-1].remedies
            if not is_named(reading.profiles[answer.given["population"]], *unfit)
        ]
        reading.ask("population", role.question, [*crude_rates.ways_without_a_population(reading), *answers])
    return population


def denominator_of(reading: Reading, population: str | None) -> str:
    return "person-time" if population in PERSON_TIME.likely(reading.table) else "people"


def read_per(reading: Reading, rate: str, guess: int | None = None) -> None:
    evident = next((found.per for found in reading.table.structure.rates if found.rate == rate), None)
    question = f'"{rate}" is per how many people?' if rate else ""
    reading.option(
        "per", "The rates are per", crude_rates.PER, evident or guess, question, sure=bool(evident)
    )


def pool_counts(
    reading: Reading, groups: Sequence[str], split: str | None = None, *, takes_reference: bool = False
) -> None:
    """Say how the rows are pooled into these groups: as they are, or adjusted for age and other keys."""
    population = reading.first("population", "crude_population")
    adjusted_for = _read_adjustment(reading, groups, split)
    reading.values["totals_by"] = []
    if takes_reference:
        read_reference(reading, groups)
    if adjusted_for and split and reading.values.get("expected_from") != "reference":
        message = (
            f'Expected cases are worked out separately for each "{split}", from its own rates. So a group\'s'
            f' ratio of observed to expected cases can be compared only within the same "{split}". Directly'
            " standardized rates can be compared across all groups."
        )
        reading.notes.append(Note("own-expected", message, columns=(split,)))
    # Totals are not added up over the ages: a later step counts each once.
    counts = (
        [] if reading["totals_by"] else [*reading.roles.get("cases", ()), *reading.roles.get("expected", ())]
    )
    reading.use = RowUse(
        [*(groups or reading.table.structure.keys), split],
        counts=counts,
        population=population,
        rates=reading.roles.get("rate", ()),
        adjust_for=adjusted_for if groups and not reading.first("expected") else None,
    )


def read_summing(reading: Reading, groups: Sequence[str]) -> None:
    """Sets "summed": whether the rows of a group have still to be added up."""
    summed = repeats(reading.table, groups) and not reading["adjusted"]
    reading.values |= {"summed": summed, "once": False}
    # Where the table's keys are known and accounted for, a repeated population is found without asking.
    if (
        summed
        and not reading.first("rate")
        and (is_taken_as_given(reading) or not reading.table.structure.keys)
    ):
        hint = "For a total, such as a country's population, that is repeated on each of its rows."
        reading.switch("once", "Take each group's population once", place="rare", hint=hint)


def _read_adjustment(reading: Reading, groups: Sequence[str], split: str | None) -> list[str]:
    """Sets "adjusted", "adjusted_for", and the "adjusted_age" among those with its "band_ends"."""
    population, ready_made = reading.first("population"), "expected" in reading.values and reading["expected"]
    keys = []
    if groups and population and not ready_made and not is_taken_as_given(reading):
        keys = _keys_to_adjust_for(reading, population, [*groups, *([split] if split else [])])
    age = reading.table.structure.age
    age = age if age in keys else None
    if age:
        read_age_groups(reading, age)
    reading.found("adjusted_for", keys)
    reading.found("band_ends", _ends_of_bands(reading, age) if age else [], for_curve=False)
    reading.values |= {"adjusted": bool(keys or ready_made), "adjusted_age": age}
    return keys


def _keys_to_adjust_for(reading: Reading, population: str, groups: list[str]) -> list[str]:
    """Age unless something else is given for it, and any other key that is given as "adjust for it".

    A key must divide the `population`, and must vary within the `groups`.
    """
    table = reading.table
    age = table.structure.age

    def varies_within_groups(key: str) -> bool:
        return table.remember(
            ("varies", key, *groups), lambda: table.frame.groupby(groups)[key].nunique().max() > 1
        )

    # A population from rates is unknown in the age bands that have no cases, and small groups have many.
    is_patchy = reading.values.get("crude_rate") and table.frame[population].isna().any()

    def is_wanted(key: str) -> bool:
        unasked = ADJUST if key == age and not is_patchy else None
        return (reading.given.get(f"rows.across:{key}") or unasked) == ADJUST

    keys = table.structure.depends_on.get(population, table.structure.keys)
    wanted = [key for key in keys if is_wanted(key) and key not in groups and varies_within_groups(key)]
    return sorted(wanted, key=lambda key: key != age)


def _ends_of_bands(reading: Reading, age: str) -> list[str]:
    """The column that says where bands end, if they are given by their starts."""
    frame = reading.table.for_guessing
    end = reading.guess(AGE_END) if reading.profiles[age].numeric else None
    if not end or (frame[end] < frame[age]).any() or frame.groupby(age)[end].nunique().max() > 1:
        return []
    return [end]
