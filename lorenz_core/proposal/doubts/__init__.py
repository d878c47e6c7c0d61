"""Checks on a reading, whoever chose it. They go by values: a name may raise a doubt, never quiet one."""

from collections.abc import Callable, Iterable

from lorenz_core.proposal.parts import Doubt
from lorenz_core.proposal.reading import Reading
from lorenz_core.results import Note

Check = Callable[[Reading], Iterable[Note]]
"""Gives `Doubt`s, which must be answered, and plain `Note`s, which only stand beside the result."""
CHECKS: tuple[Check, ...] = ()


def run_checks(reading: Reading) -> tuple[list[Doubt], list[Note]]:
    found = [note for check in CHECKS for note in check(reading)]
    return [n for n in found if isinstance(n, Doubt)], [n for n in found if not isinstance(n, Doubt)]
