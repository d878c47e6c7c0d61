import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import lorenz_core as lc
from lorenz_core.models.newton import LogisticRefitter
from tests.helpers import HEART, codes, example, from_r, limits


def heart(**options):
    return lc.case_control(
        example("heart_disease_cohort"), outcome="chd", predictors=HEART, **{"resamples": 0} | options
    )


def scored(score, outcome, scale="log-risk", **options):
    return lc.case_control(
        pd.DataFrame({"s": score, "y": outcome}), outcome="y", score="s", score_scale=scale, **options
    )


def figures(result):
    return [result.method_a.gini.value, result.method_b.gini.value, result.k_squared.value]


def test_oesophageal_cancer_matches_r_in_any_row_order():
    table = example("oesophageal_cancer")
    first, second = (
        lc.case_control(t, outcome="case", predictors=list(table.columns[1:]), resamples=200)
        for t in (table, table.sample(frac=1, random_state=0))
    )
    assert figures(first) == approx([0.717897, 0.708006, 7.468178], abs=2e-6)
    assert first.table[["odds_ratio", "low", "high"]].to_numpy() == approx(
        np.array(from_r("oesophagus_odds_ratios")), rel=1e-4
    )
    assert limits(second.method_b.gini) == approx(limits(first.method_b.gini))


def test_heart_disease_matches_r():
    result = heart(resamples=500)
    assert result.cases + result.controls == 3142
    assert figures(result) == approx([0.455186, 0.466269, 1.053980], abs=2e-6)
    # Three Monte Carlo errors.
    assert result.validated_gini.value == approx(from_r("heart_validated"), abs=0.005)


def test_a_cohorts_own_prevalence_gives_the_gini_of_its_fitted_risks():
    result = heart(prevalence=257 / 3142)
    assert result.method_a.gini.value == approx(from_r("heart_own_prevalence_gini"), abs=1e-6)
    assert result.population_gini.value == approx((1 - 257 / 3142) * 0.466269, abs=1e-6)


def test_a_held_out_sample_matches_r():
    table = example("heart_disease_cohort").assign(held=lambda t: t.height_in % 2)
    result = lc.case_control(table, outcome="chd", predictors=HEART, holdout="held", resamples=0)
    assert result.validated_gini.value == approx(from_r("heart_held_out"), abs=1e-6)


def test_nested_models_and_subtypes_match_r_on_the_same_rows():
    table = example("heart_disease_cohort")
    nested = lc.compare_models(table, outcome="chd", models={"age": HEART[:1], "all": HEART}, resamples=100)
    assert nested.differences[0].method_b.value == approx(0.466269 - from_r("heart_age_alone"), abs=1e-6)
    assert nested.differences[0].method_b.low > 0 and nested.ranking == ("all", "age")
    subtypes = lc.compare_subtypes(table, outcome="chd", subtype="chd_type", predictors=HEART, resamples=20)
    found = {
        name: subtypes.models[f"chd_type = {name}"].method_b.gini.value for name in from_r("heart_subtypes")
    }
    assert found == approx(from_r("heart_subtypes"), abs=1e-6)


@given(
    st.lists(st.integers(0, 6), min_size=1, max_size=20), st.lists(st.integers(0, 6), min_size=1, max_size=20)
)
def test_method_b_is_twice_the_auc_less_one(cases, controls):
    auc = stats.mannwhitneyu(cases, controls, method="exact").statistic / len(cases) / len(controls)
    result = scored(cases + controls, [1] * len(cases) + [0] * len(controls), resamples=0)
    assert result.method_b.gini.value == approx(2 * auc - 1, abs=1e-12)


def test_a_backwards_score_is_never_flipped():
    result = scored([1, 2, 3, 4], [1, 1, 0, 0])
    assert result.method_b.gini.value == -1 and "negative-gini" in codes(result)


def test_a_score_is_a_risk_or_a_log_risk_as_declared():
    risks, outcome = np.array([1, 3, 2, 4]), [0, 0, 1, 1]
    assert figures(scored(risks, outcome, "risk")) == approx([0.25, 0.5, 0.25])
    assert figures(scored(np.log(risks) + 900, outcome)) == approx([0.25, 0.5, 0.25])
    with pytest.raises(lc.DataError, match="risk or a log risk"):
        scored(risks, outcome, None)


def test_an_overconfident_score_makes_the_methods_differ():
    outcome = np.repeat([0, 1], 400)
    score = np.random.default_rng(0).normal(0.5 * outcome)
    assert "methods-differ" in codes(scored(2 * score, outcome))
    assert "methods-differ" not in codes(scored(0.5 * score, outcome))


def test_a_slight_gap_between_the_methods_is_no_warning():
    outcome = np.repeat([0, 1], 20_000)
    score = np.tile(stats.norm.ppf((np.arange(20_000) + 0.5) / 20_000), 2) + 0.5 * outcome
    # The Gini of lognormal risks is 2 Φ(σ/√2) − 1: 0.276 for the true σ of 0.5, and 0.293 for 0.532.
    for slope, severity in ((0.532, "info"), (0.6, "warning")):
        notes = scored(slope * score, outcome).notes
        assert [note.severity for note in notes if note.code == "methods-differ"] == [severity]


@pytest.mark.parametrize("x", [[1, 2, 3, 3, 4, 5], [1, 2, 3, 4, 5, 6], list("aaabbb")])
def test_separation_is_named(x):
    with pytest.raises(lc.DataError, match=r'column "x".*separation'):
        lc.case_control(pd.DataFrame({"x": x, "y": [0, 0, 0, 1, 1, 1]}), outcome="y", predictors=["x"])


def test_a_level_without_cases_has_no_odds_ratio_but_the_curve_stands():
    table = pd.DataFrame({"g": list("aabbbbcccc") * 10, "y": [0, 0, 0, 0, 0, 1, 0, 0, 1, 1] * 10})
    result = lc.case_control(table, outcome="y", predictors=["g"], resamples=50)
    assert result.table.odds_ratio.isna().all() and "separation" in codes(result)
    assert result.method_a.gini.value == approx(lc.lorenz([0, 0, 1, 1, 1, 3, 3]).gini.value, abs=1e-6)


def test_failed_resamples_and_lost_categories_are_counted():
    nearly_separated = pd.DataFrame({"x": [1, 2, 3, 4, 6, 5, 7, 8, 9, 10], "y": [0] * 5 + [1] * 5})
    result = lc.case_control(nearly_separated, outcome="y", predictors=["x"], resamples=100)
    assert result.method_b.gini.low is None and "resamples-failed" in codes(result)
    rare = pd.DataFrame({"g": ["a", "a", "b", "b"] * 30 + ["c", "c"], "y": [0, 1] * 61})
    assert "category-lost" in codes(lc.case_control(rare, outcome="y", predictors=["g"], resamples=100))


@pytest.mark.parametrize(
    ("column", "message"),
    [
        ([f"id{i}" for i in range(3000)], "3,000 different values"),
        ([*range(2999), "oops"], 'row 3000: numbers are needed, but it holds "oops"'),
        ([5] * 3000, "same value"),
        (2 * np.arange(3000) + 1, '"z" and "x" repeat one another'),
    ],
)
def test_unusable_predictors_are_refused(column, message):
    table = pd.DataFrame({"y": [0, 1] * 1500, "z": np.arange(3000), "x": column})
    with pytest.raises(lc.DataError, match=message):
        lc.case_control(table, outcome="y", predictors=["z", "x"])


def test_the_batched_refitter_agrees_with_statsmodels():
    rng = np.random.default_rng(4)
    matrix = np.column_stack([np.ones(300), rng.normal(size=(300, 3))])
    outcome = rng.random(300) < 1 / (1 + np.exp(-matrix @ [-1, 1, 0.5, 0]))
    counts = rng.poisson(1, (5, 300)).astype(float)
    for once in (False, True):
        fits = LogisticRefitter(matrix, once=once).fit(counts * outcome, counts * ~outcome, np.zeros(4))
        for fit, weights in zip(fits, counts, strict=True):
            assert fit == approx(
                sm.GLM(outcome, matrix, sm.families.Binomial(), freq_weights=weights).fit().params, abs=1e-6
            )


def test_the_margin_of_a_simulated_bias_is_that_of_a_mean():
    runs = pd.DataFrame({"gini_a": [0.1, 0.2, 0.3, 0.6]})
    studies = lc.Simulation(true_gini=0.3, true_k_squared=1, runs=runs, summary=pd.DataFrame())
    # R: qnorm(0.975) * sd(c(0.1, 0.2, 0.3, 0.6)) / sqrt(4)
    assert studies.bias_margin("gini_a") == approx(0.2117003, abs=1e-7)
    with pytest.raises(lc.DataError, match="gini_a"):
        studies.bias_margin("gini")
