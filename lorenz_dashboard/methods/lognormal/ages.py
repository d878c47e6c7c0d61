"""The cases by age, which stand beside the curve with the oldest share marked."""

import math

import numpy as np

import lorenz_core as lc
from lorenz_dashboard.reports.figure import Axis, Bracket, Figure, Mark, Trace
from lorenz_dashboard.reports.lit_bars import COMPANION_HEIGHT
from lorenz_dashboard.reports.report import Companion

_MOST_TICKS = 9


def age_of_the_oldest(result: lc.Lognormal, oldest: float) -> float:
    """The age at which this oldest share of the cases starts: fitted, or as observed if the fit is poor."""
    if not result.poor_fit:
        return float(result.quantile(1 - oldest))
    age = np.interp(1 - oldest, result.observed_quantiles["share"], result.observed_quantiles["age"])
    if result.open_band_end is not None:  # the table tells no ages apart within the open band
        age = min(age, result.table["lower"].iloc[-1])
    return float(age)


def _figure(result: lc.Lognormal) -> Figure:
    """Band number n runs from n to n + 1 across, however many years it holds."""
    table = result.table
    hover = [f"{row.band}\n{row.cases:,.0f} cases" for row in table.itertuples()]
    bars = Trace("Cases", np.arange(len(table)) + 0.5, table["cases"], "bars", hover=hover)
    step = math.ceil(len(table) / _MOST_TICKS)
    ticks = {float(place): f"{age:g}" for place, age in list(enumerate(table["lower"]))[::step]}
    return Figure(
        "Cases in each age band",
        Axis("Age", range=(0, len(table)), ticks=ticks),
        Axis("Cases", range=(0, 1.1 * table["cases"].max())),
        [bars],
        height=COMPANION_HEIGHT,
    )


def companion(result: lc.Lognormal, oldest: float) -> Companion:
    age, table = age_of_the_oldest(result, oldest), result.table
    lower, upper = table["lower"].to_numpy(float), table["upper"].to_numpy(float)
    band = max(int(np.searchsorted(lower, age, side="right")) - 1, 0)
    place = band + float(np.clip((age - lower[band]) / (upper[band] - lower[band]), 0, 1))
    mark = Mark(place, table["cases"].iloc[band], Bracket(place, len(table), f"oldest {oldest:.0%}"))
    return Companion(lambda: _figure(result), [mark])
