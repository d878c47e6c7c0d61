"""Choices about keys: checked when a script gives them, and all listed at once for a page."""

import pandas as pd
import pytest

import lorenz_core as lc
from lorenz_core.structure.account import settle_keys

CAUSES = pd.DataFrame(
    {
        "area": list("AABBCC"),
        "cause": ["heart", "stroke"] * 3,
        "deaths": [31, 14, 52, 19, 77, 41],
        "people": [5000, 5000, 8000, 8000, 9100, 9100],
    }
)
COUNTED = {"groups": ["area"], "counts": ["deaths"], "population": "people"}
MEANS = pd.DataFrame(
    [(area, sex, job) for area in "ABC" for sex in "fm" for job in ("desk", "field")],
    columns=["area", "sex", "job"],
).assign(bmi=[26.1, 27.5, 24.9, 26.2, 25.3, 28.4, 23.8, 27.1, 29.2, 22.6, 24.4, 25.7])


def settle(frame, **keywords):
    return settle_keys(frame, lc.describe_table(frame), **keywords)


@pytest.mark.parametrize(
    ("choices", "listed"),
    [
        ({"across:cause": "only Heart"}, '"only heart"'),
        ({"across:Cause": "only heart"}, '"across:cause"'),
        ({"cause": "only heart"}, '"across:cause"'),
        ({"across:deaths": "sum them"}, '"across:cause"'),
        ({"across:area": "only A"}, '"across:cause"'),
        ({"parents:area": "drop"}, '"leave out"'),
        ({"population:people": "twice"}, '"on every row"'),
    ],
)
def test_an_unknown_choice_is_refused_with_the_valid_ones_unless_lenient(choices, listed):
    with pytest.raises(lc.DataError, match=listed):
        lc.account_for_keys(CAUSES, **COUNTED, choices=choices)
    with pytest.raises(lc.DataError, match=listed):
        settle(CAUSES, **COUNTED, choices=choices)
    rows = settle(CAUSES, **COUNTED, choices=choices, lenient=True)
    assert (rows.frame["deaths"].tolist(), rows.summed) == ([45, 71, 118], ("cause",))


def test_a_choice_that_another_makes_needless_is_accepted():
    choices = {"across:cause": "only heart", "population:people": "once"}
    assert lc.account_for_keys(CAUSES, **COUNTED, choices=choices).frame["deaths"].tolist() == [31, 52, 77]


def test_every_question_is_listed_at_once_with_its_likeliest_option():
    rows = settle(MEANS, groups=["area"], values=["bmi"])
    asked = [(decision.key, decision.value) for decision in rows.decisions if decision.question]
    assert asked == [("across:sex", "only f"), ("across:job", "only desk")]
    assert (rows.frame["bmi"].tolist(), rows.summed) == ([26.1, 25.3, 29.2], ())

    rows = settle(MEANS, groups=["area"], values=["bmi"], choices={"across:job": "only field"})
    assert [decision.key for decision in rows.decisions if decision.question] == ["across:sex"]
    assert rows.frame["bmi"].tolist() == [27.5, 28.4, 22.6]


def test_a_script_is_still_asked_one_question_and_given_no_rows():
    rows = lc.account_for_keys(MEANS, groups=["area"], values=["bmi"], choices={"across:job": "only field"})
    assert [(decision.key, decision.value) for decision in rows.decisions] == [("across:sex", "")]


@pytest.mark.parametrize("groups", [["county", "state"], ["county, state"]])
def test_several_columns_name_a_group(groups):
    places = [("Adams", "Ohio"), ("Adams", "Iowa"), ("Brown", "Ohio"), ("Clay", "Iowa")]
    table = pd.DataFrame([(*p, c) for p in places for c in "xy"], columns=["county", "state", "cause"])
    table["deaths"] = [31, 14, 52, 19, 77, 41, 8, 3]
    table["people"] = [5000, 5000, 8000, 8000, 9100, 9100, 700, 700]
    named = lc.name_groups(table, ["county", "state"]).frame
    rows = settle(named, groups=groups, counts=["deaths"], population="people")
    assert rows.summed == ("cause",)
    assert rows.frame[["county, state", "deaths", "people"]].to_numpy().tolist() == [
        ["Adams, Ohio", 45, 5000],
        ["Adams, Iowa", 71, 8000],
        ["Brown, Ohio", 118, 9100],
        ["Clay, Iowa", 11, 700],
    ]
