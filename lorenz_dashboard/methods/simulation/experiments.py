"""Runs the simulation page's experiments in the background.

They hold no one's data, so all visitors share them.
"""

from collections.abc import Callable
from typing import Any

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call
from lorenz_dashboard.data_step import prepare
from lorenz_dashboard.visit import jobs
from lorenz_dashboard.visit.source import example_source
from lorenz_dashboard.widgets.waiting import result_of

_NOISE, _SWEEP_RUNS, _VALIDATIONS = (0, 5, 10, 20), 60, 20


def run(call: Call, noise: int, runs: int) -> tuple[lc.Simulation | None, dict[int, lc.Simulation] | None]:
    """The experiment, and the same with more and more useless predictors. Each is None until it is ready."""
    tables = {"data": prepare.load(example_source("heart_disease_cohort")).frame}

    def main(progress: Callable[[float], None]) -> Any:
        return call.run(tables, [], noise_predictors=noise, runs=runs, progress=progress)

    def sweep(progress: Callable[[float], None]) -> Any:
        return {
            count: call.run(
                tables,
                [],
                noise_predictors=count,
                runs=_SWEEP_RUNS,
                resamples=_VALIDATIONS,
                progress=lambda done, i=i: progress((i + done) / len(_NOISE)),
            )
            for i, count in enumerate(_NOISE)
        }

    result = result_of(
        jobs.start((repr(call), noise, runs), main, shared=True), "Simulating studies", patience=0.5
    )
    return result, result and result_of(
        jobs.start(repr(call), sweep, shared=True), "Adding useless predictors"
    )
