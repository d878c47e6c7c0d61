"""Numbers as people write them, read under both a decimal point and a decimal comma."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lorenz_core.tables.grid import flags, matches

MISSING = (
    r"|#?n/?a|n\.a\.?|nan|nat|<na>|null|nil|\\n|\.{1,3}|…|[-‐–—−]{1,3}|\?|:|missing|unknown|n\.?d\.?|n/?k"
    r"|not (?:available|applicable|known|stated|reported|recorded)"
)
SUPPRESSED = (
    r"(?:<=?|≤|＜) ?\d*[.,]?\d+ ?%?|\*+|~|\^|\[?[xcs]\]?|\([xcs]\)|supp(?:\.|ressed)?|masked|redacted"
)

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
    rest = rest[matches(text.take(rest), r"[-+−–.,\d].*")]
    if len(rest):
        cells = pc.replace_substring_regex(text.take(rest), "^[-−–] ?", "-")
        percent[rest] = flags(pc.ends_with(cells, "%"))
        cells = pc.replace_substring_regex(cells, f"{_SPACES}?%$", "")
        for values, decimal, thousand in ((point, ".", ","), (comma, ",", ".")):
            valid = matches(cells, _pattern(f"[{decimal}]", f"[{thousand}]"))
            bare = pc.replace_substring_regex(cells.filter(valid), rf"^\+|[{thousand}]|{_SPACES}", "")
            values[rest[valid]] = _floats(pc.replace_substring(bare, decimal, "."))
    return Numerals(point, comma, percent & ~(np.isnan(point) & np.isnan(comma)))
