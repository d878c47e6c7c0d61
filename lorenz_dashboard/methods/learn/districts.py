"""The first lesson's five-row table, which the student can edit and a link can carry."""

import pandas as pd
import streamlit as st

from lorenz_dashboard.visit.state import current_visit
from lorenz_dashboard.widgets.controls import Controls, is_number

from .building import CASES, DISTRICTS, PEOPLE

_KEY = "districts"


def _valid(cells: object) -> bool:
    return isinstance(cells, list) and len(cells) == len(DISTRICTS) and all(map(is_number, cells))


def edit_districts(controls: Controls) -> tuple[pd.Series, pd.Series]:
    """The cases and the people."""
    kept = {
        "Cases": controls.value("cases", list(CASES), _valid),
        "People": controls.value("people", list(PEOPLE), _valid),
    }
    starts = current_visit().grid_starts
    if _KEY not in st.session_state or _KEY not in starts:
        starts[_KEY] = pd.DataFrame({"District": DISTRICTS, **kept})
    table = st.data_editor(
        starts[_KEY],
        key=_KEY,
        hide_index=True,
        disabled=["District"],
        column_config={column: st.column_config.NumberColumn(required=True) for column in kept},
        row_height=28,
    )
    for setting, column in (("cases", "Cases"), ("people", "People")):
        cells = table[column].tolist()
        if _valid(cells) and cells != kept[column]:
            controls.set(setting, cells)
    return table["Cases"], table["People"]
