"""Wrong readings of tables of groups are doubted, and the remedies lead to the right figures."""

import numpy as np
import pandas as pd
import pytest

from tests.core.proposal.doubting import Checked, case_file, index
from tests.helpers import example

GROUPED = "grouped_lorenz"
TOWNS = pd.DataFrame(
    {
        "town": ["Ash", "Birch", "Cedar", "Elm", "Fir", "Oak"],
        "cases": [12, 30, 85, 21, 9, 44],
        "population": [15_000, 22_000, 61_000, 18_000, 9_000, 40_000],
    }
)


def about(value):
    return pytest.approx(value, abs=5e-4)


@pytest.mark.parametrize(
    ("name", "cases", "population", "outcome", "right"),
    [
        ("ratio_of_two_lab_values", "hdl", "chol", "diabetes", -0.288),
        ("copied_column_and_997", "age", "infant_weeks", "ill", -0.337),
    ],
)
def test_measurements_of_people_are_no_cases_and_population(name, cases, population, outcome, right):
    wrong = Checked(case_file(name), "concentration", cases=cases, population=population, exposure="income")
    assert wrong.codes == ["rows-are-people"]
    mended = wrong.mended("rows-are-people")
    assert (mended.codes, mended.columns["outcome"]) == ([], outcome)
    assert index(mended.frame[outcome], 1, mended.frame.income) == about(right)


def test_the_planner_doubts_two_lab_values_too():
    wrong = Checked(case_file("ratio_of_two_lab_values"), "screening", cases="hdl", population="chol")
    assert wrong.mended("rows-are-people").facts.people == 300


def test_peoples_own_events_and_time_at_risk_are_cases_and_population():
    rng = np.random.default_rng(0)
    years = rng.uniform(1, 9, 200).round(2)
    people = pd.DataFrame({"events": rng.poisson(0.1 * years), "pyrs": years, "dose": rng.gamma(2, 3, 200)})
    people["male"] = rng.integers(0, 2, 200)
    assert Checked(people, "concentration", cases="events", population="pyrs", exposure="dose").codes == []


def test_rows_of_a_grid_are_no_cases():
    wrong = Checked(case_file("rows_counted_as_cases"), "seasonality", count=None)
    assert "102 rows" in wrong.doubt("rows-counted").message
    mended = wrong.mended("rows-counted")
    assert (mended.codes, mended.facts.cases) == ([], mended.frame.VALUE.sum())


def test_a_line_list_is_counted_unless_it_has_a_count():
    rng = np.random.default_rng(1)
    onset = pd.Timestamp("2021-01-01") + pd.to_timedelta(rng.integers(0, 365, 150), "D")
    people = pd.DataFrame({"onset": onset, "age": rng.integers(1, 90, 150)})
    assert Checked(people, "seasonality").codes == []
    counted = people.assign(cases=rng.geometric(0.6, 150))
    assert Checked(counted, "seasonality", count=None).mended("rows-counted").columns["count"] == "cases"


def test_places_of_one_name_are_told_apart():
    wrong = Checked(case_file("same_name_places"), GROUPED, group="county")
    doubt = wrong.doubt("namesakes")
    assert "8 rows would become 5 groups" in doubt.message
    assert doubt.remedies[0].label == "Tell them apart by state"
    mended = wrong.mended("namesakes")
    assert (mended.codes, mended.facts.groups, mended.gini()) == ([], 8, about(0.403))


@pytest.mark.parametrize("columns", [["county", "state"], ["state", "county"]])
def test_namesakes_are_seen_whichever_column_comes_first(columns):
    table = pd.DataFrame(
        {
            "county": ["Adams", "Clark", "Knox", "Ross", "Pike", "Adams", "Clark", "Linn", "Polk", "Story"],
            "state": ["Ohio"] * 5 + ["Iowa"] * 5,
            "deaths": [90, 20, 33, 41, 25, 10, 80, 36, 52, 28],
            "population": [10000, 11000, 12000, 13000, 9000, 10500, 9500, 12500, 14000, 9900],
        }
    )[[*columns, "deaths", "population"]]
    right = index(table.deaths, table.population, table.deaths / table.population)
    assert Checked(table, GROUPED, group="county").mended("namesakes").gini() == pytest.approx(right)
    assert Checked(table, GROUPED, group="state").codes == []


def test_a_code_alone_tells_namesakes_apart():
    table = case_file("same_name_places").numbered().drop(columns="state")
    assert Checked(table, GROUPED, group="county").mended("namesakes").gini() == about(0.403)


def test_namesakes_with_one_value_each_are_not_added():
    table = case_file("same_name_places").numbered().drop(columns="population")
    wrong = Checked(table, GROUPED, {"layout": "values", "unit": "county", "rows.across:state": "sum them"})
    mended = wrong.mended("namesakes", without=["rows.across:state"])
    assert (mended.codes, mended.facts.groups) == ([], 8)


def test_the_days_of_months_may_be_outnumbered_by_their_cases():
    months = pd.date_range("2021-01-01", periods=12, freq="MS")
    table = pd.DataFrame({"month": months.month_name(), "cases": range(90, 210, 10)})
    checked = Checked(table.assign(days=months.days_in_month), GROUPED, cases="cases", population="days")
    assert checked.codes == []


def test_years_without_a_row_take_their_people_with_them():
    rng, sizes = np.random.default_rng(3), [900, 1100, 1300, 1500, 1700, 2000, 20000, 60000]
    areas = zip("ABCDEFGH", sizes, strict=True)
    rows = [(f"Area {area}", year, n + 7 * (year - 2018)) for area, n in areas for year in range(2018, 2023)]
    full = pd.DataFrame(rows, columns=["area", "year", "population"])
    full["deaths"] = rng.poisson(full.population * 0.0006)
    pooled = {"rows.across:year": "sum them"}
    assert Checked(full, GROUPED, **pooled).codes == []
    gaps = Checked(full[full.deaths > 0], GROUPED, **pooled)
    assert gaps.doubt("uneven-levels").columns == ("year",)
    assert "uneven-levels" in gaps.accepted("uneven-levels").warnings


def test_another_indicators_denominator_has_a_rival():
    table = case_file("other_indicators_denominator")
    mended = Checked(table, GROUPED, population="Truancy Denominator").mended("rival-population")
    assert (mended.codes, mended.gini()) == ([], about(0.315))


def test_cases_and_population_may_be_swapped_or_the_same():
    swapped = Checked(TOWNS, GROUPED, cases="population", population="cases")
    assert swapped.codes == ["swapped"]
    assert swapped.mended("swapped").facts.cases == 201
    assert Checked(TOWNS, GROUPED, cases="cases", population="cases").codes == ["same-column"]


def test_a_population_in_thousands_stays_a_warning():
    scaled = Checked(TOWNS.rename(columns={"population": "population (thousands)"}), GROUPED)
    assert scaled.accepted("scaled-population").warnings == {"scaled-population"}


def test_expected_cases_are_no_population():
    wrong = Checked(example("scotland_lip_cancer"), GROUPED, layout="counts", population="expected")
    mended = wrong.mended("expected-as-population")
    assert (mended.codes, mended.columns["expected"]) == ([], "expected")


def test_a_rate_is_neither_population_nor_cases():
    table = TOWNS.assign(x=(1e5 * TOWNS.cases / TOWNS.population).round(1))
    as_people = Checked(table, GROUPED, cases="cases", population="x")
    assert as_people.mended("not-a-population").columns["population"] == "population"
    assert Checked(table, GROUPED, cases="x").mended("rate-as-cases").facts.cases == 201


def test_estimates_that_share_a_name_are_said_to_be_averaged():
    rng = np.random.default_rng(2)
    table = pd.DataFrame({"area": rng.choice(list("ABCDE"), 40), "estimate": rng.normal(70, 4, 40).round(2)})
    table = table.assign(se=rng.uniform(0.5, 1, 40).round(3), population=rng.integers(1000, 9000, 40))
    assert Checked(table, GROUPED, estimate="estimate", group="area").codes == ["estimates-averaged"]


@pytest.mark.parametrize(
    ("name", "method", "given", "answer", "warning"),
    [
        (
            "countries_summed_unsaid",
            "seasonality",
            {},
            {"rows.across:country": "sum them"},
            "opposite-seasons",
        ),
        ("running_total_short_window", GROUPED, {}, {"rows.across:date": "sum them"}, "running-total"),
        (
            "state_and_nation_among_counties",
            GROUPED,
            {"layout": "values"},
            {"rows.parents:County": "keep"},
            "sum-among-areas",
        ),
        ("country_and_its_nations", GROUPED, {}, {"rows.parts:Entity": "keep both"}, "sum-among-areas"),
    ],
)
def test_an_answer_against_the_signs_is_not_asked_again_but_leaves_a_warning(
    name, method, given, answer, warning
):
    assert Checked(case_file(name), method, given).codes == list(answer)
    answered = Checked(case_file(name), method, given | answer)
    assert answered.codes == []
    assert warning in answered.warnings


def test_a_small_area_is_not_doubted_as_a_total():
    checked = Checked(case_file("small_area_taken_for_total"), GROUPED)
    assert (checked.codes, checked.facts.groups, checked.gini()) == ([], 7, about(0.105))


def tracts():
    rng = np.random.default_rng(4)
    score, people = rng.uniform(0, 1, 60).round(4), rng.integers(2000, 6000, 60)
    table = pd.DataFrame({"tract": [f"T{n:03}" for n in range(60)], "population": people})
    return table.assign(cases=rng.poisson(people * 0.01 * (0.5 + score))), score


@pytest.mark.parametrize("code", [-666666666, 9999999, 5_000_000])
def test_a_value_that_repeats_far_from_the_rest_is_doubted(code):
    table, score = tracts()
    known, income = score > np.sort(score)[4], (90000 - 60000 * score).round()
    wrong = Checked(table.assign(median_income=np.where(known, income, code)), "concentration")
    assert str(code) in wrong.doubt("missing-code").message
    rows = wrong.mended("missing-code").frame.dropna()
    right = index(table.cases[known], table.population[known], income[known])
    assert index(rows.cases, rows.population, rows.median_income) == pytest.approx(right)


def test_one_very_large_value_is_no_code():
    table, score = tracts()
    income = np.append((90000 - 60000 * score).round()[1:], 1_204_310)
    assert Checked(table.assign(median_income=income), "concentration").codes == []


def test_a_code_is_doubted_though_its_column_was_cut_into_fifths():
    table, score = tracts()
    table["svi"] = np.where(score < np.sort(score)[-5], score, -999)
    table["fifth"] = pd.qcut(table.svi, 5, labels=False) + 1
    wrong = Checked(table, "concentration", exposure="fifth")
    assert wrong.doubt("missing-code").columns == ("svi",)
    assert wrong.mended("missing-code").facts.rows == 55


def by_age(labels, sizes):
    rng, band = np.random.default_rng(1), np.tile(np.arange(len(labels)), 6)
    people = (np.asarray(sizes)[band] * rng.uniform(1.8, 2.2, len(band))).astype(int)
    table = pd.DataFrame(
        {"area": np.repeat(list("ABCDEF"), len(labels)), "age_group": np.array(labels)[band]}
    )
    return table.assign(cases=rng.poisson(people * 2e-5 * np.exp(7 * band / len(labels))), population=people)


@pytest.mark.parametrize("labels", [range(20), range(1, 19)])
def test_numbered_age_groups_are_no_ages(labels):
    table = by_age(labels, np.linspace(7000, 1000, len(labels)))
    assert Checked(table, GROUPED).codes == ["numbered-ages"]
    assert "numbered-ages" in Checked(table, "lifespan", deaths="cases").codes


def test_childrens_single_years_are_ages():
    assert Checked(by_age(range(18), [6000] * 18), GROUPED).codes == []
