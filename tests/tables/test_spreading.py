"""Deaths and populations that share one column of values."""

import pandas as pd
import pytest

import lorenz_core as lc

LONG = pd.DataFrame(
    {
        "area": ["B", "A", "A", "B", "C"],
        "coast": ["yes", "no", "no", "yes", "no"],
        "measure": ["Deaths", "Population", "Deaths", "Population", "Population"],
        "unit": ["Number", "Persons", "Number", "Persons", "Persons"],
        "value": [9, 500, 3, 800, 100],
    }
)


def spread(frame):
    return lc.spread_measures(frame, "measure", values="value", by=["area"])


def test_each_figure_finds_its_row_and_a_lacking_one_is_blank():
    wide = spread(LONG)
    assert wide.frame.fillna(-1).to_dict("list") == {
        "area": ["B", "A", "C"],
        "coast": ["yes", "no", "no"],
        "Deaths": [9, 3, -1],
        "Population": [800, 500, 100],
    }
    assert [note.code for note in wide.notes] == ["spread"] and '"unit"' in wide.notes[0].message


@pytest.mark.parametrize("name, deaths, people", [("unit", "per thousand", "thousands"), ("UNIT_MULT", 0, 3)])
def test_a_scale_is_not_lost_with_its_column(name, deaths, people):
    scaled = LONG.assign(**{name: LONG.measure.map({"Deaths": deaths, "Population": people})})
    assert [note.columns for note in spread(scaled).notes if note.severity == "warning"] == [("Population",)]


def test_a_measure_given_twice_or_unnamed_is_refused():
    with pytest.raises(lc.DataError, match="given again"):
        spread(LONG.assign(area="A"))
    with pytest.raises(lc.DataError, match="no measure is named"):
        spread(LONG.assign(measure=LONG.measure.where(LONG.value > 3)))
