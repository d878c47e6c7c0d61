"""A Report on the screen: finding, readouts and curve first; then notes; then the folded sections."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Literal

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from lorenz_dashboard.catalogue import PageEntry
from lorenz_dashboard.reports.figure import Figure
from lorenz_dashboard.reports.plotting import CHART_CONFIG, to_plotly
from lorenz_dashboard.reports.report import Block, Formula, Readout, Report, Sheet

from .messages import show_notes
from .tables import show_sheet
from .text import escape_markdown

Layout = Literal["side", "wide", "planner", "plain"]
"""Words beside one figure; words above two figures; words above the controls and one figure; or no controls.
"""


@dataclass(frozen=True)
class Places:
    """Where on the page each part of a Report goes."""

    layout: Layout
    warnings: DeltaGenerator
    finding: DeltaGenerator
    sliders: DeltaGenerator
    readouts: DeltaGenerator
    figures: DeltaGenerator


def show_heading(entry: PageEntry) -> None:
    st.title(entry.title, anchor=False)
    st.markdown(entry.question)


def show_figure(figure: Figure, key: str) -> None:
    st.plotly_chart(to_plotly(figure), key=key, config=CHART_CONFIG, alt=figure.title)


def show_readouts(readouts: Sequence[Readout], most: int = 4) -> None:
    with st.grid(most, min_column_width=150):
        for readout in readouts:
            explanation = escape_markdown(readout.help)
            if readout.estimate and readout.estimate.method:
                explanation += " " + escape_markdown(f"Interval: {readout.estimate.method}.")
            detail = escape_markdown(readout.detail) or None
            st.metric(
                escape_markdown(readout.label),
                escape_markdown(readout.text),
                help=explanation,
                delta_description=detail,
            )


def show_blocks(blocks: Iterable[Block], key: str, across: int = 4) -> None:
    for number, (kind, run) in enumerate(groupby(blocks, type)):
        items: list = list(run)
        if kind is Readout:
            show_readouts(items, across)
        elif kind is Figure:
            with st.grid(min(len(items), 2), min_column_width=380):
                for i, figure in enumerate(items):
                    show_figure(figure, f"figure/{key}/{number}/{i}")
        elif kind is Sheet:
            for i, sheet in enumerate(items):
                show_sheet(sheet, f"csv/{key}/{number}/{i}")
        elif kind is Formula:
            for formula in items:
                st.latex(formula.latex)
        elif kind is str:
            st.markdown("\n\n".join(map(escape_markdown, items)))
        else:
            show_notes(items)


def lay_out(layout: Layout) -> Places:
    warnings = st.container()
    if layout == "side":
        words, picture = st.columns([9, 11], gap="medium")
        finding, sliders, readouts = words.container(), words.container(), words.container()
    elif layout == "wide":
        finding, sliders = st.columns([3, 2], gap="large")
        readouts, picture = st.container(), st.container()
    elif layout == "plain":
        finding, readouts, picture, sliders = st.container(), st.container(), st.container(), st.container()
    else:
        finding, readouts = st.container(gap=None), st.container()
        sliders, picture = st.columns([9, 11], gap="large")
    return Places(layout, warnings, finding, sliders.container(gap="xsmall"), readouts, picture)


def show_report(report: Report, places: Places, key: str) -> None:
    with places.warnings:
        show_notes(note for note in report.notes if note.severity == "warning")
    places.finding.subheader(escape_markdown(report.finding), anchor=False)
    if report.aside:
        places.finding.markdown(escape_markdown(report.aside))
    with places.readouts:
        show_readouts(report.readouts, {"side": 2, "planner": 5}.get(places.layout, 4))
    if places.layout == "planner":
        time.sleep(0.04)  # lets the browser paint the words before it starts on the slower figure and table
    with places.figures:
        show_blocks(report.figures, f"{key}/main")
    show_blocks(report.unfolded, f"{key}/unfolded", 5)
    show_notes(note for note in report.notes if note.severity != "warning")
    for section in report.sections:
        fold = st.expander(section.title, key=f"fold/{key}/{section.title}", on_change="rerun")
        if fold.open:
            with fold:
                show_blocks(section.blocks(), f"{key}/{section.title}")
