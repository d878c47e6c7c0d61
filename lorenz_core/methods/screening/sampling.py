"""The sampling error of a screening rule, from running sums, so that moving the line costs almost nothing.

Every figure is a smooth function of three means: of I (invited), yI (a case, and invited) and y (a case). Its
influence on one person is therefore a yI + b I + c y + d, and its variance needs only sums of 1, y and y².
The outcome y may be any number, such as an expected risk or a case weighted for censoring.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import ndtr, stdtrit

from lorenz_core.checks import Floats
from lorenz_core.inference.survey import SurveyDesign
from lorenz_core.results import DataError

from .censoring import Censoring, CensoringSums, Periods
from .survey_sums import SurveySums

METHOD = "linearised variance"
Weights = tuple[float, float, float]  # of the shares invited, reached and cases, as in `per_person`


class Spread(NamedTuple):
    """A variance, and its degrees of freedom if it comes from a survey's design."""

    variance: float
    freedom: float = np.inf

    def critical(self, z: float) -> float:
        """Student's t at the level whose normal quantile is `z`."""
        return z if self.freedom == np.inf else float(stdtrit(max(self.freedom, 1), ndtr(z)))

    def margin(self, z: float) -> float:
        return self.critical(z) * float(np.sqrt(self.variance))


@dataclass(frozen=True)
class Cut:
    """The line: all the tied groups above `group`, and a `part` of that one.

    `fixed` names the figure that set the line, if not a threshold. Only such a line has `risk`, that of
    the people at it.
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

    A row of people stands for `counts` of them, and `design` holds their strata and clusters. With
    `censoring`, a case's outcome is its weight.
    """

    kind: Literal["people", "by outcome", "counts", "exact"]
    mass: Floats
    outcome: Floats
    noise: Floats | None = None
    doubts: Floats | None = None
    counts: Floats | float = 1.0
    design: SurveyDesign | None = None
    censoring: Censoring | None = None

    @cached_property
    def squared(self) -> Floats:
        """Each row's sum of the squared masses of its people."""
        return self.mass**2 / self.counts

    @property
    def known(self) -> Floats:
        """Each row's weight for censoring, which is 0 if its outcome is unknown."""
        return self.censoring.weights if self.censoring else np.ones(len(self.mass))

    def spread(self, influence: Floats, weighted: Floats | None = None) -> Spread:
        """The variance of a figure on which each person of a row has this influence.

        `weighted` is the part of the influence that is in proportion to the weights for censoring.
        """
        if self.censoring and weighted is not None:
            influence = influence + self.censoring.influence(weighted)
        if self.design:
            return Spread(*self.design.variance(self.mass * influence))
        return Spread(float(self.squared @ influence**2))

    def survey_sums(self, group: Floats, rows: Floats | slice = slice(None)) -> SurveySums | None:
        if self.design is None:
            return None
        return SurveySums(self.design, group, self.mass, self.squared, self.outcome, rows)

    def censoring_sums(self, group: Floats, rows: Floats | slice = slice(None)) -> CensoringSums | None:
        if self._periods is None:
            return None
        return CensoringSums(
            self._periods, group, self.mass * self.outcome, self.squared * self.outcome, rows
        )

    @cached_property
    def _periods(self) -> Periods | None:
        return Periods(self.censoring, self.outcome, self.squared, self.design) if self.censoring else None

    @cached_property
    def prevalence(self) -> float:
        return float(self.mass @ self.outcome)

    def rescaled(self, factor: Floats | float) -> "Sample":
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
        self._survey, self._censored = sample.survey_sums(group), sample.censoring_sums(group)
        squared, y = sample.squared, sample.outcome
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

    def variance(self, cut: Cut, invited: float, reached: float, cases: float) -> Spread:
        """The variance of the weighted sum in `ScreeningPoint.per_person`; NaN if it is unknown."""
        if self.sample.kind == "exact":
            return Spread(np.nan)
        a, b, c, d = self._influence(cut, invited, reached, cases)
        inside = np.array([0, cut.part, 1])
        return self._over_zones([0, cut.group, cut.group + 1], a * inside + c, b * inside + d)

    def _over_zones(self, starts: Floats | list[int], slope: Floats, level: Floats) -> Spread:
        """The variance of an influence that is slope x outcome + level in each run of groups."""
        edges = self._sums.take([*starts, -1], axis=1)
        zones = edges[:, 1:] - edges[:, :-1]
        if self.sample.kind == "counts":
            return Spread(float(zones[0] @ slope**2 + np.sum((zones[1:] @ slope) ** 2)))
        variance = float(zones[2] @ slope**2 + 2 * zones[1] @ (slope * level) + zones[0] @ level**2)
        if not variance > 1e-13 * (zones[0] @ level**2):
            return Spread(0.0)
        if self._survey:
            return Spread(*self._survey.variance(starts, slope, level, self._censored))
        return Spread(max(variance + self._censored.change(starts, slope), 0) if self._censored else variance)

    def _on_sum(self, cut: Cut, weights: Weights, groups: Floats) -> Floats:
        """The slope and the level of the influence on a weighted sum, in each of these groups."""
        a, b, c, d = self._influence(cut, *weights)
        inside = (groups > cut.group) + cut.part * (groups == cut.group)
        return np.array([a * inside + c, b * inside + d])

    def require_same_sample(self, other: "Sampling") -> None:
        """Two rules can be compared only if they rank the same rows."""
        if self.sample is not other.sample:
            remedy = "Pass the second score as an alternative."
            raise DataError("the two rules come from different analyses", remedy)

    def paired_variance(self, cut: Cut, other: "Sampling", theirs: Cut) -> Spread:
        """The variance of the difference in capture between two lines through the same rows."""
        prevalence = self.sample.prevalence
        weights, their_weights = ((0, 1 / prevalence, -c.reached / prevalence**2) for c in (cut, theirs))
        return self.variance_of_difference(cut, weights, other, theirs, their_weights)

    def variance_of_difference(
        self, cut: Cut, weights: Weights, other: "Sampling", theirs: Cut, their_weights: Weights
    ) -> Spread:
        """The variance of a weighted sum at one line less another at a second line through the same rows."""
        sample = self.sample
        if sample.kind == "exact":
            return Spread(np.nan)
        if other is self:  # two lines cut one ranking into five zones at most, so no row need be visited
            starts = np.unique([0, cut.group, cut.group + 1, theirs.group, theirs.group + 1])
            gap = self._on_sum(cut, weights, starts) - self._on_sum(theirs, their_weights, starts)
            return self._over_zones(starts, *gap)
        gap = self._on_sum(cut, weights, self._group) - other._on_sum(theirs, their_weights, other._group)
        if sample.noise is not None:
            slope = sample.mass * gap[0]
            variance = slope**2 @ sample.noise
            if sample.doubts is not None:
                variance += np.sum((sample.doubts @ slope) ** 2)
            return Spread(float(variance))
        return sample.spread(gap[0] * sample.outcome + gap[1], gap[0] * sample.outcome)
