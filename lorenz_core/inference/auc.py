"""The area under the ROC curve, with DeLong's variance."""

import numpy as np
from scipy.special import expit, logit

from lorenz_core.checks import Floats
from lorenz_core.curve import rank
from lorenz_core.results import Estimate

from .intervals import estimate, student
from .resampling import Resampling


def placements(scores: Floats, cases: Floats, controls: Floats) -> tuple[float, Floats, Floats]:
    """The AUC; for each row, the share of controls that a case there beats, and of cases that beat
    a control.
    """
    ranking = rank(scores, controls, cases)
    beaten_by = 1 - (ranking.curve.y[1:] + ranking.curve.y[:-1]) / 2
    return (1 + ranking.curve.index) / 2, ranking.mid_ranks[ranking.group], beaten_by[ranking.group]


def delong_error(
    of_cases: Floats, of_controls: Floats, cases: Floats, controls: Floats
) -> tuple[float, float]:
    """The standard error of a mean placement, and Welch's degrees of freedom. NaN with one case or
    control.
    """
    sizes = np.array([cases.sum(), controls.sum()])
    if sizes.min() < 2:
        return np.nan, 1
    pairs = ((of_cases, cases), (of_controls, controls))
    parts = np.array([np.average((v - np.average(v, weights=n)) ** 2, weights=n) for v, n in pairs]) / (
        sizes - 1
    )
    return float(np.sqrt(parts.sum())), float(parts.sum() ** 2 / max(np.sum(parts**2 / (sizes - 1)), 1e-300))


def auc_estimate(scores: Floats, cases: Floats, controls: Floats, plan: Resampling) -> Estimate:
    """The AUC of rows that count `cases` and `controls`, with limits symmetric on the logit scale."""
    auc, *placed = placements(scores, cases, controls)
    error, freedom = delong_error(placed[0], placed[1], cases, controls)
    if not (1e-12 < auc < 1 - 1e-12 and error > 0):
        return Estimate(auc)
    low, high = expit(logit(auc) + np.array([-1, 1]) * student(plan, freedom) * error / (auc * (1 - auc)))
    return estimate(auc, low, high, "DeLong")
