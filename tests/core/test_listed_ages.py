"""The lognormal fit to a list of ages, one for each case."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import lorenz_core as lc
from tests.helpers import ROOT

AGES = pd.read_csv(ROOT / "tests" / "cases" / "line_list_of_ages.csv")["age"]


def notes_of(result):
    return {note.code: note for note in result.notes}


@pytest.mark.parametrize(
    "ages", [AGES, np.random.default_rng(1).lognormal(3, 0.7, 3000), [1, 2, 3], [0.2, 0.3, 0.9]]
)
def test_the_figures_are_those_of_scipy_and_of_the_ages_themselves(ages):
    fit, ages = lc.fit_lognormal(ages=ages, cuts=(25, 55), resamples=0), np.asarray(ages)
    sigma, _, median = stats.lognorm.fit(ages, floc=0)
    assert (fit.sigma.value, fit.median.value) == pytest.approx((sigma, median))
    assert fit.shares[0].value == pytest.approx(stats.lognorm.cdf(25, sigma, scale=median))
    gini = np.abs(ages[:, None] - ages).mean() / 2 / ages.mean()
    assert fit.observed_gini.value == pytest.approx(gini, rel=1e-4)
    assert fit.observed_median.value == pytest.approx(np.median(ages), rel=1e-3)
    assert fit.table[["cases", "fitted"]].sum().tolist() == pytest.approx([len(ages)] * 2)


def test_the_interval_of_the_median_is_near_that_of_normal_theory():
    fit, logs = lc.fit_lognormal(ages=AGES), np.log(AGES)
    low, high = np.exp(stats.t.interval(0.95, len(logs) - 1, logs.mean(), stats.sem(logs)))
    assert (fit.median.low, fit.median.high) == pytest.approx((low, high), rel=0.01)
    assert not fit.poor_fit


def test_ages_that_trail_towards_the_young_fit_poorly():
    fit = lc.fit_lognormal(ages=np.rint(90 * stats.beta.ppf(np.arange(1, 120) / 120, 3, 1.5)), resamples=0)
    assert fit.poor_fit
    assert f"the real median is {fit.observed_median.value:.1f}" in notes_of(fit)["poor-fit"].message


def test_an_age_of_zero_is_half_a_year_with_a_warning():
    fit = lc.fit_lognormal(ages=[0, 2, 8, None], resamples=0)
    assert fit.median.value == pytest.approx(2)
    assert notes_of(fit)["age-zero"].severity == "warning"
    assert fit.p_value is None


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"ages": [30, 30, 40]}, "different ages"),
        ({"ages": [-1, 30, 40]}, "negative"),
        ({"ages": [20, 30, 40], "cases": [1, 2, 3]}, "together with age bands"),
        ({}, "missing"),
    ],
)
def test_what_cannot_be_fitted_is_refused(arguments, cause):
    with pytest.raises(lc.DataError, match=cause):
        lc.fit_lognormal(**arguments)


def test_a_trend_fits_each_period_of_a_list():
    trend = lc.lognormal_trend(ages=[10, 20, 40, 20, 40, 80], period=[1, 1, 1, 2, 2, 2], resamples=0)
    assert trend.table["median"].tolist() == pytest.approx([20, 40])
    assert trend.table["cases"].tolist() == [3, 3]
