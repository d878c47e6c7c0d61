"""The menu from which a visitor takes the results away, or saves the analysis."""

from functools import partial
from typing import Any

import streamlit as st

from lorenz_dashboard.analysis.compute import Outcome
from lorenz_dashboard.exports.formats import FORMATS, write_brief
from lorenz_dashboard.exports.saved import MOST_EMBEDDED, Saved, dump
from lorenz_dashboard.pipeline import Choices, Explored, gather
from lorenz_dashboard.visit.unsaved import mark_saved
from lorenz_dashboard.widgets.session import current_visit
from lorenz_dashboard.widgets.text import escape_markdown

from .reopen import offer_reopen

DOWNLOAD_MENU = "downloads"
_button = partial(st.download_button, on_click="ignore")


def offer_downloads(choices: Choices, outcome: Outcome[Any], explored: Explored) -> None:
    page = choices.page
    menu = st.popover("Download or save", key=DOWNLOAD_MENU, icon=":material/download:", on_change="rerun")
    if not menu.open:
        return
    downloads = gather(choices, outcome, explored)
    with menu:
        if not outcome.complete:
            st.info("The intervals are not ready yet, so files made now have estimates only.")
        if downloads.document.report.brief:
            hint = "The options, who gains and loses, and what would change the choice. Open it and print."
            brief = partial(write_brief, downloads.document)
            _button("Decision brief", brief, "decision_brief.html", "text/html", help=hint)
        if downloads.invitations:
            hint = "Every row, with a column for each scenario."
            label = "Your table, with who is invited (CSV)"
            _button(label, downloads.invitations, "who_is_invited.csv", "text/csv", help=hint)
        with st.container(horizontal=True):
            for kind in FORMATS:
                content = partial(kind.write, downloads.document)
                name, key = f"{page}.{kind.extension}", f"download/{kind.extension}"
                _button(kind.label, content, name, kind.media_type, key=key, help=kind.hint)
            hint = "A program that repeats this analysis on your file, and gives the same numbers."
            _button("Python script", downloads.script, "analysis.py", "text/x-python", help=hint)
            for source in downloads.script_tables:
                label = f"Its table, {escape_markdown(source.name)}"
                _button(label, partial(bytes, source.content), source.name, "text/csv")
        _offer_save(downloads.saved)
        offer_reopen()


def _offer_save(saved: Saved) -> None:
    """Two buttons, since a tick box would change before its button's file did."""
    own = [file.content for file in saved.own_files if file.content is not None]
    digests = [file.sha256 for file in saved.own_files]

    def save(label: str, *, with_data: bool, **more: Any) -> None:
        content = partial(dump, saved, with_data=with_data)
        mark = partial(mark_saved, current_visit(), saved.page, digests, with_data=with_data)
        name = f"{saved.page}.lorenz.json"
        key = "save/with-data" if with_data else "save/without-data"
        st.download_button(label, content, name, "application/json", key=key, on_click=mark, **more)

    with st.container(horizontal=True):
        hint = (
            "Saves your settings, column names and any labels that you chose, but not your data."
            if own
            else None
        )
        save("Save this analysis", with_data=False, type="primary", help=hint)
        if own:
            large = sum(map(len, own)) > MOST_EMBEDDED
            hint = "Too large to include." if large else "Anyone who gets this file has your whole table."
            save("Save with my data", with_data=True, disabled=large, help=hint)
    if not own:
        st.caption("On an example, the address in your browser holds these settings too: share it as a link.")
