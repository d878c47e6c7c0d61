"""The sampling error of a screening rule, from running sums, so that moving the line costs almost nothing.

Every figure is a smooth function of three means: of I (invited), yI (a case, and invited) and y (a case). Its
influence on one person is therefore a yI + b I + c y + d, and its variance needs only sums of 1, y and y².
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from lorenz_core.checks import Floats

METHOD = "linearised variance"


@dataclass(frozen=True)
class Cut:
    """The line: all the tied groups above `group`, and a `part` of that one.

    `fixed` names the figure that set the line, if not a threshold. `risk` is that of people at the line.
    """

    group: int
    part: float
    share: float
    reached: float
    fixed: str | None
    risk: float


@dataclass(frozen=True, eq=False)
class Sample:
    """The rows: `mass` is each one's share of the population, and `outcome` its observed or expected rate.

    - "people" are a random sample; "by outcome" means that cases and the rest were sampled separately.
    - "counts" are whole groups, where only the rate is uncertain, with the variance `noise`. Each row of
      `doubts` is a further error that moves all the rates together.
    - "exact" rows have no sampling error that we know of.
    """

    kind: Literal["people", "by outcome", "counts", "exact"]
    mass: Floats
    outcome: Floats
    noise: Floats | None = None
    doubts: Floats | None = None

    @cached_property
    def prevalence(self) -> float:
        return float(self.mass @ self.outcome)

    def rescaled(self, factor: float) -> "Sample":
        """The same rows with every rate, and its error, multiplied by `factor`."""
        return replace(
            self,
            outcome=self.outcome * factor,
            noise=None if self.noise is None else self.noise * factor**2,
            doubts=None if self.doubts is None else self.doubts * factor,
        )


class Sampling:
    """The variances for one ranking of a sample. `group` numbers each row's tie, from the lowest up."""

    def __init__(self, sample: Sample, group: Floats) -> None:
        self.sample, self._group = sample, group
        squared, y = sample.mass**2, sample.outcome
        if sample.kind == "counts" and sample.noise is not None:
            parts = [squared * sample.noise]
            if sample.doubts is not None:
                parts.extend(sample.doubts * sample.mass)
        elif sample.kind == "exact":
            parts = []
        else:
            parts = [squared, squared * y, squared * y**2]
        self._sums = np.array([np.append(0, np.cumsum(np.bincount(group, part))) for part in parts])

    @cached_property
    def effective_sizes(self) -> tuple[float, float]:
        """How many people, and how many cases, the sample is worth; 0 where they are not sampled."""
        sample = self.sample
        if sample.kind == "exact":
            return 0, 0
        if sample.kind == "counts":
            return 0, sample.prevalence**2 / self._sums[0, -1]
        return 1 / self._sums[0, -1], sample.prevalence**2 / self._sums[2, -1]

    def _influence(
        self, cut: Cut, invited: float, reached: float, cases: float
    ) -> tuple[float, float, float, float]:
        """The coefficients a, b, c and d of the influence a yI + b I + c y + d."""
        prevalence = self.sample.prevalence
        a, b, c = reached, invited, cases
        # A line set by a share or a capture moves with the sample, which takes up part of the error.
        along = b + a * cut.risk
        if cut.fixed == "share":
            b -= along
        elif cut.fixed == "capture":
            pull = along / max(cut.risk, 0.02 * prevalence)
            a, c = a - pull, c + pull * cut.reached / prevalence
        if self.sample.kind == "by outcome":
            others = b * (cut.share - cut.reached) / (1 - prevalence)
            return a, b, others - (a + b) * cut.reached / prevalence, -others
        return a, b, c, -(a * cut.reached + b * cut.share + c * prevalence)

    def variance(self, cut: Cut, invited: float, reached: float, cases: float) -> float:
        """The variance of the weighted sum in `ScreeningPoint.per_person`; NaN if it is unknown."""
        if self.sample.kind == "exact":
            return np.nan
        a, b, c, d = self._influence(cut, invited, reached, cases)
        inside = np.array([0, cut.part, 1])
        return self._over_zones([0, cut.group, cut.group + 1], a * inside + c, b * inside + d)

    def _over_zones(self, starts: Floats | list[int], slope: Floats, level: Floats) -> float:
        """The variance of an influence that is slope x outcome + level in each run of groups."""
        zones = np.diff(self._sums[:, [*starts, -1]])
        if self.sample.kind == "counts":
            return float(zones[0] @ slope**2 + np.sum((zones[1:] @ slope) ** 2))
        variance = float(zones[2] @ slope**2 + 2 * zones[1] @ (slope * level) + zones[0] @ level**2)
        return variance if variance > 1e-13 * (zones[0] @ level**2) else 0.0

    def _on_capture(self, cut: Cut, groups: Floats) -> Floats:
        """The slope and the level of the influence on the capture, in each of these groups."""
        prevalence = self.sample.prevalence
        a, b, c, d = self._influence(cut, 0, 1 / prevalence, -cut.reached / prevalence**2)
        inside = (groups > cut.group) + cut.part * (groups == cut.group)
        return np.array([a * inside + c, b * inside + d])

    def paired_variance(self, cut: Cut, other: "Sampling", theirs: Cut) -> float:
        """The variance of the difference in capture between two lines through the same rows."""
        sample = self.sample
        if sample.kind == "exact":
            return np.nan
        if other is self:  # two lines cut one ranking into five zones at most, so no row need be visited
            starts = np.unique([0, cut.group, cut.group + 1, theirs.group, theirs.group + 1])
            return self._over_zones(starts, *self._on_capture(cut, starts) - self._on_capture(theirs, starts))
        gap = self._on_capture(cut, self._group) - other._on_capture(theirs, other._group)
        slope, level = sample.mass * gap
        if sample.noise is not None:
            variance = slope**2 @ sample.noise
            if sample.doubts is not None:
                variance += np.sum((sample.doubts @ slope) ** 2)
            return float(variance)
        return float(np.sum((slope * sample.outcome + level) ** 2))
