"""Tables in the shapes of real exports, on which release 1.0.0 showed a wrong number.

The right values were worked out with pandas, from each table put in order by hand.
"""

import re

import pytest

from tests.pages.driver import Visitor
from tests.pages.plain import (
    answer,
    answers,
    case_file,
    choices_for,
    confirm,
    reopened,
    saved_file,
    takeaway_of,
    text_of,
    values_of,
    wording_of_answer,
)

GINI, INDEX = "Gini, observed", "Concentration index (CI)"


def opened(page, name):
    return choices_for(page, case_file(name), name=name)


@pytest.mark.parametrize(
    ("page", "name", "readout", "right"),
    [
        ("grouped_lorenz", "02_population_repeats_by_cause.csv", "Gini, crude", "0.000"),
        ("grouped_lorenz", "03_nested_areas.csv", GINI, "0.394"),
        ("grouped_lorenz", "03b_world_among_countries.csv", "Gini", "0.0808"),
        ("seasonality", "09_flagged_numbers.tsv", GINI, "0.0908"),
        ("lifespan", "10_titled_life_table.txt", "Life expectancy", "78.69"),
        ("grouped_lorenz", "11_all_ages_and_indicator.csv", GINI, "0.263"),
        ("concentration", "12d_weight_not_guessed.csv", INDEX, "-0.175"),
    ],
)
def test_the_proposal_gives_the_right_value_with_no_doubt(page, name, readout, right):
    last_digit = 10.0 ** -len(right.partition(".")[2])
    assert values_of(confirm(opened(page, name)))[readout] == pytest.approx(float(right), abs=last_digit / 2)


def test_answer_codes_are_asked_about_and_the_answer_is_carried():
    choices = opened("concentration", "01_survey_codes.csv")
    likeliest = {"meaning.Q14": "codes", "cases.Q14": ["1"], "non_cases.Q14": ["2"]}
    assert not choices.ready and answers(choices)[0] == likeliest
    assert re.findall(r"\d", wording_of_answer(choices, likeliest)) == ["1", "2", "7", "9"]
    choices = confirm(answer(choices, likeliest))
    assert values_of(choices)[INDEX] == pytest.approx(-0.412, abs=5e-4)
    assert b"lc.code_cases(data, 'Q14', cases=['1'], non_cases=['2']" in takeaway_of(choices).script
    assert values_of(reopened(saved_file(choices)))[INDEX] == pytest.approx(-0.412, abs=5e-4)


def test_what_a_total_has_beyond_its_rows_is_said_and_can_be_a_group():
    name = "06_total_exceeds_rows.txt"
    page = Visitor("grouped_lorenz").upload(name, case_file(name))
    assert any("30" in warning and "3,000,000" in warning for warning in page.warnings)
    decision = page.unfold().keyed("decision/preview/*/remainder")
    decision.set_value(decision.options[1])
    assert page.run().readouts[GINI] == "0.335"


def test_a_long_table_of_results_is_asked_what_a_group_is():
    choices = opened("grouped_lorenz", "07_long_results.csv")
    assert choices.pick.reading.questions[0].code == "unit" and not choices.ready
    choices = confirm(answer(choices, {"unit": "location"}), {"rows.across:age": "sum them"})
    assert values_of(choices)["Gini"] == pytest.approx(0, abs=5e-4)


def test_an_intervals_limits_are_no_age_band():
    pick = opened("lognormal", "07_long_results.csv").pick
    assert (pick["age"], pick["cases"]) == ("age", "val")


def test_unreliable_rates_are_kept():
    choices = confirm(answer(opened("grouped_lorenz", "09b_unreliable_rates.txt"), {"per": 100_000}))
    assert values_of(choices)[GINI] == pytest.approx(0.1285, abs=0.0006)
    assert "(Unreliable)" in text_of(choices)


def test_wide_weeks_are_stacked_and_their_key_split_with_no_question_about_flags():
    choices = opened("seasonality", "09c_wide_weeks.tsv")
    reading = choices.pick.reading
    assert reading["week"] == "week" and not reading.questions_about_the_file()
    assert [question.code for question in reading.questions] == ["rows.across:sex"]


def test_two_plausible_outcomes_are_asked_about():
    choices = opened("case_control", "12_outcome_guess.csv")
    assert not choices.ready and answers(choices) == [{"outcome": "heart_disease"}, {"outcome": "stroke"}]
    choices = confirm(answer(choices, {"outcome": "stroke"}))
    assert choices.pick["outcome"] == "stroke" and values_of(choices)


def test_an_intervals_limit_is_no_population():
    choices = opened("grouped_lorenz", "12b_ci_limit_as_population.csv")
    assert choices.pick["population"] is None and choices.pick["group"] == ["County"]
    assert "Which column holds the population?" in choices.obstacle and not choices.ready


def test_an_empty_column_is_no_group():
    assert opened("grouped_lorenz", "12c_blank_notes_as_group.txt").pick["group"] == ["Province"]


def test_a_dash_is_zero_where_the_totals_say_so():
    choices = confirm(opened("grouped_lorenz", "14_dash_is_zero.csv"), {"rows.across:year": "only 2020"})
    assert values_of(choices)["Gini"] == pytest.approx(0.667, abs=5e-4)
    assert "No population is used" in text_of(choices)
