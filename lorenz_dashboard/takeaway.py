"""Gathers what the exports need from a page: its Report, its settings and its tables."""

from collections.abc import Mapping
from dataclasses import replace

import lorenz_core as lc

from .analysis import Analysis, Outcome
from .catalogue import PAGE_ENTRIES
from .exports.document import Document
from .exports.saved import Saved, SavedTable
from .exports.script import Reading, to_script
from .inputs.chooser import own_sources
from .inputs.controls import Controls
from .inputs.prepare import Prepared
from .reports.report import Report
from .screen.downloads import Takeaway


def _saved_table(data: Prepared, controls: Controls) -> SavedTable:
    source = data.source
    if source.example:
        return SavedTable(source.example)
    return SavedTable(
        None,
        source.name,
        source.digest,
        list(data.table.frame),
        dict(source.choices),
        source.content,
        dict(controls.effective),
    )


def gather(
    page: str,
    origin: str,
    controls: Controls,
    tables: Mapping[str, tuple[Prepared, Controls]],
    analysis: Analysis,
    outcome: Outcome,
    report: Report,
) -> Takeaway:
    """`tables` holds "data" and perhaps "standard", each with the controls that belong to it."""
    settings = dict(controls.shown)
    for role, (data, own) in tables.items():
        prefix = "" if role == "data" else "Standard population: "
        shown = (
            {"File": data.source.name}
            | own.shown
            | {d.label: d.value for d in data.table.decisions if d.key in data.source.choices}
        )
        settings |= {prefix + label: value for label, value in shown.items()}
    complete = outcome.complete or not analysis.resampled
    if not complete:
        report = replace(
            report,
            notes=[
                lc.Note("unfinished", "This was made before the intervals were worked out.", "warning"),
                *report.notes,
            ],
        )
    made = {
        name: call
        for name, call in analysis.extras.items()
        if not isinstance(outcome.extras.get(name), lc.DataError)
    }
    readings = {
        role: Reading(data.source.name, data.source.choices, data.steps) for role, (data, _) in tables.items()
    }
    kept = {role: _saved_table(*pair) for role, pair in tables.items()}
    uploads = [own_sources().get(slot) for slot in ("upload", "standard")]
    return Takeaway(
        Document(PAGE_ENTRIES[page].title, origin, report, settings),
        to_script(replace(analysis, extras=made), readings, report.script, complete=complete),
        Saved(page, dict(controls.effective), kept.get("data"), kept.get("standard")),
        list(dict.fromkeys(data.source for data, _ in tables.values() if data.source not in uploads)),
        complete,
    )
