import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import lorenz_core as lc
from tests.helpers import codes, example, from_r

groups = st.lists(st.tuples(st.integers(0, 30), st.integers(31, 500)), min_size=2, max_size=12).filter(
    lambda rows: any(c for c, _ in rows)
)


@pytest.fixture(scope="module")
def polyps():
    table = example("polyps")
    return lc.grouped_concentration(table.cases, table.people, exposure=table.servings, denominator="people")


@pytest.fixture(scope="module")
def leukaemia():
    table = example("leukaemia")
    return lc.grouped_concentration(
        table.cases, table.person_years, exposure=table.dose, labels=table.dose_band
    )


def test_lees_anencephaly_example():
    table = example("anencephaly")
    result = lc.grouped_lorenz(table.cases, table.days, resamples=20_000)
    assert result.gini.value == approx(0.1881, abs=5e-5)
    # The paper prints 0.5941, which is 1/2 + 0.1881/2 rounded a second time.
    assert result.clustering_probability.value == approx(0.5 + 0.1881 / 2, abs=2.5e-5)
    assert result.deviation.value == approx(2 * 0.1881, abs=1e-4)
    assert result.p_value == approx(0.039, abs=0.004)  # three Monte Carlo errors
    assert result.chance_gini == approx(0.14, abs=0.006)
    assert result.adjusted_gini.low == 0 < result.adjusted_gini.value < result.gini.value
    assert "borderline" in codes(result)


def test_rates_and_populations():
    population = [900, 100]
    assert lc.grouped_lorenz(lc.cases_from_rates([0.01, 0.10], population), population).gini.value == approx(
        0.4263, abs=5e-5
    )
    fractional = lc.grouped_lorenz(lc.cases_from_rates([10.5, 105], population, per=1000), population)
    assert fractional.gini.value == approx(0.4263, abs=5e-5)
    assert fractional.adjusted_gini is fractional.p_value is None
    assert "fractional-counts" in codes(fractional)


def test_chance_alone_is_taken_out():
    cases = np.random.default_rng(3).multinomial(300, np.full(100, 0.01))
    result = lc.grouped_lorenz(cases, np.ones(100))
    assert result.curve.top_share(0.2) == approx(0.37, abs=0.03)
    assert result.adjusted_gini.low == 0
    assert result.adjusted_curve.top_share_estimate(0.2).low == approx(0.2)
    assert result.adjusted_gini.value < 0.12


def test_with_large_counts_nothing_is_taken_out():
    result = lc.grouped_lorenz([100_000, 200_000, 400_000], [1e6] * 3, denominator="people")
    assert result.adjusted_gini.value == approx(2 / 7, abs=5e-4)
    assert result.adjusted_gini.low < 2 / 7 < result.adjusted_gini.high < 2 / 7 + 0.003


def test_the_test_for_people_is_fishers_exact_test():
    # Two equal groups of 10 with 8 and 2 cases: Fisher's two-sided p is 0.02301.
    assert lc.grouped_lorenz([8, 2], [10, 10], denominator="people", resamples=40_000).p_value == approx(
        0.02301, abs=0.0025
    )


def test_resampling_is_seeded_ignores_row_order_and_reports_progress():
    table, seen = example("leukaemia"), []
    first = lc.grouped_lorenz(table.cases, table.person_years, progress=seen.append)
    assert lc.grouped_lorenz(table.cases[::-1], table.person_years[::-1]).adjusted_gini == first.adjusted_gini
    assert lc.grouped_lorenz(table.cases, table.person_years, rng=1).adjusted_gini != first.adjusted_gini
    assert seen == sorted(seen) and seen[-1] == approx(1)


@pytest.mark.parametrize(
    ("cases", "population", "message"),
    [
        ([0, 0], [5, 5], "no cases at all"),
        ([1, -1], [5, 5], "row 2: a value is negative"),
        ([1, 2], [5, 0], "row 2: there are cases in a group of no people"),
        ([9, 2], [5, 5], "row 1: there are more cases than people"),
        ([1, 2, 3], [5, 5], "differ in length"),
    ],
)
@pytest.mark.parametrize("method", [lc.grouped_lorenz, lc.grouped_concentration])
def test_impossible_counts_are_named(method, cases, population, message):
    with pytest.raises(lc.DataError, match=message):
        method(cases, population, denominator="people")


def test_polyps_as_printed(polyps):
    assert polyps.index.value == approx(-0.0603, abs=5e-5)
    assert [polyps.gini.value, polyps.rho.value] == approx([0.073, -0.583], abs=5e-4)
    assert [polyps.ratio.value, polyps.rho_squared.value, polyps.gini_share.value] == approx(
        [0.82, 0.34, 0.15], abs=5e-3
    )
    assert polyps.logistic == approx((0.362, -0.068), abs=5e-4)
    assert polyps.decomposition.model[:2].tolist() == approx([0.036, -0.059], abs=5e-4)
    assert polyps.decomposition.residual[:2].tolist() == approx([0.037, -0.001], abs=5e-4)


def test_every_level_of_table_2(polyps):
    printed = {
        "index_contribution": [-4, -13, -40, -46, -84, 4, -87, -3, 2, -159, -61, -32, -71, -10, 0],
        "attributable_risk": [
            -5294,
            -2057,
            -1239,
            -507,
            -494,
            -96,
            -551,
            -63,
            -365,
            -383,
            122,
            48,
            -44,
            42,
            0,
        ],
    }
    for name, values in printed.items():
        assert polyps.table[name].tolist() == approx(np.array(values) / 1e4, abs=5e-5)
    actual = [1529, 1200, 1111, 1022, 1020, 944, 1059, 892, 1031, 1043, 556, 667, 857, 533, 909]
    assert polyps.table.relative_risk.tolist() == approx(np.array(actual) / 1e3, abs=5e-4)


def test_table_2s_model_column_is_rs_and_is_printed_with_two_last_digits_off(polyps):
    assert polyps.table.model_relative_risk.tolist() == approx(from_r("polyps_model"), abs=1e-7)
    printed = [1179, 1145, 1112, 1078, 1044, 1010, 976, 941, 907, 874, 840, 807, 774, 711, 591]
    off = (1000 * polyps.table.model_relative_risk).round() - printed
    assert off[off != 0].to_dict() == {1: 1, 13: -1}


# The leukaemia table is rebuilt from rounded rates, so indices may be off by 0.001 and ratios by 1%.
def test_leukaemia_as_printed(leukaemia):
    assert [leukaemia.gini.value, leukaemia.index.value, leukaemia.rho.value] == approx(
        [0.374, 0.338, 0.819], abs=1e-3
    )
    assert leukaemia.logistic == approx((-8.643, 0.001213), rel=1e-2)
    assert leukaemia.decomposition.model[:2].tolist() == approx([0.313, 0.378], abs=1e-3)
    assert leukaemia.gini_share.value == approx(0.37, abs=5e-3)


def test_every_level_of_table_3(leukaemia):
    ratios = {  # the paper swaps the first two columns
        "rate_ratio": [1, 1.187, 2.425, 1.404, 3.079, 2.408, 5.037, 2.640, 8.716, 32.157, 14.459, 27.099],
        "odds_ratio": [1, 1.187, 2.425, 1.405, 3.081, 2.409, 5.042, 2.641, 8.732, 32.404, 14.507, 27.273],
        "model_rate_ratio": [
            1,
            1.354,
            1.833,
            2.483,
            3.363,
            4.554,
            6.166,
            8.348,
            11.301,
            15.295,
            20.694,
            28.005,
        ],
    }
    for name, values in ratios.items():
        assert leukaemia.table[name].tolist() == approx(values, rel=1e-2)
    indices = {
        "attributable_risk": [602, 537, 192, 410, 178, 225, 126, 179, 105, -37, 12, 0],
        "gini_contribution": [2, 7, 7, 19, 45, 38, 39, 74, 22, 0, 24, 97],
        "index_contribution": [2, 26, -6, 69, 15, 45, 6, 39, 97, 22, 24, 0],
    }
    for name, values in indices.items():
        assert leukaemia.table[name].tolist() == approx(np.array(values) / 1e3, abs=1e-3)


def test_ratio_intervals_match_r(polyps, leukaemia):
    for result, name, key in [
        (polyps, "odds_ratio", "polyps_odds_ratios"),
        (polyps, "rate_ratio", "polyps_risk_ratios"),
        (leukaemia, "rate_ratio", "leukaemia_rate_ratios"),
    ]:
        assert result.table[[name, f"{name}_low", f"{name}_high"]].to_numpy()[1:] == approx(
            np.array(from_r(key)), rel=1e-5
        )


def test_index_intervals_are_as_wide_as_binomial_simulation_says(polyps, leukaemia):
    for result, error in ((polyps, 0.018), (leukaemia, 0.094)):
        assert (result.index.high - result.index.low) / 3.92 == approx(error, rel=0.05)


@given(groups, st.randoms())
def test_order_scale_and_splitting_change_nothing(rows, random):
    cases, people = np.array(rows, dtype=float).T
    exposure = np.arange(len(rows))
    whole = lc.grouped_concentration(cases, people, exposure=exposure, resamples=0)
    order = random.sample(range(2 * len(rows)), 2 * len(rows))
    parts = [np.r_[0.3 * column, 0.7 * column][order] for column in (cases, 1000 * people)]
    again = lc.grouped_concentration(*parts, exposure=np.tile(exposure, 2)[order], resamples=0)
    assert [again.index.value, again.gini.value, again.rho.value] == approx(
        [whole.index.value, whole.gini.value, whole.rho.value], abs=1e-9, nan_ok=True
    )
    assert lc.grouped_lorenz(*parts, resamples=0).gini.value == approx(whole.gini.value, abs=1e-9)


@given(groups)
def test_each_index_is_a_mean_attributable_risk_and_ci_is_within_gi(rows):
    cases, people = np.array(rows).T
    result, lorenz = (
        lc.grouped_concentration(cases, people, resamples=0),
        lc.grouped_lorenz(cases, people, resamples=0),
    )
    assert abs(result.index.value) <= result.gini.value + 1e-12
    for table, index in ((result.table, result.index), (lorenz.table, lorenz.gini)):
        assert np.average(table.attributable_risk, weights=table.population) == approx(index.value, abs=1e-12)


def test_a_reference_without_cases_gives_no_ratio():
    result = lc.grouped_concentration([0, 4, 8], [100] * 3, labels=["a", "b", "c"], resamples=0)
    assert result.table.rate_ratio.isna().all() and "empty-reference" in codes(result)
    other = lc.grouped_concentration([0, 4, 8], [100] * 3, labels=["a", "b", "c"], reference="b", resamples=0)
    assert other.table.rate_ratio.tolist() == [0, 1, 2]


def test_bands_rank_by_value_and_unknown_is_left_out(leukaemia):
    table = example("leukaemia").sort_values("dose_band")
    result = lc.grouped_concentration(
        [*table.cases, 5], [*table.person_years, 50], exposure=[*table.dose_band, "Unknown"], resamples=0
    )
    assert result.index.value == approx(leukaemia.index.value)
    assert "unranked" in codes(result)


def test_a_crossing_curve_and_impossible_odds_are_noted():
    result = lc.grouped_concentration([30, 1, 30], [10, 10, 10], resamples=0)
    assert {"crosses-diagonal", "no-odds"} <= codes(result)
    assert "odds_ratio" not in result.table and result.logistic is None
