"""A Report on the screen: the finding with its curve and readouts, and below them a few named views."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from lorenz_dashboard.catalogue import PageEntry
from lorenz_dashboard.reports.figure import Figure
from lorenz_dashboard.reports.report import Block, Formula, Readout, Report, Section, Sheet

from .explorer import show_figure
from .messages import show_notes
from .tables import show_sheet
from .text import escape_markdown

_MOST_OPEN_NOTES = 3


def show_heading(entry: PageEntry) -> DeltaGenerator:
    """Give the place beside the title, where progress and downloads are shown without moving the curve."""
    with st.container(gap="xxsmall"):
        with st.container(horizontal=True, vertical_alignment="center", gap="small"):
            st.title(entry.title, anchor=False)
            beside = st.container(horizontal=True, vertical_alignment="center", width="content")
        st.markdown(entry.question)
    return beside


def show_readouts(readouts: Sequence[Readout], most: int = 4) -> None:
    with st.grid(most, min_column_width=150):
        for readout in readouts:
            detail = escape_markdown(readout.detail) or None
            st.metric(
                escape_markdown(readout.label),
                escape_markdown(readout.text),
                help=escape_markdown(readout.explanation),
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


def show_views(report: Report, key: str) -> None:
    """The notes, which are open unless they are many, and then the sections in tabs.

    Only the open tab is built.
    """
    if notes := list(dict.fromkeys(note for note in report.notes if note.severity != "warning")):
        label = f"Notes on these figures ({len(notes)})"
        with st.expander(label, expanded=len(notes) <= _MOST_OPEN_NOTES, icon=":material/info:"):
            show_notes(notes)
    views: dict[str, list[Section]] = defaultdict(list)
    for section in report.sections:
        views[section.tab or section.title].append(section)
    if not views:
        return
    chosen = _choose_view(list(views), key)
    for name, sections in views.items():
        if name == chosen:
            _show_sections(sections, key)


def _choose_view(names: list[str], key: str) -> str:
    """With `st.tabs`, a late reply from the server would reopen a tab that the visitor had left."""
    return st.segmented_control(
        "More about this result",
        names,
        default=names[0],
        required=True,
        key=f"views/{key}/{names[0]}",  # a first tab that arrives with the intervals is opened
        label_visibility="collapsed",
        width="stretch",
        wrap=True,
    )


def _show_sections(sections: list[Section], key: str) -> None:
    for section in sections:
        if len(sections) > 1:
            st.subheader(section.title, anchor=False)
        show_blocks(section.blocks(), f"{key}/{section.title}")
