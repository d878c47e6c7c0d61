"""Tables on which a wrong guess or a slip would give a plausible wrong result."""

import pandas as pd
import pytest

from lorenz_dashboard.catalogue import PAGE_ENTRIES
from lorenz_dashboard.data_step.reading import load
from lorenz_dashboard.methods.fits import what_is_lacking
from lorenz_dashboard.visit.source import example_source
from tests.pages.driver import Visitor

AREAS = pd.DataFrame(
    {
        "District": [f"D{i:02}" for i in range(12)],
        "Smoke": [7.5, 2.5, 9.5, 1.5, 4.5, 8.5, 3.5, 6.5, 0.5, 5.5, 11.5, 10.5],
        "Person-years": range(9000, 21_000, 1000),
        "Cases": range(20, 32),
    }
)


def uploaded(page, table):
    return Visitor(page).upload("t.csv", table.to_csv(index=False).encode())


def test_a_district_code_is_never_guessed_as_the_exposure():
    assert uploaded("concentration", AREAS).widget("Exposure to rank by").value == "Smoke"
    bare = uploaded("concentration", AREAS.drop(columns="Smoke"))
    assert "Which column should the ranking go by?" in bare.text and not bare.readouts


def test_swapped_or_repeated_counts_are_questioned():
    page = uploaded("grouped_lorenz", AREAS)
    assert "swapped" not in page.text
    assert "both the cases and the population" in page.set("Population", "Cases").text
    assert "not swapped" in page.set("Cases", "Person-years").set("The population counts", "person-time").text


def test_a_running_number_is_no_marker_and_a_low_marker_can_be_turned():
    table = pd.DataFrame({"Nr": range(40), "ferritin": [10, 30, 20, 40] * 10, "ill": [1, 1, 0, 0] * 10})
    page = uploaded("diagnostic", table)
    assert page.widget("Marker or rating").value == "ferritin"
    assert (
        page.values["AUC"] == pytest.approx(0.250, abs=5e-4) and "say so in the side panel" in page.text
    )  # one pair of four
    assert page.set("Low values mean disease", True).values["AUC"] == pytest.approx(0.750, abs=5e-4)
    assert "say so in the side panel" not in page.text


def test_compared_groups_say_when_their_references_differ():
    page = Visitor("risk_percentile").set("Compare groups by", "sex")
    assert "percentage points above" in page.finding
    assert "against 2;" in page.text and "own reference" not in page.text
    assert "own reference" in page.set("Reference exposure", "percentile").text


@pytest.mark.parametrize("number", ["case_id", "CaseNumber", "case"])
def test_a_line_list_counts_each_row_once_at_its_onset(number):
    onset = pd.date_range("2021-01-01", "2021-12-31")
    table = pd.DataFrame({number: range(1, 366), "date_of_birth": "1980-05-05", "onset_date": onset})
    page = uploaded("seasonality", table)
    assert page.readouts["Gini, observed"] == "0.000" and "of the 365 cases" in page.finding


def test_weekly_dates_are_grouped_by_week():
    table = pd.DataFrame({"date": pd.date_range("2018-01-06", periods=104, freq="7D"), "cases": 200})
    page = uploaded("seasonality", table)
    assert page.readouts["Gini, observed"] == "0.000" and "false pattern" not in page.text
    assert "false pattern" in page.set("Group by", "month").text


def test_one_cause_is_not_taken_for_all_deaths_nor_a_rate_for_a_count():
    table = pd.DataFrame(
        {"age": ["0-9", "10+"], "population": 1000, "cancer_deaths": [2, 9], "cvd_deaths": [1, 30]}
    )
    assert "Which column counts the deaths from all causes?" in uploaded("lifespan", table).text
    page = uploaded("lifespan", table.assign(total_deaths=[20, 100], cvd_rate=[0.1, 3.5]))
    assert page.values["Life expectancy"] == pytest.approx(17.27, abs=5e-3)  # 190/11
    assert "If it is a rate" in page.set("Causes to remove, one at a time", ["cvd_rate"]).unfold().text


def test_inclusive_ends_have_a_switch():
    table = pd.DataFrame({"age_from": [0, 10], "age_to": [9, None], "deaths": [20, 100], "population": 1000})
    page = uploaded("lifespan", table)
    assert page.errors and page.set("Add 1 to each end", True).values["Life expectancy"] == pytest.approx(
        17.27, abs=5e-3
    )
    assert b"data['age_to'] + 1" in page.takeaway().script


def test_a_survey_without_weights_and_a_code_of_nine_are_questioned():
    table = pd.DataFrame(
        {
            "psu": [1, 2] * 20,
            "factor": [1.5, 2.5] * 20,
            "urban": [0, 0, 1, 1] * 10,
            "wealth": [1, 2, 3, 4, 9] * 8,
            "stunted": [1, 0, 0, 0] * 10,
        }
    )
    page = uploaded("concentration", table)
    assert page.widget("Outcome").value == "stunted"
    assert '"wealth" holds 9' in page.text and not page.readouts
    assert "8 cells" in page.click("Yes, count them as missing").text and "no sampling weights" in page.text
    assert b"lc.mark_missing(data, {'wealth': ['9']})" in page.takeaway().script
    assert "no sampling weights" not in page.set("Sampling weights", "factor").text


def test_the_finding_names_the_end_and_the_group_where_cases_gather():
    table = pd.DataFrame(
        {
            "sex": ["F", "F", "M", "M"],
            "deprivation": ["Q1 (most deprived)", "Q2 (least deprived)"] * 2,
            "cases": [600, 400, 900, 100],
            "people": 50_000,
        }
    )
    page = uploaded("concentration", table)
    assert "The most deprived fifth of people have 30.0% of the cases" in page.finding
    assert "is greater for M" in page.set("Compare groups by", "sex").finding
    assert page.values["Difference, M less F"] == pytest.approx(-0.300, abs=5e-4)  # -0.4 less -0.1


def test_a_table_turned_long_is_summed_by_its_groups():
    table = pd.DataFrame({"district": list("ABC"), "population": [900, 800, 700], "2019": 3, "2020": 5})
    page = uploaded("grouped_lorenz", table).set("Turn a wide table long", True)
    assert '"population" is counted once for each "district"' in page.text
    assert page.unfold().table("Rate")["Rate"].tolist() == [8 / 900, 8 / 800, 8 / 700]


def test_the_planner_takes_no_stray_column_as_the_outcome():
    page = uploaded("screening", pd.DataFrame({"insured": [0, 1] * 10, "risk": [0.1, 0.1, 0.3, 0.3] * 5}))
    assert "of the 20,000 cases" in page.finding


def test_training_rows_and_subtypes():
    table = pd.DataFrame(
        {
            "case": [0, 1] * 30,
            "dose": [1, 2, 3, 5, 4] * 12,
            "train": [1] * 40 + [0] * 20,
            "kind": ["none", "a"] * 30,
        }
    )
    page = uploaded("case_control", table)
    assert page.errors[0].startswith('In column "kind"')
    page.set("Predictors", ["dose"]).set("Held-out sample", "train")
    assert '20 rows were held out, where "train" is 0' in page.text


def test_a_short_standard_table_is_questioned():
    page = Visitor("risk_percentile").set("Take the percentiles from", "upload")
    page.upload("s.csv", b"p,flc_total\n10,2\n50,3\n90,5\n", into="Standard population")
    assert "only 3 rows" in page.text and "in the standard population" in page.finding


@pytest.mark.parametrize(
    "header",
    [("Kreis", "Bevölkerung", "Fälle"), ("Município", "Habitantes", "Óbitos"), ("縣市", "甲", "乙"), "cba"],
)
def test_cases_and_population_are_found_in_any_language(header):
    rows = [("Ash", 1000, 10), ("Elm", 1000, 20), ("Oak", 2000, 90)]
    page = uploaded("grouped_lorenz", pd.DataFrame(rows, columns=list(header)))
    assert page.readouts["Gini, observed"] == "0.271"  # 1 - (1/12 + 4/12) / 4 - (3/12 + 1) / 2
    assert ("from their sizes alone" in page.text) == (header[0] in ("縣市", "c"))


def test_a_rate_shows_which_of_several_counts_are_its_cases_and_population():
    table = pd.DataFrame(
        {
            "a": ["Ash", "Elm", "Oak"],
            "b": [7, 90, 31],
            "c": [4000, 5000, 7000],
            "d": [12, 30, 7],
            "e": [3, 6, 1],
        }
    )
    page = uploaded("grouped_lorenz", table)
    assert [page.widget(label).value for label in ("Group name", "Cases", "Population")] == ["a", "d", "c"]


@pytest.mark.parametrize(
    ("page", "table", "question"),
    [
        ("lognormal", "leukaemia", "Which column holds the ages?"),
        ("lifespan", "leukaemia", "Which column holds the ages?"),
        ("lifespan", "tuberculosis", "Which column counts the deaths from all causes?"),
        ("lifespan", "testis_cancer", "Which column counts the deaths from all causes?"),
    ],
)
def test_a_dose_is_no_age_and_cases_are_no_deaths(page, table, question):
    visitor = Visitor(page).upload(f"{table}.csv")
    assert question in visitor.text and not visitor.readouts
    assert what_is_lacking(page, load(example_source(table)))


# No table of cases and controls can tell the prevalence, so release 1.0.0 asked for it too.
ASKED_BY_THE_RELEASE = {("screening", "heart_disease_cohort"): ("Percent", 8)}
# Life expectancies cannot be added, so the visitor must say whose are wanted.
HELD_AT = {
    ("grouped_lorenz", "life_expectancy_deprivation"): {"sex": "only male", "decile": "only 1"},
    ("concentration", "life_expectancy_deprivation"): {"area": "only England", "sex": "only male"},
}
# The planner never passes over a follow-up time without asking.
FOLLOW_UP = {
    ("screening", "breast_censored"): ["Allow for follow-up", "5 years"],
    ("screening", "breast_competing"): [
        "Allow for follow-up",
        ["recurrence"],
        "Use these",
        ["censored"],
        "Use these",
        "5 years",
    ],
    ("screening", "heart_disease_cohort"): ["Ignore it: everyone's outcome is known"],
}


@pytest.mark.parametrize("page", [name for name, entry in PAGE_ENTRIES.items() if entry.examples])
def test_an_uploaded_example_fits_its_page_and_draws_with_no_new_question(page):
    visitor = Visitor(page)
    for table in PAGE_ENTRIES[page].examples:
        assert what_is_lacking(page, load(example_source(table))) is None, table
        visitor.upload(f"{table}.csv")
        for key, level in HELD_AT.get((page, table), {}).items():
            visitor.set(key, level)
        for answer in FOLLOW_UP.get((page, table), ()):
            if isinstance(answer, list):
                visitor.widget("Your choice").set_value(answer)
            else:
                visitor.click(answer)
        if answer := ASKED_BY_THE_RELEASE.get((page, table)):
            visitor.set(*answer)
        assert visitor.readouts and f"{table}.csv" in visitor.text, table


def test_a_case_is_made_from_a_cut_off():
    table = pd.DataFrame({"hba1c": [5.0, 5.5, 6.0, 6.5, 7.5] * 4, "dose": [1, 2, 4, 3, 5] * 4})
    page = uploaded("diagnostic", table).set("Column", "hba1c").click("A case is at or above a cut-off")
    assert page.set("Cut-off", 6.5).values["AUC"] == pytest.approx(0.833, abs=5e-4)  # five pairs of six
    assert b"at_least=6.5" in page.takeaway().script


def test_several_codes_can_be_cases_and_the_rest_missing():
    health = ["poor", "fair", "good", "very good", "refused"]
    page = uploaded("diagnostic", pd.DataFrame({"health": health * 4, "dose": [5, 3, 4, 1, 2] * 4}))
    page.set("Column", "health").click("Pick the codes of a case")
    for codes in (["poor", "fair"], ["good", "very good"]):
        page.widget("Your choice").set_value(codes)
        page.click("Use these")
    assert page.values["AUC"] == pytest.approx(0.750, abs=5e-4)  # three pairs of four


def test_a_life_table_of_both_sexes_asks_for_one_and_keeps_its_columns_together():
    columns = {"Males lx": [100, 80], "Males ex": [57, 15], "Females lx": [100, 90], "Females ex": [65.5, 20]}
    page = uploaded("lifespan", pd.DataFrame({"age": [0, 50], **columns}))
    assert not page.readouts
    assert page.click("Females lx").values["Life expectancy"] == pytest.approx(65.50, abs=5e-3)


def test_a_column_of_1_and_2_is_not_the_outcome_just_for_having_two_values():
    table = pd.DataFrame({"q1": [1, 2, 2] * 20, "q2": [1, 3, 3, 2, 4, 9] * 10, "income": range(0, 420, 7)})
    page = uploaded("concentration", table)
    assert "Which column is the outcome?" in page.text
    assert {"q1", "q2"} <= {button.label for button in page.app.main.button}


def test_a_column_that_may_be_sampling_weights_is_never_passed_over_in_silence():
    table = pd.DataFrame({"ill": [1, 0, 0] * 20, "income": [3.5, 1.2, 7.1, 2.2] * 15})
    weights = [100.5 + 37 * (row % 7) for row in range(60)]
    assert '"_LLCPWT" may hold them' in uploaded("concentration", table.assign(_LLCPWT=weights)).text
    assert "may hold them" not in uploaded("concentration", table.assign(birthwt=weights)).text
