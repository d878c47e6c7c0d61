"""Reading a boundary file in any format that is taken, and refusing anything else with a remedy."""

import re
from pathlib import PurePosixPath
from typing import Any

from lorenz_core.results import DataError, first_few
from lorenz_core.tables.isolation import unpack

from . import boundaries
from .boundaries import CONVERT, FETCH, Boundaries, check_size
from .geojson import read_json
from .shapefiles import read_shapefile

_MOST_LAYERS = 8  # a country's tiers of areas; each file of an archive takes a process to unpack
_JSON = (".geojson", ".topojson", ".json")
_ZIP_ALL = "Put the .shp and .dbf files, and any .cpg file, in one zip archive, and choose that."
_OTHER_FORMATS = {
    rb"\x00\x00\x27\x0a": ("only the .shp part of a shapefile", _ZIP_ALL),
    rb"SQLite format": ("a GeoPackage, which cannot be read", CONVERT),
    rb"(\xef\xbb\xbf)?\s*<": ("KML, GML or a web page, which cannot be read", CONVERT),
}


def read_layers(content: bytes) -> dict[str, Boundaries]:
    """Each layer that has polygons with names or codes. Most files have one."""
    check_size(size=len(content))
    if content.startswith(b"\x1f\x8b"):
        content = bytes(_unpacked(content, "gzip")[1])
    for start, (kind, remedy) in _OTHER_FORMATS.items():
        if re.match(start, content[:1000]):
            raise DataError(f"the boundary file is {kind}", remedy)
    layers = _read_archive(content) if content.startswith(b"PK") else read_json(content)
    if not (layers := {name: layer for name, layer in layers.items() if any(layer.rings)}):
        remedy = "A map needs each area's outline, not points or lines. Look for a file of boundaries."
        raise DataError("the boundary file holds no outlines of areas (polygons)", remedy)
    if not (layers := {name: layer for name, layer in layers.items() if layer.properties}):
        remedy = "Export it again with a property that holds each area's name or code."
        raise DataError("the boundary file gives its areas no name or code", remedy)
    return layers


def _unpacked(content: bytes, kind: str, member: str | None = None) -> tuple[dict[str, Any], memoryview]:
    try:
        return unpack(content, kind, "archive of boundaries", member=member, bytes=boundaries.MOST_BYTES)
    except DataError as error:
        raise DataError(error.cause, FETCH) from None  # its own remedy is for a table


def _read_archive(content: bytes) -> dict[str, Boundaries]:
    sizes: dict[str, int] = _unpacked(content, "zip")[0]["sizes"]
    layers = _layers_among(list(sizes))
    check_size(size=sum(sizes[name] for parts in layers for name in parts))
    read: dict[str, Boundaries] = {}
    for parts in layers:
        files = [bytes(_unpacked(content, "zip", name)[1]) for name in parts]
        found = {"": read_shapefile(*files)} if len(files) > 1 else read_json(files[0])
        read |= {f"{parts[0]} {name}".strip(): layer for name, layer in found.items()}
        features = [own for layer in read.values() for own in layer.rings]
        check_size(features=len(features), points=sum(len(ring) for own in features for ring in own))
    return read


def _layers_among(names: list[str]) -> list[list[str]]:
    """The files of each shapefile, or else each file of JSON."""
    # Names that start with a dot are the operating system's own, such as macOS's "._areas.shp".
    files = {name.lower(): name for name in names if not PurePosixPath(name).name.startswith(".")}
    layers = []
    for stem in (name.removesuffix(".shp") for name in files if name.endswith(".shp")):
        if f"{stem}.dbf" not in files:
            raise DataError("the shapefile lacks its .dbf file, which names the areas", _ZIP_ALL)
        layers.append([files[stem + end] for end in (".shp", ".dbf", ".cpg") if stem + end in files])
    for end in _JSON:  # beside a ".geojson", a ".json" only describes it
        layers = layers or [[name] for lower, name in files.items() if lower.endswith(end)]
    if not layers:
        held = f": it holds {first_few(files.values(), 3, quote=True)}" if files else ""
        raise DataError(f"the zip archive has no shapefile, GeoJSON or TopoJSON{held}", CONVERT)
    if len(layers) > _MOST_LAYERS:
        cause = f"the zip archive holds {len(layers):,} layers, and the limit is {_MOST_LAYERS}"
        raise DataError(cause, "Make an archive of the one that you need.")
    return layers
