"""Published estimates, and the funnel plot, as a visitor meets them."""

import numpy as np
import pandas as pd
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
    assert page.check().named("limits_level").value == 99.8
    narrow = page.confirm().intervals["Average"]
    wide = page.confirm({"limits_level": 90}).intervals["Average"]
    assert wide != narrow
    assert "<b>Bay</b>" in page.unfold().text
    assert page.table("Shrunken")["Group"].iloc[0] == "<b>Bay</b>"
    assert Visitor().reopen(dump(page.takeaway().saved, with_data=True)).intervals["Average"] == wide


def test_a_tiny_area_does_not_top_the_ranking():
    rows = ["area,cases,population", "Tiny,1,100", "High,300,100000"]
    rows += [f"Town {letter},{190 + 3 * n},100000" for n, letter in enumerate("ABCDEFG")]
    page = Visitor("grouped_lorenz").upload("areas.csv", "\n".join(rows).encode()).unfold()
    assert page.table("Shrunken")["Group"].iloc[0] == "High"
    assert '"High" lies above the 99.8% limit' in page.text


def test_a_heat_export_is_held_at_one_indicator_and_one_dimension():
    wealth = [line.split(",") for line in QUINTILES.decode().splitlines()[1:]]
    places = [["Rural", "0", "70.1", "0.9", "4157.7"], ["Urban", "0", "89.8", "0.8", "3000.0"]]
    lines = ["indicator_name,dimension,subgroup,subgroup_order,estimate,se,population,ordered_dimension"]
    for name, scale in (("Births attended", 1), ("Vaccinated", 0.7)):
        for dimension, rows, ordered in (("Wealth", wealth, 1), ("Residence", places, 0)):
            for group, order, *figures in rows:
                scaled = ",".join(f"{scale * float(figure):.2f}" for figure in figures)
                lines.append(f"{name},{dimension},{group},{order},{scaled},{ordered}")
    page = Visitor("concentration").upload("heat.csv", "\n".join(lines).encode())
    page.confirm({"rows.across:indicator_name": "only Births attended"})
    assert 'Only rows where "dimension" is Wealth' in page.text
    assert page.values[INDEX] == pytest.approx(0.080015, abs=1e-6)


@pytest.mark.parametrize(("errors", "allowance"), [(True, ", allowing for chance"), (False, "")])
def test_estimates_are_mapped(errors, allowance):
    counties = (
        pd.read_csv(ROOT / "data" / "pennsylvania_lung_cancer.csv").groupby("county")["population"].sum()
    )
    table = counties.reset_index().assign(life_expectancy=np.linspace(83.05, 74.1, len(counties)))
    table = table.assign(se=(200 / table["population"] ** 0.5).round(3)) if errors else table
    page = Visitor("grouped_lorenz").upload("areas.csv", table.to_csv(index=False).encode())
    drawn = (
        page.upload("pennsylvania_counties.geojson", slot="boundaries").takeaway().document.report.area_map
    )
    shades = {area.name: area.shade for area in drawn.areas}
    assert drawn.title == f"Ratio of estimate to average{allowance}"
    assert shades["Allegheny"] > 3 > shades["York"]
