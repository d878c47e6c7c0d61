"""Ages straight from their bands, poor lognormal fits, and fits that do not converge."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from statsmodels.genmod.generalized_linear_model import GLM

import lorenz_core as lc
from tests.helpers import codes

LOWER, UPPER = [0, 5, 20, 40, 55], [5, 20, 40, 55, None]


def test_even_ages_have_the_uniform_distributions_figures():
    fit = lc.fit_lognormal([0, 10, 40, 70], [10, 40, 70, None], [100, 300, 300, 300], resamples=200)
    assert (fit.open_band_end, fit.observed_gini.value, fit.observed_median.value) == approx((100, 1 / 3, 50))
    assert fit.observed_curve.at([0.25, 0.8]) == approx([0.25**2, 0.8**2])
    assert fit.observed_quantiles["age"].tolist() == approx(list(range(101)))
    assert fit.observed_gini.low < 1 / 3 < fit.observed_gini.high and "open-band-assumed" in codes(fit)


def test_the_figures_are_those_of_the_cases_written_out():
    counts = [1200, 0, 4100, 3300, 880]
    bands = zip(LOWER, [5, 20, 40, 55, 90], counts, strict=True)
    ages = np.concatenate([a + (b - a) * (np.arange(n) + 0.5) / n for a, b, n in bands if n])
    ranks = (np.arange(len(ages)) + 0.5) / len(ages)
    fit = lc.fit_lognormal(LOWER, UPPER, counts, open_band_end=90, resamples=0)
    assert fit.observed_gini.value == approx(2 * np.mean(ages * ranks) / ages.mean() - 1, abs=1e-6)
    assert fit.observed_median.value == approx(np.median(ages))
    with pytest.raises(lc.DataError, match="cannot end at 50"):
        lc.fit_lognormal(LOWER, UPPER, counts, open_band_end=50)


@pytest.mark.parametrize("unit", [1, 0.001])
def test_fractional_counts_keep_the_warning(unit):
    fit = lc.fit_lognormal(LOWER, UPPER, unit * np.array([1200.4, 410.7, 4100.2, 3300.9, 880.3]))
    assert fit.poor_fit and "poor-fit" in codes(fit) and fit.observed_gini.low is None


def test_a_regression_that_stops_short_is_refused(monkeypatch):
    fit = GLM.fit
    monkeypatch.setattr(GLM, "fit", lambda model, start, **options: fit(model, start, maxiter=1))
    table = pd.DataFrame({"x": range(8), "ill": [0, 90, 1, 400, 2, 30, 900, 5]})
    with pytest.raises(lc.DataError, match="did not converge"):
        lc.count_regression(table, cases="ill", predictors=["x"])
