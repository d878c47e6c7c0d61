"""The Lorenz curve of a diagnostic test, from counts of people with each result (Lee)."""

from dataclasses import replace

import numpy as np
import pandas as pd

from lorenz_core.checks import FRACTIONAL, Column, Floats, Rows, label_text, whole
from lorenz_core.curve import Curve, cumulative, rank
from lorenz_core.inference.auc import auc_estimate, missing_interval_notes
from lorenz_core.inference.inversion import adjust
from lorenz_core.inference.resampling import Progress, Resampling, Seed
from lorenz_core.inputs.counts import group_names
from lorenz_core.inputs.ranks import drop_non_response, exposure_ranks, state_order
from lorenz_core.methods.grouped import noise_notes
from lorenz_core.results import DataError, Estimate, Note

from .result import Diagnostic

_REVERSED = Note(
    "negative-gini",
    "In the order given, people with the disease tend to have lower results than healthy people, so the area"
    " under the ROC curve (AUC) is below 0.5. If low results mean disease, reverse the order. The Gini does"
    " not depend on the order.",
    "warning",
)
_INFINITE_RATIO = Note(
    "infinite-ratio",
    "Some result was seen in no healthy person, so its likelihood ratio is infinite and has no interval. A"
    " larger study would probably find healthy people with that result.",
)
_ZERO_RATIO = Note(
    "zero-ratio",
    "Some result was seen in no one with the disease, so its likelihood ratio is 0 and has no interval. A"
    " larger study would probably find people with the disease and that result.",
)
_AUC_MISLEADS = Note(
    "auc-misleads",
    "The Gini is far higher than the area under the ROC curve (AUC) suggests, so the AUC understates this"
    " test. Either the results are out of order, or both high and low results point to disease.",
    "warning",
)


def diagnostic_lorenz(
    diseased: Column,
    healthy: Column,
    *,
    labels: Column = None,
    order: list[object] | None = None,
    level: float = 0.95,
    resamples: int = 2000,
    rng: Seed = 0,
    progress: Progress = None,
) -> Diagnostic:
    """Measure how well a test tells disease from health, from counts of people with each result.

    The Lorenz curve sorts the results by likelihood ratio [1]_, while the ROC curve keeps their order. So a
    test whose high and low results are both bad has a poor AUC but a good Gini index.

    Parameters
    ----------
    diseased : array_like
        The number of diseased people with each result. Give the most normal result first, or give `order`.
    healthy : array_like
        The number of healthy people with each result.
    labels : array_like, optional
        Each result's name. By default it is the row's number.
    order : list, optional
        The `labels`, from the most normal result to the least. Rows with any other label are left out, with a
        note. It is not used without `labels`.
    %(level)s
    %(resampled_tables)s
    %(rng)s
    %(progress)s

    Returns
    -------
    Diagnostic
        The Lorenz and ROC curves, their indices, and each result's likelihood ratio.

    Raises
    ------
    DataError
        If a count is negative, no one is diseased or no one healthy, or everyone has the same result.

    See Also
    --------
    diagnostic_marker : For one row a person.

    References
    ----------
    %(lee)s

    Examples
    --------
    CT scans of 109 patients, rated from definitely normal to definitely abnormal (Table 4 of [1]_).

    >>> import lorenz_core as lc
    >>> result = lc.diagnostic_lorenz([3, 2, 2, 11, 33], [33, 6, 6, 11, 2], resamples=0)
    >>> result.gini, result.pietra
    (Estimate(0.7863), Estimate(0.6386))
    >>> result.auc
    Estimate(0.8932, 0.8152 to 0.9406, DeLong)
    """
    resampling = Resampling.checked(level, resamples, rng, progress)
    rows = Rows(
        {"diseased": diseased, "healthy": healthy},
        {"labels": labels},
        may_be_blank=["labels"],
        required=("diseased", "healthy"),
    )
    if order is not None and labels is not None:
        rows["place"] = rows["labels"].astype(object).map(label_text)
        rows.names["place"] = rows.names["labels"]
        exposure_ranks(rows, "place", order)
    elif labels is not None:
        drop_non_response(rows, "labels")
        state_order(rows, "labels", list(group_names(rows)), "in the order of the rows")
    rows.require_non_negative("diseased", "healthy")
    rows.require_some("diseased", "there are no diseased people")
    rows.require_some("healthy", "there are no healthy people")
    rows.drop(
        rows["diseased"] + rows["healthy"] == 0,
        "empty-group",
        "having no people",
        about=["diseased", "healthy"],
    )
    kept = np.argsort(rows["place"], kind="stable") if "place" in rows else np.arange(len(rows))
    ill, well = rows["diseased"][kept], rows["healthy"][kept]
    return analyse_counts(list(group_names(rows)[kept]), ill, well, resampling, rows.notes)


def analyse_counts(
    names: list[str],
    ill: Floats,
    well: Floats,
    resampling: Resampling,
    notes: list[Note],
    unbinned: tuple[Floats, Floats] | None = None,
) -> Diagnostic:
    """The analysis of counts by result. The ROC curve and AUC use the `unbinned` counts, if given."""
    if len(names) < 2:
        remedy = "Choose another column, or more bins."
        raise DataError("everyone has the same result, so the test tells nothing", remedy)
    curve, counted = rank(ill / (ill + well), well, ill).curve, whole(ill) and whole(well)
    cases, controls = unbinned or (ill, well)
    auc = auc_estimate(np.arange(len(cases)), cases, controls, resampling)
    if auc.value < 0.5:
        notes.append(_REVERSED)
    if np.any(well == 0):
        notes.append(_INFINITE_RATIO)
    if np.any(ill == 0):
        notes.append(_ZERO_RATIO)
    if counted:
        notes += missing_interval_notes(auc, cases, controls, "The AUC")
    result = Diagnostic(
        curve=curve,
        gini=Estimate(max(curve.index, 0.0)),
        pietra=Estimate(curve.pietra),
        auc=auc if counted else Estimate(auc.value),
        roc=Curve(cumulative(controls[::-1]), cumulative(cases[::-1])),
        table=_likelihood_ratios(names, ill, well, resampling.z if counted else np.nan),
    )
    if not counted:
        notes.append(FRACTIONAL)
    elif resampling.resamples:
        adjusted = adjust(ill, ill + well, True, resampling, against_healthy=True)
        result = replace(result, **adjusted.fields)
        notes += noise_notes(adjusted, min(ill.sum(), well.sum()), len(ill), resampling)
        if (adjusted.gini.low or 0) > abs(2 * auc.value - 1) + 0.05:
            notes.append(_AUC_MISLEADS)
    return replace(result, notes=tuple(notes))


def _likelihood_ratios(names: list[str], ill: Floats, well: Floats, z: float) -> pd.DataFrame:
    """One row a result, with Wald limits for its likelihood ratio on the log scale."""
    table = pd.DataFrame({"result": names, "diseased": ill, "healthy": well})
    table = table.assign(diseased_share=ill / ill.sum(), healthy_share=well / well.sum())
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = (ill / ill.sum()) / (well / well.sum())
        variance = 1 / ill - 1 / ill.sum() + 1 / well - 1 / well.sum()
        margin = z * np.sqrt(np.where((ill > 0) & (well > 0), variance, np.nan))
    return table.assign(likelihood_ratio=ratio, low=ratio * np.exp(-margin), high=ratio * np.exp(margin))
