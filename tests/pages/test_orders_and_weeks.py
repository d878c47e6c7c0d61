import json

import pandas as pd
import pytest

from lorenz_dashboard.exports import saved
from lorenz_dashboard.visit.source import Source
from tests.pages.plain import answer, case_file, choices_for, confirm, reopened, report_of, text_of, values_of

GINI, NONE = "Gini, observed", pytest.approx(0, abs=5e-4)


def test_the_calendar_is_asked_for_when_week_53_could_be_short():
    table = pd.DataFrame({"year": 2020, "week": range(1, 54), "cases": [700] * 52 + [200]})
    choices = choices_for("seasonality", table)
    assert not choices.ready
    assert values_of(confirm(answer(choices, {"calendar": "january"})))[GINI] == NONE


def test_a_us_year_of_52_weeks_is_not_told_to_add_one():
    choices = choices_for("seasonality", case_file("13_mmwr_week_53.csv"))
    assert choices.ready and choices.pick["calendar"] == "mmwr"
    assert "week 53 2015" not in text_of(choices)


def test_the_finding_names_the_deprived_end_and_leaves_non_response_out():
    levels = [
        "Most deprived",
        "Second most deprived",
        "Middle",
        "Second least deprived",
        "Least deprived",
        "DK",
    ]
    table = {"deprivation": levels, "cases": [250, 220, 200, 170, 160, 190], "people": 50_000}
    choices = choices_for("concentration", pd.DataFrame(table))
    assert (
        "The most deprived fifth of people have 25% of the cases"
        in report_of(choices, intervals=True).finding
    )
    assert "means no answer" in text_of(choices)


def test_an_analysis_from_format_1_is_not_asked_for_its_calendar():
    frame = pd.DataFrame({"year": 2020, "week": range(1, 54), "cases": 700})
    content = frame.to_csv(index=False).encode()
    table = saved.SavedTable(None, "t.csv", Source("t.csv", content).digest, list(frame), {}, content)
    settings = {"layout": "week", "week": "week", "cases": "cases", "year": "year"}
    document = json.loads(saved.dump(saved.Saved("seasonality", settings, table), with_data=True))
    del document["attachments"]
    choices = reopened(json.dumps(document | {"version": 1, "standard": None}).encode())
    assert values_of(choices)[GINI] == NONE and "each is given 7 days" in text_of(choices)
