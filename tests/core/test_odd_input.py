"""Input that is odd but realistic, and could give a plausible wrong number."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import lorenz_core as lc
from tests.helpers import codes

AGES = np.r_[0, 1, 5:95:5]
PEOPLE = np.full(20, 1e5)
DEATHS = np.rint(PEOPLE * (2e-4 + 3e-5 * np.exp(0.095 * (AGES + 2.5))))


@pytest.mark.parametrize("risk", [0.01, 0.03, 0.7])
def test_a_single_precision_risk_at_the_threshold_is_invited(risk):
    assert lc.screening(np.float32([0, risk, risk, 1])).at(threshold=risk).share.value == 0.75


def test_a_threshold_taken_from_the_data_is_exact():
    assert lc.screening([0.5, 0.5 + 1e-10]).at(threshold=0.5 + 1e-10).share.value == 0.5


def test_markers_with_a_detection_limit_or_a_ceiling_are_binned():
    rng = np.random.default_rng(0)
    noise, outcome = pd.Series(rng.exponential(size=600).round(3)), rng.random(600) < 0.3
    limited = lc.diagnostic_marker(noise.astype(str).mask(noise < 0.35, "<0.35"), outcome, resamples=0)
    assert len(limited.table) <= 10 and limited.gini.value < 0.25
    assert lc.diagnostic_marker(
        np.r_[0:60, [100] * 140], [1] * 25 + [0] * 175, resamples=0
    ).gini.value == approx(0.8)


def test_peoples_unordered_labels_do_not_rank_by_row_order():
    outcome, labels = np.array([1, 1, 0, 0, 0, 0]), np.array(list("bbaacc"))
    assert [lc.concentration(outcome[::s], labels[::s]).index.value for s in (1, -1)] == approx(
        [0, 0], abs=1e-12
    )
    assert lc.concentration(outcome, pd.Categorical(labels, list("acb"))).index.value == approx(2 / 3)


def test_an_order_applies_to_labels():
    result = lc.grouped_concentration([9, 10], [900, 100], labels=["a", "b"], order=["b", "a"], resamples=0)
    assert result.index.value == approx(-0.4263, abs=5e-5)


def test_too_little_to_resample_is_said():
    result = lc.grouped_lorenz([100, 200, 400], [1e4] * 3, resamples=30)
    assert codes(result) == {"few-resamples"} and result.adjusted_gini.low > 0.2
    one_case = lc.case_control(
        pd.DataFrame({"x": range(50), "y": np.arange(50) == 40}), outcome="y", predictors=["x"]
    )
    assert one_case.auc.low is one_case.validated_gini is None


def test_month_names_place_the_seasons():
    table = pd.DataFrame(
        {
            "month": pd.date_range("2001", periods=12, freq="MS").strftime("%b"),
            "n": [30, 20, 15, 10, 8, 5, 5, 8, 10, 15, 20, 30],
        }
    )
    ordered, shuffled = (
        lc.seasonality(t.n, [30] * 12, labels=t.month, resamples=0)
        for t in (table, table.sort_values("month"))
    )
    assert shuffled.edwards == approx(ordered.edwards) and ordered.edwards > 50
    with pytest.raises(lc.DataError, match="outside 0 to 1"):
        lc.seasonality(table.n, [30] * 12, positions=range(1, 13))


def test_doubtful_life_tables_are_flagged():
    kept = AGES != 85
    assert "uneven-bands" in codes(lc.lifespan_lorenz(AGES[kept], DEATHS[kept], PEOPLE[kept], resamples=0))
    assert "uneven-bands" not in codes(lc.lifespan_lorenz(AGES, DEATHS, PEOPLE, resamples=0))
    assert "ax-fraction" in codes(lc.lifespan_lorenz(AGES, DEATHS, PEOPLE, ax=[0.5] * 20, resamples=0))
    assert "implausible" in codes(lc.eliminate_causes(AGES, DEATHS / 100, None, {"a": DEATHS / 1000}))
    pooled = lc.lifespan_lorenz([0, 10] * 2, [10, 50, 30, 50], [1000] * 4, ax=[1, None, 5, None], resamples=0)
    assert pooled.table.ax[0] == approx(4)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda t: lc.lorenz(None), "`values` .* cannot be None"),
        (
            lambda t: lc.fit_lognormal([0, 1, 5, 15, 25], [1, 4, 14, 24, None], [1, 3, 10, 50, 80]),
            "add 1 to each end",
        ),
        (
            lambda t: lc.case_control(t, outcome="y", predictors=["g"], references={"G": "b"}),
            "not a categorical predictor",
        ),
        (lambda t: lc.case_control(t, outcome="y", predictors=["x"], holdout="g"), "which rows are held out"),
        (lambda t: lc.sum_groups(t, by=["g"], columns=["x"], once=["X"]), "Check the names"),
        (
            lambda t: lc.risk_percentile(t, exposure="x", time="x", outcome="y", design="cohort"),
            "two different roles",
        ),
    ],
)
def test_slips_are_refused(attempt, message):
    with pytest.raises(lc.DataError, match=message):
        attempt(pd.DataFrame({"x": range(1, 9), "g": list("aabb") * 2, "y": [0, 1] * 4}))
