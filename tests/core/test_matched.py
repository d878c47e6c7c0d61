"""Matched case-control studies, against R's clogit and the closed forms for pairs."""

import json

import numpy as np
import pandas as pd
import pytest

import lorenz_core as lc
from tests.helpers import ROOT

R = json.loads((ROOT / "tests" / "reference" / "matched.json").read_text())
WOMEN = pd.read_csv(ROOT / "data" / "endometrial_matched.csv")
WOMEN = WOMEN.assign(merged=WOMEN["set"] // 3, reversed=1 - WOMEN["case"])


def pairs(only_case, only_control, both, neither):
    """Pairs by who in them is exposed."""
    kinds = [(1, 0)] * only_case + [(0, 1)] * only_control + [(1, 1)] * both + [(0, 0)] * neither
    return pd.DataFrame(
        {"set": np.repeat(range(len(kinds)), 2), "case": [1, 0] * len(kinds), "x": np.ravel(kinds)}
    )


def fit(table, predictors=("x",), **options):
    options = {"outcome": "case", "matched_by": "set", "resamples": 0} | options
    return lc.case_control(table, predictors=predictors, **options)


def notes(result):
    return {note.code: note for note in result.notes}


def agrees_with_r(result, name):
    assert result.table["coefficient"].tolist() == pytest.approx(R[name]["coefficient"], abs=1e-6)
    assert result.table[["low", "high"]].to_numpy() == pytest.approx(np.array(R[name]["limits"]), rel=1e-5)


@pytest.mark.parametrize(
    ("name", "predictors", "options"),
    [
        ("oestrogen", ["oestrogen"], {}),
        ("gallbladder", ["oestrogen", "gallbladder"], {}),
        ("blanks", ["oestrogen", "obese"], {}),
        ("merged", ["oestrogen", "gallbladder", "age"], {"matched_by": "merged"}),
        ("reversed", ["oestrogen", "gallbladder"], {"matched_by": "merged", "outcome": "reversed"}),
    ],
)
def test_odds_ratios_are_those_of_clogit(name, predictors, options):
    agrees_with_r(fit(WOMEN.sample(frac=1, random_state=0), predictors, **options), name)


def test_a_few_large_strata_of_counts_have_odds_ratios_and_say_why_no_more():
    table = lc.stack_cases(
        pd.read_csv(ROOT / "data" / "oesophageal_counts.csv"), cases="cases", controls="controls"
    )
    result = fit(table.frame, ["tobacco_g_per_day"], matched_by="age_group", counts="count", resamples=100)
    agrees_with_r(result, "strata")
    assert result.method_a.gini.low is None and "too-few-to-resample" in notes(result)


def test_pairs_give_the_ratio_of_discordant_pairs_and_its_curve():
    result = fit(pairs(15, 5, 20, 20))
    assert result.table["odds_ratio"][0] == pytest.approx(3)
    exposed = 25 / 60
    assert result.method_a.gini.value == pytest.approx(3 * exposed / (1 + 2 * exposed) - exposed)
    assert result.sets == 60 and "40 of 60" in notes(result)["uninformative-sets"].message


def test_whole_sets_are_resampled():
    """Nearly every case has its control's score, so B is far surer than separate samples would show."""
    table = pairs(6, 2, 96, 96)
    options = {"score": "x", "score_scale": "log-risk", "resamples": 1000}
    gini = fit(table, (), **options).method_b.gini
    paired_error = np.sqrt(8 - 4**2 / 200) / 200
    assert gini.high - gini.low == pytest.approx(2 * 1.96 * paired_error, rel=0.1)


def test_sets_without_a_case_or_a_control_are_counted_and_left_out():
    result = fit(pairs(15, 5, 20, 20).iloc[:-3].drop(index=81))
    assert result.sets == result.cases == result.controls == 57
    assert "2 of 59 sets" in notes(result)["incomplete-sets"].message


@pytest.mark.parametrize("table", [pairs(15, 0, 20, 20), pairs(0, 15, 20, 20), pairs(15, 0, 0, 0)])
def test_separation_is_named(table):
    with pytest.raises(lc.DataError, match="separation") as refusal:
        fit(table)
    assert refusal.value.column == "x"


def test_a_matching_factor_is_refused_or_warned_of():
    with pytest.raises(lc.DataError, match="same for everyone") as refusal:
        fit(WOMEN, ["oestrogen", "merged"])
    assert refusal.value.column == "merged"
    assert notes(fit(WOMEN, ["oestrogen", "age"]))["matching-factor"].columns == ("age",)


@pytest.mark.parametrize(
    "options", [{"prevalence": 0.1}, {"holdout": "hypertension"}, {"matched_by": "case"}]
)
def test_what_matched_sets_cannot_give_is_refused(options):
    with pytest.raises(lc.DataError):
        fit(WOMEN, ["oestrogen"], **options)


def test_comparisons_use_the_sets():
    options = {"outcome": "case", "matched_by": "set", "resamples": 50}
    models = {"one": ["oestrogen"], "two": ["oestrogen", "gallbladder"]}
    compared = lc.compare_models(WOMEN, models=models, **options)
    assert compared.models["two"].method_a.gini.value == fit(WOMEN, models["two"]).method_a.gini.value
    assert compared.differences[0].method_a.low is not None
    table = pd.concat([pairs(15, 5, 9, 20).assign(kind="a"), pairs(12, 6, 20, 9).assign(kind="b")])
    table["set"] = table["kind"] + table["set"].astype(str)
    subtypes = lc.compare_subtypes(table, subtype="kind", predictors=["x"], **options)
    alone = fit(table[table["kind"] == "b"])
    assert subtypes.models["kind = b"].method_a.gini.value == pytest.approx(alone.method_a.gini.value)


@pytest.mark.parametrize("name", ["set", "Nummer"])
def test_an_unmatched_analysis_of_pairs_is_warned_of(name):
    warning = notes(fit(pairs(15, 5, 20, 20).rename(columns={"set": name}), matched_by=None))["looks-matched"]
    assert (warning.severity, warning.columns) == ("warning", (name,))


def test_sets_are_not_seen_in_unmatched_studies():
    rng = np.random.default_rng(0)
    for size in [30, 60, 200, 1000] * 25:
        table = pd.DataFrame({f"v{levels}": rng.integers(levels, size=size) for levels in (6, 12, 40, 100)})
        assert lc.find_matched_sets(table.assign(case=rng.integers(2, size=size)), outcome="case") is None
