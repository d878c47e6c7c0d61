"""Pairing a table's areas with the features of a boundary file, never by a guess between two."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product, takewhile

from lorenz_core.tables.names import bare, by_folded, find_namesakes, folded, pair_names

from .atlas import state_of
from .boundaries import Boundaries

Columns = Mapping[str, Sequence[str]]
"""Some of a table's columns as text, row for row, with "" for a blank."""
_LEAST_DISTINCT = 0.8  # a column of areas' names has few repeats, as a column of their regions has many
_FEWEST_WITH_AN_ENDING = 3  # two names may end alike by chance


@dataclass(frozen=True)
class Match:
    """The numbers of each matched area's `features`. An `ambiguous` area could be more than one place.

    A `shortened` area was matched by leaving a word such as "County" out of its name or its shape's.
    """

    features: dict[str, list[int]]
    ambiguous: list[str]
    shortened: list[str]


def best_pair(columns: Columns, boundaries: Boundaries, only: str | None = None) -> tuple[str, str] | None:
    """The table's column and the property that share most values; the first of each wins a tie.

    With `only`, the other columns serve just to check the names.
    """
    ours = {name: set(by_folded(values)) for name, values in columns.items() if only in (None, name)}
    scores = {}
    for name, values in boundaries.properties.items():
        keys, counts_rows = set(by_folded(values)), _counts_rows(values)
        short = set(by_folded(_without_their_ending(values)))
        for column, own in ours.items():
            # Any small codes would fit a row number, so that is the last resort.
            exact = len(own & keys)
            if shared := len(own & (keys | short) | find_namesakes(own, keys).keys()):
                scores[column, name] = (shared > len(own) / 2 and not counts_rows, shared, exact, len(keys))
    ranked = sorted(scores, key=scores.__getitem__, reverse=True)
    return next((pair for pair in ranked if not contradiction(columns, boundaries, *pair)), None)


def contradiction(columns: Columns, boundaries: Boundaries, column: str, by: str) -> tuple[str, str] | None:
    """Where serial numbers pair areas whose names mostly disagree: one such name from each side."""
    codes, their_codes = columns[column], boundaries.properties[by]
    if not (is_serial(codes) or is_serial(their_codes)):
        return None
    example = None
    for ours, theirs in product(
        _names_by_code(codes, columns), _names_by_code(their_codes, boundaries.properties)
    ):
        pairs = [(ours[code], theirs[code]) for code in ours if code in theirs]
        unlike = [pair for pair in pairs if not _are_alike(*pair)]
        if len(unlike) < len(pairs) / 2:
            return None
        example = example or next(iter(unlike), None)
    return example


def _names_by_code(codes: Sequence[str], columns: Columns) -> list[dict[str, str]]:
    """For each column that names the areas, the name that goes with each code."""
    keys, found = [folded(code) for code in codes], []
    for values in columns.values():
        names = {key: value for key, value in zip(keys, values, strict=True) if key and value}
        worded = {name for name in names.values() if re.search(r"[^\W\d]", name)}
        if worded and len(worded) >= _LEAST_DISTINCT * len(set(keys)):
            found.append(names)
    return found


def _are_alike(one: str, other: str) -> bool:
    """Whether all the words of one name are in the other."""
    first, second = (set(bare(folded(name)).split()) for name in (one, other))
    return first <= second or second <= first


def is_serial(values: Iterable[str]) -> bool:
    """Whether these are whole numbers that run on without a gap, in any order."""
    texts = set(values) - {""}
    if not texts or not all(text.isdecimal() and len(text) < 20 for text in texts):
        return False
    numbers = set(map(int, texts))
    return max(numbers) - min(numbers) + 1 == len(numbers)


def _without_their_ending(values: Iterable[str]) -> dict[str, str]:
    """Where every name ends in the same words, such as "Health Zone": each name, by the rest of it."""
    words = {value: value.split() for value in values if value}
    from_the_end = zip(*map(reversed, words.values()), strict=False)
    ending = len(list(takewhile(lambda each: len(set(each)) == 1, from_the_end)))
    if not ending or len(words) < _FEWEST_WITH_AN_ENDING:
        return {}
    short = {" ".join(own[:-ending]): value for value, own in words.items()}
    return {name: value for name, value in short.items() if name and not name.isdecimal()}


def match_areas(areas: Iterable[str], boundaries: Boundaries, by: str, *, merge: bool = False) -> Match:
    """Pair each area with the features whose property `by` names it.

    Features that share a value are parts of one area if nothing else tells them apart, or with `merge`.
    """
    return _match_among(list(areas), boundaries, by, range(len(boundaries.rings)), merge)


def match_within(
    areas: Mapping[str, tuple[str, str]], boundaries: Boundaries, by: str, within: str, *, merge: bool = False
) -> Match:
    """As `match_areas`, for areas with a name and a larger area, such as a state, which `within` names."""
    regions = _pair_regions({region for _, region in areas.values()}, boundaries.properties[within])
    features, named = defaultdict(list), defaultdict[str, dict[str, str]](dict)
    for number, region in enumerate(boundaries.properties[within]):
        features[region].append(number)
    for area, (name, region) in areas.items():
        named[region][name] = area
    match = Match({}, [], [])
    for region, partner in regions.items():
        own = named[region]
        found = _match_among(list(own), boundaries, by, features[partner], merge)
        match.features.update({own[name]: numbers for name, numbers in found.features.items()})
        match.ambiguous.extend(own[name] for name in found.ambiguous)
        match.shortened.extend(own[name] for name in found.shortened)
    return match


def _pair_regions(ours: set[str], theirs: Iterable[str]) -> dict[str, str]:
    """Where none is written alike, they may be US states: "Ohio" is also "OH" and "39"."""
    others = set(theirs) - {""}
    if partners := pair_names(ours, others).partners:
        return partners
    states = {state_of(region): region for region in others}
    if None in states or len(states) < len(others):
        return {}
    found = {region: states[state] for region in ours if (state := state_of(region)) in states}
    claims = Counter(found.values())
    return {region: partner for region, partner in found.items() if claims[partner] == 1}


def best_regions(columns: Columns, boundaries: Boundaries, column: str, by: str) -> tuple[str, str] | None:
    """A second column and property, such as the state, if they tell more namesakes apart."""
    names, best = columns[column], None
    alone = match_areas(set(names), boundaries, by).features
    fewer = [name for name, values in boundaries.properties.items() if len(set(values)) < len(values)]
    gained = 0
    for other, regions in columns.items():
        areas = {f"{name}, {region}": (name, region) for name, region in zip(names, regions, strict=True)}
        if other == column or len(set(regions)) == len(areas):  # a larger area holds several
            continue
        repeats = Counter(name for name, _ in areas.values())
        already = sum(repeats[name] == 1 for name in alone)
        for within in fewer if already < len(areas) else ():
            gain = len(match_within(areas, boundaries, by, within).features) - already
            if within != by and gain > gained:
                best, gained = (other, within), gain
    return best


def _match_among(
    areas: list[str], boundaries: Boundaries, by: str, among: Iterable[int], merge: bool
) -> Match:
    numbers = defaultdict(list)
    for number in among:
        numbers[boundaries.properties[by][number]].append(number)
    others = list(boundaries.properties.values())
    beside_a_code = [other for other in others if not _counts_rows(other)]

    def one_place(value: str) -> bool:
        telling = beside_a_code if re.search(r"\d", value) else others
        return merge or all(len({other[n] for n in numbers[value]} - {""}) <= 1 for other in telling)

    pairing = pair_names(areas, numbers)
    partners, shortened = pairing.partners, pairing.shortened
    if not partners and not pairing.ambiguous:
        whole = _without_their_ending(numbers)
        pairing = pair_names(areas, whole)
        partners = {area: whole[name] for area, name in pairing.partners.items()}
        shortened = set(partners)
    match = Match({}, [], [])
    for area, value in partners.items():
        if not one_place(value):
            match.ambiguous.append(area)
            continue
        match.features[area] = numbers[value]
        if area in shortened:
            match.shortened.append(area)
    match.ambiguous.extend(pairing.ambiguous)
    return match


def _counts_rows(values: Sequence[str]) -> bool:
    return any(all(value == str(n) for n, value in enumerate(values, start)) for start in (0, 1))


def naming_property(boundaries: Boundaries) -> str:
    """The property that is likeliest to hold names: the one with most distinct values free of digits."""
    properties = boundaries.properties
    return max(properties, key=lambda name: sum(not re.search(r"\d|^$", v) for v in set(properties[name])))
