"""Starting from a file on the home page."""

import pytest

from lorenz_dashboard.catalogue import PAGE_ENTRIES
from tests.helpers import ROOT, example
from tests.pages.driver import Visitor

DISTRICTS = b"Kreis,Ursache,Tote,Einwohner\n" + b"".join(
    b"%s,%s,%d,%d\n" % (area, cause, deaths, people)
    for area, people, both in [(b"Aue", 9000, (4, 5)), (b"Berg", 1000, (3, 7))]
    for cause, deaths in zip((b"Herz", b"Krebs"), both, strict=True)
)


def test_the_first_curve_can_be_dragged_and_gives_way_to_an_upload():
    people = example("diabetes_screening").sort_values("predicted_risk", ascending=False)
    reached = people.undiagnosed_diabetes[:2001].sum() / people.undiagnosed_diabetes.sum()
    visitor = Visitor().drag(50)
    assert f"the 50% of adults at highest risk would reach {reached:.0%}" in visitor.finding
    assert visitor.upload("kreise.csv", DISTRICTS).explorer is None


def test_a_table_is_described_and_leads_to_its_result():
    visitor = Visitor().upload("kreise.csv", DISTRICTS)
    assert 'one row for each "Kreis" and "Ursache"' in visitor.text
    assert visitor.is_offered("grouped_lorenz")
    assert not visitor.is_offered("seasonality")
    assert "The table lacks" in visitor.text
    visitor.press_button_to("grouped_lorenz").go("grouped_lorenz").confirm()
    # Two groups: the Gini is the richer one's share of cases less its share of people.
    assert float(visitor.readouts["Gini, observed"]) == pytest.approx(10 / 19 - 0.1, abs=5e-4)


@pytest.mark.parametrize("page", [name for name, entry in PAGE_ENTRIES.items() if entry.examples])
def test_a_pages_own_example_is_offered_that_page(page):
    name = f"{PAGE_ENTRIES[page].first_example}.csv"
    visitor = Visitor().upload(name, (ROOT / "data" / name).read_bytes())
    assert visitor.is_offered(page)


def test_a_damaged_saved_analysis_leaves_the_table_in_place():
    visitor = Visitor().upload("kreise.csv", DISTRICTS)
    visitor.upload("saved.json", b'{"format": "lorenz-lab-analysis", "vers')
    assert "damaged" in visitor.errors[0]
    assert "kreise.csv has 4 rows" in visitor.text


def test_a_file_that_is_no_table_gets_a_message():
    assert Visitor().upload("photo.png", b"\x89PNG\r\n\x1a\n" + bytes(200)).errors
