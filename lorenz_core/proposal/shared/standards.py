"""The columns of a second table that describes a standard population."""

from collections.abc import Sequence

from lorenz_core.proposal.reading import Reading
from lorenz_core.proposal.roles.ages import STANDARD_AGE, STANDARD_PEOPLE
from lorenz_core.proposal.roles.people import FREQUENCIES, PERCENTILES
from lorenz_core.proposal.roles.role import Role


def read_age_standard(reading: Reading) -> None:
    reading.column("age", "Its age bands", STANDARD_AGE)
    reading.column("people", "Its people or weights", STANDARD_PEOPLE)


def read_exposure_standard(reading: Reading, exposure: str, adjusting: Sequence[str]) -> None:
    """`adjusting` names the study's columns that pre-adjust its `exposure`."""
    reading.column("exposure", "Its exposure", Role.called(exposure))
    for name in adjusting:
        reading.column(f"for.{name}", f"Its {name}", Role.called(name))
    if not reading.optional("percentiles", "Its percentiles (0 to 100), if it lists them", PERCENTILES):
        reading.optional("weights", "Its sampling weights or counts", FREQUENCIES)
