"""The simulation page's experiments, as work for a background job."""

from dataclasses import dataclass

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Tables
from lorenz_dashboard.analysis.compute import Progress

_SWEEP_NOISE = (0, 5, 10, 20)
_SWEEP_RUNS = 60
_SWEEP_VALIDATIONS = 20


@dataclass(frozen=True)
class Experiment:
    """One kind of `study`, drawn `runs` times, with `noise` useless predictors added."""

    study: Call[lc.Simulation]
    noise: int
    runs: int

    def run(self, tables: Tables, progress: Progress) -> lc.Simulation:
        return self.study.run(tables, [], noise_predictors=self.noise, runs=self.runs, progress=progress)


def sweep_noise(study: Call[lc.Simulation], tables: Tables, progress: Progress) -> dict[int, lc.Simulation]:
    """The same study with more and more useless predictors, by their number."""
    return {
        noise: study.run(
            tables,
            [],
            noise_predictors=noise,
            runs=_SWEEP_RUNS,
            resamples=_SWEEP_VALIDATIONS,
            progress=lambda done, before=before: progress((before + done) / len(_SWEEP_NOISE)),
        )
        for before, noise in enumerate(_SWEEP_NOISE)
    }
