"""Taking a table's file out of a zip archive, or out of gzip, bzip2 or xz compression."""

import re
from pathlib import PurePosixPath

from lorenz_core.results import DataError, first_few
from lorenz_core.vocabulary.files import DOCUMENTATION

from . import limits
from .isolation import unpack
from .table import ReadingLog
from .workbooks import is_workbook

_COMPRESSIONS = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh\d1AY", "lzma": rb"\xfd7zXZ"}
# A file's content cannot be seen without unpacking it, so within an archive its name must tell.
_TABLE_NAME = re.compile(
    r"(?i).*\.(?:csv|tsv|tab|txt|dat|data|xls[xmb]?|ods|dta|z?sav|por|sas7bdat|xpt|parquet|rds|rda|rdata)"
    r"(?:\.(?:gz|bz2|xz))?"
)


def out_of_archive(data: bytes, log: ReadingLog) -> bytes:
    """The file inside, or `data` itself if it is not packed. A zip archive may hold a compressed file."""
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")) and not is_workbook(data):
        data = _extract(data, "zip", "zip archive", member=_choose_member(data, log))
    for kind, signature in _COMPRESSIONS.items():
        if re.match(signature, data):
            return _extract(data, kind, "compressed file")
    return data


def _choose_member(data: bytes, log: ReadingLog) -> str:
    listed: dict[str, int] = unpack(data, "zip", "zip archive", member=None)[0]["sizes"]
    # Names that start with a dot are the operating system's own, such as macOS's "._table.csv".
    sizes = {name: size for name, size in listed.items() if not PurePosixPath(name).name.startswith(".")}
    names = list(sizes) if len(sizes) == 1 else [name for name in sizes if _TABLE_NAME.fullmatch(name)]
    if not names:
        held = f": it holds {first_few(sizes, 3, quote=True)}" if sizes else ""
        raise DataError(
            f"the file is a zip archive or a document with no table in a known format{held}",
            "Open it, and save the table as CSV or as an Excel workbook, or copy and paste its cells.",
        )
    tables = [name for name in names if not DOCUMENTATION.search(PurePosixPath(name).name)] or names
    largest = max(tables, key=lambda name: (sizes[name] <= limits.MAX_BYTES, sizes[name]))
    label = "File in the archive"
    if len(tables) > 1:
        question = f"The archive holds {first_few(tables, 3, quote=True)}. Which is the table to read?"
        return log.ask("file", label, question, names) or largest
    name = log.decide("file", label, largest, names)
    if len(names) > 1 and "file" not in log.choices:
        others = first_few((other for other in names if other != name), quote=True)
        log.note("other_files", f'"{name}" was read from the archive. You can choose another: {others}.')
    return name


def _extract(data: bytes, kind: str, described: str, member: str | None = None) -> bytes:
    _, content = unpack(data, kind, described, member=member, bytes=limits.MAX_BYTES)
    if len(content) > limits.MAX_BYTES:
        limit = limits.MAX_BYTES // limits.MEGABYTE
        raise DataError(f"the {described} unpacks to more than the limit of {limit} MB", limits.SMALLER)
    return bytes(content)
