"""Screening from a published AUC or Gini alone."""

from dataclasses import replace

import numpy as np
from scipy.special import expit, logit, ndtr, ndtri

from lorenz_core.checks import Floats, check_share
from lorenz_core.inference.resampling import Resampling
from lorenz_core.results import DataError, Note

from .ranking import make_rule
from .rule import Screening
from .sampling import Sample


def screening_from_auc(
    auc: float | None = None, *, prevalence: float, gini: float | None = None
) -> Screening:
    """Plan screening by a score that is known only by its published AUC or Gini.

    Parameters
    ----------
    auc : float, optional
        The area under the ROC curve, from 0.5 to below 1. Give this or `gini`.
    prevalence : float
        The share P of the population who are cases.
    gini : float, optional
        The population Gini, (1 - P)(2 AUC - 1).

    Returns
    -------
    Screening
        The ranking, with absolute risks and no intervals.

    Raises
    ------
    DataError
        Unless exactly one of `auc` and `gini` is given, and every figure is in its range.

    Notes
    -----
    Scores are assumed to be normal, with the same spread in cases and in the rest: the binormal model [1]_
    with equal variances.

    References
    ----------
    .. [1] Hanley JA (1988). The robustness of the binormal assumptions used in fitting ROC curves. Medical
       Decision Making 8, 197-203.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> rule = lc.screening_from_auc(0.75, prevalence=0.04)
    >>> round(rule.gini.value, 2)
    0.48
    """
    check_share(prevalence, "the prevalence")
    if (auc is None) == (gini is None):
        raise DataError("either an AUC or a Gini is needed", "Give one of the two, and not both.")
    if gini is not None and not 0 <= gini < 1 - prevalence:
        raise DataError(
            f"at this prevalence a Gini must be from 0 to below {1 - prevalence:g}, but is {gini:g}",
            "Check the Gini and the prevalence.",
        )
    area = (1 + (gini or 0) / (1 - prevalence)) / 2 if auc is None else auc
    if not 0.5 <= area < 1:
        raise DataError(
            f"the AUC must be from 0.5 to below 1, but is {area:g}", "Give it as a proportion, such as 0.75."
        )
    apart = np.sqrt(2) * ndtri(area)
    edges = np.linspace(-6, 6 + apart, 120_001)
    well = (1 - prevalence) * _normal_shares(edges)
    ill = prevalence * _normal_shares(edges - apart)
    risk = expit(logit(prevalence) + apart * (edges[1:] + edges[:-1]) / 2 - apart**2 / 2)
    some = well + ill > 0
    sample = Sample("exact", (well + ill)[some], risk[some])
    message = (
        "Scores are assumed to follow a bell curve (normal distribution), with the same spread among cases"
        " and among other people. Real scores with the same AUC can give other results, above all when only"
        " the highest risks are invited. No interval allows for that."
    )
    resampling = Resampling.checked(level=0.95, resamples=0, rng=0, progress=None)
    rule, _ = make_rule(sample.outcome, sample, None, resampling, absolute=True)
    return replace(rule, _continuous=bool(apart), notes=(Note("binormal", message),))


def _normal_shares(edges: Floats) -> Floats:
    """The standard normal probability of each bin. The two outer bins take in the tails."""
    return np.diff(np.r_[0, ndtr(edges[1:-1]), 1])
