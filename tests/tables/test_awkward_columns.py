"""One odd date, a long duration or a binary column does not spoil a file."""

import io

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import xlsxwriter

import lorenz_core as lc
from lorenz_core.tables import FORMAT_1_CHOICES
from tests.helpers import ROOT, codes

CASES = ROOT / "tests" / "cases"


def written(folder, kind, display, values):
    path, frame = folder / "table", pd.DataFrame({"t": np.array(values, dtype=float), "n": 1})
    getattr(pyreadstat, f"write_{kind}")(frame, path, variable_format={"t": display})
    return path


@pytest.mark.parametrize(
    ("name", "first", "code"),
    [
        ("missing_date.sav", "2020-03-01", "declared_missing"),
        ("impossible_date.dta", "2020-03-26", "impossible_dates"),
    ],
)
def test_one_date_is_missing(name, first, code):
    table = lc.read_table(CASES / name)
    assert table.frame["onset"][0] == pd.Timestamp(first) and codes(table) == {code}
    assert np.flatnonzero(table.frame["onset"].isna()).tolist() == [1] and "row 2" in table.notes[0].message


@pytest.mark.parametrize("display", ["%tc", "%tw", "%tm", "%tq"])
def test_an_impossible_period_is_missing(tmp_path, display):
    table = lc.read_table(written(tmp_path, "dta", display, [1, 1e30, 2]))
    assert table.frame["t"].isna().tolist() == [False, True, False] and "impossible_dates" in codes(table)


@pytest.mark.parametrize(
    ("kind", "display"),
    [
        *(("dta", each) for each in ("%td", "%tc", "%tdCCYY-NN-DD")),
        *(("sav", each) for each in ("DATE11", "ADATE10", "EDATE8", "SDATE10", "JDATE7", "DATETIME20")),
        *(("xport", each) for each in ("DATE9.", "YYMMDD10.", "E8601DA.", "DATETIME20.")),
    ],
)
def test_everyday_dates_agree_with_pyreadstat_also_in_old_analyses(tmp_path, kind, display):
    in_days = kind != "sav" and display not in ("%tc", "DATETIME20.")
    stored = np.random.default_rng(0).integers(1, 30_000, 20) if in_days else 13e9 + 7e6 * np.arange(20)
    path = written(tmp_path, kind, display, stored)
    theirs = getattr(pyreadstat, f"read_{kind}")(path)[0]["t"]
    assert lc.read_table(path, choices=FORMAT_1_CHOICES).frame["t"].tolist() == list(
        map(pd.Timestamp, theirs)
    )


def test_thirty_hours_stay_thirty_hours():
    def stays(**choices):
        return lc.read_table(CASES / "duration.sav", choices=choices).frame["stay"].tolist()

    assert stays() == [1, 30]
    assert stays(**{"duration:stay": "days"}) == [1 / 24, 1.25]
    assert stays(**{"duration:stay": "hh:mm:ss"}) == ["01:00:00", "30:00:00"]


@pytest.mark.parametrize(
    ("kind", "display", "hour"),
    [("sav", "DTIME11", 3600), ("xport", "TIME8.", 3600), ("dta", "%tcHH:MM", 3.6e6)],
)
def test_durations_and_times_of_day_in_each_package(tmp_path, kind, display, hour):
    assert lc.read_table(written(tmp_path, kind, display, [50 * hour, hour])).frame["t"].tolist() == [50, 1]
    times = lc.read_table(written(tmp_path, kind, display, [6.5 * hour, np.nan])).frame["t"]
    assert times[0] == "06:30:00" and pd.isna(times[1])


def test_a_workbooks_duration_runs_past_a_day():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["stay", "n"])
        sheet.write(1, 0, 1.25, book.add_format({"num_format": "[h]:mm:ss"}))
        sheet.write(1, 1, 3)
    assert lc.read_table(file).frame["stay"].tolist() == ["30:00:00"]


def test_binary_and_nested_parquet_columns_are_left_out():
    columns = {"shape": [b"\x01\xff", None], "point": [b"\x01\x00", b""], "list": [[1], [2, 3]]}
    table = lc.read_table(pd.DataFrame({**columns, "area": [b"North", b"South"], "n": [1, 2]}).to_parquet())
    assert table.frame.to_dict("list") == {"area": ["North", "South"], "n": [1, 2]}
    assert '"shape", "point" and "list"' in table.notes[0].message


def test_serial_numbers_are_offered_as_dates():
    content = b"onset_date,income,n\n45382,31000,1\n,42000,2\n36526.5,28000,3\n"
    table = lc.read_table(content)
    assert table.frame["onset_date"][0] == 45382
    assert [note.columns for note in table.notes] == [("onset_date",)]
    offered = [decision.column for decision in table.decisions if decision.key.startswith("serial_dates")]
    assert offered == ["onset_date", "income"]
    for way, first in (("dates", "2024-03-31"), ("dates, counted from 1904", "2028-04-01")):
        dates = lc.read_table(content, choices={"serial_dates:onset_date": way}).frame["onset_date"]
        assert dates[0] == pd.Timestamp(first) and pd.isna(dates[1]) and dates[2].hour == 12
