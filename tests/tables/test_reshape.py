import pandas as pd
import pytest

import lorenz_core as lc
from tests.helpers import codes, example


def test_filtering_keeps_the_row_numbers_that_messages_cite():
    table = lc.read_table(b"area,cases,people\na,1,10\nb,2,10\nb,-3,10\n").numbered()
    kept = lc.filter_rows(table, {"area": "b"}).frame
    with pytest.raises(lc.DataError, match='"cases", row 4'):
        lc.sum_groups(kept, by=["area"], columns=["cases", "people"])
    with pytest.raises(lc.DataError, match="no row where area is c"):
        lc.filter_rows(table, {"area": ["c"]})


def test_a_repeated_total_is_flagged_or_taken_once():
    year = lc.filter_rows(example("tuberculosis"), {"year": [2003]}, between={"age_from": [0, 99]}).frame
    columns = ["cases", "country_population_all_ages"]
    assert "repeated-total" in codes(lc.sum_groups(year, by=["country"], columns=columns))
    once = lc.sum_groups(year, by=["country"], columns=columns, once=columns[1:]).frame.set_index("country")
    assert once.loc["Brazil"].tolist() == [year.query("country == 'Brazil'").cases.sum(), 181752951]


def test_a_blank_count_takes_its_population_with_it_and_rates_are_averaged():
    table = pd.DataFrame({"g": list("aaa"), "rate": [1, None, 4], "n": [200, 999, 100]})
    summed = lc.sum_groups(table, by=["g"], columns=["rate", "n"], averaged={"rate": "n"})
    assert summed.frame.to_numpy().tolist() == [["a", 2, 300]]
    assert "missing" in codes(summed)


def test_a_wide_table_turns_long():
    wide = pd.DataFrame({"area": ["a", "b"], "2010": [1, 2], "2011": [3, 4]})
    long = lc.to_long(wide, ["2010", "2011"], names="year", values="cases").frame
    assert long.to_numpy().tolist() == [["a", 2010, 1], ["b", 2010, 2], ["a", 2011, 3], ["b", 2011, 4]]
    with pytest.raises(lc.DataError, match="count each case twice"):
        lc.to_long(wide.assign(Total=[4, 6]), ["2010", "2011", "Total"])
    with pytest.raises(lc.DataError, match="Rename"):
        lc.to_long(wide, ["2010"], names="area")


def test_a_split_is_in_natural_order_and_notes_blanks():
    split = lc.split_rows(pd.DataFrame({"age": ["10-14", "5-9", None, "5-9"]}), "age")
    assert {name: rows.index.tolist() for name, rows in split.groups.items()} == {"5-9": [2, 4], "10-14": [1]}
    assert list(split.groups) == ["5-9", "10-14"] and "row 3" in split.notes[0].message
