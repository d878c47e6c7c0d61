"""Who a rule invites and misses within each subgroup."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats
from lorenz_core.inference.intervals import one_share_limits
from lorenz_core.results import ShownAsTable
from lorenz_core.tables.reshape import split_rows

from .sampling import Cut, Sample, Spread


@dataclass(frozen=True)
class Unevenness(ShownAsTable):
    """The subgroups that a rule serves best and worst, as `ScreeningPoint.unevenness` gives them.

    Attributes
    ----------
    best_group : str
        The subgroup with the largest share of its cases reached.
    best_capture : float
        That share.
    worst_group : str
        The subgroup with the smallest share of its cases reached.
    worst_capture : float
        That share.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> rule = lc.screening([0.1, 0.4] * 50, groups=["young", "old"] * 50)
    >>> gap = rule.at(threshold=0.2).unevenness()
    >>> gap.worst_group, gap.worst_capture
    ('young', 0.0)
    """

    best_group: str
    best_capture: float
    worst_group: str
    worst_capture: float


class Subgroups:
    """Running sums for each subgroup, in the order of the ranking, from which any line is read at once."""

    def __init__(self, labels: pd.Series, sample: Sample, group: Floats) -> None:
        self._sampled = sample.kind in ("people", "by outcome")
        cases = sample.mass * sample.outcome
        squares = sample.squared * sample.outcome**2
        name = str(labels.name)
        parts = {
            level: rows.index.to_numpy() - 1
            for level, rows in split_rows(pd.DataFrame({name: labels.array}), name).groups.items()
        }
        if labels.isna().any():
            parts["(blank)"] = np.flatnonzero(labels.isna())
        self.rows = parts
        self._parts = {}
        for level, rows in parts.items():
            rows = rows[np.argsort(group[rows])]
            sums = np.pad(
                np.cumsum([sample.mass[rows], cases[rows], squares[rows]], axis=1), ((0, 0), (1, 0))
            )
            self._parts[level] = (
                group[rows],
                sums,
                sample.survey_sums(group, rows),
                sample.censoring_sums(group, rows),
            )

    def records(self, cut: Cut, z: float) -> list[dict[str, Any]]:
        """The rows that `ScreeningPoint.subgroups` describes. `z` is the intervals' normal quantile."""
        records = []
        for level, (group, sums, survey, censored) in self._parts.items():
            start, end = np.searchsorted(group, [cut.group, cut.group + 1])
            people, cases, squares = sums[:, -1]
            invited, reached, reached_squares = (
                sums[:, -1] - sums[:, end] * (1 - cut.part) - sums[:, start] * cut.part
            )
            capture = low = high = np.nan
            if cases > 0:
                capture = min(reached / cases, 1)
                variance = reached_squares * (1 - capture) ** 2 + (squares - reached_squares) * capture**2
                spread = Spread(variance / cases**2)
                starts, slope = [0, cut.group, cut.group + 1], (np.array([0, cut.part, 1]) - capture) / cases
                if survey:
                    spread = Spread(*survey.variance(starts, slope, np.zeros(3), censored))
                elif censored:
                    spread = Spread(max(spread.variance + censored.change(starts, slope), 0))
                if self._sampled:
                    low, high = one_share_limits(
                        capture, spread.variance, cases**2 / squares, spread.critical(z)
                    )
            records.append(
                {
                    "group": level,
                    "people": people,
                    "prevalence": cases / people,
                    "share": invited / people,
                    "capture": capture,
                    "low": low,
                    "high": high,
                    "missed": 1 - capture,
                }
            )
        return records
