"""What a lesson is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from lorenz_dashboard.reports.figure import Figure
from lorenz_dashboard.reports.report import Block


@dataclass(frozen=True)
class Scene:
    """A lesson at one setting. `answer` is worked out from the `blocks`, and is right within `tolerance`."""

    figure: Figure
    blocks: Sequence[Block]
    question: str
    answer: float
    tolerance: float
    working: str


@dataclass(frozen=True)
class Lesson:
    """`scene` takes one of `options`, which the control called `move` offers.

    If the student `edits_districts`, it also takes their `cases` and `people`.
    """

    title: str
    idea: str
    move: str
    options: Sequence[Any]
    start: Any
    scene: Callable[..., Scene]
    edits_districts: bool = False
