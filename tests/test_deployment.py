"""The server as docs/serving.md says to run it. All of it is on this machine."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import contextmanager
from urllib.parse import urlsplit

import httpx
import pytest
import streamlit as st
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from benchmarks.serving import serve
from benchmarks.visitor import Visitor
from lorenz_dashboard.server import launch
from lorenz_dashboard.server.address import address
from tests.helpers import ROOT

# Python runs this first in the server's process. Every attempt to reach a host is logged, and fails.
NO_NETWORK = """
import pathlib, sys

def refuse(event, arguments):
    looks_up = event in ("socket.getaddrinfo", "socket.gethostbyname") and arguments[0] != "127.0.0.1"
    if looks_up or (event in ("socket.connect", "socket.sendto") and arguments[1][0] != "127.0.0.1"):
        print("tried to reach", arguments, flush=True)
        raise OSError("no network")

sys.addaudithook(refuse)
pathlib.Path(__file__).with_name("in force").touch()
"""
# As if neither the project nor its development tools had been installed.
NOT_INSTALLED = """
installed = lambda folder: pathlib.Path(folder, "lorenz_core").exists() and not folder.endswith("clone")
sys.path[:] = [folder for folder in sys.path if not installed(folder)]
sys.modules.update(dict.fromkeys(["httpx", "hypothesis", "odf", "playwright", "psutil", "pytest", "xlwt"]))
"""


@contextmanager
def serve_offline(folder, *flags, script=None, first=""):
    (folder / "sitecustomize.py").write_text(NO_NETWORK + first)
    environment = {"PYTHONPATH": os.pathsep.join([str(folder), str(ROOT)]), "no_proxy": "*"}
    with serve(*flags, script=script, environment=environment) as server:
        assert (folder / "in force").exists()
        yield server


def accepts(url, origin):
    try:
        with connect(url.replace("http", "ws") + "/_stcore/stream", origin=origin, proxy=None):
            return True
    except InvalidStatus as refusal:
        assert refusal.response.status_code == 403
        return False


def test_streamlit_alone_would_look_up_its_address(tmp_path):
    """When this fails, `stop_address_look_ups` is no longer needed."""
    (script := tmp_path / "empty.py").touch()
    with serve_offline(tmp_path, script=script) as server:
        assert not accepts(server.url, "https://foreign.example")
    assert re.search("tried to reach.*checkip", server.log)


def test_a_foreign_origin_is_refused_with_no_look_up(tmp_path):
    with serve_offline(tmp_path, "--browser.serverAddress=lab.example") as server:
        assert not accepts(server.url, "https://foreign.example")
        assert accepts(server.url, server.url) and accepts(server.url, "https://lab.example")
    assert "tried to reach" not in server.log and "has changed" not in server.log


def container_health(port):
    command = re.search(r"CMD python (.*)", (ROOT / "Dockerfile").read_text())[1]
    environment = os.environ | {"STREAMLIT_SERVER_PORT": str(port)}
    return subprocess.run([sys.executable, *shlex.split(command)], env=environment, capture_output=True)


def test_with_a_base_path_the_printed_address_and_the_health_checks_answer():
    with serve("--server.baseUrlPath=/lab") as server, httpx.Client(trust_env=False, timeout=60) as web:
        assert "<title>Lorenz Lab</title>" in web.get(f"{server.url}/lab/").text
        assert web.get(f"{server.url}/lab", follow_redirects=True).url == f"{server.url}/lab/"
        assert web.get(f"{server.url}/lab/_stcore/health").text == "ok"
        assert container_health(urlsplit(server.url).port).returncode == 0
    assert f"is at {server.url}/lab/ " in server.log
    assert container_health(urlsplit(server.url).port).returncode == 1


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, "http://127.0.0.1:8501/"),
        ({"server.baseUrlPath": "lab"}, "http://127.0.0.1:8501/lab/"),
        ({"server.baseUrlPath": "/a/lab/"}, "http://127.0.0.1:8501/a/lab/"),
        ({"server.address": "0.0.0.0", "browser.serverAddress": "laptop"}, "http://laptop:8501/"),
        ({"server.address": "::1", "server.sslCertFile": "lab.pem"}, "https://[::1]:8501/"),
    ],
)
def test_the_address_that_is_opened(monkeypatch, options, expected):
    usual = {"server.address": "127.0.0.1", "server.port": 8501, "server.baseUrlPath": ""}
    opened = []
    monkeypatch.setattr(st, "get_option", (usual | options).get)
    monkeypatch.setattr(launch.READY, "wait", lambda: True)
    monkeypatch.setattr(launch.webbrowser, "open", opened.append)
    launch._open_when_ready()
    assert opened == [address()] == [expected]


def test_streamlit_runs_a_plain_clone(tmp_path):
    clone = tmp_path / "clone"
    for name in ("lorenz_core", "lorenz_dashboard", "pages", "data", ".streamlit"):
        shutil.copytree(ROOT / name, clone / name)
    script = shutil.copy(ROOT / "app.py", clone)
    with serve_offline(tmp_path, script=script, first=NOT_INSTALLED) as server, Visitor(server) as visitor:
        visitor.open("grouped_lorenz")
        visitor.choose("mode", "Upload")
        visitor.upload("areas.csv", b"area,cases,people\na,9,900\nb,10,100\n")
        while visitor.sees_progress:  # the worker process must find the clone too
            visitor.pause(1.1)
        assert visitor.readouts["Gini, observed"] == "0.426" and not visitor.errors
    assert "Lorenz Lab is at" in server.log and "tried to reach" not in server.log
