"""Thirty visitors at once, against a server that this starts on loopback and stops again."""

import re
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import pandas as pd
import psutil
from scipy.stats import mannwhitneyu

from .serving import Server, serve
from .timing import Row
from .visitor import Visitor

VISITORS, SECONDS, RUNS = 30, 300, 3
_QUICK = 0.5  # seconds
_PAGES = (
    "grouped_lorenz",
    "concentration",
    "lognormal",
    "case_control",
    "risk_percentile",
    "screening",
    "seasonality",
    "lifespan",
)


def _own_study(number: int, rng: np.random.Generator) -> tuple[bytes, str]:
    """A table that only this visitor has, and the Gini that they should see."""
    case = np.repeat([1, 0], [1000, 4000])
    score = rng.normal(case * (0.3 + number / 30)).round(3)
    gini = 2 * mannwhitneyu(score[case == 1], score[case == 0]).statistic / 4e6 - 1
    return (
        pd.DataFrame({"case": case, f"private{number:02}": score}).to_csv(index=False).encode(),
        f"{gini:.3f}",
    )


def _visit(server: Server, number: int, end: float) -> Visitor:
    """Every third visitor uploads a study and resamples it, again and again; the rest explore the
    examples.
    """
    rng = np.random.default_rng(number)
    time.sleep(rng.uniform(0, 10))
    with Visitor(server, rb"private(\d\d)") as visitor:
        uploads = number % 3 == 0
        visitor.open("case_control" if uploads else _PAGES[number % len(_PAGES)])
        if uploads:
            visitor.choose("mode", "Upload")
        expected = ""
        while time.monotonic() < end:
            chance = rng.random()
            if uploads and (not expected or chance < 0.1):
                content, expected = _own_study(number, rng)
                visitor.upload("study.csv", content)
            elif not uploads and chance < 0.2:
                visitor.open(str(rng.choice(_PAGES)))
            elif chance < 0.3:
                visitor.choose("level", str(rng.choice(["90%", "95%", "99%"])))
            else:
                visitor.drag(rng.uniform(0.05, 0.95))
            if not visitor.readouts or (expected and visitor.readouts["Gini, Method B"] != expected):
                visitor.errors.append(f"wrong readouts: {visitor.readouts}")
            visitor.pause(rng.uniform(2, 6))
    return visitor


@dataclass(frozen=True)
class _Run:
    """`waits` are in seconds. The memory is in bytes: before the class, at the peak, and afterwards."""

    waits: np.ndarray
    errors: int
    kept_apart: bool
    before: int
    peak: int
    after: int

    @property
    def share_quick(self) -> float:
        return float(np.mean(self.waits <= _QUICK))

    @property
    def memory_is_modest(self) -> bool:
        return self.peak < 2e9 and self.after - self.before < (self.peak - self.before) / 2


def _one_class() -> _Run:
    # A closed tab's session is normally kept for two minutes, in case it comes back.
    flag = "--server.disconnectedSessionTTL=5"
    with serve(flag, warm=True) as server, ThreadPoolExecutor(VISITORS) as pool:
        main = psutil.Process(server.pid)
        processes = [main, *main.children()]

        def memory() -> int:
            return sum(process.memory_info().rss for process in processes)

        before = peak = memory()
        visits = [
            pool.submit(_visit, server, number, time.monotonic() + SECONDS) for number in range(VISITORS)
        ]
        while not all(visit.done() for visit in visits):
            peak = max(peak, memory())
            time.sleep(0.2)
        time.sleep(50)  # for the sessions to expire, and the server's next release of memory
        after = memory()
    visitors = [visit.result() for visit in visits]
    waits = np.concatenate([visitor.waits for visitor in visitors])
    logged = re.findall("Traceback|Unexpected", server.log)
    errors = len(logged) + sum(len(visitor.errors) for visitor in visitors)
    kept_apart = all(
        visitor.names_heard == ({b"%02d" % number} if number % 3 == 0 else set())
        for number, visitor in enumerate(visitors)
    )
    return _Run(waits, errors, kept_apart, before, peak, after)


def measure() -> Iterator[Row]:
    """A target is met only if every run meets it."""
    runs = [_one_class() for _ in range(RUNS)]
    yield Row(
        f"{VISITORS} visitors for {SECONDS // 60} minutes, a third uploading and resampling; {RUNS} runs",
        f"95% of updates within {_QUICK} s",
        "; ".join(
            f"{run.share_quick:.1%} of {len(run.waits):,} (median {np.median(run.waits):.2f} s,"
            f" 95th percentile {np.quantile(run.waits, 0.95):.2f} s)"
            for run in runs
        ),
        all(run.share_quick >= 0.95 for run in runs),
    )
    errors, kept_apart = sum(run.errors for run in runs), all(run.kept_apart for run in runs)
    yield Row(
        "The same",
        "no error; no one sees another's data",
        f"{errors} errors; {'each saw only their own' if kept_apart else 'MIXED'} columns",
        kept_apart and not errors,
    )
    yield Row(
        "The same",
        "under 2 GB, and most of the growth released",
        "MB before, at the peak and after: "
        + "; ".join(f"{run.before / 1e6:.0f}, {run.peak / 1e6:.0f}, {run.after / 1e6:.0f}" for run in runs),
        all(run.memory_is_modest for run in runs),
    )
