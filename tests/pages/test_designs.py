"""Counts and matched sets on the case-control and diagnostic pages."""

import pytest

from lorenz_dashboard.exports.saved import dump
from lorenz_dashboard.reports.report import Sheet
from tests.helpers import ROOT
from tests.pages.driver import Visitor
from tests.pages.plain import (
    accept,
    answer,
    choices_for,
    choose,
    confirm,
    data_file,
    report_of,
    takeaway_of,
    text_of,
)

PAIRS = (ROOT / "tests" / "cases" / "15_matched_pairs.csv").read_bytes()
TWO_BY_TWO = b"case,smokes,n\n1,1,60\n1,0,40\n0,1,20\n0,0,80\n"


def uploaded(page, name):
    return choices_for(page, data_file(name), name=name)


def odds_ratio(choices):
    sheets = takeaway_of(choices).document.blocks(Sheet)
    return float(next(sheet for sheet in sheets if "Odds ratio" in sheet.frame).frame["Odds ratio"].iloc[0])


def test_a_column_of_cases_and_one_of_controls_are_counted_and_reopen():
    page = Visitor("case_control").upload("oesophageal_counts.csv")
    assert (page.readouts["Gini, Method A"], page.readouts["Gini, Method B"]) == ("0.718", "0.708")
    downloads = page.takeaway()
    assert b"lc.stack_cases(" in downloads.script
    assert (
        Visitor().reopen(dump(downloads.saved, with_data=True)).go("case_control").readouts == page.readouts
    )


@pytest.mark.parametrize("table", [TWO_BY_TWO, b"smokes,cases,controls\nno,40,80\nyes,60,20\n"])
def test_a_two_by_two_table_is_counted(table):
    assert odds_ratio(confirm(choices_for("case_control", table))) == pytest.approx(6)


def test_counts_under_another_name_are_asked_about():
    choices = choices_for("case_control", TWO_BY_TWO.replace(b",n\n", b",antal\n"))
    assert not choices.ready
    assert odds_ratio(confirm(answer(choices, {"row_counts": "antal"}))) == pytest.approx(6)


def test_counted_ratings_give_the_auc_of_hanley_and_mcneil():
    counts = {1: [3, 2, 2, 11, 33], 0: [33, 6, 6, 11, 2]}
    rows = [f"{rating},{ill},{n}" for ill in counts for rating, n in enumerate(counts[ill], start=1)]
    page = Visitor("diagnostic").upload("t.csv", "\n".join(["rating,disease,Freq", *rows]).encode())
    assert page.readouts["AUC"] == "0.893"


def test_matched_pairs_are_used():
    choices = choices_for("case_control", PAIRS)
    assert "matched" in report_of(choices).finding and odds_ratio(choices) == pytest.approx(6)


@pytest.mark.parametrize(
    ("settings", "ratio"), [({"matched_by": "id"}, 6), ({"accept.looks-matched:id": True}, 4)]
)
def test_pairs_under_another_name_are_asked_about(settings, ratio):
    choices = choices_for("case_control", PAIRS.replace(b"stratum", b"id"))
    assert not choices.ready
    assert odds_ratio(confirm(answer(choices, settings))) == pytest.approx(ratio)


def test_what_was_matched_on_is_not_guessed_to_be_a_predictor():
    pick = uploaded("case_control", "endometrial_matched.csv").pick
    assert pick["predictors"] == ["oestrogen", "gallbladder", "hypertension", "obese"]


def test_the_names_that_r_gives_the_columns_are_known():
    table = b"smokes,ncases,ncontrols\nno,40,80\nyes,60,20\n"
    assert odds_ratio(choices_for("case_control", table)) == pytest.approx(6)


@pytest.mark.parametrize(
    ("table", "gini"),
    [((ROOT / "data" / "oesophageal_counts.csv").read_bytes(), 0.708006), (TWO_BY_TWO, 0.6 - 0.2)],
    ids=["two columns", "one column"],
)
def test_the_planner_is_handed_the_counts(table, gini):
    page = Visitor("case_control").upload("t.csv", table).confirm()
    page.set_named("prevalence", 1.0)
    page.press_button_to("screening").go("screening").open_tabs()
    assert page.table("Figure").set_index("Figure").Value["Gini"] == pytest.approx(0.99 * gini, abs=1e-6)
    assert "left out" not in page.text


@pytest.mark.parametrize("page", ["risk_percentile", "diagnostic"])
def test_a_page_that_cannot_use_the_sets_says_so_before_and_beside_its_result(page):
    choices = uploaded(page, "endometrial_matched.csv")
    choices = choose(choices, {"exposure" if page == "risk_percentile" else "marker": "age"})
    assert "ignores the matching" in choices.obstacle
    assert "ignores the matching" in text_of(confirm(accept(choices)))


@pytest.mark.parametrize("name", ["oesophageal_counts.csv", "endometrial_matched.csv"])
def test_the_home_page_offers_these_tables(name):
    assert Visitor().upload(name).is_offered("case_control")
