"""Tables on the screen, each with its CSV."""

import pandas as pd
import streamlit as st

from lorenz_dashboard.exports.files import file_name, to_csv
from lorenz_dashboard.reports.report import Sheet
from lorenz_dashboard.visit.memo import while_it_lives

from .text import escape_markdown

_MOST_ROWS = 5000


def displayable(frame: pd.DataFrame) -> pd.DataFrame:
    """Columns of mixed kinds as text; Streamlit would otherwise log the cell that it cannot convert."""
    mixed = {name: "str" for name, kind in frame.dtypes.items() if kind.kind == "O" and kind != "str"}
    return frame.astype(mixed) if mixed else frame


@while_it_lives
def _for_the_screen(sheet: Sheet) -> tuple[pd.DataFrame, dict[str, str]]:
    """The rows that are shown, and the format of each column of numbers."""
    frame = displayable(sheet.frame.head(_MOST_ROWS))
    formats = {
        name: f"%{sheet.number_format(name)}{'%%' if name in sheet.percent else ''}"
        for name in frame.select_dtypes("float")
    }
    return frame.assign(**{name: frame[name] * 100 for name in sheet.percent}), formats


def show_sheet(sheet: Sheet, key: str) -> None:
    st.markdown(f"**{escape_markdown(sheet.title)}**")
    frame, formats = _for_the_screen(sheet)
    columns = {name: st.column_config.NumberColumn(format=pattern) for name, pattern in formats.items()}
    st.dataframe(frame, hide_index=True, column_config=columns, placeholder="", alt=sheet.title)
    caption = sheet.caption
    if len(sheet.frame) > _MOST_ROWS:
        caption += f" The first {_MOST_ROWS:,} rows are shown; the CSV has them all."
    if caption:
        st.caption(escape_markdown(caption))
    name = file_name(sheet.title, "csv")
    st.download_button(
        "CSV", lambda: to_csv(sheet), name, "text/csv", key=key, icon=":material/download:", on_click="ignore"
    )
