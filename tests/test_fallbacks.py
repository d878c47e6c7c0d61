"""If a private name in Streamlit or Starlette moves, the server carries on and says so once."""

import asyncio
from types import SimpleNamespace

import httpx
import pytest
from starlette.formparsers import MultiPartParser
from starlette.responses import PlainTextResponse
from streamlit import net_util, runtime

from lorenz_dashboard.server import fallback, privacy, startup
from lorenz_dashboard.widgets.explorer import PLOTLY_ADDRESS


@pytest.fixture(autouse=True)
def fresh_server(monkeypatch):
    monkeypatch.setattr(fallback, "_reported", set())
    yield
    startup._page.cache_clear()
    startup._scripts.cache_clear()


@pytest.mark.parametrize(
    ("change", "consequence"),
    [
        (privacy.stop_address_look_ups, "outside service"),
        (privacy.keep_uploads_off_disk, "temporary file"),
        (privacy.drop_expired_sessions, "stay in memory"),
    ],
)
def test_a_moved_name_is_logged_once(monkeypatch, caplog, change, consequence):
    monkeypatch.delattr(net_util, "get_external_ip")
    monkeypatch.delattr(MultiPartParser, "spool_max_size")
    monkeypatch.setattr(runtime, "get_instance", SimpleNamespace)
    change()
    change()
    (message,) = caplog.messages
    assert consequence in message and "requirements.txt" in message


@pytest.mark.parametrize("index", [None, "<html><head><title>Another</title></head></html>"])
def test_a_moved_or_changed_page_is_left_to_streamlit(monkeypatch, caplog, tmp_path, index):
    monkeypatch.setattr(startup, "_BUILD", tmp_path)
    if index:
        (tmp_path / "index.html").write_text(index)
    server = httpx.ASGITransport(startup.QuickStart(PlainTextResponse("Streamlit's own")))

    def get(path):
        web = httpx.AsyncClient(transport=server, headers={"Accept-Encoding": "identity"})
        return asyncio.run(web.get(f"http://127.0.0.1{path}")).text

    for path in ("/", "/screening", "/static/js/index.js"):
        assert get(path) == "Streamlit's own"
    assert "plotly.js" in get(f"/{PLOTLY_ADDRESS}")[:100]
    page, scripts = (record.message for record in caplog.records if record.name == "lorenz_lab")
    assert "more slowly" in page and "uncompressed" in scripts
