"""The Lorenz curve of the true values behind noisy estimates, by inverting a simulation."""

from dataclasses import dataclass

import numpy as np

from lorenz_core.checks import Floats
from lorenz_core.curve import GRID, Curve, cumulative, heights, indices, rank, sort_many
from lorenz_core.inference.intervals import estimate
from lorenz_core.inference.resampling import Resampling
from lorenz_core.results import Estimate

from .groups import Groups

_METHOD = "inverted simulation"
_STRETCHES = 12
_CELLS = 600_000  # numbers simulated at each stretch, where that leaves enough tables
_FEWEST_TABLES = 30
_ENOUGH_FOR_QUANTILES = 1000


@dataclass(frozen=True, eq=False)
class Adjusted:
    gini: Estimate
    curve: Curve
    p_value: float
    chance_gini: float


def adjust(groups: Groups, se: Floats, resampling: Resampling) -> Adjusted:
    """True values keep the estimates' pattern, and are stretched from all equal to beyond the estimates.

    Noise is added at each stretch. The adjusted figure is the true one at which the observed one is the
    median, and its limits are those at which it lies in a tail.
    """
    shares, values, noise = groups.shares, groups.estimates / groups.mean, se / groups.mean
    observed = _figures(values[None], shares)[0]
    pattern = _pattern(values, noise, shares)
    unit = _figures(1 + pattern[None], shares)[0]
    farthest = (1.3 * observed[0] + 6 * np.linalg.norm(shares * noise)) / unit[0]
    stretches = np.linspace(0, farthest, _STRETCHES)

    tables = min(resampling.resamples, max(_CELLS // len(values), _FEWEST_TABLES))
    batches = []
    for size in resampling.batches(len(values), tables):
        errors = noise * resampling.rng.standard_normal((size, len(values)))
        batches.append([_figures(1 + stretch * pattern + errors, shares) for stretch in stretches])
    draws = np.concatenate(batches, axis=1)

    if tables < resampling.resamples and tables < _ENOUGH_FOR_QUANTILES:  # of so many groups, all is normal
        typical = [draws.mean(axis=1) + z * draws.std(axis=1, ddof=1) for z in (resampling.z, 0, -resampling.z)]
    else:
        typical = list(np.quantile(draws, [1 - resampling.tail, 0.5, resampling.tail], axis=1))
    low, middle, high = (unit * _stretch_at(observed, figures, stretches) for figures in typical)

    true = np.maximum(1 + middle[0] / unit[0] * pattern, 0)
    curve = rank(true, shares, shares * true).curve
    return Adjusted(
        gini=estimate(max(curve.index, 0), low[0], min(high[0], 1), _METHOD),
        curve=curve.with_band(GRID - high[1:], GRID - low[1:], _METHOD),
        p_value=float((1 + np.sum(draws[0, :, 0] >= observed[0])) / (tables + 1)),
        chance_gini=float(draws[0, :, 0].mean()),
    )


def _pattern(values: Floats, noise: Floats, shares: Floats) -> Floats:
    """The gaps from the mean, each scaled so that a noisy group varies no more than a precise one."""
    gaps = values - 1 if np.ptp(values) > 1e-12 else np.linspace(-1, 1, len(values))
    noisiness = shares @ noise**2
    variance = max(shares @ gaps**2 - noisiness, 0.1 * noisiness)
    pattern = gaps / np.sqrt(1 + noise**2 / variance)
    return pattern - shares @ pattern


def _figures(tables: Floats, shares: Floats) -> Floats:
    """For each table, a row of its Gini index and then its curve's gaps below the diagonal."""
    ordered, size = sort_many(tables, tables, shares)
    x, y = cumulative(size), cumulative(size * ordered)
    return np.column_stack([indices(x, y), GRID - heights(x, y)])


def _stretch_at(observed: Floats, typical: Floats, stretches: Floats) -> Floats:
    """The stretch at which each figure's `typical` value is the observed one. Their squares run straight."""
    rising = np.maximum.accumulate(np.maximum(typical, 0), axis=0)
    pairs = zip(observed, rising.T, strict=True)
    return np.sqrt([np.interp(value**2, column**2, stretches**2) for value, column in pairs])
