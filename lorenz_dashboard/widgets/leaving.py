"""A warning before a reload loses work, and a notice after one has. leaving.js is the browser's half."""

from pathlib import Path

import streamlit as st

from lorenz_dashboard.visit.unsaved import has_unsaved_work, own_files

from .session import current_visit

COMPONENT = "lorenz_leaving"
_SCRIPT = Path(__file__).with_suffix(".js").read_text("utf-8")
_HIDDEN = '[class*="st-key-leaving-"] {\n  display: none;\n}'  # Streamlit takes a single line for a path


def watch_for_leaving() -> None:
    """Call it last in every run of a page."""
    _tell_browser("page")


def update_unsaved() -> None:
    """Call it last in a fragment that changes settings or saves them, since the page does not run again."""
    if own_files(current_visit()):
        _tell_browser("fragment")


def _tell_browser(key: str) -> None:
    visit = current_visit()
    own = bool(own_files(visit))
    # The count says which call is the latest. It stands still for a visitor who has only seen examples.
    if own or visit.leaving_turn:
        visit.leaving_turn += 1
    state = {"visit": visit.name, "turn": visit.leaving_turn, "own": own, "unsaved": has_unsaved_work(visit)}
    component = st.components.v2.component(COMPONENT, js=_SCRIPT, css=_HIDDEN, isolate_styles=False)
    component(data=state, key=f"leaving-{key}", on_lost_change=lambda: _set_lost(True))


def _set_lost(lost: bool) -> None:
    current_visit().lost_table = lost


def show_loss() -> None:
    """Say that an earlier visit in this tab had a table, until the visitor gives another or closes this."""
    visit = current_visit()
    if own_files(visit) or visit.awaited:
        visit.lost_table = False
    # Always there, so that the rest of the page keeps its place and is not drawn afresh.
    place = st.empty()
    if visit.lost_table:
        with place.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.warning(
                "**Your table was cleared** when the page was reloaded or lost its connection, so any results"
                " here are from an example. Upload your table again, or reopen a saved analysis on the home"
                " page.",
                icon=":material/history:",
            )
            st.button("Close", key="close-loss", on_click=_set_lost, args=(False,), type="tertiary")
