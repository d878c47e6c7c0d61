"""A column that sorts a key's levels into tiers, such as nation, region and district."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lorenz_core.checks import Floats
from lorenz_core.vocabulary import headings

from .cube import Cube
from .profile import ColumnProfile

_MOST_TIERS = 12  # no geography has more
_MOST_BREAKDOWNS = 40  # a survey may divide its people in many ways
_FINER = 2  # a finer tier has at least this many times the members of a coarser one
_SAME_SUM = 0.002  # rounding moves a sum by less than this share
_SIMILAR_SUM = 0.1  # hidden small counts move it by less than this
_NATION_OVER_AREAS = (0.98, 1.6)  # a nation exceeds its areas' sum where their rows are hidden
_LEAST_AREAS = 3  # one row often equals or exceeds two others by chance


@dataclass(frozen=True)
class Tiers:
    """A key whose levels lie in tiers that each cover the same people, as districts and regions do.

    Attributes
    ----------
    column : str
        The column that says which tier each of the key's levels is in.
    levels : tuple of str
        The tiers, with the finest first.
    certain : bool
        Whether the table's sums leave no doubt of it.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> areas = pd.DataFrame({"area": ["Ash", "Elm", "Oak", "Bay", "Cove", "Dale", "North", "South"]})
    >>> areas["type"] = ["district"] * 6 + ["region"] * 2
    >>> areas["cases"] = [31, 70, 47, 52, 79, 12, 148, 143]
    >>> areas["population"] = [2041, 3100, 928, 1815, 2737, 650, 6069, 5202]
    >>> lc.describe_table(areas).tiers["area"]
    Tiers(column='type', levels=('district', 'region'), certain=True)
    """

    column: str
    levels: tuple[str, ...]
    certain: bool


def find_tiers(cube: Cube, groupings: Sequence[ColumnProfile]) -> Tiers | None:
    for column in groupings:
        breakdown = column._named(headings.BREAKDOWN)
        if not 1 < len(column._labels) <= (_MOST_BREAKDOWNS if breakdown else _MOST_TIERS):
            continue
        tier_of_level = np.zeros(len(cube.key._labels), dtype=int)
        tier_of_level[cube.key._codes] = column._codes
        members = np.bincount(tier_of_level)
        order = np.argsort(-members, kind="stable")
        levels, finest = tuple(column._labels[at] for at in order), members[order[0]]
        nested, named = finest >= _FINER * members[order[-1]], column._named(headings.TIER)
        ratios = np.array([_over_finest(cube.sums(column, count), order) for count in cube.counts])
        ratios = ratios.reshape(len(cube.counts), len(order) - 1)
        exact = (np.abs(ratios - 1) < _SAME_SUM).sum(axis=0)
        near = (np.abs(ratios - 1) < _SIMILAR_SUM).sum(axis=0)
        agree = (exact > 0) & (near >= min(2, len(ratios)))
        least, most = _NATION_OVER_AREAS
        alone = (members[order[1:]] == 1) & (finest >= _LEAST_AREAS)
        exceeds = alone & ((ratios >= least) & (ratios < most)).all(axis=0)
        if len(ratios) == 0:
            exceeds &= named
        in_several_counts = (exact > 1).any()
        if in_several_counts or (nested and (agree.any() or exceeds.any())):
            evident = in_several_counts or agree.sum() > 1 or (named and len(ratios) > 0)
            return Tiers(column.name, levels, bool(evident and finest >= _FINER * members[order[1]]))
        if breakdown and members[order[1]] > 1:
            # A survey's breakdowns have different numbers of answers, so their sums need not agree.
            return Tiers(column.name, levels, certain=False)
    return None


def _over_finest(sums: Floats, order: Floats) -> list[float]:
    """Each other tier's sum over the finest tier's, in the cells that they share."""
    finest = sums[order[0]]
    shared = [(finest > 0) & (sums[tier] > 0) for tier in order[1:]]
    return [
        sums[tier, both].sum() / finest[both].sum() if both.any() else math.nan
        for tier, both in zip(order[1:], shared, strict=True)
    ]
