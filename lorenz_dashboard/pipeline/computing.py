"""Working out the chosen analysis: its point estimates, which are quick, or the whole of it."""

from typing import Any

import lorenz_core as lc
from lorenz_dashboard.analysis.compute import Outcome, Progress, compute
from lorenz_dashboard.visit.cache import Cache

from .choices import Choices

_ESTIMATES: Cache[Outcome[Any]] = Cache()


def estimate(choices: Choices) -> Outcome[Any]:
    """The point estimates. Choices that are not ready raise a DataError, with what the page would ask."""
    if not choices.ready:
        raise lc.DataError(f"the analysis cannot run yet. {choices.obstacle}")
    return _ESTIMATES.get(
        choices.key, lambda: compute(choices.setup.analysis, choices.frames), owner=choices.owner
    )


def work_out(choices: Choices, progress: Progress = lambda done: None) -> Outcome[Any]:
    """The estimates with their intervals and the extra analyses, however long those take."""
    estimates = estimate(choices)
    if estimates.complete:
        return estimates
    return compute(choices.setup.analysis, choices.frames, progress)
