"""The facts of a reading, against sums made with pandas."""

import calendar

import numpy as np
import pandas as pd
import pytest

import lorenz_core as lc
from tests.helpers import example


def facts(name, method, **given):
    return lc.propose(example(name), method, given=given).facts


def listed(names):
    return "{}, {} and {}".format(*names)


def test_groups_have_their_totals_and_the_largest_by_population():
    counties = example("pennsylvania_lung_cancer").groupby("county")[["cases", "population"]].sum()
    found = facts("pennsylvania_lung_cancer", "grouped_lorenz")
    assert (found.groups, found.cases, found.people) == (len(counties), *counties.sum())
    assert found.rate == pytest.approx(counties["cases"].sum() / counties["population"].sum())
    assert found.largest == tuple(counties["population"].nlargest(3).index)


def test_a_repeated_population_counts_once():
    rows = example("tuberculosis").query("year == 2012")
    found = facts("tuberculosis", "grouped_lorenz", **{"rows.across:year": "only 2012"})
    assert found.cases == rows["cases"].sum()
    assert found.people == rows.groupby("country")["country_population_all_ages"].first().sum()


def test_rates_give_their_cases_and_blank_rows_are_counted():
    table = pd.DataFrame(
        {"area": list("ABCD"), "rate": [20.5, 10, 30, np.nan], "population": [2000, 5000, 7000, 900]}
    )
    found = lc.propose(table, "grouped_lorenz", given={"rate": "rate", "per": 1000}).facts
    assert (found.cases, found.people, found.rows) == (41 + 50 + 210, 14_000, 3)
    assert found.left_out == 1 and '1 row has no "rate"' in str(found)


def test_people_are_those_with_every_value_that_is_needed():
    table = example("nhanes_2009_weighted")
    known = table.dropna(subset="cholesterol_over_240")
    found = facts("nhanes_2009_weighted", "concentration")
    assert (found.people, found.cases) == (len(known), known["cholesterol_over_240"].sum())
    assert found.left_out == len(table) - len(known) > 0
    assert f"The weights add up to {known['exam_weight'].sum() / 1e6:.0f} million." in found.details


def test_a_row_of_counts_stands_for_its_people():
    table, found = example("oesophageal_counts"), facts("oesophageal_counts", "case_control")
    assert (found.cases, found.people) == (table["cases"].sum(), table[["cases", "controls"]].sum().sum())


def test_life_spans_are_of_the_period_that_is_shown():
    rows = example("denmark_mortality").query("period == '1943-1947'")
    found = facts("denmark_mortality", "lifespan", shown="1943-1947")
    assert (found.groups, found.cases) == (rows["age_from"].nunique(), rows["deaths"].sum())


def test_numbered_months_weeks_ages_and_levels_are_named():
    months = example("uk_lung_deaths").groupby("month")["deaths"].sum().nlargest(3).index
    assert listed(calendar.month_name[month] for month in months) in str(
        facts("uk_lung_deaths", "seasonality")
    )
    weeks = pd.DataFrame({"week": range(1, 53), "cases": range(100, 48, -1)})
    assert "in weeks 1, 2 and 3" in str(lc.propose(weeks, "seasonality").facts)
    ages = example("testis_cancer").groupby("age_from")["cases"].sum().nlargest(3).index
    assert f"the bands from age {listed(ages)}" in str(facts("testis_cancer", "lognormal"))
    servings = example("polyps").set_index("servings")["cases"].nlargest(3).index
    assert f'"servings" is {listed(servings)}' in str(facts("polyps", "concentration"))


@pytest.mark.parametrize("method", ["grouped_lorenz", "screening", "lognormal", "lifespan"])
def test_person_time_is_not_called_people(method):
    line = facts("denmark_mortality", method).line
    assert "person-time" in line and "people" not in line


@pytest.mark.parametrize(("people", "words"), [(999_400, "999,400"), (999_600_000, "1 billion")])
def test_a_large_total_is_rounded_into_words(people, words):
    table = pd.DataFrame({"area": ["A", "B"], "cases": [5, 9], "population": people // 2})
    assert f"among {words} people" in lc.propose(table, "grouped_lorenz").facts.line


def test_there_are_no_facts_while_a_question_is_open():
    assert facts("leukaemia", "lognormal") is None
