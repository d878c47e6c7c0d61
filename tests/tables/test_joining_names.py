"""A join matches names as the map does, and is held to the limits on a table."""

import unicodedata

import numpy as np
import pandas as pd
import pytest

import lorenz_core as lc
from tests.helpers import codes

OURS = ["São Bento", "Peña Alta", "Saint-Luc", "East\xa0Vale", "Lake,Ohio", "Plain"]
THEIRS = [
    "Sao Bento",
    unicodedata.normalize("NFD", "Peña Alta"),
    "Saint Luc",
    "East Vale",
    "Lake, Ohio",
    "PLAIN",
]


def tables(ours, theirs):
    return pd.DataFrame({"place": ours}), pd.DataFrame({"name": theirs, "people": range(len(theirs))})


def test_spellings_are_suggested_matched_and_listed():
    first, second = tables(OURS, THEIRS)
    joined = lc.join_tables(first, second, lc.suggest_keys(first, second))
    assert joined.frame["people"].tolist() == list(range(6)) and joined.frame["place"].tolist() == OURS
    assert joined.loose.to_dict("list") == {"key": ["place"] * 5, "first": OURS[:5], "second": THEIRS[:5]}
    assert "join-loose" in codes(joined)
    exact = lc.join_tables(first, second, {"place": "name"}, loose=False)
    assert exact.unmatched["place"].tolist() == OURS[:5] and exact.loose.empty


@pytest.mark.parametrize(
    ("ours", "theirs", "partners"),
    [
        (
            ["Cook", "COOK", None, "Baltimore"],
            ["Baltimore city", "Baltimore County", "Cook County"],
            [2, 2, -1, -1],
        ),
        (["Peña", "Pena"], ["Pena"], [-1, 0]),
        (["Mexico", "Mexico City"], ["Mexico"], [0, -1]),
        (["1.5", "-2", "a"], ["15", "2", "a"], [-1, -1, 2]),
    ],
)
def test_no_match_is_a_guess_between_two_or_changes_a_number(ours, theirs, partners):
    joined = lc.join_tables(*tables(ours, theirs), {"place": "name"})
    assert joined.frame["people"].fillna(-1).tolist() == partners


def test_a_join_of_one_and_a_half_billion_cells_is_refused_before_it_is_made():
    first = pd.DataFrame({"key": np.zeros(1_000_000, dtype=int)})
    second = pd.DataFrame(np.zeros((1, 1500), dtype=int)).rename(columns=str)
    with pytest.raises(lc.DataError, match=r"1,500,000,000 cells.*at most 99 columns"):
        lc.join_tables(first, second, {"key": "0"})
    assert lc.join_tables(first, second, {"key": "0"}, columns=["1"]).frame.shape == (1_000_000, 2)
