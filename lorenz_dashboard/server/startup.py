"""How Streamlit starts in the browser. Whatever is not recognised here is left to Streamlit."""

import gzip
from functools import cache
from pathlib import Path

import streamlit as st
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers
from starlette.responses import HTMLResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send

from lorenz_dashboard.catalogue import PAGE_ENTRIES

_BUILD = Path(st.__file__).parent / "static"
_PAGES = {"/", *(f"/{name}" for name in PAGE_ENTRIES)}
_SCRIPTS = {f"/static/js/{path.name}": path for path in _BUILD.glob("static/js/*.js")}
_SETUP = """<script>
// A link to a page would first look for the server below that page, and wait before it tried again.
window.__streamlit = {BACKEND_BASE_URL: new URL(".", location).href};
// The address follows every setting. Each change would be one more press of Back, which would undo nothing.
history.pushState = (state, title, address) => History.prototype[
  new URL(address ?? location, location).pathname === location.pathname ? "replaceState" : "pushState"
].call(history, state, title, address);
</script>"""


@cache
def _page() -> str:
    """Streamlit's page, made to load Plotly at once. It would wait until the first figure had arrived."""
    plotly = "".join(
        f'<script type="module" async crossorigin src=".{address}"></script>'
        for address, path in _SCRIPTS.items()
        if path.name.startswith("PlotlyChart.")
    )
    page = (_BUILD / "index.html").read_text("utf-8")
    page = page.replace("<title>Streamlit</title>", f"<title>Lorenz Lab</title>{_SETUP}")
    return page.replace("</head>", f"{plotly}</head>")


@cache
def _compressed(script: Path) -> bytes:
    """Streamlit sends its scripts uncompressed, which is slow when a whole room shares one network."""
    return gzip.compress(script.read_bytes(), compresslevel=6)


class QuickStart:
    """Middleware that answers for the pages' addresses and for Streamlit's scripts."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        response = await _answer(scope) if scope.get("method") == "GET" else None
        await (response or self._app)(scope, receive, send)


async def _answer(scope: Scope) -> Response | None:
    base = f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")
    path = scope["path"][len(base) :] if scope["path"].startswith(base) else None
    if path in _PAGES:
        return HTMLResponse(_page(), headers={"Cache-Control": "no-cache"})
    if path in _SCRIPTS and "gzip" in Headers(scope=scope).get("accept-encoding", ""):
        headers = {
            "Cache-Control": "public, immutable, max-age=31536000",  # a script's name holds its digest
            "Content-Encoding": "gzip",
            "Vary": "Accept-Encoding",
        }
        content = await run_in_threadpool(_compressed, _SCRIPTS[path])
        return Response(content, media_type="text/javascript", headers=headers)
    return None
