"""A program written against release 1.0.0. It calls every public function, and each method that gives a
table, so that the tests can look at what comes back."""

import numpy as np
import pandas as pd

import lorenz_core as lc

FEW = 100  # resamples: enough for every interval's column to appear


def people():
    rng = np.random.default_rng(1)
    dose, age = rng.lognormal(0, 0.5, 400), rng.uniform(40, 80, 400)
    risk = 1 / (1 + np.exp(3 - dose - 0.02 * age))
    return pd.DataFrame(
        {
            "dose": dose,
            "age": age,
            "risk": risk,
            "ill": rng.binomial(1, risk),
            "sex": rng.choice(["female", "male"], 400),
            "kind": rng.choice(["early", "late"], 400),
            "years": rng.uniform(1, 10, 400),
        }
    )


def bands():
    return pd.DataFrame(
        {
            "band": ["0-19", "20-39", "40-59", "60-79", "80+"] * 2,
            "start": [0, 20, 40, 60, 80] * 2,
            "end": [20, 40, 60, 80, np.nan] * 2,
            "year": [2000] * 5 + [2010] * 5,
            "deaths": [20, 45, 160, 700, 900, 15, 35, 130, 640, 980],
            "cancer": [2, 9, 60, 250, 200, 2, 8, 50, 240, 230],
            "population": [25_000, 27_000, 24_000, 16_000, 5_000, 24_000, 26_000, 26_000, 18_000, 6_000],
        }
    )


def tables():
    frame = bands()
    table = lc.read_table(b"area;cases\nnorth;12\nsouth;<5\n", name="areas.csv")
    dates = ["2021-01-04", "2021-06-15", "2021-12-30"]
    return {
        "read_table": table,
        "Table.numbered": table.numbered(),
        "parse_bands": lc.parse_bands(frame.band),
        "parse_dates": lc.parse_dates(dates),
        "order_labels": lc.order_labels(["high", "low", "medium"]),
        "outcome_levels": lc.outcome_levels(["yes", "no"]),
        "column_levels": lc.column_levels(frame.band),
        "filter_rows": lc.filter_rows(frame, {"year": ["2000"]}),
        "split_rows": lc.split_rows(frame, "year"),
        "sum_groups": lc.sum_groups(frame, by=["band"], columns=["deaths"]),
        "to_long": lc.to_long(frame, ["deaths", "cancer"]),
        "count_dates": lc.count_dates(dates),
        "count_seasons": lc.count_seasons(list(range(1, 13)), [5] * 12),
        "cases_from_rates": lc.cases_from_rates([1.5, 2], [1000, 2000], per=100),
    }


def counts():
    both = bands()
    early, late = both[:5], both[5:]
    lives = {
        name: lc.lifespan_lorenz(rows.start, rows.deaths, rows.population, resamples=FEW)
        for name, rows in {"2000": early, "2010": late}.items()
    }
    return {
        "grouped_lorenz": lc.grouped_lorenz(late.deaths, late.population, labels=late.band, resamples=FEW),
        "grouped_concentration": lc.grouped_concentration(
            late.deaths, late.population, exposure=late.start, denominator="people", resamples=FEW
        ),
        "fit_lognormal": lc.fit_lognormal(
            late.start, late.end, late.cancer, population=late.population, resamples=FEW
        ),
        "lognormal_trend": lc.lognormal_trend(
            both.start, both.end, both.cancer, period=both.year, resamples=FEW
        ),
        "count_regression": lc.count_regression(
            both, cases="deaths", predictors=["band", "year"], population="population"
        ),
        "seasonality": lc.seasonality(
            [31, 27, 24, 18, 15, 11, 12, 10, 16, 19, 23, 30], [30] * 12, resamples=FEW
        ),
        "lifespan_lorenz": lives["2010"],
        "lifespan_from_rates": lc.lifespan_from_rates(late.start, late.deaths / late.population),
        "lifespan_from_table": lc.lifespan_from_table([0, 40, 80], [100, 95, 50], expectancy=[75, 38, 8]),
        "compare_lifespans": lc.compare_lifespans(lives),
        "eliminate_causes": lc.eliminate_causes(
            late.start, late.deaths, late.population, late[["cancer"]], resamples=FEW
        ),
        "difference": lc.difference(lives["2010"].gini, lives["2000"].gini),
        "diagnostic_lorenz": lc.diagnostic_lorenz([8, 12, 60], [150, 35, 15], resamples=FEW),
        "screening_groups": lc.screening_groups(late.deaths, late.population, labels=late.band),
    }


def individuals():
    data = people()
    model = {"outcome": "ill", "predictors": ["dose", "age"]}
    exposure = {"exposure": "dose", "outcome": "ill", "knots": 3, "resamples": FEW}
    return {
        "lorenz": lc.lorenz(data.dose, resamples=FEW),
        "concentration": lc.concentration(data.ill, data.dose, predictors=data[["age"]], resamples=FEW),
        "case_control": lc.case_control(data, **model, prevalence=0.1, resamples=FEW),
        "compare_models": lc.compare_models(
            data, outcome="ill", models={"dose": ["dose"], "both": ["dose", "age"]}, resamples=FEW
        ),
        "compare_subtypes": lc.compare_subtypes(data, **model, subtype="kind", resamples=FEW),
        "risk_percentile": lc.risk_percentile(data, **exposure, design="case-control", prevalence=0.1),
        "risk_percentile, with follow-up": lc.risk_percentile(
            data, **exposure, design="cohort", time="years"
        ),
        "theoretical_risk_percentile": lc.theoretical_risk_percentile(0.1),
        "diagnostic_marker": lc.diagnostic_marker(data.dose, data.ill, other=data.age, resamples=FEW),
        "simulate_from_study": lc.simulate_from_study(data, **model, cases=50, controls=50, runs=10),
        "simulate_lognormal_risks": lc.simulate_lognormal_risks(50, 50, k_squared=0.5, runs=10),
    }


def planning():
    data, programme = people(), lc.Programme(population=1000, test_cost=20)
    rule = lc.screening(data.risk, data.ill, alternatives=data[["age"]], groups=data.sex)
    point, wider = rule.at(share=0.2), rule.at(share=0.5)
    return {
        "screening": rule,
        "screening_from_auc": lc.screening_from_auc(0.75, prevalence=0.04),
        "efficient": lc.efficient([0, 10, 30], [0, 5, 6]),
        "Screening.at": point,
        "Screening.decision_curve": rule.decision_curve(),
        "ScreeningPoint.subgroups": point.subgroups(),
        "ScreeningPoint.gain_over": wider.gain_over(point),
        "Programme.yields": programme.yields(point),
        "Programme.compare": programme.compare({"fifth": point, "half": wider}),
        "Programme.choose": programme.choose(rule, capacity=300),
        "Programme.vary": programme.vary(point),
    }


def results():
    return tables() | counts() | individuals() | planning()
