"""One server and one browser for all these tests. Each test is a new visitor, in a tab of its own.

Fetching and compiling Streamlit's scripts is most of the cost of a first visit, and can take many seconds on
a busy machine. So it is done once, in `first_visit`, and later tabs find the scripts ready.

The fixtures end with this package, not with the session. Playwright keeps an event loop running while it is
open, and a later test in the same process could not start its own.
"""

import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.serving import CHROMIUM_FLAGS, find_chromium, serve
from tests.browser.actions import WATCH_SOCKET

PATIENCE = 60_000  # milliseconds; only a test that fails waits so long
TEST_FLAGS = [
    # Tabs share one process, and so the scripts that it has compiled.
    "--process-per-site",
    # Keep compiled scripts, collect garbage seldom, and do not optimise code that is about to be closed.
    "--js-flags=--no-flush-bytecode --min-semi-space-size=64 --initial-old-space-size=1024"
    " --no-maglev --no-turbofan",
    # No other host can be reached. Playwright's routes could do this too, but they turn off the cache.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
]

expect.set_options(timeout=PATIENCE)


@pytest.fixture(scope="package")
def browser():
    if not (path := find_chromium()):
        pytest.skip("no Chromium found: install it, or set CHROMIUM to its path")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS + TEST_FLAGS)


@pytest.fixture(scope="package")
def server(browser):
    with serve() as running:
        yield running
    assert "Traceback" not in running.log and "Unexpected" not in running.log, running.log


@pytest.fixture(scope="package")
def outside_requests():
    """What the browser has tried to fetch from anywhere but the server."""
    return []


@pytest.fixture(scope="package")
def first_visit(browser, server, outside_requests):
    """The first tab that the server sees, opened by a deep link. While it stays open, so does its process."""

    def record(request):
        if not request.url.startswith((f"{server.url}/", "file:", "blob:", "data:")):
            outside_requests.append(request.url)

    context = browser.new_context(
        base_url=server.url, viewport={"width": 1366, "height": 768}, reduced_motion="reduce"
    )
    context.set_default_timeout(PATIENCE)
    context.add_init_script(WATCH_SOCKET)
    context.on("request", record)
    tab = context.new_page()
    tab.goto("/concentration?example=leukaemia", wait_until="commit")
    tab.locator(".js-plotly-plot .scatterlayer").first.wait_for()
    yield tab
    context.close()
    assert outside_requests == []


@pytest.fixture
def page(first_visit, outside_requests):
    """A new visitor. The test fails if the browser asks any other host for anything."""
    context = first_visit.context
    yield context.new_page()
    for tab in context.pages:
        if tab is not first_visit:
            tab.close()
    context.set_offline(False)
    first_visit.evaluate("localStorage.clear()")
    asked = outside_requests.copy()
    outside_requests.clear()
    assert asked == []
