from pytest import approx

from tests.pages.driver import Visitor


def test_the_example_shows_the_scenario_worked_in_the_docs():
    page = Visitor("screening").unfold()
    expected = {
        "People invited": "31,909",
        "Cases found": "1,653",
        "Cases missed": "2,795",
        "False alarms": "1,025",
        "Total cost": "912,000",
        "Cost per case found": "552",
    }
    assert {name: page.readouts[name] for name in expected} == expected
    assert page.table("Scenario").Scenario.tolist() == [
        "No one",
        "Top tenth",
        "Age 60 and over",
        "Your rule",
        "Everyone",
    ]
    assert page.text.count("not lives saved") == 1 and "uneven by sex" in page.text


def test_the_drag_and_the_three_boxes_are_linked_and_never_refit(monkeypatch):
    page = Visitor("screening")
    monkeypatch.delattr("lorenz_dashboard.pipeline.computing.compute")
    assert [page.named(name).value for name in ("line/share", "line/capture")] == [31.91, 58.99]
    assert page.set_named("line/threshold", 10.0).stop["text"] == "9%"
    assert page.set_named("line/capture", 59.0).named("line/threshold").value == approx(5, abs=0.11)
    assert page.drag(50).readouts["People invited"] == "50,000"
    assert page.named("line/share").value == 50
    assert page.set_named("invite_by", "age_years").readouts["People invited"] == "50,000"


def test_an_option_has_one_cost_per_extra_case_or_a_reason_to_pass_it_over():
    table = Visitor("screening").unfold().table("Passed over because").set_index("Scenario")
    assert table["Passed over because"]["Age 60 and over"] == '"Your rule" finds extra cases more cheaply'
    assert table["Per extra case"].dropna().index.tolist() == ["Top tenth", "Your rule", "Everyone"]
    step = table.loc["Your rule", ["Cost", "Found"]] - table.loc["Top tenth", ["Cost", "Found"]]
    assert table["Per extra case"]["Your rule"] == approx(step.Cost / step.Found)


def test_a_budget_and_a_target_choose_the_line():
    page = Visitor("screening").set_named("way", "budget").set_named("budget", 500_000)
    assert 480_000 < float(page.readouts["Total cost"].replace(",", "")) <= 500_000
    assert "too small for any rule" in page.set_named("budget", 10).errors[0]
    # One sampled case stands for 15.74 found, so the target takes 64 of them.
    assert page.set_named("way", "target").set_named("target", 1000).readouts["Cases found"] == "1,007"


def test_impossible_settings_get_a_message_and_keep_the_pins():
    page = Visitor("screening")
    page.named("pin_name").set_value("Mine")
    page.pin()
    assert "cost of one test cannot be -5" in page.set_named("test_cost", -5).errors[0]
    assert (
        "prevalence must lie between" in page.set_named("test_cost", 5).set_named("prevalence", 140).errors[0]
    )
    assert "Mine" in page.set_named("prevalence", 10).unfold().table("Scenario").Scenario.tolist()
    assert "Mine" not in page.press("*/unpin/Mine").unfold().table("Scenario").Scenario.tolist()


def test_risks_of_20_40_60_are_asked_about():
    page = Visitor("screening").upload("t.csv", b"risk\n20\n40\n60\n")
    assert "a percentage or a score" in page.text and not page.readouts
    page.confirm({"scale": "percent"}).set_named("line/threshold", 40.0)
    assert page.unfold().readouts["Share of cases reached"] == "83%" and "well calibrated" in page.text


def test_a_published_auc_needs_no_table():
    page = Visitor("screening").set_named("tableless", True).set_named("auc", 0.8).set_named("prevalence", 10)
    assert page.set_named("line/threshold", 10.0).unfold().readouts["Share of cases reached"] == "72.4%"


def test_one_click_brings_the_case_control_model():
    page = Visitor("case_control").set_named("prevalence", 1).press_button_to("screening")
    assert page.app.title[0].value == "Screening planner"
    page.go("screening").open_tabs()
    assert page.table("Figure").set_index("Figure").Value["Gini"] == approx(0.99 * 0.708006, abs=1e-6)


def test_groups_start_at_a_real_threshold_and_are_named():
    page = Visitor("screening").upload(
        "t.csv", b"age,cases,population\n40-49,20,50000\n50-59,60,40000\n60-69,120,30000\n70+,150,20000\n"
    )
    assert page.finding.startswith("Inviting the 14% with") and "that is 70+." in page.text
    assert "(and some at it)" in page.set_named("line/share", 20.0).finding


def test_a_chosen_line_stays_for_the_sliders_and_an_impossible_one_is_said():
    page = Visitor("screening").set_named("way", "budget")
    assert page.readouts == page.set_named("way", "sliders").readouts
    page.set_named("way", "target").set_named("target", 4000)
    assert page.finding.startswith("No rule meets that target. Inviting everyone")
