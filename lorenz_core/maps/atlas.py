"""The built-in countries, US states and US counties. Each file is read when it is first needed."""

import gzip
import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, Literal

from lorenz_core.checks import Floats
from lorenz_core.tables.names import folded

from .topojson import read_topology

Atlas = Literal["countries", "states", "counties"]
Index = Mapping[str, set[int]]
"""For each `spelling`, the numbers of the places that it could mean."""

CREDITS: dict[Atlas, str] = {
    "countries": "Natural Earth",
    "states": "US Census Bureau, 2017",
    "counties": "US Census Bureau, 2017",
}
PARTS_OF_THE_UNITED_KINGDOM = frozenset(
    {"england", "scotland", "wales", "northernireland", "englandandwales", "greatbritain"}
)
"""As `spelling` leaves them. Tables list them among countries, with or without the whole."""
_THE_REST = re.compile(r"(?i)(all )?others?( countries)?|rest of .*")  # these hold no listed country
_MOST_LABELS = 600  # with more, countries cannot be half


def _read(name: str) -> Any:
    return json.loads(gzip.decompress((Path(__file__).parent / "built_in" / f"{name}.json.gz").read_bytes()))


@cache
def places(atlas: Atlas) -> list[dict[str, list[str]]]:
    """Each place's "names", the usual one first, and any codes: "two" or "three" letters, or a "number"."""
    return _read(f"{atlas}_names")


@cache
def shapes(atlas: Atlas) -> list[list[Floats]]:
    return read_topology(_read(f"{atlas}_shapes"))[atlas].rings


def spelling(text: str) -> str:
    """The same for "St. Kitts & Nevis" and "Saint Kitts and Nevis", and for "De Kalb" and "DeKalb"."""
    words = re.findall(r"\w+", folded(text.replace("&", " and ")))
    return "".join({"saint": "st", "sainte": "ste", "the": ""}.get(word, word) for word in words)


def _index(spellings: Iterable[tuple[str, int]]) -> Index:
    found = defaultdict(set)
    for key, number in spellings:
        if key:
            found[key].add(number)
    return dict(found)


@cache
def index_of(atlas: Atlas, *fields: str) -> Index:
    return _index(
        (spelling(text), number)
        for number, place in enumerate(places(atlas))
        for field in fields
        for text in place.get(field, ())
    )


@cache
def states_of_counties() -> list[int]:
    by_code = {state["number"][0]: number for number, state in enumerate(places("states"))}
    return [by_code[county["number"][0][:2]] for county in places("counties")]


@cache
def counties_with_states() -> Index:
    """As in "Adams, Ohio" and "Adams County, OH"."""
    endings = [[*map(spelling, state["names"] + state["two"])] for state in places("states")]
    state_of = states_of_counties()
    return _index(
        (name + ending, county)
        for name, counties in index_of("counties", "names").items()
        for county in counties
        for ending in endings[state_of[county]]
    )


def counties_of_one_state(names: Iterable[str]) -> tuple[int, Index] | None:
    """The state that has most of these `spelling`s among its counties, and an index of those."""
    index, state_of = index_of("counties", "names"), states_of_counties()
    votes = Counter(state for name in names for state in {state_of[n] for n in index.get(name, ())})
    if not votes:
        return None
    ((state, _),) = votes.most_common(1)
    return state, _index((name, n) for name, own in index.items() for n in own if state_of[n] == state)


@cache
def regions() -> frozenset[str]:
    """The `spelling`s of the United Nations' regions, such as Europe and Western Africa."""
    return frozenset(map(spelling, _read("regions")))


def country_of(label: str) -> int | None:
    """The number of the country or territory with this name or three-letter code."""
    return min(index_of("countries", "names", "three").get(spelling(label), ()), default=None)


def others_among_countries(*namings: Sequence[str]) -> list[int]:
    """Where most labels are countries, the positions of those that are not. Each naming has every label."""
    rows = list(zip(*namings, strict=True))
    if len(rows) > _MOST_LABELS:
        return []
    others = [at for at, labels in enumerate(rows) if all(country_of(label) is None for label in labels)]
    if len(others) > len(rows) / 2:
        return []
    return [at for at in others if not _THE_REST.fullmatch(rows[at][0])]


def state_of(label: str) -> int | None:
    """The number of the US state with this name, postal code or FIPS code."""
    return min(index_of("states", "names", "two", "number").get(spelling(label), ()), default=None)
