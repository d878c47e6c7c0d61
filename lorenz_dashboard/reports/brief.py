"""A decision brief as plain data: what a method adds to its Report for two printed pages."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Listing:
    """A table whose cells are written out. A cell's second line, if it has one, is set smaller."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    caption: str = ""


@dataclass(frozen=True)
class Brief:
    """`marked` names the option that the finding speaks of. `made_up` lists settings still to be replaced."""

    title: str
    marked: str
    verdict: str
    options: Listing
    gains: Sequence[Listing | str]
    changes: Sequence[Listing | str]
    made_up: str
