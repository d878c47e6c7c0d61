"""The planner on tables of groups: expected cases, age windows, and who is invited."""

import io

import pandas as pd

from tests.pages.driver import Visitor
from tests.pages.test_exports import run_script


def invitations(page):
    rows = pd.read_csv(io.BytesIO(page.takeaway().invitations()))
    return rows, rows.iloc[:, -1] == "yes"


def test_ready_made_expected_cases_set_the_order():
    table = b"area,cases,expected,population\nYoung,200,100.5,50000\nOld,800,899.5,50000\n"
    page = Visitor("screening").upload("t.csv", table)
    assert (
        page.finding.startswith("Inviting the 50% with ratio (against expected cases)")
        and "that is Young" in page.text
    )
    assert invitations(page)[1].tolist() == [True, False]


def test_areas_are_invited_within_an_age_window():
    page = Visitor("screening", {"example": "pennsylvania_lung_cancer"}).set_named("eligible_from", 60)
    rows, invited = invitations(page.set_named("line/threshold", 1.15))
    assert invited.equals((rows.county == "Philadelphia") & (rows.age_from >= 60))
    point = run_script(page.takeaway().script)[0]["scenarios"]["Your rule"]
    assert page.readouts["People invited"] == f"{1e6 * point.share.value:,.0f}"


def test_summed_rows_share_their_groups_answer():
    rows, invited = invitations(
        Visitor("screening", {"example": "testis_cancer"})
        .set_named("eligible_to", 29)
        .set_named("line/share", 100)
    )
    assert invited.equals((rows.year >= 1987) & (rows.age_from < 30))
