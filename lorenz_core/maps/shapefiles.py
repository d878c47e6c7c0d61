"""Reading a shapefile from the bytes of its parts."""

import codecs
import io
from typing import Any

import numpy as np

from lorenz_core.checks import Floats
from lorenz_core.quiet import quietly
from lorenz_core.results import DataError

from .boundaries import FETCH, Boundaries, as_points, check_size, properties_of


def read_shapefile(shp: bytes, dbf: bytes, cpg: bytes = b"") -> Boundaries:
    """`shp` holds the shapes, `dbf` their properties, and `cpg` the name of the properties' encoding."""
    import shapefile

    try:
        with quietly():  # the library's warnings would quote a visitor's text
            records = _records(dbf, cpg)
            rings, points = [], 0
            for shape in shapefile.Reader(shp=io.BytesIO(shp)).iterShapes():
                rings.append(_rings(shape))
                points += len(shape.points)
                check_size(features=len(rings), points=points)
        # A deleted record keeps its place, and so does its shape.
        kept = [(own, record) for own, record in zip(rings, records, strict=True) if record is not None]
    except DataError:
        raise
    except Exception:  # damaged bytes can fail in any way
        raise DataError("the shapefile is damaged, or its parts do not belong together", FETCH) from None
    features = [{"properties": record.as_dict()} for _, record in kept]
    return Boundaries([own for own, _ in kept], properties_of(features))


def _records(dbf: bytes, cpg: bytes) -> list[Any]:
    import shapefile

    def read(encoding: str, errors: str) -> list[Any]:
        reader = shapefile.Reader(dbf=io.BytesIO(dbf), encoding=encoding, encodingErrors=errors)
        check_size(features=len(reader))
        return [reader.record(number) for number in range(len(reader))]

    try:
        return read(_stated_encoding(cpg), "strict")
    except (UnicodeError, shapefile.ShapefileException):
        return read("cp1252", "replace")  # what older programs wrote without saying so


def _stated_encoding(cpg: bytes) -> str:
    try:
        return codecs.lookup(cpg.decode("ascii").split()[-1]).name  # "UTF-8", "1252" or "ANSI 1252"
    except (LookupError, ValueError):
        return "utf-8"


def _rings(shape: Any) -> list[Floats]:
    """A shapefile's outer rings run clockwise, so each is reversed."""
    if not shape.shapeTypeName.startswith("POLYGON"):
        return []
    parts = np.split(as_points(shape.points), list(shape.parts[1:]))
    return [np.concatenate([ring, ring[:1]])[::-1] for ring in parts if len(ring) >= 3]
