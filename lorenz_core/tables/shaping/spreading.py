"""Measures that are listed one under another, turned into a column each."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from lorenz_core.checks import as_names, label_text, pick
from lorenz_core.results import DataError, Note, first_few
from lorenz_core.vocabulary.labels import PER, SCALED

from .step import Reshaped, free_name, numbered

_POWER_OF_TEN = "unit_mult"  # the name that the SDMX standard gives it
_MOST_MEASURES = 200


def spread_measures(frame: pd.DataFrame, column: str, *, values: str, by: Sequence[str]) -> Reshaped:
    """Give each measure a column of its own, where deaths, populations and the like share one.

    Parameters
    ----------
    frame : DataFrame
        The long table.
    column : str
        The column that names each row's measure. Its labels become headings.
    values : str
        The column that holds the figures.
    by : list of str
        The columns that together name a row of the new table, such as the area and the year. Any other column
        is kept if it is the same for all of that row's measures.

    Returns
    -------
    Reshaped
        One row for each combination of `by`, indexed by the number of its first row. Its ``notes`` say what
        was spread and left out, with a warning if a measure seems to be in thousands or millions.

    Raises
    ------
    DataError
        If a row names no measure, or a new row would have two figures for one measure.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> long = pd.DataFrame({"area": list("AABB"), "what": ["deaths", "people"] * 2, "n": [3, 500, 9, 800]})
    >>> lc.spread_measures(long, "what", values="n", by=["area"]).frame.to_dict("list")
    {'area': ['A', 'B'], 'deaths': [3, 9], 'people': [500, 800]}
    """
    frame, keys = numbered(frame), as_names(by)
    labels, figures, *_ = (pick(frame, name) for name in (column, values, *keys))
    if not keys or len({column, values, *keys}) < len(keys) + 2:
        raise DataError(
            "the measures' names, their figures and the rows' names must come from different columns",
            "Choose the columns again.",
        )
    measure, levels = pd.factorize(labels)
    if (measure < 0).any():
        rows = frame.index[measure < 0]
        raise DataError("no measure is named", "Fill in or delete these rows.", column=column, rows=rows)
    if len(levels) > _MOST_MEASURES:
        cause = f"its {len(levels):,} labels are too many to become columns"
        raise DataError(cause, "Choose the column that names the measures.", column=column)
    grouped = frame.groupby(keys, sort=False, dropna=False, observed=True)
    new_row = grouped.ngroup().to_numpy()
    if (repeated := pd.Series(new_row * len(levels) + measure).duplicated().to_numpy()).any():
        raise DataError(
            f"the same measure is given again for the same {first_few(keys, 8, quote=True)}",
            "Add the column that tells these rows apart, or delete the copies.",
            column=column,
            rows=frame.index[repeated],
        )

    others = [name for name in frame.columns if name not in (column, values, *keys)]
    left_out = [name for name in others if grouped[name].nunique(dropna=False).max() > 1]
    wide = frame.iloc[np.unique(new_row, return_index=True)[1]].drop(columns=[column, values, *left_out])
    headings = []
    notes: list[Note] = []
    for at, level in enumerate(levels):
        own = measure == at
        headings.append(heading := free_name(label_text(level), wide.columns))
        wide[heading] = figures[own].set_axis(new_row[own]).reindex(range(len(wide))).array
        notes += _scale_warnings(heading, frame.loc[own, left_out])
    message = f'"{values}" was split into one column for each "{column}": {first_few(headings, quote=True)}.'
    if left_out:
        message += f" Left out, since they differ between the measures: {first_few(left_out, quote=True)}."
    return Reshaped(frame=wide, notes=(Note("spread", message, columns=(column, values)), *notes))


def _scale_warnings(heading: str, left_out: pd.DataFrame) -> Iterator[Note]:
    """A scale must not be lost with the column that gave it. A rate's "per 1,000" is no scale."""
    for name, cells in left_out.items():
        if cells.nunique() != 1:
            continue
        unit = label_text(cells.dropna().iloc[0])
        in_words = SCALED.search(unit.lower()) and not PER.search(unit.lower())
        if in_words or (str(name).lower().startswith(_POWER_OF_TEN) and re.match("[1-9]", unit)):
            message = (
                f'"{name}" is "{unit}" for "{heading}", but its figures have not been multiplied. If they'
                " are in thousands or millions, rates and confidence intervals will be wrong. Write the full"
                " numbers in the file."
            )
            yield Note("scaled-measure", message, "warning", (heading,))
