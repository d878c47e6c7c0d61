"""Boundaries projected, simplified and set on a grid of whole numbers, ready to draw."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lorenz_core.checks import Floats

from .boundaries import Boundaries
from .remote import Features, remote_parts

GRID = 2000
"""Steps along the map's longer side. No border moves by more than two, which is under a pixel on a screen."""
_SURROUNDINGS = 0.15
_INSET_SIDES = 0.07, 0.25  # the least and the most, as shares of the main part
_PADDING = 16
_LEAP = 350  # degrees between two points of a border that crosses the 180° meridian
_SPECK = np.array([[0, 0], [0, 3], [3, 3], [3, 0], [0, 0]])
Ring = NDArray[np.int64]
Box = tuple[int, int, int, int]  # left, top, width and height


@dataclass(frozen=True, eq=False)
class Outlines:
    """The closed rings of each feature on the map, by its number. y runs downwards, from 0 to `height`.

    Each of `insets` frames some remote features, which have been moved and have a scale of their own.
    """

    rings: dict[int, list[Ring]]
    width: int
    height: int
    insets: tuple[Box, ...] = ()


def outline(boundaries: Boundaries, wanted: Collection[int]) -> Outlines:
    """The `wanted` features, of which one must have a polygon, and the others that lie close around them."""
    features = {number: rings for number, rings in enumerate(boundaries.rings) if rings}
    points = np.concatenate([ring for rings in features.values() for ring in rings])
    degrees = bool((np.abs(points) <= (360.001, 90.001)).all())
    if degrees and np.ptp(points[:, 0]) > _LEAP:
        features = {number: [*map(_unbroken, rings)] for number, rings in features.items()}
    remote = remote_parts(features, wanted, degrees=degrees)
    parts = [{number: features.pop(number) for number in numbers} for numbers, _ in remote]
    main = _panel(features, wanted, GRID, degrees=degrees)
    if not remote:
        return main

    sides = np.clip([size for _, size in remote], *_INSET_SIDES)
    sides *= min(GRID, (GRID - 3 * _PADDING * len(sides)) / sides.sum())
    rings, boxes, left, top = dict(main.rings), [], 0, main.height + _PADDING
    for part, side in zip(parts, sides, strict=True):
        inset = _panel(part, wanted, side, degrees=degrees)
        corner = np.array([left, top]) + _PADDING
        rings |= {number: [ring + corner for ring in own] for number, own in inset.rings.items()}
        boxes.append((left, top, inset.width + 2 * _PADDING, inset.height + 2 * _PADDING))
        left += inset.width + 3 * _PADDING
    return Outlines(rings, max(main.width, left - _PADDING), top + max(box[3] for box in boxes), tuple(boxes))


def _unbroken(ring: Floats) -> Floats:
    """A ring that leaps from 180 degrees to -180 and back runs on past the edge, not across the map."""
    steps = np.diff(ring[:, 0], prepend=ring[0, 0])
    turns = np.cumsum(np.sign(steps) * (np.abs(steps) > _LEAP))
    if turns[-1] or not turns.any():
        return ring
    return np.column_stack([ring[:, 0] - 360 * (turns - np.round(np.median(turns))), ring[:, 1]])


def _panel(features: Features, wanted: Collection[int], side: float, *, degrees: bool) -> Outlines:
    """Features at one scale, with `side` steps along the longer side."""
    import shapely

    rings = [ring for feature in features.values() for ring in feature]
    owners = np.repeat(list(features), [len(feature) for feature in features.values()])
    lengths = np.array([len(ring) for ring in rings])
    points, is_wanted = np.concatenate(rings), np.isin(owners, list(wanted))
    if degrees:
        points = _projected(points, points[np.repeat(is_wanted, lengths)])

    starts = np.cumsum(lengths) - lengths
    lows, highs = np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)
    low, high = lows[is_wanted].min(axis=0), highs[is_wanted].max(axis=0)
    reach = _SURROUNDINGS * (high - low).max()
    far = ((lows < low - reach) | (highs > high + reach)).any(axis=1)
    kept = ~np.isin(owners, owners[far])
    low, high = lows[kept].min(axis=0), highs[kept].max(axis=0)
    scale = side / max((high - low).max(), 1e-12)

    on_grid = (points[np.repeat(kept, lengths)] - (low[0], high[1])) * (scale, -scale)
    lines = shapely.linestrings(on_grid, indices=np.repeat(np.arange(kept.sum()), lengths[kept]))
    simple = shapely.simplify(lines, 1.2, preserve_topology=False)
    corners = shapely.get_coordinates(simple).round().astype(np.int64)
    pieces = np.split(corners, np.cumsum(shapely.get_num_coordinates(simple))[:-1])

    drawn: dict[int, list[Ring]] = {}
    for owner, ring in zip(owners[kept].tolist(), pieces, strict=True):
        if len(ring) > 3:
            drawn.setdefault(owner, []).append(ring)
    # An area too small for the grid stays as a speck.
    for owner, first in zip(owners[kept].tolist(), np.cumsum(lengths[kept]) - lengths[kept], strict=True):
        if owner not in drawn:
            drawn[owner] = [_SPECK + on_grid[first].astype(np.int64)]
    width, height = np.round((high - low) * scale).astype(int).clip(1).tolist()
    return Outlines(drawn, width, height)


def _projected(points: Floats, wanted: Floats) -> Floats:
    """Degrees on a plane that keeps areas in proportion, centred on the `wanted` points."""
    west, span = _longitudes_covered(wanted[:, 0])
    if span > 220:
        return _equal_earth(np.radians(points[:, 0]), np.radians(points[:, 1]))
    longitude, latitude = np.radians(points[:, 0] - west - span / 2), np.radians(points[:, 1])
    middle = np.radians(wanted[:, 1].min() + wanted[:, 1].max()) / 2
    # Lambert's azimuthal projection, which has no seam at 180 degrees.
    sine, cosine = np.sin(latitude), np.cos(latitude)
    facing = cosine * np.cos(longitude)
    stretch = np.sqrt(2 / np.maximum(1 + np.sin(middle) * sine + np.cos(middle) * facing, 1e-9))
    north = np.cos(middle) * sine - np.sin(middle) * facing
    return np.column_stack([stretch * cosine * np.sin(longitude), stretch * north])


def _longitudes_covered(longitudes: Floats) -> tuple[float, float]:
    """The western end and the length of the shortest stretch of the globe that holds them all."""
    around = np.unique(longitudes.round(2) % 360)
    gaps = np.diff(around, append=around[0] + 360)
    widest = gaps.argmax()
    return float(around[(widest + 1) % len(around)]), float(360 - gaps[widest])


def _equal_earth(longitude: Floats, latitude: Floats) -> Floats:
    """For the whole world (Šavrič, Patterson and Jenny 2019)."""
    height = np.polynomial.Polynomial([0, 1.340264, 0, -0.081106, 0, 0, 0, 0.000893, 0, 0.003796])
    angle = np.arcsin(np.sqrt(3) / 2 * np.sin(latitude))
    across = 2 / np.sqrt(3) * longitude * np.cos(angle) / height.deriv()(angle)
    return np.column_stack([across, height(angle)])
