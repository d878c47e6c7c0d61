"""What a method's controls are given, and what they hand back to the page's run."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Generic, Protocol, TypeVar

from lorenz_dashboard.analysis.compute import Analysis
from lorenz_dashboard.data_step.boundaries import MapChoice
from lorenz_dashboard.data_step.picker import Picker
from lorenz_dashboard.data_step.shaping import Shaped
from lorenz_dashboard.forms.controls import Controls, is_number
from lorenz_dashboard.reports.report import Report, View
from lorenz_dashboard.reports.track import Setting

Result = TypeVar("Result")
Details = TypeVar("Details")
Position = TypeVar("Position")
SliderInput = TypeVar("SliderInput", contravariant=True)
Other = TypeVar("Other")


@dataclass(frozen=True)
class Notch(Generic[Position]):
    """Where the marker can stop. Notches are sorted by `order`, and `text` is the slider's reading."""

    position: Position
    setting: Setting
    text: str
    order: float


@dataclass(frozen=True)
class Scale(Generic[Position]):
    """What a drag along the curve moves. `keep` stores the setting of the notch where the reader lets go."""

    label: str
    present: Notch[Position]
    notches: Sequence[Notch[Position]]
    keep: Callable[[Setting], None]

    def with_positions(self, position_of: Callable[[Position], Other]) -> "Scale[Other]":
        """The same scale, for a report whose position holds something more."""

        def moved(notch: Notch[Position]) -> Notch[Other]:
            return Notch(position_of(notch.position), notch.setting, notch.text, notch.order)

        return Scale(self.label, moved(self.present), [moved(notch) for notch in self.notches], self.keep)


class Slider(Protocol[SliderInput, Position]):
    """Where on the curve the reader is. Moving rebuilds the report, and computes nothing anew."""

    def scale(self, controls: Controls, results: Sequence[SliderInput]) -> Scale[Position]:
        """Give the scale, and add any controls that go with it. Each group of a split has a result."""


@dataclass(frozen=True)
class ShareSlider:
    """A share from 1% to 99%."""

    label: str = "Share at highest risk"
    start: int = 20

    def scale(self, controls: Controls, results: Sequence[object]) -> Scale[float]:
        notches = [Notch(whole / 100, whole, f"{whole}%", whole) for whole in range(1, 100)]
        whole = int(controls.value("at", self.start, lambda value: is_number(value) and 1 <= value <= 99))
        controls.shown[self.label] = f"{whole}%"
        return Scale(self.label, notches[whole - 1], notches, partial(controls.set, "at"))


@dataclass(frozen=True, kw_only=True)
class Setup(Generic[Result, Details, Position]):
    """What the visitor chose: the analysis to run, and how its result becomes a Report."""

    analysis: Analysis[Result]
    details: Details  # what the report must know that the result does not hold, such as a column's name
    slider: Slider[Result, Position]
    build_report: Callable[[Result, Details, View[Position]], Report]
    standard: Shaped | None = None  # a second table, which the analysis reads as "standard"
    reference: Shaped | None = None  # another, which it reads as "reference"
    map: MapChoice | None = None  # for a report that says which groups lie along its curve


def choose_level(pick: Picker) -> float:
    levels = {90: "90%", 95: "95%", 99: "99%"}
    return pick.controls.choice("level", "Confidence level", levels, 95, style="buttons") / 100
