"""What the server process does apart from its pages: before the first visitor, and after each has left."""

import asyncio
import ctypes
import gc
import importlib
import sys
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from typing import Any

import streamlit as st
from starlette.formparsers import MultiPartParser
from streamlit import runtime

READY = threading.Event()
_SWEEP_SECONDS = 10
_SLOW_IMPORTS = (
    "lorenz_dashboard.run.page",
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


async def _release_memory() -> None:
    while True:
        await asyncio.sleep(_SWEEP_SECONDS)
        # Streamlit drops a closed tab's session, and so its upload, only when another tab closes. It has no
        # public way to do so on time; tests/test_server.py would notice if this one went.
        with suppress(AttributeError):
            manager: Any = runtime.get_instance()._session_mgr
            with manager._storage_lock:
                expired = manager._session_storage._cache.expire()
            while expired:  # emptied by hand, since Streamlit's own loop can keep a reference to the last one
                session = expired.pop()[1].session
                session.shutdown()
                session.session_state.clear()
                session._fragment_storage.clear()
        gc.collect()
        with suppress(AttributeError, OSError, TypeError):  # only glibc has this, and only glibc needs it
            ctypes.CDLL(None).malloc_trim(0)


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    # Starlette would spill any upload over 1 MB to a temporary file. Streamlit bounds its size.
    MultiPartParser.spool_max_size = sys.maxsize
    # Before any visitor, since two threads that import one large package can each see it half made.
    for name in _SLOW_IMPORTS:
        importlib.import_module(name)
    print(f"Lorenz Lab is at {address()} (Ctrl+C stops it)", flush=True)
    gc.freeze()  # the libraries never become garbage, so collections need not look at them
    sweeper = asyncio.create_task(_release_memory())
    READY.set()
    yield
    sweeper.cancel()
