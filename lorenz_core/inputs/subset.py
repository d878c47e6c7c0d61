"""A subgroup of a sample: the rows to analyse, and the whole design that they were drawn in."""

import numpy as np
import pandas as pd

from lorenz_core.checks import (
    Column,
    Floats,
    Rows,
    TableLike,
    as_series,
    column_name,
    pick,
    row_numbers,
    to_numbers,
    whole,
)
from lorenz_core.results import DataError

from .frequencies import frequencies, note_people_left_out


class Subset:
    """The rows that are in `subset` and stand for someone. The others are neither checked nor noted."""

    def __init__(self, subset: Column, counts: Column) -> None:
        self._subset, self._counts = subset, counts
        self._inside = None if subset is None else _true_rows(subset)
        if counts is not None:
            someone = to_numbers(counts, "counts") != 0
            if self._inside is not None:
                self._check_length(someone, column_name(counts, "counts"))
                someone &= self._inside
            if not someone.any():
                name = column_name(counts, "counts")
                raise DataError("every count is zero", "Choose another column, or other rows.", column=name)
            self._inside = someone

    def _check_length(self, values: Column, name: str) -> None:
        if self._inside is not None and len(values) != len(self._inside):
            own = "counts" if self._subset is None else "subset"
            cause = (
                f"the columns differ in length: {name} has {len(values):,}, {own} has {len(self._inside):,}"
            )
            raise DataError(cause, "Give every column one value for each row.")

    def of(self, values: Column, role: str) -> Column:
        """The subgroup's part of a column or a DataFrame, which keeps its row numbers."""
        if values is None or self._inside is None:
            return values
        is_table = isinstance(values, pd.DataFrame) and role in ("predictors", "replicate_weights")
        part = values if is_table else as_series(values, role)
        self._check_length(part, role)
        return part.set_axis(pd.Index(row_numbers(part), name="row"))[self._inside]

    def among_all(self, kept: Floats) -> Floats:
        """Which of all the rows given remain, where `kept` says so for the subgroup's."""
        if self._inside is None:
            return kept
        remaining = self._inside.copy()
        remaining[self._inside] = kept
        return remaining

    def of_each(self, **columns: Column) -> dict[str, Column]:
        return {role: self.of(values, role) for role, values in columns.items()}

    def whole_design(self, strata: Column, clusters: Column, sampled_from: TableLike) -> pd.DataFrame | None:
        """The "strata", "clusters" and "counts" of every row sampled. None if there is no design to keep."""
        if strata is None and clusters is None and self._subset is None:
            return None
        offered = {"strata": strata, "clusters": clusters, "counts": self._counts}
        given = {role: values for role, values in offered.items() if values is not None}
        if not given:
            return pd.DataFrame(index=range(len(self._subset)))
        if sampled_from is not None:
            table = pd.DataFrame(sampled_from)
            given = {role: pick(table, column_name(values, role)) for role, values in given.items()}
        design = pd.DataFrame({role: as_series(values, role).array for role, values in given.items()})
        if "counts" in given:
            design["counts"] = to_numbers(given["counts"], "counts")
            design = design[design["counts"] > 0]
        return design.dropna()


def shares_of_people(rows: Rows, counts: Column) -> tuple[Floats, Floats]:
    """Each row's share of the population, and the people it stands for. `counts` is the column as given."""
    if "counts" not in rows:
        weights = rows.weights()
        return weights / len(rows), np.ones(len(rows))
    frequencies(rows)
    weights, people = rows.weights(), rows["counts"]
    note_people_left_out(rows, counts)
    return weights * people / (weights @ people), people


def note_counts_as_weights(rows: Rows, ranking: str) -> bool:
    """Warn of weights that look like counts of people, and say whether they do.

    They do if they are whole numbers that vary, and either start at 1 or belong to a table of frequencies:
    one whose ranks recur, but never with the same outcome.
    """
    if "weights" not in rows or any(role in rows for role in ("counts", "strata", "clusters")):
        return False
    weights = rows["weights"]
    if not whole(weights) or weights.min() == weights.max():
        return False
    if weights.min() > 1:
        patterns = pd.DataFrame({role: rows[role] for role in (ranking, "outcome") if role in rows})
        if patterns[ranking].nunique() > max(0.75 * len(rows), 20) or patterns.duplicated().any():
            return False
    message = (
        f'"{rows.names["weights"]}" looks like counts of people, but is used as sampling weights. So the'
        f" intervals treat the sample as {len(rows):,} people, not {weights.sum():,.0f}. If each row stands"
        " for that many people, use the column as counts instead."
    )
    rows.note("weights-like-counts", message, "warning", about=["weights"])
    return True


def _true_rows(subset: Column) -> Floats:
    """A blank counts as false, as in R's `subset`."""
    series = as_series(subset, "subset")
    name, known = column_name(series, "subset"), series.notna().to_numpy()
    inside = series.isin([True, 1]).to_numpy()
    if (odd := known & ~inside & ~series.isin([False, 0]).to_numpy()).any():
        remedy = 'Give a condition, such as data["age"] >= 65.'
        raise DataError("a subset must be true or false", remedy, column=name, rows=row_numbers(series)[odd])
    if not inside.any():
        raise DataError("no row is in the subset", "Loosen its condition.", column=name)
    return np.array(inside)
