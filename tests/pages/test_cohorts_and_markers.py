"""A follow-up time under an unusual heading, ages in months, and what the findings leave to be looked up."""

import numpy as np
import pandas as pd
import pytest

import lorenz_core as lc
from tests.pages.plain import (
    answer,
    choices_for,
    confirm,
    confirmed,
    report_of,
    set_named,
    text_of,
    values_of,
)


def cohort(time="edrel", outcome="rel"):
    """Relapses come early, and the others leave at any time, so no day marks the study's end."""
    rng = np.random.default_rng(1)
    event = rng.random(800) < 0.2
    days = np.where(event, rng.exponential(400, 800), rng.uniform(0, 6000, 800)).round() + 1
    dose = rng.normal(50, 10, 800).round(1) + 4 * event
    return pd.DataFrame(
        {outcome: event.astype(int), time: days, "size": dose, "sex": rng.choice(["F", "M"], 800)}
    )


def codes(table, method, **given):
    return [doubt.code for doubt in lc.propose(table, method, given=given).doubts]


def test_a_time_that_carries_the_outcomes_name_is_doubted_as_an_exposure_and_when_ignored():
    assert "follow-up-as-predictor" in codes(cohort(), "risk_percentile", outcome="rel", exposure="edrel")
    assert "follow-up-ignored" in codes(cohort(), "case_control", outcome="rel")


@pytest.mark.parametrize(("marker", "outcome"), [("ferritin", "rel"), ("hdl", "d")])
def test_a_marker_that_is_low_in_cases_is_no_follow_up_time(marker, outcome):
    found = codes(cohort(marker, outcome), "risk_percentile", outcome=outcome, exposure=marker)
    assert "follow-up-as-predictor" not in found


def test_a_time_taken_for_the_exposure_can_be_made_the_follow_up_time():
    choices = choices_for("risk_percentile", cohort(), {"outcome": "rel", "exposure": "edrel"})
    choices = confirm(answer(choices, {"design": "cox", "time": "edrel"}), {"exposure": "size"})
    assert "Hazard ratio at the 90th percentile" in values_of(choices)


def test_the_level_to_which_exposures_are_lowered_is_named():
    table = cohort().drop(columns="edrel")
    aside = report_of(confirmed("risk_percentile", table, {"outcome": "rel", "design": "cohort"})).aside
    level = float(aside.removeprefix("Lowering the top 10% to ").split()[0])
    assert level == pytest.approx(table["size"].quantile(0.9), abs=0.1)


@pytest.mark.parametrize(("heading", "is_warned"), [("age", True), ("age_months", False)])
def test_ages_in_months_are_found(heading, is_warned):
    months = np.random.default_rng(2).lognormal(3.6, 0.6, 300).round().clip(1, 190)
    assert months.max() > 150
    choices = confirmed("lognormal", pd.DataFrame({heading: months}))
    assert values_of(choices)["Median age, fitted"] == pytest.approx(np.exp(np.log(months).mean()))
    assert ("too high for an age in years" in text_of(choices)) == is_warned


def test_compared_groups_each_show_their_validated_gini():
    table = cohort().drop(columns="edrel").head(300)
    choices = set_named(
        confirmed("case_control", table, {"outcome": "rel", "predictors": ["size"]}), "split", "sex"
    )
    labels = {readout.label for readout in report_of(choices, intervals=True).readouts}
    assert {"Validated Gini, F", "Validated Gini, M"} <= labels


def test_the_script_of_a_diagnostic_test_prints_the_share_in_the_finding(capsys):
    table = cohort().drop(columns="edrel")
    report = report_of(confirmed("diagnostic", table, {"outcome": "rel"}), intervals=True)
    exec(report.script[0], {"result": lc.diagnostic_marker(table["size"], table["rel"])})
    share = float(capsys.readouterr().out.removeprefix("Estimate(").split(",")[0])
    assert f"finds {share:.0%} of the diseased" in report.finding
