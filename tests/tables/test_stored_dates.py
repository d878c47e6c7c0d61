"""Dates and periods that a file stores as numbers, and what the seasons make of them."""

import datetime
import io

import numpy as np
import pandas as pd
import pyreadstat
import pytest

import lorenz_core as lc
from lorenz_core.tables import FORMAT_1_CHOICES

DAY = pd.Timestamp("2019-08-15")
# Days since 1960 for Stata and SAS, and seconds since the Gregorian calendar began for SPSS.
DAYS = (DAY - pd.Timestamp("1960-01-01")).days


def spss(*day):
    return (datetime.date(*day) - datetime.date(1582, 10, 14)).days * 86_400


def written(folder, kind, display, values, **columns):
    path, frame = folder / "table", pd.DataFrame({"t": np.array(values, dtype=float), **columns})
    getattr(pyreadstat, f"write_{kind}")(frame, path, variable_format={"t": display})
    return path


@pytest.mark.parametrize(
    ("kind", "display", "stored", "expected"),
    [
        *(("dta", each, DAYS, DAY) for each in ("%td", "%tdDD/NN/CCYY", "%-tdMon_dd,_CCYY", "%dD_m_Y")),
        ("dta", "%tcDDmonCCYY_HH:MM", DAYS * 86_400_000 + 3_600_000, pd.Timestamp("2019-08-15 01:00")),
        ("dta", "%tm", 715, pd.Timestamp("2019-08-01")),
        ("dta", "%tmMon_CCYY", -1, pd.Timestamp("1959-12-01")),
        ("dta", "%tw", 0, "1960-01-01/1960-01-07"),
        ("dta", "%tw", -1, "1959-12-24/1959-12-31"),
        ("dta", "%tq", 238, "2019-Q3"),
        ("dta", "%th", 119, "2019-H2"),
        ("dta", "%ty", 2019, 2019),
        ("dta", "%9.0g", 715, 715),
        ("sav", "MOYR8", spss(2019, 8, 1), pd.Timestamp("2019-08-01")),
        ("sav", "QYR8", spss(2019, 7, 1), "2019-Q3"),
        ("sav", "WKYR10", spss(2019, 12, 31), "2019-12-31/2019-12-31"),
        ("sav", "WKYR10", spss(2019, 8, 15), DAY),
        ("sav", "MONTH3", 8, 8),
        *(("xport", each, DAYS, DAY) for each in ("MONYY7.", "YYMMN6.", "YYMMD7.", "YYMON.", "WORDDATE18.")),
        ("xport", "YYQ6.", DAYS, "2019-Q3"),
        ("xport", "YEAR4.", DAYS, 2019),
        ("xport", "DTMONYY7.", DAYS * 86_400, DAY),
        ("xport", "BEST12.", DAYS, DAYS),
    ],
)
def test_formats(tmp_path, kind, display, stored, expected):
    column = lc.read_table(written(tmp_path, kind, display, [stored, np.nan], n=[1, 2])).frame["t"]
    assert column[0] == expected
    assert pd.isna(column[1])


@pytest.mark.parametrize("unit", ["tw", "tm", "tq", "th"])
def test_stata_periods_start_where_pandas_says(tmp_path, unit):
    path = written(tmp_path, "dta", f"%{unit}", np.random.default_rng(0).integers(-150, 400, 200))
    starts, ours = pd.read_stata(path)["t"], lc.read_table(path).frame["t"]
    expected = {
        "tw": starts.dt.strftime("%Y-%m-%d"),
        "tm": starts.dt.strftime("%Y-%m-%d"),
        "tq": starts.dt.strftime("%Y-Q") + starts.dt.quarter.astype(str),
        "th": starts.dt.strftime("%Y-H") + (starts.dt.month // 7 + 1).astype(str),
    }
    assert ours.astype(str).str[:10].tolist() == expected[unit].tolist()


def test_one_case_a_day_has_no_season_in_stata_weeks_or_months(tmp_path):
    days = pd.date_range("2019-01-01", "2021-12-31")
    weeks = 52 * (days.year - 1960) + np.minimum((days.day_of_year - 1) // 7, 51)
    months = 12 * (days.year - 1960) + days.month - 1
    for unit, display, stored, count in (("week", "%tw", weeks, 52), ("month", "%tm", months, 12)):
        periods, cases = np.unique(stored, return_counts=True)
        frame = lc.read_table(written(tmp_path, "dta", display, periods, cases=cases)).frame
        seasons = lc.count_seasons(frame["t"], frame["cases"], unit=unit)
        assert (len(seasons.frame), seasons.notes) == (count, ())
        assert seasons.frame["days"].tolist() == seasons.frame["cases"].tolist()


def test_quarters_and_weeks_do_not_pass_for_months(tmp_path):
    for display in ("%tq", "%th", "%tw"):
        frame = lc.read_table(written(tmp_path, "dta", display, range(8), cases=range(8))).frame
        with pytest.raises(lc.DataError):
            lc.count_seasons(frame["t"], frame["cases"])
        with pytest.raises(lc.DataError):
            lc.count_dates(frame["t"])


@pytest.mark.parametrize(("display", "kind"), [("%tw", "week"), ("%tq", "period"), ("%th", "period")])
def test_the_labels_are_known_as_times_whatever_the_name(tmp_path, display, kind):
    frame = lc.read_table(written(tmp_path, "dta", display, range(60))).frame
    assert lc.describe_table(frame).columns["t"].kind == kind


def test_the_stored_numbers_stay_within_reach(tmp_path):
    path = written(tmp_path, "dta", "%tm", [715, 716])
    assert lc.read_table(path, choices=FORMAT_1_CHOICES).frame["t"].tolist() == [715, 716]
    table = lc.read_table(written(tmp_path, "dta", "%tm", [8_888_888, 9_999_999]))
    assert (table.frame["t"].tolist(), table.notes[0].code) == ([8_888_888, 9_999_999], "impossible_dates")


@pytest.mark.parametrize(
    ("frequency", "expected"),
    [("D", DAY), ("M", pd.Timestamp("2019-08-01")), ("W", "2019-08-12/2019-08-18"), ("Q", "2019-Q3"),
     ("Q-MAR", "2020-Q2"), ("Y", 2019)],
)  # fmt: skip
def test_parquet_periods(frequency, expected):
    frame = pd.DataFrame({"t": pd.PeriodIndex([DAY, None], freq=frequency), "n": [1, 2]})
    for saved in (frame, frame.set_index("t")):
        column = lc.read_table(io.BytesIO(saved.to_parquet())).frame["t"]
        assert column[0] == expected
        assert pd.isna(column[1])


def test_weekly_periods_are_iso_weeks():
    weeks = pd.period_range("2020-12-21", periods=3, freq="W")
    frame = lc.read_table(pd.DataFrame({"week": weeks, "cases": [52, 53, 1]}).to_parquet()).frame
    seasons = lc.count_seasons(frame["week"], frame["cases"], unit="week").frame
    assert seasons["season"].tolist() == [f"week {cases:g}" for cases in seasons["cases"]]
