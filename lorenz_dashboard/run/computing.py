"""Working out a page's analysis: point estimates at once, and the intervals behind them."""

from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import lorenz_core as lc
from lorenz_dashboard.analysis.compute import Outcome, compute
from lorenz_dashboard.pipeline import Choices, estimate
from lorenz_dashboard.visit.background import start_job
from lorenz_dashboard.widgets.messages import show_error
from lorenz_dashboard.widgets.session import current_visit
from lorenz_dashboard.widgets.waiting import result_of

_ROWS_WORTH_A_WAIT = (
    1000  # the intervals of a smaller table often come soon enough to draw the page only once
)
_ROWS_WITHOUT_ASKING = 30_000  # resampling more than these can take minutes of a shared server


def outcome_so_far(choices: Choices, status: DeltaGenerator) -> Outcome[Any] | None:
    """The full outcome if it is ready, or else the point estimates. After an error's message, None."""
    visit, key, analysis, frames = choices.visit, choices.key, choices.setup.analysis, choices.frames
    try:
        with status, st.spinner("Working out the curve"):
            estimates = estimate(choices)
    except lc.DataError as error:
        show_error(error, choices.names)
        return None
    if estimates.complete:
        return estimates

    if estimates.rows > _ROWS_WITHOUT_ASKING and visit.intervals_wanted_for != key:
        hint = "On a table this large, working them out can take minutes."
        status.button(
            "Add the intervals", key="intervals", help=hint, on_click=_ask_for_intervals, args=(key,)
        )
        return estimates
    job = start_job(visit, key, partial(compute, analysis, frames), shared=choices.shared)
    patience = 0.15 if estimates.rows < _ROWS_WORTH_A_WAIT else 0
    with status:
        return result_of(job, "intervals", "Working out the intervals", patience) or estimates


def _ask_for_intervals(key: object) -> None:
    current_visit().intervals_wanted_for = key
