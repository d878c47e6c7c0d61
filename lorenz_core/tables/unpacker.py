"""Unpacks one binary file, as a process of its own: `python unpacker.py REQUEST < file > reply`.

The libraries behind these formats allocate whatever size a file declares, and abort when that fails. Here
they can take down only this process. It imports nothing from the package, so that it starts quickly.
It writes STARTED before it touches the file, then a line of JSON, then raw bytes for some formats.
"""

import base64
import contextlib
import datetime
import functools
import importlib
import io
import json
import re
import runpy
import sys
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

Reply = tuple[dict[str, Any], list[Any]]

STARTED = b"unpacker started\n"

# Calamine gives both of these as empty cells: an error value, and a formula saved without its result.
_FORMULA = rb"\s*(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)"
_UNWORKED = re.compile(
    rb'<c\s([^>]*\bt="e"[^>]*)>(?:' + _FORMULA + rb")?\s*<v>([^<]*)</v>"
    rb'|<c\s(?![^>]*\bt="str")([^>]*)>' + _FORMULA + rb"\s*(?:<v ?/>|<v></v>)?\s*</c>"
)
_FIGURE = re.compile(r"[-+<>]? ?\d[\d.,' ]*%?")
_FRONT_MATTER = re.compile(
    r"(?i)[\W\d_]*(?:(?:table of )?contents?|notes?|cover(?:[ _]?(?:sheet|page))?|read[ _]?me|about"
    r"|meta[ _]?data|definitions|instructions|(?:data )?dictionary|code[ _]?book)\W*"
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
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(abs(cell.total_seconds())), 60)
        return f"{'-' if cell.days < 0 else ''}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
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
        xml = member(data, target[1:] if target.startswith("/") else f"xl/{target}")
        # Some programs give every element a prefix, as in <x:c>.
        prefix = re.search(rb"<([\w.-]+:)sheetData\b", xml)
        return xml.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</") if prefix else xml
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


def hidden_rows(xml: bytes) -> list[int]:
    """The numbers of the hidden rows. A row that states no number follows the one before."""
    hidden, number = [], 0
    for row in re.findall(rb"<row\b[^>]*>", xml) if b"hidden=" in xml else ():
        stated = re.search(rb"""\sr=["'](\d+)""", row)
        number = int(stated[1]) if stated else number + 1
        if re.search(rb"""\shidden=["'](?:1|true)""", row):
            hidden.append(number)
    return hidden


def holds_data(sheet: Any) -> bool:
    """Whether a sheet begins like a table of figures or of categories, and not like contents or notes."""
    if not sheet.height or _FRONT_MATTER.fullmatch(sheet.name):
        return False
    rows = [[spell(cell).strip() for cell in row] for row in sheet.to_python(nrows=200)]
    body = [row for row in rows if sum(map(bool, row)) >= min(2, sheet.width)]
    if len(body) < min(10, sum(map(any, rows)) / 3):  # a few figures among paragraphs
        return False
    columns = [cells for column in zip(*body, strict=True) if (cells := [cell for cell in column if cell])]
    columns = [cells for cells in columns if 2 * len(cells) > len(body) > 1]
    figures = [[cell for cell in cells if _FIGURE.fullmatch(cell)] for cells in columns]
    numeric = [at for at, found in enumerate(figures) if 2 * len(found) >= len(body)]
    prose = any(2 * sum(len(cell.split()) > 3 for cell in cells) >= len(cells) for cells in columns)
    if numeric == [0] and prose:
        numbers = figures[0]
        if re.match(r"1\b", numbers[0]) and len(set(numbers)) == len(numbers):
            return False  # a numbered list of tables or notes
    categories = any(len(cells) >= 3 * len(set(cells)) for cells in columns)
    return bool(numeric) or (categories and not prose)


def default_sheet(book: Any, names: list[str], hidden: list[str], search: str) -> tuple[Any, list[str]]:
    """The sheet to read unasked, and the empty ones met on the way.

    It is the first visible one with data, or else with two rows and two columns, or else with anything.
    """
    best, best_rank = None, -1
    empty: list[str] = []
    for name in sorted(names, key=lambda name: name in hidden):
        if best_rank > 0 and name in hidden:
            break
        sheet = book.get_sheet_by_name(name)
        tabular = sheet.height > 1 and sheet.width > 1
        if tabular if search == "first table" else holds_data(sheet):
            return sheet, empty
        if not sheet.height:
            empty.append(name)
        if (rank := bool(sheet.height) + tabular) > best_rank:
            best, best_rank = sheet, rank
    return best, empty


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

    if wanted is None:
        sheet, reply["empty"] = default_sheet(book, names, hidden, request["search"])
    else:
        sheet = book.get_sheet_by_name(wanted)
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
    reply["unplaced_errors"] = not unworked and b't="e"' in xml if xml else has_errors(data)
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
        "hidden_rows": hidden_rows(xml),
    }
    return reply, [bytes(type(cell) in (int, float) for cell in column) for column in columns]


def statistical(data: bytes, request: dict[str, Any]) -> Reply:
    import numpy as np
    import pyreadstat

    kind = request["kind"]
    read = getattr(pyreadstat, f"read_{kind}")
    options = {"output_format": "dict", "encoding": request["encoding"], "disable_datetime_conversion": True}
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
            "title": meta.column_names_to_labels.get(name) or "",
            "labels": list(meta.variable_value_labels.get(name, {}).items()),
            "missing": [(span["lo"], span["hi"]) for span in meta.missing_ranges.get(name, [])],
        }
        if not is_text:
            # Stata's and SAS's .a to .z arrive as letters.
            column["tagged"] = [at for at, cell in enumerate(cells) if isinstance(cell, str)]
            for at in column["tagged"]:
                cells[at] = None
        if is_text:
            column["text"] = ["" if cell is None or cell != cell else spell(cell) for cell in cells]
        else:
            buffers.append(np.array(cells, dtype=np.float64).tobytes())
            column["single"] = meta.readstat_variable_types[name] == "float"
            column["format"] = meta.original_variable_types.get(name) or ""
        columns.append(column)
    return {"shape": (height, len(columns)), "declared_rows": shape[0], "columns": columns}, buffers


def named_ranges(schema: Any, height: int) -> list[tuple[str, int, int]]:
    """The name, start and step of a pandas index of evenly spaced numbers, which is stored as just those."""
    with contextlib.suppress(ValueError, TypeError, KeyError, OverflowError):
        return [
            (str(index["name"]), index["start"], index["step"])
            for index in schema.pandas_metadata["index_columns"]
            if isinstance(index, dict)
            and index["name"] is not None
            and len(range(index["start"], index["stop"], index["step"])) == height
            and max(abs(index["start"]), abs(index["stop"]), abs(index["step"])) < 2**53
        ]
    return []


def parquet(data: bytes, request: dict[str, Any]) -> Reply:
    import pyarrow as pa
    from pyarrow.parquet import ParquetFile

    file = ParquetFile(pa.BufferReader(data))
    meta = file.metadata
    size = sum(meta.row_group(at).total_byte_size for at in range(meta.num_row_groups))
    reply = {"shape": (meta.num_rows, meta.num_columns), "unpacked": size}
    if too_large(request, meta.num_rows, meta.num_columns) or size > request["unpacked"]:
        return reply, []
    # The types of pandas travel as plain columns and a description, so that none is rebuilt on arrival.
    fields, described = list(file.schema_arrow), {}
    for at, field in enumerate(fields):
        marks = field.metadata or {}
        if marks.get(b"ARROW:extension:name") in (b"pandas.period", b"pandas.interval"):
            described[at] = json.loads(marks[b"ARROW:extension:metadata"])
            fields[at] = field.remove_metadata()
    # Arrow gives categories of times back in UTC. Their zone is in the schema that was saved with them.
    if saved := (meta.metadata or {}).get(b"ARROW:schema"):
        for at, field in enumerate(pa.ipc.read_schema(pa.py_buffer(base64.b64decode(saved)))):
            if pa.types.is_dictionary(field.type) and (zone := getattr(field.type.value_type, "tz", None)):
                described[at] = {"zone": zone}
    reply |= {"described": list(described.items()), "ranges": named_ranges(file.schema_arrow, meta.num_rows)}
    # Repeated text is stored once, so the true size shows only on reading.
    sink, size = pa.BufferOutputStream(), 0
    with pa.ipc.new_stream(sink, pa.schema(fields)) as stream:
        for batch in file.iter_batches(16_384, use_threads=False):
            size += batch.nbytes
            if size > request["unpacked"]:
                return reply | {"unpacked": size}, []
            stream.write_batch(batch)
    return reply, [sink.getvalue()]


def zip_member(data: bytes, request: dict[str, Any]) -> Reply:
    """The size of each file in an archive, or one file's bytes. Reading stops just past the limit."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if request["member"] is None:
            files = (each for each in archive.infolist() if not each.is_dir())
            return {"sizes": {each.filename: each.file_size for each in files}}, []
        with archive.open(request["member"]) as file:
            return {}, [file.read(request["bytes"] + 1)]


def decompressed(data: bytes, request: dict[str, Any]) -> Reply:
    """Reading stops just past the limit."""
    with importlib.import_module(request["kind"]).open(io.BytesIO(data)) as file:
        return {}, [file.read(request["bytes"] + 1)]


def load_reader(kind: str) -> Callable[[bytes, dict[str, Any]], Reply]:
    """The reader of a format, with its library loaded, so that a broken one is not blamed on the file."""
    if kind == "r":
        reader = runpy.run_path(str(Path(__file__).with_name("unpacker_for_r.py")))["data_frame"]
        return functools.partial(reader, too_large=too_large)
    readers = {
        "workbook": (workbook, "python_calamine"),
        "parquet": (parquet, "pyarrow.parquet"),
        "zip": (zip_member, "zipfile"),
        **{library: (decompressed, library) for library in ("gzip", "bz2", "lzma")},
    }
    unpack, library = readers.get(kind, (statistical, "pyreadstat"))
    importlib.import_module(library)
    return unpack


def main() -> None:
    request = json.loads(sys.argv[1])
    cap_memory(request["memory"])
    unpack = load_reader(request["kind"])
    sys.stdout.buffer.write(STARTED)
    sys.stdout.buffer.flush()
    try:
        reply, buffers = unpack(sys.stdin.buffer.read(), request)
    except Exception as error:
        reply, buffers = {"error": f"{type(error).__name__}: {error}"}, []
    sys.stdout.buffer.write(json.dumps(reply).encode() + b"\n")
    sys.stdout.buffer.writelines(buffers)


if __name__ == "__main__":
    main()
