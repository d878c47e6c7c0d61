import pandas as pd
from pytest import approx

import lorenz_core as lc
from tests.pages.plain import confirmed, set_named, values_of


def test_reversing_the_order_turns_the_index_round():
    table = pd.DataFrame({"income": ["low", "high"], "cases": [30, 10], "population": [1000, 1000]})
    choices = confirmed("concentration", table)
    index = "Concentration index (CI)"
    assert values_of(choices)[index] == approx(-0.25)  # half the people have three quarters of the cases
    assert values_of(set_named(choices, "reversed.income", True))[index] == approx(0.25)


def test_counts_without_a_population_are_not_settled_unasked():
    table = pd.DataFrame({"a": list("ABC"), "b": [2, 10, 28], "c": [1000] * 3})
    assert not lc.propose(table, "grouped_lorenz").settled
