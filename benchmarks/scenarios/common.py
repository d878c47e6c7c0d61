"""What a scenario is, and true values worked out without the library."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import lorenz_core as lc

Rng = np.random.Generator


@dataclass(frozen=True)
class Trial:
    """One simulated study. Each interval goes with its truth; `p_values` test true nulls, `power`
    false ones.
    """

    intervals: dict[str, tuple[lc.Estimate | None, float]] = field(default_factory=dict)
    p_values: dict[str, float | None] = field(default_factory=dict)
    power: dict[str, float | None] = field(default_factory=dict)
    notes: tuple[lc.Note, ...] = ()


@dataclass(frozen=True)
class Scenario:
    name: str
    trial: Callable[[Rng], Trial]
    runs: int = 1000


def example(name: str) -> pd.DataFrame:
    return pd.read_csv(Path(__file__).resolve().parents[2] / "data" / f"{name}.csv")


class TrueCurve:
    """The curve of a whole population, given as weights and amounts in any order."""

    def __init__(self, by: Any, weights: Any, amounts: Any) -> None:
        group = np.unique(by, return_inverse=True)[1]
        self.x, self.y = (
            np.append(0, np.cumsum(np.bincount(group, v))) / np.sum(v) for v in (weights, amounts)
        )
        self.index = float(1 - 2 * np.trapezoid(self.y, self.x))
        self.pietra = float(np.abs(self.x - self.y).max())

    def top(self, q: float) -> float:
        return float(1 - np.interp(1 - q, self.x, self.y))

    def tops(
        self, curve: lc.Curve | None, name: str = "top", shares: tuple[float, ...] = (0.2, 0.5)
    ) -> dict[str, Any]:
        return {f"{name} {q:.0%}": (curve and curve.top_share_estimate(q), self.top(q)) for q in shares}


def evenly(count: int) -> Any:
    """Evenly spaced probabilities, which turn a quantile function into a population."""
    return (np.arange(count) + 0.5) / count


def from_row(row: pd.Series, value: str, low: str = "low", high: str = "high") -> lc.Estimate:
    return lc.Estimate(row[value], row[low], row[high]) if np.isfinite(row[low]) else lc.Estimate(row[value])
