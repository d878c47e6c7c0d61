"""How quickly a national file of counties is drawn, and follows a drag."""

import json
import time
from collections.abc import Iterator

import numpy as np
import shapely
from playwright.sync_api import Browser, Page

from .browsing import drag_step, idle, in_chromium, new_visitor, upload_table
from .timing import Row, reported

AREAS = 3200


def invented_counties() -> tuple[bytes, bytes]:
    """A table, and boundaries with as many points as the US Census Bureau's 1:500,000 counties."""
    rng, country = np.random.default_rng(0), shapely.box(-124, 26, -68, 49)
    seats = shapely.multipoints(np.c_[rng.triangular(-124, -80, -68, AREAS), rng.uniform(26, 49, AREAS)])
    cells = shapely.intersection(
        shapely.get_parts(shapely.voronoi_polygons(seats, extend_to=country)), country
    )

    def winding(points: np.ndarray) -> np.ndarray:
        """Neighbours share their borders still, since the shift depends only on the place."""
        across, up = points.T
        phases = np.c_[up + 0.4 * across, across - 0.3 * up]
        return (points + sum(0.25 / k * np.sin(k * phases) for k in (3, 11, 29, 83, 211))).round(6)

    shapes = shapely.transform(shapely.segmentize(cells, 0.008), winding)
    features = [
        {
            "type": "Feature",
            "properties": {"GEOID": f"{1001 + 2 * n:05}"},
            "geometry": shape.__geo_interface__,
        }
        for n, shape in enumerate(shapes)
    ]
    people = rng.lognormal(10.3, 1.3, AREAS).astype(int) + 100
    cases = rng.poisson(people * rng.lognormal(-6.5, 0.25, AREAS))
    rows = "".join(f"{1001 + 2 * n},{cases[n]},{people[n]}\n" for n in range(AREAS))
    boundaries = json.dumps({"type": "FeatureCollection", "features": features})
    return f"county,cases,population\n{rows}".encode(), boundaries.encode()


def upload_boundaries(page: Page, boundaries: bytes) -> None:
    page.get_by_text("Add a map").click()
    page.get_by_label("Boundary file").locator("input").set_input_files(
        {"name": "counties.geojson", "mimeType": "application/json", "buffer": boundaries}
    )


def _measure(browser: Browser, url: str) -> Iterator[Row]:
    table, boundaries = invented_counties()
    received: list[int] = []
    with new_visitor(browser) as page:
        page.on("websocket", lambda socket: socket.on("framereceived", lambda f: received.append(len(f))))
        upload_table(page, f"{url}/grouped_lorenz", "counties.csv", table)
        idle(page)
        received.clear()
        upload_boundaries(page, boundaries)
        start = time.perf_counter()
        page.wait_for_function(f"document.querySelectorAll('.lz-area').length === {AREAS}")
        page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
        seconds = time.perf_counter() - start
        points, size = boundaries.count(b"[") / 1e6, len(boundaries) / 1e6
        work = f"{AREAS:,} areas, {points:.1f} million points, {size:.0f} MB"
        yield Row(f"From choosing the file to the map: {work}", "3 s", f"{seconds:.1f} s", seconds <= 3)
        idle(page)
        first = sum(received)
        received.clear()
        step = drag_step(page)
        idle(page)
        yield Row("A step of a drag, with that map", "median 100 ms", f"{step:.0f} ms", step <= 100)
        sizes = f"{first / 1000:.0f} kB with the map; {sum(received) / 1000:.0f} kB on letting go"
        yield reported("Sent to the browser, before compression", sizes)


def measure() -> Iterator[Row]:
    return in_chromium(_measure)
