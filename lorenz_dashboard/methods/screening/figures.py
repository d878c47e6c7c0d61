"""The planner's pictures."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import cycle

import numpy as np
import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.reports.curves import curve_figure, thin
from lorenz_dashboard.reports.figure import GREY, Axis, Bracket, Figure, Mark, Trace
from lorenz_dashboard.reports.formats import count, percent, whole_percent
from lorenz_dashboard.reports.report import View

from .money import money, priced
from .scenarios import CURRENT, EVERYONE, NO_ONE


def _from_the_top(rule: lc.Screening) -> tuple[np.ndarray, np.ndarray]:
    """The curve from the highest risk down, as far as the eligible go."""
    x, y = (values[-len(rule.thresholds) - 1 :] for values in (rule.curve.x, rule.curve.y))
    kept = thin(x, y)[::-1]
    return 1 - x[kept], 1 - y[kept]


@dataclass(frozen=True)
class Pin:
    name: str
    point: lc.ScreeningPoint
    series: int


_SHAPES = (
    "diamond",
    "square",
    "triangle-up",
    "cross",
    "x",
    "diamond-open",
    "square-open",
    "triangle-up-open",
)


def shapes_of(names: Iterable[str]) -> dict[str, str]:
    """A shape for each pin. The legend names them, since a label beside one would often lie on a line."""
    return dict(zip(names, cycle(_SHAPES)))


def _pin_marks(pins: Sequence[Pin]) -> Iterator[Trace]:
    shapes = shapes_of(pin.name for pin in pins)
    for pin in pins:
        share, capture = pin.point.share.value, pin.point.capture.value
        hover = [f"{pin.name}\n{percent(share)} invited, {percent(capture)} of cases"]
        yield Trace(
            pin.name, [share], [capture], "points", pin.series, hover=hover, style=shapes[pin.name], size=12
        )


def line_mark(point: lc.ScreeningPoint, series: int) -> Mark:
    share, capture = point.share.value, point.capture.value
    invited = Bracket(0, share, f"{whole_percent(share)} invited")
    return Mark(
        share, capture, invited, Bracket(0, capture, f"{whole_percent(capture)} of cases reached"), series
    )


def capture_curve(
    rules: Mapping[str, lc.Screening],
    series: int,
    pins: Sequence[Pin],
    view: View[object],
) -> Figure:
    """The Lorenz curve turned over, so that it reads as a planner invites: highest risk first."""
    lines = [Trace(name, *_from_the_top(rule), series=i) for i, (name, rule) in enumerate(rules.items())]
    others = [line for line in lines if line.series != series]
    if band := list(rules.values())[series].curve.band:
        eligible = 1 - band.x <= lines[series].x[-1] + 1e-9
        x, low, high = (values[eligible] for values in (band.x, band.low, band.high))
        others.append(Trace(view.interval, 1 - x, low, "band", series, 1 - high, 1 - low))
    others += _pin_marks(pins)
    axes = "Share invited, highest risk first", "Share of cases reached"
    return curve_figure("Cases reached", *axes, lines[series], others, area="", diagonal="At random")


def frontier(
    rules: Mapping[str, lc.Screening],
    programme: lc.Programme,
    scenarios: pd.DataFrame,
    shapes: Mapping[str, str],
    currency: str,
) -> Figure:
    traces = []
    for series, (name, rule) in enumerate(rules.items()):
        share, capture = _from_the_top(rule)
        traces.append(Trace(name, *programme.cost_and_cases(share, capture * rule.prevalence), series=series))
    cost, cases = (np.concatenate([getattr(trace, axis) for trace in traces]) for axis in "xy")
    best = lc.efficient(cost, cases)
    traces.append(Trace("Efficient frontier", cost[best], cases[best], series=GREY, style="solid"))
    for row in scenarios.itertuples():
        hover = [f"{row.scenario}\n{count(row.found)} found for {money(currency)(row.cost)}"]
        shape = shapes.get(row.scenario, "circle-open" if row.scenario in (NO_ONE, EVERYONE) else "circle")
        traces.append(
            Trace(row.scenario, [row.cost], [row.found], "points", GREY, hover=hover, style=shape, size=12)
        )
    axes = Axis(priced("Total cost", currency)), Axis("Cases found")
    return Figure("Cases found against cost", *axes, traces, height=430)


# The label, colour and shape for each part of Programme.breakdown.
_ICONS = {
    "found": ("Case found", 2, "circle"),
    "invited_not_found": ("Case invited but not found", 4, "diamond"),
    "cases_not_invited": ("Case not invited", 1, "x"),
    "false_alarms": ("False alarm", 3, "triangle-up"),
    "healthy_invited": ("Healthy, invited", 0, "circle-open"),
    "healthy_not_invited": ("Healthy, not invited", GREY, "square-open"),
}


def icon_array(programme: lc.Programme, point: lc.ScreeningPoint) -> Figure:
    people = programme.breakdown(point)
    exact = np.array([1000 * people[kind] / programme.population for kind in _ICONS])
    icons = np.floor(exact).astype(int)
    icons[np.argsort(icons - exact)[: 1000 - icons.sum()]] += 1  # the largest remainders make up the thousand
    runs = np.split(np.arange(1000), icons.cumsum()[:-1])
    traces = []
    for (name, series, shape), places, number in zip(_ICONS.values(), runs, exact, strict=True):
        label = f"{name}: {len(places) if len(places) or number < 1e-9 else 'under 1'}"
        x, y = (places % 40, -(places // 40)) if len(places) else ([np.nan], [np.nan])
        traces.append(Trace(label, x, y, "points", series, hover=[label] * len(x), style=shape, size=7))
    return Figure(
        "What happens to 1,000 people",
        Axis(hidden=True, range=(-1, 40)),
        Axis(hidden=True, range=(-25, 1)),
        traces,
        True,
        440,
    )


def net_benefit(rule: lc.Screening, name: str, point: lc.ScreeningPoint | None) -> Figure:
    table = rule.decision_curve()
    x, top = table["threshold"], 1000 * rule.prevalence
    traces = [
        Trace("No one", x, 0 * x, series=GREY),
        Trace("Everyone", x, 1000 * table["everyone"], series=1),
        Trace(f"By {name}", x, 1000 * table["net_benefit"]),
    ]
    if point and point.net_benefit and point.threshold <= x.max():
        traces.append(
            Trace(
                CURRENT,
                [point.threshold],
                [1000 * point.net_benefit.value],
                "points",
                legend=False,
                size=13,
            )
        )
    return Figure(
        "Net benefit against threshold",
        Axis("Risk threshold", True),
        Axis("Net cases per 1,000 people", range=(-0.2 * top, 1.05 * top)),
        traces,
    )


def calibration(table: pd.DataFrame) -> Figure:
    top = 1.05 * max(table["high"].max(), table["predicted"].max())
    traces = [
        Trace("Perfect", [0, top], [0, top], series=GREY),
        Trace(
            "Tenths of risk",
            table["predicted"],
            table["observed"],
            "points",
            low=table["low"],
            high=table["high"],
        ),
    ]
    return Figure(
        "Observed against predicted risk",
        Axis("Predicted", True, range=(0, top)),
        Axis("Observed", True, range=(0, top)),
        traces,
        True,
        420,
    )


def subgroups(table: pd.DataFrame, column: str) -> Figure:
    rows = -np.arange(len(table), dtype=float)
    traces = [
        Trace("People invited", table["share"], rows + 0.14, "points", 1),
        Trace(
            "Cases reached",
            table["capture"],
            rows - 0.14,
            "points",
            0,
            table["low"],
            table["high"],
            sideways=True,
        ),
    ]
    names = Axis(ticks=dict(zip(rows.tolist(), table["group"], strict=True)), range=(0.4 - len(table), 0.6))
    return Figure(
        f"Invited and reached, by {column}",
        Axis("Share of the subgroup", True, range=(0, 1)),
        names,
        traces,
        height=170 + 40 * len(table),
    )


def tornado(table: pd.DataFrame, now: float, currency: str) -> Figure:
    settings = list(dict.fromkeys(table["setting"]))
    rows = -np.arange(len(settings), dtype=float)
    traces = [Trace("As set", [now, now], [0.6, 0.4 - len(rows)], series=GREY)]
    for series, (direction, part) in enumerate(table.groupby("direction", sort=False)):
        value = part["cost_per_case"].to_numpy()
        traces.append(
            Trace(
                f"A quarter {direction}",
                value,
                rows,
                "points",
                series,
                np.minimum(value, now),
                np.maximum(value, now),
                sideways=True,
            )
        )
    return Figure(
        "Cost per case found, changing one setting",
        Axis(priced("Cost per case found", currency)),
        Axis(ticks=dict(zip(rows.tolist(), settings, strict=True))),
        traces,
        height=320,
    )
