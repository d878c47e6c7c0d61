"""The stops along a curve: what the page says at each, worked out before the reader moves."""

from collections.abc import Sequence
from dataclasses import dataclass

from .area_map import Lit
from .figure import Figure, Mark
from .report import Readout, Report

Setting = str | float | Sequence[str | float]
"""A position as it is kept among a page's settings."""


@dataclass(frozen=True, eq=False)
class Stop:
    """`text` is the slider's own reading. Only a stop that changes the whole picture has a `figure`."""

    setting: Setting
    text: str
    finding: str
    aside: str = ""
    named: str = ""
    readouts: Sequence[Readout] = ()
    marks: Sequence[Mark] = ()
    warnings: Sequence[str] = ()
    figure: Figure | None = None
    companion_marks: Sequence[Mark] = ()
    lit: Lit | None = None


@dataclass(frozen=True, eq=False)
class Track:
    """The stops in the slider's order, and the one that the reader is `at`."""

    label: str
    stops: Sequence[Stop]
    at: int = 0
    of_periods: bool = False  # the reader then drags along the timeline, which is the report's companion

    @property
    def present(self) -> Stop:
        return self.stops[self.at]


def stop_of(report: Report, setting: Setting = "", text: str = "") -> Stop:
    warnings = dict.fromkeys(note.message for note in report.notes if note.severity == "warning")
    return Stop(
        setting=setting,
        text=text,
        finding=report.finding,
        aside=report.aside,
        named=report.named,
        readouts=report.readouts,
        marks=report.marks,
        warnings=list(warnings),
        companion_marks=report.companion.marks if report.companion else (),
        lit=report.along.lit if report.along else None,
    )


def standing_still(report: Report) -> Track:
    """The track of a report that has nothing to move."""
    return Track("", [stop_of(report)])
