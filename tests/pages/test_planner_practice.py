"""The planner's age windows and its comparison with current practice."""

from tests.pages.driver import Visitor


def test_each_scenario_keeps_its_own_ages():
    page = Visitor("screening").set_named("eligible_from", 50).set_named("eligible_to", 74)
    page.set_named("line/share", 100)
    assert page.readouts["People invited"] == "40,105"  # 1,605 of 4,002
    page.pin().set_named("current_practice", "everyone aged 50 to 74")
    page.set_named("eligible_from", 40).set_named("eligible_to", 79).set_named("line/threshold", 5)
    assert 'Against current practice, "everyone aged 50 to 74"' in page.text
    invites = page.unfold().table("Invites").set_index("Scenario")["Invites"]
    assert invites["everyone aged 50 to 74"] == "everyone aged 50 to 74"
    assert invites["Everyone"] == "everyone aged 40 to 79"
    assert page.table("People newly in").Group.tolist()[2] == "40 to 49"


def test_a_row_filter_on_age_points_to_eligibility():
    page = Visitor("screening").set_named("filter", ["age_years"]).set_named("from.age_years", 50)
    assert "their cases are not counted as missed" in page.text
