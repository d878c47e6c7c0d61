"""Files that must be refused, clearly and without harm to the process that reads them."""

import contextlib
import gzip
import io
import struct
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import xlsxwriter
from pyarrow import parquet

from lorenz_core.results import DataError
from lorenz_core.tables import limits
from lorenz_core.tables.read import read_table
from lorenz_core.tables.unpacker import STARTED

SMALL = pd.DataFrame({"age": ["0-4", "5-9"], "cases": [3, 4]})


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def sheet_reaching(row, column):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "x")
        sheet.write(row, column, 1)
    return file.getvalue()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b" \r\n\n,,\n", "empty"),
        (b"\xef\xbb\xbf", "empty"),
        (b"a,b\n", "no rows"),
        (np.random.default_rng(0).bytes(2000), "binary"),
        (b"%PDF-1.7", "PDF"),
        (b"<html><table>", "web page"),
        (gzip.compress(b"a,b\n1,2")[:-6], "damaged"),
        (zipped({"map.shp": "", "map.dbf": ""}), "no table in a known format"),
        (b"\xd0\xcf\x11\xe0" + bytes(500) + "EncryptedPackage".encode("utf-16-le"), "password"),
        (b"\xd0\xcf\x11\xe0" + b"\x09\x08\x10\x00\x00\x06\x05\x00" + bytes(12) + b"\x2f\x00", "password"),
        (zipped({"content.xml": "", "META-INF/manifest.xml": "<manifest:encryption-data/>"}), "password"),
        (b"\xd0\xcf\x11\xe0" + bytes(500), "damaged"),
        (sheet_reaching(1, 0)[:-40], "damaged"),
        (SMALL.to_parquet()[:-9], "damaged"),
        (b"<stata_dta><header>", "damaged"),
        (b"x," * 2001 + b"\n" + b"1," * 2001, "columns"),
        ("https://example.invalid/table.csv", "cannot be opened"),
        (None, "not a file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "file",
)
def test_refusals(data, cause):
    with pytest.raises(DataError, match=cause):
        read_table(data)


def oversized_files():
    repeated = pa.DictionaryArray.from_arrays(np.zeros(100_000, np.int32), ["x" * 1_000_000])
    file = io.BytesIO()
    parquet.write_table(pa.table({"x": repeated}), file)
    packed = bytearray(zipped({"xl/workbook.xml": "x"}))
    struct.pack_into("<I", packed, packed.rindex(b"PK\x01\x02") + 24, 2**31)
    ods = zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": '<office:document-content><table:table table:name="a">'
            '<table:table-row table:number-rows-repeated="1000000">'
            '<table:table-cell office:value-type="float" office:value="1" '
            'table:number-columns-repeated="16000"/></table:table-row></table:table>'
            "</office:document-content>",
        }
    )
    return {
        "corner.xlsx": (sheet_reaching(1_048_575, 16_383), "memory"),
        "wide.xlsx": (sheet_reaching(1, 2_500), "2,501 columns"),
        "packed.xlsx": (bytes(packed), "unpacks to 2,048 MB"),
        "repeats.ods": (ods, "too large"),
        "repeats.parquet": (file.getvalue(), "unpacks to"),
        "long.parquet": (pd.DataFrame({"x": np.zeros(5_000_001, np.int8)}).to_parquet(), "5,000,001 rows"),
        "long.csv": (b"1\n" * 5_100_000, "5,100,000 rows"),
        "sparse.csv": (b"a," * 1999 + b"a" + b"\n" * 1_000_000, "cells"),
        "ragged.csv": (b"a,b\n" + b"1,2\n" * 100_000 + b"," * 1900, "cells"),
    }


CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (3 * 2**30, 3 * 2**30))
from lorenz_core.results import DataError
from lorenz_core.tables.read import read_table
for path in sys.argv[1:]:
    try:
        print("read", read_table(path).frame.shape)
    except DataError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on memory")
def test_oversized_files_are_refused_under_a_cap(tmp_path):
    files = oversized_files() | {"large.csv": (b"", "200 MB")}
    for name, (data, _) in files.items():
        (tmp_path / name).write_bytes(data)
    with open(tmp_path / "large.csv", "wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    command = [sys.executable, "-c", CAPPED, *(str(tmp_path / name) for name in files)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, cwd=Path(__file__).parents[2])
    assert done.returncode == 0, done.stderr
    for (name, (_, cause)), message in zip(files.items(), done.stdout.splitlines(), strict=True):
        assert cause in message, name


@pytest.mark.parametrize(("written", "cause"), [(STARTED, "seconds"), (None, "could not start")])
def test_slow_unpacking_is_told_from_a_slow_start(monkeypatch, written, cause):
    def run(command, *, timeout, **_):
        raise subprocess.TimeoutExpired(command, timeout, output=written)

    monkeypatch.setattr(subprocess, "run", run)
    with pytest.raises(DataError, match=cause):
        read_table(sheet_reaching(1, 0))


def test_slow_unpacking_is_stopped(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKING_SECONDS", 0)
    with pytest.raises(DataError, match="could not start"):
        read_table(sheet_reaching(1, 0))


@pytest.mark.parametrize("fault", ["no interpreter", "no standard library", "broken library"])
def test_an_unpacker_that_cannot_start_is_not_blamed_on_the_file(monkeypatch, tmp_path, fault):
    if fault == "no interpreter":
        monkeypatch.setattr(sys, "executable", str(tmp_path / "python"))
    elif fault == "no standard library":
        monkeypatch.setenv("PYTHONHOME", str(tmp_path))
    else:
        (tmp_path / "python_calamine.py").write_text("raise MemoryError")
        monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with pytest.raises(DataError, match="no fault of the file"):
        read_table(sheet_reaching(1, 0))


def test_any_text_gives_a_table_or_a_data_error():
    rng = np.random.default_rng(0)
    pieces = [",", ",", ";", "\t", "\n", "\n", "\r", '"', " ", "a", "1", "2.5", "1,234", "<5", "%", "-",
              "Total", "é", "NA", "01/02/2020", "5-9", "Note: x", "007"]  # fmt: skip
    for _ in range(200):
        data = "".join(rng.choice(pieces, rng.integers(1, 30))).encode()
        with contextlib.suppress(DataError):
            decisions = read_table(data).decisions
            decision = decisions[rng.integers(len(decisions))]
            read_table(data, choices={decision.key: rng.choice(decision.options)})
