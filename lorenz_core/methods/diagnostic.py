"""The Lorenz curve of a diagnostic test, whose results are sorted by likelihood ratio (Lee)."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lorenz_core.checks import FRACTIONAL, Column, Floats, Rows, check_share, label_text, whole
from lorenz_core.curve import Curve, cumulative, quantile_groups, rank
from lorenz_core.inference.auc import auc_estimate, missing_interval_notes, paired_auc_difference
from lorenz_core.inference.intervals import difference, rescale
from lorenz_core.inference.inversion import adjust
from lorenz_core.inference.resampling import Progress, Resampling, Seed
from lorenz_core.inputs.counts import group_names
from lorenz_core.inputs.frequencies import frequencies, note_people_left_out
from lorenz_core.inputs.people import outcome_rows, require_both
from lorenz_core.inputs.ranks import drop_non_response, exposure_ranks, span_names, state_order
from lorenz_core.results import DataError, Estimate, Note, Result

from .grouped import noise_notes

_UNPAIRED = Note(
    "unpaired",
    "The interval for the difference in Gini is worked out as if the two markers were measured in different"
    " people. So it is too wide if the markers tend to agree.",
    "warning",
)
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


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Diagnostic(Result):
    """The result of `diagnostic_lorenz` and `diagnostic_marker`: how well a test tells disease from health.

    `curve`, `gini` and `pietra` are as observed, noise included, and have no interval. The ``adjusted_``
    figures allow for that noise. They and `p_value` are None with ``resamples=0``, or with counts that are
    not whole.

    Attributes
    ----------
    curve : Curve
        The cumulative share of the diseased against that of the healthy, with the test's results in order of
        likelihood ratio, lowest first.
    gini : Estimate
        The Gini index of that curve: 0 for a useless test, and 1 for a perfect one.
    pietra : Estimate
        The Pietra index: the largest vertical gap between the curve and the diagonal.
    auc : Estimate
        The area under the ROC curve, with DeLong's interval: the chance that a diseased person has a more
        positive result than a healthy one, with ties counted as half.
    roc : Curve
        The ROC curve: sensitivity (``y``) against the false-positive rate (``x``). It keeps the results in
        the order given.
    table : pandas.DataFrame
        One row a result: ``result``, ``diseased``, ``healthy``, ``diseased_share``, ``healthy_share``, and
        the ``likelihood_ratio`` (the first share over the second) with its limits ``low`` and ``high``.
    adjusted_gini, adjusted_pietra : Estimate or None
        The indices without the noise, with intervals.
    adjusted_curve : Curve or None
        The curve without the noise, with a band.
    p_value : float or None
        The chance of so large a Gini index from a useless test.
    other : Diagnostic or None
        The result for a second marker on the same people, if one was given.
    auc_difference : Estimate or None
        This marker's AUC less the other's, with an interval that allows for the pairing.
    gini_difference : Estimate or None
        This marker's Gini less the other's, adjusted for chance where both are. Its interval ignores the
        pairing.
    %(notes)s

    References
    ----------
    %(lee)s

    Examples
    --------
    A test is positive in 90 of 100 diseased people, and in 20 of 100 healthy people.

    >>> import lorenz_core as lc
    >>> result = lc.diagnostic_lorenz([10, 90], [80, 20], resamples=0)
    >>> result.gini
    Estimate(0.7)
    >>> result.table["likelihood_ratio"].round(3).tolist()
    [0.125, 4.5]
    """

    curve: Curve
    gini: Estimate
    pietra: Estimate
    auc: Estimate
    roc: Curve
    table: pd.DataFrame
    adjusted_gini: Estimate | None = None
    adjusted_pietra: Estimate | None = None
    adjusted_curve: Curve | None = None
    p_value: float | None = None
    other: "Diagnostic | None" = None
    auc_difference: Estimate | None = None
    gini_difference: Estimate | None = None

    def posteriors(self, prevalence: float) -> np.ndarray:
        """The probability of disease after each result of the test.

        Parameters
        ----------
        prevalence : float
            The probability of disease before the test, between 0 and 1.

        Returns
        -------
        numpy.ndarray
            One probability a result, in the order of `table`.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> result = lc.diagnostic_lorenz([10, 90], [80, 20], resamples=0)
        >>> result.posteriors(0.1).round(3).tolist()
        [0.014, 0.333]
        """
        ill = check_share(prevalence, "the prevalence") * self.table["diseased_share"].to_numpy()
        return ill / (ill + (1 - prevalence) * self.table["healthy_share"].to_numpy())

    def mean_shift(self, prevalence: float, *, adjusted: bool = False) -> Estimate:
        """How far the test moves a person's probability of disease, on average.

        Parameters
        ----------
        prevalence : float
            The probability of disease before the test, between 0 and 1.
        adjusted : bool, default False
            Whether to use `adjusted_pietra`, which has an interval, where there is one.

        Returns
        -------
        Estimate
            The mean size of the move, up or down: ``2 * prevalence * (1 - prevalence) * pietra``.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> result = lc.diagnostic_lorenz([10, 90], [80, 20], resamples=0)
        >>> result.mean_shift(0.1)
        Estimate(0.126)
        """
        return _shift(self.adjusted_pietra if adjusted and self.adjusted_pietra else self.pietra, prevalence)

    def mean_difference(self, prevalence: float, *, adjusted: bool = False) -> Estimate:
        """How far apart the test leaves two people's probabilities of disease, on average.

        Parameters
        ----------
        prevalence : float
            The probability of disease before the test, between 0 and 1.
        adjusted : bool, default False
            Whether to use `adjusted_gini`, which has an interval, where there is one.

        Returns
        -------
        Estimate
            The mean gap between them: ``2 * prevalence * (1 - prevalence) * gini``.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> result = lc.diagnostic_lorenz([10, 90], [80, 20], resamples=0)
        >>> result.mean_difference(0.1)
        Estimate(0.126)
        """
        return _shift(self.adjusted_gini if adjusted and self.adjusted_gini else self.gini, prevalence)


def _shift(index: Estimate, prevalence: float) -> Estimate:
    return rescale(index, 2 * check_share(prevalence, "the prevalence") * (1 - prevalence))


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
    return _analyse(list(group_names(rows)[kept]), ill, well, resampling, rows.notes)


def diagnostic_marker(
    marker: Column,
    outcome: Column,
    *,
    other: Column = None,
    counts: Column = None,
    bins: int | None = None,
    order: list[object] | None = None,
    case: object = None,
    reverse: bool = False,
    reverse_other: bool = False,
    level: float = 0.95,
    resamples: int = 2000,
    rng: Seed = 0,
    progress: Progress = None,
) -> Diagnostic:
    """Measure how well a marker tells disease from health, from one row a person.

    Parameters
    ----------
    marker : array_like
        Each person's result, as a measurement, a band or a word.
    outcome : array_like
        Whether each person has the disease.
    other : array_like, optional
        A second marker on the same people, to compare with the first.
    %(counts)s
    bins : int, optional
        Into how many bins of about equal size, from 2 to 100, a marker with more values than that is cut. By
        default, a marker with over 10 different numbers or 15 different labels is cut into 3 to 10 bins: the
        more people, the more bins.
    order : list, optional
        The levels of `marker`, lowest first. Rows at any other level are left out, with a note. By default
        numbers, bands and words such as "low" and "high" take their natural order; for other words, a note
        gives the order that was used.
    %(case)s
    reverse : bool, default False
        Whether low values of `marker` point to disease. By default high values do.
    reverse_other : bool, default False
        The same for `other`.
    %(level)s
    %(resampled_tables)s
    %(rng)s
    %(progress)s

    Returns
    -------
    Diagnostic
        The Lorenz and ROC curves with their indices, and the comparison with `other` if it is given.

    Raises
    ------
    DataError
        If no one is diseased or no one healthy, everyone has the same result, or `bins` is out of range.

    See Also
    --------
    diagnostic_lorenz : For counts of people with each result.

    Notes
    -----
    The Lorenz curve [1]_ needs bins, because sorting single values by their outcomes would make any test look
    perfect. The ROC curve and AUC use the values themselves. Rows with a blank are left out, with a note.

    References
    ----------
    %(lee)s

    Examples
    --------
    >>> import lorenz_core as lc
    >>> marker, ill = [1, 2, 3, 4, 5, 6, 7, 8], [0, 0, 0, 1, 0, 1, 1, 1]
    >>> result = lc.diagnostic_marker(marker, ill, bins=2, resamples=0)
    >>> result.gini, result.auc.value
    (Estimate(0.5), 0.9375)
    >>> result.table[["result", "diseased", "healthy"]]
       result  diseased  healthy
    0  1 to 4       1.0      3.0
    1  5 to 8       3.0      1.0
    """
    resampling = Resampling.checked(level, resamples, rng, progress)
    if bins is not None and bins not in range(2, 101):
        raise DataError(f"there cannot be {bins} bins", "Choose from 2 to 100.")
    rows = outcome_rows(outcome, case, {"counts": counts}, {"marker": marker, "other": other})
    frequencies(rows)
    levels = exposure_ranks(rows, "marker", order)
    other_levels = None if other is None else exposure_ranks(rows, "other", None)
    require_both(rows, "healthy people")
    note_people_left_out(rows, counts)
    first_stage = resampling if other is None else resampling.stage(0, 0.5)
    first = _analyse_marker(rows, "marker", levels, first_stage, bins=bins, reverse=reverse)
    notes = [*rows.notes, *first.notes]
    if other is None:
        return replace(first, notes=tuple(notes))

    second_stage = resampling.stage(0.5, 1)
    second = _analyse_marker(rows, "other", other_levels, second_stage, bins=bins, reverse=reverse_other)
    warnings = [note for note in second.notes if note.severity == "warning"]
    notes += [replace(note, message=f"{rows.names['other']}: {note.message}") for note in warnings]
    scores = -rows["marker"] if reverse else rows["marker"]
    other_scores = -rows["other"] if reverse_other else rows["other"]
    ill, well = _diseased_and_healthy(rows)
    auc_difference = paired_auc_difference(scores, other_scores, ill, well, resampling)
    notes += missing_interval_notes(auc_difference, ill, well, "The difference in AUC")
    return replace(
        first,
        other=second,
        auc_difference=auc_difference,
        gini_difference=difference(first.adjusted_gini or first.gini, second.adjusted_gini or second.gini),
        notes=(*notes, _UNPAIRED),
    )


def _diseased_and_healthy(rows: Rows) -> tuple[Floats, Floats]:
    return rows["outcome"] * rows["counts"], (1 - rows["outcome"]) * rows["counts"]


def _analyse_marker(
    rows: Rows, role: str, levels: list[str] | None, resampling: Resampling, bins: int | None, reverse: bool
) -> Diagnostic:
    """Count the people at each value of the marker in `role`, bin the values if many, and analyse them."""
    ill, well = _diseased_and_healthy(rows)
    values = rank(rows[role], well, ill)
    binned, notes = rank(values.ranks, values.size, values.amount), []
    most_values = 10 if levels is None else 15
    if len(values.ranks) > (bins or most_values):
        count = bins or int(np.clip(min(ill.sum(), well.sum()) // 8, 3, 10))
        everyone = cumulative(values.size + values.amount)
        binned = rank(quantile_groups(everyone, count), values.size, values.amount)
        merged = (
            ""
            if len(binned.ranks) == count
            else f" There would be {count}, but people with equal values are kept in one bin."
        )
        message = (
            f'"{rows.names[role]}" is cut into {len(binned.ranks)} bins of about equal size for the Lorenz'
            f" curve.{merged} The cut points also come from this sample, so the curve's intervals can be"
            " slightly too narrow."
        )
        notes.append(Note("binned", message, columns=rows.columns([role])))
    names = span_names(values.ranks, binned.starts, levels)
    unbinned = (values.amount[::-1], values.size[::-1]) if reverse else (values.amount, values.size)
    return _analyse(names, binned.amount, binned.size, resampling, notes, unbinned=unbinned)


def _analyse(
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
