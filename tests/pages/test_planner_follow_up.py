import numpy as np
import pandas as pd
from pytest import approx

from tests.helpers import ROOT
from tests.pages.driver import Visitor

ALLOW = "Allow for follow-up"


def test_a_cohort_is_asked_about_and_the_finding_says_by_when():
    page = Visitor("screening").upload("breast_censored.csv")
    assert not page.explorer and "looks like a follow-up time" in page.text
    page.click(ALLOW).click("5 years")
    assert "50,836 cases" in page.finding and "within 5 years" in page.finding
    assert page.unfold().values["Calibration slope"] == approx(0.986614, abs=1e-6)


def test_follow_up_is_noticed_from_its_values():
    data = pd.read_csv(ROOT / "data/breast_censored.csv")
    data = pd.DataFrame(
        {"risk": data["risk_5y"], "case": (data["status"] == "event") * 1, "v3": data["years"]}
    )
    page = Visitor("screening").upload("plain.csv", data.to_csv(index=False).encode())
    assert '"v3" looks like a follow-up time' in page.text
    assert "within" not in page.click("Ignore it: everyone's outcome is known").finding


def test_causes_of_death_in_a_table_that_would_be_modelled():
    page = Visitor("screening").upload("light_chain_cohort.csv")
    page.click(ALLOW).set("Risk or score", "entry_age").set("Is it a risk, a percentage or a score?", "score")
    page.set("How follow-up ended", "cause_of_death").set("The event", ["Neoplasms"])
    page.set("No event (censored)", ["(blank)"]).set("Horizon (days)", 3652.5)
    assert "6,361 cases" in page.finding and "within 3,652.5 days" in page.finding


def test_a_score_that_runs_high_says_what_the_threshold_really_is():
    rng = np.random.default_rng(0)
    risk = rng.uniform(0.01, 0.8, 4000)
    data = pd.DataFrame({"risk": risk, "case": (rng.random(4000) < risk / 2) * 1})
    page = Visitor("screening").upload("high.csv", data.to_csv(index=False).encode())
    assert "The score runs high here" in page.set("Risk threshold (%)", 40.0).stop["aside"]
