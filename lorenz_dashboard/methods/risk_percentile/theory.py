"""The section on risk percentile curves in theory, which is the same for every table."""

from functools import cache

import numpy as np
import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.reports.figure import Axis, Figure, Trace
from lorenz_dashboard.reports.report import (
    Block,
    Sheet,
)


@cache
def theory_blocks() -> list[Block]:
    curves = [lc.theoretical_risk_percentile(tau) for tau in (0.25, 0.5, 0.75)]
    percentiles = np.arange(999) / 1000
    traces = [
        Trace(f"tau = {curve.tau}", percentiles, curve.risk(percentiles), series=i)
        for i, curve in enumerate(curves)
    ]
    rows = [
        [
            curve.tau,
            curve.alpha,
            curve.attributable_risk.value,
            curve.parrc(0.1),
            curve.arrc(0.1),
            curve.arrc(0.5),
        ]
        for curve in curves
    ]
    shares = ["Attributable risk", "PARRC(0.1)", "ARRC(0.1)", "ARRC(0.5)"]
    return [
        (
            "These curves are not from your data. They are for an invented exposure that is low in most"
            " people (exponential), with an average risk of 5%. The larger tau is, the faster the risk"
            " rises: tau is the rise in log odds for each standard deviation of exposure, and alpha is the"
            " model's intercept."
        ),
        Figure(
            "Risk percentile curves in theory",
            Axis("Percentile of exposure", True),
            Axis("Risk", True),
            traces,
        ),
        Sheet("Theoretical curves", pd.DataFrame(rows, columns=["tau", "alpha", *shares]), shares),
    ]
