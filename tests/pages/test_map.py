import io
import json
import zipfile

import pandas as pd
import pytest

from lorenz_dashboard.exports import saved
from lorenz_dashboard.exports.images import to_images
from tests.helpers import ROOT
from tests.pages.driver import Visitor
from tests.pages.plain import choices_for

TABLE = b"code,area,cases,population\n1,A,10,1000\n2,B,40,1000\n3,<b>C</b>,90,1000\n4,D,20,1000\n"


def boundaries(codes):
    features = [
        {
            "type": "Feature",
            "properties": {"GEOID": code},
            "geometry": {"type": "Polygon", "coordinates": [[[x, 0], [x + 1, 0], [x + 1, 9], [x, 9]]]},
        }
        for x, code in enumerate(codes)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def drawing(page):
    return next((json.loads(sent["packedMap"]) for sent in page.drawn if "packedMap" in sent), None)


def lit(page):
    marked = page.stop["lit"]
    places = range(marked["first"], marked["last"] + 1)
    return {name: place == marked["part"] for name, _, place, *_ in drawing(page)["areas"] if place in places}


def mapped():
    page = Visitor("grouped_lorenz").upload("t.csv", TABLE)
    return page.upload("b.geojson", boundaries(["01", "02", "03", "09"]), slot="boundaries")


def test_the_page_opens_on_a_map_and_an_old_link_on_leukaemia():
    assert len(drawing(Visitor("grouped_lorenz"))["areas"]) == 56
    assert "leukaemia" in Visitor("grouped_lorenz", {"at": "30"}).explorer["origin"]


def test_areas_are_matched_by_their_code_and_lit_as_the_page_names_them():
    page = mapped().drag(40)
    assert page.stop["named"].endswith("<b>C</b> and part of B.")
    assert lit(page) == {"<b>C</b> (3)": False, "B (2)": True}
    assert lit(page.drag(25)) == {"<b>C</b> (3)": False}
    page.unfold()
    assert page.table("Why")["Area"].tolist() == ["D (4)"] and page.table("Shape")["Shape"].tolist() == ["09"]
    assert "Not on the map: 1" in drawing(page)["caption"]


def test_the_concentration_page_lights_the_counties_with_most_smokers():
    page = Visitor("concentration", {"example": "pennsylvania_lung_cancer"})
    smoking = pd.read_csv(ROOT / "data/pennsylvania_lung_cancer.csv").groupby("county")["smoking"].first()
    last_named = float(page.drag(5).stop["named"].rstrip(".").split()[-1])
    assert {name.split()[0] for name in lit(page)} == set(smoking.index[smoking >= last_named])


@pytest.mark.parametrize("with_data", [True, False])
def test_boundaries_and_settings_are_saved_and_reopened(with_data):
    page = mapped().set_named("map_shading", "ratio")
    before = drawing(page)
    again = Visitor().reopen(saved.dump(page.takeaway().saved, with_data=with_data)).go("grouped_lorenz")
    if not with_data:
        again.upload("t.csv", TABLE)
        assert any("b.geojson" in info.value.replace("\\", "") for info in again.app.info)
        again.upload("b.geojson", boundaries(["01", "02", "03", "09"]), slot="boundaries")
    assert drawing(again) == before and before["title"] == "Ratio of cases to expected"


def test_a_wrong_file_leaves_the_curve_standing():
    page = Visitor("grouped_lorenz").upload("t.csv", TABLE).upload("b.zip", b"PK\x03\x04", slot="boundaries")
    assert "Download it again" in page.errors[0] and page.finding and drawing(page) is None
    page.upload("b.geojson", boundaries(["x", "y"]), slot="boundaries")
    assert "share no names or codes" in page.app.sidebar.warning[0].value and drawing(page) is None


def test_a_split_maps_one_part_and_says_how_much_age_explains():
    page = Visitor("grouped_lorenz", {"example": "pennsylvania_lung_cancer"}).set_named("split", "sex")
    assert "For male, allowing for age removes about 20% of the Gini" in page.stop["aside"]
    women, men = lit(page), lit(page.set_named("map_part", "male"))
    table = pd.read_csv(ROOT / "data/pennsylvania_lung_cancer.csv").query("sex == 'male'")
    cases = table.query("county == 'Adams'").cases.sum()
    (adams,) = (figures for name, *_, figures in drawing(page)["areas"] if name.startswith("Adams"))
    assert adams.startswith(f"{cases} cases") and drawing(page)["title"].startswith("male") and women != men


def test_published_estimates_are_mapped_along_an_exposure_by_shortened_names():
    rows = [
        "A County,70,1,900,4.5",
        "B County,75,1,900,1.5",
        "C County,72,1,900,3.5",
        "D County,80,1,900,0.5",
    ]
    table = "\n".join(["area,estimate,se,population,deprivation", *rows]).encode()
    page = (
        Visitor("concentration")
        .upload("t.csv", table)
        .upload("b.json", boundaries("ABCD"), slot="boundaries")
    )
    assert set(lit(page.drag(50))) == {"B County", "D County"}
    assert '"A County" is taken as "A"' in drawing(page)["caption"]


def test_the_map_is_among_the_images():
    document = mapped().takeaway().document
    archive = zipfile.ZipFile(io.BytesIO(to_images(document)))
    (name,) = (name for name in archive.namelist() if name.endswith("_map.svg"))
    assert b"The marked 20% of people" in archive.read(name) and b"No figures" in archive.read(name)


def test_a_code_names_the_groups_where_nothing_else_does():
    table = b"fips,cases,population\n1001,10,900\n1003,40,1100\n1009,9,700\n"
    assert choices_for("grouped_lorenz", table).pick["group"] == ["fips"]
