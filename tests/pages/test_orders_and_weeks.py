import json
from pathlib import Path

import pandas as pd

from lorenz_dashboard.exports import saved
from lorenz_dashboard.visit.source import Source
from tests.pages.driver import Visitor


def uploaded(page, columns):
    return Visitor(page).upload("t.csv", pd.DataFrame(columns).to_csv(index=False).encode())


def test_the_calendar_is_asked_for_when_week_53_could_be_short():
    page = uploaded("seasonality", {"year": 2020, "week": range(1, 54), "cases": [700] * 52 + [200]})
    assert not page.readouts
    page.click("From 1 January, with a short week 53").confirm()
    assert float(page.readouts["Gini, observed"]) == 0


def test_a_us_year_of_52_weeks_is_not_told_to_add_one():
    case = Path(__file__).parents[1] / "cases" / "13_mmwr_week_53.csv"
    page = Visitor("seasonality").upload(case.name, case.read_bytes())
    assert page.readouts and "week 53 2015" not in page.text
    assert page.check().named("calendar").value == "mmwr"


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
    page = uploaded("concentration", table)
    assert "The most deprived fifth of people have 25% of the cases" in page.finding
    assert "gives no answer" in page.text


def test_an_analysis_from_format_1_is_not_asked_for_its_calendar():
    frame = pd.DataFrame({"year": 2020, "week": range(1, 54), "cases": 700})
    content = frame.to_csv(index=False).encode()
    table = saved.SavedTable(None, "t.csv", Source("t.csv", content).digest, list(frame), {}, content)
    settings = {"layout": "week", "week": "week", "cases": "cases", "year": "year"}
    document = json.loads(saved.dump(saved.Saved("seasonality", settings, table), with_data=True))
    del document["attachments"]
    page = Visitor().reopen(json.dumps(document | {"version": 1, "standard": None}).encode())
    assert float(page.readouts["Gini, observed"]) == 0 and "each is given 7 days" in page.text
