"""From the body of a table to a frame, with the decisions that numbers call for."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from .cells import (
    AS_MISSING,
    AS_TEXT,
    AS_ZERO,
    MISSING_SIGNS,
    Cells,
    read_date_column,
    read_labels,
    set_strays_aside,
)
from .grid import Column, Grid, is_filled, side_by_side
from .numerals import EVIDENCE, EXACT, narrowest, plain_numbers, read_numerals
from .serial_dates import with_serial_dates
from .table import ReadingLog

_MARKS = ("point", "comma")
_BY_COLUMN = "column by column"
_BY_TOTALS = "use 0 where the totals add up"
_FOR_MISSING = (AS_MISSING, AS_ZERO, AS_TEXT)


def build_frame(grid: Grid, log: ReadingLog, adding_up: Callable[[], set[str]]) -> pd.DataFrame:
    """Give every column its type. `adding_up` names the columns whose totals show that a dash is 0."""
    series: dict[str, pd.Series] = {}
    texts: dict[str, Cells] = {}
    marks: set[str] = set()
    plain = side_by_side(
        lambda column: plain_numbers(column.cells) if column.is_text else None, grid.columns, len(grid.rows)
    )
    for name, column, numbers in zip(grid.names, grid.columns, plain, strict=True):
        if not column.is_text:
            series[name] = _typed(column.cells)
        elif (values := _by_shortcut(name, column, numbers, log)) is not None:
            series[name] = pd.Series(narrowest(values))
            marks |= read_numerals(column.cells[:EVIDENCE].fill_null("")).marks()
        else:
            texts[name] = Cells(name, column, grid.rows, log)

    numeric = [cells for cells in texts.values() if cells.is_numeric]
    marks = marks.union(*(cells.numerals.marks() for cells in numeric))
    if len(marks) > 1:
        log.apart.add("decimal")
    mark = _file_mark(numeric, marks, grid.delimiter, log)
    # A decimal comma needs quotation marks in a comma-separated file, so a point is the rule there.
    point_is_rule = grid.delimiter == "," and "comma" not in marks
    numbers_of = {name: cells for name, cells in texts.items() if cells.is_numeric or _is_blank(cells)}
    zero = _zero_dashes({name for name, cells in numbers_of.items() if cells.dashes.any()}, adding_up, log)
    for name, cells in texts.items():
        if name in numbers_of:
            series[name] = _read_numbers(cells, mark, point_is_rule, zero.get(name))
        else:
            dates = read_date_column(cells)
            series[name] = read_labels(cells) if dates is None else dates
    for name, column in zip(grid.names, grid.columns, strict=True):
        if column.is_text:
            series[name] = with_serial_dates(name, series[name], log)
    return pd.DataFrame({name: series[name] for name in grid.names}, copy=False)


def _is_blank(cells: Cells) -> bool:
    return bool(cells.missing.all() and not cells.matching("unk.*|not .*", cells.missing).any())


def _zero_dashes(dashed: set[str], adding_up: Callable[[], set[str]], log: ReadingLog) -> dict[str, str]:
    """The columns in which a dash is 0, each with the reason to give."""
    if not dashed:
        return {}
    shown = dashed & adding_up()
    ways = (_BY_TOTALS, AS_MISSING, AS_ZERO) if shown else (AS_MISSING, AS_ZERO)
    way = log.decide("dashes", "Dashes among numbers", ways[0], ways)
    if way == _BY_TOTALS:
        return dict.fromkeys(shown, " because the totals then add up")
    return dict.fromkeys(dashed, "") if way == AS_ZERO else {}


def _by_shortcut(name: str, column: Column, values: np.ndarray | None, log: ReadingLog) -> np.ndarray | None:
    """The numbers of a clean column, unless the user has overruled how such a column is read."""
    key = f"missing:{name}"
    if column.stored is not None or key in log.choices or log.choices.get("decimal") == "comma":
        return None
    if values is not None and (np.isnan(values) & is_filled(column.cells)).any():
        log.decide(key, MISSING_SIGNS, AS_MISSING, _FOR_MISSING, name)
    return values


def _file_mark(numeric: list[Cells], marks: set[str], delimiter: str | None, log: ReadingLog) -> str:
    """The decimal mark for the columns whose own numbers do not tell."""
    doubt = any(cells.numerals.two_ways.any() for cells in numeric)
    if not (delimiter or marks or doubt):
        return _BY_COLUMN
    doubtful_comma = any(_two_ways(cells, ".*,.*").any() for cells in numeric)
    if not marks and (not doubt or (delimiter == "," and not doubtful_comma)):
        marks = {"point"}
    default = next(iter(marks)) if len(marks) == 1 else _BY_COLUMN
    return log.decide("decimal", "Decimal mark", default, (*_MARKS, _BY_COLUMN))


def _two_ways(cells: Cells, pattern: str) -> np.ndarray:
    """The numbers that could be read two ways and match a pattern."""
    return cells.matching(pattern, cells.numerals.two_ways)


def _typed(cells: pa.Array) -> pd.Series:
    """A column whose file stores its type."""
    if pa.types.is_dictionary(cells.type):
        codes = cells.indices.cast(pa.int64()).fill_null(-1).to_numpy()
        levels = pd.Index(cells.dictionary.to_pylist())
        return pd.Series(pd.Categorical.from_codes(codes, levels, ordered=cells.type.ordered))
    return pd.Series(cells.to_numpy(zero_copy_only=False), copy=True)


def _read_numbers(cells: Cells, file_mark: str, point_is_rule: bool, why_zero: str | None) -> pd.Series:
    if _is_codes(cells) and cells.decide("type", "Kind of values", "text", ("text", "numbers")) == "text":
        return read_labels(cells)
    mark = _decimal_mark(cells, file_mark, point_is_rule)
    numerals = cells.numerals
    values = (numerals.comma if mark == "comma" else numerals.point).copy()
    if mark == "either":
        commas = cells.matching(r".*,\d*\W*", numerals.readable)
        values[commas] = numerals.comma[commas]
    strays = cells.words & ~cells.suppressed
    if mark:
        strays |= np.isnan(values) & numerals.readable

    # Every question is put before any answer is acted on, so that the user sees them together.
    settled = [
        bool(mark),
        _apply_percent(cells, values),
        _apply_suppressed(cells, values),
        _apply_missing_signs(cells, values, why_zero),
        set_strays_aside(cells, strays, "number"),
    ]
    if not all(settled):
        # As categories, or else a model would take the column for numbers with a slip in them.
        return cells.as_text().astype("category") if cells.is_kept_as_text else cells.as_text()
    return pd.Series(narrowest(values)[cells.codes], copy=False)


def _is_codes(cells: Cells) -> bool:
    """Digits with leading zeros, or too many to hold exactly, are identifiers and not quantities."""
    numerals = cells.numerals
    whole = numerals.point == np.floor(numerals.point)
    if cells.column.stored is not None:
        whole &= ~cells.column.stored
    padded = whole & pc.starts_with(cells.levels, "0").to_numpy(zero_copy_only=False)
    return bool(cells.matching(r"0\d+|\d{16,}", padded | (whole & (numerals.point >= EXACT))).any())


def _decimal_mark(cells: Cells, file_mark: str, point_is_rule: bool) -> str:
    """The column's decimal mark, or "" while that is an open question."""
    numerals, label = cells.numerals, "Decimal mark"
    own, forced = numerals.marks(), "decimal" in cells.log.choices and file_mark in _MARKS
    if len(own) == 2:
        options = (*_MARKS, "either")
        if forced:
            return cells.decide("decimal", label, file_mark, options)
        rarer = min((np.isnan(numerals.comma), np.isnan(numerals.point)), key=cells.count) & numerals.readable
        question = (
            f"{cells.cite(rarer)}, unlike its other numbers. Is the decimal mark a point, a comma or either?"
        )
        return cells.log.ask(f"decimal:{cells.name}", label, question, options, cells.name)
    if not numerals.two_ways.any():
        return file_mark if forced or not own else own.pop()

    # Some numbers have exactly three digits after their only mark, so the other numbers must tell.
    commas, points = _two_ways(cells, ".*,.*"), _two_ways(cells, r".*\..*")
    if own == {"point"} and not commas.any() and not forced:
        return "point"
    mark = own.pop() if own and not forced else file_mark
    if mark == _BY_COLUMN and point_is_rule and not commas.any():
        mark = "point"
    if mark == _BY_COLUMN:
        first = numerals.two_ways.argmax()
        question = (
            f"{cells.cite(numerals.two_ways)}. Is the first of these {numerals.point[first]:g} "
            f"(the decimal mark is a point) or {numerals.comma[first]:g} (the decimal mark is a comma)?"
        )
        return cells.ask("decimal", label, question, _MARKS)
    grouped = points if mark == "comma" else commas
    proven = grouped.any() and cells.matching(r".*[.,].*[.,].*", numerals.readable).any()
    if grouped.any() and not (proven or forced or cells.chosen("decimal")):
        message = (
            f"{cells.cite(grouped)}, read as having a thousands separator because other numbers have a"
            f" decimal {mark}."
        )
        cells.note("thousands", message)
    all_round = points.any() and cells.matching(r".*\.000", numerals.readable)[numerals.readable].all()
    if mark == "point" and all_round and not (point_is_rule or forced or cells.chosen("decimal")):
        fate = (
            ", read with a decimal point as other numbers are. If the point separates thousands, set"
            ' "Decimal mark" to comma.'
        )
        cells.tell("thousands", points, fate, "warning")
    return cells.decide("decimal", label, mark, _MARKS)


def _apply_percent(cells: Cells, values: np.ndarray) -> bool:
    percent = cells.numerals.percent
    if not percent.any():
        return True
    ways, label = ("keep as written", "divide by 100"), "Numbers with a percent sign"
    if (cells.numerals.readable & ~percent & (values != 0)).any():
        question = (
            f"{cells.cite(percent)}, but other numbers without a percent sign. Keep those with the sign as "
            "written, or divide them by 100?"
        )
        way = cells.ask("percent", label, question, ways)
    else:
        way = cells.decide("percent", label, ways[0], ways)
        reading = "12" if way == ways[0] else "0.12"
        cells.note("percent", f'Column "{cells.name}" has percent signs: 12% is read as {reading}.')
    if way == ways[1]:
        values[percent] /= 100
    return bool(way)


def _apply_suppressed(cells: Cells, values: np.ndarray) -> bool:
    hidden = cells.suppressed
    if not hidden.any():
        return True
    texts = cells.levels.filter(hidden).to_pylist()
    limits = np.array([float(re.sub(r"[^\d.]", "", text.replace(",", ".")) or "nan") for text in texts])
    fills = {AS_MISSING: np.full(len(limits), np.nan), AS_ZERO: np.zeros(len(limits))}
    # "<1,000" could itself be read two ways, and "<1%" may be rescaled, so neither offers its limit.
    if not np.isnan(limits).any() and not cells.matching(r"\D*[1-9]\d*[.,]\d{3}|.*%", hidden).any():
        fills["use half the limit"] = limits / 2
        if (limits % 1 == 0).all() and (values[~np.isnan(values)] % 1 == 0).all():
            strict = np.array([not text.startswith(("<=", "≤")) for text in texts])
            fills["use the largest possible count"] = np.maximum(limits - strict, 0)
        else:
            fills["use the limit"] = limits
    question = f"{cells.cite(hidden)}, where the exact number is withheld. What should be used in its place?"
    way = cells.ask("suppressed", "Suppressed numbers", question, (*fills, AS_TEXT))
    if way not in fills:
        return False
    values[hidden] = fills[way]
    fate = f'. You chose "{way}": check whether another choice changes the result.'
    cells.tell("suppressed", hidden, fate, "warning")
    return True


def _apply_missing_signs(cells: Cells, values: np.ndarray, why_zero: str | None) -> bool:
    signs = cells.missing & ~cells.empty
    if not signs.any():
        return True
    way = cells.decide("missing", MISSING_SIGNS, AS_MISSING if why_zero is None else AS_ZERO, _FOR_MISSING)
    dashes = cells.dashes
    if way == AS_ZERO:
        # Where a table has both, the dash is its zero and NA is still missing.
        zeros = dashes if dashes.any() else signs
        values[zeros] = 0
        cells.tell("missing_signs", zeros, f", taken as 0{why_zero or ''}.")
    elif way == AS_MISSING and dashes.any() and not cells.chosen("missing"):
        fate = (
            ', taken as missing. If a dash means zero in this table, set "Dashes among numbers" to "use 0".'
        )
        cells.tell("missing_signs", signs, fate, "warning")
    elif way == AS_MISSING and not cells.matching("na|nan", signs)[signs].all():
        cells.tell("missing_signs", signs, ", taken as missing.")
    return way != AS_TEXT
