"""Layouts of agencies' exports that could give a plausible wrong number. Every table here is invented."""

import itertools

import numpy as np
import pandas as pd
import pytest

import lorenz_core as lc
from tests.helpers import codes

AREAS = ["Ash", "Bay", "Cove", "Dale", "Elm", "Fen", "Glen", "Holt", "Isle"]
PEOPLE = np.array([51_031, 80_417, 29_983, 70_219, 45_557, 91_303, 38_141, 62_873, 57_709])
CASES = np.array([313, 527, 171, 449, 233, 701, 197, 383, 419])
RATES = [61.3, 65.5, 57.1, 63.9, 51.2, 76.8, 51.7, 60.9, 72.6]


def cube(**keys):
    table = pd.DataFrame(itertools.product(*keys.values()), columns=list(keys))
    rng = np.random.default_rng(0)
    people = rng.integers(20_000, 90_000, len(table))
    return table.assign(cases=rng.poisson(people / 100), people=people)


def counted(table, **more):
    return lc.account_for_keys(table, groups=["area"], counts=["cases"], population="people", **more)


def valued(table, **more):
    return lc.account_for_keys(table, groups=["area"], values=["v"], **more)


def warning(rows, code):
    return next(note.message for note in rows.notes if note.code == code and note.severity == "warning")


def test_a_period_that_no_one_chose_is_a_warning():
    table = cube(area=AREAS, year=[2019, 2020, 2021]).assign(v=lambda t: t.cases / 7)
    assert "2019 to 2021" in warning(counted(table), "period")
    assert "2019 to 2021" in warning(counted(table, also=["year"]), "period")
    assert "2021 only" in warning(valued(table), "period")
    assert "period" not in codes(counted(table, choices={"across:year": "only 2020"}))


def test_the_latest_date_is_not_the_one_with_the_highest_day():
    table = cube(area=AREAS, day=pd.to_datetime(["2021-01-31", "2021-02-01"]))
    assert "2021-02-01 only" in warning(valued(table.assign(v=table.cases / 7)), "period")


def test_flags_and_codes_of_a_keys_levels_make_neither_people_nor_measures():
    table = cube(area=AREAS, year=[2019, 2020], sex="fm").drop(columns="people")
    table = table.assign(latest=table.year == 2020, decimals=(table.sex == "f").astype(int))
    structure = lc.describe_table(table)
    assert (structure.keys, structure.measures) == (("area", "year", "sex"), ("cases",))
    visits = cube(area=[f"p{n}" for n in range(30)], year=[2019, 2020]).drop(columns="people")
    assert lc.describe_table(visits.assign(ill=np.repeat([0, 1, 1] * 10, 2))).keys == ()


def test_groups_of_countries_are_known_by_their_lack_of_a_code():
    table = pd.DataFrame(
        {"area": [*AREAS, "World", "Europe", "Asia", "The Club"], "v": [*RATES, 62, 61, 63, 60]}
    )
    table["code"] = [*(area[:3].upper() for area in AREAS), "WRL", None, None, None]
    assert valued(table).frame["area"].tolist() == AREAS


def with_a_coast(of):
    table = pd.DataFrame({"area": [*AREAS, "Coast", "Total"]})
    table["cases"], table["people"] = ([*x, x[of].sum(), x.sum()] for x in (CASES, PEOPLE))
    return table


def test_a_region_of_a_few_scattered_areas_is_asked_about():
    table = with_a_coast(of=[0, 3, 7])
    assert '"Coast" may be a total or a larger group' in counted(table).question.question
    assert counted(table, choices={"parents:area": "leave out"}).frame["area"].tolist() == AREAS


def test_rows_that_exceed_their_total_get_a_warning():
    table = with_a_coast(of=[0, 2, 3, 5, 7])
    assert "unseen-parents" in codes(counted(table))
    assert not counted(table[table.area != "Coast"]).notes


def test_a_nation_is_found_where_one_column_holds_counts_and_rates():
    table = cube(area=AREAS, year=[2019, 2020, 2021], sex="fm")
    nation = table.groupby(["year", "sex"], as_index=False)[["cases", "people"]].sum()
    table = pd.concat([table, nation.assign(area="Gondal", cases=nation.cases + 9)])
    table = table.assign(rate=1000 * table.cases / table.people).drop(columns="people")
    assert "Gondal" in valued(table.melt(["area", "year", "sex"], value_name="v")).question.question


@pytest.mark.parametrize(
    ("areas", "values", "parents"),
    [
        (["Gondal", *AREAS], [62.4, *RATES], ("Gondal",)),
        ([*AREAS[:4], "Areas (median)", *AREAS[4:]], [*RATES[:4], 61.3, *RATES[4:]], ("Areas (median)",)),
        (["AT", "AT1", "AT2", "BE", "BE1", "BE2"], [80.1, 79.5, 81.2, 77.7, 76.1, 78.3], ("AT", "BE")),
    ],
)
def test_an_average_of_other_rows_is_asked_about(areas, values, parents):
    table = pd.DataFrame({"area": areas, "v": values})
    assert valued(table).question.key == "parents:area"
    assert lc.describe_table(table).parents["area"].levels == parents


def test_numbered_areas_are_no_parents_of_each_other():
    table = pd.DataFrame({"area": [f"A{n}" for n in range(1, 31)], "v": [5.5, 5.6, *np.tile([1.1, 9.9], 14)]})
    assert not valued(table).decisions


def test_a_wide_band_is_left_out_where_narrower_ones_fill_it():
    table = cube(area=AREAS, age=["0-17", "18-39", "40-64", "65+", "18-64"])
    assert set(counted(table).frame["age"]) == {"0-17", "18-39", "40-64", "65+"}


def test_a_blank_year_that_sums_the_others_is_not_added_to_them():
    table = cube(area=AREAS, year=[2019, 2020])
    both = pd.concat([table, table.groupby("area", as_index=False)[["cases", "people"]].sum()])
    assert counted(both).frame["cases"].sum() == table.cases.sum()


def test_two_breakdowns_in_one_column_are_not_summed_unasked():
    table = cube(area=AREAS, sex="fm", race="xyz")
    parts = [table.groupby(["area", key])[["cases", "people"]].sum() for key in ("sex", "race")]
    stacked = pd.concat(parts).rename_axis(["area", "stratum"]).reset_index()
    assert "several ways" in counted(stacked).question.question
    assert not counted(cube(area=AREAS, stratum="fmxyz")).question
    assert "later versions" in counted(cube(area=AREAS, status=["Provisional", "Final"])).question.question


def test_running_totals_are_not_added_up():
    new = cube(area=AREAS, day=pd.date_range("2021-01-25", periods=14)).assign(people=np.repeat(PEOPLE, 14))
    running = new.assign(cases=new.groupby("area").cases.cumsum())
    assert counted(running).frame["cases"].sum() == new.cases.sum()
    assert "running-total" in codes(lc.account_for_keys(running, groups=["day"], counts=["cases"]))
    assert "running-total" not in codes(lc.account_for_keys(new, groups=["day"], counts=["cases"]))


def test_a_lucky_sum_among_a_few_rows_raises_no_question():
    table = pd.DataFrame({"area": AREAS[:6], "cases": [130, 52, 78, 211, 45, 97]})
    assert not lc.account_for_keys(table, groups=["area"], counts=["cases"]).decisions


def test_a_sum_is_offered_only_for_what_adds_up():
    table = cube(area=AREAS, sex="fm").assign(v=lambda t: t.cases / 7)
    assert valued(table).question.options == ("only f", "only m")
    assert valued(table, population="people").question.options[-1] == "average them"
    assert "sum them" in valued(table.assign(v=table.cases)).question.options
    assert "sum them" in valued(table.rename(columns={"sex": "cause"})).question.options
