"""A ranking of people for screening, and what a line drawn through it reaches."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from lorenz_core.checks import check_share
from lorenz_core.curve import Curve
from lorenz_core.inference.intervals import estimate, share_limits
from lorenz_core.results import DataError, Estimate, Result

from .sampling import METHOD, Cut, Sampling
from .subgroups import Subgroups, Unevenness

_SLACK = 1e-12


@dataclass(frozen=True, eq=False)
class ScreeningPoint:
    """One rule: invite everyone whose risk or score is at least `threshold`.

    `share` of people are invited, and `capture` of all cases are among them; those cases are the share
    `reached` of the population, and `yield_rate` is the share of the invited who are cases. `net_benefit` is
    None without absolute risks. A share that falls inside a tie is interpolated, and `either_side` then holds
    the real rules, stricter first.
    """

    threshold: float
    share: Estimate
    capture: Estimate
    reached: Estimate
    yield_rate: Estimate
    net_benefit: Estimate | None
    prevalence: float
    _rule: "Screening" = field(repr=False)
    _cut: Cut = field(repr=False)

    @property
    def either_side(self) -> "tuple[ScreeningPoint, ScreeningPoint] | None":
        if not 0 < self._cut.part < 1 or self._rule._continuous:
            return None
        return self._rule.down_to(self._cut.group + 1), self._rule.down_to(self._cut.group)

    def per_person(self, invited: float = 0, reached: float = 0, cases: float = 0) -> Estimate:
        """A weighted sum of three shares of the population: the invited, the cases among them, and
        all cases.
        """
        cut = self._cut
        value = invited * cut.share + reached * cut.reached + cases * self.prevalence
        margin = self._rule._z * np.sqrt(self._rule._sampling.variance(cut, invited, reached, cases))
        return estimate(value, value - margin, value + margin, METHOD)

    def gain_over(self, other: "ScreeningPoint") -> Estimate:
        """The share of all cases that this rule reaches less the other's, with a paired interval.

        Both must come from one call, as a result and its `alternatives` do.
        """
        gap = self.capture.value - other.capture.value
        mine, theirs = self._rule._sampling, other._rule._sampling
        if mine.sample is not theirs.sample:
            raise DataError(
                "the two rules come from different analyses", "Pass the second score as an alternative."
            )
        margin = self._rule._z * np.sqrt(mine.paired_variance(self._cut, theirs, other._cut))
        return estimate(gap, gap - margin, gap + margin, f"paired, {METHOD}")

    def subgroups(self) -> pd.DataFrame | None:
        """Who is invited and who is missed in each of the `groups`."""
        groups = self._rule._subgroups
        return groups.table(self._cut, self._rule._z) if groups else None

    def unevenness(self, margin: float = 0.1) -> Unevenness | None:
        """Doc."""
        check_share(margin, "the margin", ends=True)
        table = self.subgroups()
        if table is None or table["capture"].count() < 2:
            return None
        worst, best = table.loc[table["capture"].idxmin()], table.loc[table["capture"].idxmax()]
        intervals_overlap = worst["high"] >= best["low"]
        if intervals_overlap or best["capture"] - worst["capture"] <= margin:
            return None
        return Unevenness(
            best_group=best["group"],
            best_capture=float(best["capture"]),
            worst_group=worst["group"],
            worst_capture=float(worst["capture"]),
        )

    def invited_groups(self) -> pd.Series | None:
        """Doc."""
        if self._rule.table is None:
            return None
        population = self._rule.table["population"]
        return (population.cumsum() <= (self.share.value + 1e-9) * population.sum()).rename("invited")


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Screening(Result):
    """`curve` ranks people from the lowest risk up. `absolute` says whether thresholds are real risks.

    `alternatives` are other scores for the same people. `calibration` needs both risks and outcomes.
    """

    curve: Curve
    gini: Estimate
    prevalence: float
    absolute: bool
    calibration: pd.DataFrame | None = None
    table: pd.DataFrame | None = None
    alternatives: "dict[str, Screening]" = field(default_factory=dict)
    _thresholds: np.ndarray
    _sampling: Sampling
    _z: float
    _subgroups: Subgroups | None = None
    _continuous: bool = False

    @property
    def thresholds(self) -> np.ndarray:
        """Every different risk or score, from the lowest up."""
        return self._thresholds

    def at(
        self, *, threshold: float | None = None, share: float | None = None, capture: float | None = None
    ) -> ScreeningPoint:
        """The rule with this `threshold`, or that invites this `share`, or first reaches this share
        of cases.
        """
        if [threshold, share, capture].count(None) != 2:
            raise DataError("the line needs one of a threshold, a share or a capture", "Give exactly one.")
        if threshold is not None:
            if np.isnan(threshold):
                raise DataError("the threshold is not a number", "Give one.")
            if self.absolute and threshold != np.inf:
                check_share(threshold, "a risk threshold", ends=True)
            return self.down_to(int(self._position(np.array(float(threshold)))), float(threshold))
        if share is None:
            share = self.curve.share_needed(check_share(capture or 0, "the share of cases", ends=True))
        x, below = self.curve.x, 1 - check_share(share or 0, "the share invited", ends=True)
        group = int(np.searchsorted(x, below + _SLACK, side="right")) - 1
        fixed = "share" if capture is None else "capture"
        if group >= len(self._thresholds):
            return self.down_to(group)
        part = (x[group + 1] - below) / (x[group + 1] - x[group])
        return self._point(
            group, 1.0 if below - x[group] < _SLACK else part, float(self._thresholds[group]), fixed
        )

    def _position(self, thresholds: np.ndarray) -> np.ndarray:
        """The first value invited.

        Unless a threshold is one of the values itself, rounding error is forgiven: 0.1 + 0.2 invites a risk
        of 0.3, and 0.01 invites a 0.01 that was stored in single precision.
        """
        values = self._thresholds
        exact = np.searchsorted(values, thresholds)
        forgiven = np.searchsorted(values, thresholds * (1 - 1e-7 * np.sign(thresholds)))
        return np.where(values[np.minimum(exact, len(values) - 1)] == thresholds, exact, forgiven)

    def down_to(self, position: int, threshold: float | None = None) -> ScreeningPoint:
        """The rule at `thresholds[position]`; one past the last invites no one."""
        if position >= len(self._thresholds):
            return self._point(len(self._thresholds) - 1, 0, np.inf if threshold is None else threshold, None)
        return self._point(
            position, 1, float(self._thresholds[position]) if threshold is None else threshold, None
        )

    def _point(self, group: int, part: float, threshold: float, fixed: str | None) -> ScreeningPoint:
        share, capture = (
            float(1 - v[group + 1] * (1 - part) - v[group] * part) for v in (self.curve.x, self.curve.y)
        )
        cut = Cut(group, part, share, capture * self.prevalence, fixed, self._risk_near(1 - share, group))
        sampling, prevalence = self._sampling, self.prevalence

        def proportion(value: float, count: float, *weights: float) -> Estimate:
            variance = sampling.variance(cut, *weights)
            if (share in (0, 1) and value in (0, 1)) or (variance == 0 and not count):
                return Estimate(value)
            low, high = share_limits(np.array(value), np.array(variance), max(count, 1e-9), self._z)
            return estimate(value, low, high, METHOD)

        rate = cut.reached / share if share else np.nan
        people, cases = sampling.effective_sizes
        point = ScreeningPoint(
            threshold=threshold,
            share=Estimate(share) if fixed == "share" or not people else proportion(share, people, 1, 0, 0),
            capture=(
                Estimate(capture)
                if fixed == "capture"
                else proportion(capture, cases, 0, 1 / prevalence, -capture / prevalence)
            ),
            yield_rate=(
                proportion(rate, cases / prevalence * share, -rate / share, 1 / share, 0)
                if share
                else Estimate(rate)
            ),
            reached=proportion(cut.reached, cases / prevalence, 0, 1, 0),
            net_benefit=None,
            prevalence=prevalence,
            _rule=self,
            _cut=cut,
        )
        if fixed == "capture" and cases and 0 < capture < 1:
            # Woodruff's interval: read the capture's own limits back through the curve, which needs no slope.
            spread = self._point(group, part, threshold, "share").capture
            low, high = (
                self.curve.share_needed([spread.low, spread.high])
                if spread.low is not None
                else (np.nan,) * 2
            )
            point = replace(point, share=estimate(share, low, high, f"Woodruff, {METHOD}"))
        if not self.absolute:
            return point
        if share == 0:
            return replace(point, net_benefit=Estimate(0.0))
        if threshold >= 1 and rate < 1 - _SLACK:  # a needless invitation would count infinitely
            return point
        odds = threshold / (1 - threshold) if threshold < 1 else 0
        return replace(point, net_benefit=point.per_person(-odds, 1 + odds))

    def _risk_near(self, below: float, group: int) -> float:
        """The risk of people at the line: the curve's slope, smoothed over enough cases to be steady."""
        reach, x = 0.4 / max(self._sampling.effective_sizes[1], 1) ** (1 / 3), self.curve.x
        ends = (
            x[group : group + 2]
            if x[group + 1] - x[group] > reach
            else np.clip([below - reach, below + reach], 0, 1)
        )
        return float(self.prevalence * np.diff(self.curve.at(ends))[0] / np.diff(ends)[0])

    def decision_curve(self, thresholds: np.ndarray | None = None) -> pd.DataFrame:
        """Net benefit per person at each risk threshold, beside that of inviting everyone (no one's is 0)."""
        if not self.absolute:
            raise DataError("net benefit needs absolute risks", "Use predicted risks, not a score.")
        cuts = (
            np.linspace(0, self._highest_useful, 101)
            if thresholds is None
            else np.asarray(thresholds, dtype=float)
        )
        if not np.all((cuts >= 0) & (cuts < 1)):
            raise DataError("a risk threshold must be from 0 to below 1", "Give proportions.")
        position, odds = self._position(cuts), cuts / (1 - cuts)
        share, reached = 1 - self.curve.x[position], self.prevalence * (1 - self.curve.y[position])
        everyone = self.prevalence - (1 - self.prevalence) * odds
        return pd.DataFrame(
            {"threshold": cuts, "net_benefit": reached - (share - reached) * odds, "everyone": everyone}
        )

    @cached_property
    def _highest_useful(self) -> float:
        return min(max(self.at(share=0.01).threshold, 2 * self.prevalence), 0.99)
