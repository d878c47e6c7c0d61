from pytest import approx

import lorenz_core as lc
from tests.pages.driver import Visitor


def test_the_example_shows_the_scenario_worked_in_the_docs():
    page = Visitor("screening")
    expected = {
        "People invited": "31,909",
        "Cases found": "1,653",
        "Cases missed": "2,795",
        "False alarms": "1,025",
        "Total cost": "912,231",
        "Cost per case found": "552",
    }
    assert {name: page.readouts[name] for name in expected} == expected
    assert page.table("Scenario").Scenario.tolist() == [
        "No one",
        "Top tenth",
        "Age 60 and over",
        "This line",
        "Everyone",
    ]
    assert page.unfold().text.count("not lives saved") == 1 and "uneven by sex" in page.text


def test_the_three_sliders_are_linked_and_never_refit(monkeypatch):
    page = Visitor("screening")
    monkeypatch.delattr(lc, "screening")
    assert [page.widget(label).value for label in ("Share of people invited", "Share of cases to reach")] == [
        32,
        59,
    ]
    assert page.set("Risk threshold", 10.0).widget("Share of people invited").value == 9
    assert page.set("Share of cases to reach", 59.0).widget("Risk threshold").value == approx(5, abs=0.11)
    assert page.set("Share of people invited", 50.0).readouts["People invited"] == "50,000"
    assert page.set("Invite by", "age_years").readouts["People invited"] == "50,000"


def test_a_budget_and_a_target_choose_the_line():
    page = Visitor("screening").set("Set the line by", "budget").set("Most that we can spend", 500_000)
    assert 480_000 < float(page.readouts["Total cost"].replace(",", "")) <= 500_000
    assert "below every option" in page.set("Most that we can spend", 10).errors[0]
    # One sampled case stands for 15.74 found, so the target takes 64 of them.
    assert (
        page.set("Set the line by", "target").set("Cases that we must find", 1000).readouts["Cases found"]
        == "1,007"
    )


def test_impossible_settings_get_a_message_and_keep_the_pins():
    page = Visitor("screening")
    page.widget("Scenario name").set_value("Mine")
    page.click("Pin")
    assert "cost of one test cannot be -5" in page.set("Cost of a test", -5).errors[0]
    assert (
        "prevalence must lie between"
        in page.set("Cost of a test", 5).set("Prevalence in your population (%)", 140).errors[0]
    )
    assert "Mine" in page.set("Prevalence in your population (%)", 10).table("Scenario").Scenario.tolist()
    assert "Mine" not in page.click("Mine").table("Scenario").Scenario.tolist()


def test_risks_of_20_40_60_are_asked_about():
    page = Visitor("screening").upload("t.csv", b"risk\n20\n40\n60\n")
    assert "a percentage or a score" in page.text and not page.readouts
    page.set("Is it a risk, a percentage or a score?", "percent").set("Risk threshold", 40.0)
    assert page.readouts["Share of cases reached"] == "83.3%" and "well calibrated" in page.text


def test_a_published_auc_needs_no_table():
    page = (
        Visitor("screening")
        .set("No table: only a published AUC or Gini", True)
        .set("AUC", 0.8)
        .set("Prevalence (%)", 10)
    )
    assert page.set("Risk threshold", 10.0).unfold().readouts["Share of cases reached"] == "72.4%"


def test_one_click_brings_the_case_control_model():
    page = (
        Visitor("case_control")
        .set("Prevalence in the population (%)", 1)
        .click("Plan screening with this model")
    )
    assert page.app.title[0].value == "Screening planner"
    page.go("screening").unfold("Tables")
    assert page.table("Figure").set_index("Figure").Value["Gini"] == approx(0.99 * 0.708006, abs=1e-6)


def test_groups_start_at_a_real_threshold_and_are_named():
    page = Visitor("screening").upload(
        "t.csv", b"age,cases,population\n40-49,20,50000\n50-59,60,40000\n60-69,120,30000\n70+,150,20000\n"
    )
    assert page.finding.startswith("Inviting the 14% with") and "that is 70+." in page.text
    assert "(and some at it)" in page.set("Share of people invited", 20.0).finding


def test_a_chosen_line_stays_for_the_sliders_and_an_impossible_one_is_said():
    page = Visitor("screening").set("Set the line by", "budget")
    assert page.readouts == page.set("Set the line by", "sliders").readouts
    page.set("Set the line by", "target").set("Cases that we must find", 4000)
    assert page.finding.startswith("No line meets that target. Inviting everyone")
