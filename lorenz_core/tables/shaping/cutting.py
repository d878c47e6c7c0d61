"""Cutting a number into ordered bands, at given edges or into equal shares of the population."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats, label_text, pick, row_numbers, to_numbers
from lorenz_core.results import DataError, Note

from .step import Reshaped, counted, new_column_name, numbered

_MOST_BANDS = 100


def cut_bands(
    frame: pd.DataFrame, column: str, edges: Sequence[float], *, name: str | None = None
) -> Reshaped:
    """Make an ordered column of bands from a column of numbers.

    Parameters
    ----------
    frame : DataFrame
        The table.
    column : str
        The column of numbers. Where it is missing, so is the band.
    edges : list of float
        Where each new band starts, in rising order. A value on an edge is in the band above it. The lowest
        and highest bands are open, so every value has one.
    name : str, optional
        What to call the new column; by default ``f"{column}_band"``. The name `column` replaces that column.

    Returns
    -------
    Reshaped
        The table with the new column, an ordered Categorical of the bands that have a row. Its ``notes`` give
        the number of rows in each band.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> lc.cut_bands(pd.DataFrame({"bmi": [31, 25, 19.5]}), "bmi", [25, 30]).frame["bmi_band"].tolist()
    ['30+', '25 to <30', '<25']
    """
    values = pick(frame, column)
    numbers = _numbers(values)
    name = new_column_name(frame, column, name, f"{column}_band")
    limits = np.array(edges, dtype=float)
    if not (0 < len(limits) < _MOST_BANDS and np.isfinite(limits).all() and (np.diff(limits) > 0).all()):
        cause = f"the edges must be from 1 to {_MOST_BANDS - 1} numbers, each higher than the last"
        raise DataError(cause, "Give them like 18.5, 25 and 30.", column=column)
    written = [label_text(limit) for limit in limits]
    labels = [f"<{written[0]}", *(f"{low} to <{high}" for low, high in pairwise(written)), f"{written[-1]}+"]
    if values.dtype == np.float32:  # its 6.1 is a little below the 6.1 that was typed
        limits = limits.astype(np.float32)
    band = np.where(np.isnan(numbers), -1, np.searchsorted(limits, numbers, side="right"))
    sizes = np.bincount(band[band >= 0], minlength=len(labels))
    listed = "; ".join(f"{label}: {counted(size, 'row')}" for label, size in zip(labels, sizes, strict=True))
    note = Note("banded", f'"{name}" holds "{column}" in bands ({listed}).', columns=(name,))
    return Reshaped(frame=_with_bands(frame, name, band, labels), notes=(note,))


def cut_quantiles(
    frame: pd.DataFrame, column: str, groups: int = 5, *, weights: str | None = None, name: str | None = None
) -> Reshaped:
    """Make an ordered column of quantiles, such as fifths of the population, from a column of numbers.

    Rows with the same value stay together, in the quantile that holds the middle of their population. The
    groups are therefore only about equal, and heavy ties can leave fewer than were asked for.

    Parameters
    ----------
    frame : DataFrame
        The table.
    column : str
        The column of numbers. Where it is missing, so is the quantile.
    groups : int, default 5
        The number of quantiles, from 2 to 100. "Q1" has the lowest values.
    weights : str, optional
        The column of each row's population or sampling weight. By default each row counts once.
    name : str, optional
        What to call the new column; by default ``f"{column}_quantile"``. The name `column` replaces that
        column.

    Returns
    -------
    Reshaped
        The table with the new column, an ordered Categorical. Its ``notes`` give each group's values and true
        share, with a warning if there are fewer than `groups`.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> areas = pd.DataFrame({"score": [5, 9, 12, 30], "people": [600, 100, 100, 200]})
    >>> halves = lc.cut_quantiles(areas, "score", 2, weights="people")
    >>> halves.frame["score_quantile"].tolist()
    ['Q1', 'Q2', 'Q2', 'Q2']
    >>> print(halves.notes[0])
    "score_quantile" holds "score" in 2 groups, with these shares of "people": Q1 (5) 60.0%;
    Q2 (9 to 30) 40.0%.
    """
    numbers = _numbers(pick(frame, column))
    name = new_column_name(frame, column, name, f"{column}_quantile")
    if not 2 <= groups <= _MOST_BANDS:
        raise DataError(f"there must be from 2 to {_MOST_BANDS} quantiles", "Use 5 for fifths.")
    known = ~np.isnan(numbers)
    sizes = np.ones(len(frame)) if weights is None else _weights(frame, weights, known)
    distinct, place = np.unique(numbers[known], return_inverse=True)
    shares = np.bincount(place, np.nan_to_num(sizes[known])) / np.nansum(sizes[known])
    middles = np.cumsum(shares) - shares / 2
    # A middle that is on a boundary goes below it, whatever the rounding.
    quantile = np.clip(np.floor(middles * groups - 1e-9), 0, groups - 1).astype(int)
    band = np.full(len(frame), -1)
    band[known] = quantile[place]

    labels = [f"Q{number}" for number in range(1, groups + 1)]
    described = []
    for number in np.unique(quantile):
        inside = quantile == number
        ends = dict.fromkeys(f"{value:.6g}" for value in distinct[inside][[0, -1]])
        described.append(f"{labels[number]} ({' to '.join(ends)}) {shares[inside].sum():.1%}")
    whole = "the rows" if weights is None else f'"{weights}"'
    message = (
        f'"{name}" holds "{column}" in {counted(len(described), "group")}, with these shares of {whole}: '
        f"{'; '.join(described)}."
    )
    notes = [Note("quantiles", message, columns=(name,))]
    if len(described) < groups:
        message = (
            f'"{name}" has {len(described)} of the {groups} groups asked for, because rows with the same '
            f'"{column}" stay together.'
        )
        notes.append(Note("quantiles-merged", message, "warning", (name,)))
    if unweighted := int(np.isnan(sizes[known]).sum()):
        message = f'The limits of "{name}" ignore {counted(unweighted, "row")} where {whole} is blank.'
        notes.append(Note("quantiles-unweighted", message, "warning", (name,)))
    return Reshaped(frame=_with_bands(frame, name, band, labels), notes=tuple(notes))


def _numbers(column: pd.Series) -> Floats:
    numbers = to_numbers(column, "column")
    if np.isnan(numbers).all():
        raise DataError("every cell is blank", "Choose another column.", column=str(column.name))
    return numbers


def _weights(frame: pd.DataFrame, name: str, known: Floats) -> Floats:
    weights = to_numbers(pick(frame, name), name)
    if (wrong := (weights < 0) | np.isinf(weights)).any():
        rows = row_numbers(frame)[wrong]
        raise DataError("a weight is negative or infinite", "Correct or empty it.", column=name, rows=rows)
    if not np.nansum(weights[known]) > 0:
        raise DataError("the weights add up to zero", "Choose another column.", column=name)
    return weights


def _with_bands(frame: pd.DataFrame, name: str, band: Floats, labels: list[str]) -> pd.DataFrame:
    result = numbered(frame)
    result[name] = pd.Categorical.from_codes(band, pd.Index(labels), ordered=True).remove_unused_categories()
    return result
