"""Putting a saved analysis back into a visitor's session."""

import streamlit as st

import lorenz_core as lc
from lorenz_dashboard.exports import saved as files
from lorenz_dashboard.paths import PAGES
from lorenz_dashboard.visit.source import NO_TABLE, Source, own_scope
from lorenz_dashboard.widgets.controls import stored
from lorenz_dashboard.widgets.messages import show_error

from .chooser import own_sources, reset_uploaders


def offer_reopen() -> None:
    key = f"reopen/{st.session_state.get('removals', 0)}"
    if not (file := st.file_uploader("Reopen a saved analysis", key=key)):
        return
    try:
        saved = files.load(file.getvalue())
        tables = {
            slot: table
            for slot, table in (("upload", saved.table), ("standard", saved.standard))
            if table and not table.example
        }
        sources = {
            slot: Source(t.name, t.content, choices=dict(t.choices))
            for slot, t in tables.items()
            if t.content is not None
        }
        for slot, source in sources.items():
            if list(source.read().frame) != tables[slot].columns:
                raise lc.DataError(
                    "this saved analysis is damaged: its data lack the columns that it lists",
                    "Nothing was changed.",
                )
    except lc.DataError as error:
        show_error(error)
        return
    # Everything has been checked, and only now does anything change.
    _restore(saved, tables, sources)
    st.switch_page(PAGES / f"{saved.page}.py")


def _restore(saved: files.Saved, tables: dict[str, files.SavedTable], sources: dict[str, Source]) -> None:
    own, awaited = own_sources(), st.session_state.setdefault("awaited", {})
    for slot, table in tables.items():
        awaited.pop(slot, None)
        if slot in sources:
            own[slot] = sources[slot]
        elif slot in own and own[slot].digest == table.sha256:
            own[slot].choices = dict(table.choices)
        else:
            own.pop(slot, None)
            awaited[slot] = table
        _replace(f"{'rows' if slot == 'upload' else slot}:{own_scope(table.columns)}", table.settings)
    reset_uploaders()
    example = saved.table.example if saved.table else NO_TABLE.example
    _replace(f"{saved.page}:{example or own_scope(tables['upload'].columns)}", saved.settings)
    stored(f"{saved.page}:source").update(
        {"tableless": saved.table is None} | ({"example": example} if saved.table and example else {})
    )
    stored("visitor")["mode"] = "example" if example else "upload"
    st.session_state.setdefault("pages_seen", set()).add(saved.page)


def _replace(scope: str, settings: dict[str, object]) -> None:
    stored(scope).clear()
    stored(scope).update(settings)
