"""From settings to a Report and its files, with no page."""

import subprocess
import sys

import pytest

import lorenz_core as lc
from lorenz_dashboard import pipeline
from lorenz_dashboard.exports.saved import dump
from lorenz_dashboard.forms.controls import Controls
from lorenz_dashboard.forms.form import Field, Form
from lorenz_dashboard.visit.state import Visit
from tests.helpers import ROOT
from tests.pages.driver import Visitor
from tests.pages.plain import again, choices_for, field_named, report_of

# Equal populations with 0, 10 and 30 cases: the gaps add up to 60, so the Gini is 60 / (3 x 40).
AREAS = b"area,cases,population\nA,0,1000\nB,10,1000\nC,30,1000\n"
PROGRAM = """
import sys
from lorenz_dashboard import pipeline
from lorenz_dashboard.exports.formats import FORMATS, write_brief
from lorenz_dashboard.visit.state import Visit

visit = Visit()
saved = pipeline.restore(visit, sys.stdin.buffer.read())
choices = pipeline.make_choices(visit, saved.page, pipeline.source_of(visit, saved))
document = pipeline.take_away(choices, pipeline.work_out(choices)).document
files = [kind.write(document) for kind in FORMATS if kind.extension in ("html", "xlsx")]
assert [file[:2] for file in [*files, write_brief(document)]] == [b"<!", b"PK", b"<!"]
assert "streamlit" not in sys.modules
sys.stdout.buffer.write(document.report.finding.encode())
"""


def gini(report):
    return next(readout.estimate.value for readout in report.readouts if readout.label == "Gini, observed")


def test_a_saved_analysis_gives_the_pages_report_without_streamlit():
    page = Visitor("screening").set_named("way", "capacity").set_named("capacity", 7000)
    assert page.named("capacity").value == 7000 and page.finding != Visitor("screening").finding
    saved = dump(page.takeaway().saved, with_data=True)
    run = subprocess.run([sys.executable, "-c", PROGRAM], input=saved, capture_output=True, cwd=ROOT)
    assert run.stdout.decode() == page.finding, run.stderr.decode()


def test_a_field_changes_the_next_report():
    choices = choices_for("grouped_lorenz", AREAS, rows={"filter": ["area"]})
    assert gini(report_of(choices)) == pytest.approx(0.5)
    field_named(choices, "keep.area").on_change(["B", "C"])
    assert gini(report_of(again(choices))) == pytest.approx(20 / (2 * 40))


def test_an_analysis_saved_without_its_data_asks_for_them():
    choices = choices_for("grouped_lorenz", AREAS, rows={"filter": ["area"], "keep.area": ["B", "C"]})
    visit = Visit()
    content = dump(pipeline.take_away(choices, pipeline.estimate(choices)).saved, with_data=False)
    saved = pipeline.restore(visit, content)
    with pytest.raises(lc.DataError, match=r"table\.csv"):
        pipeline.source_of(visit, saved)
    visit.add_file("upload", "table.csv", AREAS)
    reopened = pipeline.make_choices(visit, saved.page, pipeline.source_of(visit, saved))
    assert gini(report_of(reopened)) == pytest.approx(0.25)


def test_choices_that_are_not_ready_give_no_number():
    choices = choices_for(
        "grouped_lorenz",
        AREAS,
        rows={"step.cut": True, "step.cut.column": "cases", "step.cut.by": "band", "step.cut.edges": "few"},
    )
    with pytest.raises(lc.DataError, match="not all numbers"):
        report_of(choices)


def test_controls_go_into_the_form_in_use_and_count_wherever_they_are():
    controls, elsewhere = Controls(Visit(), "page", {"b": ["x"]}), Form()
    controls.number("a", "A", 3)
    with controls.into(elsewhere), controls.fold("More"):
        assert controls.several("b", "B", {"x": "Ex", "y": "Why"}) == ["x"]
        controls.for_scope("other").switch("c", "C")
    assert [field.key for field in controls.form.every(Field)] == ["page/a"]
    assert [field.key for field in elsewhere.every(Field)] == ["page/b", "other/c"]
    assert controls.effective == {"a": 3, "b": ["x"]} and controls.shown == {"A": "3", "B": "Ex"}
