"""A program written against release f14f9ef. It calls the functions and methods that this release added, so
that the tests can look at what comes back."""

import numpy as np
import pandas as pd

import lorenz_core as lc
from tests.released.program import FEW, bands, people


def areas():
    """Six areas, by age band and year."""
    rng = np.random.default_rng(2)
    keys = {"area": list("ABCDEF"), "age": ["0-39", "40-64", "65+"], "year": [2020, 2021]}
    frame = pd.MultiIndex.from_product(keys.values(), names=list(keys)).to_frame(index=False)
    frame["population"] = rng.integers(5_000, 20_000, 36)
    rate = frame.age.map({"0-39": 0.001, "40-64": 0.005, "65+": 0.03}) * np.repeat(np.linspace(1, 2, 6), 6)
    frame["deaths"] = rng.poisson(frame.population * rate)
    frame["fifth"] = np.repeat([1, 2, 3, 4, 5, 5], 6)
    return frame


def matched():
    rng = np.random.default_rng(3)
    case = np.tile([1, 0, 0], 60)
    sets, age = np.repeat(np.arange(60), 3), np.repeat(rng.integers(50, 75, 60), 3)
    return pd.DataFrame({"set": sets, "case": case, "age": age, "dose": rng.normal(case * 0.7)})


def shaping():
    data, frame = people(), areas()
    wide = pd.DataFrame({"area": ["A", "B"], "2019": [4, 7], "2020": [5, 9], "2021": [6, 8]})
    packed = pd.DataFrame({"sex,area": ["F,A", "M,A", "F,B", "M,B"], "deaths": [3, 5, 8, 9]})
    measures = pd.DataFrame(
        {"area": list("AABB"), "measure": ["deaths", "population"] * 2, "value": [4, 900, 7, 800]}
    )
    other = pd.DataFrame({"code": list("ABCDEG"), "income": [31, 28, 25, 24, 20, 19]})
    answers = pd.DataFrame({"told": [1, 2, 2, 9, 1]})
    patterns = pd.DataFrame({"smoker": ["no", "yes"], "ill": [10, 30], "well": [60, 40]})
    structure = lc.describe_table(frame)
    weeks = list(range(1, 54))
    return {
        "describe_table": structure,
        "ColumnProfile": structure.columns["deaths"],
        "account_for_keys": lc.account_for_keys(
            frame,
            groups=["area"],
            counts=["deaths"],
            population="population",
            choices={"across:year": "only 2020", "across:age": "sum them"},
        ),
        "wide_columns": lc.wide_columns(wide),
        "stack_columns": lc.stack_columns(wide),
        "packed_columns": lc.packed_columns(packed),
        "split_key": lc.split_key(packed, "sex,area"),
        "spread_measures": lc.spread_measures(measures, "measure", values="value", by=["area"]),
        "suggest_keys": lc.suggest_keys(frame, other),
        "join_tables": lc.join_tables(frame, other, {"area": "code"}),
        "mark_missing": lc.mark_missing(answers, {"told": [9]}),
        "code_cases": lc.code_cases(answers, "told", cases=[1], non_cases=[2]),
        "stack_cases": lc.stack_cases(patterns, cases="ill", controls="well"),
        "cut_bands": lc.cut_bands(data, "age", [50, 65]),
        "cut_quantiles": lc.cut_quantiles(data, "dose", 4),
        "week_calendars": lc.week_calendars(weeks, [5] * 53, year=[2020] * 53),
        "count_seasons, in weeks": lc.count_seasons(
            weeks, [5] * 53, year=[2020] * 53, unit="week", calendar="mmwr"
        ),
    }


def groups():
    frame, late = areas(), bands()[5:]
    counts = {"cases": "deaths", "population": "population", "age": "age"}
    standard = pd.DataFrame({"age": ["0-39", "40-64", "65+"], "people": [50, 32, 18]})
    by_area = lc.standardize_rates(frame, **counts, group="area", standard=standard)
    by_fifth = lc.standardize_rates(frame, **counts, group="fifth")
    published = {
        "estimates": [41.2, 36.9, 33.1, 30.4, 24.8],
        "population": [900, 1100, 1000, 1200, 800],
        "se": [1.7, 1.6, 1.4, 1.4, 1.2],
    }
    fit = lc.fit_lognormal(late.start, late.end, late.cancer, resamples=0)
    life = lc.lifespan_from_rates(late.start, late.deaths / late.population)
    return {
        "standardize_rates": by_area,
        "standardized_lorenz": lc.standardized_lorenz(by_area, resamples=FEW),
        "standardized_concentration": lc.standardized_concentration(by_fifth, resamples=FEW),
        "standardized_screening": lc.standardized_screening(by_area),
        "compare_areas": lc.compare_areas(late.deaths, late.population, labels=late.band),
        "lorenz_of_estimates": lc.lorenz_of_estimates(**published, labels=list("ABCDE"), resamples=FEW),
        "concentration_of_estimates": lc.concentration_of_estimates(**published, exposure=[1, 2, 3, 4, 5]),
        "Lognormal.quantile": fit.quantile(0.5),
        "Lifespan.age_when_dead": life.age_when_dead(0.25),
    }


def individuals():
    data, sets = people(), matched()
    risks = lc.risk_percentile(data, exposure="dose", outcome="ill", design="cohort", knots=3, resamples=FEW)
    runs = lc.simulate_lognormal_risks(50, 50, k_squared=0.5, runs=10)
    return {
        "find_matched_sets": lc.find_matched_sets(sets, outcome="case"),
        "case_control, matched": lc.case_control(
            sets, outcome="case", predictors=["dose"], matched_by="set", resamples=FEW
        ),
        "RiskPercentile.estimate": risks.estimate("relative_risk", 0.8),
        "Simulation.spread": runs.spread("gini_a"),
        "Simulation.bias_margin": runs.bias_margin("gini_a"),
    }


def planning():
    data, late = people(), bands()[5:]
    programme = lc.Programme(population=1000, test_cost=20)
    rule = lc.screening(data.risk, data.ill, alternatives=data[["age"]], groups=data.sex, ages=data.age)
    point, wider, current = rule.at(share=0.2), rule.at(share=0.5), rule.alternatives["age"].at(share=0.3)
    change = lc.compare_rules(point, current)
    died = (data.ill == 0) & (data.kind == "late") & (data.age > 70)
    followed = lc.screening(data.risk, data.ill, time=data.years, horizon=5, competing=died)
    by_group = lc.screening_groups(late.deaths, late.population, labels=late.band)
    uneven = lc.screening(data.risk, data.ill, groups=np.where(data.dose > 1.2, "high", "low"))
    return {
        "screening, with follow-up": followed,
        "Screening.at, with follow-up": followed.at(share=0.2),
        "Screening.aged": rule.aged(50, 70),
        "Screening.within": rule.within(data.sex == "female"),
        "Screening.observed_risk": rule.observed_risk(0.3),
        "ScreeningPoint.invited_rows": point.invited_rows(),
        "ScreeningPoint.invited_groups": by_group.at(share=0.3).invited_groups(),
        "ScreeningPoint.unevenness": uneven.at(share=0.3).unevenness(),
        "compare_rules": change,
        "Comparison.overall": change.overall(),
        "Comparison.by_age": change.by_age(),
        "Comparison.by_subgroup": change.by_subgroup(),
        "Programme.breakdown": programme.breakdown(point),
        "Programme.gain": programme.gain(wider, over=point),
        "Programme.next_step": programme.next_step(point),
        "Programme.matched_gains": programme.matched_gains(change),
        "Programme.switching_values": programme.switching_values({"fifth": point, "half": wider}),
    }


def results():
    return shaping() | groups() | individuals() | planning()
