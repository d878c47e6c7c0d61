"""The roles in a table of published estimates: the estimate, and its standard error or limits."""

import re
from itertools import pairwise

from lorenz_dashboard.data_step.reading import Prepared

from . import names
from .counts import NAMED_POPULATION
from .role import Role, both, is_named, named

_ERROR = r"se|sem|stderr|(std|standard) err\w*|standardfehler|erro padrao|error estandar"
_ROWS_LOOKED_AT, _MOST_MEASURES = 2000, 40
_NAMES = (named(r"estimates?|value|val|expectancy"), named(rf"{names.RATES}|percent\w*|mean|coverage"))


def _enclosed(data: Prepared) -> list[str]:
    return [found.estimate for found in data.structure.limits if not data.profiles[found.low].ages]


def _before_an_error(data: Prepared) -> list[str]:
    """A standard error follows its estimate, though the population or the limits may come between."""
    between = {
        *NAMED_POPULATION.best(data),
        *(n for each in data.structure.limits for n in (each.low, each.high)),
    }
    errors = STANDARD_ERROR.likely(data)
    columns = [name for name in data.profiles if name in errors or name not in between]
    return [columns[columns.index(name) - 1] for name in errors if name != columns[0]]


def _matching_the_limits(data: Prepared) -> list[str]:
    """Columns that, in nearly every row, fit as often into an interval as a standard error does."""
    numbers, found = data.frame.iloc[:_ROWS_LOOKED_AT].select_dtypes("number"), []
    for limits in data.structure.limits:
        if limits.low in numbers and limits.high in numbers:
            times = numbers.rdiv(numbers[limits.high] - numbers[limits.low], axis=0)
            usual = times.median()
            steady = ((times / usual - 1).abs() < 0.15).sum() >= 0.9 * times.count().clip(lower=3)
            found += list(
                usual.index[steady & usual.between(3.7, 4.2)].drop(limits.estimate, errors="ignore")
            )
    return found


def _small_beside(data: Prepared) -> dict[str, str]:
    """Each measure that is followed by one with fractions, small enough to be its standard error."""
    worked_out = {name for found in data.structure.rates for name in (found.rate, found.cases)}
    measures = [name for name in data.structure.measures if data.frame[name].dtype.kind in "iuf"]
    found = {}
    for estimate, error in pairwise(measures[:_MOST_MEASURES] if data.structure.keys else ()):
        column, share = data.profiles[error], data.frame[error] / data.frame[estimate]
        small = column.kind == "amount" and column.low >= 0 and 0 < share.median() < 0.25
        if small and error not in worked_out and not is_named(column, f"{names.RATES}|{names.EXPECTED}"):
            found[estimate] = error
    return found


def _before_a_small_measure(data: Prepared) -> list[str]:
    return [name for name in _small_beside(data) if not data.profiles[name].whole]


STANDARD_ERROR = Role(
    "Which column holds the standard errors?",
    (_matching_the_limits, named(_ERROR)),
    lambda column: column.numeric and column.low >= 0 and column.kind not in ("week", "month", "year"),
    never="relative",
    may_be_constant=True,
)
ESTIMATE = Role(
    "Which column holds the estimates?",
    (
        _enclosed,
        *(both(_before_an_error, name) for name in _NAMES),
        _before_an_error,
        *_NAMES,
        _before_a_small_measure,
    ),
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


def possible_error_of(data: Prepared, estimate: str, population: str) -> str | None:
    """A column that only its size and place mark as standard errors, which is too little to go by unasked."""
    error = _small_beside(data).get(estimate)
    return None if error == population else error


def level_in_name(column: str) -> float | None:
    found = re.search(r"(?<![\d.])(99[._]8|99|95|90)(?!\d)", column)
    return float(found[1].replace("_", ".")) if found else None


def is_a_count(data: Prepared, estimate: str) -> bool:
    """Modelled deaths have limits too, but are a group's total and not its level."""
    column = data.profiles[estimate]
    return is_named(column, f"{names.CASES}|{names.DEATHS}") and not is_named(column, names.RATES)
