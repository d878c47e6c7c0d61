"""One run of the simulation page. Its experiments hold no one's data, so all visitors share them."""

from functools import partial

import streamlit as st

from lorenz_dashboard.catalogue import PAGE_ENTRIES
from lorenz_dashboard.data_step.reading import load
from lorenz_dashboard.forms.controls import is_number
from lorenz_dashboard.reports.browser.payload import drawings, track_payload
from lorenz_dashboard.reports.track import Track
from lorenz_dashboard.visit.background import start_job
from lorenz_dashboard.visit.source import example_source
from lorenz_dashboard.widgets import links
from lorenz_dashboard.widgets.explorer import show_explorer
from lorenz_dashboard.widgets.form import drawn
from lorenz_dashboard.widgets.results import show_heading, show_views
from lorenz_dashboard.widgets.waiting import result_of

from . import report
from .controls import COHORT, choose_experiment
from .experiments import sweep_noise


def show_page() -> None:
    controls = links.linked_controls("simulation")
    beside_title = show_heading(PAGE_ENTRIES["simulation"])
    with st.sidebar, drawn(controls.form):
        experiment = choose_experiment(controls)
    within = controls.value("within", 0.05, is_number)
    links.publish(controls.changed)

    tables = {"data": load(example_source(COHORT)).frame}
    with beside_title:
        job = start_job(controls.visit, repr(experiment), partial(experiment.run, tables), shared=True)
        result = result_of(job, "studies", "Simulating studies", patience=0.5)
        if result is None:
            return
        study = experiment.study
        sweep_job = start_job(controls.visit, repr(study), partial(sweep_noise, study, tables), shared=True)
        sweep = result_of(sweep_job, "sweep", "Adding useless predictors", patience=0.15) or {}
    made = report.build(result, sweep)
    origin = (
        "Set the population and the size of each study in the side panel. Method A works out a study's Gini"
        " from its fitted risks, and Method B by counting its cases."
    )
    margins = report.margins(result)
    nearest = min(margins, key=lambda margin: abs(margin - within))
    stops = [report.stop_at(margin, result, made) for margin in margins]
    track = Track("Distance from the truth", stops, margins.index(nearest))
    payload = track_payload(track, drawings(made), origin) | {"invitation": "Drag the point left or right"}
    show_explorer(payload, "simulation", partial(controls.set, "within"))
    show_views(made, "simulation")
