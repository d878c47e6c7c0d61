import numpy as np
import pandas as pd
import pyreadstat
import pytest
from pytest import approx

import lorenz_core as lc
from tests.helpers import codes


def said(result, code):
    return " ".join(note.message for note in result.notes if note.code == code)


@pytest.mark.parametrize(
    "label",
    ["Not sure", "DK", "Refusal", "Valid skip", "Prefer not to say", "Don’t know/Not sure", "9. Refused",
     "-8 Don't know", "DK/NA", "Weiß nicht", "Ne sait pas", "Não sabe", "NS/NC", "不知道"],
)  # fmt: skip
def test_non_response_has_no_place(label):
    labels = ["Low", "Middle", "High", label]
    for column in (labels, pd.Categorical(labels, labels, ordered=True)):
        ordering = lc.order_labels(column)
        assert (ordering.levels, ordering.unplaced) == (("Low", "Middle", "High"), (label,))


@pytest.mark.parametrize(
    "labels",
    [
        ["DE", "DK", "FR", "SE"],
        ["No", "None", "Not at all", "Never", "Skips meals"],
        ["Definitely normal", "Probably normal", "Unsure", "Probably abnormal", "Definitely abnormal"],
        pd.Categorical(["Against", "Not sure", "For"], ["Against", "Not sure", "For"], ordered=True),
    ],
)
def test_real_answers_keep_their_place(labels):
    assert lc.order_labels(labels).levels == tuple(labels)


def test_labelled_non_response_is_left_out_and_the_order_stated(tmp_path):
    income = np.tile([1, 2, 3, 4, 8, 9], 50)
    ill = (np.arange(300) // 6 % 10 < np.tile([5, 4, 2, 1, 5, 5], 50)) * 1
    labels = {
        1: "Low",
        2: "Lower middle",
        3: "Upper middle",
        4: "High",
        8: "Not sure",
        9: "Prefer not to say",
    }
    path = str(tmp_path / "a.dta")
    table = pd.DataFrame({"income": income, "ill": ill})
    pyreadstat.write_dta(table, path, variable_value_labels={"income": labels})
    frame, real = lc.read_table(path).frame, income < 8
    result = lc.concentration(frame.ill, frame.income, resamples=0)
    covariance = np.cov(ill[real], (income[real] - 0.5) / 4, bias=True)[0, 1]
    assert result.index.value == approx(2 * covariance / ill[real].mean())
    assert "Not sure" in said(result, "unranked") and "codes" in said(result, "level-order")
    marker = lc.diagnostic_marker(frame.income, frame.ill, resamples=0)
    assert marker.auc.value == approx(lc.diagnostic_marker(income[real], ill[real], resamples=0).auc.value)


def test_listed_rows_leave_non_response_out_unless_the_order_names_it():
    labels, cases, people = ["a", "b", "Refused"], [10, 30, 90], [1000] * 3
    for given in ({"labels": labels}, {"labels": labels, "exposure": [1, 2, 9]}, {"exposure": labels}):
        result = lc.grouped_concentration(cases, people, resamples=0, **given)
        assert result.index.value == approx(0.25) and {"unranked", "level-order"} <= codes(result)
    ordered = lc.grouped_concentration(cases, people, exposure=labels, order=labels, resamples=0)
    assert "non-response-ranked" in codes(ordered)
    assert lc.diagnostic_lorenz([1, 3, 9], [3, 1, 9], labels=labels, resamples=0).auc.value == approx(0.75)


@pytest.mark.parametrize(
    "levels",
    [
        [
            f"{words} deprived decile (IMD2015)"
            for words in ("Least", "Second least", "Third less", "Fourth less", "Fifth less", "Fifth more",
                          "Fourth more", "Third more", "Second most", "Most")
        ],
        ["Least deprived", "Less deprived", "Middle", "More deprived", "Most deprived"],
        ["Lowest quintile", "Second quintile", "Middle quintile", "Fourth quintile", "Highest quintile"],
        ["Poorest", "2nd poorest", "Middle", "2nd richest", "Richest"],
        ["Q5 (lowest)", "Q4", "Q3", "Q2", "Q1 (highest)"],
    ],
)  # fmt: skip
def test_labels_counted_from_the_ends(levels):
    assert lc.order_labels(sorted(levels)).levels == tuple(levels)


def test_the_note_says_what_decided_the_sign():
    def analysed(*names):
        return lc.grouped_concentration([90, 30], [1e4, 1e4], exposure=names, resamples=0)

    words, numbers = (
        analysed("most deprived", "least deprived"),
        analysed("1 - most deprived", "2 - least deprived"),
    )
    assert [words.index.value, numbers.index.value] == approx([0.25, -0.25])
    assert "meaning" in said(words, "level-order") and "by the numbers" in said(numbers, "level-order")
    assert analysed("Q1 (highest)", "Q2 (lowest)").index.value == approx(0.25)
