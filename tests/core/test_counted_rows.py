"""Rows that count people give the results of the rows written out; an absent interval has its reason."""

import numpy as np
import pandas as pd
import pytest

import lorenz_core as lc
from tests.helpers import ROOT

PATTERNS = pd.read_csv(ROOT / "data" / "oesophageal_counts.csv")
FACTORS = list(PATTERNS)[:3]
COUNTED = lc.stack_cases(PATTERNS, cases="cases", controls="controls").frame.reset_index(drop=True)
COUNTED = COUNTED.assign(score=COUNTED.index % 88 / 20, held=COUNTED.index % 3 == 0, kind=COUNTED.index % 2)
PEOPLE = COUNTED.loc[COUNTED.index.repeat(COUNTED["count"].astype(int))]


def figures(*estimates):
    return [number for each in estimates for number in (each.value, each.low, each.high)]


def codes(result):
    return [note.code for note in result.notes]


def test_the_oesophageal_counts_give_the_values_of_r():
    result = lc.case_control(COUNTED, outcome="case", predictors=FACTORS, counts="count", resamples=0)
    assert (result.method_a.gini.value, result.method_b.gini.value) == pytest.approx(
        (0.717897, 0.708006), abs=1e-6
    )
    assert (result.cases, result.controls) == (200, 775)


@pytest.mark.parametrize(
    "options",
    [
        {"predictors": FACTORS[1:], "prevalence": 0.1},
        {"predictors": FACTORS[1:], "holdout": "held"},
        {"score": "score", "score_scale": "log-risk"},
    ],
)
def test_case_control_is_that_of_the_rows_written_out(options):
    counted, written = (
        lc.case_control(table, outcome="case", counts=counts, resamples=50, **options)
        for table, counts in ((COUNTED, "count"), (PEOPLE, None))
    )
    ours, theirs = (
        figures(r.method_a.gini, r.auc, r.k_squared, r.validated_gini) for r in (counted, written)
    )
    assert ours == pytest.approx(theirs)
    pd.testing.assert_frame_equal(counted.table, written.table)


@pytest.mark.parametrize(
    ("compare", "options"),
    [
        (lc.compare_models, {"models": {"a": FACTORS[1:2], "b": FACTORS[1:]}}),
        (lc.compare_subtypes, {"subtype": "kind", "predictors": FACTORS[1:2]}),
    ],
)
def test_comparisons_are_those_of_the_rows_written_out(compare, options):
    counted = compare(COUNTED, outcome="case", counts="count", resamples=50, **options).differences[0]
    written = compare(PEOPLE, outcome="case", resamples=50, **options).differences[0]
    assert figures(counted.method_a, counted.method_b) == pytest.approx(
        figures(written.method_a, written.method_b)
    )


def test_a_marker_is_that_of_the_rows_written_out():
    counted, written = (
        lc.diagnostic_marker(
            table["score"], table["case"], other=table[FACTORS[1]], counts=counts, resamples=100
        )
        for table, counts in ((COUNTED, COUNTED["count"]), (PEOPLE, None))
    )
    ours, theirs = (figures(r.auc, r.adjusted_gini, r.auc_difference) for r in (counted, written))
    assert ours == pytest.approx(theirs)
    pd.testing.assert_frame_equal(counted.table, written.table)


def test_billions_are_not_written_out():
    table = pd.DataFrame({"case": [1, 1, 0, 0], "x": [1, 0, 1, 0], "n": np.array([6, 4, 2, 8]) * 10**9})
    study = lc.case_control(table, outcome="case", predictors=["x"], counts="n", resamples=200)
    marker = lc.diagnostic_marker(table["x"], table["case"], counts=table["n"], resamples=200)
    assert study.table["odds_ratio"][0] == pytest.approx(6)
    for gini in (study.method_b.gini, marker.adjusted_gini):
        assert 0.3999 < gini.low < 0.4 < gini.high < 0.4001


def test_separation_is_seen_among_billions():
    table = pd.DataFrame(
        {"case": [1, 1, 0, 0, 0], "x": list("ababc"), "n": np.array([6, 4, 2, 8, 3]) * 10**9}
    )
    study = lc.case_control(table, outcome="case", predictors=["x"], counts="n", resamples=0)
    assert "separation" in codes(study)
    assert study.table["odds_ratio"].tolist() == pytest.approx([1 / 6, np.nan], nan_ok=True)


@pytest.mark.parametrize("counts", [[1, 2, 3, -1], [1, 2, 3, 0.5], [0, 0, 0, 0], [1, 2, 3, 1e30]])
def test_what_is_no_count_is_refused(counts):
    with pytest.raises(lc.DataError) as refusal:
        lc.diagnostic_marker([1, 2, 1, 2], [0, 0, 1, 1], counts=counts)
    assert refusal.value.column == "counts"


def test_a_dropped_row_is_told_in_people():
    result = lc.diagnostic_marker([1, 2, 1, 2, None], [0, 0, 1, 1, 1], counts=[8, 2, 3, 7, 80], resamples=0)
    assert "80 of 100" in next(note.message for note in result.notes if note.code == "people-left-out")


@pytest.mark.parametrize("ill", [[0] * 6 + [1] * 6, [1] * 6 + [0] * 6, [0] * 8 + [1] + [0] * 3])
def test_an_auc_without_an_interval_says_why(ill):
    result = lc.diagnostic_marker(range(12), ill, other=np.arange(12) ** 2, resamples=0)
    assert result.auc.low is None and result.auc_difference.low is None
    assert codes(result).count("no-auc-interval") == 3  # each marker's, and the difference's
    assert "zero-ratio" in codes(result)


def test_a_held_out_gini_without_an_interval_says_why():
    table = pd.DataFrame({"case": [1, 1, 0, 0, 1, 0], "x": [1, 0, 1, 0, 1, 0], "n": [6, 4, 2, 8, 3, 3]})
    table["held"] = table.index > 3
    result = lc.case_control(table, outcome="case", predictors=["x"], counts="n", holdout="held", resamples=0)
    assert result.validated_gini.low is None and "no-auc-interval" in codes(result)
