"""What a visitor waits for, in a real browser."""

import statistics
from collections.abc import Iterator

import numpy as np
import pandas as pd
from playwright.sync_api import Browser, Page, sync_playwright

from lorenz_dashboard.catalogue import PAGE_ENTRIES

from .serving import CHROMIUM_FLAGS, ROOT, find_chromium, serve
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
_LOAD = f"""window.drawn = new Promise(done => new MutationObserver((_, watcher) => {{
    if (document.querySelector('{_CURVE}')) {{ watcher.disconnect(); done(performance.now()); }}
}}).observe(document, {{subtree: true, childList: true}}))"""


def _idle(page: Page) -> None:
    page.wait_for_timeout(500)
    page.wait_for_selector("[data-testid=stApp][data-test-script-state=notRunning]")
    page.wait_for_selector("[data-testid=stProgress]", state="detached")


def _home(page: Page) -> None:
    page.get_by_role("link", name="Lorenz Lab").click()
    page.wait_for_selector(_CURVE, state="detached")
    _idle(page)


def _new_visitor(browser: Browser) -> Page:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.set_default_timeout(60_000)
    page.add_init_script(_LOAD)
    return page


def _load(page: Page, address: str) -> float:
    page.goto("about:blank")
    page.goto(address, wait_until="commit")
    waited = page.evaluate("window.drawn") / 1000
    _idle(page)
    return waited


def _follow(page: Page, name: str) -> float:
    waited = page.evaluate(_OPEN, name) / 1000
    _idle(page)
    return waited


def _first_curve(work: str, waits: dict[str, float], bare: list[float] | None = None) -> Row:
    slowest = max(waits, key=waits.__getitem__)
    measured = f"median {statistics.median(waits.values()):.2f} s; slowest {waits[slowest]:.2f} s ({slowest})"
    if bare:
        measured += f"; a bare Streamlit chart, median {statistics.median(bare):.2f} s"
    return Row(work, "first curve in 1 s", measured, waits[slowest] <= 1)


def _first_curves(browser: Browser, url: str, bare_url: str) -> Iterator[Row]:
    waits, bare = {}, {}
    with _new_visitor(browser) as page:
        page.goto(url)
        for _ in range(2):  # the first round warms the server and the browser
            for name in PAGE_ENTRIES:
                _home(page)
                waits[name] = _follow(page, name)
        yield _first_curve("Each page's example, by a link from the home page", waits)
        for _ in range(2):
            for name in PAGE_ENTRIES:
                waits[name], bare[name] = _load(page, f"{url}/{name}"), _load(page, bare_url)
        yield _first_curve("The same, loading the whole app from its address", waits, [*bare.values()])
    for name in PAGE_ENTRIES:
        with _new_visitor(browser) as page:
            page.goto(url)
            page.get_by_role("heading", name="Lorenz Lab").wait_for()
            page.wait_for_timeout(3000)
            waits[name] = _follow(page, name)
    yield _first_curve("A first visit: by a link, after 3 s on the home page", waits)
    for name in PAGE_ENTRIES:
        with _new_visitor(browser) as page:
            waits[name] = _load(page, f"{url}/{name}")
        with _new_visitor(browser) as page:
            bare[name] = _load(page, bare_url)
    yield _first_curve("A first visit: from the page's address", waits, [*bare.values()])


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
    with (
        serve() as server,
        serve(script=ROOT / "benchmarks/bare_page.py") as bare,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)
        yield from _first_curves(browser, server.url, bare.url)
        yield from _sliders(_new_visitor(browser), server.url)
