"""Finding the predictors that tell cases from controls on their own, so that a refusal can name them."""

import numpy as np

from lorenz_core.checks import Floats

from .design import Design


def separating_alone(
    design: Design, cases: Floats, controls: Floats, sets: Floats | None = None
) -> list[str]:
    """The predictors that put every case above every control, or every case below: within `sets`, if any.

    `cases` and `controls` count each row's people. A category's levels go by their share of cases.
    """
    sets = np.zeros(len(cases), dtype=np.intp) if sets is None else sets
    found = []
    for name in dict.fromkeys(term.predictor for term in design.terms):
        own = design.only([name])
        matrix = own.matrix
        values = matrix[:, 0]  # of a spline's terms, the straight line
        if own.terms[0].reference is not None:
            level = (matrix @ np.arange(1, matrix.shape[1] + 1)).astype(np.intp)
            values = (np.bincount(level, cases) / np.maximum(np.bincount(level, cases + controls), 1))[level]
        if any(_always_above(sign * values, cases > 0, controls > 0, sets) for sign in (1, -1)):
            found.append(name)
    return found


def _always_above(values: Floats, case: Floats, control: Floats, sets: Floats) -> bool:
    highest_control = np.full(sets.max() + 1, -np.inf)
    np.maximum.at(highest_control, sets[control], values[control])
    return bool(np.all(values[case] > highest_control[sets[case]]))
