"""The settings that every interval shares, and the loop that keeps resampling in bounded memory."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Self, TypeAlias

import numpy as np
from scipy.special import ndtri

from lorenz_core.checks import Floats, check_share
from lorenz_core.results import DataError, Note

Progress: TypeAlias = Callable[[float], object] | None
"""Called with the share of the work done, from 0 to 1. An exception raised in it stops the work."""
Seed: TypeAlias = int | np.random.Generator | None

_CELLS = 150_000  # numbers in one batch's array: small enough to stay in the processor's cache
_MOST_FAILED = 0.1


@dataclass(frozen=True)
class Resampling:
    """A method's `level`, `resamples`, `rng` and `progress` arguments, checked and passed on as one."""

    level: float
    resamples: int
    rng: np.random.Generator
    progress: Progress = None

    @classmethod
    def checked(cls, level: float, resamples: int, rng: Seed, progress: Progress) -> Self:
        if resamples != int(resamples) or resamples < 0 or resamples == 1:
            raise DataError(
                f"the number of resamples cannot be {resamples}",
                "Give 0 to skip resampling, or a few hundred.",
            )
        return cls(
            check_share(level, "the confidence level"), int(resamples), np.random.default_rng(rng), progress
        )

    @property
    def tail(self) -> float:
        """The chance left outside an interval at each end: 0.025 at a level of 0.95."""
        return (1 - self.level) / 2

    @property
    def z(self) -> float:
        """The normal critical value: 1.96 at a level of 0.95."""
        return float(-ndtri(self.tail))

    @property
    def caveats(self) -> list[Note]:
        """A warning, if there are too few resamples for the level."""
        if self.resamples * self.tail >= 2:
            return []
        message = (
            f"{self.resamples} resamples are too few for this confidence level, so the intervals are"
            f" unreliable. Use {round(10 / self.tail):,} or more."
        )
        return [Note("few-resamples", message, "warning")]

    def report(self, done: float) -> None:
        if self.progress:
            self.progress(done)

    def stage(self, start: float, end: float) -> Self:
        """The same settings for a part of the work that runs from `start` to `end` of the whole."""
        return replace(self, progress=lambda done: self.report(start + done * (end - start)))

    def batches(self, width: int, total: int | None = None) -> Iterator[int]:
        """Batch sizes for resamples of `width` numbers each, with progress reported after each batch."""
        total = self.resamples if total is None else total
        step = max(1, _CELLS // max(width, 1))
        for start in range(0, total, step):
            yield min(step, total - start)
            self.report(min(start + step, total) / total)

    def redraw(self, counts: Floats, size: int) -> Floats:
        """`size` resamples, with replacement, of the people who are counted in each cell."""
        total = int(counts.sum())
        if total > 4 * len(counts):
            return self.rng.multinomial(total, counts / total, size).astype(float)
        cell = np.repeat(np.arange(len(counts)), counts.astype(np.intp))
        drawn = cell[self.rng.integers(total, size=(size, total))] + np.arange(size)[:, None] * len(counts)
        return np.bincount(drawn.ravel(), minlength=size * len(counts)).reshape(size, -1).astype(float)


def usable(draws: Floats, resampling: Resampling, notes: list[Note]) -> Floats | None:
    """The resamples (rows) whose first figure is finite, or None when too many failed. Failures are noted."""
    worked = np.isfinite(draws.reshape(len(draws), -1)[:, 0])
    failed = int((~worked).sum())
    count = f"The model could not be fitted to {failed:,} of {len(draws):,} resamples"
    if failed > _MOST_FAILED * len(draws):
        remedy = (
            "so no interval is given. There are too few data for this model. Simplify the model or add data."
        )
        notes.append(Note("resamples-failed", f"{count}, {remedy}", "warning"))
        return None
    if failed:
        notes.append(Note("resamples-failed", f"{count}. The intervals come from the other resamples."))
    notes += resampling.caveats
    return draws[worked]
