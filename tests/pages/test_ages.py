"""Adjusting for age on the pages. The Pennsylvania and Scotland values are from R."""

import json

import pytest
from pytest import approx

from lorenz_dashboard.exports.saved import dump
from tests.helpers import ROOT, example
from tests.pages.driver import Visitor
from tests.pages.plain import choices_for, confirm, confirmed, set_named, values_of
from tests.pages.test_exports import run_script

PENNSYLVANIA = {"example": "pennsylvania_lung_cancer"}
ADJUSTED, PLAIN = "Gini, adjusted for age", "Gini, observed"
TOWNS = (ROOT / "tests/cases/16_age_structure.csv").read_bytes()


def test_a_gini_made_by_age_alone_goes_and_can_be_brought_back():
    page = Visitor("grouped_lorenz").upload("towns.csv", TOWNS)
    assert (page.readouts["Gini, crude"], page.readouts[ADJUSTED]) == ("0.289", "0.000")
    assert "age explains all of it" in page.text and 'allowing for "Age group"' in page.text
    assert page.confirm({"rows.across:Age group": "sum them"}).readouts[PLAIN] == "0.289"


def test_age_as_the_group_or_the_split_is_not_adjusted_for():
    towns = choices_for("grouped_lorenz", TOWNS)
    split = set_named(towns, "split", "Age group")
    assert "crude" not in str(values_of(split))
    assert PLAIN in values_of(confirm(set_named(split, "split", None), {"group": ["Age group"]}))


def test_an_adjustment_that_raises_the_gini_explains_nothing():
    table = b"town,age,cases,people\nA,0-64,180,90000\nA,65+,200,10000\nB,0-64,70,70000\nB,65+,300,30000\n"
    assert "age explains none of it" in Visitor("grouped_lorenz").upload("t.csv", table).text


def test_further_strata_are_added_and_linked():
    page = Visitor("grouped_lorenz", PENNSYLVANIA)
    page.confirm({"rows.across:sex": "adjust for it", "rows.across:race": "adjust for it"})
    values = Visitor("grouped_lorenz", page.link).values
    assert values["Gini, adjusted for age, sex and race"] == approx(0.068435, abs=1e-6)
    assert page.finding.startswith("Allowing for age, sex and race")


def test_rates_are_adjusted_as_their_counts_are():
    table = example("pennsylvania_lung_cancer").query("population > 0")
    table = table.assign(rate=1e5 * table.cases / table.population).drop(columns=["cases", "smoking"])
    choices = confirmed("grouped_lorenz", table, {"layout": "rates", "per": 100_000})
    assert values_of(choices)[ADJUSTED] == approx(0.0773, abs=1e-6)


@pytest.mark.parametrize("name", ["grouped_lorenz", "concentration"])
def test_expected_cases_are_never_called_people(name):
    page = Visitor(name, {"example": "scotland_lip_cancer"}).unfold()
    assert "of expected cases" in json.dumps(page.explorer) and "of people" not in json.dumps(page.explorer)
    assert "the population" not in page.text and "person" not in page.text


def test_expected_cases_chosen_as_the_population_are_warned_of():
    settings = {"layout": "counts", "population": "expected", "denominator": "person-time"}
    page = Visitor("grouped_lorenz", {"example": "scotland_lip_cancer", **settings})
    assert any("looks like expected cases" in warning for warning in page.warnings)


def test_an_own_standard_is_saved_reopened_and_scripted(tmp_path):
    files = {"towns.csv": TOWNS, "standard.csv": b"Alter,Einwohner\n0-64,3000\n65+,1000\n"}
    page = Visitor("grouped_lorenz").upload("towns.csv", TOWNS).set_named("age_standard", "upload")
    away = page.upload("standard.csv", files["standard.csv"], slot="standard").takeaway()
    again = Visitor().reopen(dump(away.saved, with_data=True)).unfold()
    right = 0.75 * 0.001 + 0.25 * 0.02
    assert list(again.table("Standardized rate")["Standardized rate"]) == approx([1e5 * right] * 3)
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    names, _ = run_script(away.script, *(tmp_path / name for name in files))
    assert list(names["result"].standardized.table.rate) == approx([right] * 3)


def test_a_link_that_is_silent_on_age_keeps_its_crude_figure():
    page = Visitor("grouped_lorenz", {"example": "testis_cancer", "group": "year"})
    assert PLAIN in page.readouts and page.link == {"example": "testis_cancer", "group": "year"}
    page = Visitor("grouped_lorenz").set_named("example", "testis_cancer").confirm({"group": ["year"]})
    assert Visitor("grouped_lorenz", page.link).readouts[ADJUSTED] == page.readouts[ADJUSTED]


def test_format_1_keeps_its_crude_figure():
    saved = json.loads(
        dump(Visitor("grouped_lorenz").upload("t.csv", TOWNS).takeaway().saved, with_data=True)
    )
    saved |= {"version": 1, "standard": None, "settings": {}}
    assert Visitor().reopen(json.dumps(saved).encode()).readouts[PLAIN] == "0.289"


def test_the_planner_says_what_the_adjusted_order_gives_up():
    page = Visitor("screening", PENNSYLVANIA)
    assert "ratio (adjusted for age)" in page.finding and "Inviting as many by risk, with no" in page.text
    found = page.set_named("line/share", 30).values["Cases found"]
    assert page.set_named("invite_by", "crude risk").values["Cases found"] > found
