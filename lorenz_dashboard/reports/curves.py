"""The traces and the square figure of a Lorenz-type curve."""

from collections.abc import Sequence
from typing import Any

import numpy as np

import lorenz_core as lc

from .figure import GREY, Axis, Figure, Trace
from .formats import percent

MOST_POINTS = 2000
SHARES = (-0.01, 1.01)


def thin(x: Any, y: Any, most: int = MOST_POINTS) -> Any:
    """Which points of a rising curve to draw. What is left out lies within 4/`most` of a drawn segment."""
    if len(x) <= most:
        return np.arange(len(x))
    after = np.concatenate([np.searchsorted(v, np.linspace(v[0], v[-1], most // 4)[1:-1]) for v in (x, y)])
    return np.unique(np.r_[0, after - 1, after, len(x) - 1].clip(0, len(x) - 1))


def curve_line(
    name: str, curve: lc.Curve, series: int = 0, groups: Any = None, *, of: str = "the cases"
) -> Trace:
    """`groups` names each segment of the curve, for the hover."""
    kept = thin(curve.x, curve.y)
    x, y, hover = curve.x[kept], curve.y[kept], None
    if groups is not None:
        names = ["Start", *np.asarray(groups)[kept[1:] - 1]]
        hover = [
            f"{n}\nUp to here: {percent(a)} across, {percent(b)} of {of}"
            for n, a, b in zip(names, x, y, strict=True)
        ]
    return Trace(name, x, y, series=series, hover=hover)


def band(name: str, limits: lc.Band | None, series: int = 0) -> list[Trace]:
    return [Trace(name, limits.x, limits.low, "band", series, limits.low, limits.high)] if limits else []


def complement(share: lc.Estimate) -> lc.Estimate:
    """What is left of the whole: the bottom's share, from the top's."""
    low, high = (None if edge is None else 1 - edge for edge in (share.high, share.low))
    return lc.Estimate(1 - share.value, low, high, share.method)


def mark(x: float, y: float, series: int = 0, *, start: tuple[float, float] = (0, 0)) -> list[Trace]:
    """The slider's point, with guide lines to the axes."""
    return [
        Trace("", [x, x, start[0]], [start[1], y, y], series=GREY, legend=False),
        Trace("Marked point", [x], [y], "points", series, legend=False, size=13),
    ]


def curve_figure(
    title: str,
    x: str,
    y: str,
    lead: Trace,
    others: Sequence[Trace] = (),
    *,
    shade: bool = True,
    diagonal: str = "Equality",
) -> Figure:
    """The area between `lead` and the line of equality, named `diagonal`, is shaded."""
    area = [Trace("Area", lead.x, lead.y, "area", lead.series, legend=False)] if shade else []
    equality = Trace(diagonal, [0, 1], [0, 1], series=GREY)
    behind = [trace for trace in others if trace.kind == "band"]
    traces = [*area, *behind, equality, lead, *(trace for trace in others if trace.kind != "band")]
    return Figure(title, Axis(x, True, range=SHARES), Axis(y, True, range=SHARES), traces, True, 500)
