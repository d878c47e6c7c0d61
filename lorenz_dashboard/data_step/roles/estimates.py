"""The roles in a table of published estimates: the estimate, and its standard error or limits."""

import re

from lorenz_dashboard.data_step.reading import Prepared

from . import names
from .role import Role, both, is_named, named

_ERROR = r"se|sem|stderr|(std|standard) err\w*|standardfehler|erro padrao|error estandar"
_NAMES = (named(r"estimates?|value|val|expectancy"), named(rf"{names.RATES}|percent\w*|mean|coverage"))


def _enclosed(data: Prepared) -> list[str]:
    return [found.estimate for found in data.structure.limits if not data.profiles[found.low].ages]


def _before_an_error(data: Prepared) -> list[str]:
    """A standard error follows its estimate."""
    columns = list(data.profiles)
    return [columns[columns.index(name) - 1] for name in STANDARD_ERROR.likely(data) if name != columns[0]]


STANDARD_ERROR = Role(
    "Which column holds the standard errors?",
    (named(_ERROR),),
    lambda column: column.numeric and column.low >= 0,
    never="relative",
    may_be_constant=True,
)
ESTIMATE = Role(
    "Which column holds the estimates?",
    (_enclosed, *(both(_before_an_error, name) for name in _NAMES), _before_an_error, *_NAMES),
    never=_ERROR,
    hints=(lambda data: data.structure.measures,),
)


def limits_of(data: Prepared, estimate: str | None) -> tuple[str, str] | None:
    return next(((each.low, each.high) for each in data.structure.limits if each.estimate == estimate), None)


def error_of(data: Prepared, estimate: str | None) -> str | None:
    """The column of standard errors that stands just after the estimate or its limits."""
    columns = list(data.profiles)
    after = columns[columns.index(estimate) + 1 :] if estimate in columns else []
    near = [name for name in after if name not in (limits_of(data, estimate) or ())][:1]
    errors = STANDARD_ERROR.likely(data, [estimate])
    return next((name for name in near if name in errors), errors[0] if len(errors) == 1 else None)


def level_in_name(column: str) -> float | None:
    found = re.search(r"(?<![\d.])(99[._]8|99|95|90)(?!\d)", column)
    return float(found[1].replace("_", ".")) if found else None


def is_a_count(data: Prepared, estimate: str) -> bool:
    """Modelled deaths have limits too, but are a group's total and not its level."""
    column = data.profiles[estimate]
    return is_named(column, f"{names.CASES}|{names.DEATHS}") and not is_named(column, names.RATES)
