"""Conditional logistic regression for matched sets, by the exact likelihood, for many resamples at once."""

from dataclasses import dataclass

import numpy as np

from lorenz_core.checks import Floats

# Far too weak to move an ordinary fit. It keeps a step finite where a resample says nothing about a term.
_RIDGE = 1e-10
_LONGEST_STEP = 5.0
_IMPOSSIBLE = -1e30  # the log of zero, kept finite so that differences of it are numbers


@dataclass(frozen=True, eq=False)
class _Shape:
    """The sets that have the same numbers of people and of cases."""

    sets: Floats
    cases: int
    predictors: Floats  # by set, person and term
    observed: Floats  # by set and term: the sum over the set's cases


class ConditionalLogistic:
    """The chance that each set's cases are the ones seen, given how many it has, as in R's `clogit`.

    `matrix` should be standardised, with no intercept. `sets` numbers each row's set from 0, and every set
    that appears has a case and a control.
    """

    def __init__(self, matrix: Floats, case: Floats, sets: Floats) -> None:
        sizes, cases = np.bincount(sets), np.bincount(sets, case).astype(int)
        in_order, starts = np.lexsort((-case, sets)), np.cumsum(sizes) - sizes
        self._shapes = []
        for size, ill in np.unique(np.column_stack([sizes, cases])[sizes > 0], axis=0):
            members = np.flatnonzero((sizes == size) & (cases == ill))
            predictors = matrix[in_order[starts[members, None] + np.arange(size)]]
            predictors = predictors - predictors[:, :1]
            if ill > size - ill:  # choosing the controls is the same choice, and less work
                predictors, ill = -predictors[:, ::-1], size - ill
            self._shapes.append(_Shape(members, ill, predictors, predictors[:, :ill].sum(axis=1)))

    def evaluate(self, coefficients: Floats, weights: Floats) -> tuple[Floats, Floats, Floats]:
        """The log likelihood, gradient and information of each resample. `weights` repeats each set."""
        count, terms = coefficients.shape
        likelihood, gradient = np.zeros(count), np.zeros((count, terms))
        information = np.zeros((count, terms, terms))
        for shape in self._shapes:
            repeats = weights[:, shape.sets]
            moments = _one_case if shape.cases == 1 else _several_cases
            log_total, mean, covariance = moments(shape, coefficients, repeats)
            likelihood += np.sum(repeats * (coefficients @ shape.observed.T - log_total), axis=1)
            gradient += np.einsum("bs,bsp->bp", repeats, shape.observed - mean)
            information += covariance
        return likelihood, gradient, information

    def fit(self, weights: Floats, start: Floats, *, tolerance: float = 1e-12) -> Floats:
        """Coefficients, one row a resample; NaN where Newton's method, with step halving, does not settle.

        A fit has settled when its last step promised less than `tolerance` in deviance.
        """
        fitted = np.full((len(weights), len(start)), np.nan)
        active, best = np.arange(len(weights)), np.full(len(weights), -np.inf)
        current, step = np.tile(start, (len(weights), 1)), np.zeros_like(fitted)
        for _ in range(100):
            likelihood, gradient, information = self.evaluate(current + step, weights[active])
            better = likelihood >= best - 1e-10 * (1 + np.abs(likelihood))
            current[better] += step[better]
            best[better] = likelihood[better]
            newton = np.linalg.solve(information + _RIDGE * np.eye(len(start)), gradient[..., None])[..., 0]
            settled = better & (np.einsum("bp,bp->b", newton, gradient) < tolerance)
            newton /= np.maximum(1, np.linalg.norm(newton, axis=1, keepdims=True) / _LONGEST_STEP)
            step = np.where(better[:, None], newton, step / 2)
            fitted[active[settled]] = (current + step)[settled]
            if settled.all():
                break
            active, best, current, step = (values[~settled] for values in (active, best, current, step))
        return fitted


# Both functions below describe the sum of the cases' predictors over every way of choosing a set's cases.
# They give each set's log total of the ways' odds, each set's mean, and the covariance summed over sets.


def _one_case(shape: _Shape, coefficients: Floats, repeats: Floats) -> tuple[Floats, Floats, Floats]:
    scores = (shape.predictors @ coefficients.T).transpose(0, 2, 1)  # by set, resample and person
    top = scores.max(axis=2, keepdims=True)
    chance = np.exp(scores - top)
    total = chance.sum(axis=2, keepdims=True)
    chance /= total
    mean = (chance @ shape.predictors).transpose(1, 0, 2)
    people = shape.predictors.reshape(-1, coefficients.shape[1])
    mass = (chance.transpose(1, 0, 2) * repeats[..., None]).reshape(len(repeats), 1, -1)
    covariance = (people.T * mass) @ people - (mean.transpose(0, 2, 1) * repeats[:, None]) @ mean
    return (top + np.log(total))[..., 0].T, mean, covariance


def _several_cases(shape: _Shape, coefficients: Floats, repeats: Floats) -> tuple[Floats, Floats, Floats]:
    """Add a set's people one by one, keeping the figures for each number of cases so far (Gail 1981)."""
    terms = coefficients.shape[1]
    log_total = np.full((shape.cases + 1, *repeats.shape), _IMPOSSIBLE)
    log_total[0] = 0
    mean, covariance = np.zeros((*log_total.shape, terms)), np.zeros((*log_total.shape, terms, terms))
    for person in shape.predictors.transpose(1, 0, 2):
        as_case = log_total[:-1] + coefficients @ person.T
        log_total[1:] = np.logaddexp(log_total[1:], as_case)
        chance = np.exp(as_case - log_total[1:])[..., None]
        gap = mean[:-1] + person - mean[1:]
        between = ((1 - chance) * gap)[..., None] * gap[..., None, :]
        covariance[1:] += chance[..., None] * (covariance[:-1] - covariance[1:] + between)
        mean[1:] += chance * gap
    return log_total[-1], mean[-1], np.einsum("bs,bspq->bpq", repeats, covariance[-1])
