"""Reading the polygons and properties of a GeoJSON file, and refusing anything else with a remedy."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from lorenz_core.checks import Floats
from lorenz_core.results import DataError

MOST_BYTES, MOST_FEATURES, MOST_POINTS = 100_000_000, 40_000, 5_000_000
FEATURE_ID = "(feature id)"
"""The name under which a feature's own id stands among its properties."""
_MOST_PROPERTIES = 200
_CONVERT = "Open it in QGIS or at mapshaper.org, and export it as GeoJSON."
_SHRINK = "Keep only the areas that you need, or simplify it, in QGIS or at mapshaper.org."
_FETCH = "Download it again as GeoJSON, which most statistics and mapping agencies offer for their areas."
_OTHER_FORMATS = {
    rb"PK\x03\x04": "a zip archive, such as a shapefile or KMZ",
    rb"\x1f\x8b": "a compressed file",
    rb"\x00\x00\x27\x0a": "a shapefile",
    rb"SQLite format": "a GeoPackage",
    rb"(\xef\xbb\xbf)?\s*<": "KML, GML or a web page",
}


@dataclass(frozen=True, eq=False)
class Boundaries:
    """Each feature's rings, and for each property its text in every feature ("" where there is none).

    Outer rings run anticlockwise and holes clockwise. A feature without a polygon has no rings.
    """

    rings: list[list[Floats]]
    properties: dict[str, list[str]]


def read_boundaries(content: bytes) -> Boundaries:
    _check_before_parsing(content)
    features = _features(_parse(content))
    if len(features) > MOST_FEATURES:
        raise _too_many(f"{MOST_FEATURES:,} features")
    rings = [_rings(feature.get("geometry")) for feature in features]
    if not any(rings):
        remedy = "A map needs each area's outline, not points or lines. Look for a file of boundaries."
        raise DataError("the boundary file holds no polygons", remedy)
    if not (properties := _properties(features)):
        remedy = "Export it again with a property that holds each area's name or code."
        raise DataError("the boundary file gives its areas no name or code", remedy)
    return Boundaries(rings, properties)


def _too_many(limit: str) -> DataError:
    return DataError(f"the boundary file is past the limit of {limit}", _SHRINK)


def _check_before_parsing(content: bytes) -> None:
    for start, kind in _OTHER_FORMATS.items():
        if re.match(start, content[:1000]):
            raise DataError(f"the boundary file is {kind}, not GeoJSON", _CONVERT)
    if len(content) > MOST_BYTES:
        raise _too_many(f"{MOST_BYTES // 10**6} MB")
    if re.search(rb'"type"\s*:\s*"Topology"', content[:1000] + content[-1000:]):
        raise DataError("the boundary file is TopoJSON, not GeoJSON", _CONVERT)
    if content.count(b'"Feature"') > 2 * MOST_FEATURES:  # a property may hold the word too
        raise _too_many(f"{MOST_FEATURES:,} features")
    if content.count(b"[") + content.count(b"{") > MOST_POINTS:
        raise _too_many(f"{MOST_POINTS:,} points")


def _parse(content: bytes) -> Any:
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:
        remedy = "Export it again in UTF-8, from QGIS or mapshaper.org."
        raise DataError("the boundary file is not text in UTF-8, as GeoJSON must be", remedy) from None
    try:
        return json.loads(text, object_hook=_packed)
    except DataError:
        raise
    except (ValueError, RecursionError):
        raise DataError("the boundary file is not GeoJSON, or is damaged or cut short", _FETCH) from None


def _packed(entry: dict[str, Any]) -> Any:
    """A polygon becomes a tuple of rings as soon as it is parsed, since lists take ten times the memory."""
    kind = entry.get("type")
    if kind == "GeometryCollection" and isinstance(entry.get("geometries"), list):
        return tuple(ring for part in entry["geometries"] for ring in _rings(part))
    if kind not in ("Polygon", "MultiPolygon") or "coordinates" not in entry:
        return entry
    polygons = [entry["coordinates"]] if kind == "Polygon" else entry["coordinates"]
    try:
        return tuple(ring for polygon in polygons or () for ring in _polygon(polygon or ()))
    except (TypeError, ValueError, LookupError, OverflowError):
        raise DataError("a polygon in the boundary file has damaged coordinates", _FETCH) from None


def _polygon(rings: Any) -> Iterator[Floats]:
    """Rings are closed and turned the right way. One that crosses itself can be drawn as it is."""
    for number, points in enumerate(rings):
        if not points:
            continue
        pairs = points if set(map(len, points)) == {2} else [(x, y) for x, y, *_height in points]
        ring = np.fromiter(chain.from_iterable(pairs), float).reshape(-1, 2)
        if not np.abs(ring).max() < 1e12:
            raise ValueError
        if len(ring) >= 3:
            ring = np.concatenate([ring, ring[:1]])
            x, y = (ring - ring[0]).T
            anticlockwise = x[:-1] @ y[1:] >= x[1:] @ y[:-1]
            yield ring if anticlockwise == (number == 0) else ring[::-1]


def _rings(geometry: object) -> list[Floats]:
    return list(geometry) if isinstance(geometry, tuple) else []


def _features(document: Any) -> list[dict[str, Any]]:
    if isinstance(document, tuple):
        return [{"geometry": document}]
    kind = document.get("type") if isinstance(document, dict) else None
    if kind == "Feature":
        return [document]
    if kind == "FeatureCollection" and isinstance(document.get("features"), list):
        return [feature for feature in document["features"] if isinstance(feature, dict)]
    raise DataError("the boundary file is JSON, but not a GeoJSON collection of features", _CONVERT)


def _properties(features: list[dict[str, Any]]) -> dict[str, list[str]]:
    columns: dict[str, list[str]] = {}
    for number, feature in enumerate(features):
        own = feature.get("properties")
        for name, value in {FEATURE_ID: feature.get("id"), **(own if isinstance(own, dict) else {})}.items():
            name, text = as_text(name), as_text(value)
            if name and text and name not in columns and len(columns) < _MOST_PROPERTIES:
                columns[name] = [""] * len(features)
            if name in columns:
                columns[name][number] = text
    return columns


def as_text(value: object) -> str:
    """A name or a code. Anything else, such as a measurement or a list, is ""."""
    if isinstance(value, str):
        return value.strip()[:200].encode(errors="replace").decode()
    if isinstance(value, float | np.floating):
        return str(int(value)) if value.is_integer() else ""
    return str(value) if isinstance(value, int | np.integer) and not isinstance(value, bool) else ""
