"""Tables that were once misread, each followed from its proposal to the value that its owner wants."""

import pytest

import lorenz_core as lc
from tests.helpers import ROOT


def propose(name, method, **given):
    return lc.propose(lc.read_table(ROOT / "tests/cases" / f"{name}.csv"), method, given=given)


def first_remedy(proposal, *causes):
    """The likeliest answer to the doubt that names all these."""
    assert not proposal.settled
    (doubt,) = [doubt for doubt in proposal.doubts if all(cause in doubt.message for cause in causes)]
    return doubt.remedies[0].given


def column(proposal, role):
    return proposal.frame[proposal.columns[role]]


def gini_of_rates(proposal):
    """As a page does it: the rows of a group are added up first."""
    rows = proposal.frame.groupby(proposal.columns["group"])
    cases, people = (rows[proposal.columns[role]].sum() for role in ("cases", "population"))
    return lc.grouped_lorenz(cases, people, resamples=0).gini.value


def gini_of_seasons(counted):
    return lc.seasonality(counted.frame["cases"], counted.frame["days"], resamples=0).gini.value


def near(value):
    return pytest.approx(value, abs=5e-4)


@pytest.mark.parametrize(
    ("name", "outcome", "index"),
    [("ratio_of_two_lab_values", "diabetes", -0.288), ("copied_column_and_997", "ill", -0.337)],
)
def test_a_ratio_of_two_measurements_is_no_rate(name, outcome, index):
    proposal = propose(name, "concentration")
    assert proposal.columns == {"outcome": outcome, "exposure": "income"}
    result = lc.concentration(column(proposal, "outcome"), column(proposal, "exposure"), resamples=0)
    assert result.index.value == near(index)
    assert propose(name, "screening").choices["layout"].value == "model"


def test_the_rows_of_a_grid_are_not_counted_as_cases():
    proposal = propose("rows_counted_as_cases", "seasonality")
    assert proposal.columns == {"dates": "REF_DATE", "count": "VALUE"}
    counted = lc.count_dates(
        column(proposal, "dates"), cases=column(proposal, "count"), unit=proposal.choices["unit"].value
    )
    assert gini_of_seasons(counted) == near(0.240)


def test_countries_with_opposite_seasons_are_not_added_unasked():
    assert first_remedy(propose("countries_summed_unsaid", "seasonality"), "Norland", "Sudland")
    proposal = propose("countries_summed_unsaid", "seasonality", **{"rows.across:country": "only Sudland"})
    week, cases, year = (column(proposal, role) for role in ("week", "cases", "year"))
    assert gini_of_seasons(lc.count_seasons(week, cases, year=year, unit="week")) == near(0.155)


def test_a_running_total_is_taken_on_its_last_day():
    asked = propose("running_total_short_window", "grouped_lorenz")
    assert not asked.settled and "running total" in asked.doubts[0].message
    likeliest = next(iter(asked.choices["rows.across:date"].options))
    proposal = propose("running_total_short_window", "grouped_lorenz", **{"rows.across:date": likeliest})
    assert gini_of_rates(proposal) == near(0.243)


def test_another_indicators_denominator_is_only_a_rival():
    proposal = propose("other_indicators_denominator", "grouped_lorenz")
    assert gini_of_rates(proposal) == near(0.315)
    assert not proposal.choices["population"].sure


def test_a_small_area_that_equals_two_others_is_kept():
    proposal = propose("small_area_taken_for_total", "grouped_lorenz")
    assert proposal.facts.groups == 7 and gini_of_rates(proposal) == near(0.105)


def test_a_state_and_a_nation_are_not_ranked_among_counties():
    name = "state_and_nation_among_counties"
    remedy = first_remedy(propose(name, "grouped_lorenz", layout="values"), "Norland", "Nation")
    proposal = propose(name, "grouped_lorenz", layout="values", **remedy)
    assert lc.lorenz(column(proposal, "value"), resamples=0).gini.value == near(0.045)


def test_a_country_is_not_ranked_beside_its_nations():
    remedy = first_remedy(propose("country_and_its_nations", "grouped_lorenz"), "United Kingdom", "England")
    proposal = propose("country_and_its_nations", "grouped_lorenz", **remedy)
    assert proposal.facts.groups == 5
    assert lc.lorenz(column(proposal, "value"), resamples=0).gini.value == near(0.612)


def test_places_of_one_name_are_told_apart_by_a_second_column():
    assert not propose("same_name_places", "grouped_lorenz").settled
    proposal = propose("same_name_places", "grouped_lorenz", group=["county", "state"])
    assert proposal.facts.groups == proposal.frame["county, state"].nunique() == 8
    assert gini_of_rates(proposal) == near(0.403)


@pytest.mark.parametrize("outcome", ["DEATH", "MI"])
def test_the_time_follows_the_outcome(outcome):
    assert propose("two_endpoints_two_times", "risk_percentile", outcome=outcome).columns == {
        "outcome": outcome,
        "time": f"TIME_{outcome}",
        "exposure": "BMI",
    }


def test_a_time_that_is_always_zero_is_passed_over():
    assert propose("time_all_zero", "risk_percentile").columns["time"] == "TIMEDEATH"


def test_the_day_of_a_visit_is_no_time_of_exit():
    assert "time" not in propose("exam_rows_with_visit_time", "risk_percentile").columns
    asked = propose("exam_rows_with_visit_time", "risk_percentile", design="cox")
    assert "time" not in asked.columns and first_remedy(asked, "follow-up ended")


def test_every_yes_no_column_is_offered_as_the_outcome():
    (question,) = propose("outcome_is_last_column", "diagnostic").doubts
    offered = [remedy.given["outcome"] for remedy in question.remedies]
    assert offered == ["walks", "cycles", "swims", "runs", "gardens", "dances", "biopsy"]


def test_death_rates_with_no_telling_heading_give_life_spans():
    proposal = propose("death_rates_by_sex", "lifespan")
    assert proposal.lacks is None and proposal.columns == {"age": "Age", "rate": "Total"}
    per = proposal.choices["per"].value
    starts = column(proposal, "age").str.rstrip("+").astype(int)
    result = lc.lifespan_from_rates(starts, column(proposal, "rate"), per=per)
    assert result.life_expectancy.value == pytest.approx(75.5, abs=0.05) and result.gini.value == near(0.110)


def test_one_of_many_indicators_comes_with_its_own_limits():
    assert not propose("many_indicators_slow", "grouped_lorenz").settled
    assert propose("many_indicators_slow", "grouped_lorenz", estimate="M7 rate").columns == {
        "estimate": "M7 rate",
        "population": "Population",
        "low": "M7 95% CI - Low",
        "high": "M7 95% CI - High",
        "group": "County",
    }


def test_three_rows_of_many_columns_show_no_rate_by_chance():
    assert "population" not in propose("bare_week_headings", "grouped_lorenz").columns


def test_weeks_that_start_on_sundays_are_us_weeks():
    assert propose("sunday_weeks", "seasonality").choices["calendar"].value == "mmwr"


@pytest.mark.parametrize(
    ("name", "predictors"),
    [("matched_with_member_number", ["smoker", "bmi"]), ("exam_rows", ["AGE", "SBP", "BMI"])],
)
@pytest.mark.parametrize("method", ["case_control", "screening"])
def test_the_numbers_of_people_sets_members_and_visits_are_no_predictors(name, predictors, method):
    proposal = propose(name, method)
    assert proposal.columns["predictors"] == predictors and not proposal.choices["predictors"].sure


@pytest.mark.parametrize("name", ["exam_rows", "exam_rows_no_visit", "exam_rows_with_visit_time"])
def test_several_rows_a_person_still_suit_the_methods_for_people(name):
    for method in ("concentration", "case_control", "risk_percentile", "screening", "diagnostic"):
        assert propose(name, method).lacks is None
    first = propose(name, "case_control", one_row_per="STUDYID").facts
    assert (first.people, first.cases) == (300, 87)
