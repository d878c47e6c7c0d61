"""Keeping one row of each person."""

import numpy as np
import pandas as pd
import pytest

import lorenz_core as lc


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("which", "extreme"), [("first", "idxmin"), ("last", "idxmax")])
def test_the_row_kept_is_each_persons_earliest_or_latest(seed, which, extreme):
    random = np.random.default_rng(seed)
    exams = pd.DataFrame({"id": random.integers(0, 30, 100), "day": random.permutation(100)})
    wanted = exams.loc[sorted(exams.groupby("id")["day"].agg(extreme))]
    assert lc.keep_one_row(exams, "id", which=which, by="day").frame.values.tolist() == wanted.values.tolist()
    in_order = exams.drop_duplicates("id", keep=which)
    assert lc.keep_one_row(exams, "id", which=which).frame.values.tolist() == in_order.values.tolist()


@pytest.mark.parametrize("which", ["first", "last"])
def test_a_blank_person_is_one_of_its_own_and_a_blank_visit_is_a_last_resort(which):
    exams = pd.DataFrame(
        {"id": [7, 7, None, None, 9], "visit": [None, 2, 1, 1, None], "row": list("abcde")}, index=[3] * 5
    )
    kept = lc.keep_one_row(exams, "id", which=which, by="visit")
    assert kept.frame["row"].tolist() == list("bcde") and "4 of 5 rows" in kept.notes[0].message


def test_labels_put_the_rows_in_order_only_if_they_tell_it():
    exams = pd.DataFrame({"id": 7, "visit": ["third", "first", "second"], "site": ["Oak", "Ash", "Elm"]})
    assert lc.keep_one_row(exams, "id", by="visit").frame["site"].tolist() == ["Ash"]
    with pytest.raises(lc.DataError, match="do not tell which row comes first"):
        lc.keep_one_row(exams, "id", by="site")
