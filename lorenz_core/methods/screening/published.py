"""Screening from a published AUC or Gini alone."""

from dataclasses import replace

import numpy as np
from scipy.special import expit, logit, ndtr, ndtri

from lorenz_core.checks import check_share
from lorenz_core.inference.resampling import Resampling
from lorenz_core.results import DataError, Note

from .ranking import make_rule
from .rule import Screening
from .sampling import Sample


def screening_from_auc(
    auc: float | None = None, *, prevalence: float, gini: float | None = None
) -> Screening:
    """Screening by a score known only by its published `auc`, or its population `gini`, (1 - P)(2 AUC - 1).

    Scores are assumed normal with the same spread in cases and in the rest. There are no intervals.
    """
    check_share(prevalence, "the prevalence")
    if (auc is None) == (gini is None):
        raise DataError("either an AUC or a Gini is needed", "Give one.")
    if gini is not None and not 0 <= gini < 1 - prevalence:
        raise DataError(
            f"at this prevalence a Gini must be from 0 to below {1 - prevalence:g}, but is {gini:g}",
            "Check both.",
        )
    area = (1 + (gini or 0) / (1 - prevalence)) / 2 if auc is None else auc
    if not 0.5 <= area < 1:
        raise DataError(
            f"the AUC must be from 0.5 to below 1, but is {area:g}", "Give it as a proportion, such as 0.75."
        )
    apart = np.sqrt(2) * ndtri(area)
    edges = np.linspace(-6, 6 + apart, 120_001)
    well, ill = (
        share * np.diff(np.r_[0, ndtr(edges[1:-1] - centre), 1])
        for share, centre in ((1 - prevalence, 0), (prevalence, apart))
    )
    risk = expit(logit(prevalence) + apart * (edges[1:] + edges[:-1]) / 2 - apart**2 / 2)
    some = well + ill > 0
    sample = Sample("exact", (well + ill)[some], risk[some])
    message = (
        "Scores are assumed to be normal, with the same spread in cases and in the rest. Scores with the same"
        " AUC can differ most at the very top, and no interval covers that."
    )
    rule, _ = make_rule(sample.outcome, sample, True, None, Resampling.checked(0.95, 0, 0, None))
    return replace(rule, _continuous=bool(apart), notes=(Note("binormal", message),))
