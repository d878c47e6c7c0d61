"""Pairing a table's areas with the features of a boundary file, never by a guess between two."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from lorenz_core.tables.names import by_folded, find_namesakes, pair_names

from .geojson import Boundaries


@dataclass(frozen=True)
class Match:
    """The numbers of each matched area's `features`. An `ambiguous` area could be more than one place.

    A `shortened` area was matched by leaving a word such as "County" out of its name or its shape's.
    """

    features: dict[str, list[int]]
    ambiguous: list[str]
    shortened: list[str]


def best_pair(columns: Mapping[str, Sequence[str]], boundaries: Boundaries) -> tuple[str, str] | None:
    """The table's column and the property that share most values; the first of each wins a tie."""
    ours = {name: set(by_folded(values)) for name, values in columns.items()}
    theirs = {name: set(by_folded(values)) for name, values in boundaries.properties.items()}
    scores = {}
    for name, keys in theirs.items():
        counts_rows = _counts_rows(boundaries.properties[name])
        for column in ours:
            # Any small codes would fit a row number, so that is the last resort.
            exact = len(ours[column] & keys)
            if shared := exact + len(find_namesakes(ours[column], keys)):
                found = shared / len(ours[column])
                scores[column, name] = (found > 0.5 and not counts_rows, shared, exact, len(keys))
    return max(scores, key=scores.__getitem__, default=None)


def match_areas(areas: Iterable[str], boundaries: Boundaries, by: str, *, merge: bool = False) -> Match:
    """Pair each area with the features whose property `by` names it.

    Features that share a value are parts of one area if nothing else tells them apart, or with `merge`.
    """
    values = boundaries.properties[by]
    numbers = defaultdict(list)
    for number, value in enumerate(values):
        numbers[value].append(number)
    others = list(boundaries.properties.values())
    beside_a_code = [other for other in others if not _counts_rows(other)]

    def one_place(value: str) -> bool:
        telling = beside_a_code if re.search(r"\d", value) else others
        return merge or all(len({other[n] for n in numbers[value]} - {""}) <= 1 for other in telling)

    pairing = pair_names(areas, values)
    match = Match({}, [], [])
    for area, value in pairing.partners.items():
        if not one_place(value):
            match.ambiguous.append(area)
            continue
        match.features[area] = numbers[value]
        if area in pairing.shortened:
            match.shortened.append(area)
    match.ambiguous.extend(pairing.ambiguous)
    return match


def _counts_rows(values: Sequence[str]) -> bool:
    return any(all(value == str(n) for n, value in enumerate(values, start)) for start in (0, 1))


def naming_property(boundaries: Boundaries) -> str:
    """The property that is likeliest to hold names: the one with most distinct values free of digits."""
    properties = boundaries.properties
    return max(properties, key=lambda name: sum(not re.search(r"\d|^$", v) for v in set(properties[name])))
