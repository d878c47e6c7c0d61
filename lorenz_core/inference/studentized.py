"""Intervals for the Lorenz curve of one value a row.

Values such as costs and doses have long tails, where the plain bootstrap and the normal interval are both
too short. The studentized bootstrap does better; in large samples the linearised interval is enough.
"""

import numpy as np

from lorenz_core.checks import Floats
from lorenz_core.curve import GRID, Curve, cumulative, indices, segments
from lorenz_core.results import Estimate

from .intervals import estimate, percentile_limits
from .resampling import Resampling

_LARGE = 20_000


def _figures(values: Floats, weights: Floats, counts: Floats) -> tuple[Floats, Floats]:
    """Gini, Pietra and the heights along GRID, with their linearised standard errors.

    `values` are sorted, and each row of `counts` is one resample.
    """
    mass = counts * weights
    total = mass.sum(axis=1, keepdims=True)
    mean = np.maximum((mass @ values)[:, None] / total, 1e-100)
    relative, squared = values / mean, mass * weights / total**2
    x, y = cumulative(mass), cumulative(mass * values)

    gini = indices(x, y)[:, None]
    on_gini = relative * (x[:, 1:] + x[:, :-1] - 1 - gini) + 1 - gini - (y[:, 1:] + y[:, :-1])
    turn = (relative < 1).sum(axis=1, keepdims=True)
    poor, held = np.take_along_axis(x, turn, 1), np.take_along_axis(y, turn, 1)
    on_pietra = np.maximum(1 - relative, 0) + relative * held - poor

    # A height L(p) has influence v (1 - L) - t (1 - p) below the p-th value t, and t p - v L above it.
    end, part = segments(x)
    height = np.take_along_axis(y, end - 1, 1) * (1 - part) + np.take_along_axis(y, end, 1) * part
    edge = np.take_along_axis(relative, end - 1, 1)
    sums = [np.cumsum(squared * relative**power, axis=1) for power in range(3)]
    below = [np.take_along_axis(running, end - 1, 1) for running in sums]
    above = [running[:, -1:] - lower for running, lower in zip(sums, below, strict=True)]
    variance = sum(
        a**2 * moments[2] - 2 * a * b * moments[1] + b**2 * moments[0]
        for a, b, moments in ((1 - height, edge * (1 - GRID), below), (height, edge * GRID, above))
    )
    variances = np.column_stack([(squared * on_gini**2).sum(1), (squared * on_pietra**2).sum(1), variance])
    return np.column_stack([gini, poor - held, height]), np.sqrt(np.maximum(variances, 0))


def lorenz_intervals(
    curve: Curve, values: Floats, weights: Floats, resampling: Resampling
) -> tuple[Curve, Estimate, Estimate]:
    """The curve with its band, Gini and Pietra, from sorted values."""
    ones = np.ones(len(values))
    values = values / values[-1]
    (figures,), (errors,) = _figures(values, weights, ones[None])
    if len(values) > _LARGE:
        method = "linearised variance"
        down, up = -resampling.z, resampling.z
    else:
        method = "studentized bootstrap"
        pivots = []
        for size in resampling.batches(4 * len(values)):
            again, their_errors = _figures(values, weights, resampling.redraw(ones, size))
            pivots.append((again - figures) / np.maximum(their_errors, 1e-9))
        down, up = percentile_limits(np.vstack(pivots), resampling)
    low, high = np.clip(figures - up * errors, 0, 1), np.clip(figures - down * errors, 0, 1)
    return (
        curve.with_band(low[2:], np.minimum(high[2:], GRID), method),
        estimate(max(curve.index, 0), low[0], high[0], method),
        estimate(curve.pietra, low[1], high[1], method),
    )
