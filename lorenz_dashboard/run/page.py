"""One run of a method's page. Start reading at `run_page`: every step from file to figure is a call in it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

import lorenz_core as lc
from lorenz_dashboard.analysis.compute import Outcome
from lorenz_dashboard.catalogue import PAGE_ENTRIES
from lorenz_dashboard.data_step import preview
from lorenz_dashboard.data_step.chooser import choose_source
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.data_step.reading import load
from lorenz_dashboard.data_step.shaping import shape_rows
from lorenz_dashboard.methods.contract import Setup
from lorenz_dashboard.reports.assemble import assemble
from lorenz_dashboard.reports.report import View
from lorenz_dashboard.widgets import links
from lorenz_dashboard.widgets.controls import Controls
from lorenz_dashboard.widgets.messages import guarded, show_error, show_notes
from lorenz_dashboard.widgets.results import lay_out, show_heading, show_report

from .address import follow_link, publish_link
from .choices import Choices, account_for_keys, ask_what_is_missing, make_choices, show_origin
from .computing import work_out
from .downloads import offer_downloads


def run_page(page: str, choose: Callable[[Picker], Setup[Any, Any, Any]]) -> None:
    """`choose` draws the method's own controls in the side panel, and says what to compute."""
    entry = PAGE_ENTRIES[page]
    show_heading(entry)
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
    controls = Controls(f"{page}:{data.scope}", entry.examples.get(source.example or ""))
    with st.sidebar:
        table = shape_rows(data, controls, page)
        choices = make_choices(page, table, controls, choose)
    show_origin(choices)
    preview.offer_remainder(source, data.table)

    # Account for every key, and compute. Each step may first have a question, or find a fault.
    status, outcome = st.container(), None
    ready = not ask_what_is_missing(choices)
    if ready and (accounted := account_for_keys(choices, status)):
        choices = accounted
        outcome = work_out(choices, status)

    # Report and draw.
    if outcome:
        _show_results(choices, outcome, choices.notes())
    else:
        publish_link(choices)
        show_notes(table.data.caveats)
    preview.preview(source, data.table, opened=outcome is None and not choices.questions)


@st.fragment
def _show_results(choices: Choices, outcome: Outcome[Any], table_notes: list[lc.Note]) -> None:
    """A move of a slider runs this part of the page alone."""
    setup = choices.setup
    with guarded():
        places = lay_out(setup.layout)
        with places.sliders:
            position = setup.slider.draw(choices.pick.controls, list(outcome.results.values()))
        view = View(position, setup.analysis.level, outcome.extras)
        reports = {
            group: setup.build_report(result, setup.details, view)
            for group, result in outcome.results.items()
        }
        report = assemble(reports, setup.analysis.split, view)
        report = replace(report, notes=(*choices.pick.doubts, *report.notes, *outcome.notes, *table_notes))
        show_report(report, places, choices.page)
        offer_downloads(choices, outcome, report)
    publish_link(choices)
