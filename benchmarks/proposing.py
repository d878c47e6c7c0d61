"""How quickly a reading of a table is proposed, checked and summed up."""

import time

import numpy as np
import pandas as pd

import lorenz_core as lc
from lorenz_core.proposal.methods import READERS

from .describing import ROWS, cube, indicators, people
from .timing import Row, slowest


def cohort() -> pd.DataFrame:
    """People with an outcome, a risk and an income, so that the methods for people get to their facts."""
    rng = np.random.default_rng(1)
    risk = rng.beta(2, 12, ROWS).round(4)
    died, income = (rng.random(ROWS) < risk).astype(int), rng.lognormal(10, 1, ROWS).round()
    return people(ROWS, 27).assign(died=died, predicted_risk=risk, income=income)


def processor_seconds(table: pd.DataFrame, method: str) -> float:
    start = time.process_time()
    lc.propose(table, method)
    return time.process_time() - start


def measure() -> list[Row]:
    tables = {
        "a million people, 30 columns": (2.5, cohort()),
        "a cube of a million rows, 30 columns": (2.5, cube()),
        "90 areas, 270 columns": (1.5, indicators(90, 67)),
    }
    rows = []
    for name, (target, table) in tables.items():
        method, seconds = slowest({method: processor_seconds(table, method) for method in READERS})
        rows.append(
            Row(f"Propose for {name}", f"{target} s", f"{seconds:.2f} s ({method})", seconds < target)
        )
    return rows
