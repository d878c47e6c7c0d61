"""Dates and periods that a file stores as numbers: the formats of Stata, SPSS, SAS, R and pandas.

Days and months become dates. Weeks, quarters and half-years become labels, since their first days would pass
for the dates of cases and leave the months between them empty.
"""

import re

import numpy as np
import pandas as pd
import pyarrow as pa

_STATA = re.compile(r"%-?(?:t([cCdwmqhy])|d)(.*)")
_STATA_MONTHS = {"m": 1, "q": 3, "h": 6, "y": 12}
# Display formats, without their widths, by the period that they show.
_SPSS = {"MOYR": "day", "QYR": "quarter", "WKYR": "week"}
_SAS_DAYS = {
    r"(?:NLDATE)?YEAR": "year",
    r"YYQR?[CDNPSZ]?|QTRR?|NLDATEYQ[LMS]?": "quarter",
    r"(?:DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM)[BCDNPS]?|MONYY|YYMON|MONNAME|MONTH|DATE|DAY|DOWNAME|JULDAY|JULIAN"
    r"|WEEK(?:DAT[EX]|DAY|[UVW])|YYWEEK[UVW]|WORDDAT[EX]|(?:[BE]|IS)8601DA|NLDATE[A-Z]*|MINGUO|NENGO"
    r"|EURDF(?:DD|DE|DN|DWN|MN|MY|WDX|WKX)": "day",
}
_SAS_SECONDS = (
    r"DATETIME|DATEAMPM|MDYAMPM|TOD|DT(?:DATE|MONYY|WKDATX|YEAR|YYQC)|(?:[BE]|IS)8601(?:D[NTXZ]|LX)"
    r"|NLDATM(?!TM|TZ)[A-Z]*|EURDFDT"
)
# Everyday formats of a whole date, which have always been read as dates. Others can be kept as numbers.
_EVERYDAY = {
    "Stata": r"%t[cCd]|%d|%tdD_m_Y|%tdCCYY-NN-DD",
    "SPSS": r"(?:[AEJS]?DATE|DATETIME|YMDHMS)[\d.]*",
    "SAS": r"(?:(?:DDMMYY|MMDDYY|YYMMDD)[BCDNPS]?|DATE|WEEKDAT[EX]|DATETIME|DATEAMPM|MDYAMPM"
    r"|(?:[BE]|IS)8601D[ANT])[\d.]*",
    "R": r"Date|POSIXct",
}
_DURATIONS = {"SPSS": r"[DM]?TIME", "SAS": r"TIME|TIMEAMPM|TOD|HHMM|HOUR|MMSS|(?:[BE]|IS)8601TM"}
_STATA_DATE_PARTS = re.compile("YY|yy|DD|dd|NN|nn|[Mm]on|JJJ|jjj")
_DAY = 86_400
# Stata, and SAS's TOD, may show just the time of a whole date. No length of time is this long, in seconds.
_LONGEST_DURATION = 10 * 365 * _DAY
_FIRST, _LAST = np.datetime64("0001-01-01"), np.datetime64("9999-12-31")


def is_everyday_date(package: str, display: str) -> bool:
    return re.fullmatch(_EVERYDAY[package], display) is not None


def as_seconds(values: np.ndarray, package: str, display: str) -> np.ndarray | None:
    """Numbers that are shown as a length of time or a time of day, in seconds; None for any others."""
    name = _without_width(display)
    if package == "Stata":
        found = _STATA.fullmatch(display)
        if not (found and found[1] in ("c", "C") and found[2]) or _STATA_DATE_PARTS.search(found[2]):
            return None
        values = values / 1000
    elif package not in _DURATIONS or not re.fullmatch(_DURATIONS[package], name):
        return None
    may_be_dates = package == "Stata" or name == "TOD"
    return None if may_be_dates and (np.abs(values) > _LONGEST_DURATION).any() else values


def _without_width(display: str) -> str:
    return display.upper().rstrip("0123456789.")


def from_format(values: np.ndarray, package: str, display: str) -> pa.Array | None:
    """Numbers as what their display format shows; None if that is no date.

    A number that lies outside the calendar becomes missing.
    """
    if package == "R":
        seconds = {"Date": np.floor(values) * _DAY, "POSIXct": values}.get(display)
        return None if seconds is None else pa.array(_moments("1970-01-01", seconds))
    if package == "Stata":
        return _from_stata(values, display)
    name = _without_width(display)
    if package == "SPSS":
        if is_everyday_date(package, name):
            seconds = values if name in ("DATETIME", "YMDHMS") else np.floor(values / _DAY) * _DAY
            return pa.array(_moments("1582-10-14", seconds))
        return _as_shown(_moments("1582-10-14", values), _SPSS[name]) if name in _SPSS else None
    if re.fullmatch(_SAS_SECONDS, name):
        return pa.array(_moments("1960-01-01", values))
    period = next((period for pattern, period in _SAS_DAYS.items() if re.fullmatch(pattern, name)), None)
    return None if period is None else _as_shown(_moments("1960-01-01", values * _DAY), period)


def from_periods(ordinals: pa.Array, frequency: str) -> pa.Array:
    """A pandas column of periods. Fiscal years and quarters keep the numbers that pandas shows."""
    whole = ordinals.fill_null(pd.NaT.value).to_numpy()
    periods = pd.PeriodIndex.from_ordinals(whole, freq=frequency)
    missing = periods.isna()
    if frequency.startswith(("Y", "A")):
        return pa.array(np.asarray(periods.year), mask=missing)
    if frequency.startswith("Q"):
        return _labels(periods.strftime("%F-Q%q").to_numpy(), missing)
    if frequency.startswith("W"):
        return _labels(periods.astype(str).to_numpy(), missing)
    return pa.array(periods.to_timestamp().to_numpy("datetime64[us]"))


def _from_stata(values: np.ndarray, display: str) -> pa.Array | None:
    found = _STATA.fullmatch(display)
    if not found:
        return None
    unit = (found[1] or "d").lower()
    if unit == "c":
        return pa.array(_moments("1960-01-01", values / 1000))
    if unit == "d":
        return pa.array(_moments("1960-01-01", np.floor(values) * _DAY))
    if unit == "y":
        return None  # the number is the year itself
    if unit == "w":
        years, week = np.divmod(np.floor(values), 52)
        first = _months_on(12 * years).astype("datetime64[D]") + (7 * week).astype("timedelta64[D]")
        return _weeks(first, np.where(week == 51, _year_end(first), first + 6))
    starts = _months_on(np.floor(values) * _STATA_MONTHS[unit])
    return pa.array(starts) if unit == "m" else _parts_of_years(starts, unit.upper(), _STATA_MONTHS[unit])


def _moments(origin: str, seconds: np.ndarray) -> np.ndarray:
    start = np.datetime64(origin)
    least, most = (np.array([_FIRST, _LAST]) - start) / np.timedelta64(1, "s")
    seconds = np.where((seconds < least) | (seconds >= most + _DAY), np.nan, seconds)
    return (start + np.round(seconds * 1000).astype("timedelta64[ms]")).astype("datetime64[us]")


def _months_on(months: np.ndarray) -> np.ndarray:
    """The first days of months counted from January 1960."""
    years = 1960 + months / 12
    months = np.where((years < 1) | (years >= 10_000), np.nan, months)
    return (np.datetime64("1960-01") + months.astype("timedelta64[M]")).astype("datetime64[us]")


def _as_shown(moments: np.ndarray, period: str) -> pa.Array:
    """SPSS and SAS store a full date under any format. It is kept wherever it says more than its period."""
    known = pd.DatetimeIndex(moments).dropna().unique()
    if period == "week" and (known.day_of_year % 7 == 1).all():
        first = moments.astype("datetime64[D]")
        return _weeks(first, np.minimum(first + 6, _year_end(first)))
    if period == "quarter" and (4 * known.year + known.quarter).is_unique:
        return _parts_of_years(moments, "Q", 3)
    if period == "year" and known.year.is_unique:
        return pa.array(moments.astype("datetime64[Y]").astype(np.int64) + 1970, mask=np.isnat(moments))
    return pa.array(moments)


def _year_end(days: np.ndarray) -> np.ndarray:
    return (days.astype("datetime64[Y]") + 1).astype("datetime64[D]") - 1


def _weeks(first: np.ndarray, last: np.ndarray) -> pa.Array:
    """Weeks by their first and last days, since those counted from 1 January are not all 7 days long."""
    return _labels(np.datetime_as_string(first) + "/" + np.datetime_as_string(last), np.isnat(first))


def _parts_of_years(moments: np.ndarray, letter: str, months: int) -> pa.Array:
    part = moments.astype("datetime64[M]").astype(np.int64) % 12 // months + 1
    years = np.datetime_as_string(moments, unit="Y")
    return _labels(years + f"-{letter}" + part.astype("U1"), np.isnat(moments))


def _labels(texts: np.ndarray, missing: np.ndarray) -> pa.Array:
    """Labels in the order of time, which is also their alphabetical order."""
    positions, levels = pd.factorize(pd.Series(texts).mask(missing), sort=True)
    return pa.DictionaryArray.from_arrays(
        pa.array(positions, mask=missing), pa.array(list(levels), pa.string()), ordered=True
    )
