"""Maximum likelihood for a lognormal distribution seen only as counts in bands."""

import numpy as np
from scipy.special import ndtr, xlogy

from lorenz_core.checks import Floats


class BandedLognormal:
    """Fits many sets of counts (one a row) to the same bands. Parameters are mu and log sigma.

    Probabilities are conditional on the bands given, so bands may leave part of the axis out.
    """

    def __init__(self, lower: Floats, upper: Floats) -> None:
        with np.errstate(divide="ignore"):
            self._edges = np.log([lower, upper])
        self._middles = np.log(np.where(np.isinf(upper), 1.2 * lower, (lower + upper) / 2))

    def _masses(self, parameters: Floats) -> tuple[Floats, Floats]:
        """Each band's unconditional probability, and its edges as normal scores."""
        z = (self._edges[:, None] - parameters[:, :1]) / np.exp(parameters[:, 1:])
        # Subtract in the nearer tail, where the digits are.
        tails = ndtr(np.where(z[0] > 0, -z, z))
        mass = np.abs(tails[1] - tails[0])
        return np.maximum(mass, 1e-300), np.clip(z, -37, 37)

    def probabilities(self, parameters: Floats) -> Floats:
        mass, _ = self._masses(parameters)
        return mass / mass.sum(axis=1, keepdims=True)

    def deviance(self, counts: Floats, parameters: Floats) -> Floats:
        shares = counts / counts.sum(axis=1, keepdims=True)
        return 2 * (xlogy(counts, shares) - counts * np.log(self.probabilities(parameters))).sum(axis=1)

    def fit(self, counts: Floats) -> Floats:
        """Fisher scoring with step halving. A row is NaN where the likelihood has no finite maximum."""
        shares = counts / counts.sum(axis=1, keepdims=True)
        mu = shares @ self._middles
        spread = np.sqrt(np.maximum(shares @ self._middles**2 - mu**2, 1e-6))
        current, fitted = np.column_stack([mu, np.log(spread)]), np.full((len(counts), 2), np.nan)
        used = counts > 0
        first, last = used.argmax(axis=1), used.shape[1] - 1 - used[:, ::-1].argmax(axis=1)
        active = np.flatnonzero(last - first > 1)  # cases in two neighbouring bands send sigma to zero
        for _ in range(200):
            if not len(active):
                break
            here, observed = current[active], shares[active]
            step, promise = self._step(observed, here)
            before = self.deviance(observed, here)
            for _ in range(20):
                worse = ~(self.deviance(observed, here + step) <= before + 1e-13)
                if not worse.any():
                    break
                step[worse] /= 2
            current[active] = here = here + step
            log_sigma, drift = here[:, 1], np.abs(here[:, 0] - mu[active])
            sane = (log_sigma > -12) & (log_sigma < np.log(8)) & (drift < 20)
            stalled = (np.abs(step).max(axis=1) < 1e-8) & (promise < 1e-10)
            settled = sane & ((promise < 1e-16) | stalled)
            fitted[active[settled]] = here[settled]
            active = active[sane & ~settled]
        return fitted

    def _step(self, shares: Floats, parameters: Floats) -> tuple[Floats, Floats]:
        """Each fit's next step, at most 1 long, and the gain in deviance that the full step promises."""
        mass, z = self._masses(parameters)
        density = np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)
        slopes = [
            (density[0] - density[1]) / np.exp(parameters[:, 1:]),
            z[0] * density[0] - z[1] * density[1],
        ]
        total = mass.sum(axis=1, keepdims=True)
        by_mu, by_sigma = (slope / mass - slope.sum(axis=1, keepdims=True) / total for slope in slopes)
        gradient = np.column_stack([np.vecdot(shares, by_mu), np.vecdot(shares, by_sigma)])
        # The information is [[a, b], [b, d]], never exactly singular. Solving it by hand is quickest.
        chance = mass / total
        a, d = ((np.vecdot(chance, score**2) + 1e-12) * (1 + 1e-12) for score in (by_mu, by_sigma))
        b = np.vecdot(chance, by_mu * by_sigma)
        first, second = gradient.T
        step = np.column_stack([d * first - b * second, a * second - b * first]) / (a * d - b**2)[:, None]
        promise = np.vecdot(step, gradient)
        return step / np.maximum(np.abs(step).max(axis=1, keepdims=True), 1), promise
