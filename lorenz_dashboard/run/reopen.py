"""Opening a saved analysis in the visitor's session."""

import streamlit as st

import lorenz_core as lc
from lorenz_dashboard.paths import PAGES
from lorenz_dashboard.pipeline import restore
from lorenz_dashboard.widgets.messages import show_error
from lorenz_dashboard.widgets.session import current_visit


def offer_reopen() -> None:
    file = st.file_uploader("Reopen a saved analysis", key=f"reopen/{current_visit().uploader_round}")
    if file:
        reopen(file.getvalue())


def reopen(content: bytes) -> None:
    """Go to the saved analysis; or say what is wrong with the file, and change nothing."""
    try:
        saved = restore(current_visit(), content)
    except lc.DataError as error:
        show_error(error)
        return
    st.switch_page(PAGES / f"{saved.page}.py")
