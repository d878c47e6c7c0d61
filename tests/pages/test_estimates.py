"""Published estimates, and the funnel plot, as a visitor meets them."""

import pytest

from lorenz_dashboard.exports.saved import dump
from lorenz_dashboard.reports.report import Readout
from tests.helpers import ROOT
from tests.pages.driver import Visitor

INDEX, SLOPE = "Concentration index (CI)", "Slope index (SII)"
QUINTILES = (ROOT / "tests" / "cases" / "08_estimates_with_se.csv").read_bytes()
LIMITS = b"""district,Value,Lower CI 99.8 limit,Upper CI 99.8 limit,Denominator
Ash,78.1,76.2,80.3,21000
<b>Bay</b>,84.9,83.8,86.1,64000
Cove,79.4,77.9,81.0,35000
Dale,80.2,79.0,81.5,52000
Elm,79.6,77.1,82.4,12000
"""


def test_quintiles_get_the_interval_that_their_errors_give():
    page = Visitor("concentration").upload("heat.csv", QUINTILES)
    index = next(r.estimate for r in page.takeaway().document.blocks(Readout) if r.label == INDEX)
    by_r = [0.0800150, 0.0725495, 0.0874805]  # the delta method, with numerical derivatives
    assert [index.value, index.low, index.high] == pytest.approx(by_r, abs=1e-7)
    assert "richest fifth" in page.finding


def test_without_errors_there_is_no_interval_and_the_page_says_why():
    rows = [line.split(b",") for line in QUINTILES.splitlines()]
    page = Visitor("concentration").upload("heat.csv", b"\n".join(b",".join(r[:3] + r[4:]) for r in rows))
    assert page.values[INDEX] == pytest.approx(0.080, abs=5e-4)
    assert not any(page.intervals.values())
    assert "No standard errors or limits" in page.text


def test_the_example_gives_rs_slope_index():
    page = Visitor("concentration", {"example": "life_expectancy_deprivation"})
    assert page.values[SLOPE] == pytest.approx(12.547847, abs=1e-6)
    assert "life expectancy is" in page.finding


def test_limits_are_found_with_their_level_which_is_saved():
    page = Visitor("grouped_lorenz").upload("areas.csv", LIMITS)
    assert page.widget("Level of the limits").value == 99.8
    narrow = page.intervals["Average"]
    wide = page.set("Level of the limits", 90).intervals["Average"]
    assert wide != narrow
    assert "<b>Bay</b>" in page.unfold().text
    assert page.table("Shrunken estimate")["Group"].iloc[0] == "<b>Bay</b>"
    assert Visitor().reopen(dump(page.takeaway().saved, with_data=True)).intervals["Average"] == wide


def test_a_tiny_area_does_not_top_the_ranking():
    rows = ["area,cases,population", "Tiny,1,100", "High,300,100000"]
    rows += [f"Town {letter},{190 + 3 * n},100000" for n, letter in enumerate("ABCDEFG")]
    page = Visitor("grouped_lorenz").upload("areas.csv", "\n".join(rows).encode()).unfold()
    assert page.table("Shrunken ratio")["Group"].iloc[0] == "High"
    assert "Above the 99.8% limit: High." in page.text
