"""The first lesson's five-row table, which the student can edit and a link can carry."""

import pandas as pd
import streamlit as st

from lorenz_dashboard.forms.controls import Controls, is_number

from .building import CASES, DISTRICTS, PEOPLE

_KEY = "districts"
_COLUMNS = {"cases": "Cases", "people": "People"}  # by their settings' names


def _valid(cells: object) -> bool:
    return isinstance(cells, list) and len(cells) == len(DISTRICTS) and all(map(is_number, cells))


def current_districts(controls: Controls) -> tuple[list[float], list[float]]:
    """The cases and the people."""
    return controls.value("cases", list(CASES), _valid), controls.value("people", list(PEOPLE), _valid)


def edit_districts(controls: Controls) -> None:
    starts = controls.visit.grid_starts
    if _KEY not in st.session_state or _KEY not in starts:
        cases, people = current_districts(controls)
        starts[_KEY] = pd.DataFrame({"District": DISTRICTS, "Cases": cases, "People": people})

    def keep() -> None:
        edits = st.session_state[_KEY]["edited_rows"]
        for setting, column in _COLUMNS.items():
            cells = [edits.get(row, {}).get(column, cell) for row, cell in enumerate(starts[_KEY][column])]
            if _valid(cells):
                controls.set(setting, cells)

    st.data_editor(
        starts[_KEY],
        key=_KEY,
        on_change=keep,
        hide_index=True,
        disabled=["District"],
        column_config={column: st.column_config.NumberColumn(required=True) for column in _COLUMNS.values()},
        row_height=28,
    )
