"""Tables in zip archives and compressed files."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import pandas as pd
import pytest

import lorenz_core as lc
from lorenz_core.tables import limits
from tests.helpers import ROOT, codes

CSV = b"area,cases\nNorth,12\nSouth,30\n"
FRAME = pd.DataFrame({"area": ["North", "South"], "cases": [12, 30]})


def zipped(members, compression=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", compression) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def workbook():
    file = io.BytesIO()
    FRAME.to_excel(file, index=False, engine="xlsxwriter")
    return file.getvalue()


PACKED = {
    "gzip": gzip.compress(CSV),
    "bzip2": bz2.compress(CSV),
    "xz": lzma.compress(CSV),
    "no ending": zipped({"export": CSV}),
    "from a Mac": zipped({"a/": "", "a/t.csv": CSV, "__MACOSX/a/._t.csv": b"\0\5", "a/about.pdf": "%PDF-"}),
    "gzip in zip": zipped({"t.csv.gz": gzip.compress(CSV)}),
    "workbook in zip": zipped({"t.xlsx": workbook()}),
    "workbook in gzip": gzip.compress(workbook()),
}


@pytest.mark.parametrize("kind", PACKED)
def test_a_packed_table_reads_as_the_table_itself(kind):
    table = lc.read_table(PACKED[kind])
    assert table.frame.equals(FRAME) and not table.notes


def test_a_file_of_metadata_is_passed_over_with_a_note():
    table = lc.read_table(ROOT / "tests/cases/table_in_zip.zip")
    assert table.frame.shape == (8, 5) and codes(table) == {"other_files"}


def test_several_tables_are_a_question():
    archive = zipped({"2020.csv": b"n\n1\n", "2021.csv": CSV})
    (question,) = (decision for decision in lc.read_table(archive).decisions if decision.question)
    assert (question.key, question.options) == ("file", ("2020.csv", "2021.csv"))
    assert lc.read_table(archive, choices={"file": "2020.csv"}).frame["n"].tolist() == [1]
    with pytest.raises(lc.DataError, match="not an option"):
        lc.read_table(archive, choices={"file": "2022.csv"})


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lambda data: zipped({"t.csv": data})])
def test_the_limit_on_size_holds_after_unpacking(monkeypatch, pack):
    monkeypatch.setattr(limits, "MAX_BYTES", limits.MEGABYTE)
    with pytest.raises(lc.DataError, match="unpacks to more than the limit of 1 MB"):
        lc.read_table(pack(b"1\n" * limits.MEGABYTE))


def test_archives_that_are_not_read_are_named():
    tar = io.BytesIO()
    with tarfile.open(fileobj=tar, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("t.csv"))
    locked = bytearray(zipped({"t.csv": CSV}))
    locked[locked.rindex(b"PK\x01\x02") + 8] |= 1
    for data, cause in (
        (tar.getvalue(), "a tar"),
        (zipped({"inner.zip": zipped({"t.csv": CSV})}), "inside another"),
        (gzip.compress(gzip.compress(CSV)), "inside another"),
        (zipped({"t.csv": CSV, "page.xls": "<html>" * 20}), "largest cannot be read: the file is a web page"),
        (zipped({}), "no table"),
        (gzip.compress(b""), "empty"),
        (bytes(locked), "password"),
    ):
        with pytest.raises(lc.DataError, match=cause):
            lc.read_table(data)
