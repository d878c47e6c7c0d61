"""Which rows of a column of numbers or dates lie in a range."""

import datetime
import math
from typing import Any

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats, label_text, to_numbers
from lorenz_core.results import DataError


def within(column: pd.Series, low: object, high: object) -> tuple[Floats, str]:
    """The rows from `low` to `high`, and the range in words. An end that is None is open."""
    values: Any
    if column.dtype.kind == "M":
        values, read = column.dt.tz_localize(None).dt.normalize(), _day
    else:
        values, read = to_numbers(column, "column"), _number
    inside, ends = np.array(pd.notna(values)), {}
    if low is not None:
        ends["at least"] = read(low, column)
        inside &= np.asarray(values >= ends["at least"])
    if high is not None:
        ends["at most"] = read(high, column)
        inside &= np.asarray(values <= ends["at most"])
    if len(ends) == 2:
        return inside, f"from {label_text(ends['at least'])} to {label_text(ends['at most'])}"
    return inside, "".join(f"{word} {label_text(end)}" for word, end in ends.items()) or "not missing"


def _number(end: Any, column: pd.Series) -> Any:
    try:
        number = float(end)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if math.isnan(number):
        raise DataError(f'"{end}" is not a number', "End the range at a number.", column=str(column.name))
    return number


def _day(end: Any, column: pd.Series) -> Any:
    try:
        return pd.Timestamp(datetime.date.fromisoformat(str(end).strip()[:10]))
    except ValueError:
        cause = f'"{end}" is not a date in the form 2024-03-31'
        raise DataError(cause, "Write the year, the month and the day.", column=str(column.name)) from None
