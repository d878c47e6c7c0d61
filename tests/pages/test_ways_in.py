"""Archives, serial dates, text and loose names on a page, and in what is taken away from it."""

import csv
import io
import runpy
import zipfile

import pandas as pd

from lorenz_dashboard.exports import saved
from tests.helpers import ROOT
from tests.pages.driver import Visitor

CASES = ROOT / "tests" / "cases"


def rows_of(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))


def data_of_script(page, files, folder, monkeypatch):
    for name, content in {**files, "script.py": page.takeaway().script}.items():
        (folder / name).write_bytes(content)
    monkeypatch.chdir(folder)
    monkeypatch.setattr("sys.argv", ["script.py"])
    return runpy.run_path("script.py")["data"]


def reopened(page):
    return Visitor().reopen(saved.dump(page.takeaway().saved, with_data=True))


def test_who_is_invited_gives_back_every_cell():
    content = (CASES / "cells_that_look_like_numbers.csv").read_bytes()
    content += b"-1.50, ash ,NA,=1+1,0.30,1\n+1+1,-,0250,@A1,.3,0\n"
    page = Visitor("screening").upload("list.csv", content)
    expected = rows_of(content)
    expected[-2][3], expected[-1][0], expected[-1][3] = "'=1+1", "'+1+1", "'@A1"
    assert [row[:6] for row in rows_of(page.confirm().takeaway().invitations())] == expected


def test_a_column_kept_as_text_is_four_categories(tmp_path, monkeypatch):
    content = (CASES / "keep_as_text.csv").read_bytes()
    page = Visitor("case_control").upload("grades.csv", content)
    page.decide("stray:grade", "keep as text").confirm()
    assert "grade" in page.named("predictors").value and page.readouts and not page.errors
    data = data_of_script(page, {"grades.csv": content}, tmp_path, monkeypatch)
    assert data["grade"].cat.categories.tolist() == ["1", "2", "3", "high grade"]
    assert reopened(page).values == page.values


def test_a_table_of_an_archive_and_its_serial_dates_are_chosen_and_kept(tmp_path, monkeypatch):
    days = [day for day in range(45292, 45658) for _ in range(day % 5)]  # 2024
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("cases.csv", pd.DataFrame({"onset_date": days, "sex": "f"}).to_csv(index=False))
        archive.writestr("other.csv", "a,b\n" + "1,2\n" * 2000)
    page = Visitor("seasonality").upload("both.zip", file.getvalue())
    assert "Which is the table to read?" in page.text and not page.readouts
    page.decide("file", "cases.csv").decide("serial_dates:onset_date", "dates").confirm()
    assert "45292 is 1 January 2024" in page.text and f"{len(days)} cases" in page.text
    assert len(data_of_script(page, {"both.zip": file.getvalue()}, tmp_path, monkeypatch))
    assert reopened(page).finding == page.finding


def test_names_matched_loosely_are_listed_and_can_be_refused(tmp_path, monkeypatch):
    files = {
        "deaths.csv": "place,deaths\nSão Bento,9\nPlain,10\nHill,4\n".encode(),
        "people.csv": b"name,population\nSao Bento,900\nPlain,100\nHill,70\n",
    }
    page = Visitor("grouped_lorenz").upload("deaths.csv", files["deaths.csv"]).set_named("step.join", True)
    page.upload("people.csv", files["people.csv"], slot="joined").confirm()
    assert page.table("Second table")["Second table"].to_dict() == {"São Bento": "Sao Bento"}
    assert any('"São Bento" with "Sao Bento"' in warning for warning in page.warnings)
    assert data_of_script(page, files, tmp_path, monkeypatch)["population"].sum() == 1070
    page.set_named("exact", True).confirm()
    assert data_of_script(page, files, tmp_path, monkeypatch)["population"].sum() == 170
    assert reopened(page).values == page.values
