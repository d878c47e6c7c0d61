"""How Streamlit starts in the browser. Whatever is not recognised here is left to Streamlit."""

import gzip
import re
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

import streamlit as st
from plotly.offline import get_plotlyjs
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers
from starlette.responses import HTMLResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send

from lorenz_dashboard.catalogue import PAGE_ENTRIES
from lorenz_dashboard.widgets.explorer import PLOTLY_ADDRESS

from .address import base_path
from .fallback import or_else

_BUILD = Path(st.__file__).parent / "static"
_PAGES = {"/", *(f"/{name}" for name in PAGE_ENTRIES)}
_SETUP = """<script>
// A link to a page would first look for the server below that page, and wait before it tried again.
window.__streamlit = {BACKEND_BASE_URL: new URL(".", location).href};
// The address follows every setting. Each change would be one more press of Back, which would undo nothing.
history.pushState = (state, title, address) => History.prototype[
  new URL(address ?? location, location).pathname === location.pathname ? "replaceState" : "pushState"
].call(history, state, title, address);
</script>"""

# Parts of Streamlit that stand between a page's address and its curve. It would fetch each when first used.
_FIRST_PARTS = ("BidiComponent", "ButtonGroup", "Checkbox")
_IMPORT = re.compile(r'(?:from|import)"\./([\w.-]+\.js)"')


def _preloads(page: str) -> str:
    """Links to those parts, and to all that they import and the page does not already name."""
    folder = _BUILD / "static/js"
    names = [path.name for part in _FIRST_PARTS for path in folder.glob(f"{part}.*.js")]
    for name in names:  # the list grows as it is read
        imported = _IMPORT.findall((folder / name).read_text("utf-8"))
        names += [each for each in dict.fromkeys(imported) if each not in names and each not in page]
    return "".join(f'<link rel="modulepreload" crossorigin href="./static/js/{name}">' for name in names)


def _swap(page: str, old: str, new: str) -> str:
    at = page.index(old)
    return page[:at] + new + page[at + len(old) :]


@cache
def _page() -> str | None:
    """Streamlit's page, made to fetch at once what a curve needs."""
    plotly = f'<link rel="preload" as="script" href="./{PLOTLY_ADDRESS}">'
    with or_else("pages open more slowly, and each changed setting is a step for the Back button"):
        page = (_BUILD / "index.html").read_text("utf-8")
        page = _swap(page, "<title>Streamlit</title>", f"<title>Lorenz Lab</title>{_SETUP}")
        return _swap(page, "</head>", f"{plotly}{_preloads(page)}</head>")
    return None


@cache
def _scripts() -> dict[str, Callable[[], bytes]]:
    """How to read each script, by its address."""
    scripts: dict[str, Callable[[], bytes]] = {f"/{PLOTLY_ADDRESS}": lambda: get_plotlyjs().encode()}
    with or_else("its scripts are sent uncompressed"):
        for path in (_BUILD / "static/js").iterdir():
            if path.suffix == ".js":
                scripts[f"/static/js/{path.name}"] = path.read_bytes
    return scripts


@cache
def _compressed(path: str) -> bytes:
    """Streamlit sends its scripts uncompressed, which is slow when a whole room shares one network."""
    return gzip.compress(_scripts()[path](), compresslevel=6)


def compress_first_scripts() -> None:
    """Compress the scripts that the page names, which the first visitor would otherwise wait for."""
    for path in _scripts():
        if path in (_page() or ""):
            _compressed(path)


class QuickStart:
    """Middleware that answers for the pages' addresses and for Streamlit's scripts."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        response = await _answer(scope) if scope.get("method") == "GET" else None
        await (response or self._app)(scope, receive, send)


async def _answer(scope: Scope) -> Response | None:
    if not scope["path"].startswith(base_path()):
        return None
    path = scope["path"].removeprefix(base_path())
    if path in _PAGES and (page := _page()):
        return HTMLResponse(page, headers={"Cache-Control": "no-cache"})
    if path in _scripts():
        return await _script(path, "gzip" in Headers(scope=scope).get("accept-encoding", ""))
    return None


async def _script(path: str, compress: bool) -> Response:
    # A script's name holds its digest or its version, so a browser may keep it.
    headers = {"Cache-Control": "public, immutable, max-age=31536000", "Vary": "Accept-Encoding"}
    if compress:
        headers["Content-Encoding"] = "gzip"
    content = await run_in_threadpool(partial(_compressed, path) if compress else _scripts()[path])
    return Response(content, media_type="text/javascript", headers=headers)
