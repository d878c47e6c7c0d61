"""The widgets that choose a page's source. One upload, or one pasted table, serves every page."""

import io

import pandas as pd
import streamlit as st

from lorenz_dashboard.catalogue import EXAMPLES, PAGE_ENTRIES
from lorenz_dashboard.visit.source import Source, example_source
from lorenz_dashboard.widgets.controls import Controls
from lorenz_dashboard.widgets.text import plain

MODES = {"example": "Example", "upload": "Upload", "typed": "Type or paste"}


def own_sources() -> dict[str, Source]:
    """This visitor's tables, by slot. They outlive the widgets, which lose their contents with the page."""
    return st.session_state.setdefault("sources", {})


def choose_source(page: str) -> Source | None:
    entry = PAGE_ENTRIES[page]
    with st.sidebar:
        mode = Controls("visitor").choice("mode", "Your data", MODES, style="buttons", width="stretch")
        if mode == "example":
            names = [*entry.examples, *(name for name in EXAMPLES if name not in entry.examples)]
            titles = {
                n: EXAMPLES[n].title + ("" if n in entry.examples else " (not set up for this page)")
                for n in names
            }
            return example_source(Controls(f"{page}:source").choice("example", "Example table", titles))
        source = upload("upload", "Table file") if mode == "upload" else None
        st.download_button(
            "Template for this page",
            entry.template,
            f"{page}_template.csv",
            "text/csv",
            icon=":material/download:",
            on_click="ignore",
            type="tertiary",
        )
    return source if mode == "upload" else _typed(page)


def reset_uploaders() -> None:
    """Empty every file widget, by giving it a new key. The sources stay."""
    st.session_state["removals"] = st.session_state.get("removals", 0) + 1


def upload(slot: str, label: str) -> Source | None:
    awaited = st.session_state.setdefault("awaited", {})  # tables that a reopened analysis came without
    sources, key = own_sources(), f"file/{slot}/{st.session_state.get('removals', 0)}"

    def keep() -> None:
        # The widget is empty for a moment while one file replaces another, so only "Remove" discards a table.
        if file := st.session_state[key]:
            sources[slot] = Source(file.name, file.getvalue())
            if slot in awaited and awaited[slot].sha256 == sources[slot].digest:
                sources[slot].choices = dict(awaited.pop(slot).choices)

    def remove() -> None:
        sources.pop(slot, None)
        awaited.pop(slot, None)
        st.session_state.pop("shelves", None)
        reset_uploaders()

    formats = "CSV or other delimited text, Excel, OpenDocument, Stata, SPSS, SAS or Parquet."
    shown = st.file_uploader(
        label,
        key=key,
        on_change=keep,
        help=f"{formats} It stays in memory, and only you see it. Reloading the page clears it.",
    )
    if slot in sources and not shown:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(plain(f"In use: {sources[slot].name}"))
            st.button("Remove", key=f"remove/{slot}", on_click=remove, type="tertiary")
    if slot in awaited and slot in sources:
        st.warning(
            plain(
                f"This is not the same file as {awaited[slot].name}, so the numbers may differ from those"
                " saved."
            )
        )
    elif slot in awaited:
        st.info(
            plain(
                f"The analysis was saved without its data. Upload {awaited[slot].name}, and its settings"
                " return."
            )
        )
    return sources.get(slot)


def _typed(page: str) -> Source:
    """The pasted text if there is any; otherwise the grid, which starts from the page's template."""
    sources, slot = own_sources(), f"grid/{page}"
    with st.expander("Type or paste your table", expanded=True):
        left, right = st.columns([3, 2])
        pasted = sources["pasted"].content.decode() if "pasted" in sources else ""
        key = f"pasted/{page}"

        def paste() -> None:
            if st.session_state[key].strip():
                _keep("pasted", "pasted_table.txt", st.session_state[key].encode(errors="replace"))
            else:
                sources.pop("pasted", None)

        right.text_area("Or paste a whole table, with its heading row", pasted, 200, key=key, on_change=paste)
        if pasted:
            left.info("The pasted table is in use. Clear it to type in the grid.")
            return sources["pasted"]

        template = PAGE_ENTRIES[page].template.encode()
        if slot not in st.session_state or f"{slot}/start" not in st.session_state:
            cells = sources[slot].content if slot in sources else template
            st.session_state[f"{slot}/start"] = pd.read_csv(
                io.BytesIO(cells), dtype=str, keep_default_na=False
            )
        edited = left.data_editor(
            st.session_state[f"{slot}/start"], key=slot, num_rows="dynamic", hide_index=True, height=230
        )
        content = edited.to_csv(index=False, lineterminator="\n").encode()
        if content == template:
            left.caption("These rows are invented. Type or paste over them.")
    return _keep(slot, "typed_table.csv", content)


def _keep(slot: str, name: str, content: bytes) -> Source:
    sources = own_sources()
    if slot not in sources or sources[slot].content != content:
        sources[slot] = Source(name, content, choices=sources[slot].choices if slot in sources else {})
    return sources[slot]
