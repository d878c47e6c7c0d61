"""The one way in for every table."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import IO, Any

import pandas as pd

from lorenz_core.results import DataError

from . import limits
from .archives import out_of_archive
from .columns import build_frame
from .delimited import split_text
from .encodings import to_utf8
from .flagged import without_flags
from .grid import Grid
from .isolation import PROTECTED
from .layout import find_table
from .parquet import read_parquet
from .statistical import PACKAGES, read_r, read_statistical
from .sums import dashes_shown_to_be_zero, with_remainder
from .table import ReadingLog, Table
from .totals import totals_to_leave_out
from .workbooks import is_workbook, read_sheet

Source = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[Any]

_SIGNATURES = {
    "workbook": rb"PK\x03\x04|PK\x05\x06|\xd0\xcf\x11\xe0",
    "parquet": rb"PAR1[\x00-\x08\x15-\x1f]",
    "dta": rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01",
    "sav": rb"\$FL[23]@",
    "por": rb".{0,300}SPSS PORT FILE",
    "sas7bdat": rb"\x00{12}\xc2\xea\x81\x60",
    "xport": rb"HEADER RECORD\*{7}LIB",
    "r": rb"(?:RD[XAB][23]\r?\n)?(?:X\n\x00{3}[\x02\x03]|B\n[\x02\x03]\x00{3}|A\r?\n[23]\r?\n\d{6}\r?\n)",
    "protected": rb"PARE[^\x20-\x7e]|.{8}ENCRYPTEDSAV",
}
_NOT_TABLES = {
    "a PDF document": rb"%PDF-",
    "a picture": rb"\x89PNG|\xff\xd8\xff|GIF8[79]a",
    "an archive inside another": rb"PK\x03\x04|PK\x05\x06|\x1f\x8b|BZh\d1AY|\xfd7zXZ",
    "a tar, 7z, RAR or Zstandard archive": rb".{257}ustar[\x00 ]|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd",
    "a web page or XML": rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table[ >])",
    "JSON": rb'\s*(\[\s*)?\{\s*"[^"]*"\s*:',
    "a rich-text document": rb"\{\\rtf",
}


def read_table(
    source: Source,
    *,
    name: str | None = None,
    sheet: int | str | None = None,
    choices: Mapping[str, str] | None = None,
) -> Table:
    """Read a table from a file. The content tells the format, whatever the file is called.

    The formats are delimited text, Excel and OpenDocument workbooks, Stata, SPSS, SAS, R's data frames and
    Parquet. Any of them may be in a zip archive, or compressed with gzip, bzip2 or xz.

    Parameters
    ----------
    source : str, path, bytes or open file
        A path on this computer, or the content itself. A str is always taken as a path.
    name : str, optional
        What to call the table. The default is the file's own name.
    sheet : int or str, optional
        A workbook's sheet, by position from 0 or by name. The default is the first that holds data.
    choices : dict of str to str, optional
        An option for any of the table's `decisions`, by key, to overrule it or to answer its question.

    Returns
    -------
    Table
        The data as `frame`, with the `decisions` and `notes` from reading it.

    Raises
    ------
    DataError
        If the file cannot be read or is too large, or a choice fits none of its decisions.

    Examples
    --------
    A withheld count is a question, and its column stays text until that is answered.

    >>> import lorenz_core as lc
    >>> content = b"area;cases;rate\\nNorth;12;1,5\\nSouth;<5;0,4\\nWest;30;2,5"
    >>> [decision.key for decision in lc.read_table(content).decisions if decision.question]
    ['suppressed:cases']
    >>> lc.read_table(content, choices={"suppressed:cases": "use half the limit"}).frame
        area  cases  rate
    0  North   12.0   1.5
    1  South    2.5   0.4
    2   West   30.0   2.5
    """
    data, own_name = _load(source)
    log = ReadingLog(choices or {})
    whole, flags = without_flags(_body(data, sheet, log), log)
    totals = totals_to_leave_out(whole, log)
    grid = with_remainder(whole, totals, log)
    if not len(grid.rows):
        raise DataError(
            "the table holds nothing but totals", "Choose a table with a row for each group or person."
        )
    limits.check_shape(len(grid.rows), len(grid.columns))
    frame = build_frame(grid, log, lambda: dashes_shown_to_be_zero(whole, totals))
    log.finish()
    log.refuse_unused_choices()
    return Table(
        frame=frame,
        name=name or own_name,
        decisions=tuple(log.decisions),
        notes=tuple(log.notes),
        flags=flags.reindex(grid.rows).reset_index(drop=True),
        labels={column: label for column, label in whole.labels.items() if column in frame},
        _rows=grid.rows,
    )


def cells_as_written(content: bytes, choices: Mapping[str, str]) -> pd.DataFrame:
    """The columns of text in a file, before any cell is interpreted, indexed like `Table.numbered`.

    Every column of a text file or a workbook is among them.
    """
    grid = _body(content, None, ReadingLog(choices))
    texts = {
        name: pd.array(column.cells if column.padded is None else column.padded, dtype="str")
        for name, column in zip(grid.names, grid.columns, strict=True)
        if column.is_text
    }
    return pd.DataFrame(texts, index=pd.Index(grid.rows, name="row"))


def _load(source: Source) -> tuple[bytes, str]:
    """The bytes of a source, never more than the limit, and its own name."""
    content: Any
    if isinstance(source, bytes | bytearray | memoryview):
        content, name = source, "table"
    elif isinstance(source, str | os.PathLike):
        try:
            with open(os.path.expanduser(source), "rb") as file:
                return _load(file)
        except DataError:
            raise
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or "not a path"
            raise DataError(
                f'the file "{str(source)[:200]}" cannot be opened ({reason.lower()})',
                "Give the path of a file on this computer. Pass the content itself as bytes.",
            ) from None
    elif hasattr(source, "read"):
        try:
            if hasattr(source, "seekable") and source.seekable():
                source.seek(0)
            content = source.read(limits.MAX_BYTES + 1)
        except (OSError, ValueError):
            raise DataError(
                "the open file cannot be read", 'Give its path, or open it with mode "rb".'
            ) from None
        name = Path(str(getattr(source, "name", "table"))).name
    else:
        raise DataError(f"a {type(source).__name__} is not a file", "Give a path, bytes or an open file.")

    data = content.encode(errors="surrogatepass") if isinstance(content, str) else content
    if len(data) > limits.MAX_BYTES:
        limit = limits.MAX_BYTES // limits.MEGABYTE
        raise DataError(f"the file is larger than the limit of {limit} MB", limits.SMALLER)
    if not len(data):
        raise DataError("the file is empty", "Choose a file that holds a table.")
    return bytes(data), name


def _first_match(patterns: dict[str, bytes], data: bytes) -> str | None:
    return next(
        (name for name, pattern in patterns.items() if re.match(pattern, data[:512], re.DOTALL)), None
    )


def _body(data: bytes, sheet: str | int | None, log: ReadingLog) -> Grid:
    """The named columns of the table, before totals are removed and text is interpreted."""
    content = out_of_archive(data, log)
    try:
        return _body_of_file(content, sheet, log)
    except DataError as error:
        if not any(decision.key == "file" and decision.question for decision in log.decisions):
            raise
        raise DataError(
            f"the archive holds several files, and its largest cannot be read: {error.cause}",
            "Unpack the archive, and choose the file that holds your table.",
        ) from None


def _body_of_file(data: bytes, sheet: str | int | None, log: ReadingLog) -> Grid:
    kind = _first_match(_SIGNATURES, data)
    if kind == "protected":
        raise DataError(*PROTECTED)
    if kind == "workbook" and (not data.startswith(b"PK") or is_workbook(data)):
        return find_table(read_sheet(data, sheet, log), log)
    if sheet is not None:
        raise DataError(f'the file is not a workbook, so it has no sheet "{sheet}"', "Leave the sheet out.")
    if kind == "parquet":
        return read_parquet(data, log)
    if kind == "r":
        return read_r(data, log)
    if kind in PACKAGES:
        return read_statistical(data, kind, log)
    if other := _first_match(_NOT_TABLES, data):
        raise DataError(
            f"the file is {other}, not a table in a known format",
            "Open it, and save the table as CSV or as an Excel workbook, or copy and paste its cells.",
        )
    return find_table(split_text(to_utf8(data, log), log), log)
