"""The home page: try a curve, and start from a file or from the kind of table that one has."""

from collections.abc import Sequence
from typing import Literal

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import lorenz_core as lc
from lorenz_core.proposal.propose import lacks
from lorenz_core.proposal.shape import default_shape
from lorenz_dashboard.catalogue import PAGE_ENTRIES
from lorenz_dashboard.data_step import preview
from lorenz_dashboard.data_step.chooser import TABLE_FORMATS, switch_source
from lorenz_dashboard.data_step.reading import Prepared, load
from lorenz_dashboard.forms.form import FileBox, Form
from lorenz_dashboard.paths import PAGES, PICTURES
from lorenz_dashboard.visit.source import Source
from lorenz_dashboard.widgets.files import show_file_box
from lorenz_dashboard.widgets.form import draw, drawn
from lorenz_dashboard.widgets.messages import show_notes
from lorenz_dashboard.widgets.session import current_visit
from lorenz_dashboard.widgets.text import escape_markdown

from .first_curve import show_first_curve
from .reopen import reopen

_PAGES_FOR_TABLES = [name for name, entry in PAGE_ENTRIES.items() if entry.examples]


def run_home() -> None:
    heading, box = st.columns([3, 2], gap="small", vertical_alignment="center")
    with heading, st.container(gap=None):
        st.title("Lorenz Lab", anchor=False)
        st.markdown(
            "How much of the disease falls in how small a part of the population, and how sure are we?"
        )
    with box, st.container(gap="xxsmall"):
        source = show_file_box(FileBox("upload", "Your table, or a saved analysis", TABLE_FORMATS), reopen)
        st.caption("It stays in this server's memory, and is never stored or sent elsewhere.")
    if source:
        _start_from(source)
    else:
        with st.container(border=True, key="first-curve"):
            show_first_curve()
        _list_pages("What do you have? Each method opens on a worked example", _PAGES_FOR_TABLES)
        _list_pages("No data yet?", [page for page in PAGE_ENTRIES if page not in _PAGES_FOR_TABLES])


def _list_pages(heading: str, pages: Sequence[str]) -> None:
    st.subheader(heading, anchor=False)
    with st.grid(3, min_column_width=320):
        for page in pages:
            entry = PAGE_ENTRIES[page]
            with _card(page):
                st.markdown(f"**{entry.have}**")
                st.caption(entry.question)
                label = f":primary[**{entry.title}** →]"
                st.page_link(PAGES / f"{page}.py", label=label, icon=f":material/{entry.icon}:")


def _card(page: str) -> DeltaGenerator:
    """A box with the page's picture. Gives the place for the words beside it."""
    card = st.container(border=True, height="stretch", horizontal=True, wrap=False, gap="small")
    card.image(PICTURES / f"{page}.svg", width=96, alt="")
    return card.container(gap="xxsmall")


def _start_from(source: Source) -> None:
    """Say what one row of the visitor's table is, and offer the analyses that fit it."""
    try:
        data = load(source)
    except lc.DataError as error:
        with drawn() as form:
            form.error(error)
            preview.offer_reset(form, source)
        return
    form = Form()
    if questions := data.inspected.questions(()):
        preview.ask(form, source, questions)
    else:
        shaped = {page: default_shape(data.inspected, page) for page in _PAGES_FOR_TABLES}
        _describe(data, shaped["grouped_lorenz"].structure)
        _offer({page: lacks(table, page) for page, table in shaped.items()})
        show_notes(data.without_total_levels().caveats)
        preview.offer_encoding(form, source, data.table)
        preview.offer_dates(form, source, data.table)
    preview.preview(form, current_visit(), source, data.table)
    draw(form)


def _describe(data: Prepared, structure: lc.Structure) -> None:
    rows, columns = data.table.frame.shape
    st.subheader(escape_markdown(structure.row), anchor=False)
    said = [f"{data.source.name} has {rows:,} rows and {columns:,} columns."]
    said += [note.message for note in structure.notes]
    st.markdown(escape_markdown(" ".join(said)))


def _offer(lacking: dict[str, str | None]) -> None:
    fitting = [page for page, lack in lacking.items() if lack is None]
    if not fitting:
        st.info(
            "No analysis plainly fits this table. Open one below to choose its columns, or to reshape it."
        )
    with st.grid(3, min_column_width=340):
        for page in fitting:
            with _card(page):
                _open_button(page, fits=True)
                st.markdown(PAGE_ENTRIES[page].question)
    if len(fitting) < len(lacking):
        st.markdown("**These do not seem to fit**")
    with st.container(gap=None):
        for page, lack in lacking.items():
            if lack:
                with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
                    _open_button(page, fits=False)
                    st.caption(escape_markdown(f"The table lacks {lack}."), width="content")


def _open_button(page: str, *, fits: bool) -> None:
    entry = PAGE_ENTRIES[page]
    look: Literal["primary", "tertiary"] = "primary" if fits else "tertiary"
    if st.button(entry.title, key=f"open/{page}", icon=f":material/{entry.icon}:", type=look):
        switch_source(current_visit(), page, None)
        st.switch_page(PAGES / f"{page}.py")
