"""Areas under a risk percentile curve: attributable risk, and what capping the exposure would remove."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lorenz_core.checks import Floats
from lorenz_core.curve import cumulative, quantile

LEAST_EXCESS = 0.01
"""ARRC divides by the mean relative risk less 1, and is undefined where that is below this."""


@dataclass(frozen=True, eq=False)
class RiskProfile:
    """A population's sorted exposures, with the weight, relative risk and absolute risk of each."""

    values: Floats
    weights: Floats
    relative: Floats
    absolute: Floats | None
    protective: bool

    @cached_property
    def shares(self) -> Floats:
        return cumulative(self.weights)

    @cached_property
    def _areas(self) -> Floats:
        return np.append(0, np.cumsum(self.weights * self.relative)) / self.weights.sum()

    @cached_property
    def _positions(self) -> Floats:
        return np.arange(len(self.values))

    @property
    def mean(self) -> float:
        return float(self._areas[-1])

    def position(self, q: Floats | float) -> Floats:
        return quantile(self._positions, self.shares, q)

    def removed(self, s: Floats) -> Floats:
        """The signed area lost when the top share `s` is capped; if protective, when the bottom is raised."""
        if self.protective:
            edge = self.position(s)
            return self._areas[edge] - self.shares[edge] * self.relative[edge]
        edge = self.position(1 - s)
        return self.mean - self._areas[edge + 1] - (1 - self.shares[edge + 1]) * self.relative[edge]

    def parrc(self, s: Floats) -> Floats:
        return self.removed(s) / self.mean

    def arrc(self, s: Floats) -> Floats:
        return self.removed(s) / (self.mean - 1 if self.mean - 1 > LEAST_EXCESS else np.nan)

    def steps(self, count: int) -> dict[str, Floats]:
        """Mean relative risk in quantile groups. Tied edges merge groups, which keep their true sizes."""
        edges = np.unique(np.r_[0, self.position(np.arange(1, count) / count) + 1, len(self.values)])
        share = np.diff(self.shares[edges])
        return {
            "percentile_from": self.shares[edges[:-1]],
            "percentile_to": self.shares[edges[1:]],
            "exposure_from": self.values[edges[:-1]],
            "exposure_to": self.values[edges[1:] - 1],
            "share": share,
            "relative_risk": np.diff(self._areas[edges]) / share,
        }
