"""A note names the columns that it is about, so that no caller has to read its message."""

import pandas as pd
import pytest

import lorenz_core as lc


def columns_by_code(result):
    return {note.code: note.columns for note in result.notes}


def test_rows_left_out_name_only_the_columns_at_fault():
    table = pd.DataFrame({"cost": [1, None, 3, 4], "weight": [1, 1, 0, 2]})
    result = lc.lorenz(table["cost"], weights=table["weight"], resamples=0)
    assert columns_by_code(result) == {"missing": ("cost",), "zero-weight": ("weight",)}


def test_blanks_in_several_columns_name_each():
    result = lc.grouped_lorenz([1, None, 3, 4], [10, 10, None, 10], resamples=0)
    assert columns_by_code(result) == {"missing": ("cases", "population")}


def test_a_note_keeps_its_columns_in_a_comparison():
    ends = pd.Series([50, 80, 90], name="until")
    period = lc.lifespan_from_rates([0, 50, 80], [0.001, 0.02, 0.1], age_to=ends)
    changes = lc.compare_lifespans({"before": period, "after": period})
    assert columns_by_code(changes)["closed-last-band"] == ("until",)


def test_a_blank_in_a_life_table_is_named_by_column_and_row():
    deaths = pd.Series([5, None, 90], name="died", index=pd.Index([7, 8, 9], name="row"))
    with pytest.raises(lc.DataError, match=r'1 of 3 rows was found with a missing value in "died" \(row 8\)'):
        lc.lifespan_lorenz(pd.Series([0, 50, 80], index=deaths.index), deaths, [1000] * 3)
