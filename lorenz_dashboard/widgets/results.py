"""A Report on the screen: finding, readouts and curve first; then notes; then the folded sections."""

import time
from collections.abc import Callable, Iterable, Sequence
from itertools import groupby
from typing import Literal

import streamlit as st

from lorenz_dashboard.reports.figure import Figure
from lorenz_dashboard.reports.plotting import CHART_CONFIG, to_plotly
from lorenz_dashboard.reports.report import Block, Formula, Readout, Report, Sheet

from .messages import show_notes
from .tables import show_sheet
from .text import plain

Layout = Literal["side", "wide", "planner", "plain"]
"""Words beside one figure; words above two figures; words above the controls and one figure; or no controls.
"""


def show_figure(figure: Figure, key: str) -> None:
    st.plotly_chart(to_plotly(figure), key=key, config=CHART_CONFIG, alt=figure.title)


def show_readouts(readouts: Sequence[Readout], most: int = 4) -> None:
    with st.grid(most, min_column_width=150):
        for readout in readouts:
            method = readout.estimate and readout.estimate.method
            explanation = plain(readout.help) + (plain(f" Interval: {method}.").join(" \n") if method else "")
            detail = plain(readout.detail) or None
            st.metric(plain(readout.label), plain(readout.text), help=explanation, delta_description=detail)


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
            st.markdown("\n\n".join(map(plain, items)))
        else:
            show_notes(items)


def show_report(make: Callable[[], Report], key: str, layout: Layout = "side") -> Report:
    """`make` draws its sliders and returns the Report for them."""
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
    with sliders, st.container(gap="xsmall"):
        report = make()
    finding.subheader(plain(report.finding), anchor=False)
    if report.aside:
        finding.markdown(plain(report.aside))
    with readouts:
        show_readouts(report.readouts, {"side": 2, "planner": 5}.get(layout, 4))
    if layout == "planner":
        time.sleep(0.04)  # lets the browser paint the words before it starts on the slower figure and table
    with picture:
        show_blocks(report.figures, f"{key}/main")
    show_blocks(report.unfolded, f"{key}/unfolded", 5)
    show_notes(report.notes)
    return report


def show_sections(report: Report, key: str) -> None:
    for section in report.sections:
        fold = st.expander(section.title, key=f"fold/{key}/{section.title}", on_change="rerun")
        if fold.open:
            with fold:
                show_blocks(section.blocks(), f"{key}/{section.title}")
