"""Layouts of agencies' exports, as a visitor meets them. Every table here is invented."""

import numpy as np
import pandas as pd
import pytest

from tests.core.test_export_layouts import AREAS, PEOPLE, RATES, cube
from tests.pages.driver import Visitor
from tests.pages.plain import answers, choices_for, choose, confirmed, report_of, values_of


def opened(page, table):
    return Visitor(page).upload("export.csv", table.to_csv(index=False).encode())


def test_an_open_question_about_a_key_is_put_before_its_rows_are_summed():
    years = cube(area=AREAS, year=["2018", "2019", "2020"])
    pooled = years.groupby("area", as_index=False)[["cases", "people"]].sum().assign(year="2018-2020")
    page = opened("grouped_lorenz", pd.concat([years, pooled]))
    assert page.explorer is None
    page.decide("stray:year", "keep as text").confirm()
    assert page.finding.startswith("From 2018 to 2020")
    assert (
        "overlap, so the trend line uses only 3 that do not overlap: 2018, 2019 and 2020"
        in page.unfold().text
    )


def test_the_rates_of_both_sexes_together_can_be_analysed():
    sexes = cube(area=AREAS, sex=["Men", "Women"])
    both = sexes.groupby("area", as_index=False)[["cases", "people"]].sum().assign(sex="Both")
    table = pd.concat([sexes, both]).assign(value=lambda t: 1000 * t.cases / t.people)
    choices = confirmed("grouped_lorenz", table[["area", "sex", "cases", "value"]], {"layout": "values"})
    assert values_of(choices)["Mean"] == pytest.approx(table.value[table.sex == "Both"].mean())


def test_one_dimension_is_ranked_by_its_order_column():
    table = pd.DataFrame({"dimension": ["School"] * 3 + ["Wealth"] * 3 + ["Place"] * 2})
    table["subgroup"] = ["Lycée", "Aucune", "École", "Tertile 1", "Tertile 2", "Tertile 3", "Coast", "Hill"]
    table["subgroup_order"] = [3, 1, 2, 1, 2, 3, 0, 0]
    table["estimate"] = [90.5, 30.5, 60.5, 41.2, 58.3, 77.9, 55.1, 66.4]
    table["population"] = [1000, 1000, 1000, 1130, 1071, 1093, 1203, 1599]
    page = opened("concentration", table.assign(se=np.linspace(1.1, 2.3, 8)))
    page.confirm({"rows.tier:dimension": "only School"})
    assert page.values["Concentration index (CI)"] == pytest.approx(2 * 60 / 9 / 60.5)
    assert not any("order" in warning for warning in page.warnings)
    page.confirm({"rows.tier:dimension": "only Place"})
    assert any("order" in warning for warning in page.warnings)


def test_a_standard_error_is_told_by_its_limits_or_asked_about():
    error = np.array([1.21, 0.83, 1.92, 1.05, 1.47, 0.71, 1.66, 1.13, 1.32])
    table = pd.DataFrame({"Kreis": AREAS, "Anteil": RATES, "SF": error, "Einwohner": PEOPLE})
    page = opened("grouped_lorenz", table)
    assert page.explorer is None
    assert page.answer({"errors": "se"}).check().named("se").value == "SF"
    table.insert(2, "von", (RATES - 1.96 * error).round(1))
    table.insert(3, "bis", (RATES + 1.96 * error).round(1))
    assert page.upload("limits.csv", table.to_csv(index=False).encode()).check().named("se").value == "SF"


@pytest.mark.parametrize(
    "times",
    [
        {"Zeit": ["Jan", "Feb", "März", "Apr", "Mai", "Juni", "Juli", "Aug", "Sep", "Okt", "Nov", "Dez"]},
        {"WeekEnding": pd.date_range("2022-01-09", periods=52, freq="7D").strftime("%Y%m%d")},
    ],
)
def test_months_in_german_and_dates_as_numbers_have_seasons(times):
    table = cube(**times).drop(columns="people")
    assert f"{table.cases.sum():,} cases" in report_of(choices_for("seasonality", table)).finding


def test_an_uncertain_encoding_can_be_chosen_beside_the_result():
    rows = "area,cases,population\nPécs,31,5000\nGyőr,52,8000\nEger,17,3100\n"
    page = Visitor("grouped_lorenz").upload("megyek.csv", rows.encode("cp1250"))
    assert any('"Győr"' in warning for warning in page.warnings)
    page.decide("encoding", "Windows-1250 (Central European)")
    assert "Győr" in page.text and not any("encoding" in warning for warning in page.warnings)


def test_the_planner_does_not_suggest_the_follow_up_time_as_a_score():
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"futime": rng.uniform(0, 9, 80), "x": rng.normal(size=80), "event": [0, 1] * 40})
    offered = answers(choose(choices_for("screening", table), {"layout": "people"}))
    assert {"score": "x"} in offered and {"score": "futime"} not in offered
