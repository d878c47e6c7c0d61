"""The Visit of the browser tab whose page is running. Widgets apart, the session holds nothing else."""

import streamlit as st

from lorenz_dashboard.visit.state import Visit

SESSION_KEY = "visit"


def current_visit() -> Visit:
    if SESSION_KEY not in st.session_state:
        st.session_state[SESSION_KEY] = Visit()
    return st.session_state[SESSION_KEY]
