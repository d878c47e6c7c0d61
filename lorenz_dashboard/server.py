"""What the server process does once, before its first visitor."""

import importlib
import sys
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import streamlit as st
from starlette.formparsers import MultiPartParser

READY = threading.Event()
_SLOW_IMPORTS = (
    "lorenz_dashboard.page",
    "plotly.graph_objects",
    "statsmodels.genmod.generalized_linear_model",
    "scipy.optimize",
)


def address() -> str:
    host = st.get_option("server.address")
    if host in (None, "0.0.0.0", "::"):
        host = st.get_option("browser.serverAddress")
    host = f"[{host}]" if ":" in host else host
    return f"http://{host}:{st.get_option('server.port')}/{st.get_option('server.baseUrlPath')}"


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    # Starlette would spill any upload over 1 MB to a temporary file. Streamlit bounds its size.
    MultiPartParser.spool_max_size = sys.maxsize
    # Before any visitor, since two threads that import one large package can each see it half made.
    for name in _SLOW_IMPORTS:
        importlib.import_module(name)
    print(f"Lorenz Lab is at {address()} (Ctrl+C stops it)", flush=True)
    READY.set()
    yield
