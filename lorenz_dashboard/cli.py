"""The `lorenz-lab` command: start the dashboard, and open it in a browser once it answers."""

import os
import runpy
import sys
import threading
import webbrowser

import streamlit as st

from .paths import APP
from .server.address import address
from .server.lifespan import READY


def _open_when_ready() -> None:
    """Streamlit opens no browser for an `st.App`."""
    READY.wait()
    if not st.get_option("server.headless"):
        webbrowser.open(address())


def main() -> None:
    """Any arguments are Streamlit's own, such as `--server.port 8600`."""
    # The matrices are small, so extra threads only take cores away from other visitors.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    threading.Thread(target=_open_when_ready, daemon=True).start()
    sys.argv = ["streamlit", "run", str(APP), *sys.argv[1:]]
    runpy.run_module("streamlit", run_name="__main__")


if __name__ == "__main__":
    main()
