"""An estimate and its limits share their decimals, and show no more than the interval supports."""

import re

import numpy as np
import pandas as pd
import pytest

import lorenz_core as lc
from lorenz_dashboard.reports import formats
from lorenz_dashboard.reports.report import Readout, sheet

STYLES = ["index", "number", "ratio", "count", "percent", "whole_percent", "points"]


@pytest.mark.parametrize(
    ("figures", "style", "text"),
    [
        ((7.468, 2.82, 22.475), "number", "7.5 (2.8 to 22.5)"),
        ((0.13412, 0.13371, 0.13444), "whole_percent", "13.4%"),
        ((0.13412, 0.1329, 0.1353), "whole_percent", "13.4% (13.3% to 13.5%)"),
        ((0.485792, 0.485701, 0.485883), "number", "0.4858 (0.4857 to 0.4859)"),
        ((0.226, 0.0414, 0.421), "index", "0.23 (0.04 to 0.42)"),
        ((0.718, 0.637, 0.77), "index", "0.718 (0.637 to 0.770)"),
        ((30.2, 0.74, 912.0), "ratio", "30.20 (0.74 to 912.00)"),
        ((0.0091, -0.1467, 0.168), "points", "1 (−15 to 17)"),
        ((0.004, 0.0, 0.3), "whole_percent", "0.4% (0.0% to 30.0%)"),
        ((0.9996,), "whole_percent", "99.96%"),
        ((2.5, 1.2, np.inf), "ratio", "2.50 (1.20 to infinity)"),
        ((1.0, 1.0, 1.0), "percent", "100.0% (100.0% to 100.0%)"),
        ((np.nan,), "index", "undefined"),
    ],
)
def test_worked_examples(figures, style, text):
    assert formats.with_limits(lc.Estimate(*figures), getattr(formats, style)) == text


@pytest.mark.parametrize("name", STYLES)
def test_any_estimate_shares_its_decimals_with_its_limits(name):
    style, rng = getattr(formats, name), np.random.default_rng(0)
    for _ in range(500):
        value = rng.choice([-1, 1]) * 10 ** rng.uniform(-3, 3)
        below, above = abs(value) * 10 ** rng.uniform(-2, 0.5, 2)
        estimate = lc.Estimate(value, value - below, value + above)
        readout = Readout("", estimate, "", style)
        assert formats.with_limits(estimate, style) == f"{readout.text} ({readout.detail})"

        texts = re.findall(r"−?[\d,]+\.?\d*", f"{readout.text} {readout.detail}")
        (decimals,) = {len(text.partition(".")[2]) for text in texts}
        step = 10.0**-decimals
        true = style.factor * np.array([value, estimate.low, estimate.high])
        shown = [float(text.replace("−", "-").replace(",", "")) for text in texts]
        assert shown == pytest.approx(true, abs=0.501 * step)
        # A digit finer than a hundredth of the margin is there only to give a small number two figures.
        sizes = [(true[2] - true[1]) / 2, abs(true[0]), *([abs(true[1])] if style.relative else [])]
        assert decimals == 0 or step >= min(sizes) / 100


def test_a_tables_limits_share_their_estimates_decimals():
    frame = pd.DataFrame({"ratio": [7.468, 3.2], "low": [2.82, 1.1], "high": [122.475, 9.0]})
    table = sheet("", frame, {"ratio": "Ratio", "low": "From", "high": "To"})
    assert [table.number_format(name) for name in table.frame] == [",.1f"] * 3
