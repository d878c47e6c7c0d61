"""Rates of groups pulled towards their mean, by as much as the counts leave in doubt."""

import numpy as np
from scipy.special import betaln, softmax

from lorenz_core.checks import Floats


def shrink_rates(cases: Floats, population: Floats) -> tuple[Floats, Floats, Floats]:
    """Each group's posterior mean rate, its variance, and errors that move all the rates together.

    True rates are gamma distributed. Their spread is not fixed at its estimate but averaged over a flat
    prior, since with sparse counts the doubt about it is most of the doubt.
    """
    mean = cases.sum() / population.sum()
    expected, spreads = mean * population, np.geomspace(0.004, 4, 90)
    likelihood, centres = [], []
    for spread in spreads:
        shape, centre = spread**-2, 1.0
        for _ in range(3):
            weight = 1 / (shape + centre * expected)
            centre = (weight @ cases) / (weight @ expected)
        odds = centre * expected / shape
        kernel = cases * np.log(odds) - (cases + shape) * np.log1p(odds)
        likelihood.append(np.sum(kernel - betaln(cases + 1, shape) - np.log(cases + shape)))
        centres.append(centre)
    posterior = softmax(np.array(likelihood) + np.log(spreads))
    likely = posterior > 1e-4
    posterior, shape = posterior[likely] / posterior[likely].sum(), spreads[likely, None] ** -2
    exposure = shape / np.array(centres)[likely, None] + expected
    rates = mean * (shape + cases) / exposure
    rates *= mean / (rates @ population / population.sum())[:, None]
    best = posterior @ rates
    # The mean is estimated too, and each rate leans on it by as much as it is shrunk.
    leaning = posterior @ (1 - expected / exposure)
    on_mean = leaning * mean / np.sqrt(leaning @ expected)
    doubts = np.vstack([np.sqrt(posterior)[:, None] * (rates - best), on_mean])
    return np.minimum(best, 1), posterior @ (mean * rates / exposure), doubts
