import numpy as np
import pytest
from pytest import approx

import lorenz_core as lc
from tests.helpers import example, limits

PROGRAMME = lc.Programme(
    uptake=0.7, sensitivity=0.9, specificity=0.95, invitation_cost=2, test_cost=20, follow_up_cost=150
)


@pytest.fixture(scope="module")
def rule():
    people = example("diabetes_screening")
    return lc.screening(
        people.predicted_risk, people.undiagnosed_diabetes, alternatives=people[["age_years"]]
    )


def test_all_the_cases_have_one_interval(rule):
    no_one, everyone = (PROGRAMME.yields(rule.at(share=share)) for share in (0, 1))
    wilson = np.array([3851.7, 5131.2])  # of 178 in 4,002
    assert limits(no_one.missed) == approx(wilson, rel=2e-4)
    assert limits(everyone.reached) == approx(limits(no_one.missed))
    assert limits(everyone.missed) == approx(0.37 * np.array(limits(no_one.missed)))


def test_each_option_has_the_greatest_net_monetary_benefit_in_its_range(rule):
    points = {f"{share}": rule.at(share=share) for share in (0, 0.1, 0.3, 0.6, 1)}
    points["age"] = rule.alternatives["age_years"].at(share=0.2)
    table = PROGRAMME.compare(points).set_index("scenario")
    switches = PROGRAMME.switching_values(points)
    assert len(switches) > 2 and "age" not in switches.scenario.tolist()
    for row in switches.itertuples():
        for value in (row.best_from + 0.01, min(row.best_to, 1e7) - 0.01):
            assert (value * table.found - table.cost).idxmax() == row.scenario


def test_a_switching_value_moves_as_its_closed_form_does():
    rule = lc.screening([0.1, 0.2, 0.3, 0.4])
    points = {"none": rule.at(share=0), "all": rule.at(share=1)}
    row = lc.Programme(test_cost=10).switching_values(points).iloc[1]
    # The cost of a test over the prevalence.
    assert [row.best_from, row.from_low, row.from_high] == approx([10 / 0.25, 7.5 / 0.25, 10 / 0.1875])
    assert (row.moved_most_by, row.displaced_by) == ("prevalence", ())
