"""From months, weeks or dates to the cases and days of each season."""

import datetime
import re
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from lorenz_core.checks import Column, Floats, Rows, as_series, check_choice, column_name, label_text, whole
from lorenz_core.results import DataError, Note, first_few
from lorenz_core.tables.dates import parse_dates, split_periods, split_week_spans
from lorenz_core.tables.shaping.step import Reshaped
from lorenz_core.vocabulary.labels import MONTHS_IN_ANY_LANGUAGE

from .weeks import (
    CALENDARS,
    WHOLE_WEEKS,
    calendars_of_dates,
    days_in_weeks,
    fitting_calendars,
    weeks_in,
    weeks_of_dates,
)

_NAMES = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
_UNKNOWN_WEEK = 99
_FEWEST_DAILY_COUNTS = 28  # a shorter run of days may be one cluster of cases
_NEARLY_EVERY_DAY = 0.95  # a daily series may skip its holidays
_LENGTHS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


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
    rows, number, calendars = _season_rows(season, cases, year, days, unit, calendar)
    if "days" in rows:
        length = rows["days"]
    elif unit == "week":
        number, length = _week_days(rows, number, calendars)
    else:
        length = _month_days(rows, number)
    table = pd.DataFrame({"number": number, "cases": rows["cases"], "days": length})
    if "year" in rows:
        periods = _sum_by_period(rows, table, unit)
        return _pooled(periods, unit, [*rows.notes, *_gap_notes(periods["days"], unit, calendars)])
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
    return _pooled(table, unit, rows.notes)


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
    rows, _, calendars = _season_rows(week, cases, year, None, "week", None, called="week")
    return () if "days" in rows else calendars


def _season_rows(
    season: Column,
    cases: Column,
    year: Column,
    days: Column,
    unit: str,
    calendar: str | None,
    called: str = "season",
) -> tuple[Rows, Floats, tuple[str, ...]]:
    """The checked rows, the month or week of each, and the calendars that weeks may follow."""
    if season is not None:
        season = as_series(season, called).rename(column_name(season, called))
    rows = Rows({"cases": cases, "year": year, "days": days}, {"season": season})
    rows.require_non_negative("cases", "days")
    number, calendars = _read_seasons(rows, unit, calendar)
    number = _without_unknown_week(rows, number)
    if "year" in rows:
        valid = (rows["year"] % 1 == 0) & (rows["year"] >= 1000) & (rows["year"] <= 2999)
        rows.require("year", valid, "this is not a calendar year", "Write years in full, such as 1998.")
    if calendars:
        return rows, number, calendars
    if unit == "week" and "year" in rows:
        return rows, number, fitting_calendars(rows["year"], number, rows["cases"])
    return rows, number, WHOLE_WEEKS


def _without_unknown_week(rows: Rows, number: Floats) -> Floats:
    """Leave out the rows of week 99, in which agencies put the cases whose week is not known."""
    unknown = number == _UNKNOWN_WEEK
    if unknown.all():
        raise DataError("every row is in week 99, which means an unknown week", "Loosen the row filter.")
    if unknown.any():
        lost, total = rows["cases"][unknown].sum(), rows["cases"].sum()
        reason = (
            f"being in week 99, which means an unknown week and holds {lost:,.10g} of the {total:,.10g} cases"
        )
        rows.drop(unknown, "unknown-week", reason, about=["season"])
        rows.notes[-1] = replace(rows.notes[-1], severity="warning" if lost > 0.05 * total else "info")
    return number[~unknown]


def _read_seasons(rows: Rows, unit: str, calendar: str | None) -> tuple[Floats, tuple[str, ...]]:
    """Each row's month or week as a number, and the calendar that is given or those that dates allow.

    Where "season" tells the year too, that becomes "year".
    """
    column, given = rows.series("season"), (calendar,) if calendar else ()
    if unit == "week" and (spans := split_week_spans(column)):
        rows["year"], number, days = spans
        rows.names["year"] = rows.names["season"]
        if "days" not in rows:
            rows["days"], rows.names["days"] = days.astype(float), rows.names["season"]
        return number, given
    if dated := split_periods(column, unit):
        rows["year"], rows["season"], notes = dated
        rows.notes += notes
        rows.names["year"] = rows.names["season"]
        return _season_numbers(rows, unit), given
    written_dates = column.dtype.kind == "O" and re.search(r"\d{4}", label_text(column.iloc[0]))
    if column.dtype.kind != "M" and not written_dates:
        return _season_numbers(rows, unit), given
    dates = pd.DatetimeIndex(parse_dates(column))
    calendars = given or _calendars_of(rows, "season", dates, unit)
    rows["year"], number = _years_and_seasons(dates, unit, calendars[0])
    rows.names.setdefault("year", rows.names["season"])
    different = pd.Series(dates).groupby([rows["year"], number]).transform("nunique").to_numpy()
    remedy = "Switch between months and weeks, or treat these as dates of cases."
    rows.require("season", different == 1, f"one {unit} has several different dates", remedy)
    return number, calendars


def _calendars_of(rows: Rows, role: str, dates: pd.DatetimeIndex, unit: str) -> tuple[str, ...]:
    """The calendars that the dates allow. The first is used, with a warning if it has a rival."""
    calendars = calendars_of_dates(dates, rows.names[role]) if unit == "week" else ("iso",)
    if len(calendars) > 1:
        message = (
            "Every date is a Sunday, and is taken to end an ISO week. If it starts a US (MMWR) week, choose"
            " that calendar: most weeks' numbers are then one higher."
        )
        rows.note("sunday-weeks", message, "warning", about=[role])
    return calendars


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
    calendar = calendar or _calendars_of(rows, "dates", seen, unit)[0]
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
    years, number = _years_and_seasons(recorded, unit, calendar)
    daily = pd.DataFrame({"number": number, "cases": counts.astype(float), "days": 1.0})
    periods = daily.groupby([years, number]).agg({"number": "first", "cases": "sum", "days": "sum"})
    return _pooled(periods, unit, rows.notes, "set the dates of recording to include them")


def _has_nearly_every_day(dates: pd.DatetimeIndex) -> bool:
    days = (dates.max() - dates.min()).days + 1
    return dates.nunique() >= max(_FEWEST_DAILY_COUNTS, _NEARLY_EVERY_DAY * days)


def _whole_seasons(dates: pd.DatetimeIndex, unit: str, calendar: str) -> tuple[pd.Timestamp, pd.Timestamp]:
    """The first day of the earliest date's month or week, and the last day of the latest date's."""

    def days_of_its_season(date: pd.Timestamp) -> pd.DatetimeIndex:
        month = pd.Timedelta(days=31)
        near = pd.date_range(date - month, date + month)
        number = _years_and_seasons(near, unit, calendar)[1]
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


def _years_and_seasons(dates: pd.DatetimeIndex, unit: str, calendar: str) -> tuple[Floats, Floats]:
    if unit == "month":
        return dates.year.to_numpy(), dates.month.to_numpy()
    return weeks_of_dates(dates, calendar)


def _season_numbers(rows: Rows, unit: str) -> Floats:
    codes, distinct = pd.factorize(rows["season"])
    texts = [label_text(value).strip().lower().rstrip(".") for value in distinct]
    named = MONTHS_IN_ANY_LANGUAGE if unit == "month" else {}
    found = [re.fullmatch(r"(?:w|wk|week|m|month)? ?(\d{1,3})", text) for text in texts]
    number = np.array(
        [named.get(text, int(match[1]) if match else 0) for text, match in zip(texts, found, strict=True)]
    )
    most = 12 if unit == "month" else 53
    valid = (number >= 1) & (number <= most)
    if unit == "week":
        valid |= number == _UNKNOWN_WEEK
    wrong = first_few(map(label_text, distinct[~valid]), 3, quote=True)
    remedy = (
        "Use names such as Jan, or 1 to 12; if these are weeks, say so."
        if unit == "month"
        else "Number the weeks from 1 to 53."
    )
    rows.require("season", valid[codes], f"{wrong} cannot be read as one of a year's {most} {unit}s", remedy)
    return number[codes]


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
        return _LENGTHS[number - 1]
    year = rows["year"]
    leap = (year % 4 == 0) & ((year % 100 != 0) | (year % 400 == 0))
    return np.where(leap & (number == 2), 29, np.floor(_LENGTHS[number - 1]))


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
        f"{_season_name(n, unit)} {year}"
        for year, n in every
        if first < (year, n) < last and year in years and (year, n) not in present
    ]
    message = (
        f"There is no row for {first_few(missing)}, so those days are not counted. If they had no cases, add"
        " rows with 0."
    )
    return [Note("gaps", message, "warning")] if missing else []


def _season_name(number: int, unit: str) -> str:
    return _NAMES[number - 1] if unit == "month" else f"week {number}"


def _years_vary_notes(periods: pd.DataFrame, pooled: pd.DataFrame, unit: str) -> list[Note]:
    """A warning when a season's counts differ between years by more than Poisson counts would."""
    cases = periods["cases"].to_numpy()
    expected = (periods["days"] * periods["number"].map(pooled["cases"] / pooled["days"])).to_numpy()
    some = expected > 0
    freedom = some.sum() - (pooled["cases"] > 0).sum()
    if freedom <= 0 or not whole(cases):
        return []
    pearson = np.sum((cases - expected)[some] ** 2 / expected[some])
    message = (
        f"The cases in the same {unit} vary between years {pearson / freedom:.1f} times as much as chance"
        " would make them. The tests and intervals ignore that, so they look more certain about a typical"
        " year than they should. If some years are incomplete, a long-term rise or fall can also look like a"
        " season."
    )
    return [Note("years-vary", message, "warning")] if chdtrc(freedom, pearson) < 0.01 else []


def _pooled(periods: pd.DataFrame, unit: str, notes: list[Note], remedy: str = "add them with 0") -> Reshaped:
    """One row a season, summed over the years. Where years are known, they index `periods`.

    `remedy` says how to bring in seasons that had no cases.
    """
    table = periods.groupby("number")[["cases", "days"]].sum()
    number = table.index.to_numpy()
    if absent := [_season_name(n, unit) for n in range(1, 13 if unit == "month" else 53) if n not in number]:
        message = f"The data do not cover {first_few(absent)}. If they had no cases, {remedy}."
        notes.append(Note("part-year", message, "warning"))
    if isinstance(periods.index, pd.MultiIndex):
        notes += _years_vary_notes(periods, table, unit)
    if unit == "month":
        middle_day = (np.cumsum(_LENGTHS) - _LENGTHS / 2)[number - 1]
    else:
        middle_day = np.minimum(7 * number - 3.5, 365)
    frame = pd.DataFrame(
        {
            "season": [_season_name(n, unit) for n in number],
            "position": middle_day / 365.25,
            "cases": table["cases"].array,
            "days": table["days"].array,
        }
    )
    return Reshaped(frame=frame, notes=tuple(notes))
