import json

from lorenz_dashboard.exports import saved
from lorenz_dashboard.visit.source import Source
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


def test_an_analysis_from_format_1_is_given_no_identifier():
    frame = cohort().assign(id=lambda table: table.index // 2)
    content = frame.to_csv(index=False).encode()
    table = saved.SavedTable(None, "t.csv", Source("t.csv", content).digest, list(frame), {}, content)
    settings = {"design": "cox", "outcome": "y", "time": "t", "exposure": "x"}
    document = json.loads(saved.dump(saved.Saved("risk_percentile", settings, table), with_data=True))
    del document["attachments"]
    page = Visitor().reopen(json.dumps(document | {"version": 1, "standard": None}).encode())
    assert page.readouts and "each row is counted as a person" in page.text
