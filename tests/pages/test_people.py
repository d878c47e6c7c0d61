"""Tables of people reach their right values: by their design, and by the remedies of their doubts."""

import io
import json

import numpy as np
import pandas as pd
import pytest

import lorenz_core as lc
from tests.core import test_replicates as survey
from tests.pages import plain
from tests.pages.driver import Visitor
from tests.pages.plain import answer, answers, case_file, choices_for, choose, confirm, report_of, values_of
from tests.pages.test_exports import run_script

COHORT, SURVIVAL = case_file("cohort_with_common_outcome.csv"), case_file("survival_probability.csv")
LOW_IS_RISKY = {"reverse": True}


def frame_of(content):
    return pd.read_csv(io.BytesIO(content))


def marked_share(choices):
    return report_of(choices).comparable.marked.estimate.value


def kept_when_saved(choices):
    return values_of(plain.reopened(plain.saved_file(choices))) == values_of(choices)


def test_a_cohort_is_asked_about_and_its_cases_are_counted():
    asked = choices_for("case_control", COHORT)
    assert plain.is_checking(asked) and plain.field_named(asked, "sampling").value == "together"
    choices = confirm(asked)
    assert marked_share(choices) == pytest.approx(72 / 186)
    assert report_of(choices).finding.startswith("The 20% of people at highest risk have 39%")
    assert "prevalence='sample'" in repr(choices.setup.analysis) and kept_when_saved(choices)


def test_a_case_control_study_says_what_it_assumes():
    choices = plain.confirmed("case_control", COHORT, {"sampling": "separately"})
    report = report_of(choices)
    assert report.finding.startswith("If the disease is rare") and "63%" in report.finding
    assert "Share of controls" in repr(report.figure().x)
    assert report_of(plain.set_named(choices, "prevalence", 5.0)).finding.startswith("If 5% of people have")


def test_an_earlier_format_keeps_the_controls_as_the_population():
    saved = json.loads(plain.saved_file(plain.confirmed("case_control", COHORT)))
    del saved["settings"]["sampling"]
    reopened = plain.reopened(json.dumps(saved | {"version": 2}).encode())
    assert marked_share(reopened) == pytest.approx(0.63, abs=0.005)


@pytest.mark.parametrize(
    ("example", "design"), [("heart_disease_cohort", "together"), ("oesophageal_cancer", "separately")]
)
def test_an_example_states_its_design(example, design):
    choices = choices_for("case_control", example)
    assert choices.ready and choices.pick["sampling"] == design


def test_a_link_that_names_no_design_keeps_its_numbers():
    page = Visitor("case_control", {"example": "heart_disease_cohort"})
    assert page.values["Gini, Method A"] == pytest.approx(0.455186, abs=1e-6)  # from R, among the controls
    page.set_named("sampling", "together")
    assert Visitor("case_control", page.link).values == page.values


def result_of_the_script(choices, content, folder):
    (folder / "table.csv").write_bytes(content)
    return run_script(plain.takeaway_of(choices).script, folder / "table.csv")[0]["result"]


def test_a_script_keeps_the_design_and_the_direction(tmp_path):
    choices = plain.confirmed("case_control", SURVIVAL, {"risk_from": "score", "reverse": True})
    result = result_of_the_script(choices, SURVIVAL, tmp_path)
    assert result.population_curve.top_share(0.2) == pytest.approx(0.371, abs=5e-4)


def test_a_script_keeps_the_replicate_weights(tmp_path):
    content = with_replicates().to_csv(index=False).encode()
    choices = confirm(answer(choices_for("concentration", content), {"replicate_kind": "jackknife"}))
    index = result_of_the_script(choices, content, tmp_path).index
    assert index.high - index.value == pytest.approx(2.093024 * 0.03174806593, rel=1e-5)


def test_no_finding_needs_more_cases_than_its_share_has_people():
    table = frame_of(COHORT).eval("score = sbp / 5")[["event", "score"]]
    settings = {"sampling": "separately", "risk_from": "score", "score_scale": "log-risk"}
    choices = plain.set_named(plain.confirmed("case_control", table, settings), "prevalence", 40.0)
    assert marked_share(choices) * 0.4 <= 0.2
    assert "more cases than there are people" in report_of(choices).aside


def test_the_counted_curve_has_the_population_gini():
    result = lc.case_control(
        frame_of(COHORT), outcome="event", predictors=["age"], prevalence="sample", resamples=50
    )
    assert result.prevalence == pytest.approx(186 / 500)
    assert result.population_curve.index == pytest.approx((1 - 186 / 500) * (2 * result.auc.value - 1))
    top = result.population_curve.top_share_estimate(0.2)
    assert top.low < top.value < top.high <= 100 / 186


def test_a_chance_of_survival_becomes_a_risk_in_the_planner():
    choices = confirm(answer(choices_for("screening", SURVIVAL), LOW_IS_RISKY))
    table, values = frame_of(SURVIVAL), values_of(choices)
    assert values["Share of cases reached"] == pytest.approx(0.371, abs=5e-4)
    assert values["Observed ÷ expected cases"] == pytest.approx(
        table["died"].sum() / (1 - table["score"]).sum()
    )
    assert "1 minus score" in report_of(choices).finding and kept_when_saved(choices)


def test_a_score_is_reversed_on_the_case_control_page():
    asked = choose(choices_for("case_control", SURVIVAL), {"risk_from": "score"})
    choices = confirm(answer(asked, LOW_IS_RISKY))
    assert marked_share(choices) == pytest.approx(0.371, abs=5e-4) and kept_when_saved(choices)


@pytest.mark.parametrize(
    ("scale", "values", "threshold"),
    [("risk", [0.7, 0.8, 0.9, 1], 0.2), ("percent", [70, 80, 90, 100], 0.2), ("score", [7, 8, 9, 10], -8)],
)
def test_a_reversed_threshold_includes_those_who_are_at_it(scale, values, threshold):
    point = lc.screening(values, [1, 1, 0, 1], scale=scale, reverse=True).at(threshold=threshold)
    assert (point.share.value, point.capture.value) == pytest.approx((1 / 2, 2 / 3))


def test_only_a_chance_is_taken_from_one():
    table = pd.DataFrame({"ill": [1, 0, 1, 0], "survival": [20, 90, 70, 60]})
    with pytest.raises(lc.DataError, match="outside 0 to 1"):
        lc.case_control(table, outcome="ill", score="survival", score_scale="risk", reverse=True)


def with_replicates():
    table = pd.DataFrame({"income": survey.INCOME, "ill": survey.ILL * 1, "sampling_weight": survey.WEIGHT})
    return table.join(survey.JACKKNIFE)


def error_of_the_index(choices):
    index = report_of(choices, intervals=True).readouts[0].estimate
    return (index.high - index.value) / 2.093024  # Student's t with 19 degrees of freedom


@pytest.mark.parametrize(
    ("kind", "further", "scale"),
    [
        ("jackknife", None, 19 / 20),
        ("balanced", None, 1 / 20),
        ("fay", {"fay_factor": 0.3}, 1 / (20 * 0.49)),
        ("successive", None, 4 / 20),
        ("other", {"replicate_scale": 1}, 1),
    ],
)
def test_replicate_weights_are_taken_as_a_set_with_their_kind(kind, further, scale):
    choices = answer(choices_for("concentration", with_replicates()), {"replicate_kind": kind})
    if further:
        choices = answer(choices, further)
    reopened = plain.reopened(plain.saved_file(confirm(choices)))
    assert error_of_the_index(reopened) == pytest.approx(0.03174806593 * np.sqrt(scale * 20 / 19), rel=1e-5)


@pytest.mark.parametrize(
    ("page", "given"),
    [("screening", {"score": "income", "scale": "score"}), ("case_control", {"predictors": ["income"]})],
)
def test_other_pages_say_that_replicate_weights_are_unused(page, given):
    (doubt,) = [
        d for d in lc.propose(with_replicates(), page, given=given).doubts if "replicate" in d.message
    ]
    assert doubt.lasting and not doubt.remedies


def censored_cohort():
    rng = np.random.default_rng(5)
    marker = rng.normal(size=1500)
    event, leaves = rng.exponential(25 * np.exp(-0.8 * marker)), np.minimum(rng.exponential(14, 1500), 8)
    time, censored = np.minimum(event, leaves).round(3), (leaves < event) * 1
    return pd.DataFrame({"time": time, "censored": censored, "marker": marker.round(3)})


def cases_in_100000(choices):
    values = values_of(choices)
    return values["Cases found"] + values["Cases missed"]


def test_a_flag_for_censoring_is_reversed_in_the_planner():
    table = censored_cohort()
    table["risk"] = (1 - np.exp(-0.2 * np.exp(0.8 * table.pop("marker")))).round(4)
    asked = choose(answer(choices_for("screening", table), {"follow_up": "allow"}), {"horizon": 5.0})
    assert cases_in_100000(confirm(answer(asked, {"case.censored": "0"}))) == pytest.approx(
        21329, abs=1
    )  # R's survfit


def test_a_flag_for_censoring_is_reversed_in_a_cox_model():
    table = censored_cohort()
    choices = confirm(answer(choices_for("risk_percentile", table), {"case.censored": "0"}))
    # R's coxph with a straight line, between the same two percentiles. The page fits a spline.
    assert values_of(choices)["Hazard ratio at the 90th percentile"] == pytest.approx(8.09, rel=0.25)
    plain_flag = table.assign(event=1 - table["censored"]).drop(columns="censored")
    assert values_of(choices) == pytest.approx(values_of(plain.confirmed("risk_percentile", plain_flag)))


@pytest.mark.parametrize(("which", "gini"), [("first", 0.523825), ("last", 0.383843)])  # from R's glm
def test_one_row_of_each_person_is_kept(which, gini):
    asked = choose(
        choices_for("case_control", case_file("exam_rows.csv")), {"predictors": ["AGE", "SBP", "BMI"]}
    )
    choices = confirm(answer(asked, {"row_kept": which}))
    assert values_of(choices)["Gini, Method B"] == pytest.approx(gini, abs=1e-5) and kept_when_saved(choices)


def test_an_outcome_is_paired_with_its_own_time():
    content = case_file("two_endpoints_two_times.csv")
    asked = choices_for("risk_percentile", content, {"design": "cox", "outcome": "MI", "time": "TIME_DEATH"})
    alone = plain.confirmed("risk_percentile", frame_of(content)[["BMI", "MI", "TIME_MI"]])
    assert alone.pick["time"] == "TIME_MI"
    assert values_of(confirm(answer(asked, {"time": "TIME_MI"}))) == values_of(alone)


def five_years_in_days(longest):
    rng = np.random.default_rng(5)
    hazard = 0.04 * np.exp(0.8 * rng.normal(size=1500))
    event = np.ceil(rng.exponential(365.25 / hazard))
    leaves = np.minimum(np.ceil(rng.exponential(5000, 1500)), longest)
    risk, days = (1 - np.exp(-5 * hazard)).round(4), np.minimum(event, leaves)
    table = pd.DataFrame({"risk_5y": risk, "followup_days": days, "event": (event <= leaves) * 1})
    return answer(choices_for("screening", table), {"follow_up": "allow"})


def test_the_suggested_horizon_is_accepted_and_so_is_five_years_typed():
    suggested = confirm(answer(five_years_in_days(1826), {"horizon": 1826}))
    typed = confirm(five_years_in_days(1826), {"horizon": 5 * 365.25})
    assert [cases_in_100000(suggested), cases_in_100000(typed)] == pytest.approx(
        [21265] * 2, abs=1
    )  # R's survfit
    assert "so 1826 is used" in plain.text_of(typed)


def test_a_horizon_that_nobody_reached_is_not_suggested():
    assert answers(five_years_in_days(1500)) == []


@pytest.mark.parametrize("design", [{"matched_by": "set"}, {}])
@pytest.mark.parametrize("categorical", [[], ["member"]])
def test_the_one_predictor_that_separates_is_named(design, categorical):
    table, predictors = frame_of(case_file("matched_with_member_number.csv")), ["smoker", "member", "bmi"]
    with pytest.raises(lc.DataError, match="separation") as refusal:
        lc.case_control(table, outcome="case", predictors=predictors, categorical=categorical, **design)
    assert refusal.value.column == "member" and "bmi" not in str(refusal.value)


@pytest.mark.parametrize("name", ["finalwgt", "leadwt", "WTINT2YR"])
def test_a_weight_that_is_lower_in_cases_is_no_follow_up_time(name):
    rng = np.random.default_rng(1)
    risk = rng.uniform(0.05, 0.4, 1000)
    ill = rng.random(1000) < risk
    table = pd.DataFrame({"risk": risk, "ill": ill * 1, name: 2000 + rng.lognormal(9 - 0.7 * ill, 0.7)})
    assert not [doubt for doubt in lc.propose(table, "screening").doubts if "follow-up" in doubt.message]
