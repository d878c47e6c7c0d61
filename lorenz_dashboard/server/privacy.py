"""Changes to Streamlit that keep our promises: no outside request, and uploads only briefly in memory."""

import sys
from importlib import import_module
from typing import Any

from .fallback import or_else, replace


def stop_address_look_ups() -> None:
    """Before it refuses an unknown origin, Streamlit asks whether that is one of this machine's addresses."""
    with or_else("a connection from an unknown origin may make it ask an outside service for our address"):
        for name in ("get_external_ip", "get_internal_ip"):
            replace(import_module("streamlit.net_util"), name, lambda: None)


def keep_uploads_off_disk() -> None:
    """Starlette would spill any upload over 1 MB to a temporary file. Streamlit bounds its size."""
    with or_else("a large upload may pass through a temporary file"):
        replace(import_module("starlette.formparsers").MultiPartParser, "spool_max_size", sys.maxsize)


def drop_expired_sessions() -> None:
    """Streamlit has no public way to drop a closed tab's session, and so its upload, on time."""
    with or_else("a closed tab's upload may stay in memory until another tab closes"):
        manager: Any = import_module("streamlit.runtime").get_instance()._session_mgr
        with manager._storage_lock:
            expired = manager._session_storage._cache.expire()
        while expired:  # emptied by hand, since Streamlit's own loop can keep a reference to the last one
            session = expired.pop()[1].session
            session.shutdown()
            session.session_state.clear()
            session._fragment_storage.clear()
