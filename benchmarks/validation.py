"""Do the intervals hold? Simulates every scenario from a known truth, and fills docs/validation.md.

python -m benchmarks.validation [part ...] [--write] [--workers N]
"""

import argparse
import os
import zlib
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

import lorenz_core as lc

from . import published
from .pages import markdown, publish
from .scenarios import (
    ages,
    case_control,
    estimates,
    further,
    grouped,
    matched,
    over_time,
    people,
    practice,
    risk_percentile,
    screening,
    standardized,
    surveys,
)

FAMILIES = {
    "grouped": grouped.GROUPED,
    "values": grouped.VALUES,
    "grouped-concentration": grouped.GROUPED_CONCENTRATION,
    "standardized": standardized.STANDARDIZED,
    "outside-rates": standardized.OUTSIDE,
    "concentration": people.PEOPLE,
    "estimate-gradients": estimates.GRADIENTS,
    "estimate-lorenz": estimates.LORENZ,
    "area-ratios": estimates.AREAS,
    "lognormal": ages.LOGNORMAL,
    "age-bands": ages.FROM_BANDS,
    "age-lists": ages.LISTED,
    "regression": ages.REGRESSION,
    "case-control": case_control.CASE_CONTROL,
    "cohorts": case_control.COHORTS,
    "matched": matched.MATCHED,
    "risk-percentile": risk_percentile.RISK_PERCENTILE,
    "screening": screening.SCREENING,
    "screening-follow-up": screening.FOLLOW_UP,
    "current-practice": practice.PRACTICE,
    "survey-screening": surveys.PLANNER,
    "survey-subgroups": surveys.SUBGROUPS,
    "replicate-weights": surveys.REPLICATES,
    "over-time": over_time.TRENDS,
    "seasonality": further.SEASONALITY,
    "lifespan": further.LIFESPAN,
    "diagnostic": further.DIAGNOSTIC,
}
TARGETS = {"interval": (92, 98), "size": (3.5, 6.5), "power": (0, 100)}


def run(family: str, number: int) -> dict[str, str]:
    """One scenario's row of the table. A run without an interval, or that is refused, is counted apart."""
    scenario = FAMILIES[family][number]
    hits: dict[tuple[str, str], list[bool]] = defaultdict(list)
    warned = 0
    for seed in range(scenario.runs):
        try:
            trial = scenario.trial(np.random.default_rng([zlib.crc32(scenario.name.encode()), seed]))
        except lc.DataError:
            continue
        warned += any(note.severity == "warning" for note in trial.notes)
        for name, (estimate, truth) in trial.intervals.items():
            if estimate and estimate.low is not None and estimate.high is not None:
                hits[name, "interval"].append(estimate.low - 1e-7 <= truth <= estimate.high + 1e-7)
        for kind, tests in (("size", trial.p_values), ("power", trial.power)):
            for name, p_value in tests.items():
                if p_value is not None:
                    hits[name, kind].append(p_value <= 0.05)
    row = {"Scenario": scenario.name, "Runs": f"{scenario.runs:,}", "Warned": f"{warned / scenario.runs:.0%}"}
    for (name, kind), results in hits.items():
        rate, (least, most) = round(100 * float(np.mean(results)), 1), TARGETS[kind]
        given = f" (of {len(results):,})" if len(results) < 0.99 * scenario.runs else ""
        row[name] = (f"{rate}" if least <= rate <= most else f"**{rate}**") + given
    return row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of: {', '.join([*FAMILIES, *published.PARTS])}")
    parser.add_argument("--write", action="store_true", help="put the tables in docs/validation.md")
    parser.add_argument("--workers", type=int, default=os.cpu_count())
    arguments = parser.parse_args()
    with ProcessPoolExecutor(arguments.workers) as pool:
        for part in arguments.parts or [*FAMILIES, *published.PARTS]:
            if part in published.PARTS:
                text = pool.submit(published.PARTS[part]).result()
            else:
                count = len(FAMILIES[part])
                rows = list(pool.map(run, [part] * count, range(count)))
                headings = [
                    *dict.fromkeys(name for row in rows for name in row if name != "Warned"),
                    "Warned",
                ]
                text = markdown(headings, ([row.get(name, "") for name in headings] for row in rows))
            publish("validation.md", part, text, write=arguments.write)


if __name__ == "__main__":
    main()
