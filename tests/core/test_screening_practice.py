"""Eligibility, and a new rule against the current one. The diabetes counts are R's."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import lorenz_core as lc

DATA = pd.read_csv(Path(__file__).parents[2] / "data" / "diabetes_screening.csv")
RISK, ILL, AGE = DATA.predicted_risk, DATA.undiagnosed_diabetes, DATA.age_years
RULE = lc.screening(RISK, ILL, ages=AGE, groups=DATA.sex)


def test_risk_against_age_35_and_over_agrees_with_r():
    today = RULE.aged(35).at(share=1)
    change = lc.compare_rules(RULE.at(threshold=0.05), today)
    assert (today.share.value * 4002, today.capture.value * 178) == approx((2938, 166))
    assert change.more_cases.value * 178 == approx(172 - 166)
    assert change.fewer_invited.value * 4002 == approx(2938 - 2685)


def test_the_ineligible_are_never_invited_and_their_cases_are_missed():
    eligible = AGE.between(50, 74)
    rule, invited = lc.screening(RISK, ILL, eligible=eligible), eligible & (RISK >= 0.05)
    point = rule.at(threshold=0.05)
    assert point.invited_rows().tolist() == invited.tolist()
    assert point.capture.value == approx(ILL[invited].sum() / 178)
    for end in (rule.at(share=0.9), rule.at(capture=1), rule.at(threshold=0), rule.down_to(0)):
        assert end.invites_all and end.share.value == approx(eligible.mean())
    curve = rule.decision_curve([0.0]).iloc[0]
    assert curve.net_benefit == curve.everyone == approx(ILL[eligible].sum() / 4002)


def test_rows_stay_aligned_and_a_blank_age_is_said():
    rule = lc.screening(
        [0.5, None, 0.2, 0.2, 0.9, 0.8], ages=[60, 60, 60, 60, None, 60], subset=[1, 1, 1, 1, 1, 0]
    ).aged(50)
    assert rule.at(share=0.5).invited_rows() == approx([1, np.nan, 0.5, 0.5, 0, np.nan], nan_ok=True)
    assert "eligibility-unknown" in [note.code for note in rule.notes]
    with pytest.raises(lc.DataError, match="no one's age"):
        rule.aged(70, 60)


def test_who_is_newly_in_and_out_is_counted_row_by_row():
    change = lc.compare_rules(RULE.aged(40, 79).at(threshold=0.05), RULE.aged(50, 74).at(share=1))
    new, old = AGE.between(40, 79) & (RISK >= 0.05), AGE.between(50, 74)
    joins, leaves = new & ~old, old & ~new
    assert change.overall().tolist() == approx([v.mean() for v in (joins, leaves, joins * ILL, leaves * ILL)])
    assert change.by_age().people_in.tolist() == approx((joins.groupby(AGE // 10).sum() / 4002).tolist())
    women = change.by_subgroup().set_index("group").cases_out["female"]
    assert women == approx((leaves * ILL)[DATA.sex == "female"].sum() / 4002)


def test_a_narrow_window_cannot_match_a_wide_one():
    change = lc.compare_rules(RULE.aged(60, 64).at(share=1), RULE.aged(35).at(share=1))
    assert change.more_cases is None and change.fewer_invited is None


def test_copies_of_a_row_in_one_cluster_add_no_precision():
    def width(table, **design):
        rule = lc.screening(table.predicted_risk, table.undiagnosed_diabetes, ages=table.age_years, **design)
        gap = lc.compare_rules(rule.at(share=0.2), rule.aged(50, 74).at(share=1)).more_cases
        return gap.high - gap.low

    copies = pd.concat([DATA] * 4)
    assert width(copies, clusters=copies.index.to_numpy()) == approx(width(DATA), rel=0.05)
