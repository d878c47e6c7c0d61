"""Ages and times of year as agencies write them, from the file to the finding."""

import math

import numpy as np
import pandas as pd
import pytest

import lorenz_core as lc
from lorenz_core.tables.ages import age_spans
from tests.pages.plain import (
    answer,
    answers,
    case_file,
    choices_for,
    choose,
    confirm,
    confirmed,
    reopened,
    report_of,
    saved_file,
    set_named,
    takeaway_of,
    text_of,
    values_of,
    wording_of_answer,
)

# The European standard of 2013: under 1, 1-4, 5-9 and so on to 90+.
STANDARD = np.array([10, 40, 55, 55, 55, 60, 60, 65, 70, 70, 70, 70, 65, 60, 55, 50, 40, 25, 15, 10]) * 100
TO_85 = [5000, *STANDARD[2:18], 2500]


def by_age(labels, weights):
    """Six areas by age, and the first one's directly standardized rate."""
    rng, band = np.random.default_rng(1), np.tile(np.arange(len(labels)), 6)
    people = (np.asarray(weights)[band] * rng.uniform(1.5, 2.5, len(band))).astype(int)
    cases = rng.poisson(people * 2e-5 * np.exp(7 * band / len(labels)))
    areas = np.repeat([f"Area {letter}" for letter in "ABCDEF"], len(labels))
    table = {"area": areas, "age_group": np.array(labels)[band], "cases": cases, "population": people}
    return pd.DataFrame(table), np.average((cases / people)[: len(labels)], weights=weights)


def direct_rate(table):
    rates = lc.standardize_rates(table, cases="cases", population="population", group="area", age="age_group")
    return rates.table["rate"].iloc[0]


def busiest_week(frame):
    return frame["season"][frame["cases"].idxmax()]


def test_four_months_are_not_called_the_year():
    choices = confirmed("seasonality", case_file("outbreak_of_four_months.csv"))
    assert "of the 4 months recorded has 70%" in report_of(choices).finding
    choices = set_named(set_named(choices, "start", "2031-01-01"), "end", "2031-12-31")
    assert "of the year has 98%" in report_of(choices).finding


@pytest.mark.parametrize(
    ("heading", "days_later", "week"),
    [("week_starting", 0, "week 10"), ("week_ending", 0, "week 9"), ("week_ending", 6, "week 10")],
)
def test_weeks_dated_by_a_weekend_follow_their_own_calendar(heading, days_later, week):
    table = lc.read_table(case_file("sunday_weeks.csv")).frame
    dates = (table["week_starting"] + pd.Timedelta(days=days_later)).rename(heading)
    for counted in (
        lc.count_seasons(dates, table["cases"], unit="week"),
        lc.count_dates(dates, cases=table["cases"], unit="week"),
    ):
        assert busiest_week(counted.frame) == week
        assert set(counted.frame["days"]) == {7}


def test_sundays_that_may_start_or_end_a_week_are_asked_about():
    assert confirmed("seasonality", case_file("sunday_weeks.csv")).pick["calendar"] == "mmwr"
    content = case_file("sunday_weeks.csv").replace(b"week_starting", b"date")
    choices = choices_for("seasonality", content)
    assert answers(choices) == [{"calendar": "iso"}, {"calendar": "mmwr"}]
    assert "taken as US" in text_of(reopened(saved_file(confirm(answer(choices, {"calendar": "mmwr"})))))
    table = lc.read_table(content).frame
    assert "sunday-weeks" in [
        note.code for note in lc.count_seasons(table["date"], table["cases"], unit="week").notes
    ]


def test_a_count_for_every_day_tells_when_recording_ran():
    days = pd.date_range("2020-03-19", "2020-06-10")
    assert lc.count_dates(days, cases=[2] * len(days)).frame["days"].tolist() == [13, 30, 31, 10]
    assert lc.count_dates(days[::3], cases=[2] * len(days[::3])).frame["days"].tolist() == [31, 30, 31, 30]


def test_headings_from_1_to_52_are_weeks_but_other_numbers_are_not():
    values = values_of(confirmed("seasonality", case_file("bare_week_headings.csv")))
    assert values["Gini, observed"] == pytest.approx(0.119, abs=5e-4)
    for numbers in (range(53), range(1, 61), range(1, 13)):
        assert not lc.wide_columns(pd.DataFrame({str(number): [5, 6] for number in numbers})).columns


def test_a_list_of_ages_is_fitted_saved_and_scripted():
    choices = confirmed("lognormal", case_file("line_list_of_ages.csv"))
    values = values_of(reopened(saved_file(choices)))
    assert values["Median age, fitted"] == pytest.approx(36.3, abs=0.05)
    assert values["Spread of log age (sigma)"] == pytest.approx(0.444, abs=5e-4)
    assert values["Median age, from the ages"] == 35.5
    assert "80 cases, aged from 14 to 99" in text_of(choices)
    assert 'ages=data["age"]' in takeaway_of(set_named(choices, "period", "sex")).script.decode().replace(
        "'", '"'
    )


def test_people_who_are_not_all_cases_are_doubted():
    people = pd.DataFrame({"age": np.resize(np.arange(20, 70), 120), "case": np.resize([0, 1, 0], 120)})
    assert [doubt.code for doubt in lc.propose(people, "lognormal").doubts] == ["rows-counted"]


def test_age_headings_with_underscores_are_stacked():
    values = values_of(confirmed("lognormal", case_file("age_headings_with_underscores.csv")))
    assert values["Gini of age, from the bands"] == pytest.approx(0.161, abs=5e-4)


def test_lone_starts_before_an_open_band_raise_no_question():
    content = case_file("abridged_ages_open_band.csv")
    choices = choices_for("lifespan", content)
    assert not answers(choices)
    as_numbers = values_of(confirmed("lifespan", content.replace(b"90+", b"90")))
    assert values_of(confirm(choices)) == pytest.approx(as_numbers)


@pytest.mark.parametrize(
    ("labels", "starts"),
    [
        (["0-1", "1-4", "5-84", "85-120"], [0, 1, 5, 85]),
        (["0-1", "2-4", "5+"], [0, 2, 5]),
        (["Under_5", "5_to_14", "age_15_74", "75plus"], [0, 5, 15, 75]),
        (["<1", "1", "5", "10", "15+"], [0, 1, 5, 10, 15]),
    ],
)
def test_ways_of_writing_bands(labels, starts):
    assert lc.parse_bands(labels).lower.tolist() == starts
    assert age_spans(labels) == list(zip(starts, [*starts[1:], math.inf], strict=True))


def test_loose_end_bands_match_the_standard():
    table, right = by_age(["0-1", "1-4", "5-49", "50-64", "65-130"], [1000, 4000, 56000, 19500, 19500])
    assert direct_rate(table) == pytest.approx(right)


@pytest.mark.parametrize(
    ("numbers", "weights", "scheme", "bands"),
    [
        (range(20), STANDARD, "infants-fives", "0, 1-4, 5-9 … 90+"),
        (range(1, 19), TO_85, "fives", "0-4, 5-9, 10-14 … 85+"),
    ],
)
def test_numbered_age_groups_are_given_their_ages(numbers, weights, scheme, bands):
    table, right = by_age(numbers, weights)
    asked = choices_for("grouped_lorenz", table)
    assert bands in wording_of_answer(asked, {"age_groups": scheme})
    choices = confirm(answer(asked, {"age_groups": scheme}))
    assert direct_rate(reopened(saved_file(choices)).frames["data"]) == pytest.approx(right)
    assert "lc.name_age_groups(" in takeaway_of(choices).script.decode()


def test_numbered_age_groups_may_start_at_any_ages():
    table = pd.DataFrame({"age_group": [1, 2, 3, 4], "cases": [8, 30, 42, 40]})
    choices = answer(choices_for("lognormal", table), {"age_groups": "own"})
    starts = {f"age_groups.{number}": start for number, start in enumerate([0, 20, 20, 45], 1)}
    choices = choose(choices, starts)
    assert "different ages" in choices.obstacle
    labelled = confirmed("lognormal", table.assign(age_group=["0-19", "20-29", "30-44", "45+"]))
    assert values_of(confirm(choices, {"age_groups.3": 30})) == values_of(labelled)


def test_a_group_without_ages_is_named():
    with pytest.raises(lc.DataError, match="group 9"):
        lc.name_age_groups(pd.DataFrame({"age": [1, 2, 9]}), "age", {1: 0, 2: 65})
