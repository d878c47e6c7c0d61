"""What every export is made from."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TypeVar

from lorenz_dashboard.reports.report import Block, Report
from lorenz_dashboard.reports.track import Track

T = TypeVar("T")
SEED = 0
"""The core's default seed, which the pages never change."""


@dataclass(frozen=True, eq=False)
class Document:
    """The page's own Report, with its title, the line about its data, and its settings by label."""

    title: str
    origin: str
    report: Report
    settings: Mapping[str, str]
    track: Track | None = None  # without one, the curve has nothing to drag

    def blocks(self, kind: type[T]) -> Iterator[T]:
        """Every block of one kind, in the page's order."""
        top: list[Block] = [*self.report.readouts, *self.report.marked_figures, *self.report.notes]
        for blocks in (top, *(section.blocks() for section in self.report.sections)):
            yield from (block for block in blocks if isinstance(block, kind))
