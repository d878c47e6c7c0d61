"""A figure as plain data, which the screen and every export draw."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

GREY = -1
# After Okabe and Ito, for colour-blind readers; each keeps a contrast of 3 to 1 on white and on near-black.
_COLOURS = ("#2B86CC", "#D55E00", "#009E73", "#C56A9C", "#B08500", "#8A76E0", "#1F9AA8", "#A9705A")
OPACITY = {"area": 0.13, "band": 0.24, "bars": 0.6}
_DASHES = ("solid", "dash", "dashdot", "longdash", "dot", "longdashdot")


def colour_of(series: int) -> str:
    return "#858B93" if series == GREY else _COLOURS[series % len(_COLOURS)]


@dataclass(frozen=True, eq=False)
class Trace:
    """`low` and `high` are a band's edges, or the error bars of points (along x where `sideways`).

    An "area" is a closed polygon. `series` picks the colour, and with it a line's dash or a point's shape.
    An `optional` trace is off until the reader switches it on. Traces of one name are switched together.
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
    sideways: bool = False
    size: float = 9
    style: str | None = None
    optional: bool = False

    @property
    def colour(self) -> str:
        return colour_of(self.series)

    @property
    def dash(self) -> str:
        return self.style or ("dot" if self.series == GREY else _DASHES[self.series % len(_DASHES)])

    @property
    def symbol(self) -> str:
        return self.style or ("circle", "diamond", "square", "triangle-up", "cross")[max(self.series, 0) % 5]


@dataclass(frozen=True)
class Bracket:
    """A labelled stretch of an axis. With `start` equal to `end`, it labels one value."""

    start: float
    end: float
    label: str


@dataclass(frozen=True)
class Mark:
    """The point that the finding speaks of, with its numbers bracketed along the top and the right edge."""

    x: float
    y: float
    across: Bracket | None = None
    up: Bracket | None = None
    series: int = 0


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
    marks: Sequence[Mark] = ()
