"""What a table's totals tell about its other cells: that a dash is 0, or that something is in no row."""

from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from lorenz_core.results import Note, first_few
from lorenz_core.vocabulary.files import DASH

from .grid import Column, Grid, is_filled, matches
from .layout import LEAVE_OUT
from .numerals import EXACT, read_numerals
from .table import ReadingLog

AS_GROUP = "keep as one group"
REMAINDER = "Not listed"
_LABEL = "The part of the total that is in no row"
_ROUNDING = 0.005  # a smaller share of a total may come from rounding its rows


@dataclass(frozen=True)
class _Counts:
    """A column of whole numbers. `values` has 0 for a dash, and NaN for any other cell with no number."""

    values: np.ndarray
    dashes: np.ndarray


def _counts(column: Column) -> _Counts | None:
    if column.is_text:
        levels, codes = column.levels
        numerals = read_numerals(levels, column.stored)
        dashes = matches(levels, DASH)
        if numerals.percent.any() or not (numerals.readable | dashes).any():
            return None
        for values in (numerals.point, numerals.comma):
            if _are_whole(values[numerals.readable]):
                return _Counts(np.where(dashes, 0, values)[codes], dashes[codes])
    elif pa.types.is_integer(column.cells.type) or pa.types.is_floating(column.cells.type):
        values = column.cells.to_numpy(zero_copy_only=False).astype(float)
        if _are_whole(values[~np.isnan(values)]):
            return _Counts(values, np.zeros(len(values), dtype=bool))
    return None


def _are_whole(values: np.ndarray) -> bool:
    return bool(((values >= 0) & (values < EXACT) & (values == np.floor(values))).all())


def _count_columns(grid: Grid) -> dict[int, _Counts]:
    return {at: counts for at, column in enumerate(grid.columns) if (counts := _counts(column))}


def dashes_shown_to_be_zero(grid: Grid, totals: np.ndarray) -> set[str]:
    """The columns that add up, down to a row among `totals` or across to a column, if a dash is 0."""
    counts = _count_columns(grid)
    values = {at: np.nan_to_num(found.values) for at, found in counts.items()}
    shown = {at for at, cells in values.items() if 0 < cells[~totals].sum() == cells[totals].max(initial=0)}
    positions = list(values)
    edges = np.cumsum([0, *(cells.sum() for cells in values.values())])
    for total, at in enumerate(positions):
        amount = edges[total + 1] - edges[total]
        before = positions[np.searchsorted(edges, edges[total] - amount) : total]
        after = positions[total + 1 : np.searchsorted(edges, edges[total + 1] + amount, "right") - 1]
        for parts in (before, after):
            several = sum(values[part].any() for part in parts) > 1 and np.count_nonzero(values[at]) > 1
            if several and np.array_equal(sum(values[part] for part in parts), values[at]):
                shown |= {at, *parts}
    return {grid.names[at] for at in shown if counts[at].dashes.any()}


def with_remainder(grid: Grid, totals: np.ndarray, log: ReadingLog) -> Grid:
    """The rows that are not `totals`. Says if the grand total exceeds them, and adds the rest if asked to."""
    body = grid.take(np.flatnonzero(~totals))
    if not totals.any() or totals.all():
        return body
    counts = {at: found.values for at, found in _count_columns(grid).items()}
    sizes = sum((np.nan_to_num(values[totals]) for values in counts.values()), np.zeros(totals.sum()))
    row = int(np.flatnonzero(totals)[sizes.argmax()])
    rest = {at: values[row] - np.nansum(values[~totals]) for at, values in counts.items()}
    rest = {at: amount for at, amount in rest.items() if amount >= 0 and np.nansum(counts[at][~totals]) > 0}
    shares = {at: amount / counts[at][row] for at, amount in rest.items() if amount > 0}
    if not shares:
        return body

    amounts = first_few(
        (f'{rest[at]:,.0f} of "{grid.names[at]}" ({_percent(share)})' for at, share in shares.items()), 4
    )
    said = f"The total in row {grid.rows[row]} exceeds the sum of the other rows by {amounts}."
    names = tuple(grid.names[at] for at in shares)
    labels = [at for at, column in enumerate(body.columns) if _names_rows(column)]
    if any(np.isnan(counts[at][~totals]).any() for at in shares):
        said += " The difference may belong to the cells that hold no number."
    elif not labels or not all(column.is_text for column in grid.columns):
        said += " The difference is in no row, so the results leave it out."
    elif log.decide("remainder", _LABEL, LEAVE_OUT, (LEAVE_OUT, AS_GROUP)) == LEAVE_OUT:
        said += (
            " The difference is in no row, so the results leave it out. To keep it as one group, change"
            f' "{_LABEL}".'
        )
    else:
        said += f' The difference is kept as one group, "{REMAINDER}", which hides any differences within it.'
        log.notes.append(Note("remainder", said, columns=names))
        texts = dict.fromkeys(labels, REMAINDER) | {at: f"{amount:.0f}" for at, amount in rest.items()}
        columns = [
            _with_cell(column, row, texts.get(at) or _constant(body.columns[at]))
            for at, column in enumerate(grid.columns)
        ]
        return replace(grid, columns=columns).take(np.union1d(np.flatnonzero(~totals), [row]))
    slight = max(shares.values()) < _ROUNDING
    log.notes.append(Note("total-exceeds-rows", said, "info" if slight else "warning", names))
    return body


def _percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.01 else "under 1%"


def _names_rows(column: Column) -> bool:
    """Whether every row has a label here, and they differ."""
    if not column.is_text or not is_filled(column.cells).all() or _constant(column):
        return False
    levels, codes = column.levels
    numbers = read_numerals(levels, column.stored).readable & ~matches(levels, r"0\d+")
    return bool(numbers[codes].mean() < 0.5)


def _constant(column: Column) -> str:
    """The text of a column that has only one, such as the year."""
    texts = column.cells.unique()
    return (texts[0].as_py() or "") if len(texts) == 1 else ""


def _with_cell(column: Column, row: int, text: str) -> Column:
    cells = pa.concat_arrays([column.cells[:row], pa.array([text], pa.string()), column.cells[row + 1 :]])
    return Column(cells, None if column.stored is None else column.stored & (np.arange(len(cells)) != row))
