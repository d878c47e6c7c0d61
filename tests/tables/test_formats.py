"""Workbooks, statistical files and Parquet."""

import datetime
import io
import re
import struct
import zipfile
import zoneinfo
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyreadstat
import pytest
import xlsxwriter
import xlwt
from pandas.testing import assert_frame_equal
from pyarrow import parquet

from lorenz_core.results import DataError
from lorenz_core.tables import FORMAT_1_CHOICES
from lorenz_core.tables.bands import parse_bands
from lorenz_core.tables.read import read_table

AGES = [["age", "cases"], ["0-4", 3], ["5-9", 4]]


def workbook(sheets, finish=lambda book: None):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "default_date_format": "d-mmm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
        finish(book)
    return file.getvalue()


def xls(rows):
    file, book = io.BytesIO(), xlwt.Workbook()
    sheet = book.add_sheet("data")
    for at, row in enumerate(rows):
        for column, cell in enumerate(row):
            if cell == "#DIV/0!":
                sheet.row(at).set_cell_error(column, cell)
            else:
                sheet.write(at, column, cell)
    book.save(file)
    return file.getvalue()


def codes(table):
    return [note.code for note in table.notes]


def test_sheets():
    sheets = {"About": [["Cancer registry"]], "Old": AGES[:2], "Data": [[], [], *AGES], "Blank": []}
    data = workbook(sheets, lambda book: book.get_worksheet_by_name("Old").hide())
    table = read_table(data)
    assert table.numbered()["cases"].to_dict() == {4: 3, 5: 4}
    assert '"Old" (hidden)' in table.notes[0].message
    assert (table.decisions[0].value, table.decisions[0].options) == ("Data", tuple(sheets))
    assert codes(read_table(data, choices={"sheet": "Old"})) == ["hidden_sheet"]
    assert len(read_table(data, sheet=1).frame) == 1
    with pytest.raises(DataError, match='no sheet called "New"'):
        read_table(data, sheet="New")
    with pytest.raises(DataError, match="empty"):
        read_table(data, sheet="Blank")


def test_stored_numbers_are_never_in_doubt():
    table = read_table(workbook({"a": [["x", "y", "z"], [1.234, "1,5", True], [2.345, 1.234, False]]}))
    assert table.frame.to_dict("list") == {"x": [1.234, 2.345], "y": [1.5, 1.234], "z": ["TRUE", "FALSE"]}
    assert table.notes == ()


def test_merged_and_hidden_cells():
    def finish(book):
        sheet = book.worksheets()[0]
        sheet.merge_range("A1:A2", "year")
        sheet.merge_range("B1:C1", "Men")
        sheet.merge_range("A3:A4", 2020)
        sheet.set_row(4, options={"hidden": True})

    table = read_table(
        workbook({"a": [[], [None, "d", "n"], [None, 1, 9], [None, 2, 8], [2021, 3, 7]]}, finish)
    )
    assert table.frame.to_dict("list") == {"year": [2020, 2020, 2021], "Men d": [1, 2, 3], "Men n": [9, 8, 7]}
    assert codes(table) == ["merged_cells", "hidden_rows", "upper_header"]


def test_formula_errors_are_named():
    data = workbook(
        {"a": [*AGES, ["10+"]]}, lambda book: book.worksheets()[0].write("B4", "=1/0", None, "#DIV/0!")
    )
    assert '"#DIV/0!" in row 4' in read_table(data).decisions[-1].question
    assert "formulas" in codes(read_table(xls([*AGES, ["10+", "#DIV/0!"]])))
    assert codes(read_table(workbook({"a": [*AGES, ["10+", "=1+1"]]}))) == ["formulas"]


def test_xls():
    table = read_table(xls(AGES))
    assert (table.frame.to_dict("list"), table.notes) == ({"age": ["0-4", "5-9"], "cases": [3, 4]}, ())


def test_bands_that_became_date_cells():
    rows = [*AGES[:2], [datetime.date(2024, 9, 5), 4], [datetime.date(2014, 10, 1), 5]]
    with pytest.raises(DataError, match=r"rows 3 and 4.*spreadsheet"):
        parse_bands(read_table(workbook({"a": rows})).numbered()["age"])


def test_spss_labels_and_declared_missing_values(tmp_path):
    frame = pd.DataFrame({"income": [3.0, 1.0, 9.0, 2.0], "age": [30.0, 999.0, 41.5, 50.0]})
    labels = {"income": {1: "low", 2: "middle", 3: "high", 9: "refused"}, "age": {999: "not asked"}}
    path = tmp_path / "survey.sav"
    pyreadstat.write_sav(
        frame, path, variable_value_labels=labels, missing_ranges={"income": [9], "age": [999]}
    )
    table = read_table(path)
    income = pd.Categorical(["high", "low", None, "middle"], ["low", "middle", "high"], ordered=True)
    assert_frame_equal(table.frame, pd.DataFrame({"income": income, "age": [30, np.nan, 41.5, 50]}))
    assert codes(table) == ["declared_missing"] * 2
    raw = read_table(path, choices={"labels:income": "codes", "declared:income": "keep as values"})
    assert raw.frame["income"].tolist() == [3, 1, 9, 2]


def test_stata_labels_and_single_precision():
    frame = pd.DataFrame({"risk": np.float32([0.3, 0.7, 0.1]), "died": [1, 0, 1], "age": [40, 50, 90]})
    file = io.BytesIO()
    frame.to_stata(file, write_index=False, value_labels={"died": {0: "no", 1: "yes"}, "age": {90: "90+"}})
    table = read_table(file)
    assert table.frame.to_dict("list") == {
        "risk": [0.3, 0.7, 0.1],
        "died": ["yes", "no", "yes"],
        "age": [40, 50, 90],
    }
    assert codes(table) == ["partly_labelled"]


def test_sas():
    table = read_table(Path(__file__).with_name("files") / "cohort.sas7bdat")
    expected = {
        "band": ["0-4", "5-9", "10+"],
        "cases": [3, np.nan, 12],
        "rate": [0.25, 1.5, 2.125],
        "onset": pd.to_datetime(["2020-01-02", "2020-03-04", "2021-12-31"]),
    }
    assert_frame_equal(table.frame, pd.DataFrame(expected))
    assert codes(table) == ["declared_missing"]


def test_parquet_types():
    level = pd.Categorical(["b", "a"], ["b", "a"], ordered=True)
    frame = pd.DataFrame(
        {
            "level": level,
            "place": pd.Categorical(["x", None]),
            "count": pd.array([1, None], dtype="Int8"),
            "flag": [True, False],
            "when": pd.to_datetime(["2020-01-01 00:30", None]).tz_localize("Asia/Taipei"),
        }
    )
    expected = {
        "level": level,
        "place": ["x", None],
        "count": [1, np.nan],
        "flag": ["TRUE", "FALSE"],
        "when": pd.to_datetime(["2020-01-01 00:30", None]),
    }
    assert_frame_equal(read_table(frame.to_parquet()).frame, pd.DataFrame(expected))
    with pytest.raises(DataError, match="lists"):
        read_table(pd.DataFrame({"x": [[1, 2]]}).to_parquet())


def test_parquet_intervals():
    ages = pd.IntervalIndex.from_tuples([(10, 20), (0, 5), None, (5, 10)], closed="left")
    column = read_table(pd.DataFrame({"age": ages, "n": range(4)}).to_parquet()).frame["age"]
    assert column.cat.categories.tolist() == ["[0, 5)", "[5, 10)", "[10, 20)"]
    assert column.cat.codes.tolist() == [2, 0, -1, 1]
    assert parse_bands(column.dropna()).lower.tolist() == [10, 0, 5]


def test_parquet_index():
    frame = pd.DataFrame({"area": list("abcd"), "year": range(2001, 2005), "cases": [5, 9, 2, 7]})
    shuffled = frame.sort_values("cases").to_parquet(index=True)
    table = read_table(shuffled)
    assert (list(table.frame), codes(table)) == (list(frame), ["index"])
    assert read_table(shuffled, choices=FORMAT_1_CHOICES).frame["__index_level_0__"].tolist() == [2, 0, 3, 1]
    years = frame.drop(columns="year").set_axis(pd.RangeIndex(2001, 2005, name="year"))
    for saved in (frame, years, frame.set_index("area"), frame.set_index(["area", "year"])):
        table = read_table(saved.to_parquet())
        assert_frame_equal(table.frame, frame, check_like=True)
        assert table.notes == ()
    assert list(read_table(years.to_parquet(), choices=FORMAT_1_CHOICES).frame) == ["area", "cases"]


@pytest.mark.parametrize(
    ("zone", "clock", "noted"),
    [("Europe/London", "13:00", []), ("-03:30", "08:30", []), ("No/Where", "12:00", ["time_zones"])],
)
def test_time_zones_need_no_database_of_arrows(monkeypatch, zone, clock, noted):
    monkeypatch.delattr(pc, "local_timestamp")
    noon = pa.array([datetime.datetime(2020, 7, 1, 12)]).cast(pa.timestamp("us", zone))
    file = io.BytesIO()
    parquet.write_table(pa.table({"when": noon}), file)
    table = read_table(file)
    assert (table.frame["when"][0], codes(table)) == (pd.Timestamp(f"2020-07-01 {clock}"), noted)


@pytest.mark.parametrize("as_categories", [False, True])
def test_a_zone_that_only_python_knows_is_applied(tmp_path, as_categories):
    """On Windows, that can be every zone."""
    two_hours_ahead = b"TZif" + bytes(16) + struct.pack(">7lBB4s", 0, 0, 0, 0, 1, 4, 7200, 0, 0, b"LAB")
    (tmp_path / "Invented").write_bytes(two_hours_ahead)
    noon = pa.array([datetime.datetime(2020, 7, 1, 12)]).cast(pa.timestamp("us", "Invented"))
    with pytest.raises(pa.ArrowInvalid):
        pc.local_timestamp(noon)
    file = io.BytesIO()
    parquet.write_table(pa.table({"when": noon.dictionary_encode() if as_categories else noon}), file)
    zoneinfo.reset_tzpath([tmp_path])
    try:
        table = read_table(file)
    finally:
        zoneinfo.reset_tzpath()
    assert (table.frame["when"][0], codes(table)) == (pd.Timestamp("2020-07-01 14:00"), [])


def test_categories_of_times_keep_their_zone():
    days = pd.date_range("2020-01-01", periods=2)
    saved = io.BytesIO()  # not by `to_parquet`, which loses the zone with an older Arrow
    parquet.write_table(
        pa.table({"day": pa.array(days.tz_localize("Asia/Tokyo")).dictionary_encode()}), saved
    )
    assert read_table(saved).frame["day"].tolist() == days.tolist()


def test_prefixed_xml_keeps_its_warnings():
    def finish(book):
        book.worksheets()[0].write("B4", "=1/0", None, "#DIV/0!")
        book.worksheets()[0].set_row(1, options={"hidden": True})

    plain, file = workbook({"a": [*AGES, ["10+"]]}, finish), io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(plain)) as source, zipfile.ZipFile(file, "w") as copy:
        for name in source.namelist():
            xml = source.read(name)
            if "worksheets/" in name:
                xml = re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x=")
                xml = re.sub(rb'(<x:row)( r="\d+")([^>]*)', rb"\1\3\2", xml)
            copy.writestr(name, xml)
    assert {"formulas", "hidden_rows"} <= set(codes(read_table(file)))
    assert read_table(file).notes == read_table(plain).notes


@pytest.mark.parametrize(
    "front",
    [
        [["Table", "Title"], ["Table 1", "Deaths by age"], ["Table 2", "Deaths by sex"]],
        [["Nr", "Titel"], [1, "Sterbefälle nach Alter und Jahr"], [2, "Sterbefälle nach Ort und Jahr"]],
        [["Published", datetime.date(2024, 1, 2)], ["Edition", 3], ["Contact", "The registry"]],
        [*[["How the rates were worked out."]] * 12, ["Age", "Weight"], ["0", 0.1], ["1", 0.5]],
    ],
)
def test_the_first_sheet_with_data_is_opened(front):
    data = workbook({"First": front, "Notes": [["code", "value"], ["a", 1]], "Second": AGES, "Third": AGES})
    table = read_table(data)
    assert (table.decisions[0].value, codes(table)) == ("Second", ["other_sheets"])
    assert read_table(data, choices=FORMAT_1_CHOICES).decisions[0].value == "First"


@pytest.mark.parametrize(
    "rows",
    [
        [["sex", "died"], *[["f", "yes"], ["m", "no"]] * 5],
        [["cause", "deaths"], ["Diseases of the circulatory system", 9], ["Cancer of the lung", "<5"]],
        [["year", "cause"], *[[2020, "Diseases of the circulatory system"]] * 6],
    ],
)
def test_data_with_few_numbers_is_not_passed_over(rows):
    assert read_table(workbook({"First": rows, "Second": AGES})).decisions[0].value == "First"
