import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import lorenz_core as lc
from tests.helpers import codes, example, from_r, limits

tables = st.lists(st.tuples(st.integers(0, 20), st.integers(1, 20)), min_size=2, max_size=8).filter(
    lambda rows: any(d for d, _ in rows)
)


def test_ct_ratings_as_printed():
    table = example("ct_ratings")
    result = lc.diagnostic_lorenz(table.diseased, table.healthy)
    assert [result.gini.value, result.pietra.value] == approx([0.7863, 0.6386], abs=5e-5)
    assert result.table.likelihood_ratio.tolist() == approx([0.10, 0.38, 0.38, 1.14, 18.76], abs=0.005)
    assert result.auc.value == approx((1 + 0.7863) / 2, abs=5e-5)
    assert (
        result.adjusted_gini.low < result.adjusted_gini.value <= result.gini.value < result.adjusted_gini.high
    )


def test_markers_match_rs_proc():
    table = example("haemorrhage_markers")
    result = lc.diagnostic_marker(table.s100b, table.poor_outcome, other=table.ndka, resamples=0)
    assert result.auc.value == approx(0.731369, abs=5e-7)
    # pROC uses the normal quantile, and we use Student's t, which on 113 people is 2% larger.
    assert limits(result.auc_difference) == approx(from_r("auc_difference"), abs=0.004)
    assert len(result.table) == 5 and result.gini.value < 0.6


@given(tables, st.floats(0.01, 0.99))
def test_shifts_by_direct_summation_and_the_grouped_gini(rows, prevalence):
    ill, well = np.array(rows).T
    result = lc.diagnostic_lorenz(ill, well, resamples=0)
    share, after = (
        prevalence * ill / ill.sum() + (1 - prevalence) * well / well.sum(),
        result.posteriors(prevalence),
    )
    assert result.mean_shift(prevalence).value == approx(share @ np.abs(after - prevalence), abs=1e-12)
    assert result.mean_difference(prevalence).value == approx(
        share @ np.abs(after[:, None] - after) @ share, abs=1e-12
    )
    grouped = lc.grouped_lorenz(ill, ill + well, resamples=0).gini.value
    assert result.gini.value == approx(grouped * (ill + well).sum() / well.sum(), abs=1e-12)


def test_the_auc_misjudges_a_test_whose_two_ends_are_bad():
    table = example("invented_two_sided_test")
    result = lc.diagnostic_lorenz(table.diseased, table.healthy)
    assert result.auc.low < 0.5 < result.auc.high and result.adjusted_gini.low > 2 * result.auc.high - 1
    assert "auc-misleads" in codes(result)


def test_a_result_without_healthy_people_is_valid_but_a_test_without_them_is_not():
    result = lc.diagnostic_lorenz([5, 5], [10, 0])
    assert result.table.likelihood_ratio.tolist() == [0.5, np.inf]
    assert result.gini.value == 0.5 and result.posteriors(0.1)[1] == 1
    with pytest.raises(lc.DataError, match="no healthy people"):
        lc.diagnostic_lorenz([5, 5], [0, 0])


def test_a_useless_marker_is_binned_not_perfect_and_ties_merge_bins():
    rng = np.random.default_rng(6)
    outcome = rng.random(400) < 0.4
    assert lc.diagnostic_marker(rng.normal(size=400), outcome).adjusted_gini.low == 0
    table = lc.diagnostic_marker(np.maximum(np.arange(400), 239), outcome, bins=5, resamples=0).table
    assert (table.diseased + table.healthy).tolist() == [240, 80, 80]


def test_a_marker_whose_low_values_mean_disease():
    table = example("haemorrhage_markers")
    given = lc.diagnostic_marker(table.s100b, table.poor_outcome, other=table.ndka, resamples=0)
    for first, second in ((-1, 1), (1, -1), (-1, -1)):
        turned = lc.diagnostic_marker(
            first * table.s100b,
            table.poor_outcome,
            other=second * table.ndka,
            reverse=first < 0,
            reverse_other=second < 0,
            resamples=0,
        )
        assert turned.auc.value == approx(0.731369, abs=5e-7)
        assert turned.other.auc.value == approx(given.other.auc.value)
        assert vars(turned.auc_difference) == approx(vars(given.auc_difference))
        assert turned.roc.y == approx(given.roc.y)
