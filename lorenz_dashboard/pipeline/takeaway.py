"""What can be taken away from a result: its Document, its script and the saved analysis."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import pandas as pd

import lorenz_core as lc
from lorenz_core.tables.read import cells_as_written
from lorenz_dashboard.analysis.compute import Outcome
from lorenz_dashboard.catalogue import PAGE_ENTRIES
from lorenz_dashboard.data_step.boundaries import SLOT as BOUNDARIES
from lorenz_dashboard.data_step.reading import Prepared
from lorenz_dashboard.data_step.shaping import Shaped
from lorenz_dashboard.exports.document import Document
from lorenz_dashboard.exports.own_rows import with_columns
from lorenz_dashboard.exports.saved import ATTACHMENTS, Saved, SavedTable
from lorenz_dashboard.exports.script import Reading, to_script
from lorenz_dashboard.visit.source import Source

from .choices import Choices
from .exploring import Explored, explore, scale_of
from .periods import holding_the_latest


@dataclass(frozen=True)
class Takeaway:
    """`script_tables` are the tables that the script reads and the visitor has no file of."""

    document: Document
    script: bytes
    saved: Saved
    script_tables: list[Source]
    invitations: Callable[[], bytes] | None


def take_away(choices: Choices, outcome: Outcome[Any]) -> Takeaway:
    """With the marker where the settings put it."""
    return gather(choices, outcome, explore(choices, outcome, scale_of(choices, outcome), choices.notes()))


def gather(choices: Choices, outcome: Outcome[Any], explored: Explored) -> Takeaway:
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
    origin = f"{choices.origin()} {choices.how_it_is_read()}".strip()
    document = Document(title, origin, report, settings, track)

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
    if choices.setup.map and (own := choices.setup.map.upload):
        files[BOUNDARIES] = SavedTable(name=own.name, sha256=own.digest, content=own.content)
    saved = Saved(choices.page, dict(choices.pick.controls.effective), main_table, files)
    reading = choices.pick.reading
    used = sorted({*reading.mentioned, *choices.table.columns_read})
    saved = replace(saved, latest=holding_the_latest(reading), columns_used=used)
    uploads = [choices.visit.sources.get(slot) for slot in ("upload", *ATTACHMENTS)]
    sources = dict.fromkeys(table.data.source for table in tables.values())
    added = report.invitations
    invitations = partial(_own_table, choices.table.data, added) if added else None
    script_tables = [source for source in sources if source not in uploads]
    return Takeaway(document, script, saved, script_tables, invitations)


def _own_table(data: Prepared, added: Callable[[pd.DataFrame], pd.DataFrame]) -> bytes:
    written = cells_as_written(data.source.content, data.source.choices)
    return with_columns(data.table.numbered(), data.frame, added(data.frame), written)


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
