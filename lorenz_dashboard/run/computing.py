"""Working out a page's analysis: point estimates at once, and the intervals behind them."""

from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import lorenz_core as lc
from lorenz_dashboard.analysis.compute import SURVEY, Outcome, compute
from lorenz_dashboard.visit.background import start_job
from lorenz_dashboard.visit.cache import Cache
from lorenz_dashboard.visit.state import current_visit
from lorenz_dashboard.widgets.messages import show_error
from lorenz_dashboard.widgets.waiting import result_of

from .choices import Choices

_ROWS_WITHOUT_ASKING = 30_000
_ESTIMATES: Cache[Outcome[Any]] = Cache()


def work_out(choices: Choices, status: DeltaGenerator) -> Outcome[Any] | None:
    """The full outcome if it is ready, or else the point estimates. After an error's message, None."""
    analysis = choices.setup.analysis
    frames = {name: table.data.frame for name, table in choices.tables.items()}
    large = sum(map(len, frames.values())) > _ROWS_WITHOUT_ASKING
    if "data" in choices.tables:
        frames[SURVEY] = choices.tables["data"].data.survey
    key, shared = choices.key, choices.shared
    try:
        with status, st.spinner("Working out the curve"):
            estimates = _ESTIMATES.get(key, lambda: compute(analysis, frames), shared=shared)
    except lc.DataError as error:
        show_error(error, choices.names)
        return None
    if estimates.complete:
        return estimates

    if large and current_visit().intervals_wanted_for != key:
        hint = "On a table this large, resampling can take minutes."
        status.button("Add the intervals", help=hint, on_click=_ask_for_intervals, args=(key,))
        return estimates
    job = start_job(key, lambda progress: compute(analysis, frames, progress), shared=shared)
    with status:
        return result_of(job, "Working out the intervals") or estimates


def _ask_for_intervals(key: object) -> None:
    current_visit().intervals_wanted_for = key
