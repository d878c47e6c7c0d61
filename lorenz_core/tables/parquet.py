"""Parquet files, with the types that pandas adds to them."""

import re
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from lorenz_core.checks import label_text
from lorenz_core.results import DataError

from .grid import Column, Grid
from .isolation import unpack
from .layout import tidy_names
from .limits import check_unpacked
from .stored_dates import from_periods
from .table import ReadingLog
from .typed import number_rows, on_local_clock, tell_of_left_out, widened

_UNNAMED_INDEX = re.compile(r"__index_level_\d+__|__null_dask_index__")


def read_parquet(data: bytes, log: ReadingLog) -> Grid:
    """A Parquet file of plain columns."""
    reply, stream = unpack(data, "parquet", "Parquet file")
    rows = number_rows(*reply["shape"])
    try:
        table = pa.ipc.open_stream(pa.py_buffer(stream)).read_all()
        table.validate(full=True)
        for at, description in reply["described"]:
            name = table.column_names[at]
            table = table.set_column(at, name, _from_pandas(name, table[at].combine_chunks(), description))
        table = _with_meaningful_index(table, reply["ranges"], log)
        readable = [_holds_single_values(column) for column in table.columns]
        left_out = [name for name, kept in zip(table.column_names, readable, strict=True) if not kept]
        tell_of_left_out(left_out, any(readable), log)
        table = table.select(np.flatnonzero(readable).tolist())
        rows = number_rows(*table.shape)
        names = tidy_names(table.column_names, log)
        cells = [
            _simplified(name, column.combine_chunks(), log)
            for name, column in zip(names, table.columns, strict=True)
        ]
    except (pa.ArrowException, UnicodeDecodeError):
        raise DataError("the Parquet file is damaged", "Save it again, or save the table as CSV.") from None
    return Grid([Column(column) for column in cells], rows, names)


def _holds_single_values(column: pa.ChunkedArray) -> bool:
    """Some programs store text as binary, so a binary column is kept if it reads as text."""
    kind, types = column.type, pa.types
    if types.is_dictionary(kind):
        levels = pa.chunked_array([chunk.dictionary for chunk in column.chunks], kind.value_type)
        return _holds_single_values(levels)
    if types.is_nested(kind) or isinstance(kind, pa.BaseExtensionType):
        return False
    binary = (types.is_binary, types.is_large_binary, types.is_fixed_size_binary, types.is_binary_view)
    if not any(test(kind) for test in binary):
        return True
    try:
        texts = column.cast(pa.large_string())
    except pa.ArrowInvalid:
        return False
    return not pc.any(pc.match_substring_regex(texts, r"[\x00-\x08]")).as_py()


def _with_meaningful_index(table: pa.Table, ranges: list[list[Any]], log: ReadingLog) -> pa.Table:
    """A pandas index with a name is a column, however it is stored. One without only numbers the rows."""
    unnamed = [at for at, name in enumerate(table.column_names) if _UNNAMED_INDEX.fullmatch(name)]
    ranges = [each for each in ranges if each[0] not in table.column_names]
    ways = ("keep if named", "as stored")
    if (
        not (unnamed or ranges)
        or log.decide("index", "Row labels saved by pandas (its index)", ways[0], ways) != ways[0]
    ):
        return table
    for name, start, step in ranges:
        table = table.append_column(name, pa.array(start + step * np.arange(len(table))))
    if unnamed:
        message = (
            "The row labels (index) that pandas saved with the table have no name, and are left out. If they"
            f' hold data, choose "{ways[1]}" for them.'
        )
        log.note("index", message)
    return table.select([at for at in range(table.num_columns) if at not in unnamed])


def _from_pandas(name: str, cells: pa.Array, description: Any) -> pa.Array:
    """Times in their zone, periods as dates or labels, and intervals as ordered labels such as "[0, 5)"."""
    try:
        if "zone" in description:
            return cells.cast(pa.timestamp("us", description["zone"]), safe=False)
        if "freq" in description:
            return from_periods(cells, description["freq"])
        left, right = (pd.Series(end.to_numpy(zero_copy_only=False)) for end in cells.flatten())
        intervals = pd.IntervalIndex.from_arrays(left, right, closed=description["closed"])
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError):
        raise DataError(
            "the periods or intervals cannot be read", "Save them as dates or as text.", column=name
        ) from None
    positions, levels = intervals.factorize(sort=True)
    opening, closing = "(["[intervals.closed_left], ")]"[intervals.closed_right]
    texts = [f"{opening}{label_text(each.left)}, {label_text(each.right)}{closing}" for each in levels]
    return pa.DictionaryArray.from_arrays(
        pa.array(positions, mask=positions < 0), pa.array(texts, pa.string()), ordered=True
    )


def _simplified(name: str, cells: pa.Array, log: ReadingLog) -> pa.Array:
    """A Parquet column as int64, float64, timestamps, text or ordered labels."""
    kind, types = cells.type, pa.types
    if types.is_dictionary(kind):
        if kind.ordered and not cells.dictionary.null_count:
            return cells
        if not types.is_primitive(kind.value_type):
            check_unpacked(pc.sum(pc.binary_length(cells.dictionary).take(cells.indices)).as_py() or 0)
        return _simplified(name, cells.dictionary_decode(), log)
    if types.is_integer(kind):
        bounds = pc.min_max(cells).as_py()
        if max(abs(bounds["min"] or 0), bounds["max"] or 0) < 2**53:
            return cells.cast(pa.int64())
    elif types.is_float64(kind) or types.is_null(kind):
        return cells.cast(pa.float64())
    elif types.is_floating(kind):
        return widened(cells)
    elif types.is_decimal(kind):
        return cells.cast(pa.string()).cast(pa.float64())
    elif types.is_timestamp(kind) or types.is_date(kind):
        moments = cells.cast(pa.timestamp("us"), safe=False)
        return on_local_clock(name, moments, kind.tz, log) if getattr(kind, "tz", None) else moments
    elif types.is_duration(kind):
        log.note("durations", f'Column "{name}" holds lengths of time, which are given in days.', column=name)
        return pa.array(cells.to_numpy(zero_copy_only=False) / np.timedelta64(1, "D"))
    elif types.is_boolean(kind):
        return pc.utf8_upper(cells.cast(pa.string())).fill_null("")
    return pc.utf8_trim_whitespace(cells.cast(pa.string())).fill_null("")
