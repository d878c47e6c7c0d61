"""Intervals for a concentration curve of people, by drawing it again under each replicate weight."""

import numpy as np

from lorenz_core.checks import Floats
from lorenz_core.curve import GRID, Curve, Ranking, indices
from lorenz_core.inference.intervals import estimate, share_limits, student
from lorenz_core.inference.replicates import ReplicateDesign
from lorenz_core.inference.resampling import Resampling
from lorenz_core.results import DataError, Estimate

_METHOD = "replicate weights"
_BOUNDED = ("index", "wagstaff", "erreygers")  # these lie between -1 and 1
Bounds = tuple[float, float] | None


def replicated_intervals(
    ranking: Ranking,
    y: Floats,
    mass: Floats,
    bounds: Bounds,
    effective: float,
    design: ReplicateDesign,
    resampling: Resampling,
) -> tuple[Curve, dict[str, Estimate]]:
    """The curve with its band, and each index with its interval. `mass` is each row's share of people.

    `effective` is the number of people on whom the outcome rests, which sets the band where it is flat.
    """
    figures, heights = [], []
    for done, (name, weights) in enumerate(design, start=1):
        size, amount = np.bincount(ranking.group, weights), np.bincount(ranking.group, weights * y)
        if size.sum() <= 0 or amount.sum() <= 0 or np.count_nonzero(size) < 2:
            raise DataError(
                "with this replicate weight there are no cases, or everyone left has the same rank, so no"
                " curve can be drawn",
                "Analyse a larger part of the survey, or check that the column is a replicate weight.",
                column=name,
            )
        x, held = (np.append(0, part.cumsum()) / part.sum() for part in (size, amount))
        figures.append(_figures(x, held, amount.sum() / size.sum(), bounds))
        heights.append(np.interp(GRID, np.maximum.accumulate(x), held))  # a negative weight steps back
        resampling.report(done / len(design.names))

    curve, critical, found = ranking.curve, student(resampling, design.freedom), {}
    for name, value in _figures(curve.x, curve.y, float(mass @ y), bounds).items():
        replicated = np.array([each.get(name, np.nan) for each in figures])
        margin = critical * np.sqrt(design.variance(value, replicated))
        limits = np.array([value - margin, value + margin])
        low, high = limits.clip(-1, 1) if name in _BOUNDED else limits
        found[name] = estimate(value, low, high, _METHOD)
    if resampling.resamples:
        height = curve.at(GRID)
        variance = design.variance(height, np.array(heights))
        curve = curve.with_band(*share_limits(height, variance, effective, critical), _METHOD)
    return curve, found


def _figures(x: Floats, held: Floats, mean: float, bounds: Bounds) -> dict[str, float]:
    index = float(indices(x, held))
    absolute, spread = index * mean, (1 - np.sum(np.diff(x) ** 3)) / 6
    figures = {"index": index, "absolute": absolute, "slope": absolute / spread, "relative": index / spread}
    if bounds:
        low, high = bounds
        figures["erreygers"] = 4 * absolute / (high - low)
        if (room := (high - mean) * (mean - low) / (high - low)) > 1e-12 * (high - low):
            figures["wagstaff"] = absolute / room
    return figures
