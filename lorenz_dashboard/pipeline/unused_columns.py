"""Keeping warnings about columns that no figure depends on away from the finding."""

from collections.abc import Iterable
from dataclasses import replace

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import literal
from lorenz_dashboard.data_step.picker import Picker

_ABOUT_ROWS = ("total-level",)  # such a column gives away rows that are counted twice, whatever is analysed


def quiet_about_unused(notes: Iterable[lc.Note], pick: Picker, analysis: object) -> list[lc.Note]:
    """The notes, with the reader's warnings about unused columns made plain remarks."""
    data = pick.data
    chosen = {*pick.reading.mentioned, *data.inspected.structure.keys}
    chosen |= {source for name in chosen for source in data.inspected.origin.get(name, ())}
    calls = repr((data.steps, analysis))

    def is_in_use(name: str) -> bool:
        # A column that is gone may have been reshaped into one that is used.
        return name in chosen or literal(name) in calls or name not in data.frame

    def is_idle(note: lc.Note) -> bool:
        is_about_cells = note in data.table.notes and note.code not in _ABOUT_ROWS
        return is_about_cells and bool(note.columns) and not any(map(is_in_use, note.columns))

    return [replace(note, severity="info") if is_idle(note) else note for note in notes]
