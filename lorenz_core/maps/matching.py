"""Pairing a table's areas with the features of a boundary file, never by a guess between two."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from .geojson import Boundaries

_WITHOUT_STROKES = str.maketrans("øłđħı", "oldhi")


@dataclass(frozen=True)
class Match:
    """The numbers of each matched area's `features`. An `ambiguous` area could be more than one place."""

    features: dict[str, list[int]]
    ambiguous: list[str]


def folded(text: str) -> str:
    """A code without its leading zeros, or a name without its case, accents and punctuation."""
    if code := re.fullmatch(r"0*(\d+?)(?:\.0+)?", text):
        return code[1]
    letters = unicodedata.normalize("NFKD", text.casefold()).translate(_WITHOUT_STROKES)
    plain = re.sub(r"[\u0300-\u036f'’.]", "", letters)
    return " ".join(re.split(r"[\s\-–_,/]+", plain)).strip()


def _by_key(texts: Iterable[str]) -> dict[str, list[str]]:
    spellings = defaultdict(list)
    for text in dict.fromkeys(filter(None, texts)):
        spellings[folded(text)].append(text)
    return spellings


def best_pair(columns: Mapping[str, Sequence[str]], boundaries: Boundaries) -> tuple[str, str] | None:
    """The table's column and the property that share most values; the first of each wins a tie."""
    ours = {name: set(_by_key(values)) for name, values in columns.items()}
    theirs = {name: set(_by_key(values)) for name, values in boundaries.properties.items()}
    scores = {}
    for name, keys in theirs.items():
        counts_rows = _counts_rows(boundaries.properties[name])
        for column in ours:
            # Any small codes would fit a row number, so that is the last resort.
            if shared := len(ours[column] & keys):
                found = shared / len(ours[column])
                scores[column, name] = (found > 0.5 and not counts_rows, shared, len(keys))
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

    spellings, features, ambiguous = _by_key(values), {}, []
    for key, ours in _by_key(areas).items():
        theirs = spellings.get(key, [])
        for area in ours if theirs else ():
            value = theirs[0] if len(ours) == len(theirs) == 1 else area
            if value in theirs and one_place(value):
                features[area] = numbers[value]
            else:
                ambiguous.append(area)
    return Match(features, ambiguous)


def _counts_rows(values: Sequence[str]) -> bool:
    return any(all(value == str(n) for n, value in enumerate(values, start)) for start in (0, 1))


def naming_property(boundaries: Boundaries) -> str:
    """The property that is likeliest to hold names: the one with most distinct values free of digits."""
    properties = boundaries.properties
    return max(properties, key=lambda name: sum(not re.search(r"\d|^$", v) for v in set(properties[name])))
