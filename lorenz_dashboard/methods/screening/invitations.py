"""Who is invited under each scenario, in words, for each row that was analysed."""

import numpy as np
import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.reports.formats import whole_percent

from .details import Details
from .plan import Plan


def _in_words(part: float) -> str:
    if np.isnan(part):
        return "not analysed: it has no people, or a value is missing or unusable"
    if 0 < part < 1:
        return f"tied at the threshold: {whole_percent(part)} of this tie is invited"
    return "yes" if part else "no"


def _parts(point: lc.ScreeningPoint, details: Details, rows: pd.DataFrame) -> np.ndarray:
    """The part of each row that is invited. Rows that were summed into a group share its answer."""
    if not details.summing:
        return point.invited_rows()
    (step,) = details.summing
    groups = step.run({"data": rows}, []).frame[details.labels]
    return np.asarray(pd.Series(point.invited_rows(), groups).reindex(rows[details.labels]))


def columns(plan: Plan, rows: pd.DataFrame) -> pd.DataFrame:
    """A column for each pinned scenario and for the rule on the curve. `rows` are those analysed."""
    answers = {}
    for name, line in plan.chosen.lines.items():
        if name in plan.chosen.pinned or line == plan.chosen.line:
            parts, places = np.unique(_parts(plan.points[name], plan.details, rows), return_inverse=True)
            answers[f"Invited: {name}"] = np.array([_in_words(part) for part in parts], dtype=object)[places]
    return pd.DataFrame(answers)
