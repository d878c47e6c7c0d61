"""One run of a method's page. Start reading at `run_page`: every step from file to figure is a call in it."""

from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import lorenz_core as lc
from lorenz_dashboard.analysis.compute import Outcome
from lorenz_dashboard.catalogue import COLUMN_NAMES, PAGE_ENTRIES
from lorenz_dashboard.data_step import preview
from lorenz_dashboard.data_step.chooser import choose_source
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.data_step.reading import load
from lorenz_dashboard.data_step.shaping import shape_rows
from lorenz_dashboard.methods.contract import Setup
from lorenz_dashboard.reports.naming import ColumnNames
from lorenz_dashboard.widgets import links
from lorenz_dashboard.widgets.controls import Controls
from lorenz_dashboard.widgets.explorer import send_map, show_explorer
from lorenz_dashboard.widgets.leaving import update_unsaved
from lorenz_dashboard.widgets.messages import guarded, show_error, show_notes
from lorenz_dashboard.widgets.results import show_heading, show_views
from lorenz_dashboard.widgets.text import escape_markdown

from .address import follow_link, publish_link
from .choices import Choices, account_for_keys, ask_what_is_missing, make_choices
from .computing import work_out
from .downloads import offer_downloads
from .exploring import explore, scale_of


def run_page(page: str, choose: Callable[[Picker], Setup[Any, Any, Any]]) -> None:
    """`choose` draws the method's own controls in the side panel, and says what to compute."""
    entry = PAGE_ENTRIES[page]
    beside_title = show_heading(entry)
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
        show_error(error)
        preview.offer_reset(source)
        return

    # Shape the rows, and choose the columns.
    names = ColumnNames(COLUMN_NAMES if source.is_example else None)
    controls = Controls(f"{page}:{data.scope}", entry.examples.get(source.example or ""), names)
    with st.sidebar:
        preview.offer_encoding(source, data.table)
        table = shape_rows(data, controls, page)
        choices = make_choices(page, table, controls, choose)
    preview.offer_remainder(source, data.table)

    # Account for every key, and compute. Each step may first have a question, or find a fault.
    outcome = None
    ready = not ask_what_is_missing(choices)
    if ready and (accounted := account_for_keys(choices)):
        choices = accounted
        outcome = work_out(choices, beside_title)

    # Report and draw.
    if outcome:
        _show_results(choices, outcome, choices.notes(), beside_title.container(width="content"))
    else:
        publish_link(choices)
        st.caption(escape_markdown(choices.origin()))
        show_notes(table.data.without_total_levels().caveats)
    preview.preview(source, data.table, opened=outcome is None and not choices.questions)


@st.fragment
def _show_results(
    choices: Choices, outcome: Outcome[Any], table_notes: list[lc.Note], download_place: DeltaGenerator
) -> None:
    """Letting go of the marker runs this part of the page alone."""
    curve_place = st.container(gap=None)
    with guarded():
        scale = scale_of(choices, outcome)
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
