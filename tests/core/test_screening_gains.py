import numpy as np
import pytest
from pytest import approx
from scipy import stats

import lorenz_core as lc
from tests.helpers import limits

PROGRAMME = lc.Programme(
    population=1000,
    uptake=0.8,
    sensitivity=0.5,
    specificity=0.9,
    invitation_cost=1,
    test_cost=10,
    follow_up_cost=100,
)


def three_tiers(cases=(5, 15, 30)):
    """A hundred people at each of three risks, with this many cases among them."""
    outcome = np.concatenate([np.arange(100) < number for number in cases]).astype(int)
    return lc.screening(np.repeat([0.05, 0.15, 0.3], 100), outcome)


def two_subgroups(first, second, cases):
    """Each subgroup has `cases` cases, of which `first` and `second` are at the higher risk."""
    high = np.concatenate([np.arange(cases) < first, np.arange(cases) < second, [False, False]])
    groups = ["a"] * cases + ["b"] * cases + ["a", "b"]
    return lc.screening(np.where(high, 0.9, 0.1), [1] * 2 * cases + [0, 0], groups=groups).at(threshold=0.5)


def test_the_next_step_takes_a_whole_tie_and_has_a_binomial_interval():
    step = PROGRAMME.next_step(three_tiers().at(threshold=0.3))
    invited, cases = 1000 / 3, 50
    found, false_alarms = cases * 0.8 * 0.5, (invited - cases) * 0.8 * 0.1
    cost = invited * (1 + 0.8 * 10) + 100 * (found + false_alarms)
    assert [step.invited, step.found.value, step.cost_per_case] == approx([invited, found, cost / found])
    margin = stats.norm.ppf(0.975) * np.sqrt(0.3 * 0.7 / 50)  # 15 of the 50 cases are in the middle tier
    assert limits(step.capture) == approx([0.3 - margin, 0.3 + margin])
    assert limits(step.found) == approx([found * (1 - margin / 0.3), found * (1 + margin / 0.3)])


def test_a_step_loses_no_cases_though_a_gain_may():
    rule = three_tiers((5, 1, 30))
    top, wider = rule.at(threshold=0.3), rule.at(threshold=0.15)
    assert PROGRAMME.gain(wider, over=top).found.low < 0
    assert PROGRAMME.next_step(top).found.low == 0
    loss = PROGRAMME.gain(top, over=wider)
    assert loss.found.value == approx(-1000 / 300 * 0.4) and loss.cost_per_case is None


def test_a_step_without_cases_has_no_price_and_everyone_has_no_step():
    rule = three_tiers((5, 0, 30))
    assert PROGRAMME.next_step(rule.at(threshold=0.3)).cost_per_case is None
    assert PROGRAMME.next_step(rule.at(share=1)) is None
    with pytest.raises(lc.DataError):
        PROGRAMME.next_step(rule.at(share=0.5), share=5)


def test_the_breakdown_is_the_two_by_two_table_split_by_the_test():
    people = PROGRAMME.breakdown(three_tiers().at(threshold=0.3))
    of_300 = {
        "found": 30 * 0.4,
        "invited_not_found": 30 * 0.6,
        "cases_not_invited": 20,
        "false_alarms": 70 * 0.08,
        "healthy_invited": 70 * 0.92,
        "healthy_not_invited": 180,
    }
    assert people == approx({kind: number * 1000 / 300 for kind, number in of_300.items()})


@pytest.mark.parametrize(
    ("first", "second", "cases"),
    [(80, 40, 100), (8, 4, 10), (2000, 1800, 4000), (60, 41, 100), (60, 40, 100)],
)
def test_a_rule_is_uneven_when_the_gap_is_wide_and_wilson_intervals_part(first, second, cases):
    best, worst = (stats.binomtest(k, cases).proportion_ci(method="wilson") for k in (first, second))
    gap = two_subgroups(first, second, cases).unevenness()
    if worst.high < best.low and (first - second) / cases > 0.1:
        assert gap == lc.Unevenness("a", approx(first / cases), "b", approx(second / cases))
    else:
        assert gap is None


def test_unevenness_follows_its_margin_and_needs_subgroups():
    assert two_subgroups(1800, 2000, 4000).unevenness(margin=0.01).best_group == "b"
    assert three_tiers().at(share=0.5).unevenness() is None


def test_only_whole_groups_count_as_invited():
    rule = lc.screening_groups([1, 30, 20], [100, 100, 200], shrink=False)
    assert rule.at(share=0.75).invited_groups().tolist() == [True, True, False]
    assert rule.at(share=0.74).invited_groups().tolist() == [True, False, False]
    assert three_tiers().at(share=0.5).invited_groups() is None
