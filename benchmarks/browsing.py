"""What a visitor waits for, in a real browser."""

import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial

from playwright.sync_api import Browser, Page, sync_playwright

from lorenz_dashboard.catalogue import PAGE_ENTRIES

from .large_tables import PAGES, large_table
from .serving import CHROMIUM_FLAGS, ROOT, find_chromium, serve
from .timing import Row, reported, slowest

# Timed inside the page, from the pointer's move until the frame that shows it has been painted.
_WATCH = """() => {
    window.steps = [];
    const said = () => document.querySelector('.lz-slider b').textContent;
    document.addEventListener('pointermove', event => {
        const before = said();
        requestAnimationFrame(() => setTimeout(() => {
            if (said() !== before) window.steps.push(performance.now() - event.timeStamp);
        }));
    }, {capture: true});
}"""
_OPEN = """name => new Promise(done => {
    const start = performance.now();
    document.querySelector(`[data-testid=stMain] a[href$=${name}]`).click();
    const curves = () => [...document.querySelectorAll('.scatterlayer path, .barlayer path')];
    const plots = () => curves().map(curve => curve.closest('.js-plotly-plot')), atHome = plots();
    const drawn = () => plots().some(plot => !atHome.includes(plot));
    const look = () => drawn() ? done(performance.now() - start) : setTimeout(look, 10);
    look();
})"""
_FINISHED = """() => document.querySelector('[data-test-script-state=notRunning]')
    && !document.querySelector('[data-testid=stProgress]')"""
_CURVE = ":is(.scatterlayer, .barlayer) path:not(.st-key-first-curve *)"  # not the home page's own
_LOAD = f"""window.drawn = new Promise(done => new MutationObserver((_, watcher) => {{
    if (document.querySelector('{_CURVE}')) {{ watcher.disconnect(); done(performance.now()); }}
}}).observe(document, {{subtree: true, childList: true}}))"""


def idle(page: Page) -> None:
    page.wait_for_timeout(500)
    page.wait_for_selector("[data-testid=stApp][data-test-script-state=notRunning]")
    page.wait_for_selector("[data-testid=stProgress]", state="detached")


def upload_table(page: Page, address: str, file: str, content: bytes) -> None:
    """Open a page and upload a table, agreeing to its reading if that is not settled. Wait for its result."""
    page.goto(address)
    page.get_by_role("radio", name="Upload").click()
    page.get_by_label("Table file").locator("input").set_input_files(
        {"name": file, "mimeType": "text/csv", "buffer": content}
    )
    result = page.locator(".lz-origin", has_text=file)
    confirm = page.get_by_role("button", name="Show the curve")
    result.or_(confirm).first.wait_for()
    if confirm.count():
        confirm.click()
        result.wait_for()


def new_visitor(browser: Browser) -> Page:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.set_default_timeout(60_000)
    page.add_init_script(_LOAD)
    return page


def _load(page: Page, address: str) -> float:
    page.goto("about:blank")
    page.goto(address, wait_until="commit")
    waited = page.evaluate("window.drawn") / 1000
    idle(page)
    return waited


def _by_link(browser: Browser, url: str) -> tuple[dict[str, float], dict[str, float]]:
    """For each page, a new visitor's wait from the home page's link: for the curve, and for its intervals."""
    curves, intervals = {}, {}
    for name in PAGE_ENTRIES:
        with new_visitor(browser) as page:
            page.goto(url)
            page.wait_for_selector(".lz-handle")
            idle(page)
            start = time.perf_counter()
            curves[name] = page.evaluate(_OPEN, name) / 1000
            page.wait_for_function(_FINISHED)
            intervals[name] = time.perf_counter() - start
    return curves, intervals


def _in_words(waits: dict[str, float]) -> str:
    name, longest = slowest(waits)
    return f"slowest {longest:.2f} s ({name}); median {statistics.median(waits.values()):.2f} s"


def _by_address(work: str, most: float, waits: dict[str, float], bare: list[float]) -> Row:
    (name, longest), peer = slowest(waits), statistics.median(bare)
    measured = (
        f"slowest {longest:.2f} s ({name}) against {peer:.2f} s: {longest / peer:.2f} times;"
        f" median {statistics.median(waits.values()) / peer:.2f} times"
    )
    return Row(work, f"within {most} times a bare Streamlit chart", measured, longest <= most * peer)


def _in_turn(load: Callable[[str], float], url: str, bare_url: str) -> tuple[dict[str, float], list[float]]:
    """Each page's median wait over three rounds, and the bare chart's waits from between them."""
    waits: dict[str, list[float]] = {name: [] for name in PAGE_ENTRIES}
    bare = []
    for _ in range(3):
        for number, name in enumerate(PAGE_ENTRIES):
            waits[name].append(load(f"{url}/{name}"))
            if number % 3 == 0:
                bare.append(load(bare_url))
    return {name: statistics.median(times) for name, times in waits.items()}, bare


def _first_curves(browser: Browser, url: str, bare_url: str) -> Iterator[Row]:
    def first_visit(address: str) -> float:
        with new_visitor(browser) as page:
            return _load(page, address)

    first_visits = _in_turn(first_visit, url, bare_url)
    yield _by_address("First curve from a page's address, on a first visit", 1.2, *first_visits)
    yield from _links(browser, url)


def _links(browser: Browser, url: str) -> Iterator[Row]:
    curves, intervals = _by_link(browser, url)
    work = "First curve by a link from the home page, on a first visit"
    yield Row(work, "1 s", _in_words(curves), max(curves.values()) <= 1)
    yield reported("The whole page, with its intervals", _in_words(intervals))
    with serve(warm=False) as cold:
        curves, intervals = _by_link(browser, cold.url)
    yield reported("That first curve, if the server has not worked out its examples", _in_words(curves))
    yield reported("That whole page, likewise", _in_words(intervals))


def drag_step(page: Page) -> float:
    """The median milliseconds of a step, in one drag across the curve."""
    page.wait_for_selector(".lz-movable .lz-handle")
    idle(page)
    box = page.locator(".lz-movable .nsewdrag").bounding_box()
    assert box
    page.mouse.move(box["x"], box["y"] + 100)
    page.mouse.down()
    page.evaluate(_WATCH)
    for step in range(1, 41):
        page.mouse.move(box["x"] + box["width"] * step / 40, box["y"] + 100)
        page.wait_for_timeout(30)
    page.mouse.up()
    return statistics.median(page.evaluate("window.steps"))


def _drags(browser: Browser, url: str) -> Iterator[Row]:
    steps = {}
    with new_visitor(browser) as page:
        for name in PAGES:
            page.goto(f"{url}/{name}")
            steps[f"{name}, its example"] = drag_step(page)
            upload_table(page, f"{url}/{name}", "million.csv", large_table(name))
            steps[f"{name}, a million rows"] = drag_step(page)
    name, longest = slowest(steps)
    yield Row("A step of a drag", "median 30 ms", f"slowest {longest:.0f} ms ({name})", longest <= 30)


def in_chromium(work: Callable[[Browser, str], Iterator[Row]]) -> Iterator[Row]:
    if not (path := find_chromium()):
        yield Row("Pages in the browser", "", "skipped, as Chromium is not installed", None)
        return
    with serve(warm=True) as server, sync_playwright() as playwright:
        yield from work(playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS), server.url)


def measure() -> Iterator[Row]:
    with serve(script=ROOT / "benchmarks/bare_page.py") as bare:
        yield from in_chromium(partial(_first_curves, bare_url=bare.url))


def measure_drags() -> Iterator[Row]:
    return in_chromium(_drags)
