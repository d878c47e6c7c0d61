"""At every stop, each mark sits on its drawn curve and carries the finding's own numbers."""

import re

import numpy as np
import pytest

from lorenz_dashboard.reports.figure import GREY, colour_of
from tests.pages.driver import Visitor

SPLITS = {
    "grouped_lorenz": ("testis_cancer", "age_to"),
    "concentration": None,
    "case_control": None,
    "lognormal": ("tuberculosis", "sex"),
    "risk_percentile": None,
    "lifespan": None,
    "seasonality": None,
    "diagnostic": None,
}


def check_marks_are_on_their_curves(explorer):
    lines = [
        trace
        for trace in explorer["figure"]["data"]
        if trace["visible"]
        and trace.get("mode") == "lines"
        and "fill" not in trace
        and trace["line"]["color"] != colour_of(GREY)
    ]
    for stop in explorer["stops"]:
        assert stop["marks"]
        for mark, line in zip(stop["marks"], lines, strict=False):
            assert line["line"]["color"] == mark["colour"]
            left, right = np.interp([mark["x"] - 1e-5, mark["x"] + 1e-5], line["x"], line["y"])
            assert min(left, right) - 0.002 <= mark["y"] <= max(left, right) + 0.002, stop["text"]


@pytest.mark.parametrize("name", SPLITS)
def test_a_mark_follows_the_curve_and_the_finding(name):
    page = Visitor(name, every_stop=True)
    check_marks_are_on_their_curves(page.explorer)
    for stop in page.explorer["stops"]:
        label = stop["marks"][0]["up"]["label"]
        assert re.search(rf" {re.escape(label.split()[0])} ", stop["finding"]), (label, stop["finding"])
    assert 3 <= len(page.tabs) <= 5
    if SPLITS[name]:
        table, column = SPLITS[name]
        page.set_named("example", table).set_named("split", column)
        check_marks_are_on_their_curves(page.explorer)
        assert len(page.tabs) <= 5


def test_groups_named_beside_an_adjusted_curve_are_said_to_be_as_observed():
    page = Visitor("grouped_lorenz").upload("anencephaly.csv").confirm().drag(16)
    assert page.stop["named"] == "Highest as observed (some perhaps by chance): Oct and part of Dec."
