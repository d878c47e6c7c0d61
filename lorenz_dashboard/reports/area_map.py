"""A map as plain data, and the groups along a curve that it shows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

import pandas as pd

import lorenz_core as lc
from lorenz_core.maps.outlines import Box, Ring

# Blue to red through a neutral, after ColorBrewer's RdBu, which suits colour-blind readers.
LIGHT_SHADES = ("#2166ac", "#5ba3cf", "#bfdcec", "#efede8", "#fac8af", "#e67f5f", "#b2182b")
DARK_SHADES = ("#7cc4ff", "#3f8fd2", "#35618a", "#5b5e66", "#93553f", "#d9693f", "#ffa070")
FADED = 0.4
"""The opacity of the areas outside the marked share."""
WORDS = {"lit": "In the share", "rest": "The rest", "part": "Partly in it", "missing": "No figures"}
INVITED_WORDS = WORDS | {"lit": "Invited", "rest": "Not invited", "part": "Partly invited"}
Against: TypeAlias = Literal["own", "rescaled", "outside"]
"""What a ratio of 1 means: the table's own rates; or outside ones, rescaled to its total or as they are."""


@dataclass(frozen=True)
class Lit:
    """The groups from `first` to `last` along the curve are in the marked share.

    The group at `part` is only partly in it, as are any that follow it and are `tied` with it.
    """

    first: int
    last: int
    part: int | None = None
    tied: int = 1  # counting the group at `part`

    def holds_in_part(self, place: int | None) -> bool:
        return self.part is not None and place in range(self.part, self.part + self.tied)


@dataclass(frozen=True, eq=False)
class Along:
    """A result's table, with "cases" and "population" in the curve's order, and which of its rows are `lit`.

    The column `names` names the groups, and `keys` holds the values that the visitor's table has for them.
    A table of published estimates has "estimate" and "ratio" instead, and its `comparison` if it has errors.
    """

    table: pd.DataFrame
    names: str
    keys: str
    lit: Lit
    comparison: lc.AreaComparison | None = None
    against: Against = "own"
    words: Mapping[str, str] = field(default_factory=WORDS.copy)
    ranked_by: object = None  # names the order, where one result has several


@dataclass(frozen=True, eq=False)
class Area:
    """`place` is that of its group along the curve. An area without figures has neither that nor a shade."""

    name: str
    rings: Sequence[Ring]
    place: int | None = None
    shade: int | None = None
    figures: str = ""


Frame = Sequence[tuple[int | None, int | None, str]]
"""Each area's place, shade and figures in one period."""


@dataclass(frozen=True, eq=False)
class AreaMap:
    """`key` labels positions along the row of shades: 0 is its left edge, and 1 the end of the first.

    A map that follows periods has a frame for each, in order of time, and they all share the key.
    """

    title: str
    areas: Sequence[Area]
    width: int
    height: int
    key: Mapping[float, str]
    caption: str = ""
    insets: Sequence[Box] = ()
    frames: Sequence[Frame] = ()
    words: Mapping[str, str] = field(default_factory=WORDS.copy)

    def in_period(self, number: int, name: str) -> "AreaMap":
        areas = [
            Area(area.name, area.rings, *now)
            for area, now in zip(self.areas, self.frames[number], strict=True)
        ]
        return replace(self, areas=areas, caption=f"{name}. {self.caption}".strip())

    @property
    def line_width(self) -> float:
        """Of the outline around a lit area, in pixels. Among many small areas it must not hide the shades."""
        return min(1.3, max(0.45, 11 / len(self.areas) ** 0.5))
