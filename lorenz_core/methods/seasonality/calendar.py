"""From counts by month or week to the cases and days of each season."""

import numpy as np
import pandas as pd

from lorenz_core.checks import Column, Floats, Rows, check_choice
from lorenz_core.results import Note, first_few
from lorenz_core.tables.shaping.step import Reshaped

from .labels import season_rows
from .pooling import MONTH_LENGTHS, pool_years, season_name
from .weeks import (
    CALENDARS,
    WHOLE_WEEKS,
    days_in_weeks,
    weeks_in,
)


def count_seasons(
    season: Column,
    cases: Column,
    *,
    year: Column = None,
    days: Column = None,
    unit: str = "month",
    calendar: str | None = None,
) -> Reshaped:
    """Pool counts by month or week over the years, and count their days, for `seasonality`.

    Parameters
    ----------
    season : array_like
        Each row's month (a name, or 1 to 12) or week (1 to 53). It may also hold the year, as in "2019-01",
        "Jan 2019" or "2019-W01", or be a date within the month or week, or a week's first and last days, as
        in "2019-12-24/2019-12-31". Week 99 means an unknown week, and is left out with a note.
    cases : array_like
        The number of cases in each row.
    year : array_like, optional
        Each row's year, in full. With it, leap years are known and only the months or weeks that are listed
        count towards the days. Without a year, the days are those of one average year.
    days : array_like, optional
        The days of recording in each row, which overrule the calendar.
    unit : {"month", "week"}, default "month"
        The length of a season.
    calendar : {"iso", "mmwr", "january", "january-52"}, optional
        How weeks are numbered. ISO weeks start on Monday and US (MMWR) weeks on Sunday; both have a whole
        week 53 in some years. "january" counts from 1 January, so that every year ends with a week 53 of 1 or
        2 days; "january-52" adds those days to week 52, as Stata does. By default the years that have a week
        53 tell the calendar. Where they do not, every week has 7 days, with a warning. Weeks that are dated
        by a Saturday are US weeks, as are those dated by a Sunday that the column's name calls their start.

    Returns
    -------
    Reshaped
        Its ``frame`` has one row a season, with the columns ``season`` (its name), ``position`` (its middle
        as a share of the year), ``cases`` and ``days``. Its ``notes`` say what was assumed.

    Raises
    ------
    DataError
        If a season or year cannot be read, or the days cannot be counted without a year, or there are cases
        in a week that `calendar` lacks.

    See Also
    --------
    count_dates : For a list of the dates of cases.
    week_calendars : The calendars that a table's weeks fit.

    Examples
    --------
    Two winters, of which the second has a leap day.

    >>> import lorenz_core as lc
    >>> months, years = ["Jan", "Feb", "Jan", "Feb"], [2023, 2023, 2024, 2024]
    >>> lc.count_seasons(months, [5, 3, 7, 4], year=years).frame[["season", "cases", "days"]]
      season  cases  days
    0    Jan   12.0  62.0
    1    Feb    7.0  57.0
    """
    check_choice(unit, "the unit", ("month", "week"))
    if calendar is not None:
        check_choice(calendar, "the calendar", tuple(CALENDARS))
    rows, number, calendars = season_rows(season, cases, year, days, unit, calendar)
    if "days" in rows:
        length = rows["days"]
    elif unit == "week":
        number, length = _week_days(rows, number, calendars)
    else:
        length = _month_days(rows, number)
    table = pd.DataFrame({"number": number, "cases": rows["cases"], "days": length})
    if "year" in rows:
        periods = _sum_by_period(rows, table, unit)
        return pool_years(periods, unit, [*rows.notes, *_gap_notes(periods["days"], unit, calendars)])
    if "days" not in rows:
        repeats = table["number"].map(table["number"].value_counts())
        even = (repeats == repeats.median()).to_numpy()
        remedy = "Choose the year column, so that the days can be counted."
        rows.require("season", even, f"some {unit}s have more rows than others", remedy)
        table["days"] /= repeats
        message = (
            "No year is given, so each month or week has the days of one average year. If the cases come"
            " from several years, the rates are those years added together."
        )
        rows.note("typical-year", message)
    return pool_years(table, unit, rows.notes)


def week_calendars(week: Column, cases: Column, *, year: Column = None) -> tuple[str, ...]:
    """Tell how a table's weeks may be numbered, from the years that have a week 53.

    Parameters
    ----------
    week : array_like
        Each row's week, in any form that `count_seasons` reads.
    cases : array_like
        The number of cases in each row.
    year : array_like, optional
        Each row's year, in full.

    Returns
    -------
    tuple of str
        The values of `count_seasons`' ``calendar`` that remain possible, likeliest first. "iso" and "mmwr"
        give the same days, but number a Sunday differently. It is empty if the weeks' labels give their
        own first and last days.

    Raises
    ------
    DataError
        If a week or year cannot be read.

    Examples
    --------
    The ISO year 2015 has a week 53, and the US one has none.

    >>> import lorenz_core as lc
    >>> lc.week_calendars([51, 52, 1], [84, 96, 109], year=[2015, 2015, 2016])
    ('mmwr',)
    """
    rows, _, calendars = season_rows(week, cases, year, None, "week", None, called="week")
    return () if "days" in rows else calendars


def _sum_by_period(rows: Rows, table: pd.DataFrame, unit: str) -> pd.DataFrame:
    """One row for each month or week of each year, with its cases summed and its days counted once."""
    periods = table.groupby([rows["year"], table["number"].to_numpy()])
    rows.require(
        "days" if "days" in rows else "season",
        (periods["days"].transform("nunique") == 1).to_numpy(),
        f"rows for the same {unit} give different numbers of days",
        "Give the same number of days in every row for that period.",
    )
    if periods.size().nunique() > 1:
        message = (
            f"Some {unit}s have more rows than others, and all were summed. Check that none is repeated"
            " or missing."
        )
        rows.note("uneven-rows", message, "warning", about=["season", "year"])
    return periods.agg({"number": "first", "cases": "sum", "days": "first"})


def _week_days(rows: Rows, number: Floats, calendars: tuple[str, ...]) -> tuple[Floats, Floats]:
    """The weeks that exist, and their days. A note says which calendar was used."""
    if len(calendars) > 1 and not set(calendars) <= set(WHOLE_WEEKS):
        message = (
            "The table does not tell how its weeks are numbered, so each is given 7 days. If they are"
            " counted from 1 January, the last week of the year is not 7 days long, and will show as a false"
            " peak or dip. Choose how the weeks are numbered."
        )
        rows.note("calendar-unknown", message, "warning", about=["season"])
        return number, np.full(len(number), 7.0)
    calendar = calendars[0]
    years = None
    if "year" in rows:
        long_years = [year for year in np.unique(rows["year"]) if weeks_in(int(year), calendar) == 53]
        exists = (number < 53) | np.isin(rows["year"], long_years)
        cause = f'there are cases in week 53 of a year that has 52 weeks in the calendar "{calendar}"'
        rows.require(
            "season", exists | (rows["cases"] == 0), cause, "Choose another calendar, or check the year."
        )
        rows.drop(~exists, "no-such-week", "an empty week 53 in a year that has none", about=["season"])
        years, number = rows["year"], number[exists]
    elif calendar != "january":
        remedy = "Choose the year column or a column of days, or filter that week out."
        rows.require("season", number < 53, "only some years have a week 53", remedy)
    if number.max() >= 52:
        message = f"The weeks are taken as {CALENDARS[calendar]}."
        if number.max() == 52 and calendar in WHOLE_WEEKS:
            message += " If week 52 runs to 31 December, as in Stata, choose that calendar."
        rows.note("calendar", message, about=["season"])
    return number, days_in_weeks(years, number, calendar)


def _month_days(rows: Rows, number: Floats) -> Floats:
    """The days in each row's month: in its own year, or else in an average year."""
    if "year" not in rows:
        return MONTH_LENGTHS[number - 1]
    year = rows["year"]
    leap = (year % 4 == 0) & ((year % 100 != 0) | (year % 400 == 0))
    return np.where(leap & (number == 2), 29, np.floor(MONTH_LENGTHS[number - 1]))


def _gap_notes(days: pd.Series, unit: str, calendars: tuple[str, ...]) -> list[Note]:
    """A warning of periods with no row. A week 53 is missed only if every possible calendar has it."""
    present = {(int(year), int(number)) for year, number in days.index}
    # A long week 52 runs to the end of its year, which then has no week 53.
    present |= {(int(year), 53) for year, number in days.index[days > 7] if number == 52}
    first, last = min(present), max(present)
    every = (
        (year, n)
        for year in range(first[0], last[0] + 1)
        for n in range(1, 13 if unit == "month" else min(weeks_in(year, each) for each in calendars) + 1)
    )
    years = {year for year, _ in present}
    missing = [
        f"{season_name(n, unit)} {year}"
        for year, n in every
        if first < (year, n) < last and year in years and (year, n) not in present
    ]
    message = (
        f"There is no row for {first_few(missing)}, so those days are not counted. If they had no cases, add"
        " rows with 0."
    )
    return [Note("gaps", message, "warning")] if missing else []
