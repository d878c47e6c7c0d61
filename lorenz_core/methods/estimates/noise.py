"""The Lorenz curve of the true values behind noisy estimates, by inverting a simulation."""

from dataclasses import dataclass

import numpy as np

from lorenz_core.checks import Floats
from lorenz_core.curve import GRID, Curve, cumulative, heights, indices, rank, sort_many
from lorenz_core.inference.intervals import estimate, percentile_limits
from lorenz_core.inference.resampling import Resampling
from lorenz_core.results import Estimate

from .groups import Groups

_METHOD = "inverted simulation"
_STRETCHES = 12
_CELLS = 600_000  # numbers simulated at each stretch, where that leaves enough tables


@dataclass(frozen=True, eq=False)
class Adjusted:
    gini: Estimate
    curve: Curve
    p_value: float
    chance_gini: float


def adjust(groups: Groups, se: Floats, resampling: Resampling) -> Adjusted:
    """Each simulated table has its own plausible pattern of true values, and its own noise.

    The pattern is stretched until, with that noise, it shows the observed figure. The true figure at that
    stretch is one draw, and the draws' median and percentiles are the adjusted figure and its limits.
    """
    shares, values, noise = groups.shares, groups.estimates / groups.mean, se / groups.mean
    observed = _figures(values[None], shares)[0]
    gaps, trust = values - 1, _reliability(values - 1, noise, shares)
    ginis = np.linspace(0, 1.3 * observed[0] + 6 * np.linalg.norm(shares * noise), _STRETCHES)
    tables = min(resampling.resamples, max(_CELLS // len(values), round(2 / resampling.tail)))
    draws, by_chance = [], []
    for size in resampling.batches(len(values), tables):
        doubts, errors = noise * resampling.rng.standard_normal((2, size, len(values)))
        patterns, unit = _of_unit_gini(trust * gaps + np.sqrt(trust) * doubts, shares)
        seen = np.array([_figures(1 + gini * patterns + errors, shares) for gini in ginis])
        draws.append(unit * _stretch_at(observed, seen, ginis))
        by_chance.append(seen[0, :, 0])
    figures, chance = np.concatenate(draws), np.concatenate(by_chance)
    low, high = percentile_limits(figures, resampling)

    true = np.ones(len(values))
    if (gini := np.median(figures[:, 0])) > 0:
        true = np.maximum(1 + gini * _of_unit_gini((np.sqrt(trust) * gaps)[None], shares)[0][0], 0)
    curve = rank(true, shares, shares * true).curve
    return Adjusted(
        gini=estimate(max(curve.index, 0), low[0], min(high[0], 1), _METHOD),
        curve=curve.with_band(GRID - high[1:], GRID - low[1:], _METHOD),
        p_value=float((1 + np.sum(chance >= observed[0])) / (tables + 1)),
        chance_gini=float(chance.mean()),
    )


def _reliability(gaps: Floats, noise: Floats, shares: Floats) -> Floats:
    """The part of each estimate's variance that is not noise. It is never none, so that a pattern remains."""
    noisiness = shares @ noise**2
    variance = max(shares @ gaps**2 - noisiness, 0.1 * noisiness)
    return variance / (variance + noise**2)


def _of_unit_gini(patterns: Floats, shares: Floats) -> tuple[Floats, Floats]:
    """Gaps from the mean, one table a row, scaled to a Gini index of 1; and their figures at that scale."""
    patterns = patterns - (patterns @ shares)[:, None]
    figures = _figures(1 + patterns, shares)
    return patterns / figures[:, :1], figures / figures[:, :1]


def _figures(tables: Floats, shares: Floats) -> Floats:
    """For each table, a row of its Gini index and then its curve's gaps below the diagonal."""
    ordered, size = sort_many(tables, tables, shares)
    x, y = cumulative(size), cumulative(size * ordered)
    return np.column_stack([indices(x, y), GRID - heights(x, y)])


def _stretch_at(observed: Floats, seen: Floats, stretches: Floats) -> Floats:
    """Where along its first axis `seen` last rises through the observed figure. The squares run straight."""
    rising = np.minimum.accumulate(np.maximum(seen, 0)[::-1], axis=0)[::-1] ** 2
    passed = np.clip((observed**2 - rising[:-1]) / np.maximum(np.diff(rising, axis=0), 1e-100), 0, 1)
    return np.sqrt(np.tensordot(np.diff(stretches**2), passed, axes=1))
