"""What a lesson is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from lorenz_dashboard.reports.figure import Figure, Trace
from lorenz_dashboard.reports.report import Readout, Sheet


@dataclass(frozen=True)
class Scene:
    """A lesson at one setting. The `answer` can be worked out from the rest, and is right within `tolerance`.

    The figure's first mark is the handle that the student drags, so it must move with the setting.
    """

    figure: Figure
    finding: str
    readouts: Sequence[Readout]
    question: str
    answer: float
    tolerance: float
    working: str
    aside: str = ""
    table: Sheet | None = None


@dataclass(frozen=True)
class Lesson:
    """`scene` takes one of `options`, which the control called `move` offers.

    If the student `edits_districts`, it also takes their `cases` and `people`, and has nothing to drag.
    """

    title: str
    idea: str
    move: str
    options: Sequence[Any]
    start: Any
    scene: Callable[..., Scene]
    edits_districts: bool = False
    invitation: str = "Drag the point left or right"


def shading(name: str, line: Trace) -> Trace:
    """The area between a curve and the diagonal, shown from the start because a lesson speaks of it."""
    return Trace(name, line.x, line.y, "area")
