"""Numbers as people write them, read under both a decimal point and a decimal comma."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .grid import flags, matches, only_between, only_numerals, text_bytes

EXACT = 2.0**53  # whole numbers from here on lose digits as floats

EVIDENCE = 1000  # the cells searched for a number that proves its decimal point
_SPACES = "[ \u00a0\u202f\u2009'’]"


def _pattern(decimal: str, thousands: str) -> str:
    groups = "|".join(rf"[1-9]\d{{0,2}}(?:{mark}\d{{3}})+" for mark in (thousands, _SPACES))
    lakhs = rf"[1-9]\d?(?:{thousands}\d\d)+{thousands}\d{{3}}"
    return rf"[-+]?(?:(?:\d+|{groups}|{lakhs})(?:{decimal}\d*)?|{decimal}\d+|\d+(?:{decimal}\d*)?e[-+]?\d+)"


@dataclass(frozen=True)
class Numerals:
    """Each text under a decimal point and under a decimal comma; NaN where that reading fails."""

    point: np.ndarray
    comma: np.ndarray
    percent: np.ndarray

    @property
    def readable(self) -> np.ndarray:
        return ~(np.isnan(self.point) & np.isnan(self.comma))

    @property
    def two_ways(self) -> np.ndarray:
        """Numbers such as 1,234."""
        return ~np.isnan(self.point) & ~np.isnan(self.comma) & (self.point != self.comma)

    def marks(self) -> set[str]:
        """The decimal marks that some number can only be read with."""
        point, comma = ~np.isnan(self.point), ~np.isnan(self.comma)
        return {name for name, only in (("point", point & ~comma), ("comma", comma & ~point)) if only.any()}


def _floats(text: pa.Array) -> np.ndarray:
    values = text.cast(pa.float64()).to_numpy(zero_copy_only=False)
    return np.where(np.isfinite(values), values, np.nan)


def narrowest(values: np.ndarray) -> np.ndarray:
    """Whole numbers as int64, however the file spelt or stored them."""
    if values.dtype.kind != "f" or (values[:EVIDENCE] != np.floor(values[:EVIDENCE])).any():
        return values
    whole = (values == np.floor(values)) & (np.abs(values) < EXACT)
    return values.astype(np.int64) if whole.all() else values


def plain_numbers(text: pa.Array) -> np.ndarray | None:
    """A shortcut for a column of nothing but bare numbers, NA and empty cells.

    None for any other column, such as one with leading zeros, or one whose points may all mark thousands.
    """
    data, edges = text_bytes(text)
    if edges[0] == edges[-1] or not only_numerals(text):
        return None
    lengths = np.diff(edges)
    padded = (data.take(edges[:-1], mode="clip") == ord("0")) & (lengths > 1)
    if (data.take(edges[:-1][padded] + 1) != ord(".")).any():
        return None
    unsigned = only_between(text, "0", "9")
    pointed = not unsigned and b"." in data[edges[0] : edges[-1]].tobytes()
    if pointed and not read_numerals(text[:EVIDENCE].fill_null("")).marks():
        return None
    present = lengths > 0
    if not only_between(text, "+", "9"):
        present &= ~flags(pc.equal(text, "NA"))
    try:
        cells = text if present.all() else pc.if_else(present, text, None)
        values = cells.cast(pa.int64() if unsigned else pa.float64()).to_numpy(zero_copy_only=False)
    except pa.ArrowInvalid:
        return None
    exact = np.fmin.reduce(values) > -EXACT and np.fmax.reduce(values) < EXACT
    return values if exact and np.isnan(values).sum() == cells.null_count else None


def read_numerals(text: pa.Array, stored: np.ndarray | None = None) -> Numerals:
    """Read trimmed texts. `stored` marks those that a workbook held as numbers."""
    point, comma = np.full(len(text), np.nan), np.full(len(text), np.nan)
    percent = np.zeros(len(text), dtype=bool)

    # Nearly every cell of a clean file is this simple, and needs one pass.
    simple = matches(text, r"-?\d+(?:\.\d+)?")
    if stored is not None:
        simple |= stored
    if simple.any():
        cells = text if simple.all() else text.filter(simple)
        values = _floats(cells)
        dot = pc.find_substring(cells, ".").to_numpy()
        decimals = pc.binary_length(cells).to_numpy() - dot - 1
        grouped = (decimals == 3) & (np.abs(values) >= 1) & (np.abs(values) < 1000)
        point[simple] = values
        thousands = np.round(np.where(grouped, values, np.nan) * 1000)
        comma[simple] = np.where(dot < 0, values, thousands)
        if stored is not None:
            comma[stored] = point[stored]

    rest = np.flatnonzero(~simple)
    rest = rest[matches(text.take(rest), r"[-+−–－.,\d０-９].*")]
    if len(rest):
        cells = text.take(rest)
        # Only full-width digits are normalised: the same step would turn a footnote's ² into a 2.
        if (wide := matches(cells, "[０-９．，－％]+")).any():
            cells = pc.if_else(wide, pc.utf8_normalize(cells, "NFKC"), cells)
        cells = pc.replace_substring_regex(cells, "^[-−–] ?", "-")
        percent[rest] = flags(pc.ends_with(cells, "%"))
        cells = pc.replace_substring_regex(cells, f"{_SPACES}?%$", "")
        for values, decimal, thousand in ((point, ".", ","), (comma, ",", ".")):
            valid = matches(cells, _pattern(f"[{decimal}]", f"[{thousand}]"))
            bare = pc.replace_substring_regex(cells.filter(valid), rf"^\+|[{thousand}]|{_SPACES}", "")
            values[rest[valid]] = _floats(pc.replace_substring(bare, decimal, "."))
    return Numerals(point, comma, percent & ~(np.isnan(point) & np.isnan(comma)))
