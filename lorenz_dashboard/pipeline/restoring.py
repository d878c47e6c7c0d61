"""Putting a saved analysis back into a visit."""

import lorenz_core as lc
from lorenz_dashboard.data_step.chooser import switch_source
from lorenz_dashboard.data_step.reading import read
from lorenz_dashboard.exports.saved import Saved, SavedTable, load
from lorenz_dashboard.visit.source import NO_TABLE, AwaitedFile, Source, example_source, own_scope
from lorenz_dashboard.visit.state import Visit
from lorenz_dashboard.visit.unsaved import mark_saved


def restore(visit: Visit, content: bytes) -> Saved:
    """Give the visit the analysis's files and settings; or raise a DataError, and change nothing."""
    saved = load(content)
    put_back(visit, saved)
    return saved


def put_back(visit: Visit, saved: Saved) -> None:
    """As `restore`, for an analysis that has been loaded."""
    own_tables = {slot: table for slot, table in saved.files.items() if not table.example}
    sources = {slot: _embedded_source(table) for slot, table in own_tables.items()}
    # Everything has been checked, and only now does anything change.
    for slot, table in own_tables.items():
        _restore_table(visit, slot, table, sources[slot])
    _restore_page(visit, saved)
    mark_saved(visit, saved.page, [file.sha256 for file in saved.own_files], with_data=True)


def source_of(visit: Visit, saved: Saved) -> Source:
    """A restored analysis's main table. If it was saved without that, first call `Visit.add_file`."""
    if saved.table is None:
        return NO_TABLE
    if saved.table.example:
        return example_source(saved.table.example)
    if "upload" not in visit.sources:
        raise lc.DataError("this analysis was saved without its data", f"Give its table, {saved.table.name}.")
    return visit.sources["upload"]


def _embedded_source(table: SavedTable) -> Source | None:
    if table.content is None:
        return None
    source = Source(table.name, table.content, choices=dict(table.choices))
    if table.columns and list(read(source).frame) != table.columns:
        cause = "this saved analysis is damaged: its data lack the columns that it lists"
        raise lc.DataError(cause, "Nothing was changed.")
    return source


def _restore_table(visit: Visit, slot: str, table: SavedTable, embedded: Source | None) -> None:
    visit.awaited.pop(slot, None)
    if embedded:
        visit.put_source(slot, embedded)
    elif slot in visit.sources and visit.sources[slot].digest == table.sha256:
        visit.sources[slot].choices = dict(table.choices)
    else:
        visit.put_source(slot, None)
        visit.awaited[slot] = AwaitedFile(table.name, table.sha256, table.choices)
    kind = "rows" if slot == "upload" else slot
    scope = f"{kind}:{own_scope(table.columns)}"
    visit.settings[scope], visit.restored[scope] = dict(table.settings), dict(table.settings)


def _restore_page(visit: Visit, saved: Saved) -> None:
    table = saved.table or SavedTable(NO_TABLE.example)
    scope = f"{saved.page}:{table.example or own_scope(table.columns)}"
    visit.settings[scope] = dict(saved.settings)
    visit.restored[scope] = {name: v for name, v in saved.settings.items() if name not in saved.implied}
    visit.trusted.add((scope, table.sha256))
    visit.confirmed.discard(scope)
    visit.checking = {file for file in visit.checking if file[0] != scope}
    visit.uploader_round += 1
    visit.pages_seen.add(saved.page)  # so that the address does not overrule these settings
    switch_source(visit, saved.page, table.example)
