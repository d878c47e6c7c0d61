"""One run of a method's page. Start reading at `run_page`: every step from file to figure is a call in it."""

from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import lorenz_core as lc
from lorenz_dashboard.analysis.compute import Outcome
from lorenz_dashboard.catalogue import PAGE_ENTRIES
from lorenz_dashboard.data_step import preview
from lorenz_dashboard.data_step.reading import load
from lorenz_dashboard.pipeline import Choices, Forms, explore, make_choices, scale_of
from lorenz_dashboard.widgets import links
from lorenz_dashboard.widgets.explorer import send_map, show_explorer
from lorenz_dashboard.widgets.form import Places, draw, draw_later, drawn
from lorenz_dashboard.widgets.leaving import update_unsaved
from lorenz_dashboard.widgets.messages import guarded, show_notes
from lorenz_dashboard.widgets.results import show_heading, show_views
from lorenz_dashboard.widgets.session import current_visit
from lorenz_dashboard.widgets.text import escape_markdown

from .address import follow_link, publish_link
from .computing import outcome_so_far
from .downloads import offer_downloads
from .source_panel import choose_source


def run_page(page: str) -> None:
    visit = current_visit()
    beside_title = show_heading(PAGE_ENTRIES[page])
    follow_link(page)

    # Read.
    source = choose_source(page)
    if source is None or not source.is_example:
        links.publish({})
    if source is None:
        return
    try:
        data = load(source)
    except lc.DataError as error:
        with drawn() as form:
            form.error(error)
            preview.offer_reset(form, source)
        return

    # Shape the rows, and propose and check a reading. The controls are drawn even after a fault, to undo it.
    forms = Forms()
    try:
        choices = make_choices(visit, page, source, forms)
    finally:
        with st.sidebar:
            side_places = draw(forms.side)
        with beside_title:
            draw(forms.beside_title)
        draw(forms.main)

    # Compute, unless the check is open or something is lacking.
    outcome = outcome_so_far(choices, beside_title) if choices.ready else None

    # Report and draw.
    if outcome:
        _show_results(choices, outcome, choices.notes(), side_places, beside_title.container(width="content"))
    else:
        publish_link(choices)
        if choices.chosen:
            st.caption(escape_markdown(choices.origin()))
        show_notes(choices.pick.data.without_total_levels().caveats)
    with drawn() as form:
        preview.preview(form, visit, source, data.table, opened=outcome is None and choices.ready)


@st.fragment
def _show_results(
    choices: Choices,
    outcome: Outcome[Any],
    table_notes: list[lc.Note],
    side_places: Places,
    download_place: DeltaGenerator,
) -> None:
    """Letting go of the marker runs this part of the page alone."""
    if choices.check.is_open:  # the browser has sent a press of "Check the reading" along with a move
        st.rerun()
    curve_place = st.container(gap=None)
    with guarded():
        try:
            scale = scale_of(choices, outcome)
        finally:
            draw_later(side_places)
            draw(choices.forms.under_curve)
        explored = explore(choices, outcome, scale, table_notes)
        with curve_place:
            show_explorer(explored.payload, f"curve/{choices.page}", scale.keep)
            if explored.map_payload:
                send_map(explored.map_payload, f"map/{choices.page}")
        with download_place:
            offer_downloads(choices, outcome, explored)
        show_views(explored.report, choices.page)
    publish_link(choices)
    update_unsaved()
