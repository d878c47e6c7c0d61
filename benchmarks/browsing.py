"""What a visitor waits for, in a real browser."""

import statistics
from collections.abc import Iterator

import numpy as np
import pandas as pd
from playwright.sync_api import Page, sync_playwright

from lorenz_dashboard.catalogue import PAGE_ENTRIES

from .serving import CHROMIUM_FLAGS, find_chromium, serve
from .timing import Row

# Timed inside the page, from the key press to the change of the sentence, so that the driver's delay is left
# out.
_WATCH = """() => { window.waited = new Promise(done => {
    const heading = () => document.querySelector('[data-testid=stMain] h3')?.textContent, before = heading();
    let start;
    document.addEventListener('keydown', () => start = performance.now(), {once: true, capture: true});
    new MutationObserver((_, watcher) => {
        if (heading() && heading() !== before) { watcher.disconnect(); done(performance.now() - start); }
    }).observe(document.body, {subtree: true, childList: true, characterData: true});
})}"""
_OPEN = """name => new Promise(done => {
    const start = performance.now();
    document.querySelector(`[data-testid=stMain] a[href$=${name}]`).click();
    const drawn = () => document.querySelector('.scatterlayer path, .barlayer path');
    const look = () => drawn() ? done(performance.now() - start) : setTimeout(look, 10);
    look();
})"""
_CURVE = ".scatterlayer path, .barlayer path"


def _idle(page: Page) -> None:
    page.wait_for_timeout(500)
    page.wait_for_selector("[data-testid=stApp][data-test-script-state=notRunning]")
    page.wait_for_selector("[data-testid=stProgress]", state="detached")


def _home(page: Page) -> None:
    page.get_by_role("link", name="Lorenz Lab").click()
    page.wait_for_selector(_CURVE, state="detached")
    _idle(page)


def _first_curves(page: Page, url: str) -> Iterator[Row]:
    page.goto(url)
    waits = {}
    for _ in range(2):  # the first round warms the server and the browser
        for name in PAGE_ENTRIES:
            _home(page)
            waits[name] = page.evaluate(_OPEN, name) / 1000
            _idle(page)
    slowest = max(waits, key=waits.__getitem__)
    measured = f"median {statistics.median(waits.values()):.2f} s; slowest {waits[slowest]:.2f} s ({slowest})"
    yield Row(
        "Each page's example, by a link from the home page",
        "first curve in 1 s",
        measured,
        waits[slowest] <= 1,
    )
    loads = []
    for name in PAGE_ENTRIES:
        page.goto(f"{url}/{name}", wait_until="commit")
        page.wait_for_selector(_CURVE, state="attached")
        loads.append(page.evaluate("performance.now()") / 1000)
        _idle(page)
    yield Row(
        "The same, loading the whole app from its address",
        "first curve in 1 s",
        f"median {statistics.median(loads):.2f} s; slowest {max(loads):.2f} s",
        max(loads) <= 1,
    )


def _sliders(page: Page, url: str) -> Iterator[Row]:
    rng = np.random.default_rng(0)
    risk = rng.beta(1, 20, 1_000_000).round(7)
    content = (
        pd.DataFrame({"risk": risk, "case": (rng.random(len(risk)) < risk) * 1}).to_csv(index=False).encode()
    )
    page.goto(f"{url}/screening")
    page.get_by_text("Upload", exact=True).click()
    page.locator("input[type=file]").set_input_files(
        {"name": "million.csv", "mimeType": "text/csv", "buffer": content}
    )
    page.get_by_text("1,000,000 rows").wait_for()
    for name in ("concentration", "screening"):
        _home(page)
        page.evaluate(_OPEN, name)
        waits = []
        for _ in range(15):
            _idle(page)
            page.evaluate(_WATCH)
            page.get_by_role("slider", name="Share").first.press("ArrowRight")
            waits.append(page.evaluate("window.waited"))
        middle = statistics.median(waits)
        yield Row(
            f"Slider move to new readout, 1 million rows ({name})",
            "median 200 ms",
            f"{middle:.0f} ms",
            middle <= 200,
        )


def measure() -> Iterator[Row]:
    if not (path := find_chromium()):
        yield Row("Pages and sliders in the browser", "", "skipped, as Chromium is not installed", None)
        return
    with serve() as server, sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS).new_page(
            viewport={"width": 1366, "height": 768}
        )
        page.set_default_timeout(60_000)
        yield from _first_curves(page, server.url)
        yield from _sliders(page, server.url)
