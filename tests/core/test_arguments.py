"""Every public function and method, swept with arguments of the wrong type and of every right one."""

import inspect
import pickle
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import lorenz_core as lc

rng = np.random.default_rng(1)
X = rng.normal(size=300)
PEOPLE = pd.DataFrame(
    {
        "dose": X + 5,
        "sex": rng.choice(["f", "m"], 300),
        "kind": rng.choice(["a", "b"], 300),
        "ill": (rng.random(300) < 1 / (1 + np.exp(1 - X))).astype(int),
        "visits": rng.poisson(np.exp(X / 2)),
    }
)
RISK = (1 / (1 + np.exp(1 - X))).tolist()
GROUPS = {"cases": [5, 20, 40], "population": [1000, 1100, 900]}
ESTIMATES = {"estimates": [61.2, 72.8, 80.1], "population": [1500, 1480, 1450]}
AGES = {"age_from": [0, 1, 40, 70]}
LIFE = {**AGES, "deaths": [10, 40, 300, 900], "population": [1000, 39000, 30000, 9000]}
BANDS = {"lower": [0, 20, 40, 60, 80], "upper": [20, 40, 60, 80, 100], "cases": [2, 30, 80, 60, 25]}
STUDY = {"data": PEOPLE, "outcome": "ill"}
DOSE = {**STUDY, "exposure": "dose", "design": "case-control", "prevalence": 0.1, "knots": 0}
TOWNS = {
    "data": pd.DataFrame({"town": [1, 1, 2, 2], "age": [0, 65] * 2, "ill": [9, 20, 5, 70], "all": [900] * 4}),
    "cases": "ill",
    "population": "all",
    "group": "town",
    "age": "age",
}

CURVE = lc.lorenz([1, 2, 5], resamples=0).curve
RULE = lc.screening(RISK, PEOPLE.ill, groups=PEOPLE.sex, ages=100 * np.asarray(RISK))
POINT = RULE.at(share=0.2)
LIFESPAN = lc.lifespan_lorenz(**LIFE, resamples=0)
ESTIMATE = lc.Estimate(0.3, 0.2, 0.4, "Wald")
OWNERS = {
    "Curve": CURVE,
    "Diagnostic": lc.diagnostic_lorenz([5, 20, 40], [50, 20, 4], resamples=0),
    "Lifespan": LIFESPAN,
    "Lognormal": lc.fit_lognormal(**BANDS, resamples=0),
    "Programme": lc.Programme(test_cost=5),
    "RiskPercentile": lc.risk_percentile(**DOSE, resamples=0),
    "Screening": RULE,
    "ScreeningPoint": POINT,
    "Simulation": lc.simulate_lognormal_risks(50, 50, k_squared=1, runs=2),
    "TheoreticalRisk": lc.theoretical_risk_percentile(0.5),
}
# A call that works, for everything that takes an argument.
CALLS = {
    "Curve": {"x": [0, 0.5, 1], "y": [0, 0.2, 1]},
    "Curve.at": {"p": 0.2},
    "Curve.plot": {"ax": Figure().subplots()},
    "Curve.share_needed": {"c": 0.2},
    "Curve.top_share": {"q": 0.2},
    "Curve.top_share_estimate": {"q": 0.2},
    "Curve.with_band": {"low": np.zeros(101), "high": np.ones(101), "method": "widest"},
    "Diagnostic.mean_difference": {"prevalence": 0.1},
    "Diagnostic.mean_shift": {"prevalence": 0.1},
    "Diagnostic.posteriors": {"prevalence": 0.1},
    "Estimate": {"value": 0.3},
    "Lifespan.age_when_dead": {"share": 0.2},
    "Lognormal.quantile": {"q": 0.2},
    "Programme": {},
    "Programme.breakdown": {"point": POINT},
    "Programme.choose": {"rule": RULE, "budget": 1e5},
    "Programme.compare": {"scenarios": {"few": POINT, "many": RULE.at(share=0.5)}},
    "Programme.cost_and_cases": {"share": 0.2, "reached": 0.1},
    "Programme.gain": {"point": POINT, "over": RULE.at(share=0.1)},
    "Programme.matched_gains": {"change": lc.compare_rules(POINT, RULE.at(share=0.1))},
    "Programme.next_step": {"point": POINT},
    "Programme.switching_values": {"scenarios": {"few": POINT, "many": RULE.at(share=0.5)}},
    "Programme.vary": {"point": POINT},
    "Programme.yields": {"point": POINT},
    "RiskPercentile.arrc": {"s": 0.2},
    "RiskPercentile.estimate": {"curve": "parrc", "q": 0.2},
    "RiskPercentile.exposure": {"q": 0.2},
    "RiskPercentile.parrc": {"s": 0.2},
    "RiskPercentile.relative_risk": {"q": 0.2},
    "RiskPercentile.risk": {"q": 0.2},
    "Screening.aged": {"youngest": 5},
    "Screening.within": {"eligible": PEOPLE.ill == 1},
    "compare_rules": {"new": POINT, "current": RULE.at(share=0.1)},
    "Screening.at": {"share": 0.2},
    "Screening.decision_curve": {"thresholds": [0.1, 0.2]},
    "Screening.down_to": {"position": 3},
    "Screening.observed_risk": {"predicted": 0.2},
    "ScreeningPoint.gain_over": {"other": RULE.at(share=0.1)},
    "ScreeningPoint.per_person": {"invited": 1},
    "ScreeningPoint.unevenness": {},
    "Simulation.bias_margin": {"figure": "gini_a"},
    "Simulation.spread": {"figure": "gini_a"},
    "TheoreticalRisk.arrc": {"s": 0.2},
    "TheoreticalRisk.parrc": {"s": 0.2},
    "TheoreticalRisk.relative_risk": {"q": 0.2},
    "TheoreticalRisk.risk": {"q": 0.2},
    "account_for_keys": {"frame": PEOPLE, "groups": ["sex"], "counts": ["visits"]},
    "describe_table": {"frame": PEOPLE},
    "case_control": {**STUDY, "predictors": ["dose", "sex"]},
    "cases_from_rates": {"rates": [0.1, 0.2], "population": [100, 200]},
    "population_from_rates": {"frame": PEOPLE, "cases": "visits", "rate": "dose"},
    "column_levels": {"column": PEOPLE.sex},
    "compare_areas": GROUPS,
    "compare_lifespans": {"periods": {"then": LIFESPAN, "now": LIFESPAN}},
    "compare_models": {**STUDY, "models": {"small": ["dose"], "large": ["dose", "sex"]}},
    "compare_subtypes": {**STUDY, "subtype": "kind", "predictors": ["dose"]},
    "concentration": {"outcome": PEOPLE.visits, "rank_by": PEOPLE.dose},
    "concentration_of_estimates": ESTIMATES,
    "lorenz_of_estimates": ESTIMATES,
    "count_dates": {"dates": pd.date_range("2020-01-01", "2020-12-31")},
    "count_regression": {"data": PEOPLE, "cases": "visits", "predictors": ["dose"]},
    "count_seasons": {"season": list(range(1, 13)), "cases": list(range(12))},
    "diagnostic_lorenz": {"diseased": [5, 20, 40], "healthy": [50, 20, 4]},
    "diagnostic_marker": {"marker": PEOPLE.dose, "outcome": PEOPLE.ill},
    "difference": {"first": ESTIMATE, "second": ESTIMATE},
    "efficient": {"cost": [1, 2, 3], "cases": [1, 3, 4]},
    "eliminate_causes": {**LIFE, "causes": {"cancer": [0, 5, 90, 200]}},
    "filter_rows": {"frame": PEOPLE, "keep": {"sex": ["f"]}, "between": {"dose": (4, 6)}},
    "fit_lognormal": BANDS,
    "follow_periods": {"results": {2000: LIFESPAN, 2010: LIFESPAN}},
    "index_trend": {"periods": [2000, 2010, 2020], "values": [0.3, 0.2, 0.2], "se": [0.01] * 3},
    "keep_constant_groups": {"frame": PEOPLE, "group": "sex", "period": "kind"},
    "grouped_concentration": GROUPS,
    "grouped_lorenz": GROUPS,
    "lifespan_from_rates": {**AGES, "rates": [0.01, 0.001, 0.01, 0.1]},
    "lifespan_from_table": {**AGES, "survivors": [1000, 990, 950, 700], "expectancy": [75, 74.7, 37, 12]},
    "lifespan_lorenz": LIFE,
    "lognormal_trend": {
        **{name: cells * 3 for name, cells in BANDS.items()},
        "period": sorted([1, 2, 3] * 5),
    },
    "lorenz": {"values": [1, 2, 5]},
    "order_labels": {"labels": ["high", "low"]},
    "outcome_levels": {"values": ["yes", "no"]},
    "parse_bands": {"labels": ["0-4", "5+"]},
    "parse_dates": {"values": ["2020-03-04"]},
    "read_table": {"source": b"area,cases\nA,1\nB,3"},
    "keep_one_row": {"frame": TOWNS["data"], "person": "town"},
    "propose": {"table": TOWNS["data"], "method": "grouped_lorenz"},
    "risk_percentile": DOSE,
    "screening": {"risk": RISK, "outcome": PEOPLE.ill},
    "screening_from_auc": {"auc": 0.7, "prevalence": 0.1},
    "screening_groups": GROUPS,
    "week_calendars": {"week": [51, 52, 53], "cases": [4, 5, 6]},
    "seasonality": {"cases": list(range(5, 17)), "days": [30] * 12},
    "simulate_from_study": {**STUDY, "predictors": ["dose"], "cases": 50, "controls": 50, "runs": 2},
    "simulate_lognormal_risks": {"cases": 50, "controls": 50, "k_squared": 1, "runs": 2},
    "split_rows": {"frame": PEOPLE, "by": "sex"},
    "sum_groups": {"frame": PEOPLE, "by": ["sex"], "columns": ["visits"]},
    "theoretical_risk_percentile": {"tau": 0.5},
    "code_cases": {"frame": PEOPLE, "column": "ill", "cases": [1]},
    "mark_missing": {"frame": PEOPLE, "codes": {"visits": [0]}},
    "name_age_groups": {"frame": PEOPLE, "column": "ill", "starts": {0: 0, 1: 65}},
    "name_groups": {"frame": PEOPLE, "columns": ["sex", "kind"]},
    "cut_bands": {"frame": PEOPLE, "column": "visits", "edges": [1, 3]},
    "cut_quantiles": {"frame": PEOPLE, "column": "dose", "weights": "visits"},
    "join_tables": {"frame": PEOPLE, "other": pd.DataFrame({"ill": [0, 1], "cost": [2, 9]}), "on": ["ill"]},
    "standardize_rates": TOWNS,
    "standardized_concentration": {"rates": lc.standardize_rates(**TOWNS), "resamples": 0},
    "standardized_lorenz": {"rates": lc.standardize_rates(**TOWNS), "resamples": 0},
    "standardized_screening": {"rates": lc.standardize_rates(**TOWNS)},
    "suggest_keys": {"frame": PEOPLE, "other": PEOPLE},
    "packed_columns": {"frame": PEOPLE},
    "split_key": {"frame": pd.DataFrame({"sex,geo": ["F,AD"]}), "column": "sex,geo"},
    "wide_columns": {"frame": PEOPLE},
    "find_matched_sets": {"data": PEOPLE, "outcome": "ill"},
    "spread_measures": {
        "frame": pd.DataFrame({"area": ["A", "A"], "what": ["deaths", "people"], "n": [3, 500]}),
        "column": "what",
        "values": "n",
        "by": ["area"],
    },
    "stack_cases": {"frame": PEOPLE, "cases": "ill", "controls": "visits"},
    "stack_columns": {"frame": PEOPLE, "columns": ["ill", "visits"]},
    "to_long": {"frame": PEOPLE, "columns": ["ill", "visits"]},
}


def find(name):
    owner, _, method = name.rpartition(".")
    return getattr(OWNERS[owner] if owner else lc, method)


def call(function_name, /, **changes):
    function = find(function_name)
    quick = {"resamples": 0} if "resamples" in inspect.signature(function).parameters else {}
    return function(**quick | CALLS[function_name] | changes)


def arguments(name):
    return list(inspect.signature(find(name)).parameters)


def test_the_sweep_covers_everything_public():
    public = {name: getattr(lc, name) for name in lc.__all__}
    names = {name for name, thing in public.items() if inspect.isfunction(thing)}
    for name in public.keys() - names:
        for method_name, method in inspect.getmembers(public[name], inspect.isfunction):
            if not method_name.startswith("_") and len(inspect.signature(method).parameters) > 1:
                names.add(f"{name}.{method_name}")
    assert names - CALLS.keys() == set(), "add a call that works to CALLS"


@pytest.mark.parametrize("name", CALLS)
def test_every_argument_refuses_what_fits_no_annotation(name):
    call(name)
    useless = slice([], [])  # no number, no list and, being unhashable, no name
    for argument in arguments(name):
        with pytest.raises(lc.DataError, match=f"`{argument}` of {name}.* cannot be a slice. It needs "):
            call(name, **{argument: useless})


@pytest.mark.parametrize("name", CALLS)
def test_no_type_reaches_an_error_from_deep_inside(name):
    escaped = []
    for argument in arguments(name):
        for wrong in ("95%", {"dose": 1}, [[1, 2], [3, 4]], object(), 2.5, None):
            try:
                call(name, **{argument: wrong})
            except lc.DataError:
                pass
            except Exception as error:
                escaped.append((argument, wrong, error))
    assert escaped == []


@pytest.mark.parametrize(
    ("name", "argument", "value", "got", "needs"),
    [
        ("lorenz", "level", "95%", "the text '95%'", "a number"),
        ("lorenz", "resamples", None, "None", "a whole number"),
        ("lorenz", "resamples", True, "the bool True", "a whole number"),
        ("lorenz", "rng", -1, "the int -1", "a seed"),
        ("lorenz", "progress", True, "the bool True", "a function"),
        ("lorenz", "weights", "dose", "the text 'dose'", "the values of one column"),
        ("case_control", "data", {"ill": [1]}, "the dict {'ill': [1]}", "a DataFrame"),
        ("case_control", "outcome", PEOPLE.ill, "a Series of shape (300,)", "a single name"),
        ("diagnostic_marker", "reverse", "no", "the text 'no'", "True or False"),
        ("diagnostic_marker", "order", {1, 2}, "the set {1, 2}", "a list"),
        ("order_labels", "labels", "age", "the text 'age'", "the values of one column"),
        ("outcome_levels", "values", PEOPLE[["ill"]], "a DataFrame of shape (300, 1)", "the values"),
        ("filter_rows", "between", {"dose": 4}, "the dict {'dose': 4}", "a dict in which each value is"),
        ("Programme.yields", "point", RULE, "a Screening", "a ScreeningPoint"),
        ("Curve.at", "p", "20%", "the text '20%'", "a number or an array of numbers"),
    ],
)
def test_the_message_says_what_was_given_and_what_is_needed(name, argument, value, got, needs):
    with pytest.raises(TypeError) as raised:
        call(name, **{argument: value})
    assert f"`{argument}` of {name}() cannot be {got}. It needs {needs}" in str(raised.value)


def test_positional_arguments_are_checked_and_counted():
    with pytest.raises(lc.DataError, match="`population`"):
        lc.grouped_lorenz([1, 2], "people")
    with pytest.raises(TypeError, match="takes 2 positional arguments but 3"):
        lc.grouped_lorenz([1, 2], [10, 10], 0.95)


@pytest.mark.parametrize(
    ("name", "argument", "spellings"),
    [
        ("lorenz", "values", [[1, 2, 3], (1, 2, 3), range(1, 4), pd.Index([1, 2, 3]), ["1", "2", "3"]]),
        ("lorenz", "resamples", [100, 100.0, np.int32(100), np.array(100)]),
        ("lorenz", "level", [0.5, np.float32(0.5), Decimal("0.5")]),
        ("lorenz", "rng", [0, np.int64(0), np.random.SeedSequence(0), [0]]),
        ("lorenz", "progress", [None, False, [].append]),
        ("diagnostic_marker", "reverse", [True, 1, np.True_]),
        ("diagnostic_marker", "reverse", [False, 0, None]),
        ("case_control", "predictors", [["dose"], "dose", ("dose",), pd.Series(["dose"]), {"dose"}]),
        ("case_control", "categorical", [(), None, pd.Index([])]),
        ("Curve.with_band", "low", [np.zeros(101), pd.Series(np.zeros(101)), 0]),
        ("concentration", "bounds", [(0, 99), [0, 99], np.array([0, 99])]),
        ("concentration", "predictors", [PEOPLE[["dose"]], PEOPLE.dose, {"dose": X + 5}]),
        ("risk_percentile", "standard", [X + 5, PEOPLE, {"dose": X + 5}]),
        ("filter_rows", "keep", [{"sex": ["f"]}, {"sex": "f"}, {"sex": {"f"}}]),
        ("order_labels", "labels", [["high", "low"], {"high", "low"}, dict.fromkeys(["high", "low"]).keys()]),
    ],
)
def test_other_spellings_of_a_value_give_the_same_result(name, argument, spellings):
    assert len({repr(call(name, **{argument: value})) for value in spellings}) == 1


def test_columns_need_not_be_named_by_text():
    numbered = PEOPLE.set_axis(range(5), axis=1)
    by_number = lc.case_control(numbered, outcome=3, predictors=[0, 1], resamples=0)
    assert by_number.table.iloc[0, 1:].equals(call("case_control").table.iloc[0, 1:])


def test_a_checked_function_still_looks_and_travels_like_itself():
    assert lc.lorenz.__name__ == "lorenz" and lc.lorenz.__doc__ == inspect.unwrap(lc.lorenz).__doc__
    assert inspect.signature(lc.lorenz).parameters["level"].default == 0.95
    assert pickle.loads(pickle.dumps(lc.lorenz)) is lc.lorenz
