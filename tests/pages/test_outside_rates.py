"""Ways in for tables that lack a population, cases by age or standard errors."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import lorenz_core as lc
from lorenz_dashboard.reports.report import Sheet
from tests.core.test_outside_rates import DUE, SEEN, TOWNS
from tests.pages.plain import (
    again,
    answer,
    answers,
    case_file,
    choices_for,
    choose,
    confirm,
    confirmed,
    reopened,
    saved_file,
    set_named,
    takeaway_of,
    text_of,
    values_of,
)
from tests.pages.test_exports import run_script

GROUPED = "grouped_lorenz"
WORK_IT_OUT = {"layout": "crude_rate", "cases": "NumberOfDeaths", "crude_rate": "CrudeRate"}
RATES = b"age,rate per 1000\n0-44,1\n45-64,5\n65+,20\n"
COUNTS = b"age,deaths,population\n0-44,90,90000\n45-64,250,50000\n65+,600,30000\n"


def sheet_with(choices, heading):
    sheets = takeaway_of(choices).document.blocks(Sheet)
    return next(sheet.frame for sheet in sheets if heading in sheet.frame)


def scripted(choices, folder, *contents):
    paths = [folder / f"{at}.csv" for at in range(len(contents))]
    for path, content in zip(paths, contents, strict=True):
        path.write_bytes(content)
    return run_script(takeaway_of(choices).script, *paths)[0]


def csv(table):
    return table.to_csv(index=False).encode()


def test_the_funnel_says_that_it_rescales_and_offers_the_outside_reference(tmp_path):
    table = csv(pd.DataFrame({"hospital": list("ABCDEFGH"), "observed": SEEN, "expected": DUE}))
    choices = confirmed(GROUPED, table)
    assert "expected-rescaled" in [note.code for note in takeaway_of(choices).document.blocks(lc.Note)]
    assert "Expected, rescaled" in sheet_with(choices, "Funnel")
    choices = reopened(saved_file(set_named(choices, "against", "outside")))
    ranked = sheet_with(choices, "Funnel").set_index("Group")
    assert list(ranked.loc["E", ["Observed", "Expected"]]) == approx([402 / 300.3, 300.3])
    assert (ranked.Funnel == "above 99.8%").sum() == 4
    assert scripted(choices, tmp_path, table)["areas"].table.expected.sum() == approx(sum(DUE))


def test_a_population_is_worked_out_from_cases_and_a_crude_rate(tmp_path):
    table = case_file("cases_and_rate_no_population.csv")
    choices = choices_for(GROUPED, table)
    assert answers(choices)[0] == WORK_IT_OUT
    assert not any("EASR" in settings.values() for settings in answers(choices))
    choices = reopened(saved_file(confirm(answer(choices, WORK_IT_OUT))))
    assert values_of(choices)["Gini, observed"] == approx(0.089, abs=5e-4)
    assert scripted(choices, tmp_path, table)["result"].gini.value == approx(0.089, abs=5e-4)


@pytest.mark.parametrize("given", [{"population": "EASR"}, {"layout": "crude_rate", "crude_rate": "EASR"}])
def test_a_standardized_rate_is_doubted_in_favour_of_the_crude_one(given):
    choices = choose(choices_for(GROUPED, case_file("cases_and_rate_no_population.csv")), given)
    assert values_of(confirm(answer(choices, WORK_IT_OUT)))["Gini, observed"] == approx(0.089, abs=5e-4)


def causes(*, nested):
    rng = np.random.default_rng(0)
    table = pd.DataFrame(
        {"area": [f"Area {n}" for n in range(200)], "people": rng.integers(3, 9, 200) * 1000}
    )
    first = rng.poisson(table.people / 1500)
    second = rng.binomial(first, 0.6) if nested else rng.poisson(table.people / 2500)
    return pd.concat(
        [table.assign(cause="Heart disease", deaths=first), table.assign(cause="Other", deaths=second)]
    )


def test_a_cause_within_another_is_not_added_to_it():
    (question,) = lc.propose(causes(nested=True), GROUPED).doubts
    assert question.remedies[0].given == {"rows.across:cause": "only Heart disease"}
    assert lc.propose(causes(nested=False), GROUPED).choices["rows.across:cause"].value == "sum them"


def test_causes_share_the_population_that_their_rounded_rates_give():
    table = causes(nested=False)
    table["rate"] = (1e5 * table.deaths / table.people).round(1)
    areas = table.groupby("area").agg({"deaths": "sum", "people": "first"})
    facts = lc.propose(table.drop(columns="people"), GROUPED, given={"crude_rate": "rate"}).facts
    assert facts.people == approx(areas.people[areas.deaths > 0].sum(), rel=1e-3)


def counties(heading):
    table = pd.DataFrame({"county": list("ABCDEF"), "poverty": [5, 9, 12, 17, 21, 27]})
    table["population"] = [5200, 81000, 33000, 47500, 12000, 64000]
    return table.assign(
        estimate=[8.3, 9.1, 11.9, 12.4, 15.2, 15.8], **{heading: [1.1, 0.8, 2.4, 1.3, 1.9, 0.9]}
    )


@pytest.mark.parametrize("heading", ["moe", "Margin of Error", "M"])
def test_margins_of_error_are_taken_at_the_level_that_is_asked_for(heading, tmp_path):
    table = counties(heading)
    choices = choices_for("concentration", table)
    if heading == "M":
        choices = answer(choices, {"errors": "margin", "margin": "M"})
    assert "At what confidence level" in text_of(choices)
    choices = reopened(saved_file(confirm(answer(choices, {"margin_level": 90}))))
    share = table.population / table.population.sum()
    centred = share.cumsum() - share / 2 - 0.5
    weights = share * centred / (share @ centred**2)
    slope = scripted(choices, tmp_path, csv(table))["result"].slope_index
    assert slope.value == approx(weights @ table.estimate)
    assert slope.high - slope.value == approx(
        1.959964 / 1.644854 * np.linalg.norm(weights * table[heading]), rel=1e-6
    )


def test_a_margin_that_is_taken_as_a_standard_error_is_doubted():
    (doubt,) = lc.propose(counties("moe"), "concentration", given={"se": "moe"}).doubts
    assert doubt.remedies[0].given == {"errors": "margin", "margin": "moe"}


@pytest.mark.parametrize("page", [GROUPED, "concentration"])
@pytest.mark.parametrize(("in_total", "reference"), [(False, RATES), (True, COUNTS)])
def test_reference_rates_are_a_second_table_that_is_saved_and_scripted(page, in_total, reference, tmp_path):
    table = pd.concat([TOWNS, TOWNS[:3].assign(town="C", people=[2000, 2000, 3000], cases=[1, 9, 26])])
    table["poverty"] = table.town.map({"A": 21.5, "B": 8.2, "C": 4.4})
    if in_total:
        table["cases"] = table.groupby("town").cases.transform("sum")
    choices = confirmed(page, table, {"exposure": "poverty"} if page == "concentration" else None)
    assert choices.facts.cases == 156
    if not in_total:
        choices = set_named(choices, "expected_from", "reference")
    assert not choices.ready and "Add the reference rates" in text_of(choices)
    choices.visit.add_file("reference", "nation.csv", reference)
    choices = reopened(saved_file(again(choices)))
    ratios = [90 / 60, 30 / 33, 36 / 72]
    assert list(sheet_with(choices, "Ratio").Ratio) == approx(ratios)
    result = scripted(choices, tmp_path, csv(table), reference)["result"]
    assert list(result.standardized.table.ratio) == approx(ratios)


def test_totals_that_are_joined_to_populations_by_age_count_once():
    choices = choices_for(GROUPED, TOWNS.drop(columns="cases"), rows={"step.join": True})
    choices.visit.add_file("joined", "cases.csv", b"town,cases\nA,90\nB,30\n")
    choices = confirm(again(choices))
    assert "known only in total" in text_of(choices)
    crude = confirm(choices, {"rows.across:age": "sum them"})
    assert list(sheet_with(crude, "Relative risk").Cases) == [30, 90]
    assert "must be compared with the population of every" in text_of(
        choose(crude, {"rows.across:age": "only 65+"})
    )


def test_groups_that_a_rate_gives_no_population_are_warned_of():
    table = pd.DataFrame({"area": list("ABCD"), "deaths": [41, 0, 96, 12], "rate": [78.85, 0, 109.09, 31.58]})
    notes = lc.propose(table, GROUPED, given={"crude_rate": "rate"}).notes
    assert [note.code for note in notes if note.severity == "warning"] == ["lowest-risks-left-out"]


def test_a_standardized_rate_with_no_population_can_be_compared_alone():
    table = pd.DataFrame({"county": list("ABCD"), "Age-adjusted rate": [581.9, 573.1, 420.5, 466.2]})
    table = table.assign(cases=[114, 74, 980, 31], **{"Trend in rates": [0.8, -7.7, 0.1, 1.2]})
    (question,) = lc.propose(table, GROUPED, given={"layout": "counts"}).doubts
    assert [remedy.given for remedy in question.remedies] == [
        {"layout": "values", "value": "Age-adjusted rate"}
    ]


def test_a_total_on_one_row_is_not_set_against_that_rows_people_alone():
    choices = choices_for(GROUPED, TOWNS.assign(cases=[None, 90, None, 30, None, None]))
    choices = confirm(
        answer(choose(choices, {"rows.across:age": "sum them"}), {"rows.across:age": "adjust for it"})
    )
    choices.visit.add_file("reference", "nation.csv", RATES)
    assert values_of(again(choices))["Gini, crude"] == approx(0.25)
