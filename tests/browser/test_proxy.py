"""HAProxy in front of two servers with a base path, set up as docs/serving.md shows."""

import io
import re
import shutil
import subprocess
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress

import httpx
import pytest
from playwright.sync_api import expect

from benchmarks.serving import free_port, serve
from tests.browser.actions import (
    WATCH_SOCKET,
    download,
    format_button,
    home_link,
    open_downloads,
    readout,
    upload,
)
from tests.browser.conftest import PATIENCE
from tests.helpers import ROOT

SHARED = {"STREAMLIT_SERVER_BASE_URL_PATH": "/lab", "STREAMLIT_SERVER_COOKIE_SECRET": "the same for both"}


def documented_configuration(port, servers):
    """The manual's, with only its addresses changed."""
    text = re.search(r"```text\n(defaults\n.*?)```", (ROOT / "docs/serving.md").read_text("utf-8"), re.S)[1]
    text, listeners = re.subn(r"bind \S+", f"bind 127.0.0.1:{port}", text)
    addresses = [server.url.removeprefix("http://") for server in servers]
    text = re.sub(r"(?<=    server )(\w+) \S+", lambda found: f"{found[1]} {addresses.pop()}", text)
    assert listeners == 1 and not addresses
    return text


@pytest.fixture
def proxy(tmp_path):
    if not (haproxy := shutil.which("haproxy") or shutil.which("haproxy", path="/usr/sbin")):
        pytest.skip("HAProxy is not installed")
    with ExitStack() as running:
        with ThreadPoolExecutor() as pool:
            starting = [serve(environment=SHARED) for _ in range(2)]
            servers = list(pool.map(running.enter_context, starting))
        port = free_port()
        (file := tmp_path / "haproxy.cfg").write_text(documented_configuration(port, servers))
        process = running.enter_context(subprocess.Popen([haproxy, "-db", "-f", file]))
        running.callback(process.kill)

        # New visitors reach both servers only once both have passed the health check.
        url, reached = f"http://127.0.0.1:{port}/lab/", set()
        for _ in range(300):
            with suppress(httpx.ConnectError):
                reached |= set(httpx.get(url, trust_env=False, timeout=60).cookies.values())
            if reached == {"one", "two"}:
                break
            time.sleep(0.1)
        else:
            pytest.fail(f"the proxy reached only {reached}")
        yield url
    assert not any("Traceback" in server.log or "Unexpected" in server.log for server in servers)


def test_from_upload_to_download_behind_the_proxy(browser, proxy):
    with browser.new_context(viewport={"width": 1366, "height": 768}, reduced_motion="reduce") as context:
        context.set_default_timeout(PATIENCE)
        context.add_init_script(WATCH_SOCKET)
        asked, failed = [], []
        context.on("request", lambda request: asked.append(request.url))
        context.on("response", lambda reply: reply.status >= 400 and failed.append(reply.url))
        page = context.new_page()

        page.goto(proxy)
        expect(home_link(page, "simulation")).to_be_visible()
        page.wait_for_function(
            "document.images.length > 5 && [...document.images].every(i => i.naturalWidth)"
        )
        home_link(page, "grouped_lorenz").click()
        expect(page).to_have_url(f"{proxy}grouped_lorenz")
        page.reload()  # now a link straight to a page
        expect(page.locator(".lz-area").first).to_be_visible()
        expect(page.locator(".js-plotly-plot .scatterlayer").first).to_be_visible()

        upload(page, "areas.csv", b"area,cases,people\nNorthby,9,900\nSouthby,10,100\n")
        expect(readout(page, "Gini, observed")).to_have_text("0.426")  # 10/19 - 1/10
        open_downloads(page)
        assert b"0.426" in download(page, format_button(page, "html"))
        pictures = download(page, format_button(page, "zip"))
        assert any(name.endswith(".png") for name in zipfile.ZipFile(io.BytesIO(pictures)).namelist())
    assert failed == [] and [url for url in asked if not url.startswith((proxy, "blob:", "data:"))] == []
