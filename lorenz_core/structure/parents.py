"""Levels of a key that hold other levels: a total, a region among its districts, a whole tier of areas."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from lorenz_core.checks import Floats
from lorenz_core.tables.ages import age_spans
from lorenz_core.tables.labels import is_unknown, normalized
from lorenz_core.vocabulary import headings
from lorenz_core.vocabulary.labels import (
    ALL_TOGETHER,
    AVERAGE,
    CODE_FOR_TOTAL,
    EVERYONE,
    GROUP_OF_COUNTRIES,
    MAYBE_TOTAL,
    TOTAL,
    WORLD,
)

from .profile import BLANK, TIME_KINDS, ColumnProfile

_MOST_LEVELS = 50_000
_MOST_BREAKDOWNS = 40
_CELLS_SEARCHED = 6
_PARENTS_CHECKED = 20
# A sum can come out right by luck. Evidence is minus log10 of that chance, over all the places looked at.
_SETTLED, _WORTH_ASKING = 2.0, 0.5


@dataclass(frozen=True)
class Parents:
    """The `levels` of a key that hold its others. `total` is the one, if any, that holds them all.

    `excess` is the share of the total that is in no other row. With `more_unseen`, the rest add up to
    more than the total, so there are further parents that could not be found.
    """

    levels: tuple[str, ...]
    total: str | None
    certain: bool
    excess: float = 0.0
    more_unseen: bool = False


@dataclass(frozen=True)
class Tiers:
    """`column` sorts a key's levels into tiers that each cover the same people. The finest is first."""

    column: str
    levels: tuple[str, ...]
    certain: bool


@dataclass(frozen=True)
class Cube:
    """A table seen along one key: `cell` numbers each row's combination of the other keys."""

    key: ColumnProfile
    cell: Floats
    counts: Sequence[Floats]
    averages: Sequence[Floats] = ()

    def sums(self, parts: Floats, count: Floats) -> Floats:
        """A count summed by part (down) and cell (across), in the fullest cells; NaN for no row."""
        known = ~np.isnan(count)
        fullest = np.argsort(-np.bincount(self.cell[known], minlength=1), kind="stable")[:_CELLS_SEARCHED]
        table = np.full((parts.max() + 1, len(fullest)), np.nan)
        for place, cell in enumerate(fullest):
            rows = known & (self.cell == cell)
            listed = np.bincount(parts[rows], minlength=len(table)) > 0
            table[listed, place] = np.bincount(parts[rows], count[rows], len(table))[listed]
        return table

    def over_the_rest(self, level: int, count: Floats, others: Floats) -> Floats:
        """In every cell that has both, a level's count over the sum of the levels marked in `others`."""
        own, rest = self.key._codes == level, others[self.key._codes] & (count > 0)
        parts = np.bincount(self.cell[rest], count[rest], self.cell.max() + 1)[self.cell[own]]
        known = (parts > 0) & ~np.isnan(count[own])
        return count[own][known] / parts[known]

    def range_of_the_rest(self, level: int, figure: Floats, others: Floats) -> tuple[Floats, Floats, Floats]:
        """In every cell that has both: the least of the `others`' figures, the level's own, and the most."""
        own, rest = self.key._codes == level, others[self.key._codes]
        least, most = np.full((2, self.cell.max() + 1), np.nan)
        np.fmin.at(least, self.cell[rest], figure[rest])
        np.fmax.at(most, self.cell[rest], figure[rest])
        ends = np.array([least[self.cell[own]], figure[own], most[self.cell[own]]])
        low, middle, high = ends[:, ~np.isnan(ends).any(axis=0)]
        return low, middle, high

    def among_the_rest(self, level: int, figure: Floats, others: Floats) -> Floats:
        """For each cell, whether a level's figure could be an average of the `others`'."""
        low, own, high = self.range_of_the_rest(level, figure, others)
        return (low <= own) & (own <= high)


def find_tiers(cube: Cube, groupings: Sequence[ColumnProfile]) -> Tiers | None:
    for column in groupings:
        if not 1 < len(column._labels) <= (_MOST_BREAKDOWNS if column._named(headings.BREAKDOWN) else 12):
            continue
        tier_of_level = np.zeros(len(cube.key._labels), dtype=int)
        tier_of_level[cube.key._codes] = column._codes
        members = np.bincount(tier_of_level)
        order = np.argsort(-members, kind="stable")
        nested, named = members[order[0]] >= 2 * members[order[-1]], column._named(headings.TIER)
        ratios = np.array([_over_finest(cube.sums(column._codes, count), order) for count in cube.counts])
        ratios = ratios.reshape(len(cube.counts), len(order) - 1)
        exact, near = (np.abs(ratios - 1) < 0.002).sum(axis=0), (np.abs(ratios - 1) < 0.1).sum(axis=0)
        agree = (exact >= 1) & (near >= min(2, len(ratios)))
        # One area that is a tier by itself may exceed the rest, since small areas' rows are often hidden.
        alone = members[order[1:]] == 1
        exceeds = alone & ((ratios >= 0.98) & (ratios < 1.6)).all(axis=0) & (members[order[0]] >= 3)
        if len(ratios) == 0:
            exceeds &= named
        if (exact >= 2).any() or (nested and (agree.any() or exceeds.any())):
            evident = (exact >= 2).any() or agree.sum() >= 2 or (named and len(ratios) > 0)
            finest_is_clear = members[order[0]] >= 2 * members[order[1]]
            return Tiers(
                column.name, tuple(column._labels[at] for at in order), bool(evident and finest_is_clear)
            )
        if column._named(headings.BREAKDOWN) and members[order[1]] > 1:
            # A survey's breakdowns have different numbers of answers, so their sums need not agree.
            return Tiers(column.name, tuple(column._labels[at] for at in order), certain=False)
    return None


def _over_finest(sums: Floats, order: Floats) -> list[float]:
    """Each other tier's sum over the finest tier's, in the cells that they share."""
    finest = sums[order[0]]
    shared = [(finest > 0) & (sums[tier] > 0) for tier in order[1:]]
    return [
        sums[tier, both].sum() / finest[both].sum() if both.any() else math.nan
        for tier, both in zip(order[1:], shared, strict=True)
    ]


def find_parents(
    cube: Cube, names: Sequence[ColumnProfile], groupings: Sequence[ColumnProfile]
) -> Parents | None:
    """`names` are the key and its aliases."""
    key = cube.key
    if key.dates or len(key._labels) > _MOST_LEVELS:
        return None
    if key.numeric and key.kind in TIME_KINDS and BLANK not in key._labels:
        return None
    first_rows = np.zeros(len(key._labels), dtype=int)
    first_rows[key._codes] = np.arange(len(key._codes))
    spellings = [[normalized(name._labels[code]) for code in name._codes[first_rows]] for name in names]

    found = dict.fromkeys(_groups_of_countries(spellings), True)
    if key.kind == "band":
        found |= dict.fromkeys(_bands_made_of_others(key._labels), True)
    for column in groupings:
        above = [normalized(column._labels[code]) for code in column._codes[first_rows]]
        found |= dict.fromkeys(_named_as_parent(spellings, above), True)
    for column in groupings:
        found |= dict.fromkeys(_without_a_code(column, first_rows, set(found)), True)
    sums = _Sums(cube)
    if sums.table.size and key.kind not in TIME_KINDS:
        for level, evidence in (*sums.under_prefixes(spellings), *sums.beside_their_parts()):
            found[level] = found.get(level, False) or evidence >= _SETTLED

    if not _counts_cases(cube) and key.kind == "label":
        for level in (
            *_averaging_longer_codes(cube, spellings),
            *_out_of_line(cube, spellings[0], set(found)),
        ):
            found.setdefault(level, False)

    total, times = _labelled_total(cube, spellings, found), 1
    if total is not None:
        found[total] = True
    elif key.kind not in TIME_KINDS and (summing := sums.of_all_the_rest(cube, set(found))):
        total, times, evidence = summing
        found[total] = found.get(total, False) or evidence >= _SETTLED
    if total is None and (averaging := _labelled_average(cube, spellings[0], set(found))):
        total, found[total] = averaging
    if not found or len(found) == len(key._labels):
        return None
    return Parents(
        tuple(key._labels[level] for level in sorted(found)),
        None if total is None else key._labels[total],
        certain=sum(found.values()) > len(found) / 2,
        excess=0.0 if total is None else _excess(cube, total, set(found)),
        more_unseen=times > 1 or (total is not None and _falls_short(cube, total, set(found))),
    )


def _others(cube: Cube, but: set[int]) -> Floats:
    return ~np.isin(np.arange(len(cube.key._labels)), list(but))


def _excess(cube: Cube, total: int, parents: set[int]) -> float:
    ratios = [cube.over_the_rest(total, count, _others(cube, parents)) for count in cube.counts]
    return max((1 - 1 / np.median(r) for r in ratios if len(r) and np.median(r) > 1), default=0.0)


def _falls_short(cube: Cube, total: int, parents: set[int]) -> bool:
    """Whether a total is above each of the rest, as no average is, and yet well below their sum."""
    others = _others(cube, parents)
    for count in cube.counts:
        ratios = cube.over_the_rest(total, count, others)
        _, own, most = cube.range_of_the_rest(total, count, others)
        if not (len(ratios) and np.median(ratios) < 0.95 and np.mean(own > most) >= 0.9):
            return False
    return bool(cube.counts)


def _labelled_average(cube: Cube, labels: list[str], parents: set[int]) -> tuple[int, bool] | None:
    """A level such as "All" or "Median" whose rates lie among the others', and whether that settles it."""
    named = [
        level
        for level, label in enumerate(labels)
        if label in ALL_TOGETHER or (len(labels) > 5 and AVERAGE.fullmatch(label))
    ]
    if len(named) != 1 or (others := _others(cube, {*named, *parents})).sum() < 2:
        return None
    for figure in cube.averages:
        among = cube.among_the_rest(named[0], figure, others)
        if len(among) and among.mean() >= 0.9:
            return named[0], bool(others.sum() <= 3 and len(among) >= 6)
    return None


def _labelled_total(cube: Cube, spellings: list[list[str]], parents: dict[int, bool]) -> int | None:
    """A level called a total. A doubtful word must be borne out by the counts, in nearly every cell."""
    for labels in spellings:
        for level, label in enumerate(labels):
            if (
                TOTAL.fullmatch(label)
                or EVERYONE.fullmatch(label)
                or (level in parents and label in ("world", "global"))
            ):
                return level
            if MAYBE_TOTAL.fullmatch(label) or CODE_FOR_TOTAL.fullmatch(label):
                others = _others(cube, {level, *parents})
                ratios = [cube.over_the_rest(level, count, others) for count in cube.counts]
                if others.sum() > 1 and any(len(r) and np.mean(r >= 0.95) >= 0.9 for r in ratios):
                    return level
    return None


def _groups_of_countries(spellings: list[list[str]]) -> Iterator[int]:
    """A mean, such as a life expectancy, has no sum to give its parents away. Only their names can."""
    for labels in spellings:
        if world := [level for level, label in enumerate(labels) if WORLD.fullmatch(label)]:
            groups = [level for level, label in enumerate(labels) if GROUP_OF_COUNTRIES.fullmatch(label)]
            yield from groups if len(groups) <= len(labels) / 2 else world


def _bands_made_of_others(labels: list[str]) -> Iterator[int]:
    """Bands such as 18-64 that narrower ones fill from end to end."""
    spans = age_spans(labels) if len(labels) <= 200 else []
    known = sorted({span for span in spans if span})
    for level, span in enumerate(spans):
        if span:
            reached = {span[0]}
            for low, high in known:
                if low in reached and (low, high) != span:
                    reached.add(high)
            if span[1] in reached:
                yield level


def _counts_cases(cube: Cube) -> bool:
    """Whether there are whole numbers, whose sums would give any parents away."""
    return any(not (np.nan_to_num(count) % 1).any() for count in cube.counts)


def _averaging_longer_codes(cube: Cube, spellings: list[list[str]]) -> list[int]:
    """Codes such as AT and AT1 whose figures lie among those of the codes that they start, as AT11."""
    for labels in spellings:
        codes = sorted(label for label in labels if re.fullmatch(r"[a-z]{1,3}[\d.]*", label))
        numbered = {"".join(filter(str.isdigit, code)) for code in codes}
        counting = all(str(number) in numbered for number in range(1, 11))  # A1 is no parent of A10
        starts = {code for code, after in pairwise(codes) if after.startswith(code) and after[-1].isdigit()}
        if counting or len(starts) < 2 or not cube.averages:
            continue
        parents = [level for level, label in enumerate(labels) if label in starts]
        among = []
        for level in parents[:_PARENTS_CHECKED]:
            under = np.array([label.startswith(labels[level]) and label != labels[level] for label in labels])
            among += list(cube.among_the_rest(level, cube.averages[0], under))
        if among and np.mean(among) >= 0.9:
            return parents
    return []


def _out_of_line(cube: Cube, labels: list[str], parents: set[int]) -> Iterator[int]:
    """A first or last level that alone breaks the alphabetical order, with a figure near the others' mean."""
    if len(labels) < 9 or parents or not cube.averages or labels == sorted(labels):
        return
    for level in (0, len(labels) - 1):
        rest, others = [label for at, label in enumerate(labels) if at != level], _others(cube, {level})
        if rest == sorted(rest) and not is_unknown(labels[level]) and not labels[level].startswith("other"):
            low, own, high = cube.range_of_the_rest(level, cube.averages[0], others)
            margin = (high - low) / 10
            if len(own) and np.mean((own > low + margin) & (own < high - margin)) >= 0.9:
                yield level


def _without_a_code(column: ColumnProfile, first_rows: Floats, parents: set[int]) -> list[int]:
    """Where a code is lacking mostly for levels known to be parents, the others that lack it are too."""
    codes = [column._labels[code] for code in column._codes[first_rows]] if parents else []
    lacking = [level for level, code in enumerate(codes) if code == BLANK]
    one_each = len(set(codes)) == len(codes) - len(lacking) + 1
    few = len(lacking) < len(codes) / 2
    return lacking if one_each and few and len(parents.intersection(lacking)) > len(lacking) / 2 else []


def _named_as_parent(spellings: list[list[str]], above: list[str]) -> Iterator[int]:
    """The levels that another column names as others' parents. A town may share its province's name."""
    named = set(above) - {"(blank)"}
    for labels in spellings:
        levels = [level for level, label in enumerate(labels) if label in named and above[level] != label]
        if len(levels) >= 0.8 * len(named):
            yield from levels


class _Sums:
    """Looks for levels whose counts are the sums of others', in a table of levels by counts and cells."""

    def __init__(self, cube: Cube) -> None:
        parts = [cube.sums(cube.key._codes, count) for count in cube.counts]
        table = np.nan_to_num(np.hstack(parts)) if parts else np.zeros((len(cube.key._labels), 0))
        table = table[:, (table > 0).sum(axis=0) >= 3]
        self.table = np.unique(table, axis=1) if table.size else table  # a repeated population tells once
        self.digits = np.array([_digits_that_vary(column) for column in self.table.T])

    def evidence(self, level: int, parts: Floats, places: int) -> float:
        """For the level's being the sum `parts`, when so many places were looked at."""
        own = self.table[level]
        matches = np.isclose(own, parts, rtol=1e-6, atol=0) & (own > 0)
        misses = (own > 0).sum() - matches.sum()  # a suppressed count spoils a true sum, but seldom
        if misses > matches.sum():
            return -math.inf
        return float(self.digits[matches].sum() - 1.5 * misses) - math.log10(places)

    def under_prefixes(self, spellings: list[list[str]]) -> Iterator[tuple[int, float]]:
        """Codes that start their children's codes, as DE starts DE1, and 01000 starts 01001."""
        for labels in spellings:
            codes = {label.rstrip("0") or label: level for level, label in enumerate(labels)}
            codes |= {label: level for level, label in enumerate(labels)}
            children = defaultdict(list)
            for level, label in enumerate(labels):
                above = (codes.get(label[:length], level) for length in range(len(label) - 1, 0, -1))
                children[next((parent for parent in above if parent != level), None)].append(level)
            for parent, levels in children.items():
                if parent is not None and len(levels) > 1:
                    evidence = self.evidence(parent, self.table[levels].sum(axis=0), len(children))
                    if evidence >= _WORTH_ASKING:
                        yield parent, evidence

    def beside_their_parts(self) -> Iterator[tuple[int, float]]:
        """Levels that sum a run of the others: first the lowest parents, then theirs."""
        remaining = np.arange(len(self.table))
        while self.table.size and len(remaining) > 2:
            found = dict(self._runs(remaining)) | dict(self._runs(remaining[::-1]))
            if not found:
                return
            yield from found.items()
            remaining = remaining[~np.isin(remaining, list(found))]

    def _runs(self, levels: Floats) -> Iterator[tuple[int, float]]:
        """Levels that are the sum of those that directly follow them.

        Regions share out nearly all of their districts. So weak signs that reach only a few rows are luck.
        """
        running = self.table[levels].cumsum(axis=0)
        found, reached = {}, np.zeros(len(levels), dtype=bool)
        for column in np.argsort(-self.digits)[:2]:
            sums, own = running[:, column], self.table[levels, column]
            ends = np.searchsorted(sums, sums + own * (1 - 1e-6)).clip(max=len(levels) - 1)
            exact = np.isclose(sums[ends] - sums, own, rtol=1e-6, atol=0)
            for start in np.flatnonzero(exact & (ends >= np.arange(len(levels)) + 2)):
                evidence = self.evidence(
                    levels[start], running[ends[start]] - running[start], 2 * len(levels)
                )
                if evidence >= _WORTH_ASKING:
                    found[int(levels[start])] = evidence
                    reached[start : ends[start] + 1] = True
        if reached.mean() >= 0.8 or max(found.values(), default=0) >= _SETTLED:
            yield from found.items()

    def of_all_the_rest(self, cube: Cube, parents: set[int]) -> tuple[int, int, float] | None:
        """The largest level if it is a total, how many times the rest hold it, and the evidence."""
        if not self.table.size:
            return None
        level = int(self.table.sum(axis=1).argmax())
        others = _others(cube, {level, *parents})
        if others.sum() < 2 or (self.table[others] >= self.table[level]).all(axis=1).any():
            return None
        ratios = np.concatenate([cube.over_the_rest(level, count, others) for count in cube.counts])
        for times in (1, 2, 3):
            evidence = self.evidence(level, self.table[others].sum(axis=0) / times, 3)
            if evidence >= _WORTH_ASKING and np.mean(ratios * times >= 0.999) >= 0.95:
                return level, times, evidence
        # One column may list rates beside counts. A total sums the counts, and lies among the rates.
        sums = np.sum((ratios > 0.97) & (ratios < 1.1))
        means = sum(cube.among_the_rest(level, count, others).sum() for count in cube.counts)
        rounded_or_hidden = sums >= max(6, len(ratios) / 5) and sums + means >= 0.9 * len(ratios)
        return (level, 1, _WORTH_ASKING) if rounded_or_hidden else None


def _digits_that_vary(counts: Floats) -> float:
    """About minus log10 of the chance that a sum of such counts hits a given one. Round numbers often do."""
    positive = counts[counts > 0]
    if (positive % 1).any():
        return 2.0
    return math.log10(np.median(positive) / np.gcd.reduce(positive.clip(max=2**53).astype(np.int64)))
