import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from scipy.stats import binomtest

import lorenz_core as lc
from tests.helpers import HEART, ROOT, codes, example, limits

PEERS = json.loads((ROOT / "tests/reference/screening.json").read_text())
PROGRAMME = lc.Programme(
    uptake=0.7, sensitivity=0.9, specificity=0.95, invitation_cost=2, test_cost=20, follow_up_cost=150
)
people = st.lists(st.tuples(st.integers(0, 10), st.booleans()), min_size=2, max_size=40).filter(
    lambda rows: len({y for _, y in rows}) == 2
)


def diabetes(**options):
    table = example("diabetes_screening")
    return lc.screening(table.predicted_risk, table.undiagnosed_diabetes, **options)


def test_diabetes_matches_r():
    point = diabetes().at(threshold=0.05)
    assert [point.share.value, point.capture.value, point.net_benefit.value] == approx(
        [0.319090, 0.589888, 0.010824], abs=5e-7
    )
    wilson = stats.binomtest(105, 178).proportion_ci(method="wilson")
    assert limits(point.capture) == approx(list(wilson))


@pytest.mark.parametrize(("name", "prevalence"), [("own", None), ("at_10_percent", 0.1)])
def test_net_benefit_matches_dcurves(name, prevalence):
    rule = diabetes(prevalence=prevalence)
    assert [rule.at(threshold=t).net_benefit.value for t in PEERS["thresholds"]] == approx(
        PEERS[name]["predicted_risk"]
    )
    curve = rule.decision_curve(PEERS["thresholds"])
    assert curve.net_benefit.tolist() == approx(PEERS[name]["predicted_risk"])
    assert curve.everyone.tolist() == approx(PEERS[name]["all"])


@pytest.mark.parametrize("name", ["counts", "counts_weighted_by_bmi"])
def test_counts_match_scikit_learn(name):
    rule = diabetes(weights=example("diabetes_screening").bmi if "weighted" in name else None)
    for threshold, (well_left, well_invited, missed, reached) in zip(
        PEERS["thresholds"], PEERS[name], strict=True
    ):
        everyone_positive = lc.Programme(
            population=well_left + well_invited + missed + reached, specificity=0
        )
        found = everyone_positive.yields(rule.at(threshold=threshold))
        assert [found.found.value, found.missed.value, found.false_alarms.value] == approx(
            [reached, missed, well_invited]
        )


@pytest.mark.parametrize("threshold", [0.3, 0.1 + 0.2, 0.1 * 3, 1 - 0.7, 0.7 - 0.4])
def test_a_risk_at_the_threshold_is_invited(threshold):
    assert lc.screening([0, 0.3, 0.3, 1]).at(threshold=threshold).share.value == 0.75


def test_a_share_inside_a_tie_is_interpolated_with_the_real_rules_either_side():
    point = lc.screening([0, 0.3, 0.3, 1]).at(share=0.5)
    assert point.capture.value == approx(1.3 / 1.6)
    assert [(side.threshold, side.share.value) for side in point.either_side] == [(1, 0.25), (0.3, 0.75)]


@given(people, st.floats(0.01, 1))
def test_the_three_ways_to_set_the_line_agree(rows, capture):
    risk, outcome = np.array(rows).T
    rule = lc.screening(risk / 10, outcome)
    point = rule.at(capture=capture)
    assert point.capture.value == approx(capture)
    assert rule.at(share=point.share.value).capture.value == approx(capture)
    assert rule.at(threshold=point.threshold).share.value == approx(np.mean(risk / 10 >= point.threshold))


@given(people, st.floats(0.05, 1.1))
def test_choices_match_a_search_of_every_threshold(rows, part):
    risk, outcome = np.array(rows).T
    rule = lc.screening(risk / 10, outcome)
    options = [PROGRAMME.yields(rule.at(threshold=t)) for t in rule.thresholds]
    budget, target = (
        max(part * options[0].cost.value, options[-1].cost.value),
        min(part, 1) * options[0].found.value,
    )
    best = max(
        (round(o.found.value, 6), -o.cost.value) for o in options if o.cost.value <= budget * (1 + 1e-12)
    )
    chosen = PROGRAMME.yields(PROGRAMME.choose(rule, budget=budget))
    assert (chosen.found.value, -chosen.cost.value) == approx(best, abs=1e-5)
    cheapest = min(o.cost.value for o in options if o.found.value >= target * (1 - 1e-12))
    assert PROGRAMME.yields(PROGRAMME.choose(rule, target=target)).cost.value == approx(cheapest)


def test_a_capacity_counts_tests():
    point = PROGRAMME.choose(lc.screening([0.1, 0.2, 0.3, 0.4]), capacity=35_000)
    assert (point.threshold, PROGRAMME.yields(point).tested.value) == (0.3, 35_000)


def test_dominated_scenarios_and_extra_costs():
    rule = lc.screening([4, 3, 2, 1], [1, 0, 1, 0], alternatives={"poor": [1, 4, 2, 3]})
    points = {
        "none": rule.at(share=0),
        "one": rule.at(share=0.25),
        "poor": rule.alternatives["poor"].at(share=0.5),
        "mixed": rule.at(share=0.6),
        "three": rule.at(share=0.75),
    }
    table = lc.Programme(population=4, test_cost=10).compare(points).set_index("scenario")
    assert table.dominated_by.dropna().to_dict() == {"poor": "one"}
    assert table.extra_cost_per_case.dropna().to_dict() == approx({"one": 10, "mixed": 35, "three": 10})
    assert table.index[table.poor_step].tolist() == ["mixed"]
    assert table.frontier_cost_per_case.dropna().to_dict() == approx({"one": 10, "three": 20})


def test_varying_the_prevalence_matches_reweighting_to_it():
    rule = diabetes()
    row = PROGRAMME.vary(rule.at(threshold=0.05)).iloc[1]
    again = PROGRAMME.yields(diabetes(prevalence=1.25 * rule.prevalence).at(threshold=0.05))
    assert [row.found, row.cost] == approx([again.found.value, again.cost.value])


def test_two_lines_on_one_score_differ_by_the_cases_between_them():
    table, rule = example("diabetes_screening"), diabetes()
    between = table.predicted_risk[table.undiagnosed_diabetes == 1].between(0.03, 0.08, "left") * 1
    assert limits(rule.at(threshold=0.03).gain_over(rule.at(threshold=0.08))) == approx(
        list(stats.norm.interval(0.95, between.mean(), between.sem(ddof=0)))
    )


@given(people, st.sampled_from(["share", "capture"]), st.integers(0, 20), st.integers(0, 20), st.booleans())
def test_a_copy_of_the_score_gives_the_same_paired_difference(rows, by, first, second, reweighted):
    # One score uses running sums, and two go row by row.
    score, outcome = np.array(rows).T
    options = {"scale": "score", "prevalence": 0.1 if reweighted else None}
    for rule in (
        lc.screening(score, outcome, alternatives={"copy": score}, **options),
        lc.screening_groups(score + 1, 50 + 0 * score, alternatives={"copy": score}),
    ):
        point, copy = rule.at(**{by: first / 20}), rule.alternatives["copy"]
        if len(copy.thresholds) == len(rule.thresholds):  # shrinking can merge the groups' rates
            assert limits(point.gain_over(rule.at(share=second / 20))) == approx(
                limits(point.gain_over(copy.at(share=second / 20))), abs=1e-6
            )


def test_paired_differences_and_subgroups_match_direct_counts():
    table = example("diabetes_screening")
    rule = diabetes(alternatives=table[["age_years"]], groups=table.sex)
    point, by_age = rule.at(threshold=0.05), rule.alternatives["age_years"].at(threshold=60)
    cases = table[table.undiagnosed_diabetes == 1]
    gain = (cases.predicted_risk >= 0.05) * 1 - (cases.age_years >= 60)
    assert limits(point.gain_over(by_age)) == approx(
        list(stats.norm.interval(0.95, gain.mean(), gain.sem(ddof=0)))
    )
    assert point.subgroups().capture.tolist() == approx(
        (cases.predicted_risk >= 0.05).groupby(cases.sex).mean().tolist()
    )


def test_a_published_auc_or_gini():
    rule = lc.screening_from_auc(0.8, prevalence=0.1)
    apart = np.sqrt(2) * stats.norm.ppf(0.8)
    point = rule.at(threshold=0.1)  # the risk equals the prevalence half way between the two means
    assert point.capture.value == approx(stats.norm.cdf(apart / 2), abs=1e-4)
    assert rule.gini.value == approx(0.9 * 0.6, abs=1e-6) and point.capture.low is None
    assert lc.screening_from_auc(gini=0.54, prevalence=0.1).at(share=0.2).capture.value == approx(
        rule.at(share=0.2).capture.value
    )


def test_districts_of_equal_risk_are_not_flattered():
    cases, size = np.random.default_rng(5).multinomial(300, np.full(100, 0.01)), np.full(100, 1000)
    raw = lc.screening_groups(cases, size, shrink=False)
    assert raw.at(share=0.2).capture.value > 0.34 and "flattered" in codes(raw)
    assert lc.screening_groups(cases, size).at(share=0.2).capture.value < 0.23


def test_a_case_control_model_gives_risks_at_a_prevalence():
    table = example("heart_disease_cohort")
    risks = lc.case_control(table, outcome="chd", predictors=HEART, prevalence=0.02, resamples=0).risks
    rule = lc.screening(risks, table.chd, prevalence=0.02)
    assert rule.gini.value == approx(0.98 * 0.466269, abs=1e-6)
    assert rule.calibration.predicted @ rule.calibration.share == approx(0.02, rel=0.01)


def test_scales_are_declared_and_miscalibration_is_noted():
    with pytest.raises(lc.DataError, match="percent, relative risks or a score"):
        lc.screening([20, 40, 60])
    assert lc.screening([20, 40, 60], scale="percent").prevalence == approx(0.4)
    assert lc.screening([1, 3], scale="relative", prevalence=0.1).thresholds == approx([0.05, 0.15])
    assert lc.screening([20, 40, 60], [0, 0, 1]).at(share=0.5).net_benefit is None
    assert "miscalibrated" in codes(diabetes(prevalence=0.2)) - codes(diabetes())
    assert "negative-gini" in codes(lc.screening(pd.Series([1, 2, 3, 4]), [1, 1, 0, 0]))


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: diabetes(prevalence=1.2), "prevalence must lie between 0 and 1"),
        (lambda: lc.Programme(test_cost=-1), "cost of one test cannot be -1"),
        (lambda: lc.Programme(uptake=1.5), "uptake must lie between"),
        (lambda: PROGRAMME.choose(diabetes(), budget=1), "budget of 1 is too small"),
        (lambda: PROGRAMME.choose(diabetes(), target=1e6), "Inviting everyone finds only 2,802"),
        (lambda: diabetes().at(share=0.2, capture=0.5), "exactly one"),
        (lambda: lc.screening_from_auc(75, prevalence=0.1), "AUC must be from 0.5"),
    ],
)
def test_impossible_settings_get_a_plain_message(attempt, message):
    with pytest.raises(lc.DataError, match=message):
        attempt()


def test_net_benefit_joins_the_wilson_limits_of_its_two_shares():
    # Of 200 people, 12 cases and 30 others are invited at odds of 1 to 4.
    rule = lc.screening([0.3] * 42 + [0.1] * 158, [1] * 12 + [0] * 180 + [1] * 8)
    good, bad = (binomtest(count, 200).proportion_ci(method="wilson") for count in (12, 30))
    correlation = -np.sqrt(0.06 * 0.15 / (0.94 * 0.85))
    gains, harms = np.abs(np.subtract(good, 0.06)), np.abs(np.subtract(bad, 0.15))[::-1] / 4
    below, above = np.sqrt(gains**2 + harms**2 - 2 * correlation * gains * harms)
    found = rule.at(threshold=0.2).net_benefit
    assert (found.low, found.value, found.high) == approx((0.0225 - below, 0.0225, 0.0225 + above))
