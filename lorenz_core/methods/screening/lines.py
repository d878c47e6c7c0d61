"""A line through a ranking: where it falls, and the figures that it gives, with their intervals."""

from dataclasses import dataclass

import numpy as np

from lorenz_core.curve import Curve
from lorenz_core.inference.intervals import estimate, one_share_limits, share_limits
from lorenz_core.results import Estimate

from .net_benefit import net_benefit
from .sampling import METHOD, Cut, Sampling

SLACK = 1e-12  # shares that differ by less than this differ only by rounding error


@dataclass(frozen=True, eq=False)
class Lines:
    """The lines that can be drawn through one curve. `first` is the lowest tie that may be invited."""

    curve: Curve
    sampling: Sampling
    z: float
    first: int

    @property
    def prevalence(self) -> float:
        return self.sampling.sample.prevalence

    def locate(self, below: float) -> tuple[int, float]:
        """The tie that holds the line with this share of people below it, and the part of it invited."""
        x = self.curve.x
        group = int(np.searchsorted(x, below + SLACK, side="right")) - 1
        if below - x[group] < SLACK:
            return group, 1.0
        return group, (x[group + 1] - below) / (x[group + 1] - x[group])

    def cut(self, group: int, part: float, fixed: str | None) -> tuple[Cut, float]:
        """The line that invites a `part` of this tie and all above it, and the share of cases it reaches."""
        share, capture = (
            float(1 - v[group + 1] * (1 - part) - v[group] * part) for v in (self.curve.x, self.curve.y)
        )
        cut = Cut(
            group=group,
            part=part,
            share=share,
            reached=capture * self.prevalence,
            fixed=fixed,
            risk=self.risk_near(1 - share, group) if fixed else np.nan,
        )
        return cut, capture

    def risk_near(self, below: float, group: int) -> float:
        """The risk of people at the line: the curve's slope, smoothed over enough cases to be steady."""
        reach, x = 0.4 / max(self.sampling.effective_sizes[1], 1) ** (1 / 3), self.curve.x
        lowest = x[min(group, self.first)]  # the ineligible say nothing of the risk at the line
        ends = (
            x[group : group + 2]
            if x[group + 1] - x[group] > reach
            else np.clip([below - reach, below + reach], lowest, 1)
        )
        low, high = self.curve.at(ends)
        return float(self.prevalence * (high - low) / (ends[1] - ends[0]))

    def band(self, heights_at: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The curve's limits: those of the capture at each share, without a point's other intervals."""
        prevalence = self.prevalence
        captures, variances, criticals = np.zeros((3, len(heights_at)))
        for i, below in enumerate(heights_at):
            if 0 < below < 1:
                cut, captures[i] = self.cut(*self.locate(below), "share")
                spread = self.sampling.variance(cut, 0, 1 / prevalence, -captures[i] / prevalence)
                variances[i], criticals[i] = spread.variance, spread.critical(self.z)
        low, high = share_limits(captures, variances, max(self.sampling.effective_sizes[1], 1e-9), criticals)
        ends = (heights_at == 0) | (heights_at == 1)
        low, high = 1 - np.maximum(high, captures), 1 - np.minimum(low, captures)
        return np.where(ends, np.nan, low), np.where(ends, np.nan, high)

    def share_invited(self, cut: Cut, capture: float) -> Estimate:
        people, cases = self.sampling.effective_sizes
        if cut.fixed == "capture" and cases and 0 < capture < 1:
            return self._share_needed(cut)
        if cut.fixed == "share" or not people:
            return Estimate(cut.share)
        return self._proportion(cut, cut.share, people, invited=1)

    def _share_needed(self, cut: Cut) -> Estimate:
        """Woodruff's interval: the capture's limits, read back through the curve, which needs no slope."""
        capture = self.capture(*self.cut(cut.group, cut.part, "share"))
        if capture.low is None:
            return Estimate(cut.share)
        eligible_share = 1 - self.curve.x[self.first]
        low, high = np.minimum(self.curve.share_needed([capture.low, capture.high]), eligible_share)
        return estimate(cut.share, low, high, f"Woodruff, {METHOD}")

    def capture(self, cut: Cut, capture: float) -> Estimate:
        if cut.fixed == "capture":
            return Estimate(capture)
        cases, prevalence = self.sampling.effective_sizes[1], self.prevalence
        return self._proportion(cut, capture, cases, reached=1 / prevalence, cases=-capture / prevalence)

    def reached(self, cut: Cut) -> Estimate:
        count = self.sampling.effective_sizes[1] / self.prevalence
        return self._proportion(cut, cut.reached, count, reached=1)

    def yield_rate(self, cut: Cut) -> Estimate:
        if not cut.share:
            return Estimate(np.nan)
        rate, count = cut.reached / cut.share, self.sampling.effective_sizes[1] / self.prevalence * cut.share
        return self._proportion(cut, rate, count, invited=-rate / cut.share, reached=1 / cut.share)

    def net_benefit(self, cut: Cut, threshold: float) -> Estimate | None:
        """`threshold` is an absolute risk. None where a needless invitation would count infinitely."""
        if cut.share == 0:
            return Estimate(0.0)
        if threshold >= 1 and cut.reached / cut.share < 1 - SLACK:
            return None
        odds = threshold / (1 - threshold) if threshold < 1 else 0
        return net_benefit(self.sampling, cut, odds, self.z)

    def missed(self, cut: Cut, detected: float) -> Estimate:
        """The share of the population who are missed cases, if a share `detected` of those reached is found.

        Its limits are Wilson's, like those of `reached`, so all the cases have one interval whether they are
        all reached or all missed. A case counts as 1 or as 1 - detected, so the sum is first divided by its
        typical term, which makes it a proportion.
        """
        sampling, kept = self.sampling, 1 - detected
        outside = max(self.prevalence - cut.reached, 0)
        value = outside + kept * cut.reached
        spread, cases = sampling.variance(cut, 0, -detected, 1), sampling.effective_sizes[1]
        if not value > 0 or (spread.variance == 0 and not cases):
            return Estimate(value)
        term = (outside + kept**2 * cut.reached) / value
        count, critical = max(cases / self.prevalence, 1e-9), spread.critical(self.z)
        low, high = one_share_limits(value / term, spread.variance / term**2, count, critical)
        return estimate(value, term * low, term * high, METHOD)

    def _proportion(
        self,
        cut: Cut,
        value: float,
        count: float,
        *,
        invited: float = 0,
        reached: float = 0,
        cases: float = 0,
    ) -> Estimate:
        """A share of `count` people, whose error is that of the sum in `ScreeningPoint.per_person`."""
        spread = self.sampling.variance(cut, invited, reached, cases)
        if (cut.share in (0, 1) and value in (0, 1)) or (spread.variance == 0 and not count):
            return Estimate(value)
        low, high = one_share_limits(value, spread.variance, max(count, 1e-9), spread.critical(self.z))
        return estimate(value, low, high, METHOD)
