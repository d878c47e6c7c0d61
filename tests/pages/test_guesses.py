"""Tables on which a wrong guess or a slip would give a plausible wrong result."""

import pandas as pd
import pytest

import lorenz_core as lc
from lorenz_core.proposal.propose import lacks
from lorenz_dashboard.catalogue import PAGE_ENTRIES
from lorenz_dashboard.data_step.reading import load
from lorenz_dashboard.visit.source import example_source
from tests.pages.driver import Visitor
from tests.pages.plain import (
    accept,
    answer,
    can_confirm,
    choices_for,
    choose,
    confirm,
    confirmed,
    data_file,
    is_checking,
    report_of,
    set_named,
    takeaway_of,
    text_of,
    values_of,
)

GINI, NONE = "Gini, observed", pytest.approx(0, abs=5e-4)
AREAS = pd.DataFrame(
    {
        "District": [f"D{i:02}" for i in range(12)],
        "Smoke": [7.5, 2.5, 9.5, 1.5, 4.5, 8.5, 3.5, 6.5, 0.5, 5.5, 11.5, 10.5],
        "Person-years": range(9000, 21_000, 1000),
        "Cases": range(20, 32),
    }
)


def what_is_lacking(page, example):
    return lacks(load(example_source(example)).inspected, page)


def test_a_district_code_is_never_guessed_as_the_exposure():
    assert choices_for("concentration", AREAS).pick["exposure"] == "Smoke"
    bare = choices_for("concentration", AREAS.drop(columns="Smoke"))
    assert bare.pick.reading.questions[0].code == "exposure" and not bare.ready


def test_swapped_or_repeated_counts_are_questioned():
    choices = choices_for("grouped_lorenz", AREAS)
    assert "swapped" not in text_of(choices)
    choices = choose(choices, {"population": "Cases"})
    assert "both the cases and the population" in choices.obstacle
    assert "swapped" in choose(choices, {"cases": "Person-years", "denominator": "person-time"}).obstacle


def test_a_running_number_is_no_marker_and_a_low_marker_can_be_turned():
    table = pd.DataFrame({"Nr": range(40), "ferritin": [10, 30, 20, 40] * 10, "ill": [1, 1, 0, 0] * 10})
    choices = confirmed("diagnostic", table)
    assert choices.pick["marker"] == "ferritin"
    assert values_of(choices)["AUC"] == pytest.approx(0.250, abs=5e-4)  # one pair of four
    assert "say so in the side panel" in text_of(choices)
    turned = set_named(choices, "reverse", True)
    assert values_of(turned)["AUC"] == pytest.approx(0.750, abs=5e-4)
    assert "say so in the side panel" not in text_of(turned)


def test_compared_groups_say_when_their_references_differ():
    page = Visitor("risk_percentile", {"example": "light_chain_cohort"}).set_named("split", "sex")
    assert "percentage points above" in page.finding
    assert "against 2;" in page.text and "own reference" not in page.text
    assert "own reference" in page.set_named("against", "percentile").text


@pytest.mark.parametrize("number", ["case_id", "CaseNumber", "case"])
def test_a_line_list_counts_each_row_once_at_its_onset(number):
    onset = pd.date_range("2021-01-01", "2021-12-31")
    table = pd.DataFrame({number: range(1, 366), "date_of_birth": "1980-05-05", "onset_date": onset})
    choices = confirm(accept(choices_for("seasonality", table)))  # one case a day looks like a grid
    assert values_of(choices)[GINI] == NONE and "of the 365 cases" in report_of(choices).finding


def test_weekly_dates_are_grouped_by_week():
    table = pd.DataFrame({"date": pd.date_range("2018-01-06", periods=104, freq="7D"), "cases": 200})
    choices = confirmed("seasonality", table)
    assert values_of(choices)[GINI] == NONE and "false pattern" not in text_of(choices)
    assert "false pattern" in text_of(set_named(choices, "unit", "month"))


def test_one_cause_is_not_taken_for_all_deaths_nor_a_rate_for_a_count():
    table = pd.DataFrame(
        {"age": ["0-9", "10+"], "population": 1000, "cancer_deaths": [2, 9], "cvd_deaths": [1, 30]}
    )
    assert "Which column counts the deaths from all causes?" in choices_for("lifespan", table).obstacle
    table = table.assign(total_deaths=[20, 100], cvd_rate=[0.1, 3.5])
    page = Visitor("lifespan").upload("t.csv", table.to_csv(index=False).encode()).confirm()
    assert page.values["Life expectancy"] == pytest.approx(17.27, abs=5e-3)  # 190/11
    assert "If it is a rate" in page.set_named("causes", ["cvd_rate"]).unfold().text


def test_inclusive_ends_have_a_switch():
    table = pd.DataFrame({"age_from": [0, 10], "age_to": [9, None], "deaths": [20, 100], "population": 1000})
    choices = choices_for("lifespan", table)
    assert is_checking(choices)
    with pytest.raises(lc.DataError):
        report_of(confirm(choices))
    choices = confirm(choices_for("lifespan", table), {"inclusive": True})
    assert values_of(choices)["Life expectancy"] == pytest.approx(17.27, abs=5e-3)
    assert b"data['age_to'] + 1" in takeaway_of(choices).script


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
    choices = choices_for("concentration", table)
    assert choices.pick["outcome"] == "stunted"
    assert '"wealth" holds 9' in choices.obstacle and not choices.ready
    choices = confirm(answer(choices, {"missing.wealth": "missing"}))
    assert "8 cells" in text_of(choices) and "no sampling weights" in text_of(choices)
    assert b"lc.mark_missing(data, {'wealth': ['9']})" in takeaway_of(choices).script
    assert "no sampling weights" not in text_of(confirm(choices, {"weights": "factor"}))


def test_the_finding_names_the_end_and_the_group_where_cases_gather():
    table = pd.DataFrame(
        {
            "sex": ["F", "F", "M", "M"],
            "deprivation": ["Q1 (most deprived)", "Q2 (least deprived)"] * 2,
            "cases": [600, 400, 900, 100],
            "people": 50_000,
        }
    )
    choices = confirmed("concentration", table)
    finding = report_of(choices, intervals=True).finding
    assert "The most deprived fifth of people have 30.0% of the cases" in finding
    choices = set_named(choices, "split", "sex")
    assert "is greater for M" in report_of(choices, intervals=True).finding
    assert values_of(choices)["Difference, M minus F"] == pytest.approx(-0.300, abs=5e-4)  # -0.4 less -0.1


def test_a_table_turned_long_is_summed_by_its_groups():
    table = pd.DataFrame({"district": list("ABC"), "population": [900, 800, 700], "2019": 3, "2020": 5})
    page = Visitor("grouped_lorenz").upload("t.csv", table.to_csv(index=False).encode())
    page.set_named("wide", True).confirm()
    assert '"population" is counted once for each "district"' in page.text
    assert page.unfold().table("Rate")["Rate"].tolist() == [8 / 900, 8 / 800, 8 / 700]


def test_the_planner_takes_no_stray_column_as_the_outcome():
    choices = confirmed("screening", pd.DataFrame({"insured": [0, 1] * 10, "risk": [0.1, 0.1, 0.3, 0.3] * 5}))
    assert "of the 20,000 cases" in report_of(choices).finding


def test_training_rows_and_subtypes():
    table = pd.DataFrame(
        {
            "case": [0, 1] * 30,
            "dose": [1, 2, 3, 5, 4] * 12,
            "train": [1] * 40 + [0] * 20,
            "kind": ["none", "a"] * 30,
        }
    )
    choices = choices_for("case_control", table)
    assert '"kind"' in choices.obstacle and not can_confirm(choices)
    choices = set_named(confirm(choices, {"predictors": ["dose"]}), "holdout", "train")
    assert '20 rows were kept out of the fit to test it (held out), where "train" is 0' in text_of(choices)


def test_a_short_standard_table_is_questioned():
    page = Visitor("risk_percentile", {"example": "light_chain_cohort", "standard": "upload"})
    page.upload("s.csv", b"p,flc_total\n10,2\n50,3\n90,5\n", slot="standard")
    assert "only 3 rows" in page.text and "in the standard population" in page.finding


@pytest.mark.parametrize(
    "header",
    [("Kreis", "Bevölkerung", "Fälle"), ("Município", "Habitantes", "Óbitos"), ("縣市", "甲", "乙"), "cba"],
)
def test_cases_and_population_are_found_in_any_language(header):
    rows = [("Ash", 1000, 10), ("Elm", 1000, 20), ("Oak", 2000, 90)]
    choices = choices_for("grouped_lorenz", pd.DataFrame(rows, columns=list(header)))
    assert is_checking(choices) == (header[0] in ("縣市", "c"))  # those are told by their sizes alone
    assert values_of(confirm(choices))[GINI] == pytest.approx(1 - (1 / 12 + 4 / 12) / 4 - (3 / 12 + 1) / 2)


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
    choices = choices_for(page, data_file(f"{table}.csv"))
    assert question in choices.obstacle and not choices.ready
    assert what_is_lacking(page, table)


# Life expectancies cannot be added, so the visitor must say whose are wanted. The planner never passes over a
# follow-up time without asking.
NEEDED = {
    ("grouped_lorenz", "life_expectancy_deprivation"): {
        "rows.across:sex": "only male",
        "rows.across:decile": "only 1",
    },
    ("concentration", "life_expectancy_deprivation"): {
        "rows.across:area": "only England",
        "rows.across:sex": "only male",
    },
    ("screening", "breast_censored"): {"follow_up": "allow", "horizon": 5},
    ("screening", "breast_competing"): {
        "follow_up": "allow",
        "events.status": ["recurrence"],
        "censored.status": ["censored"],
        "horizon": 5,
    },
    ("screening", "heart_disease_cohort"): {"follow_up": "ignore"},
}


@pytest.mark.parametrize(
    ("page", "table"), [(page, table) for page, entry in PAGE_ENTRIES.items() for table in entry.examples]
)
def test_an_uploaded_example_fits_its_page_and_draws_with_no_new_question(page, table):
    assert what_is_lacking(page, table) is None
    choices = confirmed(page, data_file(f"{table}.csv"), NEEDED.get((page, table)), name=f"{table}.csv")
    if (page, table) == (
        "screening",
        "heart_disease_cohort",
    ):  # cases and controls cannot tell the prevalence
        choices = set_named(choices, "prevalence", 8)
    assert values_of(choices) and f"{table}.csv" in choices.origin()


def test_a_case_is_made_from_a_cut_off():
    table = pd.DataFrame({"hba1c": [5.0, 5.5, 6.0, 6.5, 7.5] * 4, "dose": [1, 2, 4, 3, 5] * 4})
    choices = choose(choices_for("diagnostic", table), {"outcome": "hba1c"})
    choices = confirm(answer(choices, {"meaning.hba1c": "at_least"}), {"cut_off.hba1c": 6.5})
    assert values_of(choices)["AUC"] == pytest.approx(0.833, abs=5e-4)  # five pairs of six
    assert b"at_least=6.5" in takeaway_of(choices).script


def test_several_codes_can_be_cases_and_the_rest_missing():
    health = ["poor", "fair", "good", "very good", "refused"]
    table = pd.DataFrame({"health": health * 4, "dose": [5, 3, 4, 1, 2] * 4})
    choices = answer(
        choose(choices_for("diagnostic", table), {"outcome": "health"}), {"meaning.health": "codes"}
    )
    choices = confirm(choices, {"cases.health": ["poor", "fair"], "non_cases.health": ["good", "very good"]})
    assert values_of(choices)["AUC"] == pytest.approx(0.750, abs=5e-4)  # three pairs of four


def test_a_life_table_of_both_sexes_asks_for_one_and_keeps_its_columns_together():
    columns = {"Males lx": [100, 80], "Males ex": [57, 15], "Females lx": [100, 90], "Females ex": [65.5, 20]}
    choices = choices_for("lifespan", pd.DataFrame({"age": [0, 50], **columns}))
    assert not choices.ready
    choices = confirm(answer(choices, {"survivors": "Females lx"}))
    assert values_of(choices)["Life expectancy"] == pytest.approx(65.50, abs=5e-3)


def test_a_column_that_may_be_sampling_weights_is_never_passed_over_in_silence():
    table = pd.DataFrame({"ill": [1, 0, 0] * 20, "income": [3.5, 1.2, 7.1, 2.2] * 15})
    weights = [100.5 + 37 * (row % 7) for row in range(60)]
    doubts = {
        name: choices_for("concentration", table.assign(**{name: weights})).pick.reading.doubts
        for name in ("_LLCPWT", "birthwt")
    }
    assert [doubt.columns for doubt in doubts["_LLCPWT"]] == [("_LLCPWT",)] and not doubts["birthwt"]
