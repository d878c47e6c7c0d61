"""Telling whether a table's areas are built-in places, on more evidence than chance would give."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from . import atlas
from .atlas import Atlas, Index, index_of, places, spelling
from .boundaries import Boundaries
from .matching import Match, is_serial

_FEWEST = 5  # fewer names may be people's or wards', and would make a poor map
_FEWEST_UNSURE = 10  # for what fits more easily: two letters, or a county's name without its state
_LEAST_SHARE = 0.8  # two thirds of the codes of Swiss cantons or German states are also countries'
_LEAST_OF_A_STATE = 0.5  # counties are named after people and English shires, so a few prove nothing


@dataclass(frozen=True, eq=False)
class Naming:
    """One way to name the places of an atlas, and what a column must show to be taken so."""

    atlas: Atlas
    words: str
    index: Index
    fewest: int = _FEWEST
    least_share: float = _LEAST_SHARE

    def match(self, areas: Iterable[str]) -> Match:
        """Where "Baltimore city" is listed too, "Baltimore" can only be the county. Alone, it is unclear."""
        meant = {area: found for area in areas if (found := self.index.get(spelling(area)))}
        taken = {number for found in meant.values() if len(found) == 1 for number in found}
        meant = {area: found if len(found) == 1 else found - taken for area, found in meant.items()}
        claims = Counter(number for found in meant.values() for number in found)
        sure = {area: [*found] for area, found in meant.items() if [claims[n] for n in found] == [1]}
        return Match(sure, [area for area in meant if area not in sure], [])

    def boundaries(self, areas: Iterable[str]) -> Boundaries:
        """Of counties, only those have shapes whose states hold some of the `areas`."""
        rings, names = atlas.shapes(self.atlas), [place["names"][0] for place in places(self.atlas)]
        if self.atlas == "counties":
            state_of, states = atlas.states_of_counties(), places("states")
            wanted = {state_of[number] for (number,) in self.match(areas).features.values()}
            rings = [own if state in wanted else [] for own, state in zip(rings, state_of, strict=True)]
            names = [f"{name}, {states[n]['two'][0]}" for name, n in zip(names, state_of, strict=True)]
        return Boundaries(rings, {self.words: names})


def recognise(columns: Mapping[str, Sequence[str]]) -> tuple[str, Naming] | None:
    """The column with most built-in places, and how it names them. Each is given as its distinct values.

    Codes such as CA, DE and IN, which fit countries and states equally well, are taken for neither.
    """
    fits = []
    for heading, values in columns.items():
        keys = [spelling(value) for value in values]
        for naming in _namings(heading.lower(), keys) if len(keys) >= _FEWEST else ():
            known = [key for key in keys if key in naming.index]
            if len(known) >= max(naming.fewest, naming.least_share * len(keys)):
                fits.append((len(naming.match(values).features), heading, naming))
    most = max((count for count, _, _ in fits), default=0)
    best = [(heading, naming) for count, heading, naming in fits if count == most >= _FEWEST]
    return best[0] if len({naming.atlas for _, naming in best}) == 1 else None


def _namings(heading: str, keys: list[str]) -> Iterator[Naming]:
    if sum(key.isdecimal() for key in keys) > len(keys) / 2:
        yield from () if is_serial(keys) else _numberings(heading)
        return
    yield Naming("countries", "countries by name", index_of("countries", "names"))
    yield Naming("states", "US states by name", index_of("states", "names"))
    yield Naming("countries", "countries by ISO code", index_of("countries", "three"))
    fewest = _FEWEST if re.search("country|iso", heading) else _FEWEST_UNSURE
    yield Naming("countries", "countries by ISO code", index_of("countries", "two"), fewest)
    fewest = _FEWEST if re.search("state|postal|usps", heading) else _FEWEST_UNSURE
    yield Naming("states", "US states by postal code", index_of("states", "two"), fewest)
    yield Naming("counties", "US counties by name and state", atlas.counties_with_states())
    if found := atlas.counties_of_one_state(keys):
        state, index = found
        fewest = max(_FEWEST_UNSURE, round(_LEAST_OF_A_STATE * atlas.states_of_counties().count(state)))
        yield Naming("counties", f"counties of {places('states')[state]['names'][0]}", index, fewest)


def _numberings(heading: str) -> Iterator[Naming]:
    """Any numbers might fit, so the heading must say that they are such codes."""
    if re.search(r"(?<![a-z])iso|m49", heading):
        yield Naming("countries", "countries by ISO number", index_of("countries", "number"))
    if re.search("fips|geoid|statefp", heading):
        # Nearly every small number is a state's, so one that is not shows that these are something else.
        yield Naming("states", "US states by FIPS code", index_of("states", "number"), least_share=1)
    if re.search("fips|geoid|county", heading):
        yield Naming("counties", "US counties by FIPS code", index_of("counties", "number"))
