"""Checks for tables of one row a person with a two-valued outcome, which several methods take."""

from collections.abc import Mapping

import pandas as pd

from lorenz_core.checks import Column, Rows, as_series
from lorenz_core.results import DataError
from lorenz_core.tables.outcomes import code_outcome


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
