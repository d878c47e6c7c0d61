"""Links, and saved analyses."""

import json

import pytest

from lorenz_dashboard.exports.saved import dump
from tests.helpers import ROOT, example
from tests.pages.driver import Visitor

SUPPRESSED = b"area;cases;people\nsecretville;18;900\nb;20;100\nc;<5;100\n"
VERSION_1 = ROOT / "tests/reference/planner_version_1.lorenz.json"


def test_a_link_opens_the_same_view():
    page = Visitor("lognormal")
    assert page.link == {}
    page.set_named("example", "tuberculosis")
    page.set_named("keep.country", ["Thailand"]).drag(35).set_named("cuts.low", None).set_named(
        "cuts.high", None
    )
    other = Visitor("lognormal", page.link)
    assert (other.finding, other.readouts, other.intervals) == (page.finding, page.readouts, page.intervals)
    assert (
        "35%" in other.finding
        and other.readouts["Gini of age, fitted"] != "0.242"
        and other.named("cuts.low").value is None
    )


def test_a_link_carries_the_planners_scenarios():
    page = Visitor("screening").drag(45).pin().unfold()
    assert (
        Visitor("screening", page.link).unfold().table("Scenario").equals(page.table("Scenario"))
        and len(page.table("Scenario")) == 5
    )


@pytest.mark.parametrize(
    ("name", "query"),
    [
        ("case_control", {"example": "../secrets", "at": "50"}),
        (
            "case_control",
            {
                "at": "500",
                "predictors": '["gone"]',
                "prevalence": "NaN",
                "outcome": "{}",
                "level": "[",
                "what": "1",
            },
        ),
        (
            "screening",
            {
                "line": '["nothing","share",0.5]',
                "scenarios": "7",
                "way": "x",
                "uptake": '"\\ud800"',
                "example": "[]",
            },
        ),
        ("screening", {"line": '["","share",7]', "filter": "[[]]", "test_cost": "1e999"}),
        ("learn", {"lesson": "99", "setting1": "x", "cases": "[1]"}),
        ("simulation", {"cases": "1000000", "runs": "99999"}),
    ],
)
def test_a_stale_or_mistyped_link_falls_back_to_defaults(name, query):
    page, usual = Visitor(name, query), Visitor(name)
    assert (page.readouts, page.text) == (usual.readouts, usual.text) and not page.errors


def test_nothing_from_an_upload_enters_the_address():
    page = Visitor("grouped_lorenz").drag(30)
    assert page.link["at"] == "30"
    assert page.upload("t.csv", SUPPRESSED.replace(b"<", b"")).set_named("filter", ["area"]).link == {}
    page = Visitor("risk_percentile", {"example": "light_chain_cohort", "standard": "upload"})
    page.upload("secret.csv", b"secret\n1\n2\n3\n", slot="standard").set_named(
        "exposure", "secret", "standard"
    )
    assert page.readouts and "secret" not in str(page.link)


@pytest.fixture(scope="module")
def answered():
    page = Visitor("grouped_lorenz").upload("t.csv", SUPPRESSED)
    page.questions_about_the_file[0].set_value("use half the limit")
    page.run().confirm().set_named("filter", ["area"]).set_named("keep.area", ["b", "c"]).drag(50)
    return page.finding, page.readouts, page.takeaway().saved


def test_a_saved_analysis_reopens_with_its_data(answered):
    finding, readouts, saved = answered
    page = Visitor().reopen(dump(saved, with_data=True))
    assert (page.finding, page.readouts) == (finding, readouts) and readouts["Gini, observed"] == "0.389"


def test_without_its_data_it_asks_for_the_file(answered):
    finding, _, saved = answered
    content = dump(saved, with_data=False)
    assert b"secretville" not in content and json.loads(content)["table"]["base64"] is None
    page = Visitor().reopen(content).go("grouped_lorenz")
    assert "Upload t.csv" in page.app.sidebar.info[0].value
    assert page.upload("t.csv", SUPPRESSED).finding == finding
    other = Visitor().reopen(content).go("grouped_lorenz").upload("t.csv", SUPPRESSED.replace(b"<", b""))
    assert "not the same file" in other.app.sidebar.warning[0].value


def test_an_example_with_an_uploaded_standard_reopens():
    standard = example("nhanes_2017_income_health")[["sex", "cholesterol_mg_dl"]].to_csv(index=False).encode()
    page = Visitor("risk_percentile", {"example": "heart_disease_cohort", "standard": "upload"}).upload(
        "s.csv", standard, slot="standard"
    )
    again = Visitor().reopen(dump(page.takeaway().saved, with_data=True))
    assert (again.readouts, again.intervals) == (page.readouts, page.intervals) and page.readouts


def test_a_version_1_file_opens_whole():
    page = Visitor().reopen(VERSION_1.read_bytes())
    table = page.unfold().table("Scenario").set_index("Scenario")
    # The ten people of the planner's template, four of them cases, stand for 1,000; all come, and the test is
    # perfect.
    assert table.Found.round(6).to_dict() == {
        "No one": 0,
        "Top fifth": 200,
        "Your rule": 300,
        "Everyone": 400,
    }
    # 400 invited at 2 + 20, and 300 follow-ups at 150
    assert round(page.values["Total cost"], 6) == 53_800


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:-40], "not a saved analysis"),
        (lambda text: "area,cases\n", "not a saved analysis"),
        (lambda text: "[" * 100_000, "not a saved analysis"),
        (lambda text: text.replace('"version": 1', '"version": 4'), "newer Lorenz Lab"),
        (lambda text: text.replace('"base64": "cm', '"base64": "AA'), "altered or cut short"),
        (lambda text: text.replace('"page": "screening"', '"page": "../app"'), "does not exist"),
        (
            lambda text: text.replace('"choices": {}', '"choices": 3'),
            '"choices" is missing or of the wrong kind',
        ),
    ],
)
def test_a_damaged_or_newer_file_changes_nothing(damage, message):
    page = Visitor("screening").set_named("test_cost", 33)
    before = page.readouts
    assert message in page.reopen(damage(VERSION_1.read_text()).encode()).errors[0]
    assert page.go("screening").readouts == before
