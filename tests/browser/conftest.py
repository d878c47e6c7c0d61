import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.serving import CHROMIUM_FLAGS, find_chromium, serve

expect.set_options(timeout=20_000)


@pytest.fixture(scope="session")
def browser():
    if not (path := find_chromium()):
        pytest.skip("no Chromium found: install it, or set CHROMIUM to its path")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)


@pytest.fixture(scope="module")
def server(browser):
    with serve() as running:
        yield running
    assert "Traceback" not in running.log and "Unexpected" not in running.log, running.log


@pytest.fixture
def page(browser, server):
    """A new visitor. The test fails if the browser asks any other host for anything; nothing is sent."""
    context = browser.new_context(base_url=server.url, viewport={"width": 1366, "height": 768})
    context.set_default_timeout(20_000)
    outside = []

    def refuse(route):
        outside.append(route.request.url)
        route.abort()

    context.route(lambda url: not url.startswith((server.url, "file:", "blob:", "data:")), refuse)
    yield context.new_page()
    context.close()
    assert outside == []
