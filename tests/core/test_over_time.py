import numpy as np
import pandas as pd
import pytest
from pytest import approx

import lorenz_core as lc
from lorenz_core.methods.over_time.following import follow_fits
from tests.helpers import codes, example, limits

UNEVEN = [2001, 2002, 2005, 2011, 2012, 2020], [0.31, 0.24, 0.29, 0.20, 0.25, 0.16]


# From R: metafor's rma(values, sei = se, mods = ~ years, method = "DL", test = "knha").
@pytest.mark.parametrize(
    ("years", "values", "se", "expected"),
    [
        (
            *UNEVEN,
            [0.01, 0.02, 0.015, 0.03, 0.01, 0.02],
            [-0.00643859861, -0.0121793788, -0.0006978184237, 0.0006690632107],
        ),
        (
            [2010, 2011, 2012, 2013],
            [0.30, 0.29, 0.285, 0.27],
            [0.02, 0.03, 0.02, 0.04],
            [-0.00859929078, -0.01424693438, -0.00295164718, 0],
        ),
    ],
)
def test_the_line_is_metafors(years, values, se, expected):
    trend = lc.index_trend(years, values, se)
    assert [trend.slope.value, *limits(trend.slope), trend.tau_squared] == approx(expected, rel=1e-7)
    assert trend.change.low == approx(expected[1] * (years[-1] - years[0]))


def test_without_errors_the_line_is_that_of_rs_lm():
    assert limits(lc.index_trend(*UNEVEN, None).slope) == approx([-0.01228234974, -0.000604839554])


def test_ohio_gives_rs_values():
    years = dict(list(example("ohio_lung_cancer").groupby("year")))
    found = lc.follow_periods(
        {year: lc.grouped_lorenz(rows.deaths, rows.population, resamples=0) for year, rows in years.items()}
    )
    assert list(1e5 * found.table.overall.iloc[[0, -1]]) == approx([30.6693, 60.4779], abs=1e-4)
    assert list(found.table.observed.iloc[[0, -1]]) == approx([0.136887, 0.107140], abs=1e-6)
    assert found.trend.slope.value == approx(-0.001656, abs=1e-6) and "noise-kept" in codes(found)

    indices, errors = [], []
    for rows in years.values():  # the index and its Poisson delta-method error, without the library
        rows = rows.sort_values("size_1968")
        ranks = (rows.population.cumsum() - rows.population / 2) / rows.population.sum()
        mean_rank = np.average(ranks, weights=rows.deaths)
        indices.append(2 * mean_rank - 1)
        errors.append(2 * np.sqrt((rows.deaths * (ranks - mean_rank) ** 2).sum()) / rows.deaths.sum())
    trend = lc.index_trend(list(years), indices, errors)
    assert [trend.slope.value, *limits(trend.slope), trend.tau_squared] == approx(
        [-0.000671900, -0.001374028, 0.000030228, 0.000014028], abs=1e-9
    )


def test_two_periods_give_their_difference():
    change = lc.index_trend([2020, 2010], [0.2, 0.3], [0.04, 0.03]).change
    assert [change.value, *limits(change)] == approx([-0.1, -0.1 - 1.959964 * 0.05, -0.1 + 1.959964 * 0.05])


def test_overlapping_periods_are_thinned_back_from_the_latest():
    periods = [f"{year}-{year + 2}" for year in range(2001, 2009)]
    values = np.array([0.5, 0.30, 0.9, 0.1, 0.28, 0.7, 0.6, 0.22])
    trend = lc.index_trend(periods, values, [0.01] * 8)
    assert list(trend.table.period[trend.table.used]) == ["2002-2004", "2005-2007", "2008-2010"]
    assert trend.slope.value == approx(-0.08 / 6) and "periods-overlap" in codes(trend)


@pytest.mark.parametrize(
    ("labels", "gaps", "unit"),
    [
        (["2017/18", "2018/19", "2020/21"], [1, 2], "year"),
        (["1998/99", "1999/00", "2000/01"], [1, 1], "year"),
        (["2001-03", "2004-06", "2010-12"], [3, 6], "year"),
        (["2019 Q4", "2020 Q1", "Q3 2020"], [0.25, 0.5], "year"),
        (["2019-11", "2019-12", "2020-03"], [1 / 12, 0.25], "year"),
        (["2005-06", "2005-12", "2006-06", "2006-12"], [0.5] * 3, "year"),
        (["2021-12-30", "2021-12-31", "2022-01-01"], [1 / 365] * 2, "year"),
        (pd.to_datetime(["2018-01-01", "2019-01-01", "2021-01-01"]), [1, 2], "year"),
        ([1, 2, 5], [1, 3], "period"),
        (["before", "during", "after"], [1, 1], "period"),
    ],
)
def test_labels_are_placed_in_time(labels, gaps, unit):
    trend = lc.index_trend(labels, np.arange(len(labels)), None)
    assert list(np.diff(trend.table.position)) == approx(gaps) and trend.unit == unit
    assert trend.table.value.is_monotonic_increasing and trend.table.used.all()
    assert ("periods-evenly-spaced" in codes(trend)) == (labels[0] == "before")


def test_a_bend_and_wide_scatter_are_told_and_a_straight_series_is_not():
    time = np.arange(10)
    noise = np.resize([1, -1, -1, 1], 10)

    def said(values):
        return " ".join(note.message for note in lc.index_trend(2000 + time, values, [0.01] * 10).notes)

    assert "bends" in said(0.01 * (time - 4) ** 2)
    assert "further from it than chance" in said(0.3 + 0.05 * noise)
    assert said(0.01 * time + 0.005 * noise) == ""


def test_a_blank_is_left_out_with_a_note():
    trend = lc.index_trend([2000, 2001, 2002], [0.3, None, 0.2], [0.01] * 3)
    assert trend.slope.value == approx(-0.05) and "periods-left-out" in codes(trend)


@pytest.mark.parametrize(
    ("periods", "values", "se", "said"),
    [
        ([], [], None, "two periods"),
        ([2000], [0.1], None, "two periods"),
        (["2001-03", "2002-04"], [0.1, 0.2], None, "two periods"),
        ([2000, 2000], [0.1, 0.2], None, "twice"),
        ([2000, 2001], [0.1], None, "2 periods but 1"),
        ([2000, 2001], [0.1, "high"], None, "not a number"),
        ([2000, 2001], [0.1, 0.2], [0.1, -0.1], "negative"),
    ],
)
def test_bad_input_is_named(periods, values, se, said):
    with pytest.raises(lc.DataError, match=said):
        lc.index_trend(periods, values, se)


@pytest.mark.parametrize("seed", range(10))
def test_order_scale_and_an_added_line_act_as_they_should(seed):
    rng = np.random.default_rng(seed)
    years = rng.choice(np.arange(1980, 2025), rng.integers(2, 12), replace=False)
    values, se = rng.normal(0.2, 0.05, len(years)), rng.uniform(0.005, 0.05, len(years))
    slope = lc.index_trend(years, values, se).slope
    assert limits(lc.index_trend(years[::-1], values[::-1], se[::-1]).slope) == approx(limits(slope))
    moved = lc.index_trend(years, 3 * values + 0.01 * years, 3 * se).slope
    assert limits(moved) == approx([3 * end + 0.01 for end in limits(slope)])
    assert lc.index_trend(years, values, se, level=0.8).slope.low > slope.low


def halves(*counts):
    """Two equal groups in each decade."""
    return lc.follow_periods(
        {
            2000 + 10 * n: lc.grouped_concentration(cases, [1e6] * 2, resamples=200)
            for n, cases in enumerate(counts)
        }
    )


@pytest.mark.parametrize(
    ("then", "now", "relative", "absolute"),
    [
        ([6000, 4000], [8000, 2000], "widened", "widened"),
        ([8000, 2000], [6000, 4000], "narrowed", "narrowed"),
        ([4000, 8000], [500, 2000], "widened", "narrowed"),
        ([6000, 4000], [4000, 6000], "reversed", "reversed"),
        ([5010, 4990], [4000, 6000], "widened", "widened"),
        ([1000, 2000], [3000, 6000], "unclear", "widened"),
    ],
)
def test_the_verdicts_on_the_relative_and_the_absolute_gap(then, now, relative, absolute):
    found = halves(then, now)
    assert (found.verdict, found.absolute_verdict) == (relative, absolute)
    # The halves' middles are half the ranking apart, so the slope index is twice their gap.
    assert list(found.table.absolute) == approx([2 * (high - low) / 1e6 for low, high in (then, now)])
    assert found.share_from_counts is None


def test_an_unchanging_index_has_no_trend():
    same = lc.lorenz([1, 2, 7], resamples=0)
    for count in range(3, 12):
        assert lc.follow_periods(dict.fromkeys(range(2000, 2000 + count), same)).verdict == "unclear"


def test_a_fall_that_is_only_growing_counts_is_no_trend():
    rng = np.random.default_rng(0)
    rates = np.exp(rng.normal(0, 0.2, 300))
    found = lc.follow_periods(
        {
            2000 + n: lc.grouped_lorenz(rng.poisson(cases * rates), [1e5] * 300, resamples=200)
            for n, cases in enumerate(np.geomspace(8, 60, 8))
        }
    )
    assert lc.index_trend(found.table.period, found.table.observed, None).slope.high < 0
    adjusted, observed = np.polyfit(range(8), found.table[["index", "observed"]], 1)[0]
    assert found.verdict == "unclear" and found.share_from_counts == approx(1 - adjusted / observed)
    assert "noise-kept" not in codes(found)


def test_a_trend_from_periods_that_are_all_noise_carries_a_caution():
    even, uneven = [20, 21, 19, 20], [100, 900, 200, 800]
    results = [lc.grouped_lorenz(cases, [1e5] * 4, resamples=200) for cases in (even, uneven, [500, 600] * 2)]
    assert "noisy-periods" in codes(lc.follow_periods({2000: results[0], 2010: results[1]}))
    assert "noisy-periods" not in codes(lc.follow_periods({2000: results[2], 2010: results[1]}))


def test_results_of_other_or_mixed_kinds_are_refused():
    values, groups = lc.lorenz([1, 2], resamples=0), lc.grouped_lorenz([1, 2], [9, 9], resamples=0)
    with pytest.raises(lc.DataError, match="different kinds"):
        lc.follow_periods({2000: values, 2001: groups})
    with pytest.raises(lc.DataError, match="cannot be followed"):
        lc.follow_periods(dict.fromkeys([2000, 2001], lc.index_trend(*UNEVEN, None)))


@pytest.mark.parametrize(
    ("then", "now", "is_told"),
    [([1, 2, 3, 4], [1, 2, 3], True), ([21_000, 34_000, 50_000], [22_500, 35_100, 52_000], False)],
)
def test_a_missing_level_is_told_and_a_remeasured_exposure_is_not(then, now, is_told):
    results = {
        year: lc.grouped_concentration([50] * len(levels), [900] * len(levels), exposure=levels, resamples=0)
        for year, levels in ((2000, then), (2010, now))
    }
    assert ("groups-come-and-go" in codes(lc.follow_periods(results))) == is_told


def test_groups_without_names_do_not_come_and_go():
    table = pd.DataFrame({"year": [2000, 2000, 2010, 2010], "cases": [5, 9, 4, 12], "people": 900})
    results = {
        year: lc.grouped_lorenz(rows.cases, rows.people, resamples=0)
        for year, rows in lc.split_rows(table, "year").groups.items()
    }
    assert "groups-come-and-go" not in codes(lc.follow_periods(results))


def test_only_groups_with_figures_in_every_period_are_kept():
    table = pd.DataFrame({"area": list("ABCAB"), "year": [1, 1, 1, 2, 2], "cases": [1, 2, 3, 4, None]})
    assert list(lc.keep_constant_groups(table, "area", "year").frame.area) == list("ABAB")
    kept = lc.keep_constant_groups(table, "area", "year", needs=["cases"])
    assert list(kept.frame.area) == list("AA") and '"B" and "C"' in kept.notes[0].message
    with pytest.raises(lc.DataError, match="no group is in every period"):
        lc.keep_constant_groups(table.iloc[2:], "area", "year")


def test_a_table_of_lognormal_fits_is_followed_as_the_fits_themselves_are():
    lower, upper = [0, 20, 30, 45], [20, 30, 45, None]
    cases = {"2010": [8, 30, 42, 40], "2020": [20, 25, 30, 45]}
    fits = {year: lc.fit_lognormal(lower, upper, each, resamples=0) for year, each in cases.items()}
    both = lc.lognormal_trend(
        lower * 2, upper * 2, np.ravel(list(cases.values())), period=np.repeat(list(cases), 4), resamples=0
    )
    pd.testing.assert_frame_equal(
        follow_fits(both.table, both.periods, 0.95).table, lc.follow_periods(fits).table
    )
