import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import lorenz_core as lc
from tests.helpers import codes, example

DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


def test_anencephaly_as_printed():
    table = example("anencephaly")
    result = lc.seasonality(table.cases, table.days, labels=table.month)
    assert result.gini.value == approx(0.1881, abs=5e-5) and 0.01 < result.p_value < 0.05
    assert [result.chi_square, result.chi_square_p_value] == approx(
        list(stats.chisquare(table.cases, 176 * table.days / 2922))
    )
    # Tabled for 10 events.
    assert [result.rates.low[0] * 248, result.rates.high[0] * 248] == approx([4.795, 18.390], abs=1e-3)


def test_uk_lung_deaths_match_r_and_vary_beyond_poisson():
    table = example("uk_lung_deaths")
    months = lc.count_seasons(table.month, table.deaths, year=table.year)
    result = lc.seasonality(
        months.frame.cases, months.frame.days, positions=months.frame.position, resamples=0
    )
    assert [result.gini.value, result.pietra.value] == approx([0.157064, 0.126773], abs=5e-7)
    assert "years-vary" in codes(months) and 0 < result.peak < 1 / 6


def test_with_equal_days_edwards_statistic_is_the_classical_one():
    counts, angles = example("anencephaly").cases.to_numpy(), 2 * np.pi * np.arange(12) / 12
    amplitude = 4 * abs(np.sqrt(counts) @ np.exp(1j * angles)) / np.sqrt(counts).sum()
    assert lc.seasonality(counts, np.ones(12), resamples=0).edwards == approx(amplitude**2 * 176 / 2)


def test_unequal_days_alone_are_no_season():
    result = lc.seasonality(100_000 * DAYS, DAYS, resamples=0)
    assert [result.gini.value, result.edwards, result.chi_square] == approx([0, 0, 0], abs=1e-9)


def test_incomplete_and_leap_years_count_only_their_own_days():
    months = lc.count_seasons(
        ["December", "jan", "Feb.", 3, "Feb"], [1] * 5, year=[2023, 2024, 2024, 2024, 2023]
    )
    assert dict(zip(months.frame.season, months.frame.days, strict=True)) == {
        "Jan": 31,
        "Feb": 57,
        "Mar": 31,
        "Dec": 31,
    }
    assert {"gaps", "part-year"} <= codes(months)


@pytest.mark.parametrize(("unit", "seasons"), [("month", 12), ("week", 53)])
def test_one_case_a_day_is_flat_in_any_window(unit, seasons):
    counted = lc.count_dates(
        pd.date_range("2019-03-15", "2021-05-04"), unit=unit, start="2019-03-15", end="2021-05-04"
    ).frame
    assert (
        len(counted) == seasons
        and counted.cases.tolist() == counted.days.tolist()
        and counted.days.sum() == 782
    )


def test_dates_can_name_months_or_weeks():
    assert (
        lc.count_seasons(pd.date_range("2024-01-01", periods=12, freq="MS"), [1] * 12).frame.days.sum() == 366
    )
    weeks = lc.count_seasons(pd.date_range("2019-12-30", periods=54, freq="7D"), [1] * 54, unit="week").frame
    assert weeks.days.tolist() == [14] + [7] * 52


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (
            lambda: lc.count_seasons(range(1, 14), [5] * 13),
            'row 13: "13" cannot be read as .* 12 months',
        ),
        (lambda: lc.seasonality([5] * 13, [*DAYS, 31]), "13 months"),
        (lambda: lc.count_seasons([*range(1, 13), 1], [5] * 13), "rows 1 and 13: some months have more rows"),
        (lambda: lc.count_dates(["01/02/2024", "03/04/2024"]), "(?i)day.*month"),
        (lambda: lc.count_dates(["2024-02-01"], start="soon"), "not a date"),
    ],
)
def test_bad_calendars_are_named(attempt, message):
    with pytest.raises(lc.DataError, match=message):
        attempt()


@pytest.mark.parametrize("style", ["%Y-%m", "%Y/%m", "%YM%m", "%Y%m", "%m/%Y", "%B %Y", "%b-%y", "%Y %b"])
def test_months_that_carry_their_year(style):
    labels = pd.date_range("2019-01", "2020-02", freq="MS").strftime(style)
    read = lc.read_table(("month,n\n" + "".join(f"{label},3\n" for label in labels)).encode()).frame
    months = lc.count_seasons(read.month, read.n)
    assert months.frame.days.tolist()[:3] == [62, 57, 31] and months.frame.cases.tolist()[:3] == [6, 6, 3]
    assert ("short-years" in codes(months)) == (style == "%b-%y")


def test_weeks_that_carry_their_year_and_a_thirteenth_month():
    weeks = lc.count_seasons(["2020-W53", "2021-W01", "2022W1"], [1, 2, 3], unit="week").frame
    assert weeks[["cases", "days"]].to_numpy().tolist() == [[5, 14], [1, 7]]
    with pytest.raises(lc.DataError, match=r"row 2.*12 months"):
        lc.count_seasons(["2019-12", "2019-13"], [1, 2])
