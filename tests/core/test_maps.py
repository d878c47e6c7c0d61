import json

import numpy as np
import pytest
import shapely

import lorenz_core as lc
from lorenz_core.maps import boundaries as limits
from lorenz_core.maps.boundaries import FEATURE_ID
from lorenz_core.maps.files import read_layers
from lorenz_core.maps.matching import best_pair, match_areas
from lorenz_core.maps.outlines import GRID, outline
from tests.helpers import ROOT


def square(x=0, y=0, side=1):
    return [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]]


def feature(*rings, geometry=..., **properties):
    geometry = {"type": "Polygon", "coordinates": rings or [square()]} if geometry is ... else geometry
    return {"type": "Feature", "properties": properties or {"name": "a"}, "geometry": geometry}


def file_of(*features):
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def read_boundaries(content):
    (layer,) = read_layers(content).values()
    return layer


def read(*features):
    return read_boundaries(file_of(*features))


def signed_area(rings):
    return sum(ring[:-1, 0] @ ring[1:, 1] - ring[1:, 0] @ ring[:-1, 1] for ring in rings) / 2


REFUSED = {
    "archive of boundaries": b"PK\x03\x04rest",
    ".shp part": b"\x00\x00\x27\x0a",
    "KML": b'<?xml version="1.0"?><kml/>',
    "An outline": b'{"type": "Topology", "arcs": []}',
    "no outlines": file_of(feature(geometry={"type": "Point", "coordinates": [1, 2]})),
    "cut short": file_of(feature())[:-9],
    "is damaged": b"[" * 200_000,
    "not a GeoJSON": b'{"a": 1}',
    "UTF-8": '{"name": "Peña"}'.encode("cp1252"),
    "damaged coordinates": file_of(feature([[0, 0], [1, None], [1, 1]])),
    "has damaged": file_of(feature([0, 1, 2])),
    "no name or code": file_of(feature(size=[1.5])),
    "40,000 shapes": b'{"type": "Feature"},' * 90_000,
    "5,000,000 points": b"[" * 5_000_001,
}


@pytest.mark.parametrize("said", REFUSED)
def test_other_files_are_refused_with_a_remedy(said):
    with pytest.raises(lc.DataError, match=said) as refusal:
        read_boundaries(REFUSED[said])
    assert refusal.value.remedy


def test_a_file_past_the_size_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 10**6)
    with pytest.raises(lc.DataError, match="limit of 1 MB"):
        read_boundaries(file_of(feature()) + b" " * 10**6)


def test_codes_match_without_zeros_and_names_without_case_or_accents():
    boundaries = read(feature(code="01001", name="Doña Ana"), feature(code="01003", name="St. Mary's"))
    assert best_pair({"name": ["x", "DONA ANA"], "fips": ["1001", "1003"]}, boundaries) == ("fips", "code")
    assert match_areas(["1003", "7"], boundaries, "code").features == {"1003": [1]}
    assert match_areas(["DONA ANA", "St Marys"], boundaries, "name").features == {
        "DONA ANA": [0],
        "St Marys": [1],
    }
    assert best_pair({"name": ["x"]}, boundaries) is None


def test_a_row_number_does_not_outbid_the_names():
    boundaries = read(*(feature(fid=n, name=name) for n, name in enumerate("abc", 1)))
    assert best_pair({"rank": ["1", "2", "3"], "area": ["c", "b", "z"]}, boundaries) == ("area", "name")


def test_a_name_in_two_states_is_not_guessed_but_islands_are_joined():
    names = [("Lake", "OH"), ("Lake", "IN"), ("Isles", "OH"), ("Isles", "OH"), ("Peña", "OH"), ("Pena", "IN")]
    boundaries = read(*(feature(name=name, state=state) for name, state in names))
    match = match_areas(["Lake", "Isles", "Pena", "PEÑA"], boundaries, "name")
    assert match.features == {"Isles": [2, 3], "Pena": [5]} and match.ambiguous == ["Lake", "PEÑA"]
    assert match_areas(["Lake"], boundaries, "name", merge=True).features == {"Lake": [0, 1]}


def test_holes_islands_and_odd_rings_in_projected_coordinates():
    islands = {
        "type": "MultiPolygon",
        "coordinates": [[square(6000, 0, 1000)], [square(7000, 3000, 1000)[::-1]]],
    }
    boundaries = read(
        feature(square(0, 0, 4000), square(1000, 1000, 2000)[:-1]),
        feature(geometry=islands),
        feature(geometry=None),
        feature([[4000, 0], [5000, 1000, 7], [5000, 0], [4000, 1000]]),
        feature(square(5000, 2000, 0.01)),
    )
    drawn = outline(boundaries, range(5))
    assert (drawn.width, drawn.height) == (2000, 1000) and set(drawn.rings) == {0, 1, 3, 4}
    assert [abs(signed_area(drawn.rings[n])) for n in (0, 1)] == [1000**2 - 500**2, 2 * 250**2]


@pytest.mark.parametrize("west", [10, 179, -100])
def test_degrees_keep_their_areas_in_proportion(west):
    """A cell's area on a sphere goes with the difference of the sines of its latitudes."""
    far_side = (west + 1 + 180) % 360 - 180
    drawn = outline(read(feature(square(west, 50)), feature(square(far_side, 60))), [0, 1])
    south, north = np.diff(np.sin(np.radians([50, 51, 60, 61])))[::2]
    assert signed_area(drawn.rings[1]) / signed_area(drawn.rings[0]) == pytest.approx(north / south, rel=0.02)
    assert drawn.height == GRID and drawn.width < GRID / 5
    assert drawn.rings[1][0][:, 1].max() < drawn.rings[0][0][:, 1].min()  # north is up


def test_shapes_far_from_the_matched_ones_are_left_off():
    boundaries = read(feature(square(0, 0, 10)), feature(square(10, 0)), feature(square(140, 10)))
    assert set(outline(boundaries, [0]).rings) == {0, 1}


def test_simplified_counties_leave_no_gap_as_wide_as_a_pixel():
    boundaries = read_boundaries((ROOT / "data/pennsylvania_counties.geojson").read_bytes())
    assert boundaries.properties[FEATURE_ID][0] == "42001"
    rings = [ring for county in outline(boundaries, range(67)).rings.values() for ring in county]
    state = shapely.union_all(shapely.buffer([shapely.Polygon(ring) for ring in rings], 1.5))
    assert state.geom_type == "Polygon" and not state.interiors


@pytest.mark.parametrize(
    ("areas", "shapes", "matched", "ambiguous"),
    [
        (["Adams County", "Erie"], ["Adams", "Erie Parish"], {"Adams County": [0], "Erie": [1]}, []),
        (["Baltimore"], ["Baltimore County", "Baltimore city"], {}, ["Baltimore"]),
        (["York County", "York city"], ["York"], {}, ["York County", "York city"]),
        (["York", "York County"], ["York"], {"York": [0]}, ["York County"]),
        (["York County", "District 1"], ["York city", "1"], {}, []),
        (["James City County"], ["James City"], {"James City County": [0]}, []),
    ],
)
def test_a_kind_of_area_is_left_out_only_where_one_name_fits(areas, shapes, matched, ambiguous):
    match = match_areas(areas, read(*(feature(square(), name=name) for name in shapes)), "name")
    assert (match.features, match.ambiguous) == (matched, ambiguous)
    assert match.shortened == [area for area in matched if area not in shapes]


def test_a_remote_part_across_the_date_line_is_boxed_under_the_rest():
    mainland = [feature(square(x, y, 2), name="m") for x in range(-110, -80, 2) for y in range(30, 46, 2)]
    islands = {"type": "MultiPolygon", "coordinates": [[square(178, 52, 2)], [square(-180, 52, 2)]]}
    drawn = outline(read(*mainland, feature(geometry=islands, name="far")), range(len(mainland) + 1))
    ((left, top, width, height),) = drawn.insets
    far, rest = (
        np.concatenate(drawn.rings.pop(len(mainland))),
        np.concatenate([r[0] for r in drawn.rings.values()]),
    )
    assert (far > (left, top)).all() and (far < (left + width, top + height)).all()
    assert np.ptp(rest[:, 0]) == GRID and rest[:, 1].max() < top
