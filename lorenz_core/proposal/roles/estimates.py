"""The roles in a table of published estimates: the estimate, and its standard error or limits."""

import re
from itertools import pairwise

import numpy as np
import pandas as pd

from lorenz_core.proposal.inspected import Inspected, remembered
from lorenz_core.vocabulary import headings as words

from .counts import NAMED_POPULATION
from .role import Role, both, is_named, named

_ROWS_LOOKED_AT, _MOST_MEASURES = 2000, 40
_ERRORS_IN_AN_INTERVAL = 3.7, 4.2  # 3.92 at 95%, give or take rounding and Student's t
_STEADY = 0.15  # how far rounding may move that ratio in a row
_NEARLY_ALL = 0.9
_LARGEST_RELATIVE_ERROR = 0.25  # agencies withhold estimates that are much less precise
_NAMES = (named(words.FIGURE, words.EXPECTANCY), named(words.RATE, words.AVERAGE))


def _enclosed(table: Inspected) -> list[str]:
    return [found.estimate for found in table.structure.limits if not table.profiles[found.low].ages]


def _before_an_error(table: Inspected) -> list[str]:
    """A standard error follows its estimate, though the population or the limits may come between."""
    limits = [name for each in table.structure.limits for name in (each.low, each.high)]
    between = {*NAMED_POPULATION.best(table), *limits}
    errors = [*STANDARD_ERROR.likely(table), *MARGIN.likely(table)]
    columns = [name for name in table.profiles if name in errors or name not in between]
    return [columns[columns.index(name) - 1] for name in errors if name != columns[0]]


@remembered
def _matching_the_limits(table: Inspected) -> list[str]:
    """Columns that, in nearly every row, fit as often into an interval as a standard error does."""
    numbers, found = table.frame.iloc[:_ROWS_LOOKED_AT].select_dtypes("number").astype(float), []
    cells = np.where(numbers.to_numpy() > 0, numbers.to_numpy(), np.nan)  # one block is far faster than many
    for limits in table.structure.limits[:_MOST_MEASURES]:
        if limits.low in numbers and limits.high in numbers:
            widths = (numbers[limits.high] - numbers[limits.low]).to_numpy()
            times = pd.DataFrame(widths[:, None] / cells, columns=numbers.columns)
            usual = times.median()
            steady = ((times / usual - 1).abs() < _STEADY).sum() >= _NEARLY_ALL * times.count().clip(lower=3)
            matching = usual.index[steady & usual.between(*_ERRORS_IN_AN_INTERVAL)]
            found += [name for name in matching if name != limits.estimate]
    return found


@remembered
def _small_beside(table: Inspected) -> dict[str, str]:
    """Each measure that is followed by one with fractions, small enough to be its standard error."""
    worked_out = {name for found in table.structure.rates for name in (found.rate, found.cases)}
    frame, found = table.for_guessing, {}
    for estimate, error in pairwise(
        table.structure.measures[:_MOST_MEASURES] if table.structure.keys else ()
    ):
        column, share = table.profiles[error], (frame[error] / frame[estimate]).astype(float)
        small = column.kind == "amount" and column.low >= 0 and 0 < share.median() < _LARGEST_RELATIVE_ERROR
        if small and error not in worked_out and not is_named(column, words.RATE, words.EXPECTED):
            found[estimate] = error
    return found


def _before_a_small_measure(table: Inspected) -> list[str]:
    return [name for name in _small_beside(table) if not table.profiles[name].whole]


STANDARD_ERROR = Role(
    "Which column holds the standard errors?",
    (_matching_the_limits, named(words.STANDARD_ERROR)),
    lambda column: column.numeric and column.low >= 0 and column.kind not in ("week", "month", "year"),
    never=(words.RELATIVE, words.MARGIN),
    may_be_constant=True,
)
MARGIN = Role(
    "Which column holds the margins of error?",
    (named(words.MARGIN),),
    STANDARD_ERROR.fits,
    may_be_constant=True,
)
ESTIMATE = Role(
    "Which column holds the estimates?",
    (_enclosed, *(both(_before_an_error, name) for name in _NAMES), _before_an_error, *_NAMES),
    never=(words.STANDARD_ERROR, words.MARGIN),
    fallbacks=(_before_a_small_measure,),
    hints=(lambda table: table.structure.measures,),
)


def limits_of(table: Inspected, estimate: str | None) -> tuple[str, str] | None:
    return next(((each.low, each.high) for each in table.structure.limits if each.estimate == estimate), None)


def error_of(table: Inspected, estimate: str | None, role: Role = STANDARD_ERROR) -> str | None:
    """The column of standard errors, or of margins, that stands just after the estimate or its limits."""
    columns = list(table.profiles)
    after = columns[columns.index(estimate) + 1 :] if estimate in columns else []
    near = [name for name in after if name not in (limits_of(table, estimate) or ())][:1]
    errors = role.likely(table, [estimate])
    return next((name for name in near if name in errors), errors[0] if len(errors) == 1 else None)


def possible_error_of(table: Inspected, estimate: str, population: str) -> str | None:
    """A column that only its size and place mark as errors, which is too little to go by unasked."""
    error = _small_beside(table).get(estimate)
    return None if error == population else error


def level_in_name(column: str) -> float | None:
    found = re.search(r"(?<![\d.])(99[._]8|99|95|90)(?!\d)", column)
    return float(found[1].replace("_", ".")) if found else None
