"""Where the server answers."""

import streamlit as st
from starlette.types import ASGIApp, Receive, Scope, Send

_HEALTH = "/_stcore/health"


def base_path() -> str:
    """Empty, or such as "/lab", however the option's slashes were typed."""
    return f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")


def address() -> str:
    """The home page's address, to print and to open."""
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    host = st.get_option("server.address")
    if host in (None, "0.0.0.0", "::"):
        host = st.get_option("browser.serverAddress")
    host = f"[{host}]" if ":" in host else host
    return f"{scheme}://{host}:{st.get_option('server.port')}{base_path()}/"


class HealthAtRoot:
    """Middleware that answers the health check outside the base path too. A container cannot know that."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("path") == _HEALTH:
            scope = {**scope, "path": base_path() + _HEALTH}
        await self._app(scope, receive, send)
