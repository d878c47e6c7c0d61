"""One run of the simulation page. Its experiments hold no one's data, so all visitors share them."""

from functools import partial

import streamlit as st

from lorenz_dashboard.catalogue import PAGE_ENTRIES
from lorenz_dashboard.data_step.reading import load
from lorenz_dashboard.visit.background import start_job
from lorenz_dashboard.visit.source import example_source
from lorenz_dashboard.widgets import links
from lorenz_dashboard.widgets.results import lay_out, show_heading, show_report
from lorenz_dashboard.widgets.waiting import result_of

from . import report
from .controls import COHORT, choose_experiment
from .experiments import sweep_noise


def show_page() -> None:
    controls = links.linked_controls("simulation")
    show_heading(PAGE_ENTRIES["simulation"])
    st.caption("Set the population and the size of each study in the side panel.")
    with st.sidebar:
        experiment = choose_experiment(controls)
    links.publish(controls.changed)

    tables = {"data": load(example_source(COHORT)).frame}
    with st.container():
        job = start_job(repr(experiment), partial(experiment.run, tables), shared=True)
        result = result_of(job, "Simulating studies", patience=0.5)
        if result is None:
            return
        study = experiment.study
        sweep_job = start_job(repr(study), partial(sweep_noise, study, tables), shared=True)
        sweep = result_of(sweep_job, "Adding useless predictors") or {}
    show_report(report.build(result, sweep), lay_out("plain"), "simulation")
