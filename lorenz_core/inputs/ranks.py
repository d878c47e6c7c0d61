"""Turning an exposure column, of numbers, bands or ordered words, into ranks."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats, Rows, label_text, to_numbers
from lorenz_core.models.design import is_category
from lorenz_core.results import DataError, Note, first_few
from lorenz_core.tables.non_response import is_non_response
from lorenz_core.tables.order import order_labels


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
    if order is None:
        order, reason, guessed = _natural_order(column, rows.notes, listed)
    else:
        reason, guessed = _reason_for_given(column, order), False
    levels = list(dict.fromkeys(map(label_text, order)))
    state_order(rows, role, levels, reason, guessed=guessed)
    position = {level: float(i) for i, level in enumerate(levels)}
    ranks: Floats = np.array([position.get(text, np.nan) for text in texts])[codes]
    if np.isnan(ranks).all():
        raise DataError(
            "none of its values is in the order that was given",
            "List this column's values in the order, lowest first.",
            column=rows.names[role],
        )
    rows[role] = ranks
    _drop_unranked(rows, role, np.isnan(ranks), [text for text in texts if text not in position])
    return levels


def state_order(rows: Rows, role: str, levels: Sequence[str], reason: str, *, guessed: bool = False) -> None:
    """Note the order in use and what decided it, and warn if a level at either end is no answer."""
    shown = [f'"{level}"' for level in levels]
    if len(shown) > 12:
        shown[6:-3] = [f"{len(shown) - 9:,} more"]
    message = f'The levels of "{rows.names[role]}" are ranked {reason}. First to last: {", ".join(shown)}.'
    if guessed:
        message += " Set the order if that is wrong."
    rows.note("level-order", message, "warning" if guessed else "info", about=[role])
    if silent := [level for level in dict.fromkeys([*levels[:1], *levels[-1:]]) if is_non_response(level)]:
        message = (
            f"The order starts or ends with {first_few(silent, quote=True)}, which seems to mean that no"
            " answer was given. If so, take it out of the order."
        )
        rows.note("non-response-ranked", message, "warning", about=[role])


def drop_non_response(rows: Rows, role: str) -> None:
    """Leave out the listed levels that are named as no answer, where their rows or codes rank them.

    "Not sure" stays where it is the middle of the rows, and so of a scale.
    """
    names = rows.series(role).dropna().map(label_text)
    listed = pd.Categorical(names, names.unique(), ordered=True)
    silent = list(order_labels(listed).unplaced)
    _drop_unranked(rows, role, rows.series(role).isin(silent).to_numpy(), silent)


def _drop_unranked(rows: Rows, role: str, unranked: Floats, levels: list[str]) -> None:
    silent = all(map(is_non_response, levels))
    reason = "a value that means no answer" if silent else "a value that is not in the order"
    rows.drop(unranked, "unranked", f"{reason}, {first_few(levels, quote=True)}", about=[role])


def _natural_order(column: pd.Series, notes: list[Note], listed: bool) -> tuple[Sequence[object], str, bool]:
    """The column's levels from first to last, what decided that, and whether it is only a guess."""
    ordering = order_labels(column)
    notes += ordering.notes
    guessed = ordering.basis == "appearance"
    if guessed and isinstance(column.dtype, pd.CategoricalDtype):
        levels = [level for level in column.cat.categories if level in ordering.levels]
        return levels, "in the order of the column's categories", True
    if guessed and not listed:
        return sorted(ordering.levels, key=str), "by alphabet", True
    return ordering.levels, ordering.reason, guessed


def _reason_for_given(column: pd.Series, order: Sequence[object]) -> str:
    """What tells a given order, where the labels would have told the same one."""
    try:
        ordering = order_labels(column)
    except DataError:
        return "as given"
    same = list(map(label_text, ordering.levels)) == list(map(label_text, order))
    return ordering.reason if same and ordering.basis != "appearance" else "as given"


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
        "The curve crosses the line of equality. The parts above and below the line cancel out in the index,"
        " so the index can make the link look weaker than it is. Look at the curve as well."
    )
    return [Note("crosses-diagonal", message, "warning")]
