"""Who a rule invites and misses within each subgroup."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats
from lorenz_core.inference.intervals import share_limits
from lorenz_core.tables.reshape import split_rows

from .sampling import Cut, Sample


@dataclass(frozen=True)
class Unevenness:
    """Doc."""

    best_group: str
    best_capture: float
    worst_group: str
    worst_capture: float


class Subgroups:
    def __init__(self, labels: pd.Series, sample: Sample, group: Floats) -> None:
        self._sampled = sample.kind in ("people", "by outcome")
        cases = sample.mass * sample.outcome
        name = str(labels.name)
        parts = {
            level: rows.index.to_numpy() - 1
            for level, rows in split_rows(pd.DataFrame({name: labels.array}), name).groups.items()
        }
        if labels.isna().any():
            parts["(blank)"] = np.flatnonzero(labels.isna())
        self._parts = {}
        for level, rows in parts.items():
            rows = rows[np.argsort(group[rows])]
            sums = np.pad(
                np.cumsum([sample.mass[rows], cases[rows], cases[rows] ** 2], axis=1), ((0, 0), (1, 0))
            )
            self._parts[level] = group[rows], sums

    def table(self, cut: Cut, z: float) -> pd.DataFrame:
        records = []
        for level, (group, sums) in self._parts.items():
            start, end = np.searchsorted(group, [cut.group, cut.group + 1])
            whole = sums[:, -1]
            invited = whole - sums[:, end] * (1 - cut.part) - sums[:, start] * cut.part
            capture = low = high = np.nan
            if whole[1] > 0:
                capture = min(invited[1] / whole[1], 1)
                variance = (invited[2] * (1 - capture) ** 2 + (whole[2] - invited[2]) * capture**2) / whole[
                    1
                ] ** 2
                if self._sampled:
                    low, high = map(
                        float, share_limits(np.array(capture), variance, whole[1] ** 2 / whole[2], z)
                    )
            records.append(
                (level, whole[0], whole[1] / whole[0], invited[0] / whole[0], capture, low, high, 1 - capture)
            )
        return pd.DataFrame(
            records, columns=["group", "people", "prevalence", "share", "capture", "low", "high", "missed"]
        )
