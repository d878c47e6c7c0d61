"""The files of statistical packages: Stata, SPSS, SAS and R."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from lorenz_core.checks import label_text
from lorenz_core.results import DataError, first_few, name_rows

from .durations import read_durations
from .encodings import ENCODINGS
from .grid import Column, Grid, flags
from .isolation import unpack
from .layout import tidy_names
from .numerals import narrowest
from .stored_dates import as_seconds, from_format, is_everyday_date
from .table import ReadingLog
from .typed import number_rows, on_local_clock, tell_of_left_out, widened

PACKAGES = {"dta": "Stata", "sav": "SPSS", "por": "SPSS", "sas7bdat": "SAS", "xport": "SAS"}
_AS_STATED = "as the file states"
_CODE_PAGES = {
    name: codec.upper().replace("_", "-")
    for name, codec in ENCODINGS.items()
    if codec.startswith(("cp", "gb"))
}


def read_statistical(data: bytes, kind: str, log: ReadingLog) -> Grid:
    """A Stata, SPSS or SAS file, with its value labels and declared missing values."""
    encoding = None if kind == "por" else _chosen_encoding(log)
    reply, buffers = unpack(data, kind, f"{PACKAGES[kind]} file", encoding=encoding)
    height = reply["shape"][0]
    if height < reply["declared_rows"]:
        cause = f"the file should have {reply['declared_rows']:,} rows but stops after {height:,}"
        raise DataError(cause, "Save or download it again.")
    if kind == "xport" and len(data) % 80:
        raise DataError("the SAS transport file was cut short", "Save or download it again.")
    return _grid(reply, buffers, PACKAGES[kind], log)


def read_r(data: bytes, log: ReadingLog) -> Grid:
    """A data frame of an .rds or .rda file. Until the user says which, it is the largest."""
    wanted = log.choices.get("data_frame")
    reply, buffers = unpack(data, "r", "R file", encoding=_chosen_encoding(log), frame=wanted)
    names = reply["frames"]
    if not names:
        raise DataError(
            "the R file holds no data frame",
            "In R, make one with as.data.frame(), and save it with saveRDS().",
        )
    if len(names) > 1:
        question = f"The R file holds {first_few(names, 3, quote=True)}. Which is the table to read?"
        log.ask("data_frame", "Data frame", question, names)
    tell_of_left_out(reply["left_out"], bool(reply["columns"]), log)
    return _grid(reply, buffers, "R", log)


def _chosen_encoding(log: ReadingLog) -> str | None:
    pages = {_AS_STATED: None, "UTF-8": "UTF-8", **_CODE_PAGES}
    return pages[log.decide("encoding", "Text encoding", _AS_STATED, pages)]


def _grid(reply: dict[str, Any], buffers: memoryview, package: str, log: ReadingLog) -> Grid:
    """The columns that the unpacker found in a statistical package's file."""
    rows = number_rows(*reply["shape"])
    numbers = iter(np.frombuffer(buffers, dtype=np.float64).reshape(-1, len(rows)))
    names = tidy_names([column["name"] for column in reply["columns"]], log)
    columns = []
    for name, column in zip(names, reply["columns"], strict=True):
        values = pd.Series(column["text"], dtype="str") if "text" in column else pd.Series(next(numbers))
        if column.get("single"):
            values = pd.Series(widened(pa.array(values.to_numpy(np.float32))).to_numpy())
        values = _without_declared_missing(name, values, column, rows, log)
        times = _as_times(name, values, package, column, rows, log) if column.get("format") else None
        columns.append(
            Column(_labelled(name, values, dict(column["labels"]), log) if times is None else times)
        )
    titles = (" ".join(column["title"].split()) for column in reply["columns"])
    return Grid(
        columns, rows, names, labels={n: title for n, title in zip(names, titles, strict=True) if title}
    )


def _as_times(
    name: str, values: pd.Series, package: str, column: dict[str, Any], rows: np.ndarray, log: ReadingLog
) -> pa.Array | None:
    """Numbers as the dates, periods or lengths of time that their format shows; None if they stay numbers."""
    numbers, display = values.to_numpy(), column["format"]
    if display == "difftime":
        message = f'Column "{name}" holds lengths of time, which are given in {column["unit"]}.'
        log.note("durations", message, column=name)
        return None
    if (seconds := as_seconds(numbers, package, display)) is not None:
        return read_durations(name, seconds, log)
    everyday = is_everyday_date(package, display)
    if not everyday and values.isin([code for code, _ in column["labels"]]).any():
        return None
    dates = from_format(np.where(np.isinf(numbers), np.nan, numbers), package, display)
    if dates is None or not (everyday or _wants_periods(log)):
        return None
    impossible = flags(dates.is_null()) & ~np.isnan(numbers)
    if impossible.any():
        mostly = impossible.sum() > values.count() / 2  # then it is the format that is wrong
        fate = "so the column is read as numbers" if mostly else "which is taken as missing"
        message = (
            f'Column "{name}" is formatted as dates, but has an impossible date in'
            f" {name_rows(rows[impossible])}, {fate}."
        )
        log.note("impossible_dates", message, "warning", name)
        if mostly:
            return None
    if display == "POSIXct":
        if not column["zone"]:
            message = f'In column "{name}", the file gives no time zone, so the times are in UTC.'
            log.note("time_zones", message, "warning", name)
        dates = on_local_clock(name, dates, column["zone"] or "UTC", log)
    return _written_out(dates) if everyday else dates


def _wants_periods(log: ReadingLog) -> bool:
    """One decision stands for every column of periods, or of dates in a less common format."""
    key, ways = "date_formats", ("dates", "stored numbers")
    if all(decision.key != key for decision in log.decisions):
        log.decide(key, "Numbers formatted as dates or periods", ways[0], ways)
    return log.choices.get(key, ways[0]) == ways[0]


def _written_out(dates: pa.Array) -> pa.Array:
    """Dates as text, which gives them the same choices as the dates of a text file."""
    texts = pc.replace_substring_regex(dates.cast(pa.string()), r"(?: 00:00:00)?\.0+$", "")
    return texts.fill_null("")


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
        message = f'In column "{name}", the file marks the value as missing in {name_rows(rows[declared])}.'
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
