"""Checking a table with its owner: when the screen stands in place of the result, and what comes of it."""

import html
import json

import pandas as pd
import pytest
from pytest import approx

import lorenz_core as lc
from lorenz_dashboard.data_step.check_screen import TITLE
from lorenz_dashboard.exports.webpage import to_html
from lorenz_dashboard.forms.form import Field
from tests.pages import plain
from tests.pages.driver import Visitor
from tests.pages.plain import (
    REOPEN,
    accept,
    answer,
    ask_again,
    can_confirm,
    choices_for,
    confirm,
    is_checking,
    values_of,
)
from tests.pages.test_exports import run_script

GINI = "Gini, observed"
# Equal populations with 0, 10 and 30 cases: the gaps add up to 60, so the Gini is 60 / (3 x 40).
AREAS = b"area,cases,population\nA,0,1000\nB,10,1000\nC,30,1000\n"
UNNAMED = b"a,b,c\nAsh,10,1000\nElm,20,1000\nOak,90,2000\n"
UNNAMED_GINI = 1 - (1 / 12 + 4 / 12) / 4 - (3 / 12 + 1) / 2
# 60 of 100 cases smoke, and 20 of 100 controls. "antal" may count them.
TWO_BY_TWO = b"case,smokes,antal\n1,1,60\n1,0,40\n0,1,20\n0,0,80\n"
PAIRS = plain.case_file("15_matched_pairs.csv").replace(b"stratum", b"id")
BMI = b"bmi\n22\n31\n999\n27\n"


def scripted(choices, folder):
    """The variables that the exported script leaves behind, and what it prints."""
    path = folder / "table.csv"
    path.write_bytes(choices.table.data.source.content)
    return run_script(plain.takeaway_of(choices).script, path)


def test_a_settled_table_draws_at_once():
    page = Visitor("grouped_lorenz").upload("t.csv", AREAS)
    assert page.readouts[GINI] == "0.500" and not page.is_checking and TITLE not in page.text


def test_an_unsure_table_shows_no_number_until_it_is_confirmed():
    page = Visitor("grouped_lorenz").upload("t.csv", UNNAMED)
    assert TITLE in page.text and page.explorer is None and not page.readouts
    assert (page.named("cases").value, page.named("population").value) == ("b", "c")
    assert page.confirm().values[GINI] == approx(UNNAMED_GINI) and TITLE not in page.text
    assert page.go("home").go("grouped_lorenz").readouts


def test_nothing_can_be_computed_from_a_reading_that_is_not_confirmed():
    with pytest.raises(lc.DataError, match="not been confirmed"):
        plain.report_of(choices_for("grouped_lorenz", UNNAMED))


def test_the_button_is_disabled_until_each_doubt_is_answered():
    table = pd.DataFrame({"ill": [1, 0, 0, 1, 0] * 8, "bmi": [22.5, 31, 27, 29, 24] * 8})
    table["sbp"] = [120.5, 141, 133, 150, 118, 127, 139, 124] * 5
    table.loc[[3, 11], "bmi"], table.loc[[4, 20], "sbp"] = 999, -999
    page = Visitor("case_control").upload("t.csv", table.to_csv(index=False).encode())
    for column in ("bmi", "sbp"):
        assert f'"{column}" holds' in page.text and not page.can_confirm
        page.answer({f"missing.{column}": "missing"})
    assert page.can_confirm and not page.readouts
    assert page.confirm().readouts


@pytest.mark.parametrize(
    ("meaning", "gini"),
    [("missing", 18 / (3 * 80)), ("numbers", (18 + 3 * 999 - 80) / (4 * 1079))],
)
def test_a_remedy_changes_the_result(meaning, gini):
    choices = answer(choices_for("grouped_lorenz", BMI), {"missing.bmi": meaning})
    assert values_of(confirm(choices))["Gini"] == approx(gini)


def test_an_accepted_doubt_is_saved_and_is_not_raised_again():
    doubted = choices_for("case_control", PAIRS)
    assert "pairs cases with controls" in doubted.obstacle and not can_confirm(doubted)
    choices = confirm(accept(doubted))
    for content, table in (
        (plain.saved_file(choices), None),
        (plain.saved_file(choices, with_data=False), PAIRS),
    ):
        reopened = plain.reopened(content, table)
        assert reopened.ready and "pairs cases with controls" not in plain.text_of(reopened)
        assert values_of(reopened) == values_of(choices)
        screen = plain.check(reopened)
        assert can_confirm(screen) and "You said that this is right" in plain.text_of(screen)
        assert not can_confirm(ask_again(screen))


def test_the_screen_reopens_from_the_result_and_stays_until_it_is_confirmed():
    table = b"area,cases,population,v\nA,0,1000,5\nB,10,1000,5\nC,30,1000,20\n"
    page = Visitor("grouped_lorenz").upload("t.csv", table).confirm()
    assert page.readouts[GINI] == "0.500"
    assert page.press(REOPEN).is_checking and not page.readouts
    assert page.set_named("cases", "v").is_checking and page.go("home").go("grouped_lorenz").is_checking
    assert page.confirm().readouts[GINI] == "0.333"  # (15 + 15) / (3 x 30)


def test_the_main_choices_are_on_the_screen_and_not_in_the_side_panel():
    choices = choices_for("grouped_lorenz", AREAS)
    main = {"layout", "cases", "population", "group"}
    assert choices.ready and main.isdisjoint(field.name for field in choices.forms.side.every(Field))
    assert main <= {field.name for field in plain.check(choices).forms.main.every(Field)}


def test_emptying_the_predictors_stays_in_the_side_panel():
    choices = plain.confirmed("case_control", plain.data_file("oesophageal_cancer.csv"))
    predictors, before = choices.pick["predictors"], values_of(choices)
    emptied = plain.set_named(choices, "predictors", [])
    assert not emptied.ready and not is_checking(emptied)
    assert "predictors" in {field.name for field in emptied.forms.side.every(Field)}
    assert values_of(plain.set_named(emptied, "predictors", predictors)) == before


def test_an_example_that_lacks_an_exposure_is_asked_for_it_on_the_screen():
    choices = choices_for("risk_percentile", "oesophageal_cancer")
    assert is_checking(choices) and "exposure" in {field.name for field in choices.forms.main.every(Field)}


def test_the_facts_stand_on_the_screen_above_the_finding_and_in_the_report():
    page = Visitor("grouped_lorenz").upload("t.csv", UNNAMED)
    facts = ("3 groups", "120 cases", "4,000 people")
    assert all(fact in page.text for fact in facts)
    line = page.confirm().explorer["origin"]
    assert all(fact in line for fact in facts)
    visible = html.unescape(to_html(page.takeaway().document).decode())
    assert line in visible


def test_two_columns_can_name_a_group_and_the_script_agrees(tmp_path):
    counties = [("Lake", "OH", 0), ("Lake", "IN", 10), ("Knox", "OH", 30)]
    rows = [(county, state, sex, cases // 2, 500) for county, state, cases in counties for sex in "FM"]
    table = pd.DataFrame(rows, columns=["county", "state", "sex", "cases", "population"])
    choices = plain.confirmed("grouped_lorenz", table, {"group": ["county", "state"]})
    assert values_of(choices)[GINI] == approx(0.5) and "Knox, OH" in plain.report_of(choices).named
    names, printed = scripted(choices, tmp_path)
    assert names["result"].gini.value == approx(0.5)
    assert repr(plain.report_of(choices, intervals=True).readouts[0].estimate) in printed


@pytest.mark.parametrize(("which", "auc"), [("first", 5 / 6), ("last", 2 / 6)])
def test_one_row_can_be_kept_for_each_person_and_the_script_agrees(which, auc, tmp_path):
    """The file has the later visit first. Of the six pairs of ill and well, five and two are in order."""
    markers = {2: [1.5, 3.5, 2.5, 4.5, 3.0], 1: [5.5, 3.5, 1.5, 2.5, 4.5]}
    rows = [
        (f"P{copy}{person}", visit, int(person < 2), marker)
        for visit, values in markers.items()
        for copy in range(4)
        for person, marker in enumerate(values)
    ]
    table = pd.DataFrame(rows, columns=["id", "visit", "ill", "marker"])
    settings = {"one_row_per": "id", "rows_in_order_of": "visit", "row_kept": which, "marker": "marker"}
    choices = plain.confirmed("diagnostic", table, settings)
    assert values_of(choices)["AUC"] == approx(auc) and "20 people" in choices.origin()
    names, printed = scripted(choices, tmp_path)
    assert names["result"].auc.value == approx(auc)
    assert repr(plain.report_of(choices, intervals=True).readouts[0].estimate) in printed


@pytest.mark.parametrize(
    ("page", "table", "settings"),
    [
        ("grouped_lorenz", UNNAMED, None),
        ("grouped_lorenz", BMI, {"missing.bmi": "missing"}),
        ("case_control", TWO_BY_TWO, {"row_counts": "antal"}),
        ("case_control", PAIRS, {"accept.looks-matched:id": True}),
    ],
    ids=["unsure", "missing code", "counts", "accepted"],
)
def test_a_file_of_format_3_opens_with_no_check_and_is_saved_again_unchanged(page, table, settings):
    choices = choices_for(page, table)
    choices = confirm(answer(choices, settings) if settings else choices)
    content = plain.saved_file(choices)
    reopened = plain.reopened(content)
    assert json.loads(content)["version"] == 3 and reopened.ready
    assert values_of(reopened) == values_of(choices) and plain.text_of(reopened) == plain.text_of(choices)
    assert json.loads(plain.saved_file(reopened)) == json.loads(content)


def test_a_saved_analysis_given_another_file_is_checked_if_that_raises_a_doubt():
    content = plain.saved_file(plain.confirmed("grouped_lorenz", BMI.replace(b"999", b"25")), with_data=False)
    assert plain.reopened(content, BMI.replace(b"999", b"24")).ready
    doubted = plain.reopened(content, BMI)
    assert is_checking(doubted) and not can_confirm(doubted) and '"bmi" holds 999' in doubted.obstacle
