"""Results in a notebook: their tables, and their curves drawn with Matplotlib."""

import io
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import lorenz_core as lc
from lorenz_core.results import Result
from tests.core.test_arguments import CALLS, call

MARKUP = '<b onclick="x()">R & D</b>'
STUDY = pd.DataFrame(
    {
        "ill": [1] * 100 + [0] * 100,
        "smokes": [1] * 60 + [0] * 40 + [1] * 20 + [0] * 80,
        "older": [1, 1, 1, 0] * 25 + [1, 0] * 50,
    }
)


def shown(result):
    return ElementTree.fromstring(result._repr_html_())


def rows(result):
    return {name.text: [cell.text for cell in cells] for name, *cells in shown(result).iter("tr")}


def test_an_estimate_has_a_row_with_its_interval_and_method():
    result = lc.grouped_concentration([10, 40], [500, 500], resamples=0)
    index = result.index
    assert rows(result)["index"] == ["0.3", f"{index.low:.4g} to {index.high:.4g}", index.method]


def test_every_functions_result_shows_all_its_notes():
    results = [result for result in map(call, CALLS) if isinstance(result, Result)]
    assert len(results) > 40
    for result in results:
        text = "".join(shown(result).itertext())
        assert text.startswith(type(result).__name__)
        assert all(note.message in text for note in (*result.notes, *getattr(result, "doubts", ())))


def test_the_planners_results_are_tables_too():
    rule = lc.screening([0.1, 0.2, 0.3, 0.4], ages=[60, 40, 70, 45])
    half, quarter = rule.at(share=0.5), rule.at(share=0.25)
    programme = lc.Programme(population=1000, uptake=0.8)
    assert rows(half)["capture"][0] == "0.7"  # 0.3 + 0.4, of risks that add up to 1
    assert rows(programme.yields(half))["found"][0] == "140"  # 250 cases, times 0.7, times 0.8
    assert rows(programme.gain(half, over=quarter))["invited"] == ["250"]
    assert rows(lc.compare_rules(half, rule.aged(50).at(share=1)))["more_cases"][0] == "0.3"  # less 0.1 + 0.3


def test_a_warning_stands_above_the_table():
    _, warning, table, *_ = shown(lc.lorenz([1, None, 3], resamples=0))
    assert "".join(warning.itertext()).startswith("Warning: 1 of 3 rows was left out")
    assert table.tag == "table"


def test_a_figure_within_a_part_is_named_by_the_python_that_reaches_it():
    result = lc.compare_models(
        STUDY, outcome="ill", models={"age": ["older"], "smoking": ["smokes"]}, resamples=0
    )
    assert rows(result)["models['age'].method_b.gini"] == ["0.25"]  # 75% of cases less 50% of controls
    assert rows(result)["differences[0].method_b"] == ["0.15"]  # 60% less 20%, less that


def test_a_warning_within_a_part_is_shown_once():
    shared, own = lc.Note("a", "Shared.", "warning"), lc.Note("b", "Its own.", "warning")
    plain = lc.grouped_lorenz([10, 40], [500, 500], resamples=0)
    result = replace(plain, notes=(shared,), crude=replace(plain, notes=(shared, own)))
    said = ["".join(paragraph.itertext()) for paragraph in shown(result).iter("p")]
    assert said == ["GroupedLorenz", "Warning: Shared.", "Warning (crude): Its own."]


def test_a_long_list_of_parts_says_how_many_it_leaves_out():
    table = rows(lc.split_rows(pd.DataFrame({"year": range(2000, 2020), "cases": 1}), "year"))
    assert len(table) == 13
    assert table["groups"] == ["and 8 more"]


@pytest.mark.parametrize(
    "make",
    [
        lambda: lc.lorenz(pd.Series([1, None, 3], name=MARKUP), resamples=0),
        lambda: lc.order_labels([MARKUP, "b"]),
        lambda: lc.split_rows(pd.DataFrame({"key": [MARKUP], MARKUP: [1]}), "key"),
        lambda: lc.compare_models(
            STUDY, outcome="ill", models={MARKUP: ["older"], "b": ["smokes"]}, resamples=0
        ),
        lambda: lc.screening([0.1, 0.4] * 50, groups=["a", MARKUP] * 50).at(threshold=0.2).unevenness(),
    ],
    ids=["in a note", "in a value", "in a key and a heading", "in a model's name", "in a subgroup's name"],
)
def test_users_text_stays_text(make):
    page = shown(make())
    assert MARKUP in "".join(page.itertext())
    assert page.find(".//b") is None


def test_a_curve_is_drawn_with_its_band_and_the_diagonal():
    curve = lc.grouped_concentration([10, 40], [500, 500], resamples=0).curve
    ax = Figure().subplots()
    assert curve.plot(ax) is ax
    diagonal, line = (line.get_xydata().tolist() for line in ax.lines)
    assert diagonal == [[0, 0], [1, 1]]
    assert line == [[0, 0], [0.5, 0.2], [1, 1]]
    outline = ax.collections[0].get_paths()[0].vertices
    assert set(outline[outline[:, 0] == 0.5, 1]) == {curve.band.low[50], curve.band.high[50]}


def test_without_axes_a_curve_gets_a_figure_of_its_own():
    matplotlib.use("agg")
    curve = lc.Curve(np.array([0, 0.5, 1]), np.array([0, 0.2, 1]))
    first, second = curve.plot(), curve.plot()
    pyplot.close("all")
    assert first.figure is not second.figure
    assert not first.collections


def test_curves_on_the_same_axes_share_a_diagonal_and_keep_their_labels_as_written():
    curve = lc.grouped_lorenz([10, 40], [500, 500], resamples=0).curve
    ax = Figure().subplots()
    ax.set_ylabel("Deaths")
    labels = ["$10 to $20", "_other"]
    for label in labels:
        curve.plot(ax, label=label)
    assert [line.get_linestyle() for line in ax.lines[1:]] == ["-", "--"]
    picture = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(picture, format="svg")
    texts = ElementTree.fromstring(picture.getvalue()).iterfind(".//{*}text")
    assert {*labels, "Deaths"} <= {text.text.strip() for text in texts}


def test_a_figure_in_place_of_axes_is_refused():
    with pytest.raises(lc.DataError, match="needs an Axes"):
        lc.lorenz([1, 2], resamples=0).curve.plot(Figure())
