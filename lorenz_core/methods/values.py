"""The Lorenz curve of one value a row."""

from dataclasses import dataclass

import numpy as np

from lorenz_core.checks import Column, Rows
from lorenz_core.curve import Curve, curve_of_values, rank_values
from lorenz_core.inference.resampling import Progress, Resampling, Seed
from lorenz_core.inference.studentized import lorenz_intervals
from lorenz_core.results import Estimate, Result


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Lorenz(Result):
    curve: Curve
    gini: Estimate
    pietra: Estimate
    mean: float
    rows: int


def lorenz(
    values: Column,
    *,
    weights: Column = None,
    level: float = 0.95,
    resamples: int = 1000,
    rng: Seed = 0,
    progress: Progress = None,
) -> Lorenz:
    """How unevenly a non-negative quantity (a risk, a dose, a cost) is shared among rows.

    `weights` are sampling weights. The intervals treat the rows as a random sample.

    >>> lorenz([0, 0, 0, 1], resamples=0).gini
    Estimate(0.75)
    """
    resampling = Resampling.checked(level, resamples, rng, progress)
    rows = Rows({"values": values, "weights": weights}, required=["values"])
    rows.require_non_negative("values")
    mass = rows.weights() if "weights" in rows else None
    rows.require_some("values", "every value is zero, so there is nothing to share")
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
                "There are few rows, or one row holds over a tenth of the total. Large values that the "
                "sample missed could matter, so the intervals may be too short."
            )
            rows.note("long-tail", message, "warning", about=["values"])
    notes = tuple(rows.notes)
    return Lorenz(curve=curve, gini=gini, pietra=pietra, mean=float(mean), rows=len(rows), notes=notes)
