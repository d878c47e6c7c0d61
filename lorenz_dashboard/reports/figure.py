"""A figure as plain data, which the screen and every export draw."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

GREY = -1
# After Okabe and Ito, for colour-blind readers; each keeps a contrast of 3 to 1 on white and on near-black.
_COLOURS = ("#2B86CC", "#D55E00", "#009E73", "#C56A9C", "#B08500", "#8A76E0", "#1F9AA8", "#A9705A")
_DASHES = ("solid", "dash", "dashdot", "longdash", "dot", "longdashdot")


@dataclass(frozen=True, eq=False)
class Trace:
    """`low` and `high` are a band's edges, or the error bars of points (along x where `sideways`).

    An "area" is a closed polygon. `series` picks the colour, and with it a line's dash or a point's shape.
    """

    name: str
    x: Any
    y: Any
    kind: Literal["line", "points", "bars", "area", "band"] = "line"
    series: int = 0
    low: Any = None
    high: Any = None
    hover: Sequence[str] | None = None
    labels: Sequence[str] | None = None
    legend: bool = True
    labels_above: bool = False
    sideways: bool = False
    size: float = 9
    style: str | None = None

    @property
    def colour(self) -> str:
        return "#858B93" if self.series == GREY else _COLOURS[self.series % len(_COLOURS)]

    @property
    def dash(self) -> str:
        return self.style or ("dot" if self.series == GREY else _DASHES[self.series % len(_DASHES)])

    @property
    def symbol(self) -> str:
        return self.style or ("circle", "diamond", "square", "triangle-up", "cross")[max(self.series, 0) % 5]


@dataclass(frozen=True)
class Axis:
    title: str = ""
    percent: bool = False
    log: bool = False
    range: tuple[float, float] | None = None
    ticks: Mapping[float, str] | None = None
    hidden: bool = False


@dataclass(frozen=True, eq=False)
class Figure:
    title: str
    x: Axis
    y: Axis
    traces: Sequence[Trace]
    square: bool = False
    height: int = 360
