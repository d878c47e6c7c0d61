import os
from unittest.mock import patch

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import settings

settings.register_profile("quick", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("quick")

STARTERS_OF_PAGES = (
    "streamlit.testing.v1.AppTest.__init__",
    "benchmarks.serving.free_port",  # the first thing that `serve` calls
    "playwright.sync_api.PlaywrightContextManager.__enter__",
)


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail a test that would be skipped")
    parser.addoption(
        "--no-pages", action="store_true", help="skip a test when it starts a page, a server or a browser"
    )


def pytest_configure(config):
    """A test is skipped for what it does, so there is no list or mark to keep up to date."""

    def skip(*args, **kwargs):
        pytest.skip("it needs a page, a server or a browser: `make test` runs it")

    if config.getoption("--no-pages"):
        for starter in STARTERS_OF_PAGES:
            patch(starter, skip).start()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Give one worker all the browser tests, which share a server and a browser, and keep each file whole."""
    for item in items:
        group = "browser" if "browser" in item.fixturenames else item.path.stem
        item.add_marker(pytest.mark.xdist_group(group))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips"):
        report.outcome = "failed"
    return report
