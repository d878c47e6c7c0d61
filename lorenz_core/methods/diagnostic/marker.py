"""A marker measured in each person: cutting it into bins, and comparing it with a second."""

from dataclasses import replace

import numpy as np

from lorenz_core.checks import Column, Rows
from lorenz_core.curve import cumulative, quantile_groups, rank
from lorenz_core.inference.auc import missing_interval_notes, paired_auc_difference
from lorenz_core.inference.intervals import difference
from lorenz_core.inference.resampling import Progress, Resampling, Seed
from lorenz_core.inputs.frequencies import frequencies, note_people_left_out
from lorenz_core.inputs.people import cases_and_controls, outcome_rows, require_both
from lorenz_core.inputs.ranks import exposure_ranks, span_names
from lorenz_core.results import DataError, Note

from .counts import analyse_counts
from .result import Diagnostic

_UNPAIRED = Note(
    "unpaired",
    "The interval for the difference in Gini is worked out as if the two markers were measured in different"
    " people. So it is too wide if the markers tend to agree.",
    "warning",
)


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
    ill, well = cases_and_controls(rows)
    auc_difference = paired_auc_difference(scores, other_scores, ill, well, resampling)
    notes += missing_interval_notes(auc_difference, ill, well, "The difference in AUC")
    return replace(
        first,
        other=second,
        auc_difference=auc_difference,
        gini_difference=difference(first.adjusted_gini or first.gini, second.adjusted_gini or second.gini),
        notes=(*notes, _UNPAIRED),
    )


def _analyse_marker(
    rows: Rows, role: str, levels: list[str] | None, resampling: Resampling, bins: int | None, reverse: bool
) -> Diagnostic:
    """Count the people at each value of the marker in `role`, bin the values if many, and analyse them."""
    ill, well = cases_and_controls(rows)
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
    return analyse_counts(names, binned.amount, binned.size, resampling, notes, unbinned=unbinned)
