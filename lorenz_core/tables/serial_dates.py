"""Dates that lost their format in a spreadsheet, and stand as its count of days, such as 45382."""

import numpy as np
import pandas as pd

from lorenz_core.vocabulary import headings

from .table import ReadingLog

KEY = "serial_dates"
_AS_NUMBERS = "numbers"
# Day 0 of each count. Spreadsheets made on older Macs count from 1904.
_ORIGINS = {"dates": "1899-12-30", "dates, counted from 1904": "1904-01-01"}
# 1950 to 2049. Under a heading that names a date they may start in 1910, as dates of birth do.
_FIRST, _FIRST_IF_NAMED, _LAST = 18_264, 3_654, 54_789
_NAMES_A_DATE = headings.either(headings.DATE, headings.ONSET, headings.BORN_ON)
_SECONDS_IN_A_DAY = 86_400


def with_serial_dates(name: str, column: pd.Series, log: ReadingLog) -> pd.Series:
    """Offer to read numbers as dates. They stay numbers unless the user chooses, since incomes look alike."""
    if column.dtype.kind not in "if" or not _FIRST_IF_NAMED <= column.max() <= _LAST:
        return column
    named = _NAMES_A_DATE.search(headings.split(name)) is not None
    if column.min() < (_FIRST_IF_NAMED if named else _FIRST):
        return column
    key = f"{KEY}:{name}"
    way = log.decide(key, "Numbers that may be dates", _AS_NUMBERS, (_AS_NUMBERS, *_ORIGINS), name)
    if way == _AS_NUMBERS and (key in log.choices or not named):
        return column
    seconds = np.round(column.to_numpy(dtype=float) * _SECONDS_IN_A_DAY).astype("timedelta64[s]")
    dates = pd.Series(np.datetime64(_ORIGINS.get(way, _ORIGINS["dates"]), "us") + seconds)
    first = column.first_valid_index()
    number, day = f"{column[first]:.10g}", f"{dates[first].day} {dates[first]:%B %Y}"
    if way == _AS_NUMBERS:
        message = (
            f'Column "{name}" is read as numbers, but may hold a spreadsheet\'s dates: '
            f"{number} would be {day}. You can choose to read it as dates."
        )
        log.note(KEY, message, column=name)
        return column
    log.note(KEY, f'Column "{name}" is read as a spreadsheet\'s dates: {number} is {day}.', column=name)
    return dates
