"""One name for each group, made from several columns."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from lorenz_core.checks import as_names, label_text, pick
from lorenz_core.results import DataError, Note, first_few

from .step import Reshaped, counted, free_name, new_column_name, numbered


def name_groups(frame: pd.DataFrame, columns: Sequence[str], *, name: str | None = None) -> Reshaped:
    """Add a column that names each group from several columns, as "Adams, Ohio" does a county.

    Different combinations always get different names: where two would read alike, the later is numbered.

    Parameters
    ----------
    frame : DataFrame
        The table.
    columns : list of str
        The columns to join, the group's own name first. A row with a blank there has no name. A blank in a
        later column is left out of the name.
    name : str, optional
        What to call the new column. The default joins the columns' own names: "county, state".

    Returns
    -------
    Reshaped
        The table with the new column, indexed by its row numbers.

    Raises
    ------
    DataError
        If no column is given, one is not in the table, or the new name is taken.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> table = pd.DataFrame({"county": ["Adams", "Adams"], "state": ["Ohio", "Iowa"]})
    >>> lc.name_groups(table, ["county", "state"]).frame["county, state"].tolist()
    ['Adams, Ohio', 'Adams, Iowa']
    """
    columns = as_names(columns)
    if not columns:
        raise DataError("no column names the groups", "Choose one or more, such as the county and the state.")
    parts = [pick(frame, column) for column in columns]
    name = new_column_name(frame, columns[0], name, ", ".join(map(str, columns)))

    group = np.zeros(len(frame), dtype=np.int64)
    for part in parts:
        codes, levels = pd.factorize(part, use_na_sentinel=False)
        group = pd.factorize(group * len(levels) + codes)[0]
    first_rows = np.unique(group, return_index=True)[1]
    spelt = [_texts(part.iloc[first_rows]) for part in parts]
    written = [", ".join(filter(None, texts)) if texts[0] else None for texts in zip(*spelt, strict=True)]
    labels = _told_apart(written)

    named = numbered(frame)
    named[name] = pd.array(labels, dtype="str").take(group)
    groups = counted(sum(label is not None for label in labels), "group")
    message = f'"{name}" names {groups} by {first_few(columns, 8, quote=True)}.'
    if renamed := [label for label, plain in zip(labels, written, strict=True) if label != plain]:
        message += f" Names that would be the same are numbered: {first_few(renamed, 3, quote=True)}."
    return Reshaped(frame=named, notes=(Note("named-groups", message, columns=tuple(columns)),))


def _texts(part: pd.Series) -> list[str]:
    return ["" if pd.isna(value) else label_text(value) for value in part.tolist()]


def _told_apart(written: list[str | None]) -> list[str | None]:
    """The names, with a number after each that repeats an earlier one."""
    taken, met = set(written), set()
    labels = []
    for label in written:
        if label is not None and label in met:
            label = free_name(label, taken)
            taken.add(label)
        met.add(label)
        labels.append(label)
    return labels
