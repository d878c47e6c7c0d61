"""The cells of one sheet of an Excel or OpenDocument workbook."""

import io
import re
import zipfile
from typing import Any

import numpy as np
import pyarrow as pa

from lorenz_core.results import DataError, first_few, name_rows

from . import limits
from .grid import Column, Grid
from .isolation import PROTECTED, unpack
from .table import MOST_LISTED, ReadingLog

_ODS_MANIFEST = "META-INF/manifest.xml"
# The FILEPASS record, which follows the opening record of an encrypted xls workbook.
_XLS_PASSWORD = re.compile(rb"(?s)\x09\x08\x10\x00\x00\x06\x05\x00.{12}(?:\x86\x00\x00\x00)?\x2f\x00")


def is_workbook(data: bytes) -> bool:
    """Whether a zip file is an xlsx or ods workbook, and not an archive of other files."""
    try:
        names = zipfile.ZipFile(io.BytesIO(data)).namelist()
    except Exception:  # zipfile raises many kinds of error on a damaged list of files
        raise DataError(
            "the workbook or zip archive is damaged or cut short", "Save or download it again."
        ) from None
    return any(name.lower().startswith(("xl/", "xl\\", "content.xml")) for name in names)


def read_sheet(data: bytes, sheet: str | int | None, log: ReadingLog) -> Grid:
    """`sheet` is a name or a position from 0; None takes the first that holds data."""
    _inspect(data)
    wanted = log.choices.get("sheet", sheet)
    search = log.choices.get("sheet_search")
    reply, stored = unpack(
        data, "workbook", "workbook", sheet=wanted, search=search, cells=limits.MAX_SHEET_CELLS
    )
    names, name = reply["sheets"], reply["sheet"]
    if name not in names:
        raise DataError(
            f'the workbook has no sheet called "{name}"' if names else "the workbook has no worksheets",
            f"Choose from {first_few(names, MOST_LISTED, quote=True)}." if names else "Choose another file.",
        )
    log.decide("sheet", "Sheet", name, names)
    height, width = reply["shape"]
    if "cells" not in reply:
        raise DataError(
            f'sheet "{name}" spans {height * width:,} cells, and the limit is {limits.MAX_SHEET_CELLS:,}',
            "Save the sheet as CSV, or delete stray cells far from the table.",
        )
    if not height:
        raise DataError(f'sheet "{name}" is empty', "Choose a file or a sheet that holds data.")

    others = [other for other in names if other != name and other not in reply["empty"]]
    if wanted is None and others:
        listed = first_few(
            f'"{other}" (hidden)' if other in reply["hidden"] else f'"{other}"' for other in others
        )
        log.note("other_sheets", f'Sheet "{name}" was read. You can choose another: {listed}.')
    if name in reply["hidden"]:
        log.note("hidden_sheet", f'Sheet "{name}" is hidden in the workbook.')
    _warn_of_formulas(reply, log)

    rows = np.arange(height) + reply["top"] + 1
    hidden = np.isin(rows, reply["hidden_rows"])
    numbers = np.frombuffer(stored, dtype=bool).reshape(width, height).copy()
    _fill_merged(reply["cells"], numbers, reply["merged"], rows, log)
    columns = [
        Column.of_text(pa.array(cells, pa.string()), held if held.any() else None)
        for cells, held in zip(reply["cells"], numbers, strict=True)
    ]
    grid = Grid(columns, rows)
    if hidden.any():
        way = log.decide("hidden_rows", "Rows hidden or filtered out", "keep", ("keep", "leave out"))
        fate = "read like the others" if way == "keep" else "left out"
        log.note("hidden_rows", f"Hidden in the sheet, and {fate}: {name_rows(rows[hidden])}.", "warning")
        if way != "keep":
            return grid.take(np.flatnonzero(~hidden))
    return grid


def _warn_of_formulas(reply: dict[str, Any], log: ReadingLog) -> None:
    remedy = "Open the workbook in a spreadsheet, correct any errors, and save it."
    if reply["error_rows"]:
        cause = (
            f"A formula has an error, or was saved without its result, in {name_rows(reply['error_rows'])}."
        )
    elif reply["unplaced_errors"]:
        cause = "The workbook has cells with errors such as #DIV/0!, which may be read as empty."
    elif reply["uncalculated"]:
        cause = "Every formula in the sheet shows 0, so they were probably never calculated."
    else:
        return
    log.note("formulas", f"{cause} {remedy}", "warning")


def _inspect(data: bytes) -> None:
    """Refuse what shows from the outside: a password, or a huge unpacked size."""
    if not data.startswith(b"PK"):
        if "EncryptedPackage".encode("utf-16-le") in data or _XLS_PASSWORD.search(data):
            raise DataError(*PROTECTED)
        return
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        members = archive.infolist()
        locked = any(member.flag_bits & 1 for member in members)
        if not locked and _ODS_MANIFEST in archive.namelist():
            with archive.open(_ODS_MANIFEST) as manifest:
                locked = b"encryption-data" in manifest.read(limits.MEGABYTE)
    except Exception:  # zipfile passes on the errors of each of its decompressors
        raise DataError("the workbook is damaged or cut short", "Save or download it again.") from None
    if locked:
        raise DataError(*PROTECTED)
    limits.check_unpacked(sum(member.file_size for member in members))


def _fill_merged(
    cells: list[list[str]], numbers: np.ndarray, merged: list[list[int]], rows: np.ndarray, log: ReadingLog
) -> None:
    """Repeat a label that is merged down beside rows of figures, as a year is beside its age bands."""
    spans = [
        (top, column, min(bottom, len(rows) - 1))
        for top, column, bottom in merged
        if 0 <= column < len(cells)
        and 0 <= top < len(rows) - 1
        and numbers[:, top : top + 2].any(axis=0).all()
    ]
    if not spans:
        return
    ways, label = ("repeat in each row", "first row only"), "Cells merged over several rows"
    where = name_rows(sorted({int(rows[top]) for top, _, _ in spans}))
    # A merged number beyond the first column may be one count for all its rows, which must not be repeated.
    if any(numbers[column, top] and column > 0 for top, column, _ in spans):
        question = (
            f"A cell with a number is merged over several rows, starting at {where}. Repeat it in each row,"
            " or count it once?"
        )
        way = log.ask("merged_cells", label, question, ways)
    elif (way := log.decide("merged_cells", label, ways[0], ways)) == ways[0]:
        log.note(
            "merged_cells", f"Cells merged downwards from {where} are repeated in each row that they cover."
        )
    if way != ways[0]:
        return
    for top, column, bottom in spans:
        cells[column][top : bottom + 1] = [cells[column][top]] * (bottom + 1 - top)
        numbers[column, top : bottom + 1] = numbers[column, top]
