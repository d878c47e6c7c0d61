"""The tables of the risk percentile page."""

from collections.abc import Iterator

import lorenz_core as lc
from lorenz_dashboard.reports.formats import number
from lorenz_dashboard.reports.report import (
    Block,
    readout_sheet,
    sheet,
    with_limit_headings,
)

from .readouts import headline, more_readouts


def table_blocks(result: lc.RiskPercentile, percentile: float) -> Iterator[Block]:
    headings = {"percentile": "Percentile or share%", "exposure": "Exposure"}
    headings |= with_limit_headings(
        {"relative_risk": "RRPC", "risk": "RPC%", "parrc": "PARRC%", "arrc": "ARRC%"}
    )
    yield sheet(
        "The curves",
        result.table,
        headings,
        "RRPC is the risk relative to the reference, and RPC is the absolute risk. PARRC is the share of all"
        " cases removed, and ARRC is the share of the excess removed. For those last two, the first column"
        " is the share of people whose exposure is changed.",
    )
    headings = {
        "percentile_from": "From percentile%",
        "percentile_to": "To percentile%",
        "exposure_from": "From",
        "exposure_to": "To",
        "relative_risk": "Mean relative risk",
    }
    yield sheet("Quantile groups", result.steps, headings)
    yield readout_sheet([*headline(result, percentile), *more_readouts(result)])
    yield (
        "The pieces of the fitted curve join at these exposures (knots):"
        f" {', '.join(map(number, result.knots)) or 'none (a straight line)'}. {result.cases:,} cases among"
        f" {result.rows:,} people."
    )
