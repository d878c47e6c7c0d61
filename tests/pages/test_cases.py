"""Tables in the shapes of real exports, on which release 1.0.0 showed a wrong number.

The right values were worked out with pandas, from each table put in order by hand.
"""

import pytest

from lorenz_dashboard.exports.saved import dump
from tests.helpers import ROOT
from tests.pages.driver import Visitor, shown

GINI, INDEX = "Gini, observed", "Concentration index (CI)"


def opened(page, name):
    return Visitor(page).upload(name, (ROOT / "tests" / "cases" / name).read_bytes())


def buttons(page):
    return [shown(button.label) for button in page.app.main.button]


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
def test_the_right_value_is_shown_at_once(page, name, readout, right):
    last_digit = 10.0 ** -len(right.partition(".")[2])
    assert opened(page, name).values[readout] == pytest.approx(float(right), abs=last_digit / 2)


def test_answer_codes_are_asked_about_and_the_answer_is_carried():
    page = opened("concentration", "01_survey_codes.csv")
    assert not page.readouts and buttons(page)[0] == "1 is a case, 2 is not; 7 and 9 are missing"
    assert page.click(buttons(page)[0]).values[INDEX] == pytest.approx(-0.412, abs=5e-4)
    downloads = page.takeaway()
    assert b"lc.code_cases(data, 'Q14', cases=['1'], non_cases=['2']" in downloads.script
    assert Visitor().reopen(dump(downloads.saved, with_data=True)).go("concentration").values[
        INDEX
    ] == pytest.approx(-0.412, abs=5e-4)


def test_what_a_total_has_beyond_its_rows_is_said_and_can_be_a_group():
    page = opened("grouped_lorenz", "06_total_exceeds_rows.txt")
    assert any("30" in warning and "3,000,000" in warning for warning in page.warnings)
    decision = page.unfold("The table, as it was read").widget("What the total has beyond its rows")
    decision.set_value(decision.options[1])
    assert page.run().readouts[GINI] == "0.335"


def test_a_long_table_of_results_is_asked_what_a_group_is():
    page = opened("grouped_lorenz", "07_long_results.csv")
    assert "What is a group?" in page.text and not page.readouts
    assert page.click("location").set("age", "sum them").readouts["Gini"] == "0.000"


def test_an_intervals_limits_are_no_age_band():
    page = opened("lognormal", "07_long_results.csv")
    assert (page.widget("Age band, or where it starts").value, page.widget("Cases").value) == ("age", "val")


def test_unreliable_rates_are_kept():
    page = opened("grouped_lorenz", "09b_unreliable_rates.txt").click("100,000")
    assert float(page.readouts[GINI]) == pytest.approx(0.1285, abs=0.0006) and "(Unreliable)" in page.text


def test_wide_weeks_are_stacked_and_their_key_split_with_no_question_about_flags():
    page = opened("seasonality", "09c_wide_weeks.tsv")
    assert page.widget("Week").value == "week"
    assert [shown(box.label) for box in page.app.main.selectbox if box.value is None] == ["sex"]


def test_two_plausible_outcomes_are_asked_about():
    page = opened("case_control", "12_outcome_guess.csv")
    assert not page.readouts and buttons(page) == ["heart_disease", "stroke"]
    assert page.click("stroke").widget("Case or control").value == "stroke" and page.readouts


def test_an_intervals_limit_is_no_population():
    page = opened("grouped_lorenz", "12b_ci_limit_as_population.csv")
    assert page.widget("Population").value is None and page.widget("Group name").value == "County"
    assert "Which column holds the population?" in page.text and not page.readouts


def test_an_empty_column_is_no_group():
    assert opened("grouped_lorenz", "12c_blank_notes_as_group.txt").widget("Group name").value == "Province"


def test_a_dash_is_zero_where_the_totals_say_so():
    page = opened("grouped_lorenz", "14_dash_is_zero.csv").set("year", "only 2020")
    assert page.values["Gini"] == pytest.approx(0.667, abs=5e-4) and "No population is used" in page.text
