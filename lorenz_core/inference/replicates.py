"""Variances from a survey's replicate weights, as R's `svrepdesign(mse = TRUE)` gives them."""

import math
from collections.abc import Iterator
from numbers import Real

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats, Rows, row_numbers, to_numbers
from lorenz_core.results import DataError

_RANK_TOLERANCE = 1e-10  # of the largest eigenvalue: the square of R's tolerance for the weights themselves
_FEWEST_FREEDOM = 8  # as for clusters


class ReplicateDesign:
    """Each column of `table` weighs the same people again. `table` has every row that `rows` was given.

    A weight may be negative, as some are in the American Community Survey.
    """

    def __init__(self, rows: Rows, table: pd.DataFrame, scale: float | None) -> None:
        self._scale = _checked_scale(scale)
        _check_roles(rows, table)
        self.names = [str(name) for name in table.columns]
        self._weights = np.array([_weights(rows, column) for _, column in table.items()])
        if "counts" in rows:
            self._weights *= rows["counts"]
        sizes = np.linalg.eigvalsh(self._weights @ self._weights.T)
        self.freedom = int((sizes > _RANK_TOLERANCE * sizes[-1]).sum()) - 1
        if self.freedom < 1:
            cause = (
                "the replicate weights are all alike in these rows, so no interval can be worked out from"
                " them"
            )
            raise DataError(cause, "Check the columns, or analyse a larger part of the survey.")
        message = (
            f'The intervals come from {len(self.names):,} replicate weights, "{self.names[0]}" to'
            f' "{self.names[-1]}", with a scale of {self._scale:.4g} and {self.freedom:,} degrees of freedom.'
        )
        rows.note("replicate-weights", message)
        if self.freedom < _FEWEST_FREEDOM:
            rows.note(
                "few-replicates",
                "Few of the replicate weights differ in these rows (few degrees of freedom), so the"
                " intervals are rough.",
                "warning",
            )

    def __iter__(self) -> Iterator[tuple[str, Floats]]:
        """Each replicate's name, and the weight that it gives to each row."""
        return zip(self.names, self._weights, strict=True)

    def variance(self, full: Floats | float, replicated: Floats) -> Floats:
        """`replicated` has one row a replicate. It is measured from the `full` estimate, not its own mean."""
        return np.asarray(self._scale * np.sum((replicated - full) ** 2, axis=0))


def _checked_scale(scale: float | None) -> float:
    if not isinstance(scale, Real) or not 0 < scale < math.inf:
        raise DataError(
            "replicate weights need a scale above 0, which depends on how they were made",
            "With R replicate weights, the scale is (R - 1)/R for a simple jackknife, 1/R for balanced"
            " repeats or a bootstrap, 1/(R (1 - f)^2) for Fay's method, and 4/R for successive differences.",
        )
    return float(scale)


def _check_roles(rows: Rows, table: pd.DataFrame) -> None:
    if "weights" not in rows:
        raise DataError("replicate weights need the sampling weights too", "Give the full sample's weights.")
    if "strata" in rows or "clusters" in rows:
        cause = "replicate weights cannot be used together with strata or clusters, because they replace them"
        raise DataError(cause, "Give either the replicate weights, or the strata and clusters.")
    if table.shape[1] < 2:
        raise DataError(
            "one replicate weight is not enough for an interval",
            "Give all of the survey's replicate weights, each in its own column.",
        )
    if len(table) != len(rows.kept):
        cause = f"the replicate weights have {len(table):,} rows, and the other columns {len(rows.kept):,}"
        raise DataError(cause, "Give every column one value for each row.")


def _weights(rows: Rows, column: pd.Series) -> Floats:
    """A blank drops no row, since the choice of intervals must not move the estimate."""
    weights = to_numbers(column, "replicate weight")[rows.kept]
    if (unknown := ~np.isfinite(weights)).any():
        raise DataError(
            "a replicate weight is blank or infinite",
            "Write 0 for a person whom the replicate leaves out.",
            column=str(column.name),
            rows=row_numbers(column)[rows.kept][unknown],
        )
    return weights
