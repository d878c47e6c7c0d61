"""From the bytes of a text file to UTF-8."""

import codecs
import re

from lorenz_core.results import DataError, first_few

from .code_pages import credible_pages, decodes, doubt_about, first_guess
from .table import ReadingLog

ENCODINGS = {
    "UTF-8": "utf_8",
    "UTF-16 LE": "utf_16_le",
    "UTF-16 BE": "utf_16_be",
    "UTF-32 LE": "utf_32_le",
    "UTF-32 BE": "utf_32_be",
    "Windows-1252 (Western)": "cp1252",
    "Big5 (Traditional Chinese)": "cp950",
    "GB18030 (Simplified Chinese)": "gb18030",
    "Shift JIS (Japanese)": "cp932",
    "EUC-KR (Korean)": "cp949",
    "Windows-1250 (Central European)": "cp1250",
    "Windows-1251 (Cyrillic)": "cp1251",
    "Windows-1253 (Greek)": "cp1253",
    "Windows-1254 (Turkish)": "cp1254",
    "Windows-1255 (Hebrew)": "cp1255",
    "Windows-1256 (Arabic)": "cp1256",
    "Windows-1257 (Baltic)": "cp1257",
    "Windows-1258 (Vietnamese)": "cp1258",
    "Windows-874 (Thai)": "cp874",
    "EUC-JP (Japanese)": "euc_jp",
    "KOI8-R (Cyrillic)": "koi8_r",
    "ISO-8859-1 (Western)": "latin_1",
    "ISO-8859-2 (Central European)": "iso8859_2",
    "Mac Roman": "mac_roman",
    "DOS 850 (Western)": "cp850",
}
_NAMES = {codec: name for name, codec in ENCODINGS.items()}
_LABEL = "Text encoding"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf_32_le",
    codecs.BOM_UTF32_BE: "utf_32_be",
    codecs.BOM_UTF8: "utf_8",
    codecs.BOM_UTF16_LE: "utf_16_le",
    codecs.BOM_UTF16_BE: "utf_16_be",
}
_START_BYTES = 8192  # a binary file gives itself away early
_BYTES_PER_CONTROL = 50  # text has hardly any control characters, and random bytes have about one in ten
_STRETCH_BYTES, _MOST_CELLS = 2**18, 500  # more text would slow the guess, and not change it
_CONTROLS = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_FOREIGN_CELL = re.compile(rb"[^\x00-\x1f,;\"]+")


def to_utf8(data: bytes, log: ReadingLog) -> bytes:
    """Decode a text file, and refuse a binary one."""
    declared = _declared(data)
    if declared is None:
        _refuse_binary(data)
    if declared is None and not decodes(data, "utf_8"):
        name = _choose_page(data, log)
    else:
        name = log.decide("encoding", _LABEL, _NAMES[declared or "utf_8"], ENCODINGS)
    codec = ENCODINGS[name]
    if codec != "utf_8" or not data.isascii():
        try:
            data = data.decode(codec).lstrip("\ufeff").encode()
        except UnicodeDecodeError as error:
            line = data[: error.start].decode(codec, "replace").count("\n") + 1
            raise DataError(
                f"line {line:,} of the file is not valid {name} text",
                'Choose another encoding, or save the file again as "CSV UTF-8".',
            ) from None
    _refuse_binary(data)
    return data.rstrip(b"\x1a")


def _refuse_binary(data: bytes) -> None:
    start = data[:_START_BYTES]
    if b"\0" in data or len(_CONTROLS.findall(start)) > len(start) / _BYTES_PER_CONTROL:
        raise DataError(
            "the file holds binary data, not a table in a known format",
            "Save the table as CSV or as an Excel workbook. If it is text, check its encoding.",
        )


def _declared(data: bytes) -> str | None:
    for mark, codec in _MARKS.items():
        if data.startswith(mark):
            return codec
    # Without a mark, UTF-16 shows as a zero in every other byte.
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > len(data[:4096]) / 8 and min(even, odd) < max(even, odd) / 8:
        codec = "utf_16_be" if even > odd else "utf_16_le"
        return codec if decodes(data, codec) else None
    return None


def _foreign_cells(data: bytes) -> list[bytes]:
    """The first distinct cells that are not plain ASCII: digits would only distract a detector."""
    first = re.search(rb"[\x80-\xff]", data)
    start = max(0, first.start() - 100) if first else 0
    stretch = data[start : start + _STRETCH_BYTES]
    cells = _FOREIGN_CELL.findall(stretch)[: -1 if len(stretch) == _STRETCH_BYTES else None]
    return [cell for cell in dict.fromkeys(cells) if not cell.isascii()][:_MOST_CELLS]


def _choose_page(data: bytes, log: ReadingLog) -> str:
    """The name of the encoding of a file that is not Unicode: chosen, guessed, or used until an answer."""
    cells = _foreign_cells(data)
    sample = b"\n".join(cells)
    pages = [first_guess(data, sample, [codec for codec in _NAMES if not codec.startswith("utf")])]
    doubtful, rivals = False, list[str]()
    if log.choices.get("encoding_search") != "first guess":
        pages = credible_pages(data, sample, pages[0])
        doubtful, rivals = doubt_about(data, sample, pages[0])
    name = _NAMES[pages[0]]

    def shown(codec: str) -> str:
        return first_few((cell.decode(codec, "replace") for cell in cells[:3]), quote=True)

    if len(pages) > 1:
        readings = "; ".join(f"{shown(codec)} in {_NAMES[codec]}" for codec in pages)
        question = (
            "The file has too little text to show how its letters are stored (its encoding). Which is right:"
            f" {readings}?"
        )
        likeliest_first = dict.fromkeys([*(_NAMES[codec] for codec in pages), *ENCODINGS])
        return log.ask("encoding", _LABEL, question, likeliest_first) or name
    if "encoding" not in log.choices:
        message = (
            f"The way that the file stores its letters (its encoding) was guessed to be {name}. If"
            f' {shown(pages[0])} looks wrong, change "{_LABEL}".'
        )
        if doubtful:
            message = (
                f"The way that the file stores its letters (its encoding) is uncertain. As {name}, it reads"
                f" {shown(pages[0])}."
            )
            message += "".join(f" As {_NAMES[codec]}, it reads {shown(codec)}." for codec in rivals[:1])
            message += f' If the labels look wrong, change "{_LABEL}".'
        log.note("encoding", message, "warning" if doubtful else "info")
    likeliest_first = dict.fromkeys([*(_NAMES[codec] for codec in (*pages, *rivals) if doubtful), *ENCODINGS])
    return log.decide("encoding", _LABEL, name, likeliest_first)
