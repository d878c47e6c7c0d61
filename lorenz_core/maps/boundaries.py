"""Areas' shapes and properties, whatever file they came from, and the limits on their size."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np

from lorenz_core.checks import Floats, label_text
from lorenz_core.results import DataError

MOST_BYTES, MOST_FEATURES, MOST_POINTS = 100_000_000, 40_000, 5_000_000
FEATURE_ID = "(feature id)"
"""The name under which a feature's own id stands among its properties."""
CONVERT = "Open it in QGIS or at mapshaper.org, and export it as GeoJSON."
FETCH = "Download it again as GeoJSON or a zipped shapefile, which most mapping agencies offer."
_SHRINK = "Keep only the areas that you need, or simplify it, in QGIS or at mapshaper.org."
_MOST_PROPERTIES = 200
_FARTHEST = 1e12  # no coordinate on Earth is as large, in any unit


@dataclass(frozen=True, eq=False)
class Boundaries:
    """Each feature's rings, and for each property its text in every feature ("" where there is none).

    Outer rings run anticlockwise and holes clockwise. A feature without a polygon has no rings.
    """

    rings: list[list[Floats]]
    properties: dict[str, list[str]]
    declares_latitude_first: bool = False

    def sign_of_latitude_first(self) -> str:
        """Why the coordinates may be latitude and then longitude, or "" if nothing suggests it."""
        first, second = np.abs(np.concatenate([ring for own in self.rings for ring in own])).max(axis=0)
        if first > 90 or second > 180:
            return ""
        if second > 90.001:
            return "the second number of some points is over 90, which a latitude cannot be"
        return (
            "it names the coordinate system EPSG:4326, which puts latitude first"
            if self.declares_latitude_first
            else ""
        )

    def swapped(self) -> "Boundaries":
        """With the two coordinates exchanged. That mirrors a ring, so it is also run backwards."""
        return replace(self, rings=[[ring[::-1, ::-1] for ring in own] for own in self.rings])


def past_the_limit(limit: str) -> DataError:
    return DataError(f"the boundary file is over the limit of {limit}", _SHRINK)


def check_size(*, size: int = 0, features: int = 0, points: int = 0) -> None:
    if size > MOST_BYTES:
        raise past_the_limit(f"{MOST_BYTES // 10**6} MB")
    if features > MOST_FEATURES:
        raise past_the_limit(f"{MOST_FEATURES:,} shapes (features)")
    if points > MOST_POINTS:
        raise past_the_limit(f"{MOST_POINTS:,} points")


def as_points(points: Sequence[Any]) -> Floats:
    """Without any heights. Raises a ValueError or a TypeError unless they are coordinates."""
    if isinstance(points, np.ndarray):
        found = points
    else:
        pairs = points if set(map(len, points)) == {2} else [(x, y) for x, y, *_height in points]
        found = np.fromiter(chain.from_iterable(pairs), float).reshape(-1, 2)
    if not np.abs(found).max(initial=0) < _FARTHEST:
        raise ValueError
    return found


def polygon_rings(rings: Iterable[Any]) -> Iterator[Floats]:
    """An outer ring and its holes, closed and turned the right way. One that crosses itself stays so."""
    for number, points in enumerate(rings):
        if points is not None and len(ring := as_points(points)) >= 3:
            ring = np.concatenate([ring, ring[:1]])
            x, y = (ring - ring[0]).T
            anticlockwise = x[:-1] @ y[1:] >= x[1:] @ y[:-1]
            yield ring if anticlockwise == (number == 0) else ring[::-1]


def properties_of(features: Sequence[Mapping[str, Any]]) -> dict[str, list[str]]:
    """Each feature may have an "id" and "properties"."""
    columns: dict[str, list[str]] = {}
    for number, feature in enumerate(features):
        own = feature.get("properties")
        for name, value in {FEATURE_ID: feature.get("id"), **(own if isinstance(own, dict) else {})}.items():
            name, text = _as_text(name), _as_text(value)
            if name and text and name not in columns and len(columns) < _MOST_PROPERTIES:
                columns[name] = [""] * len(features)
            if name in columns:
                columns[name][number] = text
    return columns


def _as_text(value: object) -> str:
    """A name or a code, which may have decimals as census tract 9501.02 does. Anything else is ""."""
    if isinstance(value, str):
        return value.strip()[:200].encode(errors="replace").decode()
    if isinstance(value, float):
        return label_text(value) if np.isfinite(value) else ""
    return str(value) if isinstance(value, int) and not isinstance(value, bool) else ""
