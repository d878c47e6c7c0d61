import numpy as np
import pandas as pd
import pytest

import lorenz_core as lc


def codes_of(result):
    return {note.code: note for note in result.notes}


def as_list(column):
    return [None if pd.isna(value) else value for value in column]


@pytest.mark.parametrize("kind", [int, float, str, "category"])
def test_codes_in_neither_list_become_missing_and_are_counted(kind):
    frame = pd.DataFrame({"q": [1, 2, 7, 2, 9]}, index=pd.Index([4, 5, 6, 7, 9], name="row")).astype(kind)
    coded = lc.code_cases(frame, "q", cases=["1"], non_cases=[2])
    assert as_list(coded.frame["q_case"]) == [1, 0, None, 0, None]
    assert coded.frame.index.tolist() == [4, 5, 6, 7, 9]
    assert "2 rows" in codes_of(coded)["codes-unlisted"].message
    assert lc.mark_missing(frame, {"q": [7, 9]}).frame["q"].isna().tolist() == [0, 0, 1, 0, 1]
    assert list(frame) == ["q"] and frame["q"].notna().all()


@pytest.mark.parametrize("kind", ["float64", "float32"])
def test_a_value_on_a_cut_off_or_an_edge_is_above_it(kind):
    frame = pd.DataFrame({"x": [6.0, 6.1, None, 7]}, dtype=kind)
    assert as_list(lc.code_cases(frame, "x", at_least=6.1).frame["x_case"]) == [0, 1, None, 1]
    assert as_list(lc.cut_bands(frame, "x", [6.1]).frame["x_band"]) == ["<6.1", "6.1+", None, "6.1+"]


@pytest.mark.parametrize(
    "rule", [{}, {"cases": [1], "at_least": 1}, {"cases": [1], "non_cases": [1]}, {"cases": [5]}]
)
def test_a_rule_that_defines_no_case_is_refused(rule):
    with pytest.raises(lc.DataError):
        lc.code_cases(pd.DataFrame({"q": [1, 2]}), "q", **rule)


@pytest.mark.parametrize(
    ("headings", "keys"),
    [
        (["1960 [YR1960]", "1961 [YR1961]"], {"year": [1960, 1961]}),
        (["X1960", "X1961"], {"year": [1960, 1961]}),
        (["2020W09 ", "2019W01"], {"year": [2020, 2019], "week": [9, 1]}),
        (["Week 1", "Week 2"], {"week": [1, 2]}),
        (["Jan", "February"], {"month": [1, 2]}),
        (["Fev", "Dez"], {"month": [2, 12]}),
        (["2019-12", "2020-01"], {"year": [2019, 2020], "month": [12, 1]}),
        (["2010-11", "2010-12"], {"period": ["2010-11", "2010-12"]}),
        (["2010-10", "2010-11", "2010-12"], {"year": [2010] * 3, "month": [10, 11, 12]}),
        (["2019M01", "Feb 2019"], {"year": [2019, 2019], "month": [1, 2]}),
        (["2019Q4", "2020Q1"], {"year": [2019, 2020], "quarter": [4, 1]}),
        (["2015-2017", "2016-2018"], {"period": ["2015-2017", "2016-2018"]}),
        (["0", "1-4", "85+", "Unknown"], {"band": ["0", "1-4", "85+", "Unknown"]}),
        (["Aged 0-14", "Aged 15-64"], {"age": ["Aged 0-14", "Aged 15-64"]}),
    ],
)
def test_headings_become_keys(headings, keys):
    counts = list(range(len(headings)))
    wide = pd.DataFrame([["A", *counts]], columns=["area", *headings])
    assert lc.wide_columns(wide).evident
    assert lc.stack_columns(wide).frame.drop(columns="area").to_dict("list") == keys | {"cases": counts}


def test_what_would_pass_for_the_measure_is_left_out_and_a_population_stays():
    wide = pd.DataFrame({"area": ["A", "B"], "people": [90, 80], "Jan": [1, 2], "Feb": [3, 5.5]})
    beside = {"Ogółem": [4, 7.5], "Total": [5, 9], "Average": [2, 4], "2019": [50, 60], "Unknown": [1, 2]}
    stacked = lc.stack_columns(wide.assign(**beside))
    assert list(stacked.frame) == ["area", "people", "month", "value"]
    assert codes_of(stacked)["beside-stacked"].columns == tuple(beside)


def test_a_list_of_people_is_not_evidently_wide():
    people = pd.DataFrame({"ill": [0, 1] * 15, "Week 1": 70.5, "Week 2": 71.5})
    assert not lc.wide_columns(people).evident
    assert not lc.wide_columns(pd.DataFrame({"20-29": [0, 1] * 15, "30-39": [1, 0] * 15})).evident
    assert lc.wide_columns(pd.DataFrame({"Q1": [1], "Q2": [2], "1": [1], "2": [3]})).columns == []


def test_a_packed_key_is_split_and_an_ordinary_name_is_not():
    frame = pd.DataFrame({"City, State": ["Austin, TX"] * 3, "sex,geo\\time": ["F,NA", None, "M,01"]})
    (packed,) = lc.packed_columns(frame)
    split = lc.split_key(frame, packed).frame
    assert (as_list(split["sex"]), as_list(split["geo"])) == (["F", None, "M"], ["NA", None, "01"])
    with pytest.raises(lc.DataError) as refusal:
        lc.split_key(pd.DataFrame({"a,b": ["1,2", "1,3", "4"]}), "a,b")
    assert refusal.value.rows == (3,)


@pytest.mark.parametrize("weeks", [[1, 2, 99], ["2020W01", "2020W02", "2020W99"]])
def test_an_unknown_week_is_left_out_and_its_cases_are_counted(weeks):
    counted = lc.count_seasons(weeks, [10, 20, 7], unit="week")
    assert counted.frame["cases"].tolist() == [10, 20]
    assert "7 of the 37 cases" in codes_of(counted)["unknown-week"].message


@pytest.mark.parametrize("seed", range(5))
def test_a_join_by_suggested_keys_agrees_with_pandas(seed):
    rng = np.random.default_rng(seed)
    areas = rng.choice(np.arange(1000, 9000), 30, replace=False)
    grid = pd.MultiIndex.from_product([areas, [2019, 2020], ["f", "m"]], names=list("abc")).to_frame(False)
    first = grid.assign(n=rng.poisson(5, len(grid))).sample(100, random_state=seed)
    second = grid.assign(people=rng.integers(1000, 9000, len(grid))).sample(110, random_state=seed + 9)
    expected = first.merge(second, how="left")["people"]
    disguised = second.assign(a=second["a"].map("{:06}".format), c=second["c"].str.upper())
    disguised.columns = ["c", "n", "a", "people"]  # the names point the wrong way
    keys = lc.suggest_keys(first, disguised)
    assert keys == {"a": "c", "b": "n", "c": "a"}
    joined = lc.join_tables(first, disguised, keys)
    np.testing.assert_array_equal(joined.frame["people"], expected)
    assert len(joined.unmatched) == expected.isna().sum()
    assert len(joined.unused) == 110 - expected.notna().sum()
    assert codes_of(joined)["join-unmatched"].severity == "warning"


def test_a_join_never_multiplies_rows_or_matches_blanks():
    first = pd.DataFrame({"area": ["A", None], "n": [1, 2]})
    second = pd.DataFrame({"area": ["A", "a", None], "year": [2019, 2020, 2019], "n": [5, 6, 7]})
    with pytest.raises(lc.DataError, match=r'"A".*rows 1 and 2.*"year"'):
        lc.join_tables(first, second, ["area"])
    assert as_list(lc.join_tables(first, second[1:], ["area"]).frame["n (joined)"]) == [6, None]


def test_quantiles_agree_with_pandas_and_keep_ties_together():
    values = pd.DataFrame({"x": np.random.default_rng(1).normal(size=200)})
    cut = lc.cut_quantiles(values, "x", 10).frame["x_quantile"]
    assert cut.cat.codes.tolist() == pd.qcut(values["x"], 10, labels=False).tolist()
    assert lc.column_levels(cut)[-2:] == ["Q9", "Q10"]
    tied = lc.cut_quantiles(pd.DataFrame({"x": [0] * 7 + [1, 2, 3]}), "x", 5)
    assert tied.frame["x_quantile"].tolist() == ["Q2"] * 7 + ["Q4", "Q5", "Q5"]
    assert "70.0%" in tied.notes[0].message and "quantiles-merged" in codes_of(tied)


def test_a_weight_counts_as_that_many_rows():
    rng = np.random.default_rng(2)
    areas = pd.DataFrame({"x": rng.integers(0, 30, 50), "people": rng.integers(1, 40, 50)})
    weighted = lc.cut_quantiles(areas, "x", weights="people").frame["x_quantile"]
    written_out = lc.cut_quantiles(areas.loc[areas.index.repeat(areas["people"])], "x").frame["x_quantile"]
    assert weighted.repeat(areas["people"]).tolist() == written_out.tolist()


def test_a_range_takes_dates_and_open_ends():
    days = pd.to_datetime(["2024-03-30 09:00", "2024-03-31 23:00", "2024-04-01 00:00", None])
    frame = pd.DataFrame({"day": days, "year": [2019, 2020, 2021, None]})
    assert lc.filter_rows(frame, between={"day": (None, "2024-03-31")}).frame.index.tolist() == [1, 2]
    assert lc.filter_rows(frame, between={"year": (2020, None)}).frame.index.tolist() == [2, 3]
    with pytest.raises(lc.DataError):
        lc.filter_rows(frame, between={"day": ("31/3/24", None)})


def test_week_99_keeps_its_year_and_its_figure_but_is_no_week():
    stacked = lc.stack_columns(pd.DataFrame({"area": ["A"], "2020W99": [7], "2020W01": [3]}))
    assert stacked.frame["week"].isna().tolist() == [True, False]
    assert stacked.frame[["year", "cases"]].to_dict("list") == {"year": [2020, 2020], "cases": [7, 3]}
    assert [note.columns for note in stacked.notes if note.code == "unknown-week"] == [("2020W99",)]


def test_bands_beside_cases_and_a_population_do_not_make_a_table_plainly_wide():
    bands = {"area": ["A", "B"], "0-14": [20, 31], "15-64": [60, 55], "65+": [20, 14]}
    assert lc.wide_columns(pd.DataFrame(bands | {"people": [900, 700]})).evident
    assert not lc.wide_columns(pd.DataFrame(bands | {"people": [900, 700], "deaths": [8, 9]})).evident


def test_a_fault_in_a_stacked_table_names_each_row_once():
    long = lc.stack_columns(pd.DataFrame({"area": ["A", "B"], "2019": [3, -1], "2020": [4, -2]})).frame
    with pytest.raises(lc.DataError, match="row 2"):
        lc.sum_groups(long, by=["area"], columns=["value"])
