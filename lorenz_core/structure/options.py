"""What can be done about a key, and the checking of a caller's choices."""

from collections.abc import Collection, Mapping

from lorenz_core.results import DataError, first_few
from lorenz_core.tables.table import MOST_LISTED, no_such_option

from .across import Roles
from .describe import Structure

SUM, AVERAGE, ADJUST, ALL, ONLY = "sum them", "average them", "adjust for it", "all", "only "
LEAVE_OUT, KEEP = "leave out", "keep"
WHOLES, PARTS, BOTH = "keep the whole", "keep its parts", "keep both"
ONCE, EVERY_ROW = "once", "on every row"


def options_in_principle(key: str, structure: Structure, roles: Roles) -> list[str]:
    """Every option that a decision could have here, whatever is chosen first. Empty for no decision."""
    kind, _, name = key.partition(":")
    if name not in structure.columns or name in roles.measures:
        return []
    if name == roles.population:
        return [ONCE, EVERY_ROW] if kind == "population" else []
    if kind == "parents":
        return [LEAVE_OUT, KEEP]
    if kind == "parts":
        return [WHOLES, PARTS, BOTH]
    together = {"across": [SUM, AVERAGE, ADJUST, ALL], "tier": [ALL]}
    if kind not in together:
        return []
    return [*together[kind], *(ONLY + level for level in structure.columns[name]._labels)]


def check_unused_choices(
    choices: Mapping[str, str], decided: Collection[str], structure: Structure, roles: Roles
) -> None:
    """A choice that was not called for must at least be one that other choices could have led to."""
    for key, option in choices.items():
        if key not in decided:
            options = options_in_principle(key, structure, roles)
            if not options:
                raise no_such_decision(key, decided)
            if option not in options:
                raise no_such_option(key, option, options)


def no_such_decision(key: str, decided: Collection[str]) -> DataError:
    listed = first_few(decided, MOST_LISTED, quote=True)
    return DataError(
        f'these rows involve no decision called "{key}"',
        f"Their decisions are {listed}." if decided else "They need no choices.",
    )
