"""Screening in cohorts. The expected values are from R: survfit, a weighted glm, and a bootstrap."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lorenz_core as lc

DATA = Path(__file__).parents[2] / "data"


def cohort(name="censored", case="event", **more):
    data = pd.read_csv(DATA / f"breast_{name}.csv")
    follow_up = {"time": data["years"], "horizon": 5, "case": case, "censored": "censored"}
    return lc.screening(data["risk_5y"], data["status"], **follow_up | more)


def error(estimate):
    return (estimate.high - estimate.low) / 3.92


@pytest.mark.parametrize(
    ("name", "case", "threshold", "overall", "line", "errors"),
    [
        (
            "censored",
            "event",
            0.5,
            (0.508355, 1.017754, 0.986614),
            (0.444606, 0.560346, 0.125103),
            (0.019, 0.031, 0.031),
        ),
        (
            "competing",
            "recurrence",
            0.2,
            (0.103207, 0.805982, 1.332358),
            (0.115, 0.330097, 0.013835),
            (0.010, 0.047, 0.006),
        ),
    ],
)
def test_the_breast_cohorts_match_r(name, case, threshold, overall, line, errors):
    rule = cohort(name, case)
    point = rule.at(threshold=threshold)
    found = (rule.prevalence, rule.observed_over_expected.value, rule.calibration_slope.value)
    assert found == pytest.approx(overall, abs=1e-6)
    figures = (point.share, point.capture, point.net_benefit)
    assert [figure.value for figure in figures] == pytest.approx(line, abs=1e-6)
    assert [error(figure) for figure in figures] == pytest.approx(errors, rel=0.08)


def test_causes_of_death_with_a_blank_for_the_living():
    data = pd.read_csv(DATA / "light_chain_cohort.csv")
    age, cause = data["entry_age"], data["cause_of_death"]
    follow_up = {"time": data["followup_days"], "horizon": 3652.5}
    for rule in (
        lc.screening(age, cause, case="Neoplasms", censored="(blank)", **follow_up),
        lc.screening(age, cause == "Neoplasms", competing=data["died"], **follow_up),
    ):
        point = rule.at(threshold=70)
        found = (rule.prevalence, point.share.value, point.capture.value)
        assert found == pytest.approx((0.063607, 0.303277, 0.481784), abs=1e-6)


@pytest.mark.parametrize("design", [{}, {"clusters": np.arange(686)}, {"strata": np.zeros(686)}])
def test_the_error_of_the_risk_is_greenwoods(design):
    data = pd.read_csv(DATA / "breast_censored.csv")
    deaths = data["years"][(data["status"] == "event") & (data["years"] <= 5)].value_counts()
    at_risk = np.array([(data["years"] >= time).sum() for time in deaths.index])
    greenwood = (1 - 0.508355) * np.sqrt(np.sum(deaths / (at_risk * (at_risk - deaths))))
    assert error(cohort(**design).at(share=1).per_person(cases=1)) == pytest.approx(greenwood, rel=0.01)


def test_counts_are_the_rows_written_out():
    data = pd.read_csv(DATA / "breast_censored.csv").assign(n=np.arange(686) % 3 + 1)
    long = data.loc[data.index.repeat(data["n"])]
    short, full = (
        lc.screening(d["risk_5y"], d["status"], time=d["years"], horizon=5, counts=n).at(threshold=0.5)
        for d, n in ((data, data["n"]), (long, None))
    )
    assert short.net_benefit.low == pytest.approx(full.net_benefit.low)


def test_an_event_at_the_horizon_counts_despite_rounding_and_a_blank_time_is_noted():
    time = [0.1 + 0.2, 0.3, 0.1, 0.5, None]
    rule = lc.screening([0.4, 0.3, 0.2, 0.1, 0.1], [1, 0, 0, 1, 0], time=time, horizon=0.3)
    assert rule.prevalence == pytest.approx(1 / 3)
    assert {"missing", "few-at-horizon"} <= {note.code for note in rule.notes}


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"horizon": 50}, "no one was followed"),
        ({"horizon": None}, "need the period"),
        ({"time": None}, "follow-up time"),
        ({"prevalence": 0.1}, "prevalence"),
        ({"censored": "alive"}, "no row has"),
    ],
)
def test_refusals(more, words):
    with pytest.raises(lc.DataError, match=words):
        cohort(**more)


@pytest.mark.parametrize(("pull", "code"), [(0, "censoring-checked"), (2, "censoring-depends")])
def test_losses_that_depend_on_the_score_are_noticed(pull, code):
    rng = np.random.default_rng(1)
    risk = rng.random(2000)
    event, loss = rng.exponential(1 / risk), rng.exponential(2 * np.exp(-pull * risk))
    rule = lc.screening(risk, event < loss, time=np.minimum(event, loss), horizon=1)
    assert code in {note.code for note in rule.notes}
