"""Tables on the screen, each with its CSV."""

import numpy as np
import pandas as pd
import streamlit as st

from ..exports.files import file_name, to_csv
from ..reports.report import Sheet
from .text import plain

_MOST_ROWS = 5000


def displayable(frame: pd.DataFrame) -> pd.DataFrame:
    """Columns of mixed kinds as text; Streamlit would otherwise log the cell that it cannot convert."""
    return frame.astype({name: "str" for name, kind in frame.dtypes.items() if kind.kind == "O"})


def _format(column: pd.Series, percent: bool) -> str:
    """A fixed number of decimals where that keeps two significant figures of every value."""
    sizes = column[np.isfinite(column) & (column.abs() > 1e-12)].abs()
    if percent:
        return "%.3g%%" if sizes.min() < 0.001 else "%.1f%%"
    if (sizes % 1 == 0).all() or sizes.min() >= 100:
        return "%,.0f"
    if sizes.min() >= 0.001 and sizes.max() < 1:
        return "%.4f"
    if sizes.min() >= 0.01 and sizes.max() < 100:
        return "%.3f"
    return "%,.1f" if sizes.min() >= 1 else "%.7g" if sizes.max() >= 10_000 else "%.4g"


def show_sheet(sheet: Sheet, key: str) -> None:
    st.markdown(f"**{plain(sheet.title)}**")
    frame = displayable(sheet.frame.head(_MOST_ROWS))
    formats = {
        name: st.column_config.NumberColumn(
            format="%,.0f" if sheet.whole else _format(frame[name], name in sheet.percent)
        )
        for name, kind in frame.dtypes.items()
        if kind.kind == "f"
    }
    frame = frame.assign(**{name: frame[name] * 100 for name in sheet.percent})
    st.dataframe(frame, hide_index=True, column_config=formats, placeholder="", alt=sheet.title)
    cut = f"The first {_MOST_ROWS:,} rows are shown; the CSV has them all." * (len(sheet.frame) > _MOST_ROWS)
    if caption := f"{sheet.caption} {cut}".strip():
        st.caption(plain(caption))
    name = file_name(sheet.title, "csv")
    st.download_button(
        "CSV", lambda: to_csv(sheet), name, "text/csv", key=key, icon=":material/download:", on_click="ignore"
    )
