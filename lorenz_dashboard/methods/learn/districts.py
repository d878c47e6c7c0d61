"""The first lesson's five-row table, which the student can edit and a link can carry."""

import pandas as pd
import streamlit as st

from lorenz_dashboard.widgets.controls import Controls, is_number

from .curves import CASES, DISTRICTS, PEOPLE


def _valid(cells: object) -> bool:
    return isinstance(cells, list) and len(cells) == len(DISTRICTS) and all(map(is_number, cells))


def edit_districts(controls: Controls) -> list[pd.Series]:
    """The cases and the people."""
    if "districts" not in st.session_state or "districts/start" not in st.session_state:
        cells = {
            name: controls.value(name.lower(), start, _valid)
            for name, start in (("Cases", CASES), ("People", PEOPLE))
        }
        st.session_state["districts/start"] = pd.DataFrame({"District": DISTRICTS, **cells})
    required = {name: st.column_config.NumberColumn(required=True) for name in ("Cases", "People")}
    table = st.data_editor(
        st.session_state["districts/start"],
        key="districts",
        hide_index=True,
        disabled=["District"],
        column_config=required,
        row_height=28,
    )
    for name, start in (("Cases", CASES), ("People", PEOPLE)):
        if _valid(cells := table[name].tolist()) and cells != list(
            controls.value(name.lower(), start, _valid)
        ):
            controls.set(name.lower(), cells)
    return [table["Cases"], table["People"]]
