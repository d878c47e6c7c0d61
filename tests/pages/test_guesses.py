"""Tables on which a wrong guess or a slip would give a plausible wrong result."""

import pandas as pd

from tests.pages.driver import Visitor

AREAS = pd.DataFrame(
    {
        "District": [f"D{i:02}" for i in range(12)],
        "Smoke": [7.5, 2.5, 9.5, 1.5, 4.5, 8.5, 3.5, 6.5, 0.5, 5.5, 11.5, 10.5],
        "Person-years": range(9000, 21_000, 1000),
        "Cases": range(20, 32),
    }
)


def uploaded(page, table):
    return Visitor(page).upload("t.csv", table.to_csv(index=False).encode())


def test_a_district_code_is_never_guessed_as_the_exposure():
    assert uploaded("concentration", AREAS).widget("Exposure to rank by").value == "Smoke"
    bare = uploaded("concentration", AREAS.drop(columns="Smoke"))
    assert "Still to choose in the side panel: Exposure to rank by" in bare.text


def test_swapped_or_repeated_counts_are_questioned():
    page = uploaded("grouped_lorenz", AREAS)
    assert "swapped" not in page.text
    assert "both the cases and the population" in page.set("Population", "Cases").text
    assert "not swapped" in page.set("Cases", "Person-years").set("The population counts", "person-time").text


def test_a_running_number_is_no_marker_and_a_low_marker_can_be_turned():
    table = pd.DataFrame({"Nr": range(40), "ferritin": [10, 30, 20, 40] * 10, "ill": [1, 1, 0, 0] * 10})
    page = uploaded("diagnostic", table)
    assert page.widget("Marker or rating").value == "ferritin"
    assert page.readouts["AUC"] == "0.250" and "say so in the side panel" in page.text  # one pair of four
    assert page.set("Low values mean disease", True).readouts["AUC"] == "0.750"
    assert "say so in the side panel" not in page.text


def test_compared_groups_say_when_their_references_differ():
    page = Visitor("risk_percentile").set("Compare groups by", "sex")
    assert "percentage points above" in page.finding
    assert "against 2;" in page.text and "own reference" not in page.text
    assert "own reference" in page.set("Reference exposure", "percentile").text
