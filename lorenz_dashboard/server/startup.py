"""How Streamlit starts in the browser. Whatever is not recognised here is left to Streamlit."""

import gzip
from functools import cache
from importlib.resources import files
from pathlib import Path
from urllib.parse import quote

import streamlit as st
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers
from starlette.responses import FileResponse, HTMLResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send

from lorenz_dashboard.catalogue import PAGE_ENTRIES
from lorenz_dashboard.paths import MARK
from lorenz_dashboard.widgets.explorer import PLOTLY_ADDRESS

_BUILD = Path(st.__file__).parent / "static"
_PAGES = {"/", *(f"/{name}" for name in PAGE_ENTRIES)}
_SCRIPTS = {f"/static/js/{path.name}": path for path in _BUILD.glob("static/js/*.js")}
_PLOTLY = Path(str(files("plotly") / "package_data" / "plotly.min.js"))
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
    """Streamlit's page, made to fetch Plotly at once. It would wait until the first figure had arrived."""
    plotly = f'<link rel="preload" as="script" href="./{PLOTLY_ADDRESS}">'
    page = (_BUILD / "index.html").read_text("utf-8")
    page = page.replace("<title>Streamlit</title>", f"<title>Lorenz Lab</title>{_SETUP}")
    page = page.replace("./favicon.png", f"data:image/svg+xml,{quote(MARK.read_text('utf-8'))}")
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
    if script := _PLOTLY if path == f"/{PLOTLY_ADDRESS}" else _SCRIPTS.get(path or ""):
        return await _script(script, "gzip" in Headers(scope=scope).get("accept-encoding", ""))
    return None


async def _script(script: Path, compress: bool) -> Response:
    # A script's name holds its digest or its version, so a browser may keep it.
    headers = {"Cache-Control": "public, immutable, max-age=31536000", "Vary": "Accept-Encoding"}
    if not compress:
        return FileResponse(script, media_type="text/javascript", headers=headers)
    content = await run_in_threadpool(_compressed, script)
    return Response(content, media_type="text/javascript", headers=headers | {"Content-Encoding": "gzip"})
