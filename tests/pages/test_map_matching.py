"""Built-in maps, awkward boundary files and the planner's map, without a page."""

import io
import json
import zipfile
from xml.etree import ElementTree

import pandas as pd
import pytest

from lorenz_dashboard.exports.brief import to_brief
from lorenz_dashboard.exports.images import to_images
from tests.pages.plain import (
    again,
    choices_for,
    confirmed,
    data_file,
    reopened,
    report_of,
    saved_file,
    set_named,
    takeaway_of,
)

THREE = pd.DataFrame(
    {"area": ["South", "Middle", "North"], "deaths": [90, 20, 33], "population": [9000, 11000, 12000]}
)
STATES = pd.DataFrame({"state": ["Ohio", "Iowa", "Indiana", "Illinois", "Missouri", "Atlantis"]}).assign(
    cases=[90, 20, 33, 41, 25, 60], population=[10000, 11000, 12000, 13000, 9000, 8000]
)


def squares(properties, *, swap=False, **members):
    """A row of squares that runs north."""
    features = []
    for at, own in enumerate(properties):
        ring = [[10 + x, 45 + at + y][:: -1 if swap else 1] for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]
        features.append(
            {"type": "Feature", "properties": own, "geometry": {"type": "Polygon", "coordinates": [ring]}}
        )
    return json.dumps({"type": "FeatureCollection", **members, "features": features}).encode()


def with_file(table, content, settings=None):
    choices = confirmed("grouped_lorenz", table, settings)
    choices.visit.add_file("boundaries", "areas.json", content)
    return again(choices)


def drawn(choices):
    return report_of(choices).area_map


def worst_first(choices):
    areas = [area for area in drawn(choices).areas if area.place is not None]
    return [area.name for area in sorted(areas, key=lambda area: -area.place)]


def test_a_built_in_map_appears_counts_what_it_lacks_and_can_be_switched_off():
    choices = confirmed("grouped_lorenz", STATES)
    assert worst_first(choices) == ["Ohio", "Illinois", "Missouri", "Indiana", "Iowa"]
    caption = drawn(choices).caption
    assert "Not on the map: 1" in caption and "Census Bureau" in caption and "no position" in caption
    assert worst_first(reopened(saved_file(choices))) == worst_first(choices)
    assert drawn(set_named(choices, "map", False)) is None


def test_hospitals_bring_no_map_of_their_states():
    table = pd.concat([STATES, STATES.assign(cases=STATES.cases + 7)]).assign(hospital=list("ABCDEFGHIJKL"))
    assert drawn(confirmed("grouped_lorenz", table, {"group": ["hospital"]})) is None


def test_ohio_has_a_frame_for_each_year():
    area_map = drawn(choices_for("grouped_lorenz", "ohio_lung_cancer"))
    assert (len(area_map.areas), len(area_map.frames)) == (88, 21)
    (adams,) = (number for number, area in enumerate(area_map.areas) if area.name == "Adams, OH")
    assert [frame[adams][2].split()[0] for frame in area_map.frames[:2]] == ["6", "5"]


def test_serial_numbers_are_not_paired_against_the_names():
    table = STATES.drop(columns="state").assign(
        district=["Ash", "Birch", "Cedar", "Elm", "Fir", "Oak"], id=range(1, 7)
    )
    names = [{"OBJECTID": n, "name": f"{name} Health Zone"} for n, name in enumerate(table.district[::-1], 1)]
    choices = with_file(table, squares(names))
    assert worst_first(choices)[0] == "Ash"
    (ash,) = (area for area in drawn(choices).areas if area.name == "Ash")
    assert ash.rings[0][:, 1].min() == 0  # the last shape, which lies farthest north
    choices = set_named(choices, "map_column", "id")
    assert drawn(choices) is None
    assert (
        '"Ash" on the shape of "Oak Health Zone"'
        in drawn(set_named(choices, "map_property", "OBJECTID")).caption
    )


def test_counties_of_one_name_are_matched_within_their_states():
    table = THREE.drop(columns="area").assign(
        county=["Lake", "Lake", "Erie"], state=["Ohio", "Indiana", "Ohio"]
    )
    shapes = [
        {"NAME": name, "STATEFP": state} for name, state in [("Erie", "39"), ("Lake", "18"), ("Lake", "39")]
    ]
    choices = with_file(table, squares(shapes), {"group": ["county", "state"]})
    from_the_north = sorted(drawn(choices).areas, key=lambda area: area.rings[0][:, 1].min())
    assert [area.figures.split(" cases")[0].split()[-1] for area in from_the_north] == ["90", "20", "33"]


def test_latitude_first_is_pointed_out_and_can_be_swapped():
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::4326"}}
    choices = with_file(THREE, squares([{"name": name} for name in THREE.area], swap=True, crs=crs))
    assert "may have latitude first" in drawn(choices).caption
    swapped = drawn(set_named(choices, "map_swap", True))
    assert swapped.height > swapped.width and not swapped.caption


def test_topojson_is_drawn_from_the_layer_that_matches():
    shapes = [
        {"type": "Polygon", "arcs": [[n]], "properties": {"name": name}} for n, name in enumerate(THREE.area)
    ]
    arcs = [[[10, y], [11, y], [11, y + 1], [10, y + 1], [10, y]] for y in (45, 46, 47)]
    objects = {"land": shapes[0] | {"properties": {"name": "All"}}}
    objects["areas"] = {"type": "GeometryCollection", "geometries": shapes}
    choices = with_file(THREE, json.dumps({"type": "Topology", "objects": objects, "arcs": arcs}).encode())
    assert worst_first(choices) == ["South", "North", "Middle"]


def test_an_exported_caption_is_whole_and_free_of_control_characters():
    names = [
        {"name": f"{name} Health\x01Zone of the Long Valley and the Hills Beyond"} for name in THREE.area
    ]
    document = takeaway_of(with_file(THREE, squares(names))).document
    archive = zipfile.ZipFile(io.BytesIO(to_images(document)))
    (name,) = (name for name in archive.namelist() if name.endswith("_map.svg"))
    lines = [text.text for text in ElementTree.fromstring(archive.read(name)).findall(".//{*}text")]
    assert document.report.area_map.caption.replace("\x01", " ") in " ".join(lines)
    assert max(map(len, lines)) <= 100


@pytest.mark.parametrize("score", ["", "crude risk"])
@pytest.mark.parametrize("share", [0, 0.3, 1])
@pytest.mark.parametrize("ages", [{}, {"eligible_from": 60}])
def test_the_planners_map_agrees_with_its_list_of_invitations(score, share, ages):
    choices = choices_for(
        "screening",
        "pennsylvania_lung_cancer",
        {"line": [score, "share", share], "invite_by": score or "age-adjusted ratio", **ages},
    )
    report, table = report_of(choices), pd.read_csv(io.BytesIO(data_file("pennsylvania_lung_cancer.csv")))
    assert report.along.ranked_by == (score, (ages.get("eligible_from"), None))
    answers = report.invitations(table).iloc[:, 0]
    lit, places = report.along.lit, {area.name.split(" (")[0]: area.place for area in report.area_map.areas}
    in_part = {name for name, place in places.items() if lit.holds_in_part(place)}
    assert in_part == set(table.county[answers.str.startswith("tied")])
    assert {name for name, place in places.items() if place <= lit.last} - in_part == set(
        table.county[answers == "yes"]
    )
    (philadelphia,) = (area for area in report.area_map.areas if area.name.startswith("Philadelphia"))
    assert philadelphia.figures.startswith("1,415 cases")


def test_tied_areas_are_all_partly_invited_and_the_brief_has_the_map():
    table = STATES[:5].assign(cases=[90, 40, 40, 10, 5], population=1000)
    choices = confirmed("screening", table)
    choices.pick.controls.set("line", ["", "share", 0.3])
    document = takeaway_of(again(choices)).document
    lit, area_map = document.report.along.lit, document.report.area_map
    assert {area.name for area in area_map.areas if lit.holds_in_part(area.place)} == {"Iowa", "Indiana"}
    assert area_map.words["lit"] == "Invited" and lit.last == 2
    assert b"Which areas are invited" in to_brief(document, document.report.brief())
