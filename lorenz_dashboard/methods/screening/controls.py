"""The side panel of the screening planner."""

import streamlit as st

import lorenz_core as lc
from lorenz_dashboard.analysis.compute import Analysis
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.methods.contract import Setup, choose_level
from lorenz_dashboard.widgets.controls import Controls

from . import report
from .line_controls import LineSlider
from .risk_controls import choose_risks
from .scenarios import MADE_UP, ChosenLines


def choose(pick: Picker) -> Setup[lc.Screening, report.Details, ChosenLines]:
    above = st.container()
    with st.expander("More options"):
        level = choose_level(pick)
    with above:
        risks = choose_risks(pick, level)
        with st.expander("Your programme", expanded=True):
            settings = _choose_programme(pick.controls)
    return Setup(
        analysis=Analysis(risks.call, risks.steps, level=level, resampled=False),
        details=risks.details,
        slider=LineSlider(settings, risks.details.score),
        build_report=report.build,
        rows=risks.rows,
        standard=risks.standard,
    )


def _choose_programme(controls: Controls) -> dict[str, float]:
    """The settings of a Programme, by name."""
    settings = {
        "population": controls.number(
            "population_size", "People who could be invited", 100_000, step=10_000.0
        )
    }
    shares = {
        "uptake": "Invited who come",
        "sensitivity": "Test sensitivity",
        "specificity": "Test specificity",
    }
    for name, label in shares.items():
        settings[name] = controls.percent(name, label, round(100 * MADE_UP[name]))
    costs = {"invitation_cost": "an invitation", "test_cost": "a test", "follow_up_cost": "a follow-up"}
    for name, item in costs.items():
        settings[name] = controls.number(name, f"Cost of {item}", MADE_UP[name])
    return settings
