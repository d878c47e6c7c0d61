"""R's data frames. files/make_frames.R says what R was given."""

import gzip
from pathlib import Path

import pandas as pd
import pytest

import lorenz_core as lc
from lorenz_core.tables import limits
from tests.helpers import ROOT

FILES = Path(__file__).with_name("files")


@pytest.mark.parametrize("name", ["kinds.rds", "kinds_version_2.rds"])
def test_every_kind_of_column(name):
    table = lc.read_table(FILES / name)
    expected = {
        "row name": ["Ash", "Oak"],
        "whole": [1, 3],
        "fraction": [0.5, -2],
        "text": ["São Tomé", "Müller"],
        "spelt": [10, 30],
        "truth": ["TRUE", "FALSE"],
        "plain": ["low", "high"],
        "ranked": ["c", "a"],
        "day": [pd.Timestamp("2020-01-02"), pd.Timestamp("1959-12-31")],
        "moment": [pd.Timestamp("2020-06-30 23:30"), pd.Timestamp("2020-01-01 00:15")],
        "stay": [30, 1],
        "smokes": ["yes", "no"],
        "scaled": [-1, 1],
    }
    assert table.frame.iloc[[0, 2]].to_dict("list") == expected
    assert table.frame.iloc[1].dropna().to_dict() == {"row name": "Elm", "scaled": 0}
    assert list(lc.order_labels(table.frame["ranked"]).levels) == ["c", "a"]
    assert list(lc.order_labels(table.frame["plain"]).levels) == ["low", "high"]
    assert table.labels == {"smokes": "Smokes now"}
    said = " ".join(note.message for note in table.notes)
    assert '"nested" and "block"' in said and "given in hours" in said


@pytest.mark.parametrize("name", ["r_table.rda", "r_table.rds"])
def test_a_lone_data_frame_needs_no_word(name):
    table = lc.read_table(ROOT / "tests/cases" / name)
    assert list(table.frame) == ["income", "ill"] and not table.notes
    assert table.frame["income"].tolist() == list(range(1, 51))


def test_several_data_frames_are_a_question_and_code_is_passed_over():
    (question,) = (each for each in lc.read_table(FILES / "several.rda").decisions if each.question)
    assert (question.key, question.options) == ("data_frame", ("small", "large"))
    assert lc.read_table(FILES / "several.rda", choices={"data_frame": "small"}).frame["n"].tolist() == [1, 2]


def test_refusals(monkeypatch):
    with pytest.raises(lc.DataError, match="no data frame"):
        lc.read_table(FILES / "function.rds")
    with pytest.raises(lc.DataError, match="save the data frame alone"):
        lc.read_table(FILES / "promise.rda")
    with pytest.raises(lc.DataError, match="damaged"):
        lc.read_table(gzip.decompress((FILES / "kinds.rds").read_bytes())[:-40])
    monkeypatch.setattr(limits, "MAX_ROWS", 2)
    with pytest.raises(lc.DataError, match="3 rows, and the limit is 2"):
        lc.read_table(FILES / "kinds.rds")
