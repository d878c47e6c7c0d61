"""Splitting delimited text into cells."""

import csv
import re
from collections import Counter
from itertools import groupby, islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from lorenz_core.results import DataError, name_rows

from .grid import Column, Grid, flags, side_by_side
from .limits import MARGIN_ROWS, check_shape
from .table import ReadingLog

# In order of preference: a comma is the likeliest to stand inside a cell.
DELIMITERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "spaces": " ", "none": "\x1f"}
_SEP_LINE = re.compile(rb'"?sep=([^\r\n])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_QUOTED = r'"(?:[^"]|"")*"'
_SAMPLE_BYTES = 2**17
_NEARLY_AS_GOOD = 0.75  # commas inside cells may by chance agree slightly better than the true mark does


def split_text(data: bytes, log: ReadingLog) -> Grid:
    """The cells of UTF-8 text, one row for each record."""
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    offered, default = dict(DELIMITERS), None
    if declared := _SEP_LINE.match(data):
        mark, data = declared[1].decode(errors="replace"), data[declared.end() :]
        default = next((name for name, known in offered.items() if known == mark), mark)
        if mark.isascii() and mark != '"':
            offered[default] = mark
    if not data.endswith(b"\n"):
        data += b"\n"
    lines = _count_lines(data)
    check_shape(lines, 0, spare_rows=2 * MARGIN_ROWS)
    sample = data[:_SAMPLE_BYTES].decode(errors="ignore")
    name = log.decide("delimiter", "Mark between columns", default or _guess_delimiter(sample), offered)
    delimiter = offered[name]
    if name == "spaces" and "delimiter" not in log.choices:
        log.note(
            "delimiter", "The text has no commas or tabs between its columns, so it was split at spaces."
        )

    data = _drop_padding(data, delimiter)
    quoted = b'"' in data
    if quoted:
        marks = ("enclose a cell", "are ordinary text")
        quoted = log.decide("quotes", "Double quotation marks", marks[0], marks) == marks[0]
    if quoted:
        _check_quotes(data, delimiter)
    try:
        columns = _split(data, lines, delimiter, quoted)
    except (csv.Error, pa.ArrowException):
        raise DataError(
            "the text cannot be split into rows and columns: a row or a cell is far too long",
            "Check that the file is a table, and that every opening quotation mark is closed.",
        ) from None
    rows = np.arange(1, len(columns[0]) + 1)
    if quoted and len(rows) < lines:
        _warn_of_swallowed_rows(columns, rows, delimiter, log)
    return Grid([Column.of_text(cells) for cells in columns], rows, delimiter=delimiter)


def _count_lines(data: bytes) -> int:
    """As bytes.count, but several times quicker."""
    octets = np.frombuffer(data, dtype=np.uint8)
    pieces = (octets[at : at + _SAMPLE_BYTES] for at in range(0, len(octets), _SAMPLE_BYTES))
    return sum(int(np.count_nonzero(piece == ord("\n"))) for piece in pieces)


def _records(sample: str, delimiter: str) -> list[list[str]]:
    lines = (line.strip(" ") for line in sample[: csv.field_size_limit() - 1].split("\n"))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    return list(islice(filter(None, reader), 2 * MARGIN_ROWS))


def _guess_delimiter(sample: str) -> str:
    """The mark that gives the most rows the same number of cells."""
    lines = [line for line in sample.split("\n") if line.strip()][: 2 * MARGIN_ROWS]
    scores = {}
    for name in ("tab", "semicolon", "bar", "comma"):
        widths = [len(record) for record in _records(sample, DELIMITERS[name])]
        agreeing = max(Counter(width for width in widths if width > 1).values(), default=0)
        if agreeing and (widths[0] > 1 or agreeing >= min(len(widths) / 2, 5)):
            scores[name] = agreeing
    # One column of numbers such as 1,5 under a name.
    numbers = [bool(re.fullmatch(r" *[-−]?[\d. ]*\d(,\d+)*(\.\d+)? ?%? *|[^,]*", line)) for line in lines]
    if set(scores) == {"comma"} and "," not in lines[0] and all(numbers):
        return "none"
    # A title's commas, or a footnote's, say nothing about the lines between them.
    if _aligned_rows(sample) > 2 * max(scores.values(), default=0):
        return "spaces"
    if scores:
        return next(name for name, score in scores.items() if score >= _NEARLY_AS_GOOD * max(scores.values()))
    return "none"


def _aligned_rows(sample: str) -> int:
    """How many lines make a table at their spaces: names, then as many cells that end in a number."""
    records = _records(_drop_padding(sample.encode(), " ").decode(), " ")
    runs = [list(run) for _, run in groupby(records[:-1], len)]  # the last line may be cut short
    run = max(runs, key=len, default=[])
    if len(run) < 2 or len(run[0]) < 2:
        return 0
    ends_in_number = [bool(re.fullmatch(r"-?\d[\d.]*|NA|\.", record[-1])) for record in run]
    # Below a title or a name, "District 1" and "District 2" are one column of labels.
    years = [bool(re.fullmatch(r"(19|20)\d\d", cell)) for cell in run[0][-2:]]
    named = run is runs[0] or not ends_in_number[0] or all(years)
    return len(run) if named and all(ends_in_number[1:]) and len(run) >= len(runs) else 0


def _drop_padding(data: bytes, delimiter: str) -> bytes:
    """Remove the spaces that would hide an opening quotation mark, or count as empty cells."""
    mark = re.escape(delimiter).encode()
    if delimiter == " ":
        if b"\xc2\xa0" in data:  # a web page pads with no-break spaces, but a lone one may mark thousands
            data = re.sub(rb"(?: |\xc2\xa0){2,}", b" ", data)
        pattern = rb"(?m)(" + _QUOTED.encode() + rb")|^ +| +$|( ) +"
        return re.sub(pattern, rb"\1\2", data)
    if b'"' in data and b" " in data and (re.search(mark + rb' +"', data) or b'\n "' in data):
        return re.sub(rb"(?m)(^|" + mark + rb") *(" + _QUOTED.encode() + rb")", rb"\1\2", data)
    return data


def _check_quotes(data: bytes, delimiter: str) -> None:
    """Refuse an unclosed quotation mark, which a lenient parser would let swallow the rows below it."""
    mark = f"\\x{ord(delimiter):02x}"
    cell = rf'(?:{_QUOTED} *|"[^"\n{mark}]*"[^"\n{mark}][^\n{mark}]*|[^"\n{mark}][^\n{mark}]*|)'
    whole = pa.array([data], pa.large_binary())
    if flags(pc.match_substring_regex(whole, rf"^(?:{cell}[\n{mark}])*$"))[0]:
        return
    sound = re.match(rf"(?:{cell}[\n{mark}])*+".replace('(?:[^"]|"")*', '(?:[^"]|"")*+').encode(), data)
    line = data.count(b"\n", 0, sound.end() if sound else 0) + 1
    raise DataError(
        f"a quotation mark opens a cell on line {line:,} and is not closed where that cell ends",
        "The file may have been cut short: export it again, or remove that mark.",
    )


def _split(data: bytes, lines: int, delimiter: str, quoted: bool) -> list[pa.Array]:
    """Arrow splits the rows of the usual width; the others, such as titles, are split singly and put back."""
    start = data[:_SAMPLE_BYTES].decode(errors="ignore")
    widths = Counter(len(record) for record in _records(start, delimiter))
    usual = widths.most_common(1)[0][0] if widths else 1
    odd_positions: list[int] = []
    odd_texts: list[str] = []

    def set_aside(row: arrow_csv.InvalidRow) -> str:
        odd_positions.append(row.number - 1)
        odd_texts.append(row.text)
        return "skip"

    # Arrow gives an empty line a full row of cells, so a short file can stand for a huge table.
    check_shape(lines, usual, spare_rows=2 * MARGIN_ROWS)
    names = [str(position) for position in range(usual)]

    def parse(*, regular: bool) -> pa.Table:
        return arrow_csv.read_csv(
            pa.BufferReader(data),
            # Arrow's threads cannot tell the number of an odd row.
            arrow_csv.ReadOptions(column_names=names, use_threads=regular, block_size=2**20),
            arrow_csv.ParseOptions(
                delimiter=delimiter,
                quote_char='"' if quoted else False,
                newlines_in_values=quoted,
                ignore_empty_lines=False,
                invalid_row_handler=None if regular else set_aside,
            ),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )

    try:
        table = parse(regular=len(widths) == 1 and len(data) > _SAMPLE_BYTES)
    except pa.ArrowInvalid:
        odd_positions.clear()
        odd_texts.clear()
        table = parse(regular=False)
    columns = side_by_side(lambda column: column.combine_chunks(), table.columns, len(table))
    if not odd_texts:
        return columns

    reader = csv.reader(
        odd_texts, delimiter=delimiter, quoting=csv.QUOTE_MINIMAL if quoted else csv.QUOTE_NONE
    )
    odd = pa.array(reader, pa.list_(pa.string()), size=len(odd_texts))
    lengths, starts = odd.value_lengths().to_numpy(), odd.offsets.to_numpy()[:-1]
    height, width = len(table) + len(odd), max(usual, int(lengths.max()))
    check_shape(height, width, spare_rows=2 * MARGIN_ROWS)
    is_odd = np.zeros(height, dtype=bool)
    is_odd[odd_positions] = True
    order = np.where(is_odd, len(table) + np.cumsum(is_odd), np.cumsum(~is_odd)) - 1
    columns += [pa.nulls(len(table), pa.string())] * (width - usual)
    return [
        pa.concat_arrays([cells, odd.values.take(pa.array(starts + at, mask=lengths <= at))]).take(order)
        for at, cells in enumerate(columns)
    ]


def _warn_of_swallowed_rows(
    columns: list[pa.Array], rows: np.ndarray, delimiter: str, log: ReadingLog
) -> None:
    """Two stray quotation marks, such as ditto marks, make one valid cell of the rows between them."""
    suspect = np.zeros(len(rows), dtype=bool)
    for cells in columns:
        marks = pc.greater_equal(pc.count_substring(cells, delimiter), len(columns) - 1)
        suspect |= flags(pc.match_substring(cells, "\n")) & flags(marks)
    if suspect[1:].any():
        message = (
            f"In {name_rows(rows[suspect])}, a cell in quotation marks runs over several lines and may have"
            ' taken in other rows by mistake. If so, set "Double quotation marks" to "are ordinary text".'
        )
        log.note("swallowed_rows", message, "warning")
