"""Cox regression with Efron's ties and delayed entry, by cumulative sums over the event times."""

import numpy as np

from lorenz_core.checks import Floats


class Cox:
    """A person is at risk over (entry, exit], as in R. The matrix should be standardised."""

    def __init__(self, matrix: Floats, entry: Floats, exit_time: Floats, event: Floats) -> None:
        self._columns = np.ascontiguousarray(matrix.T)
        self._died = np.flatnonzero(event)
        self.times = np.unique(exit_time[self._died])
        # A person is at risk at the event times numbered from `_first` up to, but not including, `_last`.
        self._first = np.searchsorted(self.times, entry, side="right")
        self._last = np.searchsorted(self.times, exit_time, side="right")
        self._when = self._last[self._died] - 1
        self._delayed = bool(self._first.any())

    def _at_risk(self, values: Floats) -> Floats:
        size = len(self.times) + 1
        net = np.bincount(self._last, values, size)
        if self._delayed:
            net -= np.bincount(self._first, values, size)
        return np.cumsum(net[::-1])[::-1][1:]

    def _dying(self, values: Floats) -> Floats:
        return np.bincount(self._when, values[self._died], len(self.times))

    def _denominators(self, risk: Floats, counts: Floats) -> tuple[Floats, Floats, Floats]:
        """For each death: its time's number, the share of its tie already gone, and the risk that remains."""
        deaths = np.rint(self._dying(counts)).astype(np.intp)
        time = np.repeat(np.arange(len(deaths)), deaths)
        gone = (np.arange(len(time)) - (np.cumsum(deaths) - deaths)[time]) / deaths[time]
        return time, gone, self._at_risk(risk)[time] - gone * self._dying(risk)[time]

    def evaluate(self, coefficients: Floats, counts: Floats) -> tuple[float, Floats, Floats]:
        """The log partial likelihood, its gradient and the information; `counts` repeats each person."""
        score = coefficients @ self._columns
        risk = counts * np.exp(np.minimum(score, 300))
        time, gone, remaining = self._denominators(risk, counts)
        if not (len(time) and remaining.min() > 0):
            return -np.inf, coefficients, np.eye(len(coefficients))
        hazard = np.append(0, np.cumsum(np.bincount(time, 1 / remaining, len(self.times))))
        expected = hazard[self._last] - hazard[self._first]
        expected[self._died] -= np.bincount(time, gone / remaining, len(self.times))[self._when]
        expected *= risk
        sums = [self._at_risk(part)[time] - gone * self._dying(part)[time] for part in self._columns * risk]
        means, deaths = np.array(sums) / remaining, counts[self._died]
        return (
            float(deaths @ score[self._died] - np.log(remaining).sum()),
            self._columns[:, self._died] @ deaths - self._columns @ expected,
            (self._columns * expected) @ self._columns.T - means @ means.T,
        )

    def fit(self, counts: Floats, start: Floats, *, tolerance: float = 1e-10) -> tuple[Floats, Floats]:
        """Coefficients (NaN if they do not settle) and information, by Newton's method with step halving.

        The fit has settled when a step promises less than `tolerance` in deviance.
        """
        current = start
        likelihood, gradient, information = self.evaluate(current, counts)
        if not np.isfinite(likelihood):
            return np.full(len(start), np.nan), information
        for _ in range(60):
            step = np.linalg.solve(information + 1e-10 * np.eye(len(start)), gradient)
            if abs(step @ gradient) < tolerance:
                return current + step, information
            for _ in range(30):
                trial = self.evaluate(current + step, counts)
                if trial[0] >= likelihood - 1e-12 * abs(likelihood):
                    break
                step /= 2
            else:
                break
            current, (likelihood, gradient, information) = current + step, trial
        return np.full(len(start), np.nan), information

    def baseline(self, coefficients: Floats, counts: Floats) -> Floats:
        """The cumulative hazard at a score of 0: before any event, then after each event time."""
        risk = counts * np.exp(np.minimum(coefficients @ self._columns, 300))
        time, _, remaining = self._denominators(risk, counts)
        return np.append(0, np.cumsum(np.bincount(time, 1 / np.maximum(remaining, 1e-300), len(self.times))))
