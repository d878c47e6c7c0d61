"""How quickly tables are read, and how time and memory grow."""

import io
import subprocess
import sys
from functools import partial

import numpy as np
import pandas as pd

from lorenz_core.tables.order import order_labels
from lorenz_core.tables.outcomes import code_outcome
from lorenz_core.tables.read import read_table

from .timing import Row, best_seconds, reported

ROWS = 1_000_000
# Four times the rows may cost up to this much more: linear growth, with room for noise and caches.
GROWTH = 5.0

# A fresh process, since a peak cannot be reset. Linux's ru_maxrss would start from the parent's.
_PEAK = r"""
import re, resource, sys
from lorenz_core.tables.read import read_table

def peak():
    if sys.platform == "linux":
        return int(re.search(r"VmHWM:\s*(\d+)", open("/proc/self/status").read())[1]) * 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss

read_table(b"a,b\nx,1.5\n")
before = peak()
read_table(sys.stdin.buffer.read())
print(peak() - before)
"""


def cohort(rows: int) -> pd.DataFrame:
    """One row a person: an identifier, labels, counts and measurements."""
    rng = np.random.default_rng(0)
    return pd.DataFrame(
        {
            "id": np.arange(rows),
            "sex": rng.choice(["female", "male"], rows),
            "age_band": rng.choice(["0-14", "15-44", "45-64", "65+"], rows),
            "died": rng.choice(["no", "yes"], rows),
            "visits": rng.poisson(3, rows),
            "bmi": rng.normal(27, 5, rows).round(1),
            "risk": rng.beta(1, 20, rows).round(6),
            "weight": rng.lognormal(9, 1, rows).round(3),
        }
    )


def _peak_megabytes(data: bytes) -> float:
    done = subprocess.run([sys.executable, "-c", _PEAK], input=data, capture_output=True, check=True)
    return int(done.stdout) / 2**20


def measure() -> list[Row]:
    """Each piece of work, its target, what was measured, and whether the target was met."""
    frame = cohort(ROWS)
    whole, quarter = (frame[:rows].to_csv(index=False).encode() for rows in (ROWS, ROWS // 4))
    ours, theirs, small = best_seconds(
        partial(read_table, whole), lambda: pd.read_csv(io.BytesIO(whole)), partial(read_table, quarter)
    )
    peak, small_peak = _peak_megabytes(whole), _peak_megabytes(quarter)
    ordering, coding = best_seconds(
        partial(order_labels, frame["age_band"]), partial(code_outcome, frame["died"])
    )
    return [
        reported(
            f"Read a clean CSV of a million rows ({len(whole) / 2**20:.0f} MB)",
            f"{ours:.2f} s against {theirs:.2f} s for `pandas.read_csv`: {ours / theirs:.1f} times",
        ),
        Row(
            "Time to read 4 times the rows",
            f"within {GROWTH:g} times",
            f"{small:.2f} s to {ours:.2f} s ({ours / small:.1f} times)",
            ours <= GROWTH * small,
        ),
        Row(
            "Peak memory to read 4 times the rows",
            f"within {GROWTH:g} times",
            f"{small_peak:.0f} MB to {peak:.0f} MB ({peak / small_peak:.1f} times)",
            peak <= GROWTH * small_peak,
        ),
        Row(
            "Order a million band labels, and code a million outcomes",
            "within 0.2 s each",
            f"{ordering:.3f} s and {coding:.3f} s",
            max(ordering, coding) <= 0.2,
        ),
    ]
