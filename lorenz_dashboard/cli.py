"""The `lorenz-lab` command: start the dashboard, and open it in a browser once it answers."""

import os
import sys
import threading
import webbrowser

import streamlit as st
from streamlit.web.cli import main as streamlit

from .paths import APP
from .server import lifespan as server


def _open_when_ready() -> None:
    """Streamlit opens no browser for an `st.App`."""
    server.READY.wait()
    if not st.get_option("server.headless"):
        webbrowser.open(server.address())


def main() -> None:
    """Any arguments are Streamlit's own, such as `--server.port 8600`."""
    # The matrices are small, so extra threads only take cores away from other visitors.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    threading.Thread(target=_open_when_ready, daemon=True).start()
    streamlit(["run", str(APP), *sys.argv[1:]], prog_name="streamlit")


if __name__ == "__main__":
    main()
