"""Bands, orders, outcomes and dates."""

import datetime

import numpy as np
import pandas as pd
import pytest
from numpy import inf, nan
from numpy.testing import assert_array_equal

from lorenz_core.results import DataError
from lorenz_core.tables.bands import parse_bands
from lorenz_core.tables.dates import parse_dates
from lorenz_core.tables.order import order_labels
from lorenz_core.tables.outcomes import code_outcome, outcome_levels


@pytest.mark.parametrize(
    ("labels", "edges"),
    [
        (["15-19", "20-24", "25+"], [15, 20, 25, inf]),
        (["15-20", "20-25"], [15, 20, 25]),
        (["<1", "1–4", "5 to 9", "10 and over"], [0, 1, 5, 10, inf]),
        (["Under 5 years", "Aged 5-14", "≥15"], [0, 5, 15, inf]),
        (["0", "1-4", "5-9", ">9"], [0, 1, 5, 10, inf]),
        (["0-4", "5-9", ">10"], [0, 5, 10, inf]),
        (["<=4", "5-9"], [0, 5, 10]),
        (["[15,20)", "[20,25)", "[25,Inf)"], [15, 20, 25, inf]),
        (["[0,100]", "(100,200]"], [0, 100, 200]),
        (["<18.5", "18.5-24.9", "25.0-29.9", "30+"], [0, 18.5, 25, 30, inf]),
        (["18,5-24,9", "25-29,9"], [18.5, 25, 30]),
        (["500-999", "1,000-1,499", ">=1,500"], [500, 1000, 1500, inf]),
        (["0 to <5", "5 to <10"], [0, 5, 10]),
        (["<-2", "-2 to 0", "0 to 2"], [-inf, -2, 0, 2]),
        ([0, 1, 2.0], [0, 1, 2, 3]),
    ],
)
def test_bands(labels, edges):
    bands = parse_bands(labels[::-1])
    assert_array_equal(bands.lower[::-1], edges[:-1])
    assert_array_equal(bands.upper[::-1], edges[1:])
    assert bands.notes == ()


def test_bands_repeat_and_may_be_unknown():
    bands = parse_bands(pd.Series(["5-9", "Unknown", "0-4", None, "5 to 9"], index=[9, 8, 7, 6, 5]))
    assert_array_equal(bands.lower, [5, nan, 0, nan, 5])
    assert_array_equal(bands.upper, [10, nan, 5, nan, 10])
    assert [note.code for note in bands.notes] == ["unknown_band"]


def test_gaps_and_doubtful_tops_are_noted():
    bands = parse_bands(["0-4", "10-14"])
    assert_array_equal(bands.upper, [5, 15])
    assert [note.code for note in bands.notes] == ["band_gaps", "band_tops"]


@pytest.mark.parametrize(
    ("odd", "cause"),
    [
        ("05-Sep", "spreadsheet"),
        ("Oct-14", "spreadsheet"),
        ("2024-09-05", "spreadsheet"),
        (datetime.date(2024, 9, 5), "spreadsheet"),
        (45540, "spreadsheet"),
        ("young", "cannot be read"),
        ("9-5", "cannot be read"),
        ("1-11 months", "unit"),
    ],
)
def test_bad_bands_are_named(odd, cause):
    labels = pd.Series(["0-4", odd, "15-19"], name="age", index=pd.Index([4, 5, 6], name="row"))
    with pytest.raises(DataError, match=cause) as caught:
        parse_bands(labels)
    assert (caught.value.column, caught.value.rows) == ("age", (5,))


@pytest.mark.parametrize("labels", [["0-4", "5-10", "10-14"], ["0-14", "5-9"], ["65+", "85+"]])
def test_overlaps_are_refused_or_noted(labels):
    with pytest.raises(DataError, match="overlap"):
        parse_bands(labels)
    assert order_labels(labels).notes[0].code == "overlapping_bands"


@pytest.mark.parametrize(
    ("levels", "basis"),
    [
        ([2, 9, 10], "number"),
        (["02", "9", "10"], "number"),
        (["<250", "250-499", "1000-1249", ">=2750"], "band"),
        (["None", "<5", "5-9", "10+"], "band"),
        (["0-11 months", "1-4 years", "5+ years"], "band"),
        (["Low", "middle", "HIGH"], "words"),
        (["Low income", "Lower-middle income", "High income"], "words"),
        (["never", "former", "current"], "words"),
        (["poor", "fair", "good", "very good", "excellent"], "words"),
        (["Q1 (lowest)", "Q2", "Q10"], "words"),
        (["Stage I", "Stage IV", "Stage IX"], "words"),
        (["Jan", "February", "Sept", "Dec"], "words"),
        (["Definitely normal", "Probably normal", "Questionable", "Definitely abnormal"], "words"),
    ],
)
def test_order(levels, basis):
    ordering = order_labels([*levels[::-1], "Unknown", None, *levels])
    assert (ordering.levels, ordering.unplaced, ordering.basis) == (tuple(levels), ("Unknown",), basis)


def test_order_without_evidence():
    assert order_labels(["north", "east", "north"]).levels == ("north", "east")
    assert order_labels(["north", "east"]).basis == "appearance"
    declared = order_labels(pd.Categorical(["low", "high"], ["high", "unused", "low"], ordered=True))
    assert (declared.levels, declared.basis) == (("high", "low"), "declared")
    assert order_labels([]).levels == ()
    with pytest.raises(DataError, match="05-Sep"):
        order_labels(["0-4", "05-Sep"])


@pytest.mark.parametrize(
    ("case", "other", "noted"),
    [(1, 0, False), (True, False, False), ("TRUE", "FALSE", False), ("Yes", "no", True),
     ("dead", "alive", True), ("case", "control", True), ("+", "-", True)],
)  # fmt: skip
def test_evident_outcomes(case, other, noted):
    outcome = code_outcome([other, case, None, case])
    assert_array_equal(outcome.values, [0, 1, nan, 1])
    assert (outcome.case, bool(outcome.notes)) == (str(case), noted)


def test_outcomes_that_do_not_tell():
    assert outcome_levels([2.0, 1.0, nan]) == (("1", "2"), None)
    assert outcome_levels(["M", "F"])[1] is None
    with pytest.raises(DataError, match="case="):
        code_outcome([1, 2])
    assert_array_equal(code_outcome([1.0, 2.0, nan], case="2").values, [0, 1, nan])
    assert_array_equal(code_outcome([0, 1], case=0).values, [1, 0])
    assert_array_equal(code_outcome([0, 0]).values, [0, 0])
    with pytest.raises(DataError, match='label "3"'):
        code_outcome([1, 2], case=3)
    with pytest.raises(DataError, match='has "9"') as caught:
        code_outcome(pd.Series([0, 9, 1, 1, 0], index=pd.Index(np.arange(2, 7), name="row")))
    assert caught.value.rows == (3,)


@pytest.mark.parametrize(
    "text",
    ["2024-03-31", "2024/3/31", "31/03/2024", "3/31/24", "31.03.2024", "31-Mar-24", "31mar2024",
     "March 31, 2024", "Sun, 31st March 2024", "2024年3月31日", 20240331,
     datetime.date(2024, 3, 31), "3/31/2024 12:00 AM"],
)  # fmt: skip
def test_date_spellings(text):
    assert parse_dates([text, None]).tolist() == [pd.Timestamp("2024-03-31"), pd.NaT]


def test_dates_in_doubt():
    for dates in (["01/02/2024"], ["13/02/2024", "02/13/2024"]):
        with pytest.raises(DataError, match="day or the month"):
            parse_dates(dates)
    assert parse_dates(["01/02/2024"], day_first=False)[0] == pd.Timestamp("2024-01-02")
    assert parse_dates(["01/02/2024", "13/02/2024"])[0] == pd.Timestamp("2024-02-01")
    with pytest.raises(DataError, match="2023-02-29"):
        parse_dates(["2023-02-29"])
