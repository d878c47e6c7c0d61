"""The one view of time: an index in each period with its interval and trend, and what that says in words."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

import lorenz_core as lc
from lorenz_core.inference.intervals import rescale

from . import formats
from .figure import Axis, Bracket, Figure, Mark, Trace
from .report import Block, Method, Readout, sheet

_MOST_TICKS, _ROOM_FOR_TICKS = 8, 48  # the second is in characters, across a timeline on a phone
_SLIGHT = 0.05  # a share too small to be worth a sentence
_HARDLY = 0.01  # a relative change that is not called a rise or a fall
SAID_ASIDE = ("noise-kept", "noisy-periods")  # notes that belong right under the finding
METHOD = (
    "The index was worked out for each period from that period's rows alone. A straight line was then fitted"
    " through the indices, with the more precise periods counting for more. Each period's weight is 1"
    " divided by the sum of its own variance and the variance about the line (DerSimonian and Laird's"
    " estimate). The slope has the Knapp-Hartung interval. Periods were taken to be independent."
)


@dataclass(frozen=True)
class Wording:
    """What is followed. The `overall` level and the `absolute` gap are shown `times` their values."""

    index: str
    overall: str
    absolute: str
    times: float = 1
    unit: str = ""


OF_AGES = Wording("Gini of age", "median age", "The average gap between two cases' ages.", unit=" years")
OF_LIVES = Wording(
    "Gini of life span", "life expectancy", "The average gap between two lives.", unit=" years"
)


def timeline(title: str, series: Mapping[str, pd.DataFrame], height: int = 360) -> Figure:
    """Each series has "period", "position" and "index", and perhaps "low", "high" and "fitted"."""
    traces = []
    for number, (name, table) in enumerate(series.items()):
        time, is_alone = table["position"], len(series) == 1
        if "low" in table and table["low"].notna().all():
            traces.append(
                Trace(name, time, table["low"], "band", number, table["low"], table["high"], legend=False)
            )
        if "fitted" in table:
            colour = 1 if is_alone else number
            traces.append(
                Trace(
                    "Trend" if is_alone else name,
                    time,
                    table["fitted"],
                    series=colour,
                    legend=False,
                    style="dash",
                )
            )
        hover = [
            f"{period}: {formats.number(value)}"
            for period, value in zip(table["period"], table["index"], strict=True)
        ]
        traces.append(
            Trace(name, time, table["index"], "points", number, hover=hover, size=6, legend=not is_alone)
        )
    periods = pd.concat(table[["position", "period"]] for table in series.values()).drop_duplicates(
        "position"
    )
    return Figure(title, _time_axis(periods.sort_values("position")), Axis(), traces, height=height)


def _time_axis(periods: pd.DataFrame) -> Axis:
    most = max(2, min(_MOST_TICKS, _ROOM_FOR_TICKS // (periods["period"].str.len().max() + 2)))
    shown = periods.iloc[:: math.ceil(len(periods) / most)]
    margin = 0.03 * np.ptp(periods["position"]) or 1
    ends = periods["position"].min() - margin, periods["position"].max() + margin
    return Axis(range=ends, ticks=dict(zip(shown["position"], shown["period"], strict=True)))


def period_mark(result: lc.OverTime, period: str) -> Mark:
    row = result.table.set_index("period").loc[period]
    return Mark(row["position"], row["index"], Bracket(row["position"], row["position"], period))


def finding(result: lc.OverTime, wording: Wording) -> str:
    """Whether the inequality widened or narrowed, by how much, and what the overall level did."""
    table, change = result.table, result.trend.change
    span = f"From {table['period'].iloc[0]} to {table['period'].iloc[-1]}"
    if result.verdict == "unclear":
        moved = f"changed by {formats.with_limits(change, formats.index)}"
        lead = f"{span} it is unclear whether the inequality widened or narrowed"
    else:
        size = change if change.value > 0 else rescale(change, -1)
        moved = f"{'rose' if change.value > 0 else 'fell'} by {formats.with_limits(size, formats.index)}"
        lead = f"{span} the inequality {'changed sides' if result.verdict == 'reversed' else result.verdict}"
    return f"{lead}: along its trend, the {wording.index} {moved}. {_overall(result, wording)}"


def _overall(result: lc.OverTime, wording: Wording) -> str:
    first, last = wording.times * result.table["overall"].dropna().iloc[[0, -1]]
    verb = "rose" if last > first else "fell"
    if abs(last - first) <= _HARDLY * abs(first):
        verb = "hardly moved,"
    return f"The {wording.overall} {verb} from {_briefly(first)} to {_briefly(last)}{wording.unit}."


def _briefly(value: float) -> str:
    return formats.number(float(f"{value:.3g}"))


def aside(result: lc.OverTime) -> str:
    """Where the absolute gap tells another story, and how much of the observed change is only noise."""
    said = [note.message for note in result.notes if note.code in SAID_ASIDE]
    relative, absolute = result.verdict, result.absolute_verdict
    if absolute in ("widened", "narrowed") and relative != absolute:
        said.append(f"The index compares gaps with the overall level. In absolute terms the gap {absolute}.")
    share = result.share_from_counts
    if share is not None and abs(share) >= _SLIGHT:
        observed = lc.index_trend(result.table["period"], result.table["observed"], None).slope.value
        change = f"the observed Gini's {'rise' if observed > 0 else 'fall'}"
        if share < 0:
            said.append("The observed Gini understates this change, because chance hides part of it.")
        else:
            part = "All" if share >= 1 else f"About {share:.0%}"
            said.append(
                f"{part} of {change} comes from changing numbers of cases: chance adds more when cases are"
                " few."
            )
    return " ".join(said)


def readouts(result: lc.OverTime, period: str, wording: Wording) -> list[Readout]:
    row, trend = result.table.set_index("period").loc[period], result.trend
    limits = (row["low"], row["high"]) if math.isfinite(row["low"]) else ()
    return [
        Readout(
            f"Change per {trend.unit}",
            trend.slope,
            f"The slope of the straight line through each period's {wording.index}.",
            formats.Style(lambda size: formats.number.decimals(float(f"{size:.2g}"))),
        ),
        Readout(
            f"{formats.capital(wording.index)}, {period}",
            lc.Estimate(row["index"], *limits),
            "From this period's rows alone.",
        ),
        Readout(
            f"{formats.capital(wording.overall)}, {period}",
            lc.Estimate(wording.times * row["overall"]),
            "For everyone together.",
            _briefly,
            wording.unit.strip(),
        ),
        Readout(
            f"Absolute gap, {period}",
            lc.Estimate(wording.times * row["absolute"]),
            wording.absolute,
            _briefly,
            wording.unit.strip(),
        ),
    ]


def blocks(result: lc.OverTime, wording: Wording) -> Iterator[Block]:
    """The overall level and the absolute gap over time, and every period's figures."""
    table = result.table.assign(
        overall=wording.times * result.table["overall"], absolute=wording.times * result.table["absolute"]
    )
    times, overall = table[["period", "position"]], formats.capital(wording.overall)
    in_unit = f", in{wording.unit}" if wording.unit else ""
    yield timeline(overall + in_unit, {overall: times.assign(index=table["overall"])})
    fitted = wording.times * result.absolute_trend.table["fitted"]
    yield timeline(
        f"Absolute gap{in_unit}", {"Absolute gap": times.assign(index=table["absolute"], fitted=fitted)}
    )
    headings = {
        "period": "Period",
        "index": formats.capital(wording.index),
        "low": "Low",
        "high": "High",
        "fitted": "Trend",
    }
    if not table["observed"].equals(table["index"]):
        headings["observed"] = "Gini, observed"
    headings |= {"overall": overall + wording.unit, "absolute": "Absolute gap"}
    yield sheet("Each period", table, headings, f"Absolute gap: {wording.absolute}")


def with_trend(method: Method) -> Method:
    return Method(f"{method.text}\n{METHOD}", method.formulas, method.source)
