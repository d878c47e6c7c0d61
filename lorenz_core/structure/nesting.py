"""A level of a key whose cases include another's, as a disease's include those of one of its forms."""

import numpy as np
from scipy.special import bdtr

from lorenz_core.vocabulary import headings

from .describe import Structure
from .keys import cells

_MOST_LEVELS = 60  # a longer list of causes is an export of one tier of codes
_BEYOND_CHANCE = 7  # reversals to be expected: none at all is then seen about once in a thousand tables


def nested_levels(
    structure: Structure, name: str, count: str, population: str | None
) -> tuple[str, str] | None:
    """The largest level and one within it, which never has more cases though by chance it often would.

    Only small counts can show this. Levels that have their own populations are separate people.
    """
    key, counts = structure.columns[name], structure.columns[count]
    divides_people = population and name in structure.depends_on.get(population, structure.keys)
    if divides_people or key._named(headings.SEX) or key._named(headings.PLACE) or key.ages:
        return None
    if key.kind != "label" or not 1 < key.distinct <= _MOST_LEVELS or not counts.whole or counts.low < 0:
        return None
    others = (structure.columns[other]._codes for other in structure.keys if other != name)
    cell = cells(others, len(key._codes))[0]
    sizes = np.bincount(key._codes, np.nan_to_num(counts._numbers))
    if name in structure.parents:
        sizes[np.isin(key._labels, structure.parents[name].levels)] = -1
    whole, part = np.argsort(-sizes, kind="stable")[:2]
    pair = np.full((2, cell.max() + 1), np.nan)
    for row, level in zip(pair, (whole, part), strict=True):
        row[cell[key._codes == level]] = counts._numbers[key._codes == level]
    larger, smaller = pair[:, pair.sum(axis=0) > 0]
    if not smaller.any() or (smaller > larger).any():
        return None
    both = (larger + smaller).astype(int)
    reversals = bdtr((both - 1) // 2, both, larger.sum() / both.sum()).sum()
    return (key._labels[whole], key._labels[part]) if reversals >= _BEYOND_CHANCE else None
