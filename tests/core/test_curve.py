import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import lorenz_core as lc
from tests.helpers import codes

amounts = st.lists(st.integers(0, 20), min_size=1, max_size=30).filter(any)


@pytest.mark.parametrize(("values", "gini"), [([7, 7, 7, 7], 0), ([0, 0, 0, 1], 0.75), ([5], 0)])
def test_closed_forms(values, gini):
    assert float(lc.lorenz(values).gini) == approx(gini, abs=1e-12)


def test_a_blank_is_dropped_with_a_note():
    result = lc.lorenz([1, None, 3])
    assert result.gini.value == approx(0.25)
    assert "1 of 3 rows" in result.notes[0].message and "row 2" in result.notes[0].message


@given(amounts)
def test_gini_and_pietra_are_mean_differences(values):
    v = np.array(values, dtype=float)
    result = lc.lorenz(v, resamples=0)
    assert result.gini.value == approx(np.abs(v[:, None] - v).mean() / 2 / v.mean(), abs=1e-12)
    assert result.pietra.value == approx(np.abs(v - v.mean()).mean() / 2 / v.mean(), abs=1e-12)


@pytest.mark.parametrize("size", [29_999, 30_000, 30_001, 90_000])
def test_a_long_column_gives_the_closed_form_and_is_left_as_it_was(size):
    # The values 0, 1, ..., n - 1 have the curve k (k - 1) / (n (n - 1)), and so a Gini of (n + 1) / 3n.
    values = np.random.default_rng(0).permutation(size).astype(float)
    values[values == 0] = -0.0
    given, k = values.copy(), np.arange(size + 1)
    result = lc.lorenz(values, resamples=0)
    assert np.array_equal(result.curve.y, k * (k - 1) / (size * (size - 1)))
    assert result.gini.value == approx((size + 1) / (3 * size), abs=1e-12)
    assert np.array_equal(values, given)


@given(amounts, st.randoms())
def test_whole_weights_act_as_repeats(values, random):
    weights = [random.randint(1, 4) for _ in values]
    weighted, repeated = (
        lc.lorenz(values, weights=weights, resamples=0),
        lc.lorenz(np.repeat(values, weights), resamples=0),
    )
    assert weighted.curve.y == approx(repeated.curve.y)
    assert weighted.gini.value == approx(repeated.gini.value, abs=1e-12)


def test_row_order_and_scale_change_neither_estimate_nor_interval():
    rng = np.random.default_rng(1)
    values, weights, order = rng.poisson(4, 80), rng.uniform(1, 3, 80), rng.permutation(80)
    first, second = (
        lc.lorenz(values, weights=weights).gini,
        lc.lorenz(7 * values[order], weights=1000 * weights[order]).gini,
    )
    assert [second.value, second.low, second.high] == approx([first.value, first.low, first.high])
    assert first.low < first.value < first.high


def test_large_sample_interval_matches_the_exponential_variance():
    # The Gini of an exponential is 1/2, with variance 1/(12 n).
    gini = lc.lorenz(np.random.default_rng(2).exponential(size=200_000)).gini
    assert (gini.high - gini.low) / 2 == approx(1.96 / np.sqrt(12 * 200_000), rel=0.02)


def test_reading_the_curve():
    curve = lc.lorenz([0, 0, 1, 3], resamples=0).curve
    assert curve.at([0, 0.5, 0.75, 0.875, 1]) == approx([0, 0, 0.25, 0.625, 1])
    assert curve.top_share(0.25) == approx(0.75)
    assert curve.share_needed([0, 0.75, 1]) == approx([0, 0.25, 0.5])
    with pytest.raises(lc.DataError, match="proportion"):
        curve.top_share(20)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ([1, -2, 3], 'column "cost", row 2: a value is negative'),
        ([0, 0], "every value is zero"),
        ([1, "two", 3], 'row 2: numbers are needed, but it holds "two"'),
        ([1, np.inf], "row 2: a value is infinite"),
        ([], "no rows"),
    ],
)
def test_bad_values_are_named(values, message):
    with pytest.raises(lc.DataError, match=message):
        lc.lorenz(pd.Series(values, name="cost"))


def test_series_are_matched_by_position():
    values, weights = pd.Series([1, 3], index=[5, 9]), pd.Series([3, 1], index=[9, 5])
    assert lc.lorenz(values, weights=weights, resamples=0).gini.value == approx(0.25)


def test_one_huge_value_is_flagged():
    assert "long-tail" in codes(lc.lorenz([1] * 99 + [500]))


def test_a_difference_of_symmetric_intervals_adds_their_variances():
    gap = lc.difference(lc.Estimate(0.5, 0.47, 0.53), lc.Estimate(0.2, 0.16, 0.24))
    assert [gap.value, gap.low, gap.high] == approx([0.3, 0.25, 0.35])
