import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import lorenz_core as lc
from tests.helpers import codes, example, from_r, limits

EDGES = np.array([0, 20, 30, 45, 60, np.inf])


def brazil():
    return example("tuberculosis").query("country == 'Brazil' and year == 2012")


def test_brazil_matches_r_and_fits_poorly():
    table = brazil()
    fit = lc.fit_lognormal(table.age_from, table.age_to, table.cases)
    assert [fit.mu.value, fit.sigma.value, fit.gini.value] == approx([3.603902, 0.435198, 0.241713], abs=2e-6)
    assert fit.curve.index == approx(fit.gini.value, abs=1e-5)
    assert fit.table.fitted.sum() == approx(table.cases.sum())
    assert fit.p_value < 0.001 and "poor-fit" in codes(fit)


def test_the_printed_uk_figures_follow_from_its_median_and_mean():
    truth = stats.lognorm(np.sqrt(2 * np.log(38.9 / 34.6)), scale=34.6)
    fit = lc.fit_lognormal(EDGES[:-1], EDGES[1:], 1000 * np.diff(truth.cdf(EDGES)), cuts=(25, 55))
    assert [fit.median.value, fit.mean.value] == approx([34.6, 38.9])
    assert fit.gini.value == approx(0.27, abs=0.005)
    assert fit.skewness.value == approx(1.68, abs=0.015)  # the printed mean and median are rounded
    assert [share.value for share in fit.shares] == approx(np.diff(truth.cdf([0, 25, 55, np.inf])))
    assert fit.gini.low is None and "fractional-counts" in codes(fit)


def test_quantiles_are_those_of_the_lognormal_that_made_the_counts():
    truth = stats.lognorm(0.5, scale=35)
    fit = lc.fit_lognormal(EDGES[:-1], EDGES[1:], 1000 * np.diff(truth.cdf(EDGES)))
    assert fit.quantile(0.8) == approx(53.31185, abs=1e-5)  # R: qlnorm(0.8, log(35), 0.5)
    assert fit.quantile([0, 0.1, 0.5, 1]) == approx([0, truth.ppf(0.1), 35, np.inf])
    with pytest.raises(lc.DataError, match="between 0 and 1"):
        fit.quantile(80)


def test_missing_bands_condition_the_likelihood():
    table = brazil().query("age_from >= 15")
    fit = lc.fit_lognormal(table.age_from, table.age_to, table.cases, resamples=0)
    assert [fit.mu.value, fit.sigma.value] == approx(from_r("brazil_from_15"), abs=1e-5)
    assert "partial-cover" in codes(fit)


def test_bca_limits_match_r():
    fit = lc.fit_lognormal(EDGES[:-1], EDGES[1:], [8, 30, 42, 25, 15], resamples=10_000)
    assert limits(fit.sigma) == approx(from_r("bca_sigma"), abs=0.006)  # Monte Carlo error on both sides


def test_row_order_and_the_unit_of_age_leave_the_gini_alone():
    counts = np.array([8, 30, 42, 25, 15])
    first = lc.fit_lognormal(EDGES[:-1], EDGES[1:], counts).gini
    second = lc.fit_lognormal(12 * EDGES[-2::-1], 12 * EDGES[:0:-1], counts[::-1]).gini
    assert [second.value, *limits(second)] == approx([first.value, *limits(first)], abs=1e-4)


def test_cuts_are_the_populations_quartiles():
    fit = lc.fit_lognormal(
        EDGES[:-1], EDGES[1:], [8, 30, 42, 25, 15], population=[20, 10, 30, 30, 10], resamples=0
    )
    assert fit.cuts == approx((25, 52.5))
    table = brazil()
    fit = lc.fit_lognormal(
        table.age_from, table.age_to, table.cases, population=table.country_population_all_ages
    )
    assert fit.shares is None and any("total for all ages" in note.message for note in fit.notes)


@pytest.mark.parametrize(
    ("lower", "upper", "cases", "message"),
    [
        ([0, 10, 15], [12, 15, None], [3, 4, 5], "rows 1 and 2: bands overlap"),
        ([0, 15, 25], [14, 24, None], [3, 4, 5], "add 1 to each end"),
        ([0, 15, 25], [15, 25, None], [0, 4, 5], "too few bands"),
        ([0, 15, 25], [15, 25, None], [4, 0, 5], "no lognormal curve fits"),
        ([0, 15, 25], [15, 15, None], [3, 4, 5], "row 2: a band does not end after it starts"),
        ([0, 15], [15, None], [3, 4], "there are 2"),
    ],
)
def test_bad_bands_are_named(lower, upper, cases, message):
    with pytest.raises(lc.DataError, match=message):
        lc.fit_lognormal(lower, upper, cases)


def test_trend_holds_each_groups_own_fit():
    table = example("tuberculosis")
    trend = lc.lognormal_trend(
        table.age_from, table.age_to, table.cases, period=table.year, group=table.country, resamples=0
    )
    assert trend.table.set_index(["group", "period"]).gini["Brazil", "2012"] == approx(0.241713, abs=1e-6)


def test_count_regression_matches_r():
    result = lc.count_regression(
        example("testis_cancer"),
        cases="cases",
        predictors=["age_from", "year"],
        categorical=["age_from"],
        population="person_years",
    )
    expected = from_r("testis")
    assert result.dispersion.value == approx(0.009289, abs=5e-7)
    assert result.lr_statistic == approx(6.097, abs=5e-4)
    assert result.p_value == approx(stats.chi2.sf(6.097, 1) / 2, rel=1e-3)
    ratios = result.ratios.set_index("model")[["rate_ratio", "low", "high"]]
    assert ratios.loc["Poisson"].to_numpy() == approx(np.array(expected["poisson"]), rel=1e-5)
    assert ratios.loc["scaled Poisson"].to_numpy() == approx(np.array(expected["scaled"]), rel=1e-5)
    assert result.table.rate_ratio.tolist() == approx(
        [row[0] for row in expected["negative_binomial"]], rel=1e-5
    )
    # Ours are a little wider than R's, by a small-sample correction that is slight on 972 rows.
    assert result.table[["low", "high"]].to_numpy() == approx(
        np.array(expected["negative_binomial"])[:, 1:], rel=3e-3
    )
    assert result.fits.deviance.tolist() == approx(expected["deviance"], rel=1e-5)
    assert result.fits.pearson.tolist() == approx(expected["pearson"], rel=1e-5)


def test_counts_with_little_spread_keep_poisson():
    table = pd.DataFrame({"n": [10, 10, 11, 20, 21, 21], "g": list("aaabbb")})
    result = lc.count_regression(table, cases="n", predictors=["g"], references={"g": "b"})
    assert (result.dispersion.value, result.model, result.p_value) == (0, "Poisson", 0.5)
    assert result.table.rate_ratio.tolist() == approx([0.5])


def test_the_dispersion_of_sparse_counts_matches_r():
    x = [-7, -1, -24, -2, -9, 5, 11, 5, -2, 5, -11, -2, -5, 0, 5, -9, 9, -25, 13, 2]
    x += [-6, -9, 1, 13, -2, -2, 8, -11, -2, 8, 5, 9, 18, -35, 7, -2, 24, -12, 2, -10]
    y = [1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 2, 0, 0, 0, 0]
    y += [0, 0, 0, 7, 1, 0, 0, 0, 0, 3, 0, 6, 1, 0, 0, 0, 0, 0, 0, 1]
    table = pd.DataFrame({"x": x, "g": [0, 1] * 20, "y": y})
    result = lc.count_regression(table, cases="y", predictors=["x", "g"])
    assert result.dispersion.value == approx(2.012725, rel=1e-4)  # R: 1 / glm.nb(y ~ x + g)$theta


def test_notes_name_the_columns_that_they_are_about():
    table = pd.DataFrame({"ill": [0, 0, 5.5, 7, 12, 12], "area": list("aabbcc")})
    result = lc.count_regression(table, cases="ill", predictors=["area"])
    columns = {note.code: note.columns for note in result.notes}
    assert (columns["separation"], columns["fractional-counts"]) == (("area",), ("ill",))
    table = brazil().query("age_from >= 15")
    fit = lc.fit_lognormal(table.age_from, table.age_to, table.cases, resamples=0)
    assert {note.code: note.columns for note in fit.notes}["partial-cover"] == ("age_from", "age_to")


def test_a_reference_level_without_cases_gives_no_ratio():
    table = pd.DataFrame({"n": [0, 0, 5, 7, 12, 12], "g": list("aabbcc")})
    result = lc.count_regression(table, cases="n", predictors=["g"])
    assert result.table.rate_ratio.isna().all() and "separation" in codes(result)
    assert lc.count_regression(table, cases="n", predictors=["g"], references={"g": "b"}).table.rate_ratio[
        1
    ] == approx(2)
