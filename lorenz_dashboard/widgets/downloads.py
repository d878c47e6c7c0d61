"""The section from which a visitor takes the results away, or saves the analysis."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib import import_module

import streamlit as st

from lorenz_dashboard.data_step.reopen import offer_reopen
from lorenz_dashboard.exports import saved as files
from lorenz_dashboard.exports.document import Document
from lorenz_dashboard.visit.source import Source

from .text import plain

_EXPORTS = (
    (
        "Report (HTML)",
        "webpage.to_html",
        "html",
        "text/html",
        "One file with everything on this page. It works offline and prints.",
    ),
    (
        "Tables (Excel)",
        "workbook.to_workbook",
        "xlsx",
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        "Every table, one a sheet.",
    ),
    (
        "Figures (SVG and PNG)",
        "images.to_images",
        "zip",
        "application/zip",
        "Every figure, as a drawing and at 300 dots an inch.",
    ),
)


@dataclass(frozen=True)
class Takeaway:
    """`unsaved` are the tables that the script reads and the visitor has no file of."""

    document: Document
    script: bytes
    saved: files.Saved
    unsaved: list[Source]
    complete: bool


def _export(target: str, document: Document) -> bytes:
    # The exporters' libraries are large, and most visits need none of them.
    module, function = target.split(".")
    return getattr(import_module(f"..exports.{module}", __package__), function)(document)


def show_downloads(page: str, make: Callable[[], Takeaway]) -> None:
    fold = st.expander(
        "Download, save or reopen",
        key=f"fold/{page}/downloads",
        icon=":material/download:",
        on_change="rerun",
    )
    if not fold.open:
        return
    away, button = make(), partial(st.download_button, on_click="ignore")
    with fold:
        if not away.complete:
            st.info("The intervals are not in yet, so files made now have estimates only.")
        with st.container(horizontal=True):
            for label, target, extension, kind, hint in _EXPORTS:
                button(label, partial(_export, target, away.document), f"{page}.{extension}", kind, help=hint)
            button(
                "Python script",
                away.script,
                "analysis.py",
                "text/x-python",
                help="Gives the same numbers from your file.",
            )
            for source in away.unsaved:
                button(
                    f"Its table, {plain(source.name)}",
                    partial(bytes, source.content),
                    source.name,
                    "text/csv",
                )
        _offer_save(away.saved, f"{page}.lorenz.json")
        offer_reopen()


def _offer_save(saved: files.Saved, name: str) -> None:
    """Two buttons, since a tick box would change before its button's file did."""
    own = [table.content for table in (saved.table, saved.standard) if table and table.content is not None]
    large = sum(map(len, own)) > files.MOST_EMBEDDED
    button = partial(st.download_button, file_name=name, mime="application/json", on_click="ignore")
    with st.container(horizontal=True):
        button(
            "Save this analysis",
            partial(files.dump, saved, with_data=False),
            type="primary",
            help="Without your data, but with its column names and any labels that you chose."
            if own
            else None,
        )
        if own:
            button(
                "Save with my data",
                partial(files.dump, saved, with_data=True),
                disabled=large,
                help="Too large to include." if large else "Anyone who gets this file has your whole table.",
            )
    if not own:
        st.caption("On an example, the address in your browser holds these settings too: share it as a link.")
