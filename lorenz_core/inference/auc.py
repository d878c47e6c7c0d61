"""The area under the ROC curve, with DeLong's variance."""

import numpy as np
from scipy.special import expit, logit

from lorenz_core.checks import Floats
from lorenz_core.curve import rank
from lorenz_core.results import Estimate, Note

from .intervals import estimate, student
from .resampling import Resampling


def placements(scores: Floats, cases: Floats, controls: Floats) -> tuple[float, Floats, Floats]:
    """The AUC, and two figures for each row.

    They are the share of controls that a case there outranks, and the share of cases that outrank a control
    there.
    """
    ranking = rank(scores, controls, cases)
    beaten_by = 1 - (ranking.curve.y[1:] + ranking.curve.y[:-1]) / 2
    return (1 + ranking.curve.index) / 2, ranking.mid_ranks[ranking.group], beaten_by[ranking.group]


def delong_error(
    of_cases: Floats, of_controls: Floats, cases: Floats, controls: Floats
) -> tuple[float, float]:
    """The standard error of a mean placement, and Welch's degrees of freedom.

    The error is NaN with only one case or one control.
    """
    sizes = np.array([cases.sum(), controls.sum()])
    if sizes.min() < 2:
        return np.nan, 1
    pairs = ((of_cases, cases), (of_controls, controls))
    variances = [np.average((placed - np.average(placed, weights=n)) ** 2, weights=n) for placed, n in pairs]
    parts = np.array(variances) / (sizes - 1)
    return float(np.sqrt(parts.sum())), float(parts.sum() ** 2 / max(np.sum(parts**2 / (sizes - 1)), 1e-300))


def auc_estimate(scores: Floats, cases: Floats, controls: Floats, resampling: Resampling) -> Estimate:
    """The AUC of rows that count `cases` and `controls`, with limits symmetric on the logit scale."""
    auc, of_cases, of_controls = placements(scores, cases, controls)
    error, freedom = delong_error(of_cases, of_controls, cases, controls)
    if not (1e-12 < auc < 1 - 1e-12 and error > 0):
        return Estimate(auc)
    margin = student(resampling, freedom) * error / (auc * (1 - auc))
    return estimate(auc, expit(logit(auc) - margin), expit(logit(auc) + margin), "DeLong")


def missing_interval_notes(found: Estimate, cases: Floats, controls: Floats, subject: str) -> list[Note]:
    """Why an AUC, or a difference of two, has no interval. `subject` begins the sentence."""
    if found.low is not None:
        return []
    if min(cases.sum(), controls.sum()) < 2:
        reason = "only one person has the disease, or only one is free of it"
    else:
        reason = (
            "this sample shows no variation from which to work one out, as when the results of people with"
            " and without the disease do not overlap. That does not make the figure certain"
        )
    return [Note("no-auc-interval", f"{subject} has no interval, because {reason}.", "warning")]


def paired_auc_difference(
    first: Floats, second: Floats, cases: Floats, controls: Floats, resampling: Resampling
) -> Estimate:
    """The AUC of the `first` scores less that of the `second`, in rows that count `cases` and `controls`."""
    auc, of_cases, of_controls = placements(first, cases, controls)
    other_auc, other_cases, other_controls = placements(second, cases, controls)
    error, freedom = delong_error(of_cases - other_cases, of_controls - other_controls, cases, controls)
    gap, margin = auc - other_auc, student(resampling, freedom) * error
    if not error > 1e-12:
        return Estimate(gap)
    return estimate(gap, gap - margin, gap + margin, "DeLong, paired")
