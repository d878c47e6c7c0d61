"""A real dashboard on a free loopback port, for the browser tests and the benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def find_chromium() -> str | None:
    found = map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])
    return os.environ.get("CHROMIUM") or next(filter(None, found), None)


@dataclass
class Server:
    """`log` is filled in when it stops."""

    url: str
    pid: int
    log: str = ""


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def _wait_for_examples(log: Path) -> None:
    for _ in range(3000):
        if "The examples are ready" in log.read_text():
            return
        time.sleep(0.1)
    raise RuntimeError(f"the server did not work out its examples:\n{log.read_text()}")


def _users_environment() -> dict[str, str]:
    """The tests and benchmarks limit their own BLAS threads. The server must do that for itself."""
    return {name: value for name, value in os.environ.items() if name != "OPENBLAS_NUM_THREADS"}


@contextmanager
def serve(
    *flags: str, script: Path | None = None, environment: Mapping[str, str] | None = None, warm: bool = False
) -> Iterator[Server]:
    """With a `script`, plain `streamlit run` starts that in place of the `lorenz-lab` command.

    A `warm` server works out the examples, as it does for its users, and is handed over once it has.
    """
    port = free_port()
    command = [
        sys.executable,
        "-m",
        *(
            ["streamlit", "run", str(script), "--browser.gatherUsageStats=false"]
            if script
            else ["lorenz_dashboard.cli"]
        ),
        f"--server.port={port}",
        "--server.headless=true",
        *flags,
    ]
    with tempfile.TemporaryDirectory() as folder, Path(folder, "log").open("a+") as log:
        settings = _users_environment() | {
            "PYTHONPATH": str(ROOT),
            "TMPDIR": folder,
            "STREAMLIT_SERVER_ADDRESS": "127.0.0.1",
            "LORENZ_LAB_WARM_UP": str(int(warm)),
            **(environment or {}),
        }
        process = subprocess.Popen(command, cwd=folder, env=settings, stdout=log, stderr=log)
        server = Server(f"http://127.0.0.1:{port}", process.pid)
        try:
            for _ in range(600):
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                if process.poll() is not None:
                    log.seek(0)
                    raise RuntimeError(f"the server did not start:\n{log.read()}")
                time.sleep(0.1)
            if warm:
                _wait_for_examples(Path(log.name))
            yield server
        finally:
            process.kill()
            process.wait()
            log.seek(0)
            server.log = log.read()
