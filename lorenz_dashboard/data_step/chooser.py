"""The widgets that choose a page's source. One upload, or one pasted table, serves every page."""

import io
from collections.abc import Callable

import pandas as pd
import streamlit as st

from lorenz_dashboard.catalogue import EXAMPLES, PAGE_ENTRIES
from lorenz_dashboard.exports.saved import looks_saved
from lorenz_dashboard.visit.source import NO_TABLE, Source, example_source
from lorenz_dashboard.visit.state import current_visit
from lorenz_dashboard.widgets.controls import Controls
from lorenz_dashboard.widgets.text import escape_markdown

MODES = {"example": "Example", "upload": "Upload", "typed": "Type or paste"}
_TABLE_FORMATS = "CSV or other delimited text, Excel, OpenDocument, Stata, SPSS, SAS or Parquet."


def switch_source(page: str, example: str | None) -> None:
    """Make a page open on this example, or with None on the visitor's upload."""
    visit = current_visit()
    visit.settings_of("visitor")["mode"] = "example" if example else "upload"
    settings = visit.settings_of(f"{page}:source")
    settings["tableless"] = example == NO_TABLE.example
    if example in EXAMPLES:
        settings["example"] = example


def choose_source(page: str) -> Source | None:
    """The file that the page works on; None, with a message, while an upload is awaited."""
    entry, controls = PAGE_ENTRIES[page], Controls(f"{page}:source")
    with st.sidebar:
        if entry.tableless and controls.switch("tableless", entry.tableless):
            return NO_TABLE
        mode = Controls("visitor").choice("mode", "Your data", MODES, style="buttons", width="stretch")
        if mode == "example":
            titles = {name: EXAMPLES[name].title for name in entry.examples}
            for name, example in EXAMPLES.items():
                titles.setdefault(name, f"{example.title} (not set up for this page)")
            return example_source(controls.choice("example", "Example table", titles))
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
    if mode == "typed":
        return _typed(page)
    if source is None:
        st.info(f"Upload a table in the side panel. {entry.needs}", icon=":material/upload_file:")
        st.code(entry.template, language=None)
    return source


def upload(
    slot: str,
    label: str,
    *,
    on_saved_analysis: Callable[[bytes], None] | None = None,
    formats: str = _TABLE_FORMATS,
) -> Source | None:
    """A box for a file. With `on_saved_analysis` it takes one of those too, and hands it over."""
    visit = current_visit()
    sources, awaited, key = visit.sources, visit.awaited, f"file/{slot}/{label}/{visit.uploader_round}"

    def keep() -> None:
        # The widget is empty for a moment while one file replaces another, so only "Remove" discards a table.
        file = st.session_state[key]
        if file and not (on_saved_analysis and looks_saved(file.name, file.getvalue())):
            sources[slot] = Source(file.name, file.getvalue())
            if slot == "upload":
                visit.settings_of("visitor")["mode"] = "upload"
            if slot in awaited and awaited[slot].digest == sources[slot].digest:
                sources[slot].choices = dict(awaited.pop(slot).choices)

    def remove() -> None:
        sources.pop(slot, None)
        awaited.pop(slot, None)
        visit.caches.clear()
        visit.uploader_round += 1

    shown = st.file_uploader(
        label,
        key=key,
        on_change=keep,
        help=f"{formats} It stays in memory, and only you see it. Reloading the page clears it.",
    )
    if shown and on_saved_analysis and looks_saved(shown.name, shown.getvalue()):
        on_saved_analysis(shown.getvalue())
    if slot in sources and not shown:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(escape_markdown(f"In use: {sources[slot].name}"))
            st.button("Remove", key=f"remove/{slot}", on_click=remove, type="tertiary")
    if slot in awaited:
        name = escape_markdown(awaited[slot].name)
        if slot in sources:
            st.warning(f"This is not the same file as {name}, so the numbers may differ from those saved.")
        else:
            st.info(f"The analysis was saved without its data. Upload {name}, and its settings return.")
    return sources.get(slot)


def _typed(page: str) -> Source:
    """The pasted text if there is any; otherwise the grid, which starts from the page's template."""
    visit, slot = current_visit(), f"grid/{page}"
    sources = visit.sources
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
        if slot not in st.session_state or slot not in visit.grid_starts:
            cells = sources[slot].content if slot in sources else template
            visit.grid_starts[slot] = pd.read_csv(io.BytesIO(cells), dtype=str, keep_default_na=False)
        edited = left.data_editor(
            visit.grid_starts[slot], key=slot, num_rows="dynamic", hide_index=True, height=230
        )
        content = edited.to_csv(index=False, lineterminator="\n").encode()
        if content == template:
            left.caption("These rows are invented. Type or paste over them.")
    return _keep(slot, "typed_table.csv", content)


def _keep(slot: str, name: str, content: bytes) -> Source:
    sources = current_visit().sources
    if slot not in sources or sources[slot].content != content:
        sources[slot] = Source(name, content, choices=sources[slot].choices if slot in sources else {})
    return sources[slot]
