import contextlib
import io
import json
import os
import re
import subprocess
import sys
import zipfile
from xml.etree import ElementTree

import pandas as pd
import pytest
from pytest import approx

import lorenz_core as lc
from lorenz_dashboard.catalogue import PAGE_ENTRIES
from lorenz_dashboard.exports.files import to_csv
from lorenz_dashboard.exports.images import to_images
from lorenz_dashboard.exports.webpage import to_html
from lorenz_dashboard.exports.workbook import to_workbook
from lorenz_dashboard.reports.figure import Figure
from lorenz_dashboard.reports.report import Readout, Sheet
from tests.helpers import ROOT
from tests.pages.driver import Visitor
from tests.pages.plain import choices_for, confirm, takeaway_of

HOSTILE = '=HYPERLINK("x")\'); raise SystemExit # """ </script><b>$a^$ {name}\\'


def run_script(script, *paths):
    names, printed = {}, io.StringIO()
    with pytest.MonkeyPatch.context() as patch, contextlib.redirect_stdout(printed):
        patch.chdir(ROOT / "data")
        patch.setattr(sys, "argv", ["analysis.py", *map(str, paths)])
        exec(script, names)
    return names, printed.getvalue()


def numbers_in(printed):
    """To four significant figures, as the library prints its estimates."""
    return {f"{float(number):.4g}" for number in re.findall(r"-?\d+(?:\.\d+)?(?:e[-+]\d+)?", printed)}


@pytest.mark.parametrize(
    ("name", "table"), [(name, table) for name, entry in PAGE_ENTRIES.items() for table in entry.examples]
)
def test_the_script_prints_the_pages_numbers(name, table):
    away = takeaway_of(choices_for(name, table, {"level": 90}))
    names, printed = run_script(away.script)
    estimates = [readout.estimate for readout in away.document.report.readouts]
    if away.document.track.of_periods:  # the slope and the latest index, then figures from the table
        latest = names["over_time"].table.iloc[-1]
        assert repr(estimates[0]) in printed
        assert (estimates[1].value, estimates[1].low, estimates[1].high) == tuple(
            latest[["index", "low", "high"]]
        )
        assert [each.value for each in estimates[2:]] == approx(list(1e5 * latest[["overall", "absolute"]]))
        return
    assert repr(estimates[0]) in printed and any(estimate.low is not None for estimate in estimates[:3])
    for estimate in estimates:
        if estimate.low is None:
            assert f"{estimate.value:.4g}" in numbers_in(printed)
        else:
            assert repr(estimate) in printed


def test_scripts_for_a_split_a_standard_population_and_no_table():
    away = Visitor("lifespan", {"split": "sex"}).takeaway()
    names, _ = run_script(away.script)
    assert [result.gini for result in names["results"].values()] == [
        r.estimate for r in away.document.report.readouts if r.label.startswith("Gini")
    ]
    causes = next(sheet for sheet in away.document.blocks(Sheet) if sheet.title == "Change by cause")
    assert sorted(names["causes"].table.variability_2_low) == sorted(
        causes.frame["Years between two lives, low"]
    )

    away = Visitor("risk_percentile", {"example": "heart_disease_cohort", "standard": "example"}).takeaway()
    assert run_script(away.script)[0]["result"].attributable_risk.value == approx(0.327717, abs=1e-6)

    away = Visitor("screening", {"example": "none", "auc": "0.8"}).takeaway()
    names, _ = run_script(away.script)
    assert (
        names["programme"].yields(names["scenarios"]["Your rule"]).cost
        == away.document.report.readouts[3].estimate
    )


@pytest.mark.parametrize("name", [name for name, entry in PAGE_ENTRIES.items() if entry.examples])
def test_each_export_holds_all_of_the_report(name):
    document = takeaway_of(choices_for(name, PAGE_ENTRIES[name].first_example)).document
    sheets, figures = list(document.blocks(Sheet)), list(document.blocks(Figure))
    workbook = list(
        pd.read_excel(io.BytesIO(to_workbook(document)), sheet_name=None, engine="calamine").values()
    )[1:]
    for sheet, written in zip(sheets, workbook, strict=True):
        numbers = sheet.frame.select_dtypes("number")
        assert written[list(numbers)].to_numpy(dtype=float) == approx(
            numbers.to_numpy(dtype=float), nan_ok=True
        )
    html = to_html(document).decode()
    payloads = [
        json.loads(text) for text in re.findall('<script type="application/json">(.*?)</script>', html)
    ]
    explorer, *others = [payload for payload in payloads if "figure" in payload]
    maps = [payload for payload in payloads if "figure" not in payload]
    assert [drawing["digest"] for drawing in maps] == ([explorer["map"]] if document.report.area_map else [])
    drawn = [explorer["figure"], explorer["companion"], *(other["figure"] for other in others)]
    assert [figure["title"] for figure in drawn if figure] == [figure.title for figure in figures]
    assert explorer["stops"][explorer["at"]]["finding"] == document.report.finding
    assert len(explorer["stops"]) > 1 and html.count("<caption>") == len(sheets)
    assert all(f"<b>{readout.text}</b>" in html.replace("&lt;", "<") for readout in document.blocks(Readout))
    assert "<math" in html and f"Lorenz Lab {lc.__version__}, random seed 0" in html
    files = zipfile.ZipFile(io.BytesIO(to_images(document)))
    assert [name[-3:] for name in files.namelist()] == ["svg", "png"] * (len(figures) + len(maps))
    assert int.from_bytes(files.read(files.namelist()[1])[16:20]) == 1950  # the PNG's width
    written = "".join(ElementTree.fromstring(files.read(files.namelist()[0])).itertext())
    labels = [side.label for mark in document.report.marks for side in (mark.across, mark.up) if side]
    assert labels and all(label in written for label in labels)


def test_a_visitors_text_stays_text_in_every_export(tmp_path):
    table = pd.DataFrame(
        {f"dose {HOSTILE}": [HOSTILE, "@b", "+c"], "cases": [5, 10, 30], "people": [100] * 3}
    )
    path = tmp_path / "t.csv"
    table.to_csv(path, index=False)
    away = (
        Visitor("concentration")
        .upload('it\'s """.csv', path.read_bytes())
        .set_named("exposure", table.columns[0])
        .confirm()
        .takeaway()
    )
    assert run_script(away.script, path)[0]["result"].table.level[0] == HOSTILE

    html = to_html(away.document).decode()
    assert "<b>$a" not in html and "&lt;/script&gt;&lt;b&gt;$a" in html
    workbook = zipfile.ZipFile(io.BytesIO(to_workbook(away.document)))
    assert not any(re.search(rb"<f>|<hyperlink", workbook.read(name)) for name in workbook.namelist())
    assert b"HYPERLINK" in workbook.read("xl/sharedStrings.xml")
    levels = pd.read_csv(io.BytesIO(to_csv(next(away.document.blocks(Sheet))))).Level
    assert levels.tolist() == [f"'{HOSTILE}", "'@b", "'+c"]
    images = zipfile.ZipFile(io.BytesIO(to_images(away.document)))
    assert HOSTILE in "".join(ElementTree.fromstring(images.read(images.namelist()[2])).itertext())


def test_a_script_prints_to_a_console_that_lacks_its_characters(tmp_path):
    table = "區,cases,population\n北,12,15000\n東,30,22000\n南,85,31000\n西,,9000\n".encode()
    (tmp_path / "table.csv").write_bytes(table)
    (tmp_path / "analysis.py").write_bytes(takeaway_of(confirm(choices_for("grouped_lorenz", table))).script)
    environment = os.environ | {"PYTHONIOENCODING": "cp1252", "PYTHONPATH": str(ROOT)}
    run = subprocess.run([sys.executable, "analysis.py"], cwd=tmp_path, env=environment, capture_output=True)
    assert run.returncode == 0, run.stderr
    assert rb"\u5317" in run.stdout
