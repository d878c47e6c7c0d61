"""The running server: what it keeps, and how visitors' slow work shares it."""

import re

import httpx
import numpy as np
import pytest

import lorenz_core as lc
from benchmarks.serving import serve
from benchmarks.visitor import Visitor
from lorenz_dashboard.catalogue import PAGE_ENTRIES
from lorenz_dashboard.reports.curves import curve_line
from tests.helpers import eventually


def test_an_upload_is_let_go_after_its_visitor_leaves_and_is_never_logged():
    with serve("--server.disconnectedSessionTTL=1") as server:

        def held():
            return re.search(
                "UploadedFileManager", httpx.get(f"{server.url}/_stcore/metrics", trust_env=False).text
            )

        with Visitor(server) as visitor:
            visitor.open("grouped_lorenz")
            visitor.choose("mode", "Upload")
            visitor.upload("secret.csv", b"area,cases,people\nsecret,9,900\nb,10,100\n")
            assert visitor.readouts["Gini, observed"] == "0.426" and held()
            visitor.drag(0.5)
            assert visitor.stop["text"] == "50%" and not visitor.errors
        assert eventually(lambda: not held())
    assert "secret" not in server.log and "has changed" not in server.log


@pytest.mark.parametrize("base", ["", "/lab"])
def test_a_page_loads_plotly_at_once_and_scripts_come_compressed(base):
    with (
        serve(f"--server.baseUrlPath={base}") as server,
        httpx.Client(base_url=server.url + base, trust_env=False, timeout=60) as web,
    ):
        page = web.get("/screening").text
        assert "<title>Lorenz Lab</title>" in page
        (plotly,) = re.findall(r'href="\.(/assets/plotly[^"]+)"', page)
        streamlits = re.findall(r'src="\.(/static/js/index[^"]+)"', page)[0]
        for script, shrinks in ((plotly, 3), (streamlits, 2)):
            small, plain = web.get(script), web.get(script, headers={"Accept-Encoding": "identity"})
            assert small.content == plain.content
            assert small.num_bytes_downloaded < len(plain.content) / shrinks


def test_a_long_curve_is_thinned_without_visible_change():
    curve = lc.lorenz(np.random.default_rng(0).pareto(1.2, 300_000), resamples=0).curve
    line = curve_line("", curve)
    assert len(line.x) <= 2000 and np.abs(np.interp(curve.x, line.x, line.y) - curve.y).max() < 0.002


def test_the_examples_are_worked_out_before_anyone_asks():
    with serve(warm=True) as server, Visitor(server) as visitor:
        for page in PAGE_ENTRIES:
            visitor.open(page)
            assert not visitor.sees_progress and not visitor.errors, page
    assert "has changed" not in server.log and "Unexpected" not in server.log
