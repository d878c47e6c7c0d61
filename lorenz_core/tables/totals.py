"""Rows that sum other rows, which must not be counted as groups."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lorenz_core.results import first_few, name_rows
from lorenz_core.vocabulary.labels import EVERYONE, MAYBE_TOTAL, SUBTOTAL, TOTAL

from .grid import Column, Grid, flags, is_filled, matches, only_between, only_numerals, side_by_side
from .layout import KEEP, LEAVE_OUT
from .numerals import read_numerals
from .table import ReadingLog

_ANY_SUM = f"{TOTAL.pattern}|{SUBTOTAL.pattern}"
_POSSIBLE_SUM = f"{_ANY_SUM}|{EVERYONE.pattern}|{MAYBE_TOTAL.pattern}"
AS_LEVEL = "keep those that recur"
_MOST_SEARCHED = 20_000  # longer tables list people, not groups
_MOST_COLUMNS = 100  # among more, two would match by chance
_LEAST_UNNAMED_TOTAL = 20  # smaller numbers are often sums by chance
_RECURRING = 0.8  # a level of a key is met beside this share of another key's levels
_ROUNDING = 1e-4  # the share by which rounded fractions may miss their total
_STANDS_OUT = 1.8  # times the usual row: even a total of two rows is about twice as large
_WHOLE = f"{EVERYONE.pattern}|all|total[ ,:].*"


def totals_to_leave_out(grid: Grid, log: ReadingLog) -> np.ndarray:
    """Which rows are totals and subtotals. Asks where the numbers do not bear the label out."""
    if len(grid.rows) < 2:
        return np.zeros(len(grid.rows), dtype=bool)
    totals, doubts, larger, labels, recurring = _find_totals(grid)
    ways = (LEAVE_OUT, KEEP)
    way = KEEP
    if totals.any():
        way = log.decide(
            "total_row", "Rows that sum other rows", LEAVE_OUT, (*ways, AS_LEVEL) if recurring else ways
        )
    if way == AS_LEVEL:
        totals &= ~np.logical_or.reduce(list(recurring.values()))
        doubts |= recurring
    doubtful = np.logical_or.reduce([np.zeros_like(totals), *doubts.values()])
    called = first_few(dict.fromkeys(labels), 3, quote=True) or "no label"
    leave = np.zeros(len(grid.rows), dtype=bool)
    if totals.any() and way != KEEP:
        leave |= totals
        log.note("total_row", f"Left out as a total: {name_rows(grid.rows[totals])} ({called}).")
    if doubts and all(_is_a_level(grid, at, rows) for at, rows in doubts.items()):
        if log.decide("possible_total", "Rows that may be totals", KEEP, ways) == LEAVE_OUT:
            log.note("total_row", f"Left out as a total: {name_rows(grid.rows[doubtful])} ({called}).")
            leave |= doubtful
        else:
            for at, rows in doubts.items():
                level = first_few(grid.columns[at].cells.filter(rows).unique().to_pylist(), 3, quote=True)
                message = (
                    f'Column "{grid.names[at]}" has {level} among its other values, which may count the same'
                    " people twice. Filter the rows to keep either the totals or the other values."
                )
                log.note("total-level", message, "warning", grid.names[at])
    elif doubts:
        where = name_rows(grid.rows[doubtful])
        question = (
            f"The label in {where} ({called}) suggests a total, but the other rows do not add up to it. "
            f"Leave it out, or keep it as data? Until you say, it is {'left out' if larger else 'kept'}."
        )
        answer = log.ask("possible_total", "Rows that may be totals", question, ways)
        if answer == LEAVE_OUT:
            log.note("total_row", f"Left out as a total: {where} ({called}).")
        if answer == LEAVE_OUT or (larger and not answer):
            leave |= doubtful
    elif not totals.any() and (row := _unnamed_total(grid)) is not None:
        where = name_rows(grid.rows[[row]])
        question = (
            f"The numbers in {where} are the sums of all the other rows. Is it a total that should be left"
            " out? Until you say, it is left out."
        )
        answer = log.ask("possible_total", "Rows that may be totals", question, ways)
        leave[row] = answer != KEEP
        if answer == LEAVE_OUT:
            log.note("total_row", f"Left out as a total: {where}.")
    return leave


def _is_a_level(grid: Grid, at: int, rows: np.ndarray) -> bool:
    """Whether a total's label is one level of a key, met across another key as "All ages" is in each area."""
    if (
        rows.sum() < 2
        or not grid.columns[at].is_text
        or is_filled(grid.columns[at].cells)[~rows].mean() < 0.5
    ):
        return False
    for column in (*grid.columns[:at], *grid.columns[at + 1 :]):
        beside, elsewhere = (column.cells.filter(which).drop_null().unique() for which in (rows, ~rows))
        if len(elsewhere) > 1 and flags(pc.is_in(elsewhere, beside)).mean() >= _RECURRING:
            return True
    return False


def _unnamed_total(grid: Grid) -> int | None:
    """A row under any name, such as its state's, that is the sum of the others in two columns."""
    if not 4 <= len(grid.rows) <= _MOST_SEARCHED or len(grid.columns) > _MOST_COLUMNS:
        return None
    found: dict[int, set[int]] = {}
    for at, column in enumerate(grid.columns):
        for values in _figures(column):
            row = int(np.nan_to_num(values).argmax())
            exact = abs(np.nansum(values[np.abs(values) < 1e15]) / 2 - values[row]) < 1e-6
            if (
                exact
                and values[row] >= _LEAST_UNNAMED_TOTAL
                and _adds_up(values, np.arange(len(values)) == row)
            ):
                found.setdefault(row, set()).add(at)
    return next((row for row, columns in found.items() if len(columns) > 1), None)


class _Found(NamedTuple):
    totals: np.ndarray
    doubts: dict[int, np.ndarray]  # the rows in doubt, by the column that labels them
    larger: bool  # whether those dwarf the others
    labels: list[str]  # of the totals and the rows in doubt
    recurring: dict[int, np.ndarray]  # the totals that are one level of a key, by its column


def _find_totals(grid: Grid) -> _Found:
    height = len(grid.rows)
    totals = np.zeros(height, dtype=bool)
    doubts: dict[int, np.ndarray] = {}
    marked = {
        at: found for at, found in enumerate(side_by_side(_marked, grid.columns, height)) if found is not None
    }
    unlabelled = height > 3 and _last_row_lacks_label(grid)
    if not (marked or unlabelled):
        return _Found(totals, doubts, False, [], {})

    figures = [(at, values) for at, column in enumerate(grid.columns) for values in _figures(column)]
    if unlabelled:
        last = np.arange(height) == height - 1
        sums = {at for at, values in figures if _adds_up(values, last)}
        needed = 2 if len({at for at, _ in figures}) > 1 else 1
        totals[-1] = len(sums) >= needed

    words, larger, recurring = [], False, {}
    for at, (possible, certain, labels) in marked.items():
        others = [values for position, values in figures if position != at]
        # Subtotals in one column add up only without the grand total in another.
        apart = ~np.logical_or.reduce([totals, *(found[1] for to, found in marked.items() if to != at)])
        summing = [
            rows
            for rows in (possible, certain)
            if any(_adds_up(values, rows) or _adds_up(values[apart], rows[apart]) for values in others)
        ]
        rows = certain if certain.any() else possible
        stands_out = any(_stands_out(values, rows) for values in others)
        if summing or np.flatnonzero(certain).tolist() in ([0], [height - 1]):
            totals |= summing[0] if summing else certain
            if summing and _is_a_level(grid, at, summing[0]):
                recurring[at] = summing[0]
        elif not rows.all() and (certain.any() or (stands_out and _says_all(labels))):
            doubts[at] = rows
            larger |= stands_out
        else:
            continue
        words += labels.to_pylist()
    return _Found(
        totals,
        {at: rows & ~totals for at, rows in doubts.items() if (rows & ~totals).any()},
        larger,
        words,
        recurring,
    )


def _says_all(labels: pa.Array) -> bool:
    return any(label != "ALL" for label in labels.filter(matches(labels, _WHOLE)).to_pylist())


def _marked(column: Column) -> tuple[np.ndarray, np.ndarray, pa.Array] | None:
    """The rows whose label may mean a total, those whose label can mean little else, and the labels."""
    if column.is_text and not (only_numerals(column.cells) or only_between(column.cells, " ", ":")):
        levels, codes = column.levels
    elif pa.types.is_dictionary(column.cells.type):
        levels = pa.concat_arrays([column.cells.dictionary.cast(pa.string()), pa.array([""])])
        codes = column.cells.indices.fill_null(len(levels) - 1).to_numpy()
    else:
        return None
    possible = matches(levels, _POSSIBLE_SUM)
    if not possible.any() or not possible[codes].any():
        return None
    return possible[codes], matches(levels, _ANY_SUM)[codes], levels.filter(possible).unique()


def _last_row_lacks_label(grid: Grid) -> bool:
    first = grid.columns[0]
    return first.is_text and not first.cells[-1].as_py() and all(first.cells[-4:-1].to_pylist())


def _figures(column: Column) -> list[np.ndarray]:
    """The column's numbers, under each decimal mark that it could have."""
    if not column.is_text:
        numeric = pa.types.is_integer(column.cells.type) or pa.types.is_floating(column.cells.type)
        return [column.cells.to_numpy(zero_copy_only=False).astype(float)] if numeric else []
    levels, codes = column.levels
    numerals = read_numerals(levels, column.stored)
    readings = (
        [numerals.point, numerals.comma]
        if numerals.two_ways.any()
        else [np.fmax(numerals.point, numerals.comma)]
    )
    return [values[codes] for values in readings if not np.isnan(values).all()]


def _adds_up(values: np.ndarray, rows: np.ndarray) -> bool:
    """Whether the marked rows hold the sum of the others: once, or two or three times with subtotals."""
    parts = values[~rows & np.isfinite(values)]
    with np.errstate(over="ignore", invalid="ignore"):
        whole, rest = np.nansum(values[rows]), parts.sum()
        if np.count_nonzero(parts) < 2 or not 0 < rest < np.inf or len(parts) <= rows.sum():
            return False
        if np.isin(values[np.isfinite(values)], (0, 1)).all():
            return False  # a 0/1 outcome, which may balance by chance
        slack = 0 if (parts % 1 == 0).all() else _ROUNDING * rest
        return any(abs(whole - times * rest) <= slack for times in range(1, min(rows.sum(), 3) + 1))


def _stands_out(values: np.ndarray, rows: np.ndarray) -> bool:
    marked, parts = values[rows & np.isfinite(values)], values[~rows & np.isfinite(values)]
    with np.errstate(over="ignore"):
        return bool(len(marked) and len(parts) and np.median(marked) / _STANDS_OUT > np.median(parts) > 0)
