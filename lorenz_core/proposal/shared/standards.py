"""The columns of a second table that describes a standard population, or holds reference rates."""

from collections.abc import Sequence
from dataclasses import replace

from lorenz_core.proposal.reading import Reading
from lorenz_core.proposal.roles.ages import STANDARD_AGE, STANDARD_PEOPLE
from lorenz_core.proposal.roles.counts import CASES, NAMED_POPULATION, POPULATION, RATE
from lorenz_core.proposal.roles.people import FREQUENCIES, PERCENTILES
from lorenz_core.proposal.roles.role import Role, any_column

from .crude_rates import PER, per_in_name

_REFERENCE_LAYOUTS = {"rates": "A rate", "counts": "Cases and population"}


def read_age_standard(reading: Reading) -> None:
    reading.column("age", "Its age bands", STANDARD_AGE)
    reading.column("people", "Its people or weights", STANDARD_PEOPLE)


def read_reference_rates(reading: Reading, strata: Sequence[str], age: str | None) -> None:
    """`strata` are the main table's columns that are adjusted for, with its `age` among them."""
    for name in strata:
        if name == age:
            role = replace(STANDARD_AGE, question="Which column of the reference table holds the age bands?")
        else:
            role = replace(Role.called(name), fits=any_column)
        reading.column(f"for.{name}", "Reference age bands" if name == age else f"Reference {name}", role)
    guess = "counts" if reading.guess(CASES) and reading.guess(NAMED_POPULATION) else "rates"
    if reading.option("holds", "Each row of the reference holds", _REFERENCE_LAYOUTS, guess) == "counts":
        reading.column("cases", "Reference cases", CASES)
        reading.column("population", "Reference population", POPULATION)
        return
    rate = reading.column("rate", "Reference rate", RATE)
    question = f'In the reference table, "{rate}" is per how many people?'
    reading.option("per", "The reference rates are per", PER, per_in_name(rate), question)


def read_exposure_standard(reading: Reading, exposure: str, adjusting: Sequence[str]) -> None:
    """`adjusting` names the study's columns that pre-adjust its `exposure`."""
    reading.column("exposure", "Its exposure", Role.called(exposure))
    for name in adjusting:
        reading.column(f"for.{name}", f"Its {name}", Role.called(name))
    if not reading.optional("percentiles", "Its percentiles (0 to 100), if it lists them", PERCENTILES):
        reading.optional("weights", "Its sampling weights or counts", FREQUENCIES)
