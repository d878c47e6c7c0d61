"""Interval formulas that several methods share."""

import math
from typing import Any

import numpy as np
from scipy.special import gammaincinv, ndtr, ndtri, stdtrit

from lorenz_core.checks import Floats
from lorenz_core.results import Estimate

from .resampling import Resampling


def estimate(value: Any, low: Any, high: Any, method: str) -> Estimate:
    """An estimate whose interval, where it has one, never leaves out its value."""
    if math.isnan(value) or math.isnan(low) or math.isnan(high):
        return Estimate(float(value))
    return Estimate(float(value), float(min(low, value)), float(max(high, value)), method)


def rescale(source: Estimate, factor: float, shift: float = 0.0) -> Estimate:
    """`shift + factor * source`. A negative factor swaps the limits."""
    if source.low is None or source.high is None:
        return Estimate(shift + factor * source.value)
    value, low, high = (shift + factor * v for v in (source.value, source.low, source.high))
    return Estimate(value, min(low, high), max(low, high), source.method)


def difference(first: Estimate, second: Estimate) -> Estimate:
    """The difference between two estimates from separate people, with an interval.

    The interval is recovered from the two estimates' own, by the method of variance estimates recovery
    (MOVER) [1]_, so it keeps their confidence level and their asymmetry.

    Parameters
    ----------
    first, second : Estimate
        Independent estimates, whose intervals have the same level.

    Returns
    -------
    Estimate
        `first` less `second`. It has no interval unless both have one.

    References
    ----------
    .. [1] Zou and Donner (2008), the method of variance estimates recovery.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> men, women = lc.Estimate(0.30, 0.27, 0.33), lc.Estimate(0.20, 0.16, 0.24)
    >>> lc.difference(men, women)
    Estimate(0.1, 0.05 to 0.15, recovered from the two intervals (MOVER))
    """
    gap = first.value - second.value
    if first.low is None or first.high is None or second.low is None or second.high is None:
        return Estimate(gap)
    below = math.hypot(first.value - first.low, second.high - second.value)
    above = math.hypot(first.high - first.value, second.value - second.low)
    return Estimate(gap, gap - below, gap + above, "recovered from the two intervals (MOVER)")


def student(resampling: Resampling, freedom: Any) -> Any:
    """Student's t at the chosen level: how many standard errors an interval reaches to each side."""
    return stdtrit(np.maximum(freedom, 1), 1 - resampling.tail)


def index_limits(value: float, margin: float) -> tuple[float, float]:
    """Limits for an index between -1 and 1, symmetric on Fisher's z scale."""
    if not abs(value) < 1:
        return max(value - margin, -1), min(value + margin, 1)
    centre, reach = math.atanh(value), margin / (1 - value**2)
    return math.tanh(centre - reach), math.tanh(centre + reach)


def share_limits(
    share: Floats, variance: Floats, count: float | Floats, critical: Any
) -> tuple[Floats, Floats]:
    """Wilson's limits at the sample size that would give this variance; `count` serves at 0 and 1."""
    spread = np.clip(share * (1 - share), 0, None)
    size = np.where(spread > 1e-12, spread / np.maximum(variance, 1e-30), count)
    return _wilson(share, spread, critical**2 / size)


def one_share_limits(share: float, variance: float, count: float, critical: float) -> tuple[float, float]:
    """`share_limits` for a single share, without the cost of arrays."""
    spread = max(share * (1 - share), 0)
    size = np.float64(spread / max(variance, 1e-30) if spread > 1e-12 else count)
    low, high = _wilson(share, spread, critical**2 / size)
    return float(low), float(high)


def _wilson(share: Any, spread: Any, pull: Any) -> tuple[Any, Any]:
    centre, reach = share + pull / 2, np.sqrt(pull * spread + pull**2 / 4)
    return (centre - reach) / (1 + pull), (centre + reach) / (1 + pull)


def poisson_limits(counts: Floats, tail: float) -> tuple[Floats, Floats]:
    """Exact limits for the mean behind each count, which leave the chance `tail` at each end."""
    return np.where(counts > 0, gammaincinv(counts, tail), 0), gammaincinv(counts + 1, 1 - tail)


def gamma_quantile(p: float, mean: Floats, variance: Floats) -> Floats:
    """A quantile of the gamma distribution with this mean and variance; 0 where the mean is 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(mean > 0, gammaincinv(mean**2 / variance, p) * variance / mean, 0.0)


def percentile_limits(draws: Floats, resampling: Resampling) -> Floats:
    """The lower and upper percentile limits of `draws`, one row a resample."""
    return np.quantile(draws, [resampling.tail, 1 - resampling.tail], axis=0, method="weibull")


def jackknife_acceleration(jackknife: Floats, counts: Floats) -> Floats:
    """Row i of `jackknife` leaves out one person of a kind that the sample holds `counts[i]` times."""
    pull = np.average(jackknife, axis=0, weights=counts) - jackknife
    return counts @ pull**3 / np.maximum(6 * (counts @ pull**2) ** 1.5, 1e-300)


def bca_limits(
    values: Floats, draws: Floats, resampling: Resampling, acceleration: Floats | float = 0.0
) -> Floats:
    """Efron's bias-corrected (and, if given, accelerated) percentile limits, one column a figure."""
    below = ((draws < values).sum(axis=0) + (draws <= values).sum(axis=0) + 1) / (2 * len(draws) + 2)
    bias = ndtri(below)
    shifted = bias + np.array([[-resampling.z], [resampling.z]])
    levels = ndtr(bias + shifted / np.maximum(1 - acceleration * shifted, 1e-9))
    position = np.clip(levels * (len(draws) + 1) - 1, 0, len(draws) - 1)
    ordered, before = np.sort(draws, axis=0), position.astype(int)
    after = np.minimum(before + 1, len(draws) - 1)
    low, high = np.take_along_axis(ordered, before, 0), np.take_along_axis(ordered, after, 0)
    return low + (position - before) * (high - low)
