"""Tables as R and statistical agencies write them."""

import numpy as np
import pandas as pd
import pytest

import lorenz_core as lc
from lorenz_dashboard.data_step import preview
from lorenz_dashboard.data_step.reading import load
from lorenz_dashboard.visit.source import Source
from tests.pages.plain import answers, choices_for, confirm, takeaway_of, text_of, values_of


def proposed(page, table, **options):
    content = table.to_csv(**{"index": False} | options).encode()
    return lc.propose(load(Source("t.csv", content)).table, page)


def uploaded(page, table, **options):
    return choices_for(page, table.to_csv(**{"index": False} | options).encode())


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


def test_a_population_among_the_measures_gets_its_own_column():
    table = pd.DataFrame(
        {
            "Region": ["Aue"] * 3 + ["Berg"] * 3,
            "Measure": ["Deaths", "Population", "Rate per 1,000 population"] * 2,
            "Value": [9, 9000, 1, 10, 1000, 10],
        }
    )
    choices = confirm(uploaded("grouped_lorenz", table))
    # Two groups: the Gini is the riskier one's share of cases less its share of people.
    assert values_of(choices)["Gini, observed"] == pytest.approx(10 / 19 - 0.1)
    assert (
        b"lc.spread_measures(data, 'Measure', values='Value', by=['Region'])" in takeaway_of(choices).script
    )


@pytest.mark.parametrize("numbers", [range(1, 13), range(85, 325, 6)])
def test_row_names_are_never_guessed(numbers):
    pick = uploaded("diagnostic", cohort(len(numbers)).set_axis(numbers), index=True).pick
    assert pick.profiles["Column 1"].kind == "index" and pick["marker"] == "bmi"


def test_row_numbers_are_no_predictor_once_cases_and_controls_are_stacked():
    table = pd.MultiIndex.from_product([list("abcde"), list("vwxyz")], names=["diet", "job"]).to_frame(False)
    table = table.assign(ncases=np.arange(25) % 7 + 2, ncontrols=np.arange(25) % 4 + 20)
    assert uploaded("case_control", table, index=True).pick["predictors"] == ["diet", "job"]


def test_a_design_that_the_page_cannot_allow_for_is_named():
    table = cohort().assign(id=np.arange(80) // 2, pw=[1.5, 30.5, 2.5, 9.5] * 20)
    choices = uploaded("case_control", table)
    assert (choices.pick["predictors"], choices.pick["categorical"]) == (["race", "bmi"], ["race"])
    for said in ('"futime" looks like a follow-up', '"pw" looks like sampling', '"id" has 40 values in 80'):
        assert said in text_of(choices)


def test_a_status_with_three_codes_is_not_passed_over_for_a_yes_no_column():
    table = cohort().rename(columns={"death": "ulcer"})
    assert uploaded("case_control", table).pick["outcome"] == "ulcer"
    choices = uploaded("case_control", table.assign(status=[1, 2, 3, 2] * 20))
    assert choices.pick["outcome"] is None and "status" in answers(choices)


def test_a_share_of_the_deaths_is_no_exposure():
    table = pd.DataFrame(
        {"State": list("ABCD"), "Deaths": [10, 25, 30, 35], "Population": [7e3, 9e3, 4e3, 8e3]}
    )
    assert proposed("concentration", table.assign(**{"% of Total Deaths": table.Deaths / 100})).lacks


@pytest.mark.parametrize("oldest, offered", [([31, 42], False), ([610, 720], True)])
def test_life_spans_are_offered_only_for_deaths_that_could_be_from_all_causes(oldest, offered):
    table = pd.DataFrame(
        {
            "Age": np.repeat(["0-39", "40-74", "75+"], 2),
            "Cause": ["E10", "E11"] * 3,
            "Deaths": [3, 5, 14, 27, *oldest],
            "Population": np.repeat([400_000, 300_000, 90_000], 2),
        }
    )
    assert (proposed("lifespan", table).lacks is None) == offered


def test_a_density_or_a_column_of_controls_is_no_population():
    def population(table):
        return choices_for("grouped_lorenz", table, {"layout": "counts"}).pick["population"]

    table = pd.DataFrame({"district": list("ABCD"), "deaths": [9, 3, 7, 12], "pop_dens": [101, 66, 282, 190]})
    assert population(table) is None
    assert population(table.assign(popn=[6300, 1900, 4500, 5100])) == "popn"
    assert population(table.rename(columns={"pop_dens": "ncontrols"})) is None


def test_a_day_of_the_week_is_no_week_and_one_outbreak_has_no_seasons():
    dates = pd.date_range("1854-08-19", periods=40)
    table = pd.DataFrame({"date": dates, "day_of_week": dates.day_of_week + 1, "deaths": np.arange(40) % 9})
    assert "week" not in proposed("seasonality", table).columns
    assert "three months" in proposed("seasonality", table).lacks


def test_withheld_counts_beside_a_rate_do_not_stop_the_offers():
    table = pd.DataFrame({"area": list("ABCDEF"), "deaths": ["<5", 9, 12, 30, 8, 14], "population": 9000})
    assert proposed("concentration", table.assign(dose=np.arange(6) + 0.5)).lacks is None


def test_a_box_that_no_one_touched_is_not_a_choice():
    """The browser also reports boxes that still hold the decision of the reader."""
    source = Source("t.csv", b"area;cases\nA;3\nB;9\n")
    decision = next(decision for decision in load(source).table.decisions if len(decision.options) > 1)
    box = preview.decision_field(source, decision, "preview")
    box.on_change(box.value)
    assert source.choices == {}
    other = next(option for option in decision.options if option != decision.value)
    box.on_change(other)
    assert source.choices == {decision.key: other}
