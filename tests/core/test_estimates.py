"""Published estimates and the comparison of areas, against R and closed forms."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import lorenz_core as lc
from tests.helpers import ROOT

Z = stats.norm.ppf(0.975)
MEN = pd.read_csv(ROOT / "data" / "life_expectancy_deprivation.csv").head(10)
YEARS = {"estimates": MEN.life_expectancy, "population": MEN.population}


def error(estimate):
    return (estimate.high - estimate.low) / (2 * Z)


def test_the_indices_and_their_errors_are_rs():
    found = lc.concentration_of_estimates(**YEARS, se=MEN.se, exposure=MEN.decile)
    figures = [found.slope_index.value, error(found.slope_index), found.top_to_bottom.value]
    assert figures == pytest.approx([12.547847, 1.047544, 1.180886], abs=1e-6)
    assert [found.index.value, error(found.index)] == pytest.approx([0.027365, 0.002297], abs=1e-6)
    assert found.relative_index.value == pytest.approx(
        12.547847 / np.average(MEN.life_expectancy, weights=MEN.population)
    )


def test_each_side_of_uneven_limits_is_carried_at_its_level():
    given = {"low": [7, 16], "high": [13, 32], "limits_level": 0.9, "level": 0.9}
    slope = lc.concentration_of_estimates([10, 20], [1, 1], **given).slope_index
    assert [slope.low, slope.high] == pytest.approx([20 - 2 * 5, 20 + 2 * np.hypot(3, 12)])


def test_rows_of_equal_exposure_are_averaged_with_their_errors():
    split = lc.concentration_of_estimates([20, 8, 12], [2, 1, 1], se=[1, 6, 8], exposure=[2, 1, 1])
    assert [split.slope_index.value, error(split.slope_index)] == pytest.approx([20, 2 * np.hypot(5, 1)])


@pytest.mark.parametrize("se", [None, [1, None, 1], [0, 0, 0]])
@pytest.mark.parametrize("method", [lc.concentration_of_estimates, lc.lorenz_of_estimates])
def test_without_every_error_there_are_no_intervals(method, se):
    found = method([10, 20, 30], [1, 1, 1], se=se)
    assert (found.mean.low, found.curve.band, found.comparison) == (None, None, None)
    assert "no-errors" in [note.code for note in found.notes]


@pytest.mark.parametrize("errors", [{"se": [1, -1]}, {"low": [9, 19]}, {"low": [11, 21], "high": [9, 19]}])
def test_impossible_errors_are_refused(errors):
    with pytest.raises(lc.DataError):
        lc.concentration_of_estimates([10, 20], [1, 1], **errors)


def test_noise_is_taken_out_of_the_gini():
    true = 100 + 5 * stats.norm.ppf((np.arange(400) + 0.5) / 400)
    noisy = np.random.default_rng(0).normal(true, 5)
    found = lc.lorenz_of_estimates(noisy, np.ones(400), se=np.full(400, 5), resamples=200)
    assert found.adjusted_gini.low < 0.05 / np.sqrt(np.pi) < found.adjusted_gini.high < found.gini.value


def test_equal_estimates_have_no_inequality():
    found = lc.lorenz_of_estimates([5, 5, 5], [1, 2, 3], se=[1, 1, 1], resamples=200)
    assert (found.adjusted_gini.value, found.p_value) == (0, 1)


def test_scotlands_dispersion_is_rs():
    table = pd.read_csv(ROOT / "data" / "scotland_lip_cancer.csv")
    assert lc.compare_areas(table.cases, table.expected).dispersion == pytest.approx(8.843400, abs=1e-6)


def test_pennsylvanias_dispersion_and_ratios_are_rs():
    table = pd.read_csv(ROOT / "data" / "pennsylvania_lung_cancer.csv")
    totals = table.groupby("age_from")[["cases", "population"]].transform("sum")
    counties = (
        table.assign(expected=table.population * totals.cases / totals.population).groupby("county").sum()
    )
    found = lc.compare_areas(counties.cases, counties.expected, labels=counties.index)
    forest = found.table.set_index("group").loc["Forest"]
    assert found.dispersion == pytest.approx(3.082507, abs=1e-6)
    assert list(forest[["ratio", "ratio_low", "ratio_high"]]) == pytest.approx(
        [0.751729, 0.204821, 1.924725], abs=1e-6
    )
    assert forest.ratio < forest.shrunken < 1


def test_the_funnels_limits_are_the_quantiles_of_their_distributions():
    rng = np.random.default_rng(1)
    expected = rng.uniform(2, 200, 80)
    found = lc.compare_areas(rng.poisson(expected * rng.gamma(10, 0.1, 80)), expected)
    size, shape = found.funnel["size"], found.spread**-2
    for kind, law in (("chance", stats.poisson(size)), ("wide", stats.nbinom(shape, shape / (shape + size)))):
        assert list(np.floor(size * found.funnel[f"{kind}_high_998"])) == list(law.ppf(0.999))
        assert list(np.ceil(size * found.funnel[f"{kind}_low_95"])) == list(law.ppf(0.025))
