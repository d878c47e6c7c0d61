"""From the dates of cases to the cases and days of each season."""

import datetime

import numpy as np
import pandas as pd

from lorenz_core.checks import Column, Rows, as_series, check_choice, column_name
from lorenz_core.results import DataError
from lorenz_core.tables.dates import parse_dates
from lorenz_core.tables.shaping.step import Reshaped

from .labels import (
    calendars_of,
    years_and_seasons,
)
from .pooling import pool_years
from .weeks import (
    CALENDARS,
)

_FEWEST_DAILY_COUNTS = 28  # a shorter run of days may be one cluster of cases
_NEARLY_EVERY_DAY = 0.95  # a daily series may skip its holidays


def count_dates(
    dates: Column,
    *,
    cases: Column = None,
    unit: str = "month",
    start: object = None,
    end: object = None,
    calendar: str | None = None,
) -> Reshaped:
    """Count the dates of cases by month or week, with the days of recording, for `seasonality`.

    Parameters
    ----------
    dates : array_like
        The date of each case, as dates or as text that `parse_dates` can read.
    cases : array_like, optional
        The number of cases on each row's date. By default each row is one case.
    unit : {"month", "week"}, default "month"
        The length of a season.
    start, end : date or str, optional
        The first and last days of recording, such as "2024-03-31". Cases outside them are left out, with a
        note. By default recording covers the whole months or weeks from the first case to the last. But if
        `cases` gives a count for every day, or nearly, it runs from the first of those days to the last.
    calendar : {"iso", "mmwr", "january", "january-52"}, optional
        How weeks are numbered, as in `count_seasons`. By default they are ISO weeks, which start on Monday,
        unless the dates name weeks of another calendar.

    Returns
    -------
    Reshaped
        Its ``frame`` has one row a season, with the columns ``season`` (its name), ``position`` (its middle
        as a share of the year), ``cases`` and ``days``. Its ``notes`` say what was assumed.

    Raises
    ------
    DataError
        If a date cannot be read, or recording would end before it starts or last 200 years or more.

    See Also
    --------
    count_seasons : For counts by month or week.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> dates = ["2024-01-05", "2024-01-20", "2024-03-02"]
    >>> lc.count_dates(dates).frame[["season", "cases", "days"]]
      season  cases  days
    0    Jan    2.0  31.0
    1    Feb    0.0  29.0
    2    Mar    1.0  31.0
    """
    check_choice(unit, "the unit", ("month", "week"))
    if calendar is not None:
        check_choice(calendar, "the calendar", tuple(CALENDARS))
    parsed = parse_dates(dates).set_axis(as_series(dates, "dates").index)
    rows = Rows({"cases": cases}, {"dates": parsed.rename(column_name(dates, "dates"))})
    rows.require_non_negative("cases")
    seen = pd.DatetimeIndex(rows["dates"]).tz_localize(None).normalize()
    one_day = seen.day_of_week.nunique() == 1 if unit == "month" else seen.day.nunique() == 1
    if one_day and seen.nunique() >= 8:
        rows.note("wrong-unit", _wrong_unit_message(unit), "warning", about=["dates"])
    calendar = calendar or calendars_of(rows, "dates", seen, unit)[0]
    is_daily = cases is not None and _has_nearly_every_day(seen)
    first, last = (seen.min(), seen.max()) if is_daily else _whole_seasons(seen, unit, calendar)
    first, last = first if start is None else _parse_day(start), last if end is None else _parse_day(end)
    if not 0 <= (last - first).days < 200 * 366:
        raise DataError(
            f"recording cannot run from {first.date()} to {last.date()}",
            "Check the earliest and latest dates.",
            column=rows.names["dates"],
        )
    rows["dates"] = seen
    outside = np.asarray((seen < first) | (seen > last))
    rows.drop(outside, "outside-period", "a date outside the period of recording", about=["dates"])
    message = f"Recording is taken to run from {first.date()} to {last.date()}."
    if not is_daily and (start is None or end is None):
        message += " If it really started or stopped on other days, set those dates."
    rows.note("period", message, about=["dates"])
    if unit == "week" and calendar != "iso":
        rows.note("calendar", f"The weeks are taken as {CALENDARS[calendar]}.", about=["dates"])
    recorded = pd.date_range(first, last)
    day = (rows["dates"] - first).days
    counts = np.bincount(day, None if cases is None else rows["cases"], len(recorded))
    years, number = years_and_seasons(recorded, unit, calendar)
    daily = pd.DataFrame({"number": number, "cases": counts.astype(float), "days": 1.0})
    periods = daily.groupby([years, number]).agg({"number": "first", "cases": "sum", "days": "sum"})
    return pool_years(periods, unit, rows.notes, "set the dates of recording to include them")


def _has_nearly_every_day(dates: pd.DatetimeIndex) -> bool:
    days = (dates.max() - dates.min()).days + 1
    return dates.nunique() >= max(_FEWEST_DAILY_COUNTS, _NEARLY_EVERY_DAY * days)


def _whole_seasons(dates: pd.DatetimeIndex, unit: str, calendar: str) -> tuple[pd.Timestamp, pd.Timestamp]:
    """The first day of the earliest date's month or week, and the last day of the latest date's."""

    def days_of_its_season(date: pd.Timestamp) -> pd.DatetimeIndex:
        month = pd.Timedelta(days=31)
        near = pd.date_range(date - month, date + month)
        number = years_and_seasons(near, unit, calendar)[1]
        return near[number == number[near == date]]

    return days_of_its_season(dates.min())[0], days_of_its_season(dates.max())[-1]


def _wrong_unit_message(unit: str) -> str:
    other = "week" if unit == "month" else "month"
    return (
        f"The dates all fall on the same day of the {other}, so they seem to name {other}s. Counting them by"
        f" {unit} makes a false pattern, so group them by {other}."
    )


def _parse_day(value: object) -> pd.Timestamp:
    try:
        return pd.Timestamp(datetime.date.fromisoformat(str(value)[:10]))
    except ValueError:
        raise DataError(f'"{value}" is not a date in the form 2024-03-31', "Write the year first.") from None
