"""The progress bar for work that runs in the background."""

from functools import partial
from typing import Any

import streamlit as st

from lorenz_dashboard.processes.pipe import Result
from lorenz_dashboard.visit.jobs import Job

from .messages import show_error
from .session import current_visit

_WORKER_LOST = (
    "stopped before it was done, perhaps for lack of memory. Your table and choices are kept. Try again, and"
    " if it stops again, use fewer rows."
)


@st.fragment(run_every=0.5)
def _show_progress(job: Job[Any], text: str) -> None:
    """Redraws itself alone until the job ends, and then redraws the page."""
    if job.finished.is_set():
        st.rerun()
    job.watch(current_visit().token)
    st.progress(min(job.progress, 1.0), text, width=170)


def result_of(job: Job[Result], name: str, text: str, patience: float) -> Result | None:
    """The job's result; or None, with a progress bar or a message in its place after `patience` seconds."""
    if not job.finished.wait(patience) or job.stopped:
        _show_progress(job, text)
        return None
    if job.lost_its_worker:
        forget_the_loss = partial(current_visit().jobs_watched.discard, job)
        st.error(f"{text} {_WORKER_LOST}", icon=":material/error:")
        st.button("Try again", key=f"try-again/{name}", on_click=forget_the_loss)
    elif job.error:
        show_error(job.error)
    return job.result
