"""Gathers what the exports need from a page: its Report, its settings and its tables."""

from collections.abc import Mapping
from dataclasses import replace

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Analysis, Outcome
from lorenz_dashboard.catalogue import PAGE_ENTRIES
from lorenz_dashboard.data_step.chooser import own_sources
from lorenz_dashboard.data_step.prepare import Prepared
from lorenz_dashboard.exports.document import Document
from lorenz_dashboard.exports.saved import Saved, SavedTable
from lorenz_dashboard.exports.script import Reading, to_script
from lorenz_dashboard.reports.report import Report
from lorenz_dashboard.widgets.controls import Controls
from lorenz_dashboard.widgets.downloads import Takeaway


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
