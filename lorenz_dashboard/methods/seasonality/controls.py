"""The side panel of the seasonality page."""

from dataclasses import replace

import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data, optional_column
from lorenz_dashboard.analysis.compute import Analysis, Step
from lorenz_dashboard.data_step import roles
from lorenz_dashboard.data_step.accounting import RowUse
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.data_step.format_1 import from_format_1
from lorenz_dashboard.data_step.questions import Answer, Question
from lorenz_dashboard.methods.contract import Setup, ShareSlider, choose_level

from . import report

_LAYOUTS = {"month": "A month's count", "week": "A week's count", "dates": "The date of a case"}
_UNITS = {"month": "Month", "week": "Week"}
_CALENDARS = {
    "iso": "ISO weeks, from Monday",
    "mmwr": "US (MMWR) weeks, from Sunday",
    "january": "From 1 January, with a short week 53",
    "january-52": "From 1 January, with a long week 52",
}
_ROLES = {"week": roles.WEEK, "month": roles.MONTH, "dates": roles.DATE}


def choose(pick: Picker) -> Setup[lc.Seasonality, None, float]:
    layout = pick.layout("layout", "Each row holds", _LAYOUTS, pick.first_fitting(_ROLES) or "month")
    if layout == "dates":
        counting, rows = _choose_dates(pick)
    else:
        counting, rows = _choose_seasons(pick, unit=layout)
    split = pick.split(also=rows.groups[1:])
    with pick.controls.fold("More options"):
        level = choose_level(pick)
    # These are the columns of the table that the counting step makes.
    call = Call(
        lc.seasonality, Data("cases"), Data("days"), labels=Data("season"), positions=Data("position")
    )
    return Setup(
        analysis=Analysis(call, (counting,), split, level=level),
        details=None,
        slider=ShareSlider("Busiest share of the year", 25),
        build_report=report.build,
        rows=replace(rows, groups=[*rows.groups, split]) if any(rows.counts) else None,
    )


def _choose_dates(pick: Picker) -> tuple[Step, RowUse]:
    dates = pick.column("dates", "Date", roles.DATE)
    cases = pick.optional("count", "Cases on that row", roles.CASES, placeholder="One")
    guess = "week" if dates and _weekly(pick.data.frame[dates]) else "month"
    unit = pick.controls.choice("unit", "Group by", _UNITS, guess, style="buttons")
    start = pick.controls.text("start", "Recording began", placeholder="Such as 2021-03-15").strip()
    end = pick.controls.text("end", "Recording ended", placeholder="Such as 2024-12-31").strip()
    counting = Call(
        lc.count_dates,
        Data(dates),
        cases=optional_column(cases),
        unit=unit,
        start=start or None,
        end=end or None,
    )
    return counting, RowUse([dates], counts=[cases])


def _weekly(dates: pd.Series) -> bool:
    if dates.dtype.kind in "iuf":
        dates = pd.to_datetime(dates.drop_duplicates().map("{:.0f}".format), format="%Y%m%d", errors="coerce")
    return dates.dtype.kind == "M" and dates.nunique() >= 8 and dates.dt.day_of_week.nunique() == 1


def _choose_seasons(pick: Picker, unit: str) -> tuple[Step, RowUse]:
    """The step that counts the cases and days of each season, and how it uses the rows."""
    season = pick.column(unit, _UNITS[unit], _ROLES[unit])
    cases = pick.column("cases", "Cases", roles.CASES_ALONE)
    hint = "With it, leap years and incomplete years get their true days."
    year = pick.optional("year", "Year", roles.CALENDAR_YEAR, help=hint)
    days = pick.optional("days", "Days", roles.DAYS, placeholder="From the calendar")
    calendar = None
    if unit == "week" and season and cases and not days:
        calendar = _choose_calendar(pick, season, cases, year)
    counting = Call(
        lc.count_seasons,
        Data(season),
        Data(cases),
        year=optional_column(year),
        days=optional_column(days),
        unit=unit,
        calendar=calendar,
    )
    return counting, RowUse([season, year], counts=[cases])


def _choose_calendar(pick: Picker, week: str, cases: str, year: str | None) -> str | None:
    """How the weeks are numbered. The whole table tells it, so that every group of a split agrees."""
    frame = pick.data.frame
    try:
        possible = lc.week_calendars(frame[week], frame[cases], year=frame[year] if year else None)
    except lc.DataError:  # the analysis itself names the cell
        possible = ("iso",)
    if not possible:
        return None
    told = len(possible) == 1 or set(possible) == {"iso", "mmwr"}
    calendar: str | None = pick.controls.choice(
        "calendar", "Weeks are numbered as", _CALENDARS, possible[0] if told else None, placeholder="Choose"
    )
    if calendar is None and not from_format_1(pick.controls):
        answers = [Answer(_CALENDARS[name], {"calendar": name}) for name in possible]
        text = "How are the weeks numbered? That decides how many days the last week of the year has."
        pick.unanswered.append(Question(text, pick.controls, answers))
    return calendar
