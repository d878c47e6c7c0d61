"""Unpacks one binary file, as a process of its own: `python unpacker.py REQUEST < file > reply`.

The libraries behind these formats allocate whatever size a file declares, and abort when that fails. Here
they can take down only this process. It imports nothing from the package, so that it starts quickly.
The reply is a line of JSON, followed by raw bytes for some formats.
"""

import contextlib
import datetime
import io
import json
import re
import sys
import zipfile
from typing import Any
from xml.etree import ElementTree

Reply = tuple[dict[str, Any], list[Any]]

# Calamine gives both of these as empty cells: an error value, and a formula saved without its result.
_UNWORKED = re.compile(
    rb'<c ([^>]*\bt="e"[^>]*)>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]*)</v>'
    rb'|<c (?![^>]*\bt="str")([^>]*)>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)


# The BOOLERR and FORMULA records of an xls file, when they hold an error code.
_CODE = rb"[\x00\x07\x0f\x17\x1d\x24\x2a]"
_XLS_ERROR = re.compile(
    rb"(?s)\x05\x02\x08\x00.{6}" + _CODE + rb"\x01|\x06\x00.{8}\x02\x00" + _CODE + rb"\x00{3}\xff\xff"
)


def cap_memory(limit: int) -> None:
    """Bound this process's memory where the system allows, and never dump an upload to disk in a crash."""
    if sys.platform != "win32":
        import resource

        for kind, most in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_DATA, limit)):
            with contextlib.suppress(ValueError, OSError):
                resource.setrlimit(kind, (most, most))


def too_large(request: dict[str, Any], rows: int, columns: int) -> bool:
    return bool(rows > request["rows"] or columns > request["columns"] or rows * columns > request["cells"])


def spell(cell: Any) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e18:
        return str(int(cell))
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ").removesuffix(" 00:00:00")
    return str(cell)


def member(data: bytes, path: str) -> bytes:
    """One file of a zipped workbook; empty if there is no such file."""
    with contextlib.suppress(KeyError, zipfile.BadZipFile), zipfile.ZipFile(io.BytesIO(data)) as book:
        return book.read(path)
    return b""


def sheet_xml(data: bytes, name: str) -> bytes:
    """The XML of one sheet of an xlsx workbook; empty for other workbooks."""
    with contextlib.suppress(ElementTree.ParseError, StopIteration):
        sheets = ElementTree.fromstring(member(data, "xl/workbook.xml")).iterfind(".//{*}sheet")
        sheet = next(sheet for sheet in sheets if sheet.get("name") == name)
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        links = ElementTree.fromstring(member(data, "xl/_rels/workbook.xml.rels"))
        target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
        return member(data, target[1:] if target.startswith("/") else f"xl/{target}")
    return b""


def has_errors(data: bytes) -> bool:
    """Whether any sheet of an ods or xls workbook has an error cell."""
    if data.startswith(b"PK"):
        return b'value-type="error"' in member(data, "content.xml")
    return _XLS_ERROR.search(data) is not None


def unworked_cells(xml: bytes) -> list[tuple[int, int, str]]:
    """The row, column and error of each cell whose formula has no value."""
    if b"<f" not in xml and b't="e"' not in xml:  # far quicker than the pattern
        return []
    cells = []
    for found in _UNWORKED.finditer(xml):
        if place := re.search(rb'\br="([A-Z]+)(\d+)"', found[1] or found[3]):
            column = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(place[1])))
            cells.append((int(place[2]) - 1, column - 1, (found[2] or b"#UNCALCULATED").decode()))
    return cells


def workbook(data: bytes, request: dict[str, Any]) -> Reply:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    hidden = [sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible]
    wanted = request["sheet"]
    if isinstance(wanted, int):
        wanted = names[wanted] if 0 <= wanted < len(names) else str(wanted)
    reply: dict[str, Any] = {"sheets": names, "hidden": hidden, "sheet": wanted, "empty": []}
    if not names or (wanted is not None and wanted not in names):
        return reply, []

    # Unasked, take the first visible sheet that looks like a table, passing over covers and notes.
    sheet = None
    visible_first = sorted(names, key=lambda name: name in hidden)
    candidates = visible_first if wanted is None else [wanted]
    for name in candidates:
        if sheet is not None and sheet.height and name in hidden:
            break
        candidate = book.get_sheet_by_name(name)
        tabular = candidate.height > 1 and candidate.width > 1
        if sheet is None or tabular or (candidate.height and not sheet.height):
            sheet = candidate
        if not candidate.height:
            reply["empty"].append(name)
        if tabular:
            break
    assert sheet is not None
    reply |= {"sheet": sheet.name, "shape": (sheet.height, sheet.width)}
    if too_large(request, sheet.height, sheet.width):
        return reply, []

    top, left = sheet.start or (0, 0)
    rows: list[list[Any]] = sheet.to_python()
    xml = sheet_xml(data, sheet.name)
    unworked = unworked_cells(xml)
    for row, column, error in unworked:
        if 0 <= row - top < len(rows) and 0 <= column - left < sheet.width:
            rows[row - top][column - left] = error
    reply["error_rows"] = sorted({row + 1 for row, _, _ in unworked})
    reply["unplaced_errors"] = not xml and has_errors(data)
    # Some programs write 0 for every formula, and leave the sums to the next spreadsheet that opens the file.
    zeros = 0 < xml.count(b"</f>") == xml.count(b"</f><v>0</v>")
    reply["uncalculated"] = zeros and b"fullCalcOnLoad" in member(data, "xl/workbook.xml")
    columns = list(zip(*rows, strict=True))
    reply |= {
        "top": top,
        "cells": [list(map(spell, column)) for column in columns],
        "merged": [
            (a - top, b - left, c - top) for (a, b), (c, _) in sheet.merged_cell_ranges or () if c > a
        ],
        "hidden_rows": [int(row) for row in re.findall(rb'<row r="(\d+)"[^>]* hidden="(?:1|true)"', xml)],
    }
    return reply, [bytes(type(cell) in (int, float) for cell in column) for column in columns]


def statistical(data: bytes, request: dict[str, Any]) -> Reply:
    import numpy as np
    import pyreadstat

    kind = request["kind"]
    read = getattr(pyreadstat, f"read_{kind}")
    options = {"output_format": "dict", "encoding": request["encoding"]}
    if kind == "por":
        del options["encoding"]
    _, meta = read(io.BytesIO(data), metadataonly=True, **options)
    shape = (max(meta.number_rows or 0, 0), meta.number_columns)
    if too_large(request, *shape):
        return {"shape": shape}, []
    if kind in ("sav", "dta", "sas7bdat"):
        options["user_missing"] = True
    most = min(request["rows"], request["cells"] // max(shape[1], 1)) + 1
    values, meta = read(io.BytesIO(data), row_limit=most if not shape[0] else 0, **options)

    columns, buffers, height = [], [], 0
    for name in meta.column_names:
        cells = list(values.pop(name))
        height, is_text = len(cells), meta.readstat_variable_types[name] == "string"
        column = {
            "name": name,
            "labels": list(meta.variable_value_labels.get(name, {}).items()),
            "missing": [(span["lo"], span["hi"]) for span in meta.missing_ranges.get(name, [])],
        }
        if not is_text:
            # Stata's and SAS's .a to .z arrive as letters.
            column["tagged"] = [at for at, cell in enumerate(cells) if isinstance(cell, str)]
            for at in column["tagged"]:
                cells[at] = None
        if is_text or any(isinstance(cell, datetime.date | datetime.time) for cell in cells):
            column["text"] = ["" if cell is None or cell != cell else spell(cell) for cell in cells]
        else:
            buffers.append(np.array(cells, dtype=np.float64).tobytes())
            column["single"] = meta.readstat_variable_types[name] == "float"
        columns.append(column)
    return {"shape": (height, len(columns)), "declared_rows": shape[0], "columns": columns}, buffers


def parquet(data: bytes, request: dict[str, Any]) -> Reply:
    import pyarrow as pa
    from pyarrow.parquet import ParquetFile

    file = ParquetFile(pa.BufferReader(data))
    meta = file.metadata
    size = sum(meta.row_group(at).total_byte_size for at in range(meta.num_row_groups))
    reply = {"shape": (meta.num_rows, meta.num_columns), "unpacked": size}
    if too_large(request, meta.num_rows, meta.num_columns) or size > request["unpacked"]:
        return reply, []
    # Repeated text is stored once, so the true size shows only on reading.
    sink, size = pa.BufferOutputStream(), 0
    with pa.ipc.new_stream(sink, file.schema_arrow) as stream:
        for batch in file.iter_batches(16_384, use_threads=False):
            size += batch.nbytes
            if size > request["unpacked"]:
                return reply | {"unpacked": size}, []
            stream.write_batch(batch)
    return reply, [sink.getvalue()]


def main() -> None:
    request = json.loads(sys.argv[1])
    cap_memory(request["memory"])
    unpack = {"workbook": workbook, "parquet": parquet}.get(request["kind"], statistical)
    try:
        reply, buffers = unpack(sys.stdin.buffer.read(), request)
    except Exception as error:
        reply, buffers = {"error": f"{type(error).__name__}: {error}"}, []
    sys.stdout.buffer.write(json.dumps(reply).encode() + b"\n")
    sys.stdout.buffer.writelines(buffers)


if __name__ == "__main__":
    main()
