"""Files that store each column's type: Stata, SPSS, SAS and Parquet."""

import re
import zoneinfo
from collections import Counter
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from lorenz_core.checks import label_text
from lorenz_core.results import DataError, name_rows

from .encodings import ENCODINGS
from .grid import Column, Grid
from .isolation import unpack
from .layout import tidy_names
from .limits import check_unpacked
from .numerals import narrowest
from .stored_dates import from_format, from_periods
from .table import ReadingLog

PACKAGES = {"dta": "Stata", "sav": "SPSS", "por": "SPSS", "sas7bdat": "SAS", "xport": "SAS"}
_AS_STATED = "as the file states"
_UNNAMED_INDEX = re.compile(r"__index_level_\d+__|__null_dask_index__")
_CODE_PAGES = {
    name: codec.upper().replace("_", "-")
    for name, codec in ENCODINGS.items()
    if codec.startswith(("cp", "gb"))
}


def read_statistical(data: bytes, kind: str, log: ReadingLog) -> Grid:
    """A Stata, SPSS or SAS file, with its value labels and declared missing values."""
    pages = {_AS_STATED: None, "UTF-8": "UTF-8", **_CODE_PAGES}
    encoding = None if kind == "por" else pages[log.decide("encoding", "Text encoding", _AS_STATED, pages)]
    reply, buffers = unpack(data, kind, f"{PACKAGES[kind]} file", encoding=encoding)
    height = reply["shape"][0]
    if height < reply["declared_rows"]:
        cause = f"the file should have {reply['declared_rows']:,} rows but stops after {height:,}"
        raise DataError(cause, "Save or download it again.")
    if kind == "xport" and len(data) % 80:
        raise DataError("the SAS transport file was cut short", "Save or download it again.")
    rows = _rows(*reply["shape"])
    numbers = iter(np.frombuffer(buffers, dtype=np.float64).reshape(-1, height))
    names = tidy_names([column["name"] for column in reply["columns"]], log)
    columns: list[Column] = []
    dates: dict[int, pa.Array | None] = {}
    for name, column in zip(names, reply["columns"], strict=True):
        values = pd.Series(column["text"], dtype="str") if "text" in column else pd.Series(next(numbers))
        if column.get("single"):
            values = pd.Series(_widened(pa.array(values.to_numpy(np.float32))).to_numpy())
        values = _without_declared_missing(name, values, column, rows, log)
        labels = dict(column["labels"])
        if "format" in column and not values.isin(list(labels)).any():
            dates[len(columns)] = _dated(name, values, PACKAGES[kind], column["format"], log)
        columns.append(Column(_labelled(name, values, labels, log)))
    if any(cells is not None for cells in dates.values()):
        ways = ("dates", "stored numbers")
        if log.decide("date_formats", "Numbers formatted as dates or periods", ways[0], ways) == ways[0]:
            columns = [
                column if dates.get(at) is None else Column(dates[at]) for at, column in enumerate(columns)
            ]
    titles = (" ".join(column["title"].split()) for column in reply["columns"])
    return Grid(
        columns, rows, names, labels={n: title for n, title in zip(names, titles, strict=True) if title}
    )


def _dated(name: str, values: pd.Series, package: str, display: str, log: ReadingLog) -> pa.Array | None:
    try:
        return from_format(values.to_numpy(), package, display)
    except OverflowError:
        message = (
            f'Column "{name}" is formatted as dates, but has a value outside the calendar, so it is read as '
            "numbers. Check for a code that stands for a missing date."
        )
        log.note("impossible_dates", message, "warning", name)
        return None


def _rows(height: int, width: int) -> np.ndarray:
    if not height or not width:
        raise DataError("the table has no rows of data", "Choose a file that holds data.")
    return np.arange(1, height + 1)


def _widened(singles: pa.Array) -> pa.Array:
    """Single precision as the decimals that its owner sees: 0.3, not 0.30000001."""
    return singles.cast(pa.float32()).cast(pa.string()).cast(pa.float64())


def _without_declared_missing(
    name: str, values: pd.Series, column: dict[str, Any], rows: np.ndarray, log: ReadingLog
) -> pd.Series:
    declared = np.zeros(len(values), dtype=bool)
    for low, high in column["missing"]:
        if isinstance(low, str) == ("text" in column):
            declared |= values.between(low, high).to_numpy()
    if declared.any():
        ways = ("treat as missing", "keep as values")
        if log.decide(f"declared:{name}", "Codes declared missing", ways[0], ways, name) != ways[0]:
            return values
    declared[column.get("tagged", [])] = True
    if declared.any():
        message = f'In column "{name}", the file declares the value missing in {name_rows(rows[declared])}.'
        log.note("declared_missing", message, column=name)
    return values.mask(declared)


def _labelled(name: str, values: pd.Series, labels: dict[Any, str], log: ReadingLog) -> pa.Array:
    positions, codes = pd.factorize(values.replace("", np.nan), sort=True) if labels else (None, [])
    covered = sum(code in labels for code in codes)
    if positions is not None and covered:
        ways, key, label = ("labels", "codes"), f"labels:{name}", "Values that have labels"
        # A measurement with a label or two, such as 90 for "90 or older", is still a measurement.
        way = log.decide(key, label, ways[0] if covered > len(codes) / 2 else ways[1], ways, name)
        if covered < len(codes) and key not in log.choices:
            code = next(code for code in codes if code in labels)
            message = (
                f'In column "{name}", only some values have a label '
                f'({label_text(code)} is "{labels[code]}"), '
                f"and the {way} are used. Check that no code stands for a missing value."
            )
            log.note("partly_labelled", message, "warning", name)
        if way == ways[0]:
            texts = [labels.get(code, "").strip() or label_text(code) for code in codes]
            uses = Counter(texts)
            texts = [
                f"{text} ({label_text(code)})" if uses[text] > 1 else text
                for text, code in zip(texts, codes, strict=True)
            ]
            return pa.DictionaryArray.from_arrays(
                pa.array(positions, mask=positions < 0), texts, ordered=True
            )
    if values.dtype == "str":
        return pc.utf8_trim_whitespace(pa.array(values.fillna("").tolist(), pa.string()))
    return pa.array(narrowest(values.to_numpy()))


def read_parquet(data: bytes, log: ReadingLog) -> Grid:
    """A Parquet file of plain columns."""
    reply, stream = unpack(data, "parquet", "Parquet file")
    rows = _rows(*reply["shape"])
    try:
        table = pa.ipc.open_stream(pa.py_buffer(stream)).read_all()
        table.validate(full=True)
        for at, description in reply["described"]:
            name = table.column_names[at]
            table = table.set_column(at, name, _from_pandas(name, table[at].combine_chunks(), description))
        table = _with_meaningful_index(table, reply["ranges"], log)
        rows = _rows(*table.shape)
        names = tidy_names(table.column_names, log)
        cells = [
            _simplified(name, column.combine_chunks(), log)
            for name, column in zip(names, table.columns, strict=True)
        ]
    except (pa.ArrowException, UnicodeDecodeError):
        raise DataError("the Parquet file is damaged", "Save it again, or save the table as CSV.") from None
    return Grid([Column(column) for column in cells], rows, names)


def _with_meaningful_index(table: pa.Table, ranges: list[list[Any]], log: ReadingLog) -> pa.Table:
    """A pandas index with a name is a column, however it is stored. One without only numbers the rows."""
    unnamed = [at for at, name in enumerate(table.column_names) if _UNNAMED_INDEX.fullmatch(name)]
    ranges = [each for each in ranges if each[0] not in table.column_names]
    ways = ("keep if named", "as stored")
    if not (unnamed or ranges) or log.decide("index", "The pandas index", ways[0], ways) != ways[0]:
        return table
    for name, start, step in ranges:
        table = table.append_column(name, pa.array(start + step * np.arange(len(table))))
    if unnamed:
        message = (
            "The index that pandas saved with the table has no name, and is left out. "
            f'If it holds data, choose "{ways[1]}" for it.'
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


def _on_local_clock(name: str, moments: pa.Array, zone: str, log: ReadingLog) -> pa.Array:
    """Times in UTC as a clock in their zone showed them. Arrow's own way needs files that Windows lacks."""
    utc = pd.DatetimeIndex(moments.to_numpy(zero_copy_only=False), tz="UTC")
    try:
        local = utc.tz_convert(zone if re.fullmatch(r"UTC|[-+]\d\d:\d\d", zone) else zoneinfo.ZoneInfo(zone))
    except (KeyError, ValueError, OSError):
        message = f'In column "{name}", the time zone "{zone}" is not known, so the times are in UTC.'
        log.note("time_zones", message, "warning", name)
        return moments
    return pa.array(local.tz_localize(None).to_numpy())


def _simplified(name: str, cells: pa.Array, log: ReadingLog) -> pa.Array:
    """A Parquet column as int64, float64, timestamps, text or ordered labels."""
    kind, types = cells.type, pa.types
    if types.is_dictionary(kind):
        if kind.ordered and not cells.dictionary.null_count:
            return cells
        if not types.is_primitive(kind.value_type):
            check_unpacked(pc.sum(pc.binary_length(cells.dictionary).take(cells.indices)).as_py() or 0)
        return _simplified(name, cells.dictionary_decode(), log)
    if types.is_nested(kind) or isinstance(kind, pa.BaseExtensionType):
        raise DataError(
            "the cells hold lists or records, not single values", "Save the table without it.", column=name
        )
    if types.is_integer(kind):
        bounds = pc.min_max(cells).as_py()
        if max(abs(bounds["min"] or 0), bounds["max"] or 0) < 2**53:
            return cells.cast(pa.int64())
    elif types.is_float64(kind) or types.is_null(kind):
        return cells.cast(pa.float64())
    elif types.is_floating(kind):
        return _widened(cells)
    elif types.is_decimal(kind):
        return cells.cast(pa.string()).cast(pa.float64())
    elif types.is_timestamp(kind) or types.is_date(kind):
        moments = cells.cast(pa.timestamp("us"), safe=False)
        return _on_local_clock(name, moments, kind.tz, log) if getattr(kind, "tz", None) else moments
    elif types.is_duration(kind):
        log.note("durations", f'Column "{name}" holds lengths of time, which are given in days.', column=name)
        return pa.array(cells.to_numpy(zero_copy_only=False) / np.timedelta64(1, "D"))
    elif types.is_boolean(kind):
        return pc.utf8_upper(cells.cast(pa.string())).fill_null("")
    return pc.utf8_trim_whitespace(cells.cast(pa.string())).fill_null("")
