"""Tables as a planner holds them, whose headings name the disease and not its role."""

import numpy as np
import pandas as pd
from pytest import approx

import lorenz_core as lc
from tests.pages.plain import (
    accept,
    answer,
    choices_for,
    confirm,
    field_named,
    is_checking,
    reopened,
    report_of,
    saved_file,
    values_of,
)

# The risks average 20%, but only 10% relapse.
PEOPLE = pd.DataFrame({"risk": np.linspace(0.01, 0.39, 200), "relapse": [0] * 160 + [0, 1] * 20})
STATES = pd.DataFrame(
    {
        "State": ["Ohio", "Texas", "Utah", "Maine", "Iowa", "Idaho"],
        "Population": [10_735_000, 12_237_000, 1_203_000, 1_058_000, 2_861_000, 813_000],
        "Income": [4561, 4188, 4022, 3694, 4628, 4119],
        "Murders": [794, 1493, 54, 29, 66, 43],
    }
)


def all_cases(choices):
    values = values_of(choices)
    return values["Cases found"] + values["Cases missed"]


def test_an_outcome_under_an_unknown_name_is_offered():
    choices = choices_for("screening", PEOPLE)
    assert is_checking(choices)
    assert all_cases(confirm(answer(choices, {"outcome": "relapse"}))) == approx(10_000)


def test_the_risks_can_still_stand_alone_and_are_saved_so():
    choices = confirm(accept(choices_for("screening", PEOPLE)))
    assert all_cases(choices) == approx(20_000)
    assert all_cases(reopened(saved_file(choices))) == approx(20_000)
    assert not lc.propose(PEOPLE, "screening", given={"outcome": None}).doubts


def test_a_trait_is_not_offered_as_the_outcome():
    assert lc.propose(PEOPLE.rename(columns={"relapse": "smoker"}), "screening").settled


def test_areas_with_a_population_are_asked_for_their_cases():
    proposal = lc.propose(STATES, "screening")
    assert proposal.lacks is None
    assert {"cases": "Murders"} in [remedy.given for doubt in proposal.doubts for remedy in doubt.remedies]


def test_the_unadjusted_ranking_has_a_plain_name_and_keeps_its_stored_value():
    choices = choices_for("screening", "pennsylvania_lung_cancer", {"invite_by": "crude risk"})
    assert "with risk (not adjusted)" in report_of(choices).finding
    field = field_named(choices, "invite_by")
    assert (field.value, field.wording(field.value)) == ("crude risk", "risk (not adjusted)")
