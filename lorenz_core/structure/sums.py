"""Levels of a key whose counts are the sums of other levels' counts.

A sum can come out right by luck. Its evidence is minus log10 of that chance, over all the places looked at.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lorenz_core.checks import Floats

from .cube import Cube

SETTLED = 2.0  # luck gives this in one table in a hundred
_WORTH_ASKING = 0.5  # and this in one in three
_BEYOND_A_WIDE_SEARCH = 4.0  # the chance is only roughly known, and a search of all subsets finds any slack
_COST_OF_A_MISS = 1.5  # a suppressed count spoils a true sum, but seldom
_DIGITS = 6  # files keep at least this many, so sums are compared to this many
_TOLERANCE = 10.0**-_DIGITS
_LEAST_LEVELS = 3  # a sum and two parts
_MOST_REACHED = 0.8  # regions share out nearly all of their districts
_COLUMNS_SEARCHED = 2  # a second, in case a suppressed count spoils the first
_MOST_TIERS_SUMMED = 3  # districts, regions and nations each add up to the total once
_NOT_BELOW, _IN_NEARLY_EVERY_CELL = 0.999, 0.95  # a total is not below its parts, but for rounding and slips
_ROUGH_SUM = (0.97, 1.1)  # a total over its parts, where these are rounded or some are hidden
_LEAST_ROUGH_SUMS, _SHARE_OF_ROUGH_SUMS = 6, 0.2  # one measure in five may be a count
_SUMS_OR_MEANS = 0.9  # in the other cells a total is a mean, with few exceptions
_MOST_PAIRED = 400  # all the countries; the pairs of many more levels would take seconds
_MOST_MATCHES = 20_000  # counts that match this often are too small to show anything


class Total(NamedTuple):
    """The other levels hold this `level` so many `times`."""

    level: int
    times: int
    evidence: float


class Sums:
    """Searches a table of levels (down) by counts and cells (across)."""

    def __init__(self, cube: Cube) -> None:
        self.cube = cube
        parts = [cube.sums(cube.key, count) for count in cube.counts]
        table = np.nan_to_num(np.hstack(parts)) if parts else np.zeros((len(cube.key._labels), 0))
        table = table[:, (table > 0).sum(axis=0) >= _LEAST_LEVELS]
        self.table = np.unique(table, axis=1) if table.size else table  # a repeated population tells once
        self.units = np.array([_unit(column) for column in self.table.T])
        self.typical = np.array([np.median(column[column > 0]) for column in self.table.T])
        self.least_sum = np.array([np.sort(column[column > 0])[:2].sum() for column in self.table.T])
        self.most_telling = np.argsort(-self.typical / self.units, kind="stable")

    def evidence(self, level: int, parts: Floats, places: int) -> float:
        """For the level's being the sum `parts`, when so many places were looked at.

        Small numbers and round numbers often match, so only the digits that vary count. A figure too small
        to hold two others is a copy of one, or the next serial number, and counts for nothing.
        """
        own = self.table[level]
        matches = np.isclose(own, parts, rtol=_TOLERANCE, atol=0) & (own > 0)
        misses = (own > 0).sum() - matches.sum()
        if misses > matches.sum():
            return -math.inf
        matches &= parts >= self.least_sum * (1 - _TOLERANCE)
        digits = np.log10((np.minimum(own, self.typical) / self.units)[matches]).clip(0, _DIGITS)
        return float(digits.sum() - _COST_OF_A_MISS * misses) - math.log10(places)

    def under_prefixes(self, labels: list[str]) -> dict[int, float]:
        """Codes that start their children's codes, as DE starts DE1, and 01000 starts 01001."""
        codes = {label.rstrip("0") or label: level for level, label in enumerate(labels)}
        codes |= {label: level for level, label in enumerate(labels)}
        children = defaultdict(list)
        for level, label in enumerate(labels):
            above = (codes.get(label[:length], level) for length in range(len(label) - 1, 0, -1))
            children[next((parent for parent in above if parent != level), None)].append(level)
        found = {
            parent: self.evidence(parent, self.table[levels].sum(axis=0), len(children))
            for parent, levels in children.items()
            if parent is not None and len(levels) > 1
        }
        return {parent: evidence for parent, evidence in found.items() if evidence >= _WORTH_ASKING}

    def beside_their_parts(self) -> dict[int, float]:
        """Levels that sum a run of the others: first the lowest parents, then theirs."""
        found: dict[int, float] = {}
        remaining = np.arange(len(self.table))
        while len(remaining) >= _LEAST_LEVELS:
            more = self._runs(remaining) | self._runs(remaining[::-1])
            if not more:
                break
            found |= more
            remaining = remaining[~np.isin(remaining, list(more))]
        return found

    def _runs(self, levels: Floats) -> dict[int, float]:
        """Levels that are the sum of those that directly follow them.

        Weak signs that reach only a few rows are luck.
        """
        running = self.table[levels].cumsum(axis=0)
        found, reached = {}, np.zeros(len(levels), dtype=bool)
        for column in self.most_telling[:_COLUMNS_SEARCHED]:
            sums, own = running[:, column], self.table[levels, column]
            ends = np.searchsorted(sums, sums + own * (1 - _TOLERANCE)).clip(max=len(levels) - 1)
            exact = np.isclose(sums[ends] - sums, own, rtol=_TOLERANCE, atol=0)
            for start in np.flatnonzero(exact & (ends > np.arange(len(levels)) + 1)):
                parts = running[ends[start]] - running[start]
                evidence = self.evidence(levels[start], parts, places=2 * len(levels))  # up, and down
                if evidence >= _WORTH_ASKING:
                    found[int(levels[start])] = evidence
                    reached[start : ends[start] + 1] = True
        if reached.mean() >= _MOST_REACHED:
            return found
        return {level: evidence for level, evidence in found.items() if evidence >= SETTLED}

    def of_all_the_rest(self, parents: set[int]) -> Total | None:
        """The largest level, if it is the sum of those that are not `parents`."""
        if (largest := self._largest(parents)) is None:
            return None
        level, others, ratios = largest
        for times in range(1, _MOST_TIERS_SUMMED + 1):
            evidence = self.evidence(level, self.table[others].sum(axis=0) / times, _MOST_TIERS_SUMMED)
            if evidence >= _WORTH_ASKING and np.mean(ratios * times >= _NOT_BELOW) >= _IN_NEARLY_EVERY_CELL:
                return Total(level, times, evidence)
        return None

    def roughly_all_the_rest(self, parents: set[int]) -> int | None:
        """One column may list rates beside counts. A total sums the counts, and lies among the rates."""
        if (largest := self._largest(parents)) is None:
            return None
        level, others, ratios = largest
        sums = np.sum((ratios > _ROUGH_SUM[0]) & (ratios < _ROUGH_SUM[1]))
        if sums < max(_LEAST_ROUGH_SUMS, _SHARE_OF_ROUGH_SUMS * len(ratios)):
            return None
        means = sum(self.cube.among_the_rest(level, count, others).sum() for count in self.cube.counts)
        return level if sums + means >= _SUMS_OR_MEANS * len(ratios) else None

    def _largest(self, parents: set[int]) -> tuple[int, Floats, Floats] | None:
        """The level that exceeds every other, those others, and its counts over their sums."""
        if not self.table.size:
            return None
        level = int(self.table.sum(axis=1).argmax())
        others = self.cube.all_but({level, *parents})
        if others.sum() <= 1 or (self.table[others] >= self.table[level]).all(axis=1).any():
            return None
        ratios = [self.cube.over_the_rest(level, count, others) for count in self.cube.counts]
        return level, others, np.concatenate(ratios)

    def of_a_few_anywhere(self, total: int, parents: set[int]) -> dict[int, tuple[int, ...]]:
        """Where the rest do not add up to the total: each that sums two to four others, with those."""
        levels = np.flatnonzero(self.cube.all_but(parents))
        if not self.table.size or not _LEAST_LEVELS <= len(levels) <= _MOST_PAIRED:
            return {}
        rest = self.table[levels].sum(axis=0)
        if np.allclose(rest, self.table[total], rtol=_TOLERANCE, atol=0):
            return {}
        levels = levels[self.table[levels, self.most_telling[0]] > 0]
        places = max(1, len(levels) * sum(math.comb(len(levels), size) for size in (2, 3, 4)))
        found = {}
        for whole, parts in self._sums_of_two_pairs(levels):
            is_the_excess = np.allclose(rest - self.table[whole], self.table[total], rtol=_TOLERANCE, atol=0)
            evidence = self.evidence(whole, self.table[list(parts)].sum(axis=0), places)
            if evidence >= (_WORTH_ASKING if is_the_excess else _BEYOND_A_WIDE_SEARCH):
                found[whole] = parts
        return found

    def _sums_of_two_pairs(self, levels: Floats) -> Iterator[tuple[int, tuple[int, ...]]]:
        """Each level that two pairs of the others add up to. A row of zeros fills the places left over."""
        table = np.vstack([self.table[levels], np.zeros(self.table.shape[1])])
        nothing, searched = len(levels), table[:, self.most_telling[0]]
        pairs = np.vstack([np.transpose(np.triu_indices(len(table), 1)), [nothing, nothing]])
        pairs = pairs[np.argsort(searched[pairs].sum(axis=1), kind="stable")]
        sums = searched[pairs].sum(axis=1)
        for whole, wanted in enumerate(searched[:nothing]):
            slack = wanted * _TOLERANCE
            lacking = wanted - sums[: np.searchsorted(sums, wanted / 2 + slack)]
            starts = np.searchsorted(sums, lacking - slack)
            matches = np.searchsorted(sums, lacking + slack) - starts
            if matches.sum() > _MOST_MATCHES:
                continue
            lesser = np.repeat(np.arange(len(lacking)), matches)
            greater = starts[lesser] + np.arange(len(lesser)) - (matches.cumsum() - matches)[lesser]
            fours = np.sort(np.hstack([pairs[lesser], pairs[greater]]), axis=1)
            repeats = ((np.diff(fours, axis=1) == 0) & (fours[:, 1:] != nothing)).any(axis=1)
            fours = fours[~repeats & (fours[:, 1] != nothing) & (fours != whole).all(axis=1)]
            for column in table.T:
                fours = fours[np.isclose(column[fours].sum(axis=1), column[whole], rtol=_TOLERANCE, atol=0)]
                if not len(fours):
                    break
            else:
                yield int(levels[whole]), tuple(int(levels[at]) for at in fours[0] if at != nothing)


def _unit(counts: Floats) -> float:
    """The step of which every count is a multiple: 5 if they are rounded to fives, 0.1 for one decimal."""
    positive = counts[counts > 0]
    for decimals in range(_DIGITS):
        scaled = (positive * 10**decimals).clip(max=2**53)
        if np.allclose(scaled, scaled.round(), rtol=0, atol=_TOLERANCE):
            return max(1, int(np.gcd.reduce(scaled.round().astype(np.int64)))) / 10**decimals
    return _TOLERANCE
