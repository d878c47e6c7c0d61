"""Pairing a table's areas with the features of a boundary file, never by a guess between two."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from .geojson import Boundaries

_WITHOUT_STROKES = str.maketrans("øłđħı", "oldhi")
_KINDS = (
    "county|parish|city and borough|borough|census area|municipality|municipio|city|district|council"
    "|county council|district council|borough council|city council|province|region|state|prefecture"
    "|department|governorate|oblast|kommune|kommun|landkreis|kreis|gemeente"
)
_KIND_AFTER, _KIND_BEFORE = re.compile(rf" (?:{_KINDS})$"), re.compile(rf"^(?:{_KINDS})(?: of| de)? ")


@dataclass(frozen=True)
class Match:
    """The numbers of each matched area's `features`. An `ambiguous` area could be more than one place.

    A `shortened` area was matched by leaving a word such as "County" out of its name or its shape's.
    """

    features: dict[str, list[int]]
    ambiguous: list[str]
    shortened: list[str]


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


def _namesakes(ours: Iterable[str], theirs: Collection[str]) -> dict[str, list[str]]:
    """For each of our folded names that is not among theirs, those of theirs with one word more or less.

    The word must be a kind of area. "Baltimore city" is no namesake of "Baltimore County".
    """
    longer = defaultdict(list)
    for key in theirs:
        longer[_bare(key)].append(key)
    found = {}
    for key in ours:
        shorter = [_bare(key)] if _bare(key) in theirs else []
        if key not in theirs and (namesakes := [*longer.get(key, ()), *shorter]):
            found[key] = namesakes
    return found


def _bare(key: str) -> str:
    """A name without its kind of area. Digits are a code, for which "District 1" is no name."""
    if re.search(r"\d", key):
        return key
    return _KIND_AFTER.sub("", key) if _KIND_AFTER.search(key) else _KIND_BEFORE.sub("", key)


def best_pair(columns: Mapping[str, Sequence[str]], boundaries: Boundaries) -> tuple[str, str] | None:
    """The table's column and the property that share most values; the first of each wins a tie."""
    ours = {name: set(_by_key(values)) for name, values in columns.items()}
    theirs = {name: set(_by_key(values)) for name, values in boundaries.properties.items()}
    scores = {}
    for name, keys in theirs.items():
        counts_rows = _counts_rows(boundaries.properties[name])
        for column in ours:
            # Any small codes would fit a row number, so that is the last resort.
            exact = len(ours[column] & keys)
            if shared := exact + len(_namesakes(ours[column], keys)):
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

    spellings, own_spellings = _by_key(values), _by_key(areas)
    namesakes = _namesakes(own_spellings, spellings)
    claims = Counter([*own_spellings, *(key for keys in namesakes.values() for key in keys)])
    match = Match({}, [], [])
    for key, ours in own_spellings.items():
        theirs = [value for other in namesakes.get(key, [key]) for value in spellings.get(other, ())]
        contested = any(claims[other] > 1 for other in namesakes.get(key, ()))
        for area in ours if theirs else ():
            value = theirs[0] if len(ours) == len(theirs) == 1 else area
            if value in theirs and one_place(value) and not contested:
                match.features[area] = numbers[value]
                if key in namesakes:
                    match.shortened.append(area)
            else:
                match.ambiguous.append(area)
    return match


def _counts_rows(values: Sequence[str]) -> bool:
    return any(all(value == str(n) for n, value in enumerate(values, start)) for start in (0, 1))


def naming_property(boundaries: Boundaries) -> str:
    """The property that is likeliest to hold names: the one with most distinct values free of digits."""
    properties = boundaries.properties
    return max(properties, key=lambda name: sum(not re.search(r"\d|^$", v) for v in set(properties[name])))
