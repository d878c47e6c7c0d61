"""The side panel's reshaping steps, and their way into scripts and saved analyses."""

import json
import runpy
import sys
from unittest.mock import patch

import pandas as pd
import pytest

from lorenz_core.proposal.shape import default_shape
from lorenz_dashboard.data_step.reading import load
from lorenz_dashboard.exports import saved
from lorenz_dashboard.visit.source import Source
from tests.helpers import ROOT
from tests.pages.driver import Visitor

DEATHS = b"county,deaths\n01001,9\n01003,10\n01005,4\n"
PEOPLE = b"fips,year,population\n1003,2020,100\n1001,2020,900\n1009,2020,70\n"
WEEKS = range(1, 53)
FORMAT_1 = ROOT / "tests" / "released" / "saved"


def gini_of_two(cases, people):
    """For two groups, the gap between one's shares of the cases and of the people."""
    return f"{abs(cases[0] / sum(cases) - people[0] / sum(people)):.3f}"


def run_script(page, folder, files):
    """The variables that the page's script leaves behind."""
    for name, content in {"analysis.py": page.takeaway().script, **files}.items():
        (folder / name).write_bytes(content)
    with patch.object(sys, "argv", ["analysis.py", *(str(folder / name) for name in files)]):
        return runpy.run_path(str(folder / "analysis.py"))


def joined(people=PEOPLE):
    page = Visitor("grouped_lorenz").upload("deaths.csv", DEATHS).set_named("step.join", True)
    return page.upload("people.csv", people, slot="joined")


def weekly_table():
    """One place has its cases in the first 13 weeks, and 500 more in an unknown week."""
    headings = ["unit,geo\\time", "2019W99", *(f"2019W{week:02}" for week in WEEKS), "Total"]
    cells = ["NR,AA", 500, *(40 if week <= 13 else 0 for week in WEEKS), 1020]
    return "".join("\t".join(map(str, row)) + "\n" for row in (headings, cells)).encode()


def test_a_join_finds_its_keys_and_shows_what_did_not_match(tmp_path, capsys):
    page = joined().confirm()
    assert page.named("keys").value == ["county"]
    assert page.readouts["Gini, observed"] == gini_of_two([9, 10], [900, 100])
    unmatched, unused = (table.value for table in page.app.sidebar.dataframe)
    assert (unmatched["county"].tolist(), unused["fips"].tolist()) == (["01005"], [1009])
    assert any("01005" in warning for warning in page.warnings)
    variables = run_script(page, tmp_path, {"deaths.csv": DEATHS, "people.csv": PEOPLE})
    assert variables["data"]["population"].dropna().tolist() == [900, 100]
    assert "no match for 1 of 3 rows" in capsys.readouterr().out


def test_a_join_that_would_multiply_rows_waits_for_a_filter():
    page = joined(PEOPLE + b"1003,2021,200\n1001,2021,800\n")
    assert "multiply" in page.errors[0] and not page.readouts
    page.set_named("filter", ["year"], "joined").set_named("keep.year", ["2021"], "joined").confirm()
    assert page.readouts["Gini, observed"] == gini_of_two([9, 10], [800, 200])


def test_a_join_is_saved_with_or_without_its_tables():
    page = joined().confirm()
    analysis = page.takeaway().saved
    whole = saved.dump(analysis, with_data=True)
    assert list(json.loads(whole)["attachments"]) == ["joined"]
    assert Visitor().reopen(whole).readouts == page.readouts

    other = Visitor().reopen(saved.dump(analysis, with_data=False)).go("grouped_lorenz")
    other.upload("deaths.csv", DEATHS)
    assert "people.csv" in other.errors[0] and not other.readouts
    assert other.upload("people.csv", PEOPLE, slot="joined").readouts == page.readouts


def test_an_example_cannot_be_joined_even_by_a_link():
    page = Visitor("grouped_lorenz", {"step.join": "true"})
    assert page.keyed("join/unavailable").disabled
    assert not any(box.key.startswith("file/joined/") for box in page.app.file_uploader)


def test_weeks_are_stacked_and_a_key_is_split_unasked(tmp_path):
    page = Visitor("seasonality").upload("weeks.tsv", weekly_table())
    assert all(said in page.text for said in ("was split into", "were stacked", "Week 99", '"Total"'))
    result = run_script(page, tmp_path, {"weeks.tsv": weekly_table()})
    assert result["data"]["cases"].sum() == 13 * 40
    assert "0.750" in page.readouts.values()  # all of the cases in a quarter of the weeks


def uploaded_case(page, name):
    return Visitor(page).upload(name, (ROOT / "tests" / "cases" / name).read_bytes())


def test_flagged_weeks_under_a_packed_key_need_two_choices():
    page = uploaded_case("seasonality", "09c_wide_weeks.tsv")
    assert not page.readouts
    page.confirm({"rows.across:sex": "only T", "rows.across:place": "only AA"})
    assert f"{430 + 437 + 444 + 451 + 458 + 465:,} cases" in page.finding


def test_years_with_dashes_and_a_total_need_one_choice():
    page = uploaded_case("grouped_lorenz", "14_dash_is_zero.csv").confirm({"rows.across:year": "only 2020"})
    assert page.values["Gini"] == pytest.approx(
        0.667, abs=5e-4
    )  # of 9, 12, 15 and five zeros: (12 + 5 x 36) / (8 x 36)


def test_only_a_page_for_groups_stacks_unasked():
    data = load(Source("weeks.tsv", weekly_table())).inspected
    assert list(default_shape(data, "seasonality").frame) == ["unit", "geo", "year", "week", "cases"]
    assert len(default_shape(data, "screening").frame) == 1


def test_missing_codes_a_cut_off_and_quantiles_reach_the_script(tmp_path):
    people = pd.DataFrame(
        {
            "income": range(10, 130, 10),
            "hba1c": [7.1, 6.5, 6.4, 5.0, 99, 5.1, 5.2, 5.3, 5.4, 5.5, 5.6, 5.7],
            "share": [11] + [1] * 11,
        }
    )
    content = people.to_csv(index=False).encode()
    page = Visitor("grouped_lorenz").upload("t.csv", content).choose({"layout": "values"})
    page.set_named("step.missing", True).set_named("step.missing.columns", ["hba1c"])
    page.set_named("step.missing.in.hba1c", ["99"])
    page.set_named("step.case", True).set_named("step.case.column", "hba1c").set_named(
        "step.case.low.hba1c", 6.5
    )
    page.set_named("step.cut", True).set_named("step.cut.column", "income").set_named("step.cut.groups", 2)
    page.set_named("step.cut.weights", "share").confirm({"value": "income"})
    rows = run_script(page, tmp_path, {"t.csv": content})["data"]
    assert rows["hba1c_case"].fillna(-1).tolist() == [1, 1, 0, 0, -1, *[0] * 7]
    assert rows.iloc[:, -1].value_counts(sort=False).tolist() == [1, 11]


def test_what_is_said_of_a_column_follows_the_filter():
    page = Visitor("grouped_lorenz").upload("t.csv", b"bmi\n22\n31\n999\n27\n")
    assert "holds 999" in page.text
    assert "holds 999" not in page.set_named("filter", ["bmi"]).set_named("to.bmi", 60).text


def test_dates_are_filtered_by_a_range_and_a_bad_one_is_named():
    content = b"day,income\n2020-01-01,1\n2020-06-01,1\n2020-06-30,3\n2021-01-01,50\n"
    page = Visitor("grouped_lorenz").upload("t.csv", content).choose({"layout": "values"})
    page.set_named("filter", ["day"]).set_named("from.day", "2020-06-01")
    assert '"soon" is not a date' in page.set_named("to.day", "soon").errors[0]
    assert page.set_named("to.day", "2020-06-30").confirm().values["Gini"] == pytest.approx(
        0.250, abs=5e-4
    )  # |1 - 3| / (2 x 4)


@pytest.mark.parametrize("path", sorted(FORMAT_1.glob("*.json")), ids=lambda path: path.name)
def test_format_1_is_migrated_once_and_keeps_its_own_settings(path):
    original, migrated = json.loads(path.read_text()), saved.load(path.read_bytes())
    assert migrated.settings.items() >= (original["settings"] | {"as_given": True}).items()
    assert bool(migrated.attachments) == bool(original["standard"])
    assert saved.load(saved.dump(migrated, with_data=True)) == migrated


def reopened_from_format_1(content, columns, settings):
    table = saved.SavedTable(None, "t.csv", Source("t.csv", content).digest, columns, {}, content)
    document = json.loads(saved.dump(saved.Saved("grouped_lorenz", settings, table), with_data=True))
    del document["attachments"]
    return Visitor().reopen(json.dumps(document | {"version": 1, "standard": None}).encode())


def test_format_1_still_reads_a_dash_as_missing():
    content = b"town,2020,2021,Total\nA,-,-,-\nB,-,3,3\nC,12,30,42\nD,9,2,11\nE,15,44,59\nTotal,36,79,115\n"
    settings = {"layout": "values", "value": "2020"}
    page = reopened_from_format_1(content, ["town", "2020", "2021", "Total"], settings)
    assert page.values["Gini"] == pytest.approx(0.111, abs=5e-4)  # of 9, 12 and 15: (3 + 3 + 6) / (3 x 36)
    page = Visitor("grouped_lorenz").upload("t.csv", content).confirm({"rows.across:year": "only 2020"})
    assert page.values["Gini"] == pytest.approx(0.467, abs=5e-4)  # with two zeros: (12 + 2 x 36) / (5 x 36)


def test_format_1_keeps_a_wide_table_wide_even_when_saved_again():
    content = b'"a,b",people,2010,2011\n"x,y",900,9,18\n"x,z",100,10,2\n'
    settings = {"layout": "counts", "cases": "2010", "population": "people", "group": "a,b"}
    page = reopened_from_format_1(content, ["a,b", "people", "2010", "2011"], settings)
    assert page.readouts["Gini, observed"] == gini_of_two([9, 10], [900, 100])
    again = page.go("grouped_lorenz").takeaway().saved
    assert again.settings["as_given"]
    assert not again.table.settings["wide"] and not again.table.settings["step.split"]


def test_an_unknown_attachment_is_refused():
    document = json.loads(saved.dump(saved.Saved("screening", {}, None), with_data=False))
    document["attachments"] = {"upload": {"example": "leukaemia"}}
    assert "does not know" in Visitor().reopen(json.dumps(document).encode()).errors[0]
