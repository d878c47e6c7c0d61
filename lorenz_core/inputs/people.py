"""Checks for tables of one row a person with a two-valued outcome, which several methods take."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from lorenz_core.checks import Column, Floats, Rows, as_series
from lorenz_core.results import DataError
from lorenz_core.tables.outcomes import code_outcome

_DECIMALS = 13  # as many as a float holds of a percentage


def outcome_rows(
    outcome: Column,
    case: object,
    numbers: Mapping[str, Column],
    labels: Mapping[str, Column] | None = None,
    *,
    may_be_blank: tuple[str, ...] = (),
) -> Rows:
    """Complete rows whose "outcome" is 1 for a case and 0 for anyone else."""
    series = as_series(outcome, "outcome")
    coded = code_outcome(series, case=case)
    values = pd.Series(coded.values, index=series.index, name=series.name)
    rows = Rows({"outcome": values, **numbers}, labels, may_be_blank=may_be_blank)
    rows.notes[:0] = coded.notes
    return rows


def require_both(rows: Rows, others: str = "controls") -> None:
    """Refuse an outcome without cases, or without the `others` that they are compared with."""
    rows.require_some("outcome", "there are no cases at all")
    if rows["outcome"].all():
        remedy = f"The method compares cases with {others}. Check the outcome column and the row filter."
        remedy = " ".join([*(note.message for note in rows.notes if note.code == "missing"), remedy])
        raise DataError(
            f"every row is a case, so there are no {others}", remedy, column=rows.names["outcome"]
        )


def cases_and_controls(rows: Rows) -> tuple[Floats, Floats]:
    """How many cases, and how many other people, each row stands for. The rows must have "counts"."""
    return rows["outcome"] * rows["counts"], (1 - rows["outcome"]) * rows["counts"]


def other_side_of(rows: Rows, role: str, certainty: float | None) -> Floats:
    """A column in which low is bad, turned round: a chance is taken from its `certainty`, 1 or 100.

    Anything else, for which `certainty` is None, changes its sign.
    """
    values, name = rows[role], rows.names[role]
    if certainty is None:
        turned, used = 0.0 - values, f'minus "{name}"'
    else:
        cause = (
            "low values are marked as the risky ones, so each value should be a chance of staying well, but"
            f" one is outside 0 to {certainty:g}"
        )
        rows.require(role, (values >= 0) & (values <= certainty), cause, "Say what kind of score it is.")
        # Unrounded, 1 - 0.8 would fall just short of a threshold of 0.2.
        turned, used = np.round(certainty - values, _DECIMALS), f'{certainty:g} minus "{name}"'
    rows.note("reversed", f"Low values are the risky ones, so people are ranked by {used}.", about=[role])
    return turned
