"""Builds the files in this folder. README.md says what it needs.

python -m lorenz_core.maps.built_in.build COUNTRIES_50M COUNTIES_10M ISO_CODES_FOLDER
"""

import gzip
import json
import sys
from pathlib import Path
from typing import Any

from babel import Locale

from lorenz_core.maps.topojson import decoded_arcs, polygons_of

HERE = Path(__file__).parent
# Shapes without a code of their own go with the code that ISO 3166 gives their land.
JOINED = {"Somaliland": "SO", "N. Cyprus": "CY", "Kosovo": "XK"}
# Land with a code of its own, inside another's shape: that shape, and the west, south, east and north.
SET_APART = {
    "GF": ("FR", -55, 1, -51, 6),
    "GP": ("FR", -62, 15.5, -60, 17),
    "MQ": ("FR", -62, 14, -60, 15),
    "RE": ("FR", 55, -22, 56, -20),
    "YT": ("FR", 44, -14, 46, -12),
    "BQ": ("NL", -70, 11, -62, 18),
    "SJ": ("NO", -10, 74, 35, 82),
}
KOSOVO = {"alpha_2": "XK", "alpha_3": "XKX", "numeric": "", "name": "Kosovo"}
EUROSTAT_CODES = {"GR": ["EL"], "GB": ["UK"]}
# As the World Bank, the United Nations and others write them.
SPELLINGS = {
    "BN": "Brunei",
    "BO": "Bolivia (Plurinational State of)",
    "BQ": "Bonaire, Saint Eustatius and Saba",
    "CD": "Democratic Republic of Congo|DR Congo|DRC|Congo, Dem. Rep.|Congo (Kinshasa)",
    "CG": "Congo, Rep.|Congo (Brazzaville)",
    "CI": "Ivory Coast",
    "CV": "Cape Verde",
    "EG": "Egypt, Arab Rep.",
    "FK": "Falkland Islands",
    "FM": "Micronesia, Fed. Sts.|Micronesia (country)",
    "FO": "Faeroe Islands",
    "GB": "UK",
    "HK": "Hong Kong SAR, China|China, Hong Kong SAR",
    "IR": "Iran, Islamic Rep.",
    "KP": "Korea, Dem. People's Rep.|Korea, North",
    "KR": "Republic of Korea|Korea, Rep.|Korea, South",
    "LA": "Lao PDR",
    "MK": "Macedonia, FYR|The former Yugoslav Republic of Macedonia",
    "MM": "Burma",
    "MO": "Macau|Macao SAR, China|China, Macao SAR",
    "NL": "Netherlands (Kingdom of the)",
    "PR": "Puerto Rico (US)",
    "PS": "West Bank and Gaza|West Bank and Gaza Strip|Occupied Palestinian territory"
    "|Palestinian Territories",
    "SH": "Saint Helena",
    "SO": "Somalia, Fed. Rep.",
    "SZ": "Swaziland",
    "TL": "East Timor|Timor",
    "US": "USA|US",
    "VA": "Holy See|Vatican City",
    "VE": "Venezuela, RB",
    "VI": "United States Virgin Islands|US Virgin Islands",
    "WF": "Wallis and Futuna Islands",
    "YE": "Yemen, Rep.",
}
# Tables list these as they do countries, but they have no shape.
WITHOUT_A_SHAPE = ["Channel Islands", "Czechoslovakia", "East Germany", "West Germany", "Yugoslavia", "USSR"]
WITHOUT_A_SHAPE += ["Netherlands Antilles", "Serbia and Montenegro"]
FIRST_CITY = 510  # in Maryland, Missouri and Virginia, county codes from here up are independent cities
KINDS = {
    "22": ["Parish"],
    "02": ["Borough", "Census Area", "Municipality", "City and Borough"],
    "72": ["Municipio"],
}


def read(path: Path) -> Any:
    return json.loads(path.read_text("utf-8"))


def write(name: str, places: list[dict[str, Any]], topology: dict[str, Any]) -> None:
    """The names are kept apart from the shapes, which are needed far less often."""
    shapes = [{"type": "MultiPolygon", "arcs": place.pop("polygons")} for place in places]
    layer = {"type": "GeometryCollection", "geometries": shapes}
    for kind, content in {"names": places, "shapes": topology | {"objects": {name: layer}}}.items():
        pack(f"{name}_{kind}", content)


def pack(name: str, content: object) -> None:
    packed = json.dumps(content, separators=(",", ":")).encode()
    (HERE / f"{name}.json.gz").write_bytes(gzip.compress(packed, mtime=0))


def build_countries(world: dict[str, Any], iso: list[dict[str, str]]) -> None:
    places: dict[str, dict[str, Any]] = {}
    for each in [*iso, KOSOVO]:
        code, names = each["alpha_2"], [each.get(key) for key in ("common_name", "name", "official_name")]
        places[code] = {
            "names": [name for name in (*names, *SPELLINGS.get(code, "").split("|")) if name],
            "two": [code, *EUROSTAT_CODES.get(code, ())],
            "three": [each["alpha_3"]],
            "number": [each["numeric"]],
            "polygons": [],
        }
    by_number, arcs = {each["numeric"]: each["alpha_2"] for each in iso}, decoded_arcs(world)
    for shape in world["objects"]["countries"]["geometries"]:
        name = shape["properties"]["name"]
        owner = JOINED.get(name) or by_number.get(shape.get("id"))
        if owner in (None, "AQ"):  # Antarctica would take a sixth of the map
            continue
        if name not in JOINED and not places[owner]["polygons"]:
            places[owner]["names"].append(name)
        for polygon in polygons_of(shape):
            x, y = arcs[max(polygon[0][0], ~polygon[0][0])][0]
            apart = (
                code
                for code, (within, west, south, east, north) in SET_APART.items()
                if within == owner and west < x < east and south < y < north
            )
            places[next(apart, owner)]["polygons"].append(polygon)
    others = [{"names": [name], "polygons": []} for name in WITHOUT_A_SHAPE]
    write("countries", [*places.values(), *others], world)


def build_united_states(nation: dict[str, Any], iso: list[dict[str, str]]) -> None:
    postal = {each["name"]: each["code"][3:] for each in iso if each["code"].startswith("US-")}
    postal |= {"United States Virgin Islands": "VI", "Commonwealth of the Northern Mariana Islands": "MP"}
    states, counties = [], []
    for shape in sorted(nation["objects"]["states"]["geometries"], key=lambda shape: shape["id"]):
        name = shape["properties"]["name"]
        names = [name.removeprefix("Commonwealth of the ").removeprefix("United States "), name]
        states.append(
            {"names": names, "two": [postal[name]], "number": [shape["id"]], "polygons": polygons_of(shape)}
        )
    for shape in sorted(nation["objects"]["counties"]["geometries"], key=lambda shape: shape["id"]):
        name, state = shape["properties"]["name"], shape["id"][:2]
        if state in ("24", "29", "51") and int(shape["id"][2:]) >= FIRST_CITY:
            names = [f"{name} city", name]
        else:
            names = [name, *(f"{name} {kind}" for kind in KINDS.get(state, ["County"]))]
        counties.append({"names": names, "number": [shape["id"]], "polygons": polygons_of(shape)})
    write("states", states, nation)
    write("counties", counties, nation)


if __name__ == "__main__":
    countries_file, counties_file, iso_folder = map(Path, sys.argv[1:])
    build_countries(read(countries_file), read(iso_folder / "iso_3166-1.json")["3166-1"])
    pack("regions", [name for code, name in sorted(Locale("en").territories.items()) if code.isdecimal()])
    build_united_states(read(counties_file), read(iso_folder / "iso_3166-2.json")["3166-2"])
