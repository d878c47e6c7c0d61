"""The planner's age windows and its comparison with current practice."""

from tests.pages.driver import Visitor


def test_each_scenario_keeps_its_own_ages():
    page = Visitor("screening").set("Youngest age invited", 50).set("Oldest age invited", 74)
    page.set("People invited (%)", 100)
    assert page.readouts["People invited"] == "40,105"  # 1,605 of 4,002
    page.click("Pin").set("Current practice", "everyone aged 50 to 74")
    page.set("Youngest age invited", 40).set("Oldest age invited", 79).set("Risk threshold (%)", 5)
    assert 'Against current practice, "everyone aged 50 to 74"' in page.text
    invites = page.unfold().table("Invites").set_index("Scenario")["Invites"]
    assert invites["everyone aged 50 to 74"] == "everyone aged 50 to 74"
    assert invites["Everyone"] == "everyone aged 40 to 79"
    assert page.table("People newly in").Group.tolist()[2] == "40 to 49"


def test_a_row_filter_on_age_points_to_eligibility():
    page = Visitor("screening").set("Keep only some rows, by", ["age_years"]).set_named("from.age_years", 50)
    assert "their cases are not counted as missed" in page.text
