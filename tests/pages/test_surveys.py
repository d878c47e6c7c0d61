"""Survey designs and counted rows on the concentration page and the planner."""

import pandas as pd
import pytest
from pytest import approx

import lorenz_core as lc
from tests.helpers import ROOT
from tests.pages.plain import choices_for, confirm, confirmed, report_of, set_named, takeaway_of
from tests.pages.test_exports import run_script

COUNTED = b"risk,disease,count\n0.02,1,40\n0.02,0,1960\n0.1,1,70\n0.1,0,630\n0.3,1,90\n0.3,0,210\n"


@pytest.fixture
def survey():
    """A real design, with a region that only some clusters reach."""
    d = pd.read_csv(ROOT / "data" / "nhanes_2009_weighted.csv").dropna().iloc[::3]
    risk = d.groupby(["age_group", "sex"])["cholesterol_over_240"].transform("mean").round(4)
    region = ((d.psu == 1) | (d.stratum % 3 == 0)).map({True: "north", False: "south"})
    return d.assign(risk=risk, region=region).rename(columns={"cholesterol_over_240": "disease"})


def open_filtered(page, survey, tmp_path):
    path = tmp_path / "survey.csv"
    survey.to_csv(path, index=False)
    rows = {"filter": ["region"], "keep.region": ["north"]}
    return choices_for(page, path.read_bytes(), rows=rows), path


def design(d):
    return {"weights": d.exam_weight, "strata": d.stratum, "clusters": d.psu}


def test_a_filter_and_a_split_keep_the_whole_design(survey, tmp_path):
    d = survey
    choices, path = open_filtered("concentration", d, tmp_path)
    away = takeaway_of(set_named(confirm(choices, {"exposure": "age_group"}), "split", "sex"))
    inside = (d.region == "north") & (d.sex == "male")
    right = lc.concentration(d.disease, d.age_group, subset=inside, **design(d)).index
    alone = lc.concentration(d.disease[inside], d.age_group[inside], **design(d[inside])).index
    scripted = run_script(away.script, path)[0]["results"]["male"].index
    assert scripted.low == approx(right.low) and scripted.low != approx(alone.low)
    assert scripted in [readout.estimate for readout in away.document.report.readouts]
    assert "shared-clusters" in {note.code for note in away.document.report.notes}


def test_the_planner_guesses_the_design_and_keeps_it_under_a_filter(survey, tmp_path):
    d = survey
    choices, path = open_filtered("screening", d, tmp_path)
    away = takeaway_of(choices)
    names, _ = run_script(away.script, path)
    right = lc.screening(d.risk, d.disease, subset=d.region == "north", **design(d))
    assert names["result"].at(threshold=0.1).capture.low == approx(right.at(threshold=0.1).capture.low)
    cost = names["programme"].yields(names["scenarios"]["Your rule"]).cost
    assert cost in [readout.estimate for readout in away.document.report.readouts]


@pytest.mark.parametrize("page", ["screening", "concentration"])
def test_counted_rows_read_as_the_rows_written_out(page, tmp_path):
    path = tmp_path / "counted.csv"
    path.write_bytes(COUNTED)
    table = pd.read_csv(path)
    people = table.loc[table.index.repeat(table["count"]), ["risk", "disease"]]
    readouts = []
    for content in (COUNTED, people.to_csv(index=False).encode()):
        choices = confirmed(page, content, {"exposure": "risk"} if page == "concentration" else None)
        report = report_of(choices, intervals=True)
        readouts.append([readout.estimate.low for readout in report.readouts if readout.estimate])
    assert any(readouts[0]) and readouts[0] == approx(readouts[1])
