"""One row for each person, from a table that has a row for each visit."""

from typing import Literal

import pandas as pd

from lorenz_core.checks import pick
from lorenz_core.results import DataError, Note
from lorenz_core.tables.order import order_labels

from .step import Reshaped, counted, numbered


def keep_one_row(
    frame: pd.DataFrame, person: str, *, which: Literal["first", "last"] = "first", by: str | None = None
) -> Reshaped:
    """Keep each person's first or last row.

    Parameters
    ----------
    frame : DataFrame
        The table.
    person : str
        The column that a person's rows share. A row with a blank there is a person of its own.
    which : {"first", "last"}
        The row to keep.
    by : str, optional
        The column that puts a person's rows in order, such as the visit or its date. The default is the
        table's own order. A row with a blank there is kept only if the person has no other.

    Returns
    -------
    Reshaped
        The rows that were kept as `frame`, in the table's order, and what was done in `notes`.

    Raises
    ------
    DataError
        If a column is not in the table, or the labels of `by` do not tell their order.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> exams = pd.DataFrame({"id": [7, 7, 9], "visit": [2, 1, 1], "bmi": [27.0, 25.5, 31.2]})
    >>> lc.keep_one_row(exams, "id", by="visit").frame["bmi"].tolist()
    [25.5, 31.2]
    """
    if which not in ("first", "last"):
        raise DataError(f'"{which}" is not a row to keep', 'Choose "first" or "last".')
    people = pick(frame, person).reset_index(drop=True)
    order = _places(pick(frame, by)) if by else pd.Series(range(len(frame)))
    wanted_first = order.sort_values(ascending=which == "first", kind="stable").index
    is_kept = (~people[wanted_first].duplicated()).sort_index() | people.isna()
    kept = numbered(frame)[is_kept.to_numpy()]
    in_order = f'by "{by}"' if by else "in the table's order"
    share = f"{len(kept):,} of {counted(len(frame), 'row')}"
    message = f'Only the {which} row of each "{person}", {in_order}, is used: {share}.'
    return Reshaped(frame=kept, notes=(Note("one-row-each", message, columns=(person,)),))


def _places(column: pd.Series) -> pd.Series:
    """Something to sort the rows by, numbered from 0."""
    if column.dtype.kind in "iufM":
        return column.reset_index(drop=True)
    ordering = order_labels(column)
    if ordering.basis == "appearance":
        cause = "the labels do not tell which row comes first"
        raise DataError(cause, "Choose a column of numbers or dates.", column=str(column.name))
    place = {level: at for at, level in enumerate(ordering.levels)}
    return column.astype("str").map(place).astype(float).reset_index(drop=True)
