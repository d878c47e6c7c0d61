import numpy as np
import pandas as pd
import pytest
import shapely

import lorenz_core as lc
from lorenz_core.maps import atlas
from lorenz_core.maps.outlines import GRID, outline
from lorenz_core.maps.recognising import recognise
from tests.helpers import ROOT

COUNTRIES = ["France", "Korea, Rep.", "Côte d'Ivoire", "St. Kitts & Nevis", "The Gambia", "United Kingdom"]


def names_found(heading, values):
    _, naming = recognise({heading: values})
    features = naming.match(values).features
    return [atlas.places(naming.atlas)[features[v][0]]["names"][0] if v in features else None for v in values]


@pytest.mark.parametrize(
    ("heading", "values", "last"),
    [
        ("area", COUNTRIES[::-1], "France"),
        ("code", ["FRA", "DEU", "KEN", "PER", "NAM"], "Namibia"),
        ("country", ["FR", "DE", "UK", "ES", "EL"], "Greece"),
        ("iso_n3", ["250", "276", "404", "604", "4"], "Afghanistan"),
        ("area", ["Ohio", "Iowa", "Utah", "Texas", "Georgia"], "Georgia"),
        ("state", ["OH", "IA", "UT", "TX", "CA"], "California"),
        ("fips", ["1", "2", "4", "06", "39"], "Ohio"),
        ("fips", ["1001", "1003", "39001", "6037", "17031"], "Cook"),
    ],
)
def test_places_are_known_by_name_or_code(heading, values, last):
    found = names_found(heading, values)
    assert None not in found and found[-1] == last


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("fips", range(15, 43)),
        ("id", [1001, 1003, 1005, 1007, 1009]),
        ("county_fips", range(1, 40, 2)),
        ("name", ["Jordan", "Chad", "Georgia", "India", "Ann", "Bob"]),
        (
            "ward",
            [
                "Adams",
                "Clark",
                "Franklin",
                "Jackson",
                "Jefferson",
                "Madison",
                "Marion",
                "Monroe",
                "Union",
                "Warren",
                "Wayne",
            ],
        ),
        (
            "canton",
            [
                "AG",
                "AI",
                "AR",
                "BE",
                "BL",
                "BS",
                "FR",
                "GE",
                "GL",
                "GR",
                "JU",
                "LU",
                "NE",
                "NW",
                "OW",
                "SG",
                "SH",
                "SO",
                "SZ",
                "TG",
                "TI",
                "UR",
                "VD",
                "VS",
                "ZG",
                "ZH",
            ],
        ),
        ("code", ["AL", "AR", "CA", "CO", "DE", "GA", "ID", "IL", "IN", "MA"]),
    ],
)
def test_serial_numbers_and_chance_matches_bring_no_map(heading, values):
    assert recognise({heading: [*map(str, values)]}) is None


def test_a_county_is_told_from_the_city_of_its_name_only_on_evidence():
    others = ["Cook County, IL", "De Kalb, Georgia", "Orleans Parish, LA", "Saint Clair, MI", "Adams, Ohio"]
    assert names_found("county", [*others, "Baltimore, MD"])[-1] is None
    both = names_found("county", [*others, "Baltimore, MD", "Baltimore city, MD"])
    assert None not in both and both[-2:] == ["Baltimore", "Baltimore city"]


@pytest.mark.parametrize(
    ("which", "code", "city"),
    [
        ("countries", "404", (36.82, -1.29)),  # Nairobi, Kenya
        ("countries", "254", (-53.2, 3.6)),  # Saül, French Guiana
        ("states", "39", (-83.0, 39.96)),  # Columbus, Ohio
        ("counties", "48453", (-97.74, 30.27)),  # Austin, Travis County
    ],
)
def test_a_town_lies_in_the_shape_with_its_code(which, code, city):
    (number,) = atlas.index_of(which, "number")[atlas.spelling(code)]
    assert any(shapely.contains_xy(shapely.Polygon(ring), *city) for ring in atlas.shapes(which)[number])


def test_no_border_crosses_the_world_and_the_files_are_small():
    names = [place["names"][0] for place in atlas.places("countries")]
    boundaries = recognise({"country": names})[1].boundaries(names)
    drawn = outline(boundaries, range(len(names)))
    assert max(np.abs(np.diff(r[:, 0])).max() for own in drawn.rings.values() for r in own) < GRID / 8
    assert sum(file.stat().st_size for file in (ROOT / "lorenz_core/maps/built_in").glob("*.gz")) < 3e6


def proposal_for(names):
    table = pd.DataFrame({"area": names, "value": np.random.default_rng(0).uniform(50, 80, len(names))})
    return lc.propose(table, "grouped_lorenz")


@pytest.mark.parametrize("odd", ["England", "Other small states"])
def test_a_part_or_a_group_among_countries_is_doubted(odd):
    (doubt,) = proposal_for([*COUNTRIES, odd]).doubts
    assert doubt.code == "not-a-country" and f'"{odd}"' in doubt.message


def test_england_is_no_fault_without_the_united_kingdom():
    assert not proposal_for([*COUNTRIES[:-1], "England", "Scotland", "Other countries"]).doubts


def test_beside_the_world_an_unknown_name_is_kept_and_doubted():
    proposal = proposal_for([*COUNTRIES, "World", "Europe", "Low income", "Nordics"])
    (doubt,) = proposal.doubts
    assert doubt.code == "not-a-country" and '"Nordics"' in doubt.message
    assert list(proposal.frame["area"]) == [*COUNTRIES, "Nordics"]
