"""Starting the dashboard, and opening it in a browser once it answers."""

import runpy
import sys
import threading
import webbrowser

import streamlit as st

from lorenz_dashboard.paths import APP

from .address import address
from .lifespan import READY


def _open_when_ready() -> None:
    """Streamlit opens no browser for an `st.App`."""
    READY.wait()
    if not st.get_option("server.headless"):
        webbrowser.open(address())


def launch(flags: list[str]) -> None:
    """The flags are Streamlit's own, such as `--server.port 8600`."""
    threading.Thread(target=_open_when_ready, daemon=True).start()
    sys.argv = ["streamlit", "run", str(APP), *flags]
    runpy.run_module("streamlit", run_name="__main__")
