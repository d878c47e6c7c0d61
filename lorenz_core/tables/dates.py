"""Dates in their common spellings."""

import datetime
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from lorenz_core.checks import column_name, label_text, row_numbers
from lorenz_core.results import DataError, Note, first_few
from lorenz_core.vocabulary.labels import MONTHS

from .labels import Labels, as_series, distinct, is_unknown, normalized

# Spreadsheets read a two-digit year as one of the hundred years from this one.
CENTURY_START = 1930

_TIME = re.compile(
    r"(?:t|,? |:)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?([ap]m)? ?(z|utc|[-+]\d\d(?::?\d\d)?)?$"
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/.年] ?)(\d{1,2}|[a-z]{3,9})(?:[-/.月] ?)(\d{1,2})[日.]?")
_COMPACT = re.compile(r"((?:18|19|20)\d\d)(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d\d)")
_DAY_MONTH = re.compile(r"(\d{1,2})(?:st|nd|rd|th)?[-/. ]*([a-z]{3,9})[-/., ]*(\d{4}|\d\d)")
_MONTH_DAY = re.compile(r"([a-z]{3,9})[-/. ]*(\d{1,2})(?:st|nd|rd|th)?[-/, ]+(\d{4}|\d\d)")
_PERIODS = {
    "month": (
        r"(?P<year>\d{4})(?:[-/ ]m?|m)(?P<period>\d\d?)",
        r"(?P<year>(?:19|20)\d\d)(?P<period>\d\d)",
        r"(?P<period>\d\d?)[-/](?P<year>\d{4})",
        r"(?P<year>\d{4})[-/ ]*(?P<period>[a-z]{3,9})",
        r"(?P<period>[a-z]{3,9})[-/., ']*(?P<year>\d{4}|\d\d)",
    ),
    "week": (
        r"(?P<year>\d{4})(?:[-/ ]?(?:w|wk|week) ?|[-/])(?P<period>\d\d?)",
        r"(?P<year>(?:19|20)\d\d)(?P<period>\d\d)",
    ),
}

_SPAN = re.compile(r"(\d{4}-\d\d-\d\d)/(\d{4}-\d\d-\d\d)")

_Pair = tuple[datetime.datetime | None, datetime.datetime | None]


@dataclass(frozen=True)
class DateReadings:
    """Values read with the day first and with the month first; NaT where that reading fails."""

    day_first: np.ndarray
    month_first: np.ndarray
    short_years: bool = False
    zoned: bool = False

    @property
    def readable(self) -> np.ndarray:
        return ~(np.isnat(self.day_first) & np.isnat(self.month_first))

    @property
    def differing(self) -> np.ndarray:
        """Where the order of day and month matters."""
        return self.readable & (self.day_first != self.month_first)

    def evident_order(self) -> bool | None:
        """True if the day comes first, False if the month does, None if the values do not agree or tell."""
        if not self.differing.any():
            return True
        day, month = (np.isnat(read)[self.readable].any() for read in (self.month_first, self.day_first))
        return None if day == month else bool(day)


def _spellings(text: str) -> tuple[str, list[tuple[str, str]]] | None:
    """The year as written, and the month and day under each order."""
    if found := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        return found[1], [(found[2], found[3])] * 2
    if found := _YEAR_LAST.fullmatch(text):
        return found[4], [(found[3], found[1]), (found[1], found[3])]
    if found := _DAY_MONTH.fullmatch(text):
        return found[3], [(found[2], found[1])] * 2
    if found := _MONTH_DAY.fullmatch(text):
        return found[3], [(found[1], found[2])] * 2
    return None


def _moment(year: int, month: str, day: str, time: re.Match[str] | None) -> datetime.datetime | None:
    try:
        date = datetime.datetime(year, MONTHS.get(month) or int(month), int(day))
        if time is None:
            return date
        hour = int(time[1]) % 12 + 12 * (time[5] == "pm") if time[5] else int(time[1])
        micro = int((time[4] or "").ljust(6, "0")[:6])
        return date.replace(hour=hour, minute=int(time[2]), second=int(time[3] or 0), microsecond=micro)
    except ValueError:
        return None


def _in_full(short_year: Any, century_start: int) -> Any:
    return century_start + (short_year - century_start) % 100


def read_dates(values: list[Any], century_start: int = CENTURY_START) -> DateReadings:
    """Read each value both ways. A time is kept as written, without its zone."""
    pairs: list[_Pair] = []
    short_years = zoned = False
    for value in values:
        text = _WEEKDAY.sub("", normalized(value)[:80])
        time = _TIME.search(text)
        spelt = _spellings(text[: time.start()] if time else text)
        if spelt is None:
            pairs.append((None, None))
            continue
        year = int(spelt[0])
        if len(spelt[0]) == 2:
            year, short_years = _in_full(year, century_start), True
        zoned |= bool(time and time[6])
        pairs.append((_moment(year, *spelt[1][0], time), _moment(year, *spelt[1][1], time)))
    both = np.array(pairs, dtype="datetime64[us]").reshape(-1, 2)
    return DateReadings(both[:, 0], both[:, 1], short_years, zoned)


def parse_dates(values: Labels, *, day_first: bool | None = None) -> pd.Series:
    """Read dates in their common spellings.

    A time is kept as written, without its zone. A year of two digits is taken to be from 1930 to 2029.

    Parameters
    ----------
    values : array_like
        Dates, or text such as "2024-03-31", "31/03/2024" or "March 31, 2024".
    day_first : bool, optional
        Whether 03/04/2024 is in April. By default the other values must show it.

    Returns
    -------
    Series
        The dates as datetime64, with NaT for missing ones. A Series keeps its index and name.

    Raises
    ------
    DataError
        If a value is no date, or day and month could swap and `day_first` is not given.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> lc.parse_dates(["03/04/2024", "31/03/2024"]).dt.month.tolist()
    [4, 3]
    >>> lc.parse_dates(["03/04/2024"], day_first=False).dt.month.tolist()
    [3]
    """
    series = as_series(values)
    if pd.api.types.is_datetime64_any_dtype(series):
        return series.dt.tz_localize(None)
    codes, levels = distinct(series)
    readings = read_dates(levels)

    def refuse(which: np.ndarray, cause: str, remedy: str) -> DataError:
        positions = np.flatnonzero(which)
        return DataError(
            cause.format(first_few((levels[at] for at in positions), 3, quote=True)),
            remedy,
            column=column_name(values, "dates"),
            rows=row_numbers(values)[np.isin(codes, positions)].tolist(),
        )

    order = readings.evident_order() if day_first is None else day_first
    if order is None:
        raise refuse(
            readings.differing,
            "the dates do not show whether the day or the month comes first ({})",
            "Say which (in a script, day_first=True or False), or write dates like 2024-03-31.",
        )
    dates = readings.day_first if order else readings.month_first
    unread = np.isnat(dates) & np.array([not is_unknown(level) for level in levels], dtype=bool)
    if unread.any():
        raise refuse(
            unread,
            "{} cannot be read as a date",
            "Write dates like 2024-03-31, or empty those cells. "
            "If they are numbers such as 45382, choose to read that column of the file as dates.",
        )
    return pd.Series(
        np.append(dates, np.datetime64("NaT", "us"))[codes], index=series.index, name=series.name
    )


def split_week_spans(labels: pd.Series) -> tuple[np.ndarray, np.ndarray, np.ndarray] | None:
    """The year, week and days of labels such as 2019-12-24/2019-12-31; None unless all are such weeks."""
    codes, levels = pd.factorize(labels)
    spans = [match.groups() for level in levels if (match := _SPAN.fullmatch(label_text(level)))]
    if not spans or len(spans) < len(levels):
        return None
    first, last = (
        pd.to_datetime(list(ends), format="%Y-%m-%d", errors="coerce") for ends in zip(*spans, strict=True)
    )
    days = np.asarray((last - first).days + 1)
    if (first.day_of_year % 7 == 1).all() and (first.year == last.year).all():
        # Stata and SPSS count weeks from 1 January, and the last one ends with the year.
        regular = (days == 7) | (last.is_year_end & (days >= 1) & (days <= 9))
        years, weeks = first.year.to_numpy(), first.day_of_year.to_numpy() // 7 + 1
        return (years[codes], weeks[codes], days[codes]) if regular.all() else None
    if not (days == 7).all():
        return None
    middle = (first + pd.Timedelta(days=3)).isocalendar()
    return middle["year"].to_numpy(dtype=int)[codes], middle["week"].to_numpy(dtype=int)[codes], days[codes]


def is_week_span(label: str) -> bool:
    """Whether a label gives the first and last days of a week."""
    return bool(_SPAN.fullmatch(label)) and split_week_spans(pd.Series([label])) is not None


def split_periods(labels: pd.Series, unit: str) -> tuple[np.ndarray, pd.Series, list[Note]] | None:
    """The year, and the month or week as written, of labels such as 2019-01; None unless all are alike."""
    codes, levels = pd.factorize(labels)
    texts = [normalized(label_text(level)) for level in levels]
    for pattern in _PERIODS[unit]:
        found = [match for text in texts if (match := re.fullmatch(pattern, text))]
        if len(found) < len(texts):
            continue
        years, notes = np.array([int(match["year"]) for match in found]), []
        if (short := years < 100).any():
            years[short] = _in_full(years[short], CENTURY_START)
            first = short.argmax()
            message = (
                f'In "{levels[first]}", the number is taken as the year {years[first]}, and not as a day.'
            )
            notes.append(Note("short-years", message, columns=(column_name(labels, unit),)))
        return years[codes], pd.Series(np.array([match["period"] for match in found])[codes]), notes
    return None
