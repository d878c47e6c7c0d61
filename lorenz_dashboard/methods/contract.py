"""What a method's controls are given, and what they hand back to the page's run."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

from lorenz_dashboard.analysis.compute import Analysis
from lorenz_dashboard.data_step.accounting import RowUse
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.data_step.shaping import Shaped
from lorenz_dashboard.reports.report import Report, View
from lorenz_dashboard.widgets.controls import Controls
from lorenz_dashboard.widgets.results import Layout

Result = TypeVar("Result")
Details = TypeVar("Details")
Position = TypeVar("Position")
SliderInput = TypeVar("SliderInput", contravariant=True)
SliderOutput = TypeVar("SliderOutput", covariant=True)


class Slider(Protocol[SliderInput, SliderOutput]):
    """The controls beside the curve. Moving them rebuilds the report, and computes nothing anew."""

    def draw(self, controls: Controls, results: Sequence[SliderInput]) -> SliderOutput:
        """Draw them, and give their position. There is one result for each group of a split."""


@dataclass(frozen=True)
class ShareSlider:
    """One slider, for a share from 1% to 99%."""

    label: str = "Share at highest risk"
    start: int = 20

    def draw(self, controls: Controls, results: Sequence[object]) -> float:
        return controls.slider("at", self.label, 1, 99, self.start, format="%d%%") / 100


@dataclass(frozen=True, kw_only=True)
class Setup(Generic[Result, Details, Position]):
    """What the visitor chose: the analysis to run, and how its result becomes a Report."""

    analysis: Analysis[Result]
    details: Details  # what the report must know that the result does not hold, such as a column's name
    slider: Slider[Result, Position]
    build_report: Callable[[Result, Details, View[Position]], Report]
    layout: Layout = "side"
    rows: RowUse | None = None  # for a method that pools rows, whose every key must be accounted for
    standard: Shaped | None = None  # a second table, which the analysis reads as "standard"


def choose_level(pick: Picker) -> float:
    levels = {90: "90%", 95: "95%", 99: "99%"}
    return pick.controls.choice("level", "Confidence level", levels, 95, style="buttons") / 100
