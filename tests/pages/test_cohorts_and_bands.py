from tests.core.test_follow_up import cohort, person_years
from tests.helpers import ROOT
from tests.pages.driver import Visitor


def test_a_poor_fit_leads_with_the_bands():
    name = "05_modelled_counts_bad_fit.csv"
    page = Visitor("lognormal").upload(name, (ROOT / "tests" / "cases" / name).read_bytes())
    # 8.9% are 55 or over, so the oldest 20% reach a third of the way down the band from 40 to 55.
    assert "about 50 or over" in page.finding and "fits poorly" in page.text
    assert next(iter(page.readouts)) == "Gini of age, from the bands"


def test_person_years_give_the_cohorts_figures():
    names = {"x": "exposure", "e": "start", "t": "stop", "y": "died"}
    pages = [
        Visitor("risk_percentile").upload("a.csv", table.rename(columns=names).to_csv(index=False).encode())
        for table in (person_years(), cohort())
    ]
    assert "follow-up of 400 people" in pages[0].text
    assert pages[0].readouts and pages[0].readouts == pages[1].readouts
