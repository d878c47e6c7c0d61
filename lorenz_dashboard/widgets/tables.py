"""Tables on the screen, each with its CSV."""

from collections import defaultdict

import pandas as pd
import streamlit as st
from pandas.io.formats.style import Styler

from lorenz_dashboard.exports.files import file_name, to_csv
from lorenz_dashboard.reports.report import MOST_ROWS, Sheet

from .text import escape_markdown


def displayable(frame: pd.DataFrame) -> pd.DataFrame:
    """Columns of mixed kinds as text; Streamlit would otherwise log the cell that it cannot convert."""
    mixed = {name: "str" for name, kind in frame.dtypes.items() if kind.kind == "O" and kind != "str"}
    return frame.astype(mixed) if mixed else frame


def _written_by_row(frame: pd.DataFrame, sheet: Sheet, names: list[str]) -> Styler:
    """The frame, with each row of these columns in its own decimals. They still sort as numbers."""
    alike = defaultdict(list)  # an estimate and its limits are formatted in one go, since each call is slow
    for name in names:
        alike[tuple(sheet.number_formats(name)), "%" if name in sheet.percent else ""].append(name)
    styler = frame.style.format(na_rep="")
    for (styles, unit), columns in alike.items():
        for style in set(styles):
            rows = [row for row, own in enumerate(styles) if own == style]
            styler.format(f"{{:z{style}}}{unit}", subset=(rows, columns), na_rep="")
    return styler


def show_sheet(sheet: Sheet, key: str) -> None:
    st.markdown(f"**{escape_markdown(sheet.title)}**")
    frame = displayable(sheet.frame.head(MOST_ROWS)).reset_index(drop=True)
    frame = frame.assign(**{name: frame[name] * 100 for name in sheet.percent})
    by_column, by_row = {}, []
    for name in frame.select_dtypes("float"):
        styles = set(sheet.number_formats(name))
        if len(styles) == 1:
            unit = "%%" if name in sheet.percent else ""
            by_column[name] = st.column_config.NumberColumn(format=f"%{styles.pop()}{unit}")
        elif styles:
            by_row.append(name)
    shown = _written_by_row(frame, sheet, by_row) if by_row else frame
    st.dataframe(shown, hide_index=True, column_config=by_column, placeholder="", alt=sheet.title)
    caption = sheet.caption
    if len(sheet.frame) > MOST_ROWS:
        caption += f" The first {MOST_ROWS:,} rows are shown; the CSV has them all."
    if caption:
        st.caption(escape_markdown(caption))
    name = file_name(sheet.title, "csv")
    st.download_button(
        "CSV", lambda: to_csv(sheet), name, "text/csv", key=key, icon=":material/download:", on_click="ignore"
    )
