"""Which column gets which role, and which methods a table suits, where a slip would look plausible."""

import io

import numpy as np
import pandas as pd
import pytest

import lorenz_core as lc
from tests.helpers import example

DISTRICTS = pd.DataFrame(
    {
        "District": [f"D{i:02}" for i in range(12)],
        "Smoke": [7.5, 2.5, 9.5, 1.5, 4.5, 8.5, 3.5, 6.5, 0.5, 5.5, 11.5, 10.5],
        "Person-years": range(9000, 21_000, 1000),
        "Cases": range(20, 32),
    }
)


def propose(frame, method, *, index=False, **given):
    """Through a file, as a page gets it."""
    return lc.propose(lc.read_table(io.BytesIO(frame.to_csv(index=index).encode())), method, given=given)


def answers(proposal, role):
    """The columns that the open question about a role offers."""
    (question,) = [doubt for doubt in proposal.doubts if doubt.code == role]
    return [remedy.given[role] for remedy in question.remedies]


def cohort(rows=80):
    random = np.random.default_rng(1)
    return pd.DataFrame(
        {
            "race": random.integers(1, 4, rows),
            "bmi": random.normal(26, 4, rows).round(1),
            "futime": random.integers(1, 4000, rows),
            "death": random.integers(0, 2, rows),
        }
    )


# Groups


@pytest.mark.parametrize(
    "header",
    [("Kreis", "Bevölkerung", "Fälle"), ("Município", "Habitantes", "Óbitos"), ("縣市", "甲", "乙"), "cba"],
)
def test_cases_and_population_are_found_in_any_language(header):
    rows = [("Ash", 1000, 10), ("Elm", 1000, 20), ("Oak", 2000, 90)]
    proposal = propose(pd.DataFrame(rows, columns=list(header)), "grouped_lorenz")
    assert proposal.columns == dict(zip(("group", "population", "cases"), header, strict=True))
    assert proposal.choices["cases"].sure == (header[0] in ("Kreis", "Município"))


def test_a_rate_shows_which_of_several_counts_are_its_cases_and_population():
    counts = {"b": [7, 90, 31], "c": [4000, 5000, 7000], "d": [12, 30, 7], "e": [3, 6, 1]}
    proposal = propose(pd.DataFrame({"a": ["Ash", "Elm", "Oak"], **counts}), "grouped_lorenz")
    assert proposal.columns == {"group": "a", "cases": "d", "population": "c"}


def test_the_denominator_of_a_rate_goes_only_with_that_rates_cases():
    table = pd.DataFrame(
        {
            "county": list("ABCDE"),
            "hungry": [310, 95, 720, 400, 150],
            "truancy cases": [9, 42, 45, 80, 12],
            "truancy denominator": [900, 2100, 1500, 2000, 800],
            "truancy rate": [10, 20, 30, 40, 15],
            "resident population": [9100, 8200, 8300, 12_400, 5100],
        }
    )
    for cases, population in (("truancy cases", "truancy denominator"), ("hungry", "resident population")):
        assert propose(table, "grouped_lorenz", cases=cases).columns["population"] == population


def test_a_density_or_a_column_of_controls_is_no_population():
    table = pd.DataFrame({"district": list("ABCD"), "deaths": [9, 3, 7, 12], "pop_dens": [101, 66, 282, 190]})

    def population(frame):
        return propose(frame, "grouped_lorenz", layout="counts").columns.get("population")

    assert population(table) is None
    assert population(table.assign(popn=[6300, 1900, 4500, 5100])) == "popn"
    assert population(table.rename(columns={"pop_dens": "ncontrols"})) is None


def test_a_larger_count_with_no_word_for_people_is_guesswork():
    table = pd.DataFrame({"district": list("ABCD"), "deaths": [9, 3, 7, 12], "beds": [101, 66, 282, 190]})
    choice = propose(table, "grouped_lorenz").choices["population"]
    assert (choice.value, choice.sure) == ("beds", False)


def test_a_population_among_the_measures_gets_its_own_column():
    table = pd.DataFrame(
        {
            "Region": ["Aue"] * 3 + ["Berg"] * 3,
            "Measure": ["Deaths", "Population", "Rate per 1,000 population"] * 2,
            "Value": [9, 9000, 1, 10, 1000, 10],
        }
    )
    proposal = propose(table, "grouped_lorenz")
    assert proposal.columns == {"cases": "Deaths", "population": "Population", "group": "Region"}
    assert proposal.frame["Population"].tolist() == [9000, 1000]


def test_a_district_code_is_never_the_exposure():
    assert propose(DISTRICTS, "concentration").columns["exposure"] == "Smoke"
    assert "exposure" not in propose(DISTRICTS.drop(columns="Smoke"), "concentration").columns


def county_years(heading, **breakdowns):
    """Nine counties, known only by their codes, in four years."""
    rng = np.random.default_rng(5)
    levels = {heading: range(39001, 39019, 2), "year": range(2018, 2022), **breakdowns}
    table = pd.MultiIndex.from_product(levels.values(), names=levels).to_frame(index=False)
    table["population"] = rng.integers(20_000, 900_000, len(table))
    return table.assign(cases=rng.poisson(table["population"] / 500))


@pytest.mark.parametrize("heading", ["fips", "County Code", "GEOID"])
@pytest.mark.parametrize("breakdowns", [{}, {"sex": ["f", "m"]}])
def test_an_area_code_held_as_a_number_is_the_group_in_a_table_of_years(heading, breakdowns):
    table = county_years(heading, **breakdowns)
    proposal = propose(table, "grouped_lorenz")
    assert proposal.columns["group"] == heading and proposal.facts.groups == 9
    assert proposal.facts.cases == table["cases"][table["year"] == 2021].sum()


def test_an_areas_name_is_the_group_before_its_code():
    table = county_years("fips")
    table["county"] = np.repeat(["Ash", "Bay", "Cove", "Dale", "Elm", "Fen", "Glen", "Holt", "Isle"], 4)
    assert propose(table, "grouped_lorenz").columns["group"] == "county"


def test_a_larger_areas_code_does_not_pool_rows_that_another_number_names():
    table = county_years("tract").query("year == 2021").drop(columns="year").assign(state=[39, 42, 54] * 3)
    assert propose(table, "grouped_lorenz").facts.groups == 9


def test_a_column_with_and_in_its_name_keeps_it_in_the_facts():
    table = DISTRICTS.rename(columns={"District": "Town and district"})
    table.loc[0, "Town and district"] = None
    facts = propose(table.drop(columns="Smoke"), "grouped_lorenz", as_given=True).facts
    assert '1 row has no "Town and district"' in str(facts)


def test_a_share_of_the_deaths_is_neither_an_exposure_nor_a_rival_to_them():
    table = pd.DataFrame(
        {"State": list("ABCD"), "Deaths": [10, 25, 30, 35], "Population": [7e3, 9e3, 4e3, 8e3]}
    )
    table["% of Total Deaths"] = table["Deaths"] / 100
    assert "rank by" in propose(table, "concentration").lacks
    assert propose(table, "grouped_lorenz").choices["cases"].sure


def test_withheld_counts_do_not_keep_a_table_from_a_method():
    table = pd.DataFrame({"area": list("ABCDEF"), "deaths": ["<5", 9, 12, 30, 8, 14], "population": 9000})
    assert propose(table.assign(dose=np.arange(6) + 0.5), "concentration").lacks is None


# People


def test_a_running_number_is_no_marker():
    table = pd.DataFrame({"Nr": range(40), "ferritin": [10, 30, 20, 40] * 10, "ill": [1, 1, 0, 0] * 10})
    assert propose(table, "diagnostic").columns["marker"] == "ferritin"


@pytest.mark.parametrize("numbers", [range(1, 13), range(85, 325, 6)])
def test_row_names_are_no_marker(numbers):
    assert (
        propose(cohort(len(numbers)).set_axis(numbers), "diagnostic", index=True).columns["marker"] == "bmi"
    )


def test_row_numbers_are_no_predictor_once_cases_and_controls_are_stacked():
    table = pd.MultiIndex.from_product([list("abcde"), list("vwxyz")], names=["diet", "job"]).to_frame(False)
    table = table.assign(ncases=np.arange(25) % 7 + 2, ncontrols=np.arange(25) % 4 + 20)
    assert propose(table, "case_control", index=True).columns["predictors"] == ["diet", "job"]


def test_a_studys_design_gives_no_predictors():
    phones = np.random.default_rng(0).integers(447_700_900_000, 447_700_999_999, 80)
    table = cohort().assign(id=np.arange(80) // 2, pw=[1.5, 30.5, 2.5, 9.5] * 20, phone=phones)
    proposal = propose(table, "case_control")
    assert proposal.columns["predictors"] == ["race", "bmi"]
    assert proposal.choices["categorical"].value == ["race"]


@pytest.mark.parametrize("seed", range(5))
def test_a_measurement_by_which_people_are_sorted_is_no_identifier(seed):
    table = cohort(300).assign(sbp=np.sort(np.random.default_rng(seed).normal(130, 20, 300).round()))
    assert propose(table, "case_control").columns["predictors"] == ["race", "bmi", "sbp"]


def test_a_status_with_three_codes_is_not_passed_over_for_a_yes_no_column():
    table = cohort().rename(columns={"death": "ulcer"})
    assert propose(table, "case_control").columns["outcome"] == "ulcer"
    assert "status" in answers(propose(table.assign(status=[1, 2, 3, 2] * 20), "case_control"), "outcome")


def test_a_column_of_1_and_2_is_not_the_outcome_just_for_having_two_values():
    table = pd.DataFrame({"q1": [1, 2, 2] * 20, "q2": [1, 3, 3, 2, 4, 9] * 10, "income": range(0, 420, 7)})
    assert set(answers(propose(table, "concentration"), "outcome")) == {"q1", "q2"}


def test_a_column_headed_case_has_no_rival_among_the_risk_factors():
    choice = lc.propose(example("endometrial_matched"), "case_control").choices["outcome"]
    assert (choice.value, choice.sure) == ("case", True)


def test_the_planner_takes_no_stray_column_as_the_outcome():
    table = pd.DataFrame({"insured": [0, 1] * 10, "risk": [0.1, 0.1, 0.3, 0.3] * 5})
    assert propose(table, "screening").columns == {"score": "risk"}


def test_of_several_times_the_outcome_gets_the_one_that_it_cuts_short():
    random = np.random.default_rng(3)
    died, stroke = random.random((2, 400)) < 0.3
    until_death = np.where(died, random.integers(1, 8766, 400), 8766)
    table = pd.DataFrame(
        {
            "BMI": random.normal(26, 4, 400).round(1),
            "TIME": np.where(died, 0, random.integers(0, 4400, 400)),
            "DEATH": died.astype(int),
            "TIMESTRK": np.where(stroke, np.ceil(until_death * random.random(400)), until_death),
            "TIMEDTH": until_death,
        }
    )
    assert propose(table, "risk_percentile").columns["time"] == "TIMEDTH"


# Seasons


@pytest.mark.parametrize("number", ["case_id", "CaseNumber", "case"])
def test_a_line_list_counts_each_row_once_at_its_onset(number):
    onset = pd.date_range("2021-01-01", "2021-12-31")
    table = pd.DataFrame({number: range(1, 366), "date_of_birth": "1980-05-05", "onset_date": onset})
    proposal = propose(table, "seasonality")
    assert proposal.columns == {"dates": "onset_date"} and proposal.facts.cases == 365


@pytest.mark.parametrize(("heading", "sure"), [("randomized", False), ("onset", True)])
def test_a_cohorts_date_is_guesswork_unless_it_is_an_onset(heading, sure):
    table = cohort().assign(**{heading: pd.date_range("2021-01-01", periods=40, freq="9D").repeat(2)})
    assert propose(table, "seasonality").choices["dates"].sure == sure


def test_weekly_dates_are_grouped_by_week():
    table = pd.DataFrame({"date": pd.date_range("2018-01-06", periods=104, freq="7D"), "cases": 200})
    assert propose(table, "seasonality").choices["unit"].value == "week"


def test_a_day_of_the_week_is_no_week_and_one_outbreak_has_no_seasons():
    dates = pd.date_range("1854-08-19", periods=40)
    table = pd.DataFrame({"date": dates, "day_of_week": dates.day_of_week + 1, "deaths": np.arange(40) % 9})
    proposal = propose(table, "seasonality")
    assert "week" not in proposal.columns and "three months" in proposal.lacks


# Ages


@pytest.mark.parametrize(
    ("method", "name", "role"),
    [
        ("lognormal", "leukaemia", "age"),
        ("lifespan", "leukaemia", "age"),
        ("lifespan", "tuberculosis", "deaths"),
        ("lifespan", "testis_cancer", "deaths"),
        ("lifespan", "nhanes_2017_income_health", "deaths"),
        ("lifespan", "nhanes_2009_weighted", "deaths"),
    ],
)
def test_a_dose_is_no_age_and_neither_cases_nor_a_survey_give_life_spans(method, name, role):
    proposal = lc.propose(example(name), method)
    assert role not in proposal.columns and proposal.lacks and not proposal.settled


def test_one_cause_is_not_taken_for_all_deaths():
    table = pd.DataFrame(
        {"age": ["0-9", "10+"], "population": 1000, "cancer_deaths": [2, 9], "cvd_deaths": [1, 30]}
    )
    assert answers(propose(table, "lifespan"), "deaths") == ["cancer_deaths", "cvd_deaths"]
    assert propose(table.assign(total_deaths=[20, 100]), "lifespan").columns["deaths"] == "total_deaths"


@pytest.mark.parametrize(("oldest", "suits"), [([31, 42], False), ([610, 720], True)])
def test_life_spans_need_deaths_that_could_be_from_all_causes(oldest, suits):
    table = pd.DataFrame(
        {
            "Age": np.repeat(["0-39", "40-74", "75+"], 2),
            "Cause": ["E10", "E11"] * 3,
            "Deaths": [3, 5, 14, 27, *oldest],
            "Population": np.repeat([400_000, 300_000, 90_000], 2),
        }
    )
    assert (propose(table, "lifespan").lacks is None) == suits


def test_a_life_table_of_both_sexes_asks_for_one_and_keeps_its_columns_together():
    columns = {"Males lx": [100, 80], "Males ex": [57, 15], "Females lx": [100, 90], "Females ex": [65.5, 20]}
    table = pd.DataFrame({"age": [0, 50], **columns})
    assert answers(propose(table, "lifespan"), "survivors")[:2] == ["Males lx", "Females lx"]
    assert propose(table, "lifespan", survivors="Females lx").columns["expectancy"] == "Females ex"
