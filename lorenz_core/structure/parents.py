"""Levels of a key that hold other levels: a total, or a region among its districts."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from lorenz_core.checks import Floats
from lorenz_core.maps.atlas import regions, spelling
from lorenz_core.tables.ages import age_spans
from lorenz_core.tables.labels import is_unknown, normalized
from lorenz_core.vocabulary import headings
from lorenz_core.vocabulary.labels import (
    ALL_TOGETHER,
    AVERAGE,
    BLANK,
    CODE_FOR_TOTAL,
    EVERYONE,
    GROUP_OF_COUNTRIES,
    MAYBE_TOTAL,
    TOTAL,
    WHOLE_WORLD,
    WORLD,
)

from .codes import round_codes, short_codes
from .cube import Cube
from .profile import MOST_BANDS, TIME_KINDS, ColumnProfile
from .sums import SETTLED, Sums

_MOST_LEVELS = 50_000  # a key with more names people or postcodes, and would take seconds to search
_NEARLY_ALWAYS = 0.9  # a pattern may fail in a few cells, where figures are hidden or wrong
_NEARLY_THE_SUM = 0.95  # rounded parts may add up to a little more than their total
_MOST_NAMED = 0.8  # a column of parents names levels of the key, though some may have no row
_LEAST_BESIDE_AN_AVERAGE = 5  # among fewer levels, "Mean" and "Median" name the statistic
_FEW_PARTS, _ENOUGH_CELLS = 3, 6  # lying between so few figures, in so many cells, is no luck
_LEAST_IN_ORDER = 9  # fewer names may be in alphabetical order by design or by chance
_NEAR_AN_END = 0.1  # an average is not within this share of the range from either end

_SUMS = "the figures are sums of other rows"
_CODES = "the codes look like those of larger areas, because other rows' codes begin the same way"
_AVERAGE = "the name suggests an average, and the figures lie within the range of the other rows"
_OUT_OF_ORDER = (
    "it is the only name out of alphabetical order, and its figures lie within the range of the other rows"
)


class _Strength(IntEnum):
    SLIGHT = 0
    LIKELY = 1
    CERTAIN = 2


@dataclass(frozen=True)
class Parents:
    """The levels of a key that hold its others, such as a total, or regions listed among their districts.

    Attributes
    ----------
    levels : tuple of str
        The levels that hold others.
    total : str or None
        The one, if any, that holds them all.
    certain : bool
        Whether the evidence leaves no doubt of them.
    excess : float
        The share of the total that is in no other row.
    more_unseen : bool
        Whether the rest add up to more than the total, so that further parents could not be found.
    slight : bool
        Whether the evidence is so slight that they are more likely to be ordinary levels.
    doubtful : tuple of str
        Those of `levels` that are in doubt.
    sign : str
        What suggests them, in words.
    divided : tuple
        Each country that is listed beside its own parts, with those parts.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> towns = pd.DataFrame({"town": ["Ash", "Elm", "Oak", "Total"], "cases": [31, 70, 47, 148]})
    >>> lc.describe_table(towns).parents["town"].total
    'Total'
    """

    levels: tuple[str, ...]
    total: str | None
    certain: bool
    excess: float = 0.0
    more_unseen: bool = False
    slight: bool = False
    doubtful: tuple[str, ...] = ()
    sign: str = ""
    divided: tuple[tuple[str, tuple[str, ...]], ...] = ()


class _Found:
    """The levels that may be parents, each with its strongest sign."""

    def __init__(self) -> None:
        self.signs: dict[int, tuple[_Strength, str]] = {}

    @property
    def levels(self) -> set[int]:
        return set(self.signs)

    def add(self, levels: Iterable[int], strength: _Strength = _Strength.CERTAIN, sign: str = "") -> None:
        for level in levels:
            if level not in self.signs or strength > self.signs[level][0]:
                self.signs[level] = strength, sign

    def add_sums(self, evidence: Mapping[int, float]) -> None:
        """Sums that follow one pattern bear each other out."""
        settled = [level for level, amount in evidence.items() if amount >= SETTLED]
        self.add(evidence if len(settled) > len(evidence) / 2 else settled)
        self.add(evidence, _Strength.LIKELY if sum(evidence.values()) >= SETTLED else _Strength.SLIGHT, _SUMS)

    def drop_slight_beside_stronger(self) -> None:
        """One decision covers all the levels, so a slight sign must not go out with the strong ones."""
        stronger = {level: sign for level, sign in self.signs.items() if sign[0] > _Strength.SLIGHT}
        self.signs = stronger or self.signs


def find_parents(
    cube: Cube, names: Sequence[ColumnProfile], groupings: Sequence[ColumnProfile]
) -> Parents | None:
    """`names` are the key and its aliases."""
    key = cube.key
    if key.dates or len(key._labels) > _MOST_LEVELS:
        return None
    if key.numeric and key.kind in TIME_KINDS and BLANK not in key._labels:
        return None
    a_row_of_each = np.zeros(len(key._labels), dtype=int)
    a_row_of_each[key._codes] = np.arange(len(key._codes))

    def by_level(column: ColumnProfile) -> list[str]:
        labels = [normalized(label) for label in column._labels]
        return [labels[code] for code in column._codes[a_row_of_each]]

    spellings = [by_level(name) for name in names]
    found = _named_parents(key, spellings, [by_level(column) for column in groupings])
    sums = Sums(cube)
    if key.kind not in TIME_KINDS:
        _add_parents_by_figures(found, sums, spellings)
    total, times = _add_total(found, sums, spellings)
    found.drop_slight_beside_stronger()
    if not found.signs or len(found.signs) == len(key._labels):
        return None
    if total is None or total not in found.signs:
        return _described(key, found, None)

    wholes = sums.of_a_few_anywhere(total, found.levels) if key.kind == "label" and times == 1 else {}
    # Among countries, a sum that is not named as a group of them may be a country with its own regions.
    divided = wholes if WHOLE_WORLD.fullmatch(spellings[0][total]) else {}
    found.add(wholes.keys() - divided.keys(), _Strength.LIKELY, _SUMS)
    left_out = found.levels.union(*divided.values())
    return replace(
        _described(key, found, total),
        excess=_excess(cube, total, left_out),
        more_unseen=times > 1 or _falls_short(cube, total, left_out),
        divided=tuple((key._labels[whole], _labels(key, parts)) for whole, parts in divided.items()),
    )


def _labels(key: ColumnProfile, levels: Iterable[int]) -> tuple[str, ...]:
    return tuple(key._labels[level] for level in sorted(levels))


def _described(key: ColumnProfile, found: _Found, total: int | None) -> Parents:
    strength, sign = min(found.signs.values())
    return Parents(
        _labels(key, found.levels),
        None if total is None else key._labels[total],
        certain=strength == _Strength.CERTAIN,
        slight=strength == _Strength.SLIGHT,
        doubtful=_labels(key, (level for level, own in found.signs.items() if own[0] < _Strength.CERTAIN)),
        sign=sign,
    )


def _named_parents(key: ColumnProfile, spellings: list[list[str]], groupings: list[list[str]]) -> _Found:
    found = _Found()
    _add_groups_of_countries(found, spellings)
    if key.kind == "band":
        found.add(_bands_made_of_others(key._labels))
    for above in groupings:
        found.add(_named_as_parent(spellings, above))
    for codes in groupings:
        found.add(_without_a_code(codes, found.levels))
    return found


def _add_parents_by_figures(found: _Found, sums: Sums, spellings: list[list[str]]) -> None:
    cube = sums.cube
    if sums.table.size:
        for labels in spellings:
            found.add_sums(sums.under_prefixes(labels))
        found.add_sums(sums.beside_their_parts())
    if cube.key.kind == "label" or cube.key._named(headings.CODE):
        for labels in spellings:
            found.add(round_codes(cube, labels), _Strength.LIKELY, _CODES)
    # The sums of whole numbers would have given any further parents away.
    if cube.key.kind == "label" and all((count % 1 > 0).any() for count in cube.counts):
        for labels in spellings:
            found.add(short_codes(cube, labels), _Strength.LIKELY, _CODES)
        if not found.signs:
            found.add(_out_of_order(cube, spellings[0]), _Strength.SLIGHT, _OUT_OF_ORDER)


def _add_total(found: _Found, sums: Sums, spellings: list[list[str]]) -> tuple[int | None, int]:
    """The level that holds all the others, and how many times they hold it."""
    cube = sums.cube
    found.drop_slight_beside_stronger()
    parents = {level for level, (strength, _) in found.signs.items() if strength > _Strength.SLIGHT}
    if (total := _labelled_total(cube, spellings, parents)) is not None:
        found.add([total])
        return total, 1
    if cube.key.kind not in TIME_KINDS:
        if summing := sums.of_all_the_rest(found.levels):
            found.add_sums({summing.level: summing.evidence})
            if parents:  # a table with some larger groups is likely to have a total
                found.add([summing.level], _Strength.LIKELY, _SUMS)
            return summing.level, summing.times
        if (total := sums.roughly_all_the_rest(parents)) is not None:
            found.add([total], _Strength.LIKELY, _SUMS)
            return total, 1
    if averaging := _labelled_average(cube, spellings[0], parents):
        total, strength = averaging
        found.add([total], strength, _AVERAGE)
    return total, 1


def _excess(cube: Cube, total: int, parents: set[int]) -> float:
    ratios = [cube.over_the_rest(total, count, cube.all_but(parents)) for count in cube.counts]
    return max((1 - 1 / np.median(r) for r in ratios if len(r) and np.median(r) > 1), default=0.0)


def _falls_short(cube: Cube, total: int, parents: set[int]) -> bool:
    """Whether a total is above each of the rest, as no average is, and yet well below their sum."""
    others = cube.all_but(parents)
    for count in cube.counts:
        ratios = cube.over_the_rest(total, count, others)
        _, own, most = cube.range_of_the_rest(total, count, others)
        if not (len(ratios) and np.median(ratios) < _NEARLY_THE_SUM and _nearly_always(own > most)):
            return False
    return bool(cube.counts)


def _nearly_always(holds: Floats) -> bool:
    return bool(len(holds) and holds.mean() >= _NEARLY_ALWAYS)


def _labelled_average(cube: Cube, labels: list[str], parents: set[int]) -> tuple[int, _Strength] | None:
    """A level such as "All" or "Median" whose rates lie among the others'."""
    named = [
        level
        for level, label in enumerate(labels)
        if label in ALL_TOGETHER or (len(labels) > _LEAST_BESIDE_AN_AVERAGE and AVERAGE.fullmatch(label))
    ]
    if len(named) != 1 or (others := cube.all_but({*named, *parents})).sum() <= 1:
        return None
    for figure in cube.averages:
        if _nearly_always(among := cube.among_the_rest(named[0], figure, others)):
            no_luck = others.sum() <= _FEW_PARTS and len(among) >= _ENOUGH_CELLS
            return named[0], _Strength.CERTAIN if no_luck else _Strength.LIKELY
    return None


def _labelled_total(cube: Cube, spellings: list[list[str]], parents: set[int]) -> int | None:
    """A level called a total. A doubtful word must be borne out by the counts, in nearly every cell."""
    for labels in spellings:
        for level, label in enumerate(labels):
            if TOTAL.fullmatch(label) or EVERYONE.fullmatch(label):
                return level
            if level in parents and WHOLE_WORLD.fullmatch(label):
                return level
            if MAYBE_TOTAL.fullmatch(label) or CODE_FOR_TOTAL.fullmatch(label):
                others = cube.all_but({level, *parents})
                ratios = [cube.over_the_rest(level, count, others) for count in cube.counts]
                if others.sum() > 1 and any(_nearly_always(ratio >= _NEARLY_THE_SUM) for ratio in ratios):
                    return level
    return None


def _add_groups_of_countries(found: _Found, spellings: list[list[str]]) -> None:
    """A mean, such as a life expectancy, has no sum to give its parents away. Only their names can."""
    world = [level for labels in spellings for level, label in enumerate(labels) if WORLD.fullmatch(label)]
    if not world:
        return
    found.add(world)
    for labels in spellings:
        known = {
            level
            for level, label in enumerate(labels)
            if GROUP_OF_COUNTRIES.fullmatch(label) or spelling(label) in regions()
        }
        if len(known.union(world)) <= len(labels) / 2:  # otherwise the regions are what is compared
            found.add(known)


def _bands_made_of_others(labels: list[str]) -> Iterator[int]:
    """Bands such as 18-64 that narrower ones fill from end to end."""
    spans = age_spans(labels) if len(labels) <= MOST_BANDS else []
    known = sorted({span for span in spans if span})
    for level, span in enumerate(spans):
        if span:
            reached = {span[0]}
            for low, high in known:
                if low in reached and (low, high) != span:
                    reached.add(high)
            if span[1] in reached:
                yield level


def _out_of_order(cube: Cube, labels: list[str]) -> Iterator[int]:
    """A first or last level that alone breaks the alphabetical order, with a figure near the others' mean."""
    if len(labels) < _LEAST_IN_ORDER or not cube.averages or labels == sorted(labels):
        return
    for level in (0, len(labels) - 1):
        rest = [label for at, label in enumerate(labels) if at != level]
        if rest == sorted(rest) and not is_unknown(labels[level]) and not labels[level].startswith("other"):
            low, own, high = cube.range_of_the_rest(level, cube.averages[0], cube.all_but({level}))
            margin = _NEAR_AN_END * (high - low)
            if _nearly_always((own > low + margin) & (own < high - margin)):
                yield level


def _without_a_code(codes: list[str], parents: set[int]) -> list[int]:
    """Where a code is lacking mostly for levels known to be parents, the others that lack it are too."""
    lacking = [level for level, code in enumerate(codes) if code == BLANK]
    one_each = len(set(codes)) == len(codes) - len(lacking) + 1
    few = len(lacking) < len(codes) / 2
    return lacking if one_each and few and len(parents.intersection(lacking)) > len(lacking) / 2 else []


def _named_as_parent(spellings: list[list[str]], above: list[str]) -> Iterator[int]:
    """The levels that another column names as others' parents. A town may share its province's name."""
    named = set(above) - {BLANK}
    for labels in spellings:
        levels = [level for level, label in enumerate(labels) if label in named and above[level] != label]
        if len(levels) >= _MOST_NAMED * len(named):
            yield from levels
