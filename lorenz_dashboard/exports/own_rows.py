"""The visitor's own table as CSV, with a report's columns for each row added."""

import pandas as pd

from lorenz_dashboard.reports.report import Sheet

from .files import to_csv

_LEFT_OUT = "not analysed: left out by a filter or a choice of rows"


def _same_rows(given: pd.DataFrame, analysed: pd.DataFrame) -> bool:
    """Whether each row analysed is still one row of the file, and not a sum or a part of one."""
    if not analysed.index.is_unique or not analysed.index.isin(given.index).all():
        return False
    for name in given.columns.intersection(analysed.columns):
        before, after = given.loc[analysed.index, name], analysed[name]
        numbers = before.dtype.kind in "iuf" and after.dtype.kind in "iuf"
        if numbers and (before.notna() & after.notna() & (before != after)).any():
            return False
    return True


def with_columns(
    given: pd.DataFrame, analysed: pd.DataFrame, added: pd.DataFrame, written: pd.DataFrame | None = None
) -> bytes:
    """`added` has a row for each of `analysed`. Summed or stacked rows replace the given ones.

    `written` holds the file's own text for columns of `given`, which is what the visitor gets back.
    """
    table, columns = analysed, added.set_axis(analysed.index)
    if _same_rows(given, analysed):
        table, columns = given, columns.reindex(given.index, fill_value=_LEFT_OUT)
        if written is not None:
            table = given.copy()
            for name in given.columns.intersection(written.columns):
                table[name] = written[name]
    table = table.copy()
    for name, column in table.items():
        # A blank makes whole numbers floats, which would be written as "54.0".
        if column.dtype.kind == "f" and ((column.dropna() % 1 == 0) & (column.dropna().abs() < 2**53)).all():
            table[name] = column.astype("Int64")
    for name, column in columns.items():
        heading = str(name)
        while heading in table:
            heading += " (new)"
        table[heading] = column.to_numpy()
    return to_csv(Sheet("Your table", table))
