"""How quickly a table is followed over time, and how quickly its timeline follows a drag."""

import io
import time
from collections.abc import Iterator

import numpy as np
import pandas as pd
from playwright.sync_api import Browser

from lorenz_core.proposal.following import FOLLOW
from lorenz_dashboard import pipeline
from lorenz_dashboard.data_step.reading import load
from lorenz_dashboard.visit.source import Source, example_source
from lorenz_dashboard.visit.state import Visit

from .browsing import drag_step, idle, in_chromium, new_visitor, upload_table
from .maps import AREAS, invented_counties, upload_boundaries
from .timing import Row

_YEARS = 20
_PATIENCE = 200_000  # milliseconds for a map of every year, which is not what is timed


def _over_the_years(one_year: bytes) -> bytes:
    counties, rng = pd.read_csv(io.BytesIO(one_year)), np.random.default_rng(0)
    counties["county"] = counties["county"].map("{:05}".format)  # as the boundaries write them
    years = (counties.assign(year=2000 + n, cases=rng.poisson(counties["cases"] + 1)) for n in range(_YEARS))
    return pd.concat(years).to_csv(index=False).encode()


def _seconds(visit: Visit, page: str, source: Source, *, intervals: bool = False) -> float:
    """The processor's time from the table to every period's report, ready for the browser."""
    start = time.process_time()
    choices = pipeline.make_choices(visit, page, source)
    outcome = pipeline.work_out(choices) if intervals else pipeline.estimate(choices)
    pipeline.explore(choices, outcome, pipeline.scale_of(choices, outcome), choices.notes())
    return time.process_time() - start


def _row(work: str, most: float, seconds: float) -> Row:
    return Row(work, f"{most} s", f"{seconds:.1f} s", seconds <= most)


def measure() -> Iterator[Row]:
    _seconds(Visit(), "grouped_lorenz", example_source("scotland_lip_cancer"))  # loads the libraries
    ohio = example_source("ohio_lung_cancer")
    for page in ("grouped_lorenz", "concentration"):
        yield _row(f"Ohio's estimates, {page}", 1, _seconds(Visit(), page, ohio))
        yield _row(f"Ohio's intervals, {page}", 10, _seconds(Visit(), page, ohio, intervals=True))

    one_year, boundaries = invented_counties()
    table, visit = _over_the_years(one_year), Visit()
    source = visit.add_file("upload", "years.csv", table)
    settings = {"group": "county", "cases": "cases", "population": "population", "rows.across:year": FOLLOW}
    visit.settings_of(f"grouped_lorenz:{load(source).scope}").update(settings)
    seconds = _seconds(visit, "grouped_lorenz", source)
    yield _row(f"Estimates for {AREAS:,} areas over {_YEARS} years", 5, seconds)

    def drag(browser: Browser, url: str) -> Iterator[Row]:
        with new_visitor(browser) as page:
            upload_table(page, f"{url}/grouped_lorenz", "years.csv", table)
            idle(page)
            upload_boundaries(page, boundaries)
            page.locator(".lz-area").nth(AREAS - 1).wait_for(state="attached", timeout=_PATIENCE)
            step = drag_step(page)
            yield Row(
                "A step along their timeline, with a map", "median 100 ms", f"{step:.0f} ms", step <= 100
            )

    yield from in_chromium(drag)
