"""Tables as R and statistical agencies write them."""

import numpy as np
import pandas as pd
import pytest

from lorenz_dashboard.data_step import preview
from lorenz_dashboard.data_step.reading import load
from lorenz_dashboard.visit.source import Source
from tests.core.proposal.test_propose_roles import cohort
from tests.pages.plain import choices_for, confirm, takeaway_of, text_of, values_of


def uploaded(page, table, **options):
    return choices_for(page, table.to_csv(**{"index": False} | options).encode())


def test_a_population_among_the_measures_gets_its_own_column():
    table = pd.DataFrame(
        {
            "Region": ["Aue"] * 3 + ["Berg"] * 3,
            "Measure": ["Deaths", "Population", "Rate per 1,000 population"] * 2,
            "Value": [9, 9000, 1, 10, 1000, 10],
        }
    )
    choices = confirm(uploaded("grouped_lorenz", table))
    # Two groups: the Gini is the riskier one's share of cases less its share of people.
    assert values_of(choices)["Gini, observed"] == pytest.approx(10 / 19 - 0.1)
    assert (
        b"lc.spread_measures(data, 'Measure', values='Value', by=['Region'])" in takeaway_of(choices).script
    )


def test_a_design_that_the_page_cannot_allow_for_is_named():
    table = cohort().assign(id=np.arange(80) // 2, pw=[1.5, 30.5, 2.5, 9.5] * 20)
    choices = uploaded("case_control", table)
    assert (choices.pick["predictors"], choices.pick["categorical"]) == (["race", "bmi"], ["race"])
    for said in (
        '"futime" looks like a follow-up',
        '"pw" looks like sampling',
        '"id" has 40 different values in 80',
    ):
        assert said in text_of(choices)


def test_a_box_that_no_one_touched_is_not_a_choice():
    """The browser also reports boxes that still hold the decision of the reader."""
    source = Source("t.csv", b"area;cases\nA;3\nB;9\n")
    decision = next(decision for decision in load(source).table.decisions if len(decision.options) > 1)
    box = preview.decision_field(source, decision, "preview")
    box.on_change(box.value)
    assert source.choices == {}
    other = next(option for option in decision.options if option != decision.value)
    box.on_change(other)
    assert source.choices == {decision.key: other}
