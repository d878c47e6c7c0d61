"""Reading a table for the seasonality curve."""

import pandas as pd

from lorenz_core.methods.seasonality.calendar import week_calendars
from lorenz_core.methods.seasonality.weeks import WHOLE_WEEKS, calendars_of_dates
from lorenz_core.proposal.inspected import Inspected, remembered
from lorenz_core.proposal.parts import Remedy
from lorenz_core.proposal.reading import Reading, RowUse
from lorenz_core.proposal.roles.counts import CASES_ALONE, CASES_ON_A_DATE
from lorenz_core.proposal.roles.groups import DATE, DAYS, MONTH, WEEK, YEAR
from lorenz_core.proposal.shared.groups import read_split
from lorenz_core.results import DataError

_LAYOUTS = {"month": "A month's count", "week": "A week's count", "dates": "The date of a case"}
_UNITS = {"month": "Month", "week": "Week"}
_CALENDARS = {
    "iso": "ISO weeks, from Monday",
    "mmwr": "US (MMWR) weeks, from Sunday",
    "january": "From 1 January, with a short week 53",
    "january-52": "From 1 January, with a long week 52",
}
_ROLES = {"week": WEEK, "month": MONTH, "dates": DATE}
_FEWEST_WEEKS = 8  # fewer dates may all fall on one weekday by chance
_FEWEST_MONTHS = 3  # with fewer, there is no season to speak of


def read(reading: Reading) -> None:
    guess = next((name for name, role in _ROLES.items() if role.best(reading.table)), None)
    if guess is None:
        reading.lack("a column of months, weeks or dates")
    layout = reading.layout(
        "layout", "Each row holds", _LAYOUTS, guess or "month", week="week", month="month", dates="dates"
    )
    reading.values["calendar"] = None
    if layout == "dates":
        _read_dates(reading)
    else:
        _read_seasons(reading, unit=layout)


def _read_dates(reading: Reading) -> None:
    dates = reading.column("dates", "Date", DATE)
    cases = reading.optional("count", "Cases on that row", CASES_ON_A_DATE, if_empty="One")
    unit = reading.option("unit", "Group by", _UNITS, _unit_of(reading.table, dates), place="explored")
    if unit == "week" and dates:
        _read_calendar_of_dates(reading, dates)
    split = read_split(reading)
    reading.use = RowUse([dates, split], counts=[cases]) if cases else None
    if dates and _is_too_short(reading.table, dates):
        reading.lack("dates in three months of the year or more")


def _as_dates(table: Inspected, name: str) -> pd.Series:
    values = table.for_guessing[name].drop_duplicates()
    if values.dtype.kind in "iuf":
        return pd.to_datetime(values.map("{:.0f}".format), format="%Y%m%d", errors="coerce")
    return values


@remembered
def _unit_of(table: Inspected, name: str) -> str:
    """Dates that all fall on one weekday stand for weeks."""
    if not name or (dates := _as_dates(table, name)).dtype.kind != "M":
        return "month"
    return "week" if dates.nunique() >= _FEWEST_WEEKS and dates.dt.day_of_week.nunique() == 1 else "month"


@remembered
def _is_too_short(table: Inspected, name: str) -> bool:
    dates = _as_dates(table, name)
    return dates.dtype.kind == "M" and dates.dt.month.nunique() < _FEWEST_MONTHS


def _read_seasons(reading: Reading, unit: str) -> None:
    season = reading.column(unit, _UNITS[unit], _ROLES[unit])
    cases = reading.column("cases", "Cases", CASES_ALONE)
    year = reading.optional(
        "year", "Year", YEAR, hint="Used to count the days correctly in leap years and incomplete years."
    )
    days = reading.optional("days", "Days", DAYS, place="rare", if_empty="From the calendar")
    if unit == "week" and season and reading.table.frame[season].dtype.kind == "M":
        _read_calendar_of_dates(reading, season)
    elif unit == "week" and season and cases and not days:
        _read_calendar(reading, _possible_calendars(reading.table, season, cases, year))
    reading.use = RowUse([season, year, read_split(reading, also=[year])], counts=[cases])


@remembered
def _possible_calendars(table: Inspected, week: str, cases: str, year: str | None) -> tuple[str, ...]:
    """The whole table tells how its weeks are numbered, so that every group of a split agrees."""
    frame = table.frame
    try:
        return tuple(week_calendars(frame[week], frame[cases], year=frame[year] if year else None))
    except DataError:  # the analysis itself names the cell
        return ("iso",)


def _read_calendar(reading: Reading, possible: tuple[str, ...]) -> None:
    """For numbered weeks, whose days are the same in the ISO and the US calendar."""
    if possible:
        is_told = len(possible) == 1 or set(possible) == set(WHOLE_WEEKS)
        question = "How are the weeks numbered? That decides how many days the last week of the year has."
        _choose_calendar(reading, possible, possible[0] if is_told else None, question)


def _read_calendar_of_dates(reading: Reading, name: str) -> None:
    dates = _as_dates(reading.table, name).dropna()
    possible = calendars_of_dates(pd.DatetimeIndex(dates), name) if dates.dtype.kind == "M" else ("iso",)
    question = (
        f'Every "{name}" is a Sunday, which ends an ISO week but starts a US one. Which weeks are these?'
    )
    _choose_calendar(reading, possible, possible[0] if len(possible) == 1 else None, question)


def _choose_calendar(reading: Reading, possible: tuple[str, ...], guess: str | None, question: str) -> None:
    calendar = reading.option("calendar", "Weeks are numbered as", _CALENDARS, guess)
    if calendar is None and "calendar" not in reading.given:  # given as None, the method chooses and says so
        reading.ask("calendar", question, [Remedy(_CALENDARS[name], {"calendar": name}) for name in possible])
