"""The box that takes a visitor's file."""

from collections.abc import Callable

import streamlit as st

from lorenz_dashboard.exports.saved import looks_saved
from lorenz_dashboard.forms.form import FileBox
from lorenz_dashboard.visit.source import Source

from .session import current_visit
from .text import escape_markdown


def show_file_box(box: FileBox, on_saved_analysis: Callable[[bytes], None] | None = None) -> Source | None:
    """With `on_saved_analysis` it takes one of those too, and hands it over."""
    visit, slot = current_visit(), box.slot
    sources, awaited, key = visit.sources, visit.awaited, f"file/{slot}/{box.label}/{visit.uploader_round}"

    def keep() -> None:
        # The widget is empty for a moment while one file replaces another, so only "Remove" discards a table.
        file = st.session_state[key]
        if file and not (on_saved_analysis and looks_saved(file.name, file.getvalue())):
            visit.add_file(slot, file.name, file.getvalue())

    shown = st.file_uploader(
        box.label,
        key=key,
        on_change=keep,
        help=f"{box.formats} It stays in memory, and only you see it. Reloading the page clears it.",
    )
    if shown and on_saved_analysis and looks_saved(shown.name, shown.getvalue()):
        on_saved_analysis(shown.getvalue())
    if slot in sources and not shown:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(escape_markdown(f"In use: {sources[slot].name}"))
            st.button(
                "Remove", key=f"remove/{slot}", on_click=visit.remove_file, args=(slot,), type="tertiary"
            )
    if slot in awaited:
        name = escape_markdown(awaited[slot].name)
        if slot in sources:
            st.warning(f"This is not the same file as {name}, so the numbers may differ from those saved.")
        else:
            st.info(f"The analysis was saved without its data. Upload {name}, and its settings return.")
    return sources.get(slot)
