"""The side panel of the simulation page."""

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data
from lorenz_dashboard.forms.controls import Controls

from .experiments import Experiment

COHORT = "heart_disease_cohort"
_PREDICTORS = ["age_years", "cholesterol_mg_dl", "systolic_bp", "cigarettes_per_day"]
_POPULATIONS = {"lognormal": "Lognormal risks", "heart": "The heart cohort"}


def choose_experiment(controls: Controls) -> Experiment:
    population = controls.choice("population", "The true population", _POPULATIONS, style="radio")
    case_count = controls.slider("cases", "Cases in each study", 50, 1000, 250, step=50)
    control_count = controls.slider("controls", "Controls in each study", 50, 2500, 250, step=50)
    if population == "lognormal":
        k_squared = controls.slider("k_squared", "Spread of risk (K squared)", 0.0, 3.0, 0.25, step=0.05)
    prevalence = controls.choice("prevalence", "Prevalence (%)", (0.1, 1, 5, 10, 20), 1, style="slider") / 100
    noise = controls.slider("noise", "Useless predictors added", 0, 20, 0)
    runs = controls.choice("runs", "Studies", (100, 300, 1000), 300, style="slider")
    seed = controls.slider("seed", "Random seed", 0, 99, 0)
    if population == "lognormal":
        study = Call(
            lc.simulate_lognormal_risks,
            case_count,
            control_count,
            k_squared=k_squared,
            prevalence=prevalence,
            rng=seed,
        )
    else:
        study = Call(
            lc.simulate_from_study,
            Data(),
            outcome="chd",
            predictors=_PREDICTORS,
            cases=case_count,
            controls=control_count,
            prevalence=prevalence,
            rng=seed,
        )
    return Experiment(study, noise, runs)
