"""Cells between the file and the frame, held in Arrow arrays so that large files stay quick."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

_SAMPLE = 20_000


def flags(array: pa.Array) -> np.ndarray:
    """An Arrow boolean array in NumPy, with False for null."""
    return (array.fill_null(False) if array.null_count else array).to_numpy(zero_copy_only=False)


def matches(text: pa.Array, pattern: str) -> np.ndarray:
    """Which cells match a pattern in full, in any letter case."""
    if not len(text):
        return np.zeros(0, dtype=bool)
    # Arrow compiles the pattern at every call, and the columns of a wide table share a few short signs.
    if len(text) <= 3 and all(len(cell or "") <= 3 for cell in text.to_pylist()):
        return np.array([_sign_matches(cell, pattern) for cell in text.to_pylist()])
    return _matches(text, pattern)


def _matches(text: pa.Array, pattern: str) -> np.ndarray:
    return flags(pc.match_substring_regex(text, f"^(?:{pattern})$", ignore_case=True))


@lru_cache(maxsize=256)
def _sign_matches(sign: str | None, pattern: str) -> bool:
    return bool(_matches(pa.array([sign], pa.string()), pattern)[0])


def text_bytes(text: pa.Array) -> tuple[np.ndarray, np.ndarray]:
    """The bytes of all the cells end to end, and where each cell starts and the last one ends."""
    _, offsets, data = text.buffers()
    edges = np.frombuffer(offsets, dtype=np.int32)[text.offset : text.offset + len(text) + 1]
    return np.frombuffer(data or b"", dtype=np.uint8), edges


def only_between(text: pa.Array, low: str, high: str) -> bool:
    """Whether every character lies in a range of ASCII: a far quicker test than any pattern."""
    data, edges = text_bytes(text)
    used = data[edges[0] : edges[-1]]
    return bool(used.min(initial=ord(low)) >= ord(low) and used.max(initial=ord(high)) <= ord(high))


def only_numerals(text: pa.Array) -> bool:
    """Whether the cells hold only digits, signs, marks, the e of an exponent and the letters of NA."""
    if only_between(text, "+", "9"):
        return True
    data, edges = text_bytes(text)
    used = data[edges[0] : edges[-1]]
    return only_between(text, "+", "e") and not used[used > ord("9")].tobytes().translate(None, b"eENA")


def is_filled(text: pa.Array) -> np.ndarray:
    """Which cells hold anything."""
    _, edges = text_bytes(text)
    return edges[1:] > edges[:-1]


def side_by_side(work: Callable[[Any], Any], columns: Sequence[Any], rows: int) -> list[Any]:
    """`work` on each column. Arrow and NumPy release the interpreter, so long columns gain from threads."""
    if rows < 100_000:
        return [work(column) for column in columns]
    with ThreadPoolExecutor(min(pa.cpu_count(), 4)) as pool:
        return list(pool.map(work, columns))


@dataclass(frozen=True)
class Column:
    """One column of cells. In text, "" is an empty cell and null is a cell that its row stops short of.

    `stored` marks the cells that a workbook holds as numbers: their spelling is ours, so never in doubt.
    `padded` holds the cells with the spaces around them, if they had any.
    """

    cells: pa.Array
    stored: np.ndarray | None = None
    padded: pa.Array | None = None
    _levels: list[tuple[pa.Array, np.ndarray]] = field(default_factory=list, init=False, compare=False)

    @classmethod
    def of_text(cls, written: pa.Array, stored: np.ndarray | None = None) -> "Column":
        """A column of cells without the spaces around them."""
        cells = written if only_between(written, "!", "~") else pc.utf8_trim_whitespace(written)
        return cls(cells, stored, None if cells is written or cells.equals(written) else written)

    @property
    def is_text(self) -> bool:
        return bool(pa.types.is_string(self.cells.type))

    @property
    def levels(self) -> tuple[pa.Array, np.ndarray]:
        """The texts to interpret, and each row's position among them. Repeats are pooled when that pays."""
        # Not cached_property, whose lock in Python 3.11 would take the columns one at a time.
        if not self._levels:
            self._levels.append(self._pool())
        return self._levels[0]

    def _pool(self) -> tuple[pa.Array, np.ndarray]:
        cells = self.cells.fill_null("") if self.cells.null_count else self.cells
        sample = cells[:_SAMPLE]
        if self.stored is not None or (len(cells) > _SAMPLE and len(sample.unique()) > _SAMPLE // 2):
            return cells, np.arange(len(cells))
        pooled = cells.dictionary_encode()
        return pooled.dictionary, pooled.indices.to_numpy()

    def take(self, positions: np.ndarray) -> "Column":
        """The cells at increasing positions."""
        stored = None if self.stored is None else self.stored[positions]
        padded = None if self.padded is None else self.padded.take(positions)
        if len(positions) and positions[-1] - positions[0] == len(positions) - 1:
            return Column(self.cells.slice(positions[0], len(positions)), stored, padded)
        return Column(self.cells.take(positions), stored, padded)


@dataclass(frozen=True)
class Grid:
    """Columns of equal length, with the row numbers that the user sees. `names` is empty until found.

    `labels` holds the variable labels that a statistical package stores, by column name.
    """

    columns: list[Column]
    rows: np.ndarray
    names: list[str] = field(default_factory=list)
    delimiter: str | None = None
    labels: dict[str, str] = field(default_factory=dict)

    def take(self, positions: np.ndarray) -> "Grid":
        if len(positions) == len(self.rows):
            return self
        return replace(
            self, columns=[column.take(positions) for column in self.columns], rows=self.rows[positions]
        )

    def texts(self, positions: np.ndarray) -> np.ndarray:
        """A few rows as a two-dimensional array of str."""
        wanted = pa.array(positions, pa.int64())
        block = [[text or "" for text in column.cells.take(wanted).to_pylist()] for column in self.columns]
        return np.array(block, dtype=object).reshape(len(self.columns), len(positions)).T
