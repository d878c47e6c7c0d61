"""A table seen along one of its keys, for comparing that key's levels."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lorenz_core.checks import Floats

from .keys import cells
from .profile import ColumnProfile

_CELLS_SEARCHED = 6  # a sum that comes right in this many cells is no luck
_ROWS_COMPARED = 50_000  # further rows would take time and change no verdict


@dataclass(frozen=True)
class Cube:
    """Some `rows` of a table. `level` is each one's level of the key, and `cell` its other keys' levels."""

    key: ColumnProfile
    rows: Floats
    level: Floats
    cell: Floats
    counts: Sequence[Floats]
    averages: Sequence[Floats]

    @classmethod
    def along(
        cls,
        key: ColumnProfile,
        keys: Sequence[ColumnProfile],
        counts: Sequence[Floats],
        averages: Sequence[Floats],
    ) -> "Cube":
        """Of a long table, only the fullest cells are taken."""
        cell = cells((other._codes for other in keys if other is not key), len(key._codes))[0]
        rows = np.arange(len(cell))
        if len(cell) > _ROWS_COMPARED:
            sizes = np.bincount(cell)
            filled = np.bincount(cell[~np.isnan(counts[0])], minlength=len(sizes)) if counts else sizes
            ties = np.random.default_rng(0).random(len(sizes))
            wanted = min(len(sizes), max(_CELLS_SEARCHED, _ROWS_COMPARED // sizes.max()))
            taken = np.zeros(len(sizes), dtype=bool)
            taken[np.argpartition(-(filled + ties), wanted - 1)[:wanted]] = True
            rows = np.flatnonzero(taken[cell])
            cell = (np.cumsum(taken) - 1)[cell[rows]]
        return cls(key, rows, key._codes[rows], cell, [c[rows] for c in counts], [a[rows] for a in averages])

    def all_but(self, levels: set[int]) -> Floats:
        """Marks each of the key's levels that is not among these."""
        return ~np.isin(np.arange(len(self.key._labels)), list(levels))

    def sums(self, column: ColumnProfile, count: Floats) -> Floats:
        """A count summed by a column's level (down) and cell (across), in the fullest cells, or NaN."""
        parts, known = column._codes[self.rows], ~np.isnan(count)
        fullest = np.argsort(-np.bincount(self.cell[known], minlength=1), kind="stable")[:_CELLS_SEARCHED]
        table = np.full((len(column._labels), len(fullest)), np.nan)
        for place, cell in enumerate(fullest):
            rows = known & (self.cell == cell)
            listed = np.bincount(parts[rows], minlength=len(table)) > 0
            table[listed, place] = np.bincount(parts[rows], count[rows], len(table))[listed]
        return table

    def over_the_rest(self, level: int, count: Floats, others: Floats) -> Floats:
        """In every cell that has both, a level's count over the sum of the levels marked in `others`."""
        own, rest = self.level == level, others[self.level] & (count > 0)
        parts = np.bincount(self.cell[rest], count[rest], self.cell.max() + 1)[self.cell[own]]
        known = (parts > 0) & ~np.isnan(count[own])
        return count[own][known] / parts[known]

    def range_of_the_rest(self, level: int, figure: Floats, others: Floats) -> tuple[Floats, Floats, Floats]:
        """In every cell that has both: the least of the `others`' figures, the level's own, and the most."""
        own, rest = self.level == level, others[self.level]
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
