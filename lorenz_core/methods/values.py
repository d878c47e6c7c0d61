"""The Lorenz curve of one value a row."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lorenz_core.checks import Column, Rows, label_text
from lorenz_core.curve import Curve, curve_of_values, rank_values
from lorenz_core.inference.resampling import Progress, Resampling, Seed
from lorenz_core.inference.studentized import lorenz_intervals
from lorenz_core.results import Estimate, Result


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Lorenz(Result):
    """The result of `lorenz`: how unevenly a quantity is shared among rows.

    Attributes
    ----------
    curve : Curve
        The cumulative share of the total against that of the rows, from the smallest value up.
    gini : Estimate
        The Gini index: 0 when all values are equal, and near 1 when one row holds everything.
    pietra : Estimate
        The Pietra index: the share of the total that would have to move to make all values equal.
    mean : float
        The mean value, weighted if there are weights.
    rows : int
        The number of rows used.
    table : pandas.DataFrame or None
        With `labels`, the rows in the curve's order: ``group``, ``estimate`` (the value), its ``ratio`` to
        the mean, and ``cumulative_population``, which is the share of the rows or their weights.
    %(notes)s

    References
    ----------
    %(lee)s

    Examples
    --------
    >>> import lorenz_core as lc
    >>> result = lc.lorenz([1, 1, 2, 6], resamples=0)
    >>> result.gini, result.pietra, result.mean, result.rows
    (Estimate(0.4), Estimate(0.35), 2.5, 4)
    """

    curve: Curve
    gini: Estimate
    pietra: Estimate
    mean: float
    rows: int
    table: pd.DataFrame | None = None


def lorenz(
    values: Column,
    *,
    weights: Column = None,
    labels: Column = None,
    level: float = 0.95,
    resamples: int = 1000,
    rng: Seed = 0,
    progress: Progress = None,
) -> Lorenz:
    """Measure how unevenly a quantity, such as a risk, a dose or a cost, is shared among rows.

    Parameters
    ----------
    values : array_like
        One value a row, none of them negative. Rows with a blank are left out, with a note.
    weights : array_like, optional
        Each row's sampling weight. Only their relative sizes matter.
    labels : array_like, optional
        A name for each row, such as its area. A blank one leaves no row out.
    %(level)s
    resamples : int, default 1000
        The number of bootstrap resamples. 0 skips the intervals.
    %(rng)s
    %(progress)s

    Returns
    -------
    Lorenz
        The curve, with its Gini and Pietra indices.

    Raises
    ------
    DataError
        If a value or weight is negative or not a number, or every value is zero.

    See Also
    --------
    grouped_lorenz : For counts of cases in groups.
    concentration : To rank the rows by another column.

    Notes
    -----
    The intervals treat the rows as a random sample. They come from the studentized bootstrap, or above 20,000
    rows from a linearised variance.

    References
    ----------
    %(lee)s

    Examples
    --------
    One row of four holds everything.

    >>> import lorenz_core as lc
    >>> result = lc.lorenz([0, 0, 0, 1], resamples=0)
    >>> result.gini
    Estimate(0.75)
    >>> result.curve.top_share(0.25)
    1.0
    """
    resampling = Resampling.checked(level, resamples, rng, progress)
    rows = Rows(
        {"values": values, "weights": weights},
        {"labels": labels},
        may_be_blank=["labels"],
        required=["values"],
    )
    rows.require_non_negative("values")
    mass = rows.weights() if "weights" in rows else None
    rows.require_some("values", "every value is zero, so there are no shares to draw")
    if mass is None and not resampling.resamples:
        curve, amounts = curve_of_values(rows["values"]), rows["values"]
    else:
        curve, amounts, mass = rank_values(rows["values"], mass)
    gini, pietra = Estimate(max(curve.index, 0.0)), Estimate(curve.pietra)
    mean = amounts.mean() if mass is None else mass @ amounts / len(rows)
    if resampling.resamples and len(rows) > 1:
        if mass is None:
            mass = np.ones(len(rows))
        elif len(curve.x) <= len(rows):  # so that resampling does not depend on the order of tied rows
            mass = mass[np.lexsort((mass, amounts))]
        curve, gini, pietra = lorenz_intervals(curve, amounts, mass, resampling)
        rows.notes += resampling.caveats
        if len(rows) < 30 or (mass * amounts).max() > 0.1 * (mass @ amounts):
            message = (
                "There are few rows, or one row holds over a tenth of the total. Large values that the"
                " sample missed could matter, so the intervals may be too narrow."
            )
            rows.note("long-tail", message, "warning", about=["values"])
    table = _named_rows(rows, float(mean)) if "labels" in rows else None
    notes = tuple(rows.notes)
    return Lorenz(
        curve=curve, gini=gini, pietra=pietra, mean=float(mean), rows=len(rows), table=table, notes=notes
    )


def _named_rows(rows: Rows, mean: float) -> pd.DataFrame:
    names = ["" if pd.isna(label) else label_text(label) for label in rows["labels"].tolist()]
    table = pd.DataFrame({"group": names, "estimate": rows["values"], "ratio": rows["values"] / mean})
    order = np.argsort(rows["values"], kind="stable")
    weights = rows["weights"][order] if "weights" in rows else np.ones(len(rows))
    return (
        table.iloc[order]
        .assign(cumulative_population=weights.cumsum() / weights.sum())
        .reset_index(drop=True)
    )
