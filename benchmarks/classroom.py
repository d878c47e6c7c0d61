"""Thirty visitors at once, against a server that this starts on loopback and stops again."""

import re
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import psutil
from scipy.stats import mannwhitneyu

from .serving import Server, serve
from .timing import Row
from .visitor import Visitor

VISITORS, SECONDS = 30, 300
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
            visitor.set("Your data", string_array_value={"data": ["Upload"]})
        expected = ""
        while time.monotonic() < end:
            chance = rng.random()
            if uploads and (not expected or chance < 0.1):
                content, expected = _own_study(number, rng)
                visitor.upload("study.csv", content)
            elif not uploads and chance < 0.2:
                visitor.open(str(rng.choice(_PAGES)))
            elif chance < 0.3:
                visitor.set(
                    "Confidence level", string_array_value={"data": [str(rng.choice(["90%", "95%", "99%"]))]}
                )
            else:
                visitor.drag(rng.uniform(0.05, 0.95))
            if not visitor.readouts or (expected and visitor.readouts["Gini, Method B"] != expected):
                visitor.errors.append(f"wrong readouts: {visitor.readouts}")
            visitor.pause(rng.uniform(2, 6))
    return visitor


def measure() -> Iterator[Row]:
    # A closed tab's session is normally kept for two minutes, in case it comes back.
    flag = "--server.disconnectedSessionTTL=5"
    with serve(flag, warm=True) as server, ThreadPoolExecutor(VISITORS) as pool:
        process = psutil.Process(server.pid)
        before = peak = process.memory_info().rss
        visits = [
            pool.submit(_visit, server, number, time.monotonic() + SECONDS) for number in range(VISITORS)
        ]
        while not all(visit.done() for visit in visits):
            peak = max(peak, process.memory_info().rss)
            time.sleep(0.2)
        time.sleep(30)
        after = process.memory_info().rss
    visitors = [visit.result() for visit in visits]
    waits = np.concatenate([visitor.waits for visitor in visitors])
    errors = sum(len(visitor.errors) for visitor in visitors) + len(
        re.findall("Traceback|Unexpected", server.log)
    )
    seen = [visitor.names_heard for visitor in visitors]
    apart = all(
        marks == ({b"%02d" % number} if number % 3 == 0 else set()) for number, marks in enumerate(seen)
    )
    quick, work = (
        np.mean(waits <= 1),
        f"{VISITORS} visitors for {SECONDS // 60} minutes, a third uploading and resampling",
    )
    yield Row(
        work,
        "95% of updates within 1 s",
        f"{quick:.1%} of {len(waits):,}; median {np.median(waits):.2f} s, 95th percentile"
        f" {np.quantile(waits, 0.95):.2f} s",
        bool(quick >= 0.95),
    )
    yield Row(
        "The same",
        "no error; no one sees another's data",
        f"{errors} errors; {'each saw only their own' if apart else 'MIXED'} columns",
        apart and not errors,
    )
    memory = f"{before / 1e6:.0f} MB before, {peak / 1e6:.0f} MB at the peak, {after / 1e6:.0f} MB after"
    yield Row(
        "The same",
        "under 2 GB, and most of the growth released",
        memory,
        peak < 2e9 and after - before < (peak - before) / 2,
    )
