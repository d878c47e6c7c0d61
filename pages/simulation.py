import streamlit as st

from lorenz_dashboard.analysis.calls import Call, Data
from lorenz_dashboard.methods.simulation import experiments
from lorenz_dashboard.methods.simulation.report import report
from lorenz_dashboard.run.page import heading
from lorenz_dashboard.widgets import links
from lorenz_dashboard.widgets.results import show_report, show_sections

POPULATIONS = {"lognormal": "Lognormal risks", "heart": "The heart cohort"}
PREDICTORS = ["age_years", "cholesterol_mg_dl", "systolic_bp", "cigarettes_per_day"]
controls = links.linked("simulation")
heading("simulation")
st.caption("Set the population and the size of each study in the side panel.")

with st.sidebar:
    population = controls.choice("population", "The true population", POPULATIONS, style="radio")
    cases = controls.slider("cases", "Cases in each study", 50, 1000, 250, step=50)
    others = controls.slider("controls", "Controls in each study", 50, 2500, 250, step=50)
    if population == "lognormal":
        k_squared = controls.slider("k_squared", "Spread of risk (K squared)", 0.0, 3.0, 0.25, step=0.05)
    prevalence = controls.choice("prevalence", "Prevalence (%)", (0.1, 1, 5, 10, 20), 1, style="slider") / 100
    noise = controls.slider("noise", "Useless predictors added", 0, 20, 0)
    runs = controls.choice("runs", "Studies", (100, 300, 1000), 300, style="slider")
    seed = controls.slider("seed", "Random seed", 0, 99, 0)
links.publish(controls.changed)

if population == "lognormal":
    call = Call(
        "simulate_lognormal_risks", cases, others, k_squared=k_squared, prevalence=prevalence, rng=seed
    )
else:
    call = Call(
        "simulate_from_study",
        Data(),
        outcome="chd",
        predictors=PREDICTORS,
        cases=cases,
        controls=others,
        prevalence=prevalence,
        rng=seed,
    )
with st.container():
    result, sweep = experiments.run(call, noise, runs)
if result:
    shown = report(result, sweep)
    show_sections(show_report(lambda: shown, "simulation", "plain"), "simulation")
