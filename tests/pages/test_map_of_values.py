import pandas as pd
from pytest import approx

import lorenz_core as lc
from tests.pages.plain import confirmed, report_of

YEARS = {"Japan": 84.0, "Chad": 52.0, "Peru": 74.0, "India": 68.0, "France": 82.0, "Kenya": 62.0}


def test_named_values_are_listed_along_the_curve():
    table = lc.lorenz([6, None, 2], weights=[1, 1, 3], labels=["a", "b", None], resamples=0).table
    assert table["group"].tolist() == ["", "a"]
    assert table["ratio"].tolist() == approx([2 / 3, 2])
    assert table["cumulative_population"].tolist() == approx([0.75, 1])


def test_one_value_for_each_country_gets_the_built_in_map():
    table = pd.DataFrame({"country": list(YEARS), "value": list(YEARS.values())})
    areas = report_of(confirmed("grouped_lorenz", table)).area_map.areas
    placed = sorted((area for area in areas if area.place is not None), key=lambda area: area.place)
    assert [area.name for area in placed] == sorted(YEARS, key=YEARS.get)
