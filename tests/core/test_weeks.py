import numpy as np
import pandas as pd
import pytest

import lorenz_core as lc
from tests.helpers import codes


def weeks(calendar):
    """The weeks of 2013 to 2017 with their true days, counted one day at a time."""
    days = pd.date_range("2012-12-01", "2018-01-31")
    if calendar == "iso":
        year, week = days.isocalendar().year.to_numpy(int), days.isocalendar().week.to_numpy(int)
    elif calendar == "mmwr":  # the first days of the years 2013 to 2018 in the CDC's calendars
        starts = pd.to_datetime(
            ["2012-12-30", "2013-12-29", "2015-01-04", "2016-01-03", "2017-01-01", "2017-12-31"]
        )
        at = starts.searchsorted(days, side="right") - 1
        year, week = 2013 + at, (days - starts[at]).days // 7 + 1
    else:
        year, week = days.year, np.minimum((days.day_of_year + 6) // 7, 53 if calendar == "january" else 52)
    table = pd.DataFrame({"year": year, "week": week, "days": 1}).query("2013 <= year <= 2017")
    return table.groupby(["year", "week"], as_index=False).sum()


@pytest.mark.parametrize(
    ("calendar", "given"), [("iso", None), ("mmwr", None), ("january", None), ("january-52", "january-52")]
)
def test_a_flat_rate_is_not_seasonal(calendar, given):
    table, rng, rejected = weeks(calendar), np.random.default_rng(1), 0
    for _ in range(20):
        cases = rng.poisson(200 * table.days)
        counted = lc.count_seasons(table.week, cases, year=table.year, unit="week", calendar=given)
        frame = counted.frame
        assert frame.days.tolist() == table.groupby("week").days.sum().tolist()
        assert not {"gaps", "calendar-unknown"} & codes(counted)
        result = lc.seasonality(frame.cases, frame.days, positions=frame.position, resamples=0)
        rejected += result.chi_square_p_value < 0.05
    assert rejected <= 3
    possible = lc.week_calendars(table.week, cases, year=table.year)
    assert possible == (("iso", "mmwr", "january-52") if given else (calendar,))


def test_one_long_year_does_not_tell():
    given = {"season": range(1, 54), "cases": [70] * 52 + [20], "year": [2020] * 53, "unit": "week"}
    assert "calendar-unknown" in codes(lc.count_seasons(**given))
    assert lc.count_seasons(**given, calendar="january").frame.days.iloc[-1] == 2


def test_week_53_is_missed_or_refused_by_the_calendar_in_use():
    given = {"season": [51, 52, 1], "cases": [8, 9, 7], "year": [2015, 2015, 2016], "unit": "week"}
    assert "gaps" not in codes(lc.count_seasons(**given))
    assert "gaps" in codes(lc.count_seasons(**given, calendar="iso"))
    padded = {"season": [52, 53], "year": [2019, 2019], "unit": "week", "calendar": "iso"}
    assert lc.count_seasons(cases=[5, 0], **padded).frame.days.tolist() == [7]
    with pytest.raises(lc.DataError, match=r"row 2.*week 53"):
        lc.count_seasons(cases=[5, 4], **padded)


def test_dates_that_name_weeks_from_1_january():
    starts = [day for day in pd.date_range("2019-01-01", "2020-12-31") if day.day_of_year % 7 == 1]
    assert lc.count_seasons(starts, [1] * 106, unit="week").frame.days.tolist() == [14] * 52 + [3]
