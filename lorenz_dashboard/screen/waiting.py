"""The progress bar for work that runs in the background."""

import streamlit as st

from ..inputs.jobs import Job, visitor


@st.fragment(run_every=0.5)
def show_progress(job: Job, text: str) -> None:
    """Redraws itself alone until the job ends, and then redraws the page."""
    if job.finished.is_set():
        st.rerun()
    job.watch(visitor())
    st.progress(min(job.progress, 1.0), text)
