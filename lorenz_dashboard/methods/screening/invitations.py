"""Who is invited under each scenario, in words, for each row that was analysed."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.reports.formats import whole_percent


def _in_words(part: float) -> str:
    if np.isnan(part):
        return "not analysed: a value is missing or unusable"
    if 0 < part < 1:
        return f"tied at the threshold: {whole_percent(part)} of this tie is invited"
    return "yes" if part else "no"


def columns(points: Mapping[str, lc.ScreeningPoint]) -> pd.DataFrame:
    answers = {}
    for name, point in points.items():
        parts, places = np.unique(point.invited_rows(), return_inverse=True)
        answers[f"Invited: {name}"] = np.array([_in_words(part) for part in parts], dtype=object)[places]
    return pd.DataFrame(answers)
