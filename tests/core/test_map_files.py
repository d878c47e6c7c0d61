import gzip
import io
import json
import zipfile

import numpy as np
import pytest
import shapefile

import lorenz_core as lc
from lorenz_core.maps import boundaries as limits
from lorenz_core.maps.files import read_layers
from lorenz_core.maps.matching import match_areas
from tests.core.test_maps import feature, file_of, read, read_boundaries, signed_area, square


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def shapefile_parts(encoding="utf-8"):
    parts = {end: io.BytesIO() for end in ("shp", "shx", "dbf")}
    with shapefile.Writer(**parts, encoding=encoding) as writer:
        writer.field("NAME", "C")
        writer.poly([square(0, 0, 4)[::-1], square(1, 1, 2)])
        writer.record("Doña Ana")
        writer.null()
        writer.record("Nowhere")
    return {f"maps/areas.{end}": data.getvalue() for end, data in parts.items()}


@pytest.mark.parametrize(("encoding", "cpg"), [("utf-8", None), ("cp1252", None), ("cp850", "OEM 850")])
def test_a_zipped_shapefile_keeps_its_holes_and_accents(encoding, cpg):
    files = (
        shapefile_parts(encoding) | {"__MACOSX/._areas.shp": b"x"} | ({"maps/areas.CPG": cpg} if cpg else {})
    )
    boundaries = read_boundaries(zipped(files))
    assert boundaries.properties == {"NAME": ["Doña Ana", "Nowhere"]}
    assert [signed_area(rings) for rings in boundaries.rings] == [16 - 4, 0]


@pytest.mark.parametrize(
    "pack", [gzip.compress, lambda data: zipped({"a.geojson": data, "about.json": "{}"})]
)
def test_packed_geojson_is_read_within_the_limit_once_unpacked(pack, monkeypatch):
    assert read_boundaries(pack(file_of(feature()))).properties == {"name": ["a"]}
    monkeypatch.setattr(limits, "MOST_BYTES", 10**6)
    with pytest.raises(lc.DataError, match="limit of 1 MB"):
        read_layers(pack(file_of(feature()) + b" " * 10**6))


def test_faulty_archives_are_refused():
    parts = shapefile_parts()
    faults = {
        "lacks its .dbf": {"a.shp": parts["maps/areas.shp"]},
        "is damaged": parts | {"maps/areas.shp": parts["maps/areas.shp"][:150]},
        'holds "doc.kml"': {"doc.kml": "<kml/>"},
    }
    for said, files in faults.items():
        with pytest.raises(lc.DataError, match=said):
            read_layers(zipped(files))


def topology(*rings):
    """Two squares of side 2 that share the first arc."""
    shapes = [{"type": "Polygon", "arcs": [ring], "id": number} for number, ring in enumerate(rings)]
    arcs = [[[1, 0], [0, 1]], [[1, 1], [-1, 0], [0, -1], [1, 0]], [[1, 0], [1, 0], [0, 1], [-1, 0]]]
    objects = {"areas": {"type": "GeometryCollection", "geometries": shapes}}
    transform = {"scale": [2, 2], "translate": [10, 40]}
    return json.dumps({"type": "Topology", "transform": transform, "objects": objects, "arcs": arcs}).encode()


def test_topojson_is_decoded_and_its_reused_arcs_count_towards_the_limit(monkeypatch):
    west, east = read_boundaries(topology([0, 1], [2, ~0])).rings
    assert signed_area(west) == signed_area(east) == 4
    assert (east[0].min(axis=0).tolist(), east[0].max(axis=0).tolist()) == ([12, 40], [14, 42])
    monkeypatch.setattr(limits, "MOST_POINTS", 100)
    with pytest.raises(lc.DataError, match="100 points"):
        read_layers(topology([1] * 30))


@pytest.mark.parametrize("coordinates", ["45N 10E", [10, 45], None])
def test_properties_may_be_named_as_a_geometrys_are_and_codes_may_have_decimals(coordinates):
    boundaries = read(feature(type="Polygon", coordinates=coordinates, tract=9501.02))
    assert boundaries.properties["type"] == ["Polygon"]
    assert match_areas(["9501.02", "9501.01"], boundaries, "tract").features == {"9501.02": [0]}


def test_latitude_first_is_suspected_only_on_a_sign():
    assert not read(feature(square(-100, 40))).sign_of_latitude_first()
    assert not read(feature(square(0, 5000))).sign_of_latitude_first()
    wrong = read(feature(square(40, -100)))
    assert "over 90" in wrong.sign_of_latitude_first()
    (rings,) = wrong.swapped().rings
    assert signed_area(rings) == 1 and np.array_equal(rings[0].min(axis=0), [-100, 40])
