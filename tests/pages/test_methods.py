"""The numbers that each method's page shows, against the papers and R."""

import io

import pytest
from pytest import approx

from lorenz_dashboard.catalogue import COLUMN_NAMES
from tests.helpers import HEART, example, from_r
from tests.pages.driver import Visitor


def test_grouped_lorenz_and_its_slider():
    page = Visitor("grouped_lorenz").upload("anencephaly.csv").confirm()
    assert page.readouts["Gini, observed"] == "0.188"
    assert page.intervals["Gini, adjusted for chance"].startswith("0.00 to 0.2")
    # October and December have the highest rates: 45 of 176 cases, in 17% of the days.
    assert "as observed, it is 26%" in page.drag(17).text
    assert page.finding.startswith("The 17% of person-time")
    assert page.open_tabs().readouts["Clustering probability, observed"] == "0.594"


def test_grouped_lorenz_from_rates_and_from_values():
    page = Visitor("grouped_lorenz").upload("rates.csv", b"area,rate,population\na,10.5,900\nb,105,100\n")
    assert "is per how many people?" in page.text and not page.readouts
    assert page.confirm({"per": 1000}).readouts["Gini, observed"] == "0.426"
    assert "not whole numbers" in page.text
    assert page.upload("values.csv", b"cost\n0\n0\n0\n10\n").values["Gini"] == approx(0.75)


def test_concentration_of_groups():
    page = Visitor("concentration").set_named("example", "polyps")
    assert list(page.readouts.values()) == ["−0.060", "0.0734", "82.3%", "−0.583"]
    assert page.values["Concentration index (CI)"] == approx(-0.0603, abs=5e-5)
    assert page.open_tabs().table("Attributable risk")["Attributable risk"][0] == approx(-52.94, abs=0.005)
    page.set_named("example", "leukaemia")
    assert page.values["Concentration index (CI)"] == approx(0.338, abs=5e-4)
    ratios = page.open_tabs().table("Rate ratio").set_index("Level")
    assert ratios["Rate ratio"]["2250-2499"] == approx(32.157, rel=0.01)
    assert page.set_named("exposure", "dose_band").values["Concentration index (CI)"] == approx(
        0.338, abs=5e-4
    )


def test_concentration_of_people():
    page = Visitor("concentration").set_named("example", "nhanes_2017_income_health").open_tabs()
    assert [
        page.readouts[k] for k in ("Concentration index (CI)", "Wagstaff's index", "Erreygers' index")
    ] == ["−0.245", "−0.325", "−0.241"]
    assert "lowest income-to-poverty ratio" in page.finding
    page.set_named("example", "nhanes_2009_weighted")
    assert (page.readouts["Concentration index (CI)"], page.intervals["Concentration index (CI)"]) == (
        "0.285",
        "0.241 to 0.327",
    )


def test_lognormal_from_a_filtered_upload():
    page = Visitor("lognormal").upload("tuberculosis.csv")
    assert 'Rows are added up across "country", "year" and "sex"' in page.text
    page.set_named("filter", ["country", "year"]).set_named("keep.country", ["Brazil"]).set_named(
        "keep.year", ["2012"]
    ).confirm()
    assert (page.readouts["Gini of age, fitted"], page.readouts["Median age, fitted"]) == ("0.242", "36.7")
    assert "spread of age among cases" in page.text and "fits poorly" in page.text
    page.set_named("period", "year").set_named("trend_group", "country").open_tabs()
    assert page.table("Period").Gini[0] == approx(0.241713, abs=1e-6)


def test_count_regression():
    page = Visitor("lognormal").set_named("example", "testis_cancer").open_tabs()
    assert page.values["Dispersion (k)"] == approx(0.009289, abs=5e-7)
    assert page.unfold().intervals["Test of k = 0 (p)"] == "statistic 6.097"


def test_case_control_from_a_workbook():
    workbook = io.BytesIO()
    example("oesophageal_cancer").to_excel(workbook, index=False, engine="xlsxwriter")
    page = Visitor("case_control").upload("study.xlsx", workbook.getvalue()).confirm()
    assert list(page.readouts.values())[:3] == ["0.718", "0.708", "7.5"]
    assert page.values["Spread of risk (K²)"] == approx(7.468, abs=5e-4)


def test_case_control_with_numeric_predictors_and_subtypes():
    page = Visitor("case_control").set_named("example", "heart_disease_cohort").open_tabs()
    assert page.named("predictors").value == HEART
    page.set_named("sampling", "separately")  # as R's figures take it
    assert list(page.values.values())[:3] == approx([0.455, 0.466, 1.054], abs=5e-4)
    assert page.unfold().table("Validated").set_index("Model")["Gini B"][
        "Type of heart disease = angina"
    ] == approx(from_r("heart_subtypes")["angina"], abs=1e-6)


def test_risk_percentile_for_cox():
    page = (
        Visitor("risk_percentile")
        .upload("light_chain_cohort.csv")
        .confirm()
        .set_named("against", "value")
        .set_named("reference", 2)
    )
    assert page.readouts["Attributable risk against 2"] == "31.6%"
    assert page.values["Hazard ratio at the 90th percentile"] == approx(2.117, abs=5e-4)
    assert page.drag(75).values["Excess removed (ARRC)"] == approx(0.444, abs=5e-4)


def test_risk_percentile_standardized_to_an_example_and_to_an_upload():
    page = Visitor("risk_percentile").set_named("example", "heart_disease_cohort")
    assert page.values["Attributable risk against 180"] == approx(0.569, abs=5e-4)
    assert page.set_named("standard", "example").values["Attributable risk against 180"] == approx(
        0.328, abs=5e-4
    )
    men = example("nhanes_2017_income_health").query("sex == 'male' and 39 <= age_years <= 59")
    page.set_named("standard", "upload").upload("men.csv", men.to_csv(index=False).encode(), slot="standard")
    assert page.values["Odds ratio at the 90th percentile"] == approx(2.871, abs=5e-4)


def test_a_split_compares_each_groups_own_index():
    table = b"sex,area,cases,people\nf,a,900,90000\nf,b,1000,10000\nm,a,500,50000\nm,b,500,50000\n"
    page = (
        Visitor("concentration")
        .upload("split.csv", table)
        .confirm({"exposure": "area"})
        .set_named("split", "sex")
    )
    assert list(page.readouts.values()) == ["0.426", "0.000", "0.426"]
    # The two standard errors are 0.0111 and 0.0157, so that of the difference is 0.0193.
    assert page.finding == (
        'By sex, the concentration at the "b" end of area is greater for f: its concentration index'
        " differs from"
        " that for m by 0.426 (0.388 to 0.464)."
    )


@pytest.mark.parametrize(
    ("name", "table", "column"),
    [
        ("grouped_lorenz", "testis_cancer", "age_to"),
        ("concentration", "nhanes_2017_income_health", "sex"),
        ("lognormal", "tuberculosis", "sex"),
        ("case_control", "diabetes_screening", "sex"),
        ("risk_percentile", "light_chain_cohort", "sex"),
    ],
)
def test_every_section_of_a_split_opens(name, table, column):
    page = Visitor(name).set_named("example", table).set_named("split", column).unfold()
    assert page.finding.startswith(f"By {COLUMN_NAMES.get(column, column)}, ") and len(
        page.table("Compared group")
    )


def test_seasonality_from_counts_and_from_dates():
    page = Visitor("seasonality")
    assert [page.readouts[k] for k in ("Gini, observed", "Clustering probability")] == ["0.188", "0.594"]
    assert (
        page.set_named("example", "uk_lung_deaths").readouts["Gini, observed"] == "0.157"
        and "vary between years" in page.text
    )
    assert page.set_named("split", "year").unfold().finding.count("highest for 1976")
    page.upload("cases.csv", b"onset\n2023-01-05\n2023-01-20\n2023-01-31\n").confirm().set_named(
        "start", "2023-01-01"
    ).set_named("end", "2023-12-31")
    assert page.readouts["Gini, observed"] == "0.915"  # 1 - 31/365


def test_life_spans_by_cause_and_period():
    page = Visitor("lifespan").unfold()
    assert "longer and more equal: violent deaths" in page.text and "1983-1987" in page.text
    assert page.table("Period").Period.tolist()[::8] == ["1943-1947", "1983-1987"]
    assert page.set_named("split", "sex").finding.count("higher for male")
    assert float(page.readouts["Life expectancy, female"]) > float(page.readouts["Life expectancy, male"])
    # 190/11.
    assert page.upload("t.csv", b"age,deaths,population\n0-9,20,1000\n10+,100,1000\n").values[
        "Life expectancy"
    ] == approx(190 / 11)
    assert (
        page.upload("t.csv", b"age,lx,Lx\n0,1100,10000\n10,900,9000\n").readouts["Life expectancy"] == "17.27"
    )
    assert (
        page.upload("t.csv", b"age,mx\n0,20\n10,100\n").confirm({"per": 1000}).readouts["Life expectancy"]
        == "17.27"
    )


def test_diagnostic_test_and_its_prevalence_slider():
    page = Visitor("diagnostic").set_named("prevalence", 50.0).unfold()
    assert [
        page.readouts[k] for k in ("Gini, observed", "Pietra, observed", "Mean shift, observed (points)")
    ] == ["0.786", "0.639", "31.9"]
    assert page.set_named("example", "haemorrhage_markers").values["AUC"] == approx(0.731, abs=5e-4)
    assert (
        "INVENTED" in page.set_named("example", "invented_two_sided_test").text
        and "AUC understates" in page.text
    )
