"""Words and tables that fit any estimate, whether a rate or an amount such as life expectancy."""

import lorenz_core as lc
from lorenz_dashboard.reports import formats
from lorenz_dashboard.reports.report import Readout

HEADINGS = {
    "group": "Group",
    "level": "Level",
    "estimate": "Estimate",
    "estimate_low": "Low",
    "estimate_high": "High",
    "population": "Population",
    "ratio": "Times the average",
    "mid_rank": "Middle rank%",
    "fitted": "Fitted",
    "cumulative_population": "Cumulative population%",
    "cumulative_total": "Cumulative total%",
}


def against_average(held: lc.Estimate, share: float) -> str:
    """ "1.08 times the average (1.06 to 1.10)", of the `share` of people who hold so much of the total."""
    low, high = (None if limit is None else limit / share for limit in (held.low, held.high))
    ratio = lc.Estimate(held.value / share, low, high)
    return (
        f"{formats.value_of(ratio, formats.ratio)} times the average{formats.bracket(ratio, formats.ratio)}"
    )


def holding(held: lc.Estimate) -> str:
    return (
        f"On the curve, these people have {formats.value_of(held, formats.whole_percent)} of the total for"
        " everyone."
    )


def mean_readout(mean: lc.Estimate) -> Readout:
    return Readout(
        "Average", mean, "The average for everyone: a larger group counts for more.", formats.number
    )
