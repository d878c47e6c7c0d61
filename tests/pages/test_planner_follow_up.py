import io
import json

import numpy as np
import pandas as pd
from pytest import approx

from lorenz_dashboard.exports.formats import write_brief
from lorenz_dashboard.exports.saved import dump
from tests.helpers import ROOT
from tests.pages.driver import Visitor
from tests.pages.plain import answer, choices_for, confirm, data_file, reopened, saved_file, values_of
from tests.pages.test_exports import run_script

ALLOW, IGNORE = {"follow_up": "allow"}, {"follow_up": "ignore"}


def test_a_cohort_is_asked_about_and_the_finding_says_by_when():
    page = Visitor("screening").upload("breast_censored.csv")
    assert not page.explorer and "looks like a follow-up time" in page.text
    page.answer(ALLOW).answer({"horizon": 5}).confirm()
    assert "50,836 cases" in page.finding and "within 5 years" in page.finding
    assert page.unfold().values["Calibration slope"] == approx(0.986614, abs=1e-6)


def test_follow_up_is_noticed_from_its_values():
    data = pd.read_csv(ROOT / "data/breast_censored.csv")
    data = pd.DataFrame(
        {"risk": data["risk_5y"], "case": (data["status"] == "event") * 1, "v3": data["years"]}
    )
    page = Visitor("screening").upload("plain.csv", data.to_csv(index=False).encode())
    assert '"v3" looks like a follow-up time' in page.text
    assert "within" not in page.answer(IGNORE).confirm().finding


def cancer_deaths():
    page = Visitor("screening").upload("light_chain_cohort.csv").answer(ALLOW)
    page.choose({"score": "flc_total", "scale": "score", "outcome": "cause_of_death"})
    page.choose({"events.cause_of_death": ["Neoplasms"], "censored.cause_of_death": ["(blank)"]})
    return page.confirm({"horizon": 3652.5})


def test_causes_of_death_in_a_table_that_would_be_modelled():
    page = cancer_deaths()
    assert "6,361 cases" in page.finding and "within 3,652.5 days" in page.finding


def test_follow_up_an_age_window_and_current_practice_reach_every_file():
    page = cancer_deaths().set_named("ages", "entry_age").set_named("eligible_from", 70)
    page.set_named("line/share", 100).pin().set_named("current_practice", "everyone aged 70 and over")
    page.set_named("eligible_from", 60).set_named("line/share", 20)
    away = page.takeaway()

    # R's survival package gives these shares for everyone aged 70 and over.
    today = run_script(away.script)[0]["scenarios"]["everyone aged 70 and over"]
    assert (today.share.value, today.capture.value) == approx((0.303277, 0.481784), abs=1e-6)

    again = Visitor().reopen(dump(away.saved, with_data=True))
    assert (again.stop, again.readouts) == (page.stop, page.readouts)
    assert "Against current practice" in again.stop["aside"]

    rows = pd.read_csv(io.BytesIO(away.invitations()))
    assert (rows["Invited: everyone aged 70 and over"] == "yes").equals(rows["entry_age"] >= 70)
    assert (rows.loc[rows["entry_age"] < 60, "Invited: Your rule"] == "no").all()
    brief = write_brief(away.document).decode()
    assert "within 3,652.5 days" in brief and "everyone aged 70 and over" in brief


def test_an_analysis_from_format_1_is_not_asked_about_follow_up():
    choices = choices_for("screening", data_file("breast_censored.csv"))
    choices = confirm(answer(choices, IGNORE))
    saved = json.loads(saved_file(choices))
    del saved["settings"]["follow_up"]

    def saved_again_in_format_2(from_format_1):
        settings = saved["settings"] | {"from_format_1": from_format_1}
        return reopened(json.dumps(saved | {"version": 2, "settings": settings}).encode())

    assert values_of(saved_again_in_format_2(True)) == values_of(choices)
    assert "looks like a follow-up time" in saved_again_in_format_2(False).obstacle


def test_a_score_that_runs_high_says_what_the_threshold_really_is():
    rng = np.random.default_rng(0)
    risk = rng.uniform(0.01, 0.8, 4000)
    data = pd.DataFrame({"risk": risk, "case": (rng.random(4000) < risk / 2) * 1})
    page = Visitor("screening").upload("high.csv", data.to_csv(index=False).encode())
    assert "The score runs high here" in page.set_named("line/threshold", 40.0).stop["aside"]


def test_a_model_never_ignores_follow_up_unasked_whatever_the_outcome_is_called():
    data = pd.read_csv(ROOT / "data/breast_censored.csv")
    data = data[["years", "age", "nodes"]].assign(q7=(data["status"] == "event") * 1, q8=data["grade"] % 2)
    page = Visitor("screening").upload("cohort.csv", data.to_csv(index=False).encode())
    page.choose({"outcome": "q7", "predictors": ["nodes"]})
    assert not page.explorer and "risks from a survival model" in page.text
    page.answer(IGNORE).confirm().set_named("prevalence", 5)
    assert page.explorer and "Follow-up is ignored" in page.unfold().text
