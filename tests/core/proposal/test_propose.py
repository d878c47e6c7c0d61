"""What `propose` takes, what it refuses, and when it calls a reading settled."""

import io
import tomllib
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import lorenz_core as lc
from tests.helpers import ROOT, example

PAGES = tomllib.loads((ROOT / "data/catalogue.toml").read_text("utf-8"))["pages"]
AREAS = pd.DataFrame(
    {"area": list("ABC"), "cases": [12, 30, 7], "deaths": [3, 9, 1], "population": [4000, 5000, 7000]}
)
CAUSES = pd.DataFrame(
    {
        "area": list("AABBCC"),
        "cause": ["Heart", "Cancer"] * 3,
        "deaths": [31, 14, 52, 19, 23, 40],
        "population": np.repeat([5000, 8000, 6500], 2),
    }
)


def survey(rows=200):
    random = np.random.default_rng(2)
    return pd.DataFrame(
        {
            "ill": random.integers(0, 2, rows),
            "income": random.lognormal(10, 0.5, rows).round(2),
            "bmi": random.normal(26, 4, rows).round(1),
            "pulse": random.normal(70, 9, rows).round(1),
        }
    )


def labelled(frame, **labels):
    return replace(lc.read_table(io.BytesIO(frame.to_csv(index=False).encode())), labels=labels)


@pytest.mark.parametrize(
    ("method", "given", "unknown", "valid"),
    [
        ("gini", {}, "gini", ["grouped_lorenz", "diagnostic"]),
        ("grouped_lorenz", {"case": "deaths"}, "case", ["cases", "population", "group"]),
        ("grouped_lorenz", {"cases": "Deaths"}, "Deaths", ["deaths", "population"]),
        ("grouped_lorenz", {"group": ["area", "state"]}, "state", ["area", "cause"]),
        ("grouped_lorenz", {"layout": "people"}, "people", ["counts", "rates"]),
        ("grouped_lorenz", {"rows.across:cause": "only Lung"}, "only Lung", ["only Heart", "only Cancer"]),
        ("grouped_lorenz", {"rows.across:Cause": "only Heart"}, "across:Cause", ["across:cause"]),
    ],
)
def test_what_is_unknown_is_refused_with_what_is_valid(method, given, unknown, valid):
    with pytest.raises(lc.DataError) as raised:
        lc.propose(CAUSES, method, given=given)
    assert [name for name in (unknown, *valid) if f'"{name}"' not in str(raised.value)] == []


def test_what_is_given_overrides_the_proposal_and_needs_no_second_look():
    proposed = lc.propose(AREAS, "grouped_lorenz")
    assert proposed.columns["cases"] == "cases" and not proposed.choices["cases"].sure
    given = lc.propose(AREAS, "grouped_lorenz", given={"cases": "deaths", "group": None})
    assert given.columns == {"cases": "deaths", "population": "population"} and given.choices["cases"].sure


def test_a_given_role_implies_its_layout_and_a_given_level_picks_its_rows():
    assert lc.propose(AREAS, "grouped_lorenz", given={"value": "deaths"}).choices["layout"].value == "values"
    heart = lc.propose(CAUSES, "grouped_lorenz", given={"rows.across:cause": "only Heart"})
    assert heart.frame["deaths"].tolist() == [31, 52, 23]


def test_a_variable_label_finds_a_column_but_settles_nothing():
    frame = AREAS.set_axis(["area", "v1", "v2", "v3"], axis=1)
    table = labelled(frame, v2="Number of cases", v3="Resident population")
    proposal = lc.propose(table, "grouped_lorenz")
    assert proposal.columns == {"cases": "v2", "population": "v3", "group": "area"}
    assert proposal.choices["cases"].options["v2"] == "v2 (Number of cases)"
    assert not proposal.choices["cases"].sure


def test_a_word_in_a_label_does_not_turn_people_into_counts():
    frame = survey().assign(sampl=np.arange(200) * 17 + 1400, houssiz=np.arange(200) % 14 + 1)
    table = labelled(frame, sampl="unique case identifier", houssiz="# persons in household")
    assert lc.propose(table, "concentration").columns == {"outcome": "ill", "exposure": "income"}
    assert lc.propose(table, "screening").choices["layout"].value == "model"
    assert not lc.propose(table, "grouped_lorenz").settled


def test_counts_in_a_table_of_people_are_guesswork():
    frame = survey().assign(admissions=np.arange(200) % 17, persons=np.arange(200) % 23 + 20)
    proposal = lc.propose(frame.rename(columns={"ill": "urban"}), "grouped_lorenz")
    assert proposal.columns["cases"] == "admissions" and not proposal.choices["cases"].sure


@pytest.mark.parametrize(
    ("columns", "sure"), [(["income"], True), (["pulse"], False), (["ill", "income"], False)]
)
def test_peoples_values_are_settled_only_as_an_amount_with_no_outcome_beside_it(columns, sure):
    assert lc.propose(survey()[columns], "grouped_lorenz").choices["value"].sure == sure


def test_to_rank_each_row_of_a_grid_is_not_settled():
    assert not lc.propose(example("testis_cancer"), "grouped_lorenz").choices["group"].sure
    assert lc.propose(example("polyps"), "grouped_lorenz").choices["group"].sure


def test_predictors_can_be_all_but_some():
    proposal = lc.propose(survey(), "case_control", given={"all_but": True, "left_out": ["bmi"]})
    assert proposal.columns["predictors"] == ["income", "pulse"]


def test_a_column_cut_into_fifths_still_warns_of_its_sources_code():
    frame = survey()
    frame.loc[:9, "income"] = -999
    frame["fifth"] = lc.cut_quantiles(frame, "income", 5, name="fifth").frame["fifth"].to_numpy()
    doubts = lc.propose(frame, "concentration", given={"exposure": "fifth"}).doubts
    (doubt,) = [doubt for doubt in doubts if "-999" in doubt.message]
    assert doubt.columns == ("income",) and '"fifth"' in doubt.message
    mended = lc.propose(frame, "concentration", given={"exposure": "fifth", **doubt.remedies[0].given})
    assert mended.frame["income"].tolist() == frame["income"][10:].tolist()


@pytest.mark.parametrize("method", [name for name, page in PAGES.items() if page.get("template")])
def test_a_pages_template_is_settled(method):
    proposal = lc.propose(lc.read_table(io.BytesIO(PAGES[method]["template"].encode())), method)
    assert proposal.settled and proposal.lacks is None


@pytest.mark.parametrize(
    ("method", "name"),
    [
        ("grouped_lorenz", "leukaemia"),
        ("grouped_lorenz", "scotland_lip_cancer"),
        ("concentration", "leukaemia"),
        ("concentration", "polyps"),
        ("concentration", "scotland_lip_cancer"),
        ("concentration", "nhanes_2009_weighted"),
        ("case_control", "oesophageal_counts"),
        ("screening", "oesophageal_counts"),
        ("screening", "diabetes_screening"),
        ("seasonality", "anencephaly"),
        ("diagnostic", "ct_ratings"),
    ],
)
def test_an_example_with_one_candidate_a_role_is_settled(method, name):
    assert lc.propose(lc.read_table(ROOT / "data" / f"{name}.csv"), method).settled


@pytest.mark.parametrize(
    ("method", "name"),
    [(method, name) for method, page in PAGES.items() for name in page.get("examples", ())],
)
def test_a_pages_example_suits_it(method, name):
    assert lc.propose(lc.read_table(ROOT / "data" / f"{name}.csv"), method).lacks is None
