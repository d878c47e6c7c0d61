import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.special import expit

import lorenz_core as lc
from lorenz_core.models.cox import Cox
from lorenz_core.models.spline import basis
from tests.helpers import codes, example, from_r, limits


def heart(table=None, **options):
    settings = {
        "design": "case-control",
        "reference": 180,
        "resamples": 0,
        "exposure": "cholesterol_mg_dl",
    } | options
    return lc.risk_percentile(
        example("heart_disease_cohort") if table is None else table, outcome="chd", **settings
    )


def chains(**options):
    settings = {"time": "exit_age", "entry": "entry_age", "reference": 2, "resamples": 0} | options
    return lc.risk_percentile(
        example("light_chain_cohort"), exposure="flc_total", outcome="died", design="cohort", **settings
    )


def simulated(log_odds, x, **options):
    table = pd.DataFrame({"x": x, "y": np.random.default_rng(0).random(len(x)) < expit(log_odds)})
    return lc.risk_percentile(table, exposure="x", outcome="y", design="cohort", **{"resamples": 0} | options)


def figures(result):
    return [result.attributable_risk.value, *result.relative_risk([0.5, 0.9]), result.arrc(0.25)]


def men():
    return example("nhanes_2017_income_health").query("sex == 'male' and 39 <= age_years <= 59")


def test_cox_with_delayed_entry_matches_r():
    result = chains()
    assert figures(result) == approx([0.316336, 1.197663, 2.116602, 0.444086], abs=1e-6)
    assert result.rows == 7871 and {"no-follow-up", "common-outcome"} <= codes(result)


def test_cox_reaches_rs_maximum():
    table = example("light_chain_cohort").query("exit_age > entry_age")
    spline = basis(table.flc_total.to_numpy(), np.array(chains().knots))
    cox = Cox(
        (spline - spline.mean(0)) / spline.std(0), *table[["entry_age", "exit_age", "died"]].to_numpy().T
    )
    ones = np.ones(len(table))
    assert cox.evaluate(cox.fit(ones, np.zeros(4))[0], ones)[0] == approx(-14968.641, abs=5e-4)


def test_efrons_ties_match_r():
    table = example("light_chain_cohort").assign(years=lambda t: np.ceil(t.followup_days / 365))
    result = lc.risk_percentile(
        table,
        exposure="flc_total",
        outcome="died",
        design="cohort",
        time="years",
        knots=0,
        reference=2,
        resamples=0,
    )
    assert np.log(result.relative_risk(0.9)) / (result.exposure(0.9) - 2) == approx(
        from_r("chains_heavy_ties"), rel=1e-6
    )


def test_case_control_and_standardized_curves_match_r():
    assert figures(heart()) == approx([0.569087, 1.891571, 4.302607, 0.228042], abs=1e-6)
    for standard in (men(), men().cholesterol_mg_dl):
        assert figures(heart(standard=standard)) == approx([0.327717, 1.267675, 2.870604, 0.526880], abs=1e-6)
    assert heart(reference=None, reference_percentile=0).attributable_risk.value == approx(0.93, abs=0.005)


def test_covariates_and_absolute_risk_match_r():
    cohort, expected = heart(design="cohort", covariates=["age_years", "systolic_bp"]), from_r("heart_cohort")
    found = {
        "attributable": cohort.attributable_risk.value,
        "bruzzi": cohort.case_based_risk.value,
        "risk_90": cohort.risk(0.9),
    }
    assert found == approx(expected, rel=1e-5)
    cox = chains(covariates=["sex"], horizon=5)
    found = {
        "attributable": cox.attributable_risk.value,
        "relative_90": cox.relative_risk(0.9),
        "risk_90": cox.risk(0.9),
    }
    assert found == approx(from_r("chains"), rel=1e-5)


def test_absolute_risk_from_cases_and_controls_needs_a_prevalence():
    with pytest.raises(lc.DataError, match="prevalence"):
        heart().risk(0.5)
    own, cohort = heart(prevalence=257 / 3142), heart(design="cohort", knots=heart().knots)
    assert own.exposure(1) < cohort.exposure(1) and own.exposure(0) == cohort.exposure(0)
    assert own.risk(0) == approx(cohort.risk(0))


@pytest.mark.parametrize(
    ("tau", "expected"),
    [
        (0.25, [-3.22638, 0.23630, 0.03871, 0.16384, 0.58262]),
        (0.50, [-3.58315, 0.45927, 0.11223, 0.24436, 0.66777]),
        (0.75, [-4.01334, 0.64496, 0.20947, 0.32479, 0.74465]),
    ],
)
def test_figure_1(tau, expected):
    curve = lc.theoretical_risk_percentile(tau)
    assert [curve.alpha, curve.attributable_risk.value, curve.parrc(0.1), *curve.arrc([0.1, 0.5])] == approx(
        expected, abs=6e-6
    )


def test_bands_ignore_row_order_and_the_scale_of_weights():
    table, standard = example("heart_disease_cohort"), men().assign(w=lambda t: t.age_years)
    first = heart(table, standard=standard, standard_weights="w", resamples=40)
    second = heart(
        table[::-1], standard=standard[::-1], standard_weights=100 * standard.w[::-1], resamples=40
    )
    assert limits(second.attributable_risk) == approx(limits(first.attributable_risk))
    assert first.attributable_risk.low < first.attributable_risk.value < first.attributable_risk.high


def test_weights_act_as_repeats_and_percentiles_as_a_uniform_sample():
    assert figures(heart(standard=[200, 250, 300], standard_weights=[3, 1, 2])) == approx(
        figures(heart(standard=[200, 200, 200, 250, 300, 300]))
    )
    listed = heart(standard=[150, 225, 300], standard_percentiles=[0, 0.5, 1])
    assert figures(listed) == approx(figures(heart(standard=np.linspace(150, 300, 100_001))), rel=1e-3)


def test_a_standard_in_other_units_is_flagged():
    notes = heart(standard=men().cholesterol_mg_dl / 38.67).notes
    assert any(note.code == "extrapolation" and note.severity == "warning" for note in notes)


def test_a_protective_exposure_mirrors_a_harmful_one():
    table = example("heart_disease_cohort").assign(mirror=lambda t: -t.cholesterol_mg_dl)
    mirrored = heart(table, exposure="mirror", reference=-180)
    assert mirrored.protective and mirrored.parrc(0.25) == approx(heart().parrc(0.25))
    usual = heart(table, exposure="mirror", reference=None)
    assert usual.prevented_fraction.value == approx(1 - usual.mean_relative_risk.value)
    assert usual.preventable_fraction.value == approx(1 - usual.relative_risk(1) / usual.relative_risk(0))
    assert np.isnan(usual.arrc(0.25)) and "no-excess" in codes(usual)


def test_a_u_shape_is_noted_and_its_least_risk_found():
    x = np.linspace(-2, 2, 20_000)
    result = simulated(-3 + 0.6 * x**2, x, reference="least-risk")
    assert result.reference == approx(0, abs=0.3) and "u-shaped" in codes(result)
    assert result.table.relative_risk.min() == approx(1, abs=1e-3)


def test_mostly_zeros_moves_the_knots_and_merges_the_steps():
    x = np.r_[np.zeros(1400), np.linspace(1, 10, 600)]
    result = simulated(-2 + 0.2 * x, x)
    assert result.knots == approx(np.percentile(x[1400:], [5, 25, 50, 75, 95]))
    assert result.steps.share.tolist() == approx([0.7, 0.05, 0.25])
    assert result.steps.share @ result.steps.relative_risk == approx(result.mean_relative_risk.value)
    assert {"knots-moved", "merged-steps"} <= codes(result)
    assert simulated(-2 + (x > 0), x > 0).knots == ()


def test_a_small_study_is_not_mistaken_for_a_separated_one():
    table = pd.DataFrame({"x": np.geomspace(1, 30, 20), "y": [0, 1] * 10})
    result = lc.risk_percentile(table, exposure="x", outcome="y", design="cohort", resamples=0)
    assert result.mean_risk.value == approx(0.5) and "few-cases" in codes(result)
    with pytest.raises(lc.DataError, match="separation"):
        lc.risk_percentile(table.assign(y=table.x > 5), exposure="x", outcome="y", design="cohort")


def test_pre_adjustment():
    table = example("heart_disease_cohort").assign(ratio=lambda t: t.weight_lb / t.height_in)
    assert figures(heart(table, exposure="weight_lb", per="height_in", reference=2)) == approx(
        figures(heart(table, exposure="ratio", reference=2))
    )
    # Two ages far apart, one with exposures ten times the other's: ratios to the median undo that.
    half = table.dropna().assign(age=20)
    both = pd.concat([half, half.assign(age=80, cholesterol_mg_dl=10 * half.cholesterol_mg_dl)])
    adjusted = heart(both, relative_to_age="age", reference=180 / 221, knots=0)
    assert figures(adjusted) == approx(figures(heart(knots=0)))


def test_follow_up_that_ends_before_it_starts_is_named():
    with pytest.raises(lc.DataError, match=r'column "entry_age", rows 1, 2.*ends before it starts'):
        chains(time="entry_age", entry="exit_age")
