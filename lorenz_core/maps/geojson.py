"""Reading the polygons and properties of GeoJSON. TopoJSON is told from it here, once it is parsed."""

import json
import re
from contextlib import suppress
from typing import Any

from lorenz_core.checks import Floats
from lorenz_core.results import DataError

from .boundaries import CONVERT, FETCH, Boundaries, check_size, polygon_rings, properties_of
from .topojson import read_topology

_DAMAGE = (TypeError, ValueError, LookupError, OverflowError, RecursionError)


def read_json(content: bytes) -> dict[str, Boundaries]:
    """The layers by their names. GeoJSON has one, without a name."""
    check_size(
        size=len(content),
        features=content.count(b'"Feature"') // 2,  # a property may hold the word too
        points=content.count(b"[") + content.count(b"{"),
    )
    document = _parse(content)
    try:
        if isinstance(document, dict) and document.get("type") == "Topology":
            return read_topology(document)
        features = _features(document)
        check_size(features=len(features))
        rings = [_rings(feature.get("geometry")) for feature in features]
    except DataError:
        raise
    except (*_DAMAGE, AttributeError):
        raise DataError("an outline in the boundary file has damaged coordinates", FETCH) from None
    latitude_first = bool(re.search(r"EPSG\W[\w.:/]*\b4326\b", str(document.get("crs"))))
    return {"": Boundaries(rings, properties_of(features), latitude_first)}


def _parse(content: bytes) -> Any:
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:
        remedy = "Export it again in UTF-8, from QGIS or mapshaper.org."
        raise DataError("the boundary file is not text in UTF-8, as GeoJSON must be", remedy) from None
    try:
        return json.loads(text, object_hook=_packed)
    except (ValueError, RecursionError):
        raise DataError("the boundary file is not GeoJSON, or is damaged or cut short", FETCH) from None


def _packed(entry: dict[str, Any]) -> dict[str, Any]:
    """Coordinates become a tuple of rings as soon as they are parsed, since lists take ten times the memory.

    A feature's properties may only look like a polygon, so no fault is raised here.
    """
    if entry.get("type") in ("Polygon", "MultiPolygon") and isinstance(entry.get("coordinates"), list):
        with suppress(*_DAMAGE):
            entry["coordinates"] = tuple(_rings(entry))
    return entry


def _rings(geometry: object) -> list[Floats]:
    if not isinstance(geometry, dict):
        return []
    kind, coordinates = geometry.get("type"), geometry.get("coordinates")
    if kind == "GeometryCollection":
        return [ring for part in geometry.get("geometries") or () for ring in _rings(part)]
    if kind not in ("Polygon", "MultiPolygon"):
        return []
    if isinstance(coordinates, tuple):
        return list(coordinates)
    polygons = [coordinates] if kind == "Polygon" else coordinates
    return [ring for polygon in polygons or () for ring in polygon_rings(polygon or ())]


def _features(document: Any) -> list[dict[str, Any]]:
    kind = document.get("type") if isinstance(document, dict) else None
    if kind in ("Polygon", "MultiPolygon", "GeometryCollection"):
        return [{"geometry": document}]
    if kind == "Feature":
        return [document]
    if kind == "FeatureCollection" and isinstance(document.get("features"), list):
        return [feature for feature in document["features"] if isinstance(feature, dict)]
    raise DataError("the boundary file is JSON, but not a GeoJSON collection of features", CONVERT)
