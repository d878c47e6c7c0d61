"""What every speed benchmark shares."""

import time
from collections.abc import Callable, Mapping
from typing import NamedTuple


class Row(NamedTuple):
    """`met` is None when the row was skipped, or has no target."""

    work: str
    target: str
    measured: str
    met: bool | None


def reported(work: str, measured: str) -> Row:
    """A figure that has no target."""
    return Row(work, "", measured, None)


def slowest(times: Mapping[str, float]) -> tuple[str, float]:
    """A target that covers several pages is met only if the slowest meets it."""
    return max(times.items(), key=lambda item: item[1])


def best_seconds(*works: Callable[[], object], runs: int = 3) -> list[float]:
    """The best of some runs of each, taken in turn so that a busy spell slows them alike."""
    best = [float("inf")] * len(works)
    for _ in range(runs):
        for at, work in enumerate(works):
            start = time.perf_counter()
            work()
            best[at] = min(best[at], time.perf_counter() - start)
    return best
