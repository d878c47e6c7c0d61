"""The progress bar for work that runs in the background."""

from typing import Any

import streamlit as st

from lorenz_dashboard.visit.jobs import Job, Result

from .messages import show_error
from .session import current_visit


@st.fragment(run_every=0.5)
def _show_progress(job: Job[Any], text: str) -> None:
    """Redraws itself alone until the job ends, and then redraws the page."""
    if job.finished.is_set():
        st.rerun()
    job.watch(current_visit().token)
    st.progress(min(job.progress, 1.0), text, width=170)


def result_of(job: Job[Result], text: str, patience: float = 0.15) -> Result | None:
    """The job's result; or None, with a progress bar or a message in its place."""
    if not job.finished.wait(patience) or job.stopped:
        _show_progress(job, text)
        return None
    if job.error:
        show_error(job.error)
    return job.result
