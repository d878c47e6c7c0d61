import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import lorenz_core as lc
from tests.helpers import codes, example, from_r, limits


def survey(scale=1):
    table = example("nhanes_2009_weighted")
    return lc.concentration(
        table.cholesterol_over_240,
        table.age_group,
        weights=scale * table.exam_weight,
        strata=table.stratum,
        clusters=table.psu,
    )


def test_income_and_health_match_r():
    table = example("nhanes_2017_income_health")
    result = lc.concentration(table.fair_or_poor_health, table.income_poverty_ratio)
    assert result.rows == 4282
    assert [result.index.value, result.wagstaff.value, result.erreygers.value] == approx(
        [-0.244665, -0.324653, -0.241123], abs=5e-7
    )
    assert result.gini.value == approx(1 - result.mean)


def test_survey_indices_and_errors_match_rs_jackknife():
    result, expected = survey(), from_r("survey")
    assert result.index.value == approx(0.284503, abs=5e-7)
    found = [
        result.index,
        result.absolute_index,
        result.wagstaff,
        result.erreygers,
        result.slope_index,
        result.relative_index,
    ]
    assert [e.value for e in found] == approx(expected["value"], abs=1e-8)
    # The two estimators agree to first order, and uneven clusters may lower the degrees of freedom a little.
    errors = [(e.high - e.low) / 2 / stats.t.ppf(0.975, expected["df"]) for e in found]
    assert errors == approx(expected["error"], rel=0.03)
    assert errors[0] == approx(0.0203, abs=3e-4)


def test_scaling_the_weights_changes_no_interval():
    first, second = survey(), survey(1e-4)
    assert limits(second.index) == approx(limits(first.index))
    assert second.curve.band.low == approx(first.curve.band.low)


def test_decomposition_and_rho_match_r():
    table = example("nhanes_2017_income_health")
    result = lc.concentration(
        table.fair_or_poor_health, table.income_poverty_ratio, predictors=table[["age_years", "sex", "bmi"]]
    )
    assert result.decomposition.contribution[:3].tolist() == approx(from_r("decomposition"), abs=1e-8)
    assert result.decomposition.contribution.sum() == approx(result.index.value)
    assert result.rho.value == approx(from_r("spearman"))


@pytest.mark.parametrize("outcome", [[1, 0, 1, 0], [0, 1, 0, 1]])
def test_tied_ranks_are_pooled(outcome):
    assert lc.concentration(outcome, [1, 1, 2, 2]).index.value == approx(0, abs=1e-12)


@given(
    st.lists(st.tuples(st.integers(1, 9), st.integers(0, 5)), min_size=3, max_size=40).filter(
        lambda r: len({b for _, b in r}) > 1
    )
)
def test_the_index_is_a_covariance_with_mid_ranks_and_within_the_gini(rows):
    outcome, by = np.array(rows).T
    result = lc.concentration(outcome, by, resamples=0)
    ranks = (stats.rankdata(by) - 0.5) / len(by)
    assert result.index.value == approx(
        2 * np.cov(outcome, ranks, bias=True)[0, 1] / outcome.mean(), abs=1e-12
    )
    assert abs(result.index.value) <= result.gini.value + 1e-12


def test_bounds_are_declared_never_observed():
    outcome, by = [2, 3, 5, 6], [1, 2, 3, 4]
    open_ended = lc.concentration(outcome, by)
    assert open_ended.wagstaff is open_ended.erreygers is None and "no-bounds" in codes(open_ended)
    bounded = lc.concentration(outcome, by, bounds=(0, 10))
    assert [bounded.index.value, bounded.erreygers.value, bounded.wagstaff.value] == approx(
        [7 / 32, 0.35, 7 / 32 / 0.6]
    )
    with pytest.raises(lc.DataError, match="row 4: a value lies outside 0 to 5"):
        lc.concentration(outcome, by, bounds=(0, 5))


def test_words_are_ranked_by_meaning_or_as_told():
    outcome, by = ["yes", "no", "no"], ["high", "low", "middle"]
    assert lc.concentration(outcome, by).index.value == approx(2 / 3)
    assert lc.concentration(outcome, by, order=["high", "middle", "low"]).index.value == approx(-2 / 3)
