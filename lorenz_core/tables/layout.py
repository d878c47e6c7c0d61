"""Finding the table among titles, empty rows and footnotes."""

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lorenz_core.results import DataError, Note, first_few, name_rows
from lorenz_core.vocabulary.files import LABELLED_NOTE, MARKED_NOTE, MISSING, SUPPRESSED, UNIT

from .grid import Grid, flags, is_filled, matches
from .limits import MARGIN_ROWS
from .numerals import read_numerals
from .table import ReadingLog

LEAVE_OUT, KEEP = "leave out", "keep"
# How far below a likely row of names a better one is looked for: a fuller one, or one that is set off.
_MOST_TITLE_ROWS, _MOST_SET_OFF_ROWS = 20, 10
_ROWS_OFFERED = 30  # as the row of names; few tables start further down
_ROWS_JUDGED = 20  # enough to show which columns hold numbers
_WORDS_OF_PROSE = 4  # a row's label is seldom so long, and a footnote seldom shorter
_DATE = r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}(?:[ t].*)?"


@dataclass(frozen=True)
class _Block:
    """A few rows, with what kind of thing each cell is."""

    text: np.ndarray
    filled: np.ndarray
    figure: np.ndarray  # a number or a date
    word: np.ndarray  # neither a figure, nor a sign for a missing or withheld one
    length: np.ndarray  # each row's number of cells, empty ones too

    @classmethod
    def of(cls, grid: Grid, positions: np.ndarray) -> "_Block":
        text = grid.texts(positions)
        flat = pa.array(text.ravel(), pa.string())
        pooled = flat.dictionary_encode()
        flat, cells = pooled.dictionary, pooled.indices.to_numpy().reshape(text.shape)
        figure = read_numerals(flat).readable | matches(flat, _DATE)
        word = ~figure & ~matches(flat, f"{MISSING}|{SUPPRESSED}")
        # x, c and s withhold a count in a report, but are also common names.
        word |= matches(flat, "[a-z]|missing|unknown")
        wanted = pa.array(positions, pa.int64())
        length = np.sum([flags(column.cells.take(wanted).is_valid()) for column in grid.columns], axis=0)
        return cls(text, text != "", figure[cells], word[cells], length)

    def numeric_columns(self, start: int = 0) -> np.ndarray:
        figures = self.figure[start:].sum(axis=0)
        return (figures > 0) & (figures >= self.word[start:].sum(axis=0))

    def is_years(self, row: int) -> bool:
        """Whether a row's figures are a run of years or dates, as in the header of a wide table."""
        cells = self.text[row][self.figure[row]].tolist()
        years = all(re.fullmatch(rf"(18|19|20)\d\d|{_DATE}", cell) for cell in cells)
        return years and len(set(cells)) == len(cells) > 1

    def names_columns(self, row: int) -> bool:
        """Whether a row has words, or years, where the rows below it have figures."""
        numeric = self.numeric_columns(row + 1)
        words, figures = self.word[row, numeric].sum(), self.figure[row, numeric].sum()
        if words and figures:
            return bool(words >= figures or self.word[row, numeric][0] or self.word[row, numeric][-1])
        return bool(words) or (
            self.is_years(row) and not (row + 1 < len(self.text) and self.is_years(row + 1))
        )

    def quote(self, rows: range) -> str:
        return first_few((" ".join(filter(None, self.text[row])) for row in rows), 3, quote=True)


def find_table(grid: Grid, log: ReadingLog) -> Grid:
    """The body of the table, with its column names."""
    filled = [is_filled(column.cells) for column in grid.columns]
    if not any(cells.any() for cells in filled):
        raise DataError("the table is empty", "Choose a file or a sheet that holds data.")
    counts = np.zeros(len(grid.rows), dtype=np.int16)
    for cells in filled:
        counts += cells
    used = np.flatnonzero(counts)

    names, first = _header(grid, used[:MARGIN_ROWS], log)
    header = int(used[first - 1]) if first else int(used[0]) - 1
    used = _without_footnotes(grid, used[first:], log)
    used = _without_repeated_header(grid, used, names, log)
    used = _without_second_table(grid, _without_units(grid, used, log), log)
    if not len(used):
        raise DataError(
            "the table has column names but no rows of data",
            "Add the data, or check which row holds the column names.",
        )
    kept = [at for at, cells in enumerate(filled) if names[at] or cells[used].any()]
    if len(kept) == 1:
        used = np.arange(used[0], used[-1] + 1)  # in a lone column, an empty row is a missing value
    elif len(empty := np.flatnonzero(counts[used[0] : used[-1]] == 0) + used[0]):
        log.note("empty_rows", f"Left out as empty: {name_rows(grid.rows[empty])}.")

    named = any(names)
    if named and grid.delimiter:
        names = _fit_to_header(grid, used, names, kept, header, log)
    body = replace(grid, columns=[grid.columns[at] for at in kept]).take(used)
    if grid.delimiter and body.columns[-1].cells.null_count:
        short = name_rows(body.rows[flags(body.columns[-1].cells.is_null())])
        message = (
            f"There are fewer cells than columns in {short}. The last columns are missing there: check that "
            "no cell was skipped and that the file was not cut short."
        )
        log.note("short_rows", message, "info" if _only_lacks_blanks(body) else "warning")
    return replace(body, names=tidy_names([names[at] for at in kept], log, quiet=not named))


def _only_lacks_blanks(body: Grid) -> bool:
    """Whether every row stops at the same place, after an empty cell, as exports with unused columns do."""
    present = [column.cells for column in body.columns if column.cells.null_count < len(body.rows)]
    return not any(cells.null_count for cells in present) and not is_filled(present[-1]).all()


def _guess_header(top: _Block, rows: np.ndarray) -> tuple[int, bool]:
    """The first row of the table proper, and whether it holds names."""
    counts = top.filled.sum(axis=1)
    wide = counts[counts > 1]
    width = int(np.median(wide)) if len(wide) > 1 or len(wide) >= len(counts) / 2 else 1
    if width == 1:
        numbers = np.flatnonzero(top.figure.any(axis=1))
        if len(numbers) and len(numbers) > top.word[numbers[0] :].sum() + top.word[1 : numbers[0]].sum() / 3:
            words = np.flatnonzero(top.word[: numbers[0]].any(axis=1))
            return (int(words[-1]), True) if len(words) else (0, False)
        return 0, True

    noted = [bool(LABELLED_NOTE.match(next(filter(None, row)))) for row in top.text]
    row = next((at for at, count in enumerate(counts) if count > width / 2 and not noted[at]), 0)
    # Lines such as "Registry:, North" and spanning headings lie above a fuller row of names.
    for below in range(row + 1, min(row + _MOST_TITLE_ROWS, len(counts) - 1)):
        if counts[row] >= width or (top.figure[below - 1].sum() > 1 and not top.is_years(below - 1)):
            break
        if counts[below] > counts[row] and _only_names(top, below):
            row = below
    # Or they are as wide as a narrow table, and set off from it by an empty row.
    for below in range(row + 1, min(row + _MOST_SET_OFF_ROWS, len(counts) - 1)):
        if counts[below - 1] > 2 or top.figure[row:below].any(axis=1).sum() > 1:
            break
        if rows[below] - rows[below - 1] > 1 and top.word[below].sum() >= width and _only_names(top, below):
            row = below
    row = _below_split_titles(top, rows, row)
    if row + 2 < len(counts) and _only_names(top, row + 1) and _spans(top, row, row + 1):
        row += 1
    if top.names_columns(row) or not top.figure[row].any() or len(counts) == 1:
        return row, True
    # A sparse row of names, such as ",cases", lies right above the data.
    if row and (top.word[row - 1] & top.numeric_columns(row))[1:].any():
        return row - 1, True
    return row, not (top.figure[row] & top.numeric_columns(row + 1)).any()


def _below_split_titles(top: _Block, rows: np.ndarray, row: int) -> int:
    """The row of names, if `row` is only a title that its own commas or spaces have split into cells."""
    for below in range(row + 1, min(row + _MOST_SET_OFF_ROWS, len(rows) - 1)):
        if (
            top.length[below - 1] == top.length[below]
            and top.figure[below - 1, top.numeric_columns(below)].any()
            and below > row + 1
        ):
            break
        set_off = top.length[below - 1] != top.length[below] or rows[below] - rows[below - 1] > 1
        full = top.filled[below].sum() == top.length[below] == top.length[below + 1] > 1
        if set_off and full and _only_names(top, below) and not _is_units(top, below):
            # A first row of data may lack its figures, but names lack them over every column of figures.
            return (
                below if top.word[below, top.numeric_columns(below + 1)].all() or top.is_years(below) else row
            )
    return row


def _is_units(top: _Block, row: int) -> bool:
    return bool(matches(pa.array(top.text[row][top.filled[row]], pa.string()), UNIT).all())


def _only_names(top: _Block, row: int) -> bool:
    return top.names_columns(row) and (top.is_years(row) or not top.figure[row].any())


def _spans(top: _Block, upper: int, lower: int) -> bool:
    """Whether one row holds headings that span the names in another, as "Men" spans "cases" and "people"."""
    names = top.text[lower][top.filled[lower]].tolist()
    incomplete = len(set(names)) < len(names) or (top.filled[upper] & ~top.filled[lower]).any()
    headings = top.text[upper][top.filled[upper]].tolist()
    spanning = (top.filled[lower] & ~top.filled[upper]).any() or len(set(headings)) < len(headings)
    return bool(incomplete and spanning and top.filled[upper, 1:].any())


def _header(grid: Grid, positions: np.ndarray, log: ReadingLog) -> tuple[list[str], int]:
    """The column names, and how many of the rows in use lie above the data."""
    top, rows = _Block.of(grid, positions), grid.rows[positions]
    row, has_names = _guess_header(top, rows)
    offered = [str(number) for number in rows[: max(_ROWS_OFFERED, row + _MOST_SET_OFF_ROWS)]]
    choice = log.decide(
        "header_row",
        "Row that holds the column names",
        offered[row] if has_names else "none",
        [*offered, "none"],
    )
    if choice == "none":
        names, titles, first = [""] * len(grid.columns), row, row
        if "header_row" not in log.choices:
            message = (
                f"Row {rows[row]} looks like data, so the columns were given numbers for names. If it holds"
                ' the names, choose it under "Row that holds the column names".'
            )
            log.note("no_header", message, "warning")
    else:
        titles = row = offered.index(choice)
        names, first = top.text[row].tolist(), row + 1
        if row and top.filled[row - 1, 1:].any() and rows[row - 1] == rows[row] - 1:
            ways = ("join to the names", LEAVE_OUT)
            default = ways[0] if _spans(top, row - 1, row) else ways[1]
            if log.decide("upper_header", "Headings above the column names", default, ways) == ways[0]:
                names, titles = _joined(top.text[row - 1].tolist(), names), row - 1
                example = next(name for name in reversed(names) if name)
                message = (
                    f'The headings in row {rows[titles]} were joined to the names below, as in "{example}".'
                )
                log.note("upper_header", message)
    if titles:
        message = f"Left out above the table: {name_rows(rows[:titles])} ({top.quote(range(titles))})."
        log.note("titles", message, "warning" if top.figure[:titles].any() else "info")
    return names, first


def _joined(headings: list[str], names: list[str]) -> list[str]:
    joined, spanning = [], ""
    for heading, name in zip(headings, names, strict=True):
        spanning = (heading or spanning) if name else ""
        joined.append(f"{spanning} {name}".strip() if name else heading)
    return joined


def _without_footnotes(grid: Grid, used: np.ndarray, log: ReadingLog) -> np.ndarray:
    if len(used) < 2:
        return used
    positions = used[-MARGIN_ROWS:]
    end, top = _Block.of(grid, positions), _Block.of(grid, used[:MARGIN_ROWS])
    # Judge the columns by the rows that hold figures, lest long footnotes outvote a short table.
    solid = top.figure.any(axis=1)
    numeric = top.figure[solid].sum(axis=0) > top.word[solid].sum(axis=0)
    several = top.filled.sum(axis=1).max() > 1
    cut_short = flags(grid.columns[np.flatnonzero(top.filled[0])[-1]].cells.take(positions).is_null())

    start, evident = len(positions), True
    for row in range(len(positions) - 1, 0, -1):
        at = int(np.argmax(end.filled[row]))
        text, alone = end.text[row, at], end.filled[row].sum() == 1
        lacks_figures = end.figure[row, numeric].sum() <= max(1, numeric.sum() - 1)
        labelled = bool(LABELLED_NOTE.match(text)) and lacks_figures
        labelled &= bool(alone) or not text.startswith("-")  # beside a count, "---" is a missing label
        if not labelled and end.figure[row, numeric].any():
            break
        apart = positions[row] - positions[row - 1] > 1
        prose = len(text.split()) >= _WORDS_OF_PROSE or bool(MARKED_NOTE.match(text))
        wordy = end.word[row, at] and (several or numeric.any())
        leading = not top.filled[0, :at].any()
        if labelled or (
            wordy and leading and ((alone and (prose or cut_short[row] or apart)) or (apart and prose))
        ):
            start, evident = row, labelled or apart or bool(MARKED_NOTE.match(text))
        elif not alone and not numeric.any():
            break
    if start == len(positions):
        return used
    if log.decide("footnotes", "Notes below the table", LEAVE_OUT, (LEAVE_OUT, KEEP)) == KEEP:
        return used
    where, what = name_rows(grid.rows[positions[start:]]), end.quote(range(start, len(positions)))
    log.note("footnotes", f"Left out below the table: {where} ({what}).", "info" if evident else "warning")
    return used[: start - len(positions)]


def _without_units(grid: Grid, used: np.ndarray, log: ReadingLog) -> np.ndarray:
    """A row such as "(years)", "n", "%" right below the names."""
    top = _Block.of(grid, used[:_ROWS_JUDGED])
    if len(used) < 2 or top.filled[0].sum() < 2 or not top.numeric_columns(1)[top.filled[0]].all():
        return used
    if not _is_units(top, 0) or top.figure[0].any():
        return used
    if log.decide("units_row", "A row of units below the names", LEAVE_OUT, (LEAVE_OUT, KEEP)) == KEEP:
        return used
    log.note("units_row", f"Left out as a row of units: row {grid.rows[used[0]]} ({top.quote(range(1))}).")
    return used[1:]


def _without_second_table(grid: Grid, used: np.ndarray, log: ReadingLog) -> np.ndarray:
    """After an empty row, a row of other names where there were numbers starts another table."""
    if len(used) < 2 or grid.rows[used[-1]] - grid.rows[used[0]] == len(used) - 1:
        return used
    starts = np.flatnonzero(np.diff(grid.rows[used]) > 1)[:MARGIN_ROWS] + 1
    numeric = _Block.of(grid, used[: min(starts[0], MARGIN_ROWS)]).numeric_columns()
    for start in starts:
        opening = _Block.of(grid, used[start : start + 2])
        # The names may follow a title.
        row = -1 if opening.filled[0].sum() == 1 else 0
        if opening.word[row].sum() > 1 and opening.word[row, numeric].any() and not opening.figure[row].any():
            ways = (LEAVE_OUT, KEEP)
            if log.decide("second_table", "A second table below the first", LEAVE_OUT, ways) == KEEP:
                return used
            message = (
                f"Another table seems to start at row {grid.rows[used[start]]} ({opening.quote(range(1))}). "
                "It is left out, with everything below it."
            )
            log.note("second_table", message, "warning")
            return used[:start]
    return used


def _without_repeated_header(grid: Grid, used: np.ndarray, names: list[str], log: ReadingLog) -> np.ndarray:
    """Reports repeat the names on each page, and joined files at each seam."""
    repeats = used
    named = [(column, name) for column, name in zip(grid.columns, names, strict=True) if name]
    for column, name in named:
        repeats = repeats[flags(pc.equal(column.take(repeats).cells, name))]
        if not len(repeats):
            return used
    if len(named) < 2 or read_numerals(pa.array([name for _, name in named])).readable.all():
        return used
    if log.decide("repeated_header", "Rows that repeat the names", LEAVE_OUT, (LEAVE_OUT, KEEP)) == KEEP:
        return used
    log.note("repeated_header", f"Left out for repeating the column names: {name_rows(grid.rows[repeats])}.")
    return np.setdiff1d(used, repeats)


def _fit_to_header(
    grid: Grid, used: np.ndarray, names: list[str], kept: list[int], header: int, log: ReadingLog
) -> list[str]:
    """Refuse rows with more cells than there are names, since their values may sit in the wrong columns."""
    extra = [at for at in kept if not grid.columns[at].cells[header].is_valid]
    if not extra:
        return names
    long = np.logical_or.reduce([is_filled(grid.columns[at].cells)[used] for at in extra])
    first = grid.columns[0].take(used).cells
    if (
        len(extra) == 1
        and long.all()
        and first.equals(pa.array(np.arange(1, len(used) + 1)).cast(pa.string()))
    ):
        log.note("row_names", "The first column only numbers the rows, so the names start at the second.")
        return ["", *names[:-1]]
    raise DataError(
        "there are more cells than column names, so values may be in the wrong columns",
        "Put quotation marks around cells that contain the mark that separates columns, such as the comma in"
        " 1,234. Or add the missing column name.",
        rows=grid.rows[used[long]].tolist(),
    )


def tidy_names(names: list[str], log: ReadingLog, *, quiet: bool = False) -> list[str]:
    """Names on one line each, none blank and none repeated."""
    written = [" ".join(name.replace("\ufeff", "").split()) for name in names]
    taken, seen = set(written), Counter[str]()
    tidy, changed = [], []
    for position, name in enumerate(written, 1):
        seen[name] += 1
        if name and seen[name] == 1:
            tidy.append(name)
            continue
        base, copy = name or f"Column {position}", seen[name] if name else 1
        while (new := f"{base} ({copy})" if copy > 1 else base) in taken:
            copy += 1
        taken.add(new)
        tidy.append(new)
        changed.append(new)
    if changed and not quiet:
        message = f"Columns with a blank or repeated name were renamed {first_few(changed, quote=True)}."
        log.notes.append(Note("renamed", message, columns=tuple(changed)))
    return tidy
