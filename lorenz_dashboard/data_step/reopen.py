"""Putting a saved analysis back into a visitor's session."""

import streamlit as st

import lorenz_core as lc
from lorenz_dashboard.exports.saved import Saved, SavedTable, load
from lorenz_dashboard.paths import PAGES
from lorenz_dashboard.visit.source import NO_TABLE, AwaitedFile, Source, own_scope
from lorenz_dashboard.visit.state import current_visit
from lorenz_dashboard.visit.unsaved import mark_saved
from lorenz_dashboard.widgets.messages import show_error

from .chooser import switch_source
from .reading import read


def offer_reopen() -> None:
    file = st.file_uploader("Reopen a saved analysis", key=f"reopen/{current_visit().uploader_round}")
    if file:
        reopen(file.getvalue())


def reopen(content: bytes) -> None:
    """Go to the saved analysis; or say what is wrong with the file, and change nothing."""
    try:
        saved = load(content)
        slots = {"upload": saved.table, **saved.attachments}
        own_tables = {slot: table for slot, table in slots.items() if table and not table.example}
        sources = {slot: _embedded_source(table) for slot, table in own_tables.items()}
    except lc.DataError as error:
        show_error(error)
        return
    # Everything has been checked, and only now does anything change.
    for slot, table in own_tables.items():
        _restore_table(slot, table, sources[slot])
    _restore_page(saved)
    mark_saved(current_visit(), saved.page, [file.sha256 for file in saved.own_files], with_data=True)
    st.switch_page(PAGES / f"{saved.page}.py")


def _embedded_source(table: SavedTable) -> Source | None:
    if table.content is None:
        return None
    source = Source(table.name, table.content, choices=dict(table.choices))
    if table.columns and list(read(source).frame) != table.columns:
        cause = "this saved analysis is damaged: its data lack the columns that it lists"
        raise lc.DataError(cause, "Nothing was changed.")
    return source


def _restore_table(slot: str, table: SavedTable, embedded: Source | None) -> None:
    visit = current_visit()
    visit.awaited.pop(slot, None)
    if embedded:
        visit.sources[slot] = embedded
    elif slot in visit.sources and visit.sources[slot].digest == table.sha256:
        visit.sources[slot].choices = dict(table.choices)
    else:
        visit.sources.pop(slot, None)
        visit.awaited[slot] = AwaitedFile(table.name, table.sha256, table.choices)
    kind = "rows" if slot == "upload" else slot
    visit.settings[f"{kind}:{own_scope(table.columns)}"] = dict(table.settings)


def _restore_page(saved: Saved) -> None:
    visit, table = current_visit(), saved.table or SavedTable(NO_TABLE.example)
    visit.settings[f"{saved.page}:{table.example or own_scope(table.columns)}"] = dict(saved.settings)
    visit.uploader_round += 1
    visit.pages_seen.add(saved.page)  # so that the address does not overrule these settings
    switch_source(saved.page, table.example)
