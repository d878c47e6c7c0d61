"""The widgets that choose a page's source. One upload, or one pasted table, serves every page."""

import io

import pandas as pd
import streamlit as st

from lorenz_dashboard.catalogue import EXAMPLES, PAGE_ENTRIES
from lorenz_dashboard.data_step.chooser import TABLE_FORMATS
from lorenz_dashboard.forms.controls import Controls
from lorenz_dashboard.forms.form import FileBox
from lorenz_dashboard.visit.source import NO_TABLE, Source, example_source
from lorenz_dashboard.widgets.files import show_file_box
from lorenz_dashboard.widgets.form import drawn
from lorenz_dashboard.widgets.session import current_visit

MODES = {"example": "Example", "upload": "Upload", "typed": "Type or paste"}


def choose_source(page: str) -> Source | None:
    """The file that the page works on; None, with a message, while an upload is awaited."""
    entry, controls = PAGE_ENTRIES[page], Controls(current_visit(), f"{page}:source")
    with st.sidebar:
        with drawn(controls.form):
            if entry.tableless and controls.switch("tableless", entry.tableless):
                return NO_TABLE
            mode = controls.for_scope("visitor").choice(
                "mode", "Your data", MODES, style="buttons", width="stretch"
            )
            if mode == "example":
                titles = {name: EXAMPLES[name].title for name in entry.examples}
                for name, example in EXAMPLES.items():
                    titles.setdefault(name, f"{example.title} (not set up for this page)")
                return example_source(controls.choice("example", "Example table", titles))
        source = show_file_box(FileBox("upload", "Table file", TABLE_FORMATS)) if mode == "upload" else None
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
                visit.put_source("pasted", None)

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
    visit = current_visit()
    sources = visit.sources
    if slot not in sources or sources[slot].content != content:
        visit.put_source(
            slot, Source(name, content, choices=sources[slot].choices if slot in sources else {})
        )
    return sources[slot]
