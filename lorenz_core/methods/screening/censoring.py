"""Weights that make up for people who leave before the horizon, and the error of having estimated them.

The weights are one over the reverse Kaplan-Meier curve. Estimating it adds a term to each person's influence:
the integral of q(u) / S(u) over their censoring martingale, where S(u) is the share of people still followed
after u, and q(u) is the weighted part of the figure that they hold (Robins and Rotnitzky 1992).
"""

from functools import cached_property

import numpy as np

from lorenz_core.checks import Floats
from lorenz_core.inference.survey import SurveyDesign

_MOST_PERIODS = 64
_MOST_CELLS = 4_000_000  # of a table of clusters by periods


def _after(sums: Floats) -> Floats:
    """For each place but the last, the sum over all later places."""
    return np.asarray(np.cumsum(sums[::-1])[::-1][1:])


def _before(steps: Floats) -> Floats:
    return np.append(0, np.cumsum(steps))


class Censoring:
    """The rows that are `lost` left before the horizon with no event. At a tie, events come first."""

    def __init__(self, time: Floats, lost: Floats, mass: Floats) -> None:
        self.lost, self.mass = lost, mass
        times = np.unique(time[lost])
        self.passed = np.searchsorted(times, time)  # how many of the times of loss each row outlasts
        self.exposed = self.passed + lost  # and at how many it could have been lost
        self._places = len(times) + 1
        self.staying = self.sum_after(mass, self.passed)
        leaving = np.bincount(self.passed, mass * lost, self._places)[:-1]
        self.hazard = leaving / (leaving + self.staying)
        self.weights = ~lost / np.append(1, np.cumprod(1 - self.hazard))[self.passed]

    def sum_after(self, values: Floats, place: Floats) -> Floats:
        """At each time of loss, the sum of `values` over the rows whose `place` is beyond it."""
        return _after(np.bincount(place, values, self._places))

    def integral(self, heights: Floats) -> Floats:
        """Each row's integral over its censoring martingale, of one height for each time of loss."""
        jump = self.lost * np.append(heights, 0)[self.passed]
        return np.asarray(jump - _before(heights * self.hazard)[self.exposed])

    def influence(self, weighted: Floats) -> Floats:
        """What estimating the weights adds to an influence, of which `weighted` is in proportion to them."""
        return self.integral(self.sum_after(self.mass * weighted, self.passed) / self.staying)

    def trend(self, score: Floats) -> tuple[float, Floats]:
        """The log hazard ratio of being lost for one unit of `score`, in one step, and its influences."""
        people, first, second = (self.sum_after(self.mass * score**k, self.exposed) for k in range(3))
        mean = first / people
        information = float(self.hazard @ (second - first * mean))
        if information < 1e-12:
            return 0.0, np.zeros(len(score))
        influence = (score * self.integral(np.ones(len(mean))) - self.integral(mean)) / information
        ratio = float(self.mass @ influence)
        return ratio, influence - ratio


class Periods:
    """The cases' times pooled into a few periods, so that the weights' error at any line visits no row."""

    def __init__(
        self, censoring: Censoring, outcome: Floats, squared: Floats, design: SurveyDesign | None
    ) -> None:
        self._censoring, self._design = censoring, design
        most = int(np.clip(_MOST_CELLS // (design.blocks if design else 1), 4, _MOST_PERIODS))
        cases = np.flatnonzero(outcome)
        passed, held = censoring.passed[cases], (censoring.mass * outcome)[cases]
        by_place = np.bincount(passed, held)
        middle = (np.cumsum(by_place) - by_place / 2) / held.sum()
        _, period = np.unique((middle[passed] * most).astype(int), return_inverse=True)
        self._ends = np.rint(np.bincount(period, held * passed) / np.bincount(period, held)).astype(int)
        self.count = len(self._ends)
        self.of_row = np.full(len(outcome), -1)
        self.of_row[cases] = period
        self._step = censoring.hazard / censoring.staying
        at_risk = censoring.sum_after(squared, censoring.exposed)
        self.covariance = self._in_each(self._step)
        self.variance = self._in_each(self._step * (1 - censoring.hazard) * at_risk / censoring.staying)

    def _in_each(self, steps: Floats) -> Floats:
        return np.diff(_before(steps)[self._ends], prepend=0)

    @cached_property
    def by_block(self) -> Floats:
        """Each cluster's or stratum's total of the martingale over S, in each period."""
        assert self._design is not None
        censoring, shape = self._censoring, (self._design.blocks, self.count + 1)
        period = np.searchsorted(self._ends, censoring.passed, side="right")
        cell = self._design.block.astype(np.int64) * shape[1] + period
        within = censoring.integral(1 / censoring.staying) + _before(self.covariance)[period]
        own, people = (
            np.bincount(cell, censoring.mass * values, shape[0] * shape[1]).reshape(shape)
            for values in (within, 1)
        )
        later = people.sum(axis=1, keepdims=True) - np.cumsum(people, axis=1)
        return np.asarray(own[:, :-1] - later[:, :-1] * self.covariance)


class CensoringSums:
    """Running sums of the cases of some `rows` in each period, along a ranking whose ties `group` numbers."""

    def __init__(
        self, periods: Periods, group: Floats, cases: Floats, squared_cases: Floats, rows: Floats | slice
    ) -> None:
        self._periods, self._end = periods, int(group.max()) + 1
        rows = np.arange(len(group))[rows]
        rows = rows[periods.of_row[rows] >= 0]
        keys = periods.of_row[rows] * self._end + group[rows]
        order = np.argsort(keys)
        self._keys, rows = keys[order], rows[order]
        self._sums = np.array([_before(cases[rows]), _before(squared_cases[rows])])
        self._latest: tuple[list[int], Floats] = ([], np.empty(0))

    def _held(self, starts: list[int]) -> Floats:
        """Both sums by zone, over each period and those after it. The latest are kept for the next figure."""
        known, held = self._latest
        if known != starts:
            edges = np.array([*starts, self._end])[:, None] + self._end * np.arange(self._periods.count)
            zones = np.diff(self._sums[:, np.searchsorted(self._keys, edges)], axis=1)
            held = np.cumsum(zones[..., ::-1], axis=2)[..., ::-1]
            self._latest = starts, held
        return held

    def change(self, starts: Floats | list[int], slope: Floats) -> float:
        """What estimating the weights adds to the variance of slope x outcome. It is mostly negative."""
        held, squared = slope @ self._held(list(starts))
        return float(self._periods.variance @ held**2 - 2 * self._periods.covariance @ (held * squared))

    def by_block(self, starts: Floats | list[int], slope: Floats) -> Floats:
        """What it adds to the total of each cluster or stratum."""
        return np.asarray(self._periods.by_block @ (slope @ self._held(list(starts))[0]))
