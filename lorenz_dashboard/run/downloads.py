"""The menu from which a visitor takes the results away, or saves the analysis."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

import lorenz_core as lc
from lorenz_dashboard.analysis.compute import Outcome
from lorenz_dashboard.catalogue import PAGE_ENTRIES
from lorenz_dashboard.data_step.boundaries import SLOT as BOUNDARIES
from lorenz_dashboard.data_step.format_1 import from_format_1
from lorenz_dashboard.data_step.reopen import offer_reopen
from lorenz_dashboard.data_step.shaping import Shaped
from lorenz_dashboard.exports.document import Document
from lorenz_dashboard.exports.formats import FORMATS, write_brief
from lorenz_dashboard.exports.own_rows import with_columns
from lorenz_dashboard.exports.saved import ATTACHMENTS, FROM_FORMAT_1, MOST_EMBEDDED, Saved, SavedTable, dump
from lorenz_dashboard.exports.script import Reading, to_script
from lorenz_dashboard.visit.source import Source
from lorenz_dashboard.visit.state import current_visit
from lorenz_dashboard.visit.unsaved import mark_saved
from lorenz_dashboard.widgets.controls import Controls
from lorenz_dashboard.widgets.text import escape_markdown

from .choices import Choices
from .exploring import Explored

DOWNLOAD_MENU = "downloads"
_button = partial(st.download_button, on_click="ignore")


@dataclass(frozen=True)
class Downloads:
    """`script_tables` are the tables that the script reads and the visitor has no file of."""

    document: Document
    script: bytes
    saved: Saved
    script_tables: list[Source]
    invitations: Callable[[], bytes] | None


def offer_downloads(choices: Choices, outcome: Outcome[Any], explored: Explored) -> None:
    page = choices.page
    menu = st.popover("Download or save", key=DOWNLOAD_MENU, icon=":material/download:", on_change="rerun")
    if not menu.open:
        return
    downloads = _gather(choices, outcome, explored)
    with menu:
        if not outcome.complete:
            st.info("The intervals are not in yet, so files made now have estimates only.")
        if downloads.document.report.brief:
            hint = "The options, who gains and loses, and what would change the choice. Open it and print."
            brief = partial(write_brief, downloads.document)
            _button("Decision brief (two pages)", brief, "decision_brief.html", "text/html", help=hint)
        if downloads.invitations:
            hint = "Every row, with a column for each scenario."
            label = "Your table, with who is invited (CSV)"
            _button(label, downloads.invitations, "who_is_invited.csv", "text/csv", help=hint)
        with st.container(horizontal=True):
            for kind in FORMATS:
                content = partial(kind.write, downloads.document)
                _button(kind.label, content, f"{page}.{kind.extension}", kind.media_type, help=kind.hint)
            hint = "Gives the same numbers from your file."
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
        st.download_button(label, content, name, "application/json", on_click=mark, **more)

    with st.container(horizontal=True):
        hint = "Without your data, but with its column names and any labels that you chose." if own else None
        save("Save this analysis", with_data=False, type="primary", help=hint)
        if own:
            large = sum(map(len, own)) > MOST_EMBEDDED
            hint = "Too large to include." if large else "Anyone who gets this file has your whole table."
            save("Save with my data", with_data=True, disabled=large, help=hint)
    if not own:
        st.caption("On an example, the address in your browser holds these settings too: share it as a link.")


def _gather(choices: Choices, outcome: Outcome[Any], explored: Explored) -> Downloads:
    report, track = explored.report, explored.track
    tables = {} if choices.pick.tableless else choices.tables
    if choices.table.joined:
        tables = tables | {"joined": choices.table.joined}
    if not outcome.complete:
        unfinished = lc.Note("unfinished", "This was made before the intervals were worked out.", "warning")
        report = replace(report, notes=(unfinished, *report.notes))
        stops = [replace(stop, warnings=(unfinished.message, *stop.warnings)) for stop in track.stops]
        track = replace(track, stops=stops)
    title, settings = PAGE_ENTRIES[choices.page].title, _settings_in_words(choices, tables)
    document = Document(title, choices.origin(), report, settings, track)

    analysis = choices.setup.analysis
    extras = [
        extra for extra in analysis.extras if not isinstance(outcome.extras.get(extra.name), lc.DataError)
    ]
    readings = {
        name: Reading(table.data.source.name, table.data.source.choices, table.data.steps)
        for name, table in tables.items()
    }
    script = to_script(
        replace(analysis, extras=tuple(extras)), readings, report.script, complete=outcome.complete
    )

    files = {name: _saved_table(table) for name, table in tables.items()}
    main_table = files.pop("data", None)
    if choices.setup.map and not (own := choices.setup.map.source).is_example:
        files[BOUNDARIES] = SavedTable(name=own.name, sha256=own.digest, content=own.content)
    saved = Saved(choices.page, _page_settings(choices.pick.controls), main_table, files)
    uploads = [current_visit().sources.get(slot) for slot in ("upload", *ATTACHMENTS)]
    sources = dict.fromkeys(table.data.source for table in tables.values())
    data, added = choices.table.data, report.invitations
    invitations = (
        (lambda: with_columns(data.table.numbered(), data.frame, added(data.frame))) if added else None
    )
    script_tables = [source for source in sources if source not in uploads]
    return Downloads(document, script, saved, script_tables, invitations)


def _page_settings(controls: Controls) -> dict[str, Any]:
    """The mark of format 1 has no control, and must outlast being saved again."""
    return controls.effective | {FROM_FORMAT_1: from_format_1(controls)}


def _settings_in_words(choices: Choices, tables: dict[str, Shaped]) -> dict[str, str]:
    settings = dict(choices.pick.controls.shown)
    for name, table in tables.items():
        prefix = "" if name == "data" else f"{ATTACHMENTS[name]}: "
        source, decisions = table.data.source, table.data.table.decisions
        answers = {decision.label: decision.value for decision in decisions if decision.key in source.choices}
        shown = {"File": source.name} | table.controls.shown | answers
        settings |= {prefix + label: value for label, value in shown.items()}
    return settings


def _saved_table(table: Shaped) -> SavedTable:
    source = table.data.source
    if source.example:
        return SavedTable(source.example)
    return SavedTable(
        name=source.name,
        sha256=source.digest,
        columns=list(table.data.table.frame),
        choices=dict(source.choices),
        content=source.content,
        settings=dict(table.controls.effective),
    )
