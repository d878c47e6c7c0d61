"""The `lorenz-lab` command: start the dashboard, and open it in a browser once it answers."""

import os
import socket
import sys
import threading
import time
import webbrowser

from .paths import APP


def _open_when_ready() -> None:
    """Streamlit opens no browser for an `st.App`. Its settings are final once its runtime exists."""
    from streamlit import config, runtime

    for _ in range(600):
        time.sleep(0.2)
        if not runtime.exists():
            continue
        if config.get_option("server.headless"):
            return
        address, port = config.get_option("server.address"), config.get_option("server.port")
        host = "127.0.0.1" if address in (None, "0.0.0.0", "::") else address
        try:
            socket.create_connection((host, port), timeout=1).close()
        except OSError:
            continue
        webbrowser.open(
            f"http://{f'[{host}]' if ':' in host else host}:{port}/{config.get_option('server.baseUrlPath')}"
        )
        return


def main() -> None:
    """Any arguments are Streamlit's own, such as `--server.port 8600`."""
    # The matrices are small, so extra threads only take cores away from other visitors.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from streamlit.web.cli import main as streamlit

    threading.Thread(target=_open_when_ready, daemon=True).start()
    streamlit(["run", str(APP), *sys.argv[1:]], prog_name="streamlit")


if __name__ == "__main__":
    main()
