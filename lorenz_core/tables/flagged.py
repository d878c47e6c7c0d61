"""Numbers that carry a publisher's flag, such as "153 p", "18.9 (Unreliable)" or "12 [e]"."""

from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from lorenz_core.results import Note, first_few
from lorenz_core.vocabulary.files import FLAG, MISSING, SHORT_UNITS, SUPPRESSED

from .grid import Column, Grid, flags, is_filled, matches, only_numerals, side_by_side
from .numerals import read_numerals
from .table import ReadingLog

AS_NUMBERS, AS_WORDS = "read as numbers", "treat as words"

_BRACKETED = rf"(?i:{FLAG}|(?:foot)?note ?\d+)|[bcdefprux](?:, ?[a-z])*"
# A flag that is no unit: provisional, estimated or revised, a footnote's sign, or one in brackets.
_SURE = rf"[per]{{1,2}}|[*†‡§]+|\((?:{_BRACKETED})\)|(?:\[(?:{_BRACKETED}|[a-z]|\d\d?)\] ?)+"
# Other letters may be units, as d is for days. A letter needs a space before it, since "1b" is a label.
_LETTERS = "[bcdefinprsuz]"
_SUFFIXED = r"^(?P<stem>:|[-+−–]?[.,]?\d(?:[\d.,'’\pZ]*\d)? ?%?)(?P<gap>\pZ*)(?P<flag>[\pL(\[*†‡§].*)$"
_UNITS = pa.array(SHORT_UNITS)
_SAMPLE = 50


@dataclass(frozen=True)
class _Split:
    """A column's distinct texts, parted into number and flag. `flag` is null where there is none."""

    stem: pa.Array
    flag: pa.Array
    evident: bool  # that they are flags and not units, from this column alone

    @property
    def kinds(self) -> list[str]:
        return list(self.flag.drop_null().unique().to_pylist())


def without_flags(grid: Grid, log: ReadingLog) -> tuple[Grid, pd.DataFrame]:
    """The grid with bare numbers, and the flags taken from them, indexed by row number."""
    # In release 1.0.0 a flagged number was a stray word, and an answer about those still holds.
    answered = [f"stray:{name}" in log.choices and "flags" not in log.choices for name in grid.names]
    splits = _splits(
        {at: column for at, column in enumerate(grid.columns) if not answered[at]}, len(grid.rows)
    )
    known = {kind for split in splits.values() if split.evident for kind in split.kinds}
    splits = {at: split for at, split in splits.items() if known.issuperset(split.kinds)}
    label = "Numbers with a flag"
    if not splits or log.decide("flags", label, AS_NUMBERS, (AS_NUMBERS, AS_WORDS)) == AS_WORDS:
        return grid, pd.DataFrame(index=grid.rows)

    columns, taken = list(grid.columns), {}
    for at, split in splits.items():
        cells, codes = columns[at].cells, columns[at].levels[1]
        columns[at] = replace(columns[at], cells=pc.if_else(cells.is_null(), None, split.stem.take(codes)))
        taken[grid.names[at]] = pd.array(split.flag.take(codes), dtype="str")
    found = pd.DataFrame(taken, index=grid.rows)
    first = int(found.iloc[:, 0].notna().to_numpy().argmax())
    example = grid.columns[next(iter(splits))].cells[first]
    count = sum(int((~cells.isna()).sum()) for cells in taken.values())
    message = (
        f"{count:,} {'cell has' if count == 1 else 'cells have'} a footnote mark (a flag) in"
        f' {first_few(taken, 3, quote=True)}, such as "{example}" in row {grid.rows[first]}. The numbers are'
        f" used as they stand: see what the publisher means by {first_few(sorted(known), 5, quote=True)}."
    )
    log.notes.append(Note("flags", message, columns=tuple(taken)))
    log.flagged.update(taken)
    return replace(grid, columns=columns), found


def _splits(columns: dict[int, Column], rows: int) -> dict[int, _Split]:
    """The columns of numbers, some of them flagged. All are read at once, since there may be thousands."""
    possible = side_by_side(_may_hold_flags, list(columns.values()), rows)
    candidates = dict(compress(columns.items(), possible))
    if not candidates:
        return {}
    texts = pa.concat_arrays([column.levels[0] for column in candidates.values()])
    parts = pc.extract_regex(texts, _SUFFIXED)
    if parts.null_count == len(parts):
        return {}
    bare = read_numerals(texts).readable
    suffixed = flags(parts.is_valid()) & ~bare  # 1e5 is bare
    stem, gap, flag = (part.fill_null("") for part in parts.flatten())
    spaced = is_filled(gap) | flags(pc.ends_with(stem, " "))
    stem = pc.if_else(suffixed, pc.utf8_trim_whitespace(stem), texts)
    absent = flags(pc.equal(stem, ":"))
    sure = flags(pc.match_substring_regex(flag, f"^(?:{_SURE})$"))
    letters = flags(pc.match_substring_regex(flag, f"^{_LETTERS}{{1,3}}$")) & ~flags(pc.is_in(flag, _UNITS))
    flagged = suffixed & np.where(letters, spaced, sure) & (read_numerals(stem).readable | absent)
    words = ~bare & ~suffixed & ~matches(texts, f"{MISSING}|{SUPPRESSED}")
    # A unit follows every amount but 0, and a flag only some.
    telling = (bare & ~flags(pc.equal(texts, "0"))) | (flagged & absent)
    flag = pc.if_else(flagged, flag, None)

    splits, start = {}, 0
    for at, column in candidates.items():
        levels, codes = column.levels
        own, start = slice(start, start + len(levels)), start + len(levels)
        mostly_numbers = words[own][codes].sum() <= (bare[own] | flagged[own])[codes].sum()
        # Beside "2 a" or "5 h", "2 b" and "5 d" are labels or amounts of time.
        if flagged[own].any() and (flagged[own] == suffixed[own]).all() and mostly_numbers:
            evident = sure[own][flagged[own]].all() or telling[own].any()
            splits[at] = _Split(stem[own], flag[own], bool(evident))
    return splits


def _may_hold_flags(column: Column) -> bool:
    if not column.is_text or only_numerals(column.cells):
        return False
    return any(not text[:1].isalpha() for text in column.levels[0][:_SAMPLE].to_pylist())
