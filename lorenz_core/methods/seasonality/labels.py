"""Reading the month or week, and any year, from the label or date of each row."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from lorenz_core.checks import Column, Floats, Rows, as_series, column_name, label_text
from lorenz_core.results import DataError, first_few
from lorenz_core.tables.dates import parse_dates, split_periods, split_week_spans
from lorenz_core.vocabulary.labels import MONTHS_IN_ANY_LANGUAGE

from .weeks import (
    WHOLE_WEEKS,
    calendars_of_dates,
    fitting_calendars,
    weeks_of_dates,
)

_UNKNOWN_WEEK = 99


def season_rows(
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
    calendars = given or calendars_of(rows, "season", dates, unit)
    rows["year"], number = years_and_seasons(dates, unit, calendars[0])
    rows.names.setdefault("year", rows.names["season"])
    different = pd.Series(dates).groupby([rows["year"], number]).transform("nunique").to_numpy()
    remedy = "Switch between months and weeks, or treat these as dates of cases."
    rows.require("season", different == 1, f"one {unit} has several different dates", remedy)
    return number, calendars


def calendars_of(rows: Rows, role: str, dates: pd.DatetimeIndex, unit: str) -> tuple[str, ...]:
    """The calendars that the dates allow. The first is used, with a warning if it has a rival."""
    calendars = calendars_of_dates(dates, rows.names[role]) if unit == "week" else ("iso",)
    if len(calendars) > 1:
        message = (
            "Every date is a Sunday, and is taken to end an ISO week. If it starts a US (MMWR) week, choose"
            " that calendar: most weeks' numbers are then one higher."
        )
        rows.note("sunday-weeks", message, "warning", about=[role])
    return calendars


def years_and_seasons(dates: pd.DatetimeIndex, unit: str, calendar: str) -> tuple[Floats, Floats]:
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
