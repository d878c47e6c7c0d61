"""Wrong readings of tables of people are doubted, and the remedies lead to the right figures."""

import numpy as np
import pandas as pd
import pytest

from tests.core.proposal.doubting import Checked, case_file
from tests.helpers import example


def about(value):
    return pytest.approx(value, abs=5e-4)


def test_follow_up_is_no_predictor():
    predictors = ["age", "size", "Survival Months"]
    wrong = Checked(case_file("follow_up_as_predictor"), "case_control", predictors=predictors)
    assert wrong.codes == ["follow-up-as-predictor"]
    assert wrong.mended("follow-up-as-predictor").gini_b() == about(0.330)


def test_follow_up_is_no_predictor_under_any_name():
    table = case_file("follow_up_as_predictor").numbered().rename(columns={"Survival Months": "v3"})
    wrong = Checked(table, "case_control", all_but=True)
    assert wrong.mended("follow-up-as-predictor").columns["predictors"] == ["age", "size"]


@pytest.mark.parametrize("name", ["exam_rows", "exam_rows_no_visit"])
def test_exams_are_no_people(name):
    wrong = Checked(case_file(name), "case_control", predictors=["AGE", "SBP", "BMI"])
    assert wrong.codes == ["tied-rows"]
    assert '"STUDYID" has 300 different values in 813 rows' in wrong.doubt("tied-rows").message
    mended = wrong.mended("tied-rows")
    assert (mended.codes, mended.facts.people, mended.facts.cases) == ([], 300, 87)
    assert mended.gini_b() == about(0.524)


def test_the_day_of_a_visit_is_no_time_of_exit():
    wrong = Checked(case_file("exam_rows_with_visit_time"), "risk_percentile", time="TIME")
    assert wrong.codes == ["tied-rows", "no-exit-time"]
    assert wrong.mended("tied-rows").mended("no-exit-time").codes == []


def test_a_time_of_zero_gives_way_to_the_real_one():
    mended = Checked(case_file("time_all_zero"), "risk_percentile", time="TIME").mended("no-exit-time")
    assert (mended.codes, mended.columns["time"]) == ([], "TIMEDEATH")


@pytest.mark.parametrize(("outcome", "other"), [("MI", "DEATH"), ("DEATH", "MI")])
def test_an_outcome_takes_its_own_time(outcome, other):
    table = case_file("two_endpoints_two_times")
    wrong = Checked(table, "risk_percentile", outcome=outcome, time=f"TIME_{other}")
    mended = wrong.mended("time-of-another-outcome")
    assert (mended.codes, mended.columns["time"]) == ([], f"TIME_{outcome}")


def test_a_members_number_is_named_alone():
    table = case_file("matched_with_member_number")
    wrong = Checked(table, "case_control", predictors=["member", "smoker", "bmi"])
    assert wrong.doubt("gives-outcome-away").columns == ("member",)
    mended = wrong.mended("gives-outcome-away")
    assert (mended.codes, mended.columns["predictors"]) == ([], ["smoker", "bmi"])


def cohort():
    rng = np.random.default_rng(5)
    marker = rng.normal(size=1500)
    event, leaves = rng.exponential(25 * np.exp(-0.8 * marker)), np.minimum(rng.exponential(14, 1500), 8)
    table = pd.DataFrame({"time": np.minimum(event, leaves).round(3), "censored": (leaves < event) * 1})
    return table.assign(risk=(1 - np.exp(-0.2 * np.exp(0.8 * marker))).round(4))


@pytest.mark.parametrize(
    ("method", "given"),
    [("risk_percentile", {"exposure": "risk"}), ("screening", {"score": "risk", "horizon": 5})],
)
def test_a_flag_for_censoring_is_no_event(method, given):
    table = cohort()
    wrong = Checked(table, method, given | {"time": "time", "outcome": "censored", "case.censored": "1"})
    assert wrong.codes == ["event-reversed"]
    mended = wrong.mended("event-reversed")
    assert (mended.codes, mended.proposal.choices["case.censored"].value) == ([], "0")


def test_a_flag_for_censoring_is_doubted_by_its_name_where_no_time_is_used():
    given = {"outcome": "censored", "case.censored": "1", "predictors": ["risk"]}
    assert Checked(cohort().drop(columns="time"), "case_control", given).codes == ["event-reversed"]


def test_uneven_follow_up_that_is_ignored_stays_a_warning():
    table = cohort().assign(censored=lambda rows: 1 - rows.censored).rename(columns={"censored": "died"})
    ignored = Checked(table, "risk_percentile", design="cohort", exposure="risk")
    assert ignored.accepted("follow-up-ignored").warnings == {"follow-up-ignored"}
    assert ignored.mended("follow-up-ignored").codes == []


def test_nearly_complete_follow_up_is_only_mentioned():
    checked = Checked(example("heart_disease_cohort"), "case_control", predictors=["age_years"])
    assert checked.codes == []
    assert "follow-up-ignored" in {note.code for note in checked.proposal.notes}


def test_a_chance_of_surviving_is_no_risk():
    table = cohort()
    table = pd.DataFrame({"v1": 1 - table.risk, "died": 1 - table.censored})
    assert Checked(table, "screening", score="v1").codes == ["score-reversed"]
    assert Checked(table, "diagnostic", marker="v1").mended("score-reversed").codes == []
    unknown = table[["v1"]].rename(columns={"v1": "survival_probability"})
    assert Checked(unknown, "screening", score="survival_probability").codes == ["score-reversed"]


def survey():
    rng, unit = np.random.default_rng(7), np.repeat(range(40), 40)
    income = np.exp(10 + rng.normal(0, 0.6, 40)[unit] + rng.normal(0, 0.3, 1600)).round()
    ill = rng.random(1600) < 1 / (1 + np.exp(1 + 0.6 * (np.log(income) - 10) + rng.normal(0, 0.9, 40)[unit]))
    weight = rng.integers(50, 150, 1600)
    copies = {f"repwt{j + 1}": np.where(unit == j, 0, weight * 40 / 39).round(2) for j in range(40)}
    return pd.DataFrame({"income": income, "disease": ill * 1, "sampling_weight": weight, **copies})


def test_replicate_weights_lie_unused():
    checked = Checked(survey(), "concentration")
    assert checked.codes == ["replicates-unused"]
    assert "40 columns" in checked.doubt("replicates-unused").message
    assert checked.accepted("replicates-unused").warnings == {"replicates-unused"}


def test_weights_are_offered_where_the_method_takes_them_and_else_stay_a_warning():
    table = survey().iloc[:, :3].rename(columns={"sampling_weight": "llcpwt"})
    unused = Checked(table, "concentration", weights=None)
    assert unused.mended("unused-weights").columns["weights"] == "llcpwt"
    ignored = Checked(table, "case_control", predictors=["income"])
    assert ignored.accepted("ignored-weights").warnings == {"ignored-weights"}
    assert Checked(table.rename(columns={"llcpwt": "birthwt"}), "concentration").codes == []


def test_repeated_measurements_are_no_replicate_weights():
    rng, table = np.random.default_rng(8), survey().iloc[:, :2]
    usual = rng.normal(130, 15, len(table))
    readings = {f"v{at}": (usual + rng.normal(0, 5, len(table))).round() for at in range(14)}
    assert Checked(table.assign(**readings), "concentration", exposure="income").codes == []
