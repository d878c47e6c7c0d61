"""The ways of numbering the weeks of a year, and which of them a table's weeks fit."""

import datetime
from calendar import isleap

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats
from lorenz_core.vocabulary import headings

CALENDARS = {
    "iso": "ISO weeks, which have 7 days each",
    "mmwr": "US (MMWR) weeks, which have 7 days each",
    "january": "weeks from 1 January, so week 53 has 1 day, or 2 in a leap year",
    "january-52": "52 weeks from 1 January, so week 52 has 8 days, or 9 in a leap year",
}
WHOLE_WEEKS = ("iso", "mmwr")
_SATURDAY, _SUNDAY = 5, 6  # as pandas numbers the days of the week
_FEWEST_WEEKS = 4  # fewer dates may all fall on one weekday by chance


def weeks_in(year: int, calendar: str) -> int:
    if calendar not in WHOLE_WEEKS:
        return 53 if calendar == "january" else 52
    # A week belongs to the year of its fourth day: Thursday from a Monday, or Wednesday from a Sunday.
    fourth_day = 3 if calendar == "iso" else 2
    ends = (datetime.date(year, 1, 1), datetime.date(year, 12, 31))
    return 53 if any(end.weekday() == fourth_day for end in ends) else 52


def days_in_weeks(years: Floats | None, weeks: Floats, calendar: str) -> Floats:
    """The days of each week, in its own year or else in an average one."""
    if calendar in WHOLE_WEEKS:
        return np.full(len(weeks), 7.0)
    leap_day = 0.25 if years is None else np.array([isleap(int(year)) for year in years])
    last = 53 if calendar == "january" else 52
    return np.where(weeks == last, 365.0 + leap_day - 7 * (last - 1), 7.0)


def weeks_of_dates(dates: pd.DatetimeIndex, calendar: str) -> tuple[Floats, Floats]:
    """Each date's year and week."""
    if calendar in WHOLE_WEEKS:
        into_week = (dates.day_of_week + (1 if calendar == "mmwr" else 0)) % 7
        dates = dates.tz_localize(None) + pd.to_timedelta(3 - into_week, unit="D")
    weeks = (dates.day_of_year.to_numpy() - 1) // 7 + 1
    return dates.year.to_numpy(), np.minimum(weeks, 52) if calendar == "january-52" else weeks


def calendars_of_dates(dates: pd.DatetimeIndex, heading: str) -> tuple[str, ...]:
    """The calendars of weeks that are each named by a date, with the default first.

    A Saturday ends a US week. A Sunday starts one, but also ends an ISO week: only the heading can tell.
    """
    weekdays, words = set(dates.day_of_week), headings.split(heading)
    # Weeks from 1 January start on another weekday each year.
    if (dates.day_of_year % 7 == 1).all() and len(weekdays) > 1:
        return ("january",) if (dates.day_of_year == 365).any() else ("january-52",)
    if dates.nunique() < _FEWEST_WEEKS:
        return ("iso",)
    starts, ends = headings.WEEK_START.search(words), headings.WEEK_END.search(words)
    if weekdays == {_SUNDAY} and not ends:
        return ("mmwr",) if starts else WHOLE_WEEKS
    return ("mmwr",) if weekdays == {_SATURDAY} and not starts else ("iso",)


def fitting_calendars(years: Floats, weeks: Floats, cases: Floats) -> tuple[str, ...]:
    """The calendars that have a week 53 in just the years where the table does, likeliest first.

    If none does, all are given. A week 53 without cases rules nothing out, since tables are often padded.
    """

    def years_with(chosen: Floats) -> set[int]:
        return {int(year) for year in np.unique(years[chosen])}

    listed, with_cases = years_with(weeks == 53), years_with((weeks == 53) & (cases > 0))
    skipped = (years_with(weeks == 52) & {year - 1 for year in years_with(weeks == 1)}) - listed
    # Most tables with no week 53 are of whole weeks, so nothing in them can speak for a long week 52.
    candidates = [*WHOLE_WEEKS, "january"] if listed else WHOLE_WEEKS
    fitting = [
        calendar
        for calendar in candidates
        if all(weeks_in(year, calendar) == 53 for year in with_cases)
        and all(weeks_in(year, calendar) == 52 for year in skipped)
    ]
    if not fitting:
        return (*WHOLE_WEEKS, "january" if listed else "january-52")
    same_years = np.isin(years, list(listed))
    if "january" in fitting and cases[weeks == 53].sum() < cases[same_years & (weeks == 52)].sum() / 2:
        fitting.sort(key=lambda calendar: calendar != "january")
    return tuple(fitting)
