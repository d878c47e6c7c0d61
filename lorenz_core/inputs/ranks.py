"""Turning an exposure column, of numbers, bands or ordered words, into ranks."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats, Rows, label_text, to_numbers
from lorenz_core.models.design import is_category
from lorenz_core.results import DataError, Note, first_few
from lorenz_core.tables.order import order_labels

# How a note words each basis for an order. Numbers and bands tell their own order, and need no note.
_RANKED = {
    "given": "as given",
    "words": "by meaning",
    "appearance": "as they first appear",
    "categories": "as their categories are",
    "alphabet": "by alphabet",
}


def exposure_ranks(
    rows: Rows, role: str, order: Sequence[object] | None, *, listed: bool = False
) -> list[str] | None:
    """Replace `rows[role]` by numbers in exposure order. Returns the levels' names unless it held numbers.

    Labels that do not tell their order go by a Categorical's categories, or by alphabet; or by the order of
    the rows, where those are `listed` levels and not people.
    """
    column = rows.series(role)
    if order is None and not is_category(column):
        rows[role] = to_numbers(column, role)
        rows.require(role, np.isfinite(rows[role]), "a value is blank or infinite", "Correct or remove it.")
        return None
    codes, distinct = pd.factorize(column)
    texts = [label_text(value) for value in distinct]
    basis = "given"
    if order is None:
        order, basis = _natural_order(column, rows.notes, listed)
    levels = list(dict.fromkeys(map(label_text, order)))
    if basis in _RANKED:
        listing = first_few(levels, 12, quote=True)
        message = f'The levels of "{rows.names[role]}" are ranked {_RANKED[basis]}, lowest first: {listing}.'
        if basis in ("given", "words"):
            rows.note("level-order", message, about=[role])
        else:
            rows.note("level-order", f"{message} Set the order if that is wrong.", "warning", about=[role])
    position = {level: float(i) for i, level in enumerate(levels)}
    ranks: Floats = np.array([position.get(text, np.nan) for text in texts])[codes]
    if np.isnan(ranks).all():
        raise DataError("no level has a place in the order", "List its levels.", column=rows.names[role])
    rows[role] = ranks
    unplaced = first_few([text for text in texts if text not in position], quote=True)
    rows.drop(np.isnan(ranks), "unranked", f"a level with no place in the order, {unplaced}", about=[role])
    return levels


def _natural_order(column: pd.Series, notes: list[Note], listed: bool) -> tuple[Sequence[object], str]:
    """The column's levels, lowest first, and the basis for that order."""
    ordering = order_labels(column)
    notes += ordering.notes
    if ordering.basis == "appearance" and isinstance(column.dtype, pd.CategoricalDtype):
        return [level for level in column.cat.categories if level in ordering.levels], "categories"
    if ordering.basis == "appearance" and not listed:
        return sorted(ordering.levels, key=str), "alphabet"
    return ordering.levels, ordering.basis


def span_names(values: Floats, starts: Floats, levels: list[str] | None) -> list[str]:
    """A name for each run of sorted `values` that begins at one of `starts`: its level, or its range."""
    spans = zip(values[starts], values[np.append(starts[1:], len(values)) - 1], strict=True)
    ends = [[levels[int(end)] if levels else f"{end:.6g}" for end in span] for span in spans]
    return [first if first == last else f"{first} to {last}" for first, last in ends]


def rank_correlation(share: Floats, first: Floats, second: Floats) -> float:
    """Zhao and Lee's rho: the weighted correlation of two mid-ranks. NaN if either never varies."""
    if np.ptp(first) == 0 or np.ptp(second) == 0:
        return np.nan
    first, second = first - 0.5, second - 0.5
    return float(np.clip(share @ (first * second) / np.sqrt((share @ first**2) * (share @ second**2)), -1, 1))


def crossing_note(x: Floats, y: Floats) -> list[Note]:
    """A warning when a concentration curve lies clearly on both sides of the diagonal."""
    gap = x - y
    lesser, greater = sorted([gap.max(), -gap.min()])
    if lesser < max(0.1 * greater, 0.002):
        return []
    message = (
        "The curve crosses the line of equality. Areas above and below it cancel in the index, which can "
        "then understate the association: read the curve."
    )
    return [Note("crosses-diagonal", message, "warning")]
