"""A rule's net benefit, with limits by the method of variance estimates recovery (Zou and Donner 2008)."""

from lorenz_core.inference.intervals import estimate, one_share_limits
from lorenz_core.results import Estimate

from .sampling import METHOD, Cut, Sampling


def net_benefit(sampling: Sampling, cut: Cut, odds: float, z: float) -> Estimate:
    """The cases invited less `odds` times the others invited, with limits from those of the two shares.

    A symmetric interval lies too low too often, since a sample with few cases also has a small variance.
    """
    value = cut.reached - odds * (cut.share - cut.reached)
    spread = sampling.variance(cut, -odds, 1 + odds, 0)
    if not spread.variance > 0:
        return Estimate(value)
    count, critical = sampling.effective_sizes[1] / sampling.sample.prevalence, spread.critical(z)

    def reach(share: float, variance: float, weight: float) -> tuple[float, float, float]:
        """A weighted share's standard error, and the distances down and up to its Wilson's limits."""
        share = min(max(share, 0), 1)
        low, high = one_share_limits(share, variance, count, critical)
        return weight * variance**0.5, weight * (share - low), weight * (high - share)

    gain, gain_down, gain_up = reach(cut.reached, sampling.variance(cut, 0, 1, 0).variance, 1)
    harm, harm_down, harm_up = reach(cut.share - cut.reached, sampling.variance(cut, 1, -1, 0).variance, odds)
    correlation = (gain**2 + harm**2 - spread.variance) / (2 * gain * harm) if gain * harm else 0
    below, above = (
        max(first**2 + second**2 - 2 * correlation * first * second, 0) ** 0.5
        for first, second in ((gain_down, harm_up), (gain_up, harm_down))
    )
    return estimate(value, value - below, value + above, f"MOVER, {METHOD}")
