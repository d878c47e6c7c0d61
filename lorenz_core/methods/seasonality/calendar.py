"""From months, weeks or dates to the cases and days of each season."""

import datetime
import re

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from lorenz_core.checks import Column, Floats, Rows, as_series, check_choice, column_name, label_text, whole
from lorenz_core.results import DataError, Note, first_few
from lorenz_core.tables.dates import parse_dates, split_periods
from lorenz_core.tables.labels import MONTHS
from lorenz_core.tables.reshape import Reshaped

_NAMES = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
_LENGTHS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


def count_seasons(
    season: Column, cases: Column, *, year: Column = None, days: Column = None, unit: str = "month"
) -> Reshaped:
    """Pool counts by month (names or 1 to 12) or by ISO week (1 to 53), for `seasonality`.

    With `year`, only the months or weeks that are listed count towards the days, and leap years are known.
    `season` may also hold its year (2019-01, Jan 2019, 2019-W01), or be dates, each naming the month or week
    that holds it. `days` overrules the calendar. The frame has the columns season, position, cases and days.
    """
    check_choice(unit, "the unit", ("month", "week"))
    rows = Rows({"cases": cases, "year": year, "days": days}, {"season": season})
    rows.require_non_negative("cases", "days")
    column = rows.series("season")
    if dated := split_periods(column, unit):
        rows["year"], rows["season"], notes = dated
        rows.notes += notes
        rows.names["year"] = rows.names["season"]
        number = _numbers(rows, unit)
    elif column.dtype.kind == "M" or (
        re.search(r"\d{4}", label_text(column.iloc[0])) and column.dtype.kind == "O"
    ):
        dates = pd.DatetimeIndex(parse_dates(column))
        rows["year"], number = _place(dates, unit)
        rows.names.setdefault("year", rows.names["season"])
        spread = pd.Series(dates).groupby([rows["year"], number]).transform("nunique").to_numpy()
        rows.require(
            "season",
            spread == 1,
            f"one {unit} has several different dates",
            "Choose the other unit, or treat these as dates of cases.",
        )
    else:
        number = _numbers(rows, unit)
    if "year" in rows:
        valid = (rows["year"] % 1 == 0) & (rows["year"] >= 1000) & (rows["year"] <= 2999)
        rows.require("year", valid, "this is not a calendar year", "Write years in full, such as 1998.")
    table = pd.DataFrame(
        {
            "number": number,
            "cases": rows["cases"],
            "days": rows["days"] if "days" in rows else _days(rows, number, unit),
        }
    )
    if "year" not in rows:
        repeats = table["number"].map(table["number"].value_counts())
        if "days" not in rows:
            remedy = "Choose the year column, so that the days can be counted."
            rows.require(
                "season",
                (repeats == repeats.median()).to_numpy(),
                f"some {unit}s have more rows than others",
                remedy,
            )
            table["days"] /= repeats
            rows.notes.append(
                Note(
                    "typical-year",
                    "No year is given, so the days are those of an average year, and the rates add up all"
                    " years.",
                )
            )
        return _pooled(table, unit, rows.notes)

    cells = table.groupby([rows["year"], number])
    remedy = "Each row of one period must give the same days."
    rows.require(
        "days" if "days" in rows else "season",
        (cells["days"].transform("nunique") == 1).to_numpy(),
        f"rows of one {unit} differ in their days",
        remedy,
    )
    if cells.size().nunique() > 1:
        rows.notes.append(
            Note(
                "uneven-rows",
                f"Some {unit}s have more rows than others, and all were summed. Check that none is repeated"
                " or missing.",
                "warning",
            )
        )
    periods = cells.agg({"number": "first", "cases": "sum", "days": "first"})
    return _pooled(periods, unit, [*rows.notes, *_gaps(periods.index, unit)])


def count_dates(
    dates: Column, *, cases: Column = None, unit: str = "month", start: object = None, end: object = None
) -> Reshaped:
    """Count a list of case dates by month or ISO week, for `seasonality`. `cases` counts each date's row.

    Recording ran from `start` to `end` inclusive: by default, the whole months or weeks from the first case
    to the last.
    """
    check_choice(unit, "the unit", ("month", "week"))
    rows = Rows(
        {"cases": cases},
        {
            "dates": (
                parse_dates(dates)
                .set_axis(as_series(dates, "dates").index)
                .rename(column_name(dates, "dates"))
            )
        },
    )
    rows.require_non_negative("cases")
    seen = pd.DatetimeIndex(rows["dates"]).tz_localize(None).normalize()
    if (unit == "month" and seen.day_of_week.nunique() == 1) or (unit == "week" and seen.day.nunique() == 1):
        rows.notes += [_wrong_unit(unit)] * (seen.nunique() >= 8)
    period = "M" if unit == "month" else "W"
    first = seen.min().to_period(period).start_time if start is None else _day(start)
    last = seen.max().to_period(period).end_time.normalize() if end is None else _day(end)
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
    guessed = start is None or end is None
    rows.notes.append(
        Note(
            "period",
            message + " If it began earlier or ended later, or part-way through, set its dates." * guessed,
        )
    )
    calendar = pd.date_range(first, last)
    counts = np.bincount(
        (rows["dates"] - first).days, None if cases is None else rows["cases"], len(calendar)
    )
    years, number = _place(calendar, unit)
    daily = pd.DataFrame({"number": number, "cases": counts.astype(float), "days": 1.0})
    periods = daily.groupby([years, number]).agg({"number": "first", "cases": "sum", "days": "sum"})
    return _pooled(periods, unit, rows.notes)


def _wrong_unit(unit: str) -> Note:
    other = "week" if unit == "month" else "month"
    message = (
        f"The dates all fall on the same day of the {other}, so they seem to name {other}s. Shared out among"
        f" {unit}s, they make a false pattern: group them by {other}."
    )
    return Note("wrong-unit", message, "warning")


def _day(value: object) -> pd.Timestamp:
    try:
        return pd.Timestamp(datetime.date.fromisoformat(str(value)[:10]))
    except ValueError:
        raise DataError(f'"{value}" is not a date in the form 2024-03-31', "Write the year first.") from None


def _place(dates: pd.DatetimeIndex, unit: str) -> tuple[Floats, Floats]:
    if unit == "month":
        return dates.year.to_numpy(), dates.month.to_numpy()
    iso = dates.isocalendar()
    return iso["year"].to_numpy(dtype=int), iso["week"].to_numpy(dtype=int)


def _numbers(rows: Rows, unit: str) -> Floats:
    codes, distinct = pd.factorize(rows["season"])
    texts = [label_text(value).strip().lower().rstrip(".") for value in distinct]
    named = MONTHS if unit == "month" else {}
    found = [re.fullmatch(r"(?:w|wk|week|m|month)? ?(\d{1,3})", text) for text in texts]
    number = np.array(
        [named.get(text, int(match[1]) if match else 0) for text, match in zip(texts, found, strict=True)]
    )
    most = 12 if unit == "month" else 53
    valid = (number >= 1) & (number <= most)
    wrong = first_few(map(label_text, distinct[~valid]), 3, quote=True)
    remedy = (
        "Use names such as Jan, or 1 to 12; if these are weeks, say so."
        if unit == "month"
        else "Number the weeks from 1 to 53."
    )
    rows.require("season", valid[codes], f"a year has {most} {unit}s at most, and none is {wrong}", remedy)
    return number[codes]


def _weeks_in(year: int) -> int:
    return datetime.date(year, 12, 28).isocalendar().week


def _days(rows: Rows, number: Floats, unit: str) -> Floats:
    if "year" not in rows:
        if unit == "week":
            rows.require(
                "season",
                number < 53,
                "only some years have a week 53",
                "Choose the year column or a column of days, or filter that week out.",
            )
        return _LENGTHS[number - 1] if unit == "month" else np.full(len(number), 7.0)
    year = rows["year"]
    if unit == "week":
        return np.full(len(number), 7.0)
    leap = (year % 4 == 0) & ((year % 100 != 0) | (year % 400 == 0))
    return np.floor(_LENGTHS[number - 1]) + (leap & (number == 2))


def _gaps(listed: pd.MultiIndex, unit: str) -> list[Note]:
    present = {(int(year), int(number)) for year, number in listed}
    first, last = min(present), max(present)
    every = (
        (year, n)
        for year in range(first[0], last[0] + 1)
        for n in range(1, 13 if unit == "month" else _weeks_in(year) + 1)
    )
    years = {year for year, _ in present}
    missing = [
        f"{_name(n, unit)} {year}"
        for year, n in every
        if first < (year, n) < last and year in years and (year, n) not in present
    ]
    message = (
        f"There is no row for {first_few(missing)}, so those days are not counted. If they had no cases, add"
        " rows with 0."
    )
    return [Note("gaps", message, "warning")] if missing else []


def _name(number: int, unit: str) -> str:
    return _NAMES[number - 1] if unit == "month" else f"week {number}"


def _pooled(periods: pd.DataFrame, unit: str, notes: list[Note]) -> Reshaped:
    table = periods.groupby("number")[["cases", "days"]].sum()
    number = table.index.to_numpy()
    if absent := [_name(n, unit) for n in range(1, 13 if unit == "month" else 53) if n not in number]:
        notes.append(
            Note(
                "part-year",
                f"The data do not cover {first_few(absent)}. If they had no cases, add them with 0.",
                "warning",
            )
        )
    expected = (periods["days"] * periods["number"].map(table["cases"] / table["days"])).to_numpy()
    some = expected > 0
    freedom = some.sum() - (table["cases"] > 0).sum()
    if isinstance(periods.index, pd.MultiIndex) and freedom > 0 and whole(periods["cases"].to_numpy()):
        pearson = np.sum((periods["cases"].to_numpy() - expected)[some] ** 2 / expected[some])
        if chdtrc(freedom, pearson) < 0.01:
            message = (
                f"The same {unit} varies between years {pearson / freedom:.1f} times as much as chance would"
                " make it. The tests and intervals ignore that, so they are too confident about a typical"
                " year; with incomplete years, a trend can also pose as a season."
            )
            notes.append(Note("years-vary", message, "warning"))
    position = (
        (np.cumsum(_LENGTHS) - _LENGTHS / 2)[number - 1]
        if unit == "month"
        else np.minimum(7 * number - 3.5, 365)
    )
    frame = pd.DataFrame(
        {
            "season": [_name(n, unit) for n in number],
            "position": position / 365.25,
            "cases": table["cases"].array,
            "days": table["days"].array,
        }
    )
    return Reshaped(frame=frame, notes=tuple(notes))
