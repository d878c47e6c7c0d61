"""Restricted cubic splines: cubic between the knots, straight beyond the outer two."""

from collections.abc import Sequence

import numpy as np

from lorenz_core.checks import Floats
from lorenz_core.results import DataError, Note

# Five knots are the paper's; the rest are Harrell's (Regression Modeling Strategies).
_PERCENTILES: dict[int, list[float]] = {
    3: [10, 50, 90],
    4: [5, 35, 65, 95],
    5: [5, 25, 50, 75, 95],
    6: [5, 23, 41, 59, 77, 95],
    7: [2.5, 18.33, 34.17, 50, 65.83, 81.67, 97.5],
}


def basis(x: Floats, knots: Floats) -> Floats:
    """One column for the line, and one for each knot beyond the second."""
    if not len(knots):
        return x[:, None]
    cubes = np.maximum((x[:, None] - knots) / (knots[-1] - knots[0]), 0)
    cubes *= cubes * cubes
    lean = (knots[-1] - knots[:-2]) / (knots[-1] - knots[-2])
    return np.column_stack([x, cubes[:, :-2] - lean * cubes[:, -2:-1] + (lean - 1) * cubes[:, -1:]])


def choose_knots(x: Floats, knots: int | Sequence[float], column: str, notes: list[Note]) -> Floats:
    """Knots at the given values, or so many at percentiles of `x`. No knots make a straight line."""
    if not isinstance(knots, int | np.integer):
        given = np.unique(np.asarray(knots, dtype=float))
        if len(given) and not (3 <= len(given) <= 10 and x.min() <= given[0] and given[-1] <= x.max()):
            raise DataError(
                "from 3 to 10 different joining points (knots) are needed for the curve, between"
                f" {x.min():g} and {x.max():g}",
                "Change the knots, or give their number instead.",
            )
        return given
    if knots == 0:
        return np.empty(0)
    if knots not in _PERCENTILES:
        raise DataError(
            f"the fitted curve (spline) cannot have {knots} joining points (knots)",
            "Choose 3 to 7, or 0 for a straight line.",
        )
    distinct, above = np.unique(x), x[x > x.min()]
    for count in range(min(int(knots), len(distinct)), 2, -1):
        for values in (x, above):
            placed = np.percentile(values, _PERCENTILES[count])
            # Each gap between knots needs data of its own, or the columns repeat one another.
            if np.all(np.diff(np.searchsorted(distinct, placed, side="right")) > 0):
                if count < knots or values is above:
                    source = f" of the values above {x.min():g}" if values is above else ""
                    message = (
                        "Many people have the same exposure, so some of the curve's joining points (knots)"
                        f" fell on the same value. Instead, {count} knots stand at percentiles{source}."
                    )
                    notes.append(Note("knots-moved", message, columns=(column,)))
                return placed
    message = "The exposure has too few different values for a curve, so a straight line is fitted."
    notes.append(Note("knots-moved", message, columns=(column,)))
    return np.empty(0)
