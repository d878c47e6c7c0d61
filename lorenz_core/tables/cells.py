"""Turning columns of text into numbers, dates or labels."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from lorenz_core.results import Severity, first_few, name_rows
from lorenz_core.vocabulary.files import DASH, MISSING, MISSING_LABEL, SUPPRESSED

from .bands import clashes, read_band, settle_edges
from .dates import read_dates
from .grid import Column, flags, matches
from .numerals import Numerals, read_numerals
from .table import ReadingLog

AS_MISSING, AS_TEXT, AS_ZERO = "treat as missing", "keep as text", "use 0"
MISSING_SIGNS = "Signs that may mean a missing value"
_MOST_BANDS = 300  # more different texts are no scale
_CELLS_TRIED = 50  # a column is written alike throughout, so its first few texts show what it holds


@dataclass
class Cells:
    """A column of text being read. Masks and values run over `levels`; `codes` maps rows to them."""

    name: str
    column: Column
    rows: np.ndarray
    log: ReadingLog

    def __post_init__(self) -> None:
        self.levels, self.codes = self.column.levels
        self.is_kept_as_text = False  # by an answer or a decision about any of its cells

    @cached_property
    def numerals(self) -> Numerals:
        return read_numerals(self.levels, self.column.stored)

    @cached_property
    def empty(self) -> np.ndarray:
        return flags(pc.equal(self.levels, ""))

    @cached_property
    def missing(self) -> np.ndarray:
        """Empty cells, and signs such as NA."""
        return self.matching(MISSING, ~self.numerals.readable)

    @cached_property
    def dashes(self) -> np.ndarray:
        return self.matching(DASH, self.missing)

    @cached_property
    def words(self) -> np.ndarray:
        return ~self.numerals.readable & ~self.missing

    @cached_property
    def suppressed(self) -> np.ndarray:
        return self.matching(SUPPRESSED, self.words)

    @cached_property
    def is_numeric(self) -> bool:
        """Whether the column is one of numbers, though some cells may not be."""
        numbers = self.numerals.readable
        if not numbers.any() or self.count(self.words & ~self.suppressed) > self.count(numbers):
            return False
        return not (self.words.any() and self._is_bands())

    def _is_bands(self) -> bool:
        """Whether numbers and words together make one scale, as "0", "1", "2" and "3+" do."""
        if (self.words == self.suppressed).all():
            return False
        texts = self.levels.filter(~self.missing).unique()
        bands = [read_band(text) for text in texts[:_MOST_BANDS].to_pylist()]
        ranges = sum(bool(band and not band.single) for band in bands)
        if len(texts) > _MOST_BANDS or not ranges:
            return False
        if ranges > 1 and ranges >= len(bands) / 2:
            return True
        return all(bands) and not any(clashes(settle_edges([band for band in bands if band])[0]))

    def matching(self, pattern: str, among: np.ndarray) -> np.ndarray:
        found = np.zeros(len(among), dtype=bool)
        if among.any():
            found[among] = matches(self.levels if among.all() else self.levels.filter(among), pattern)
        return found

    def count(self, which: np.ndarray) -> int:
        return int(which[self.codes].sum()) if which.any() else 0

    def cite(self, which: np.ndarray) -> str:
        """'Column "cases" has "<5" in rows 3 and 8'."""
        texts = first_few(self.levels.filter(which).unique().to_pylist(), 3, quote=True)
        return f'Column "{self.name}" has {texts} in {name_rows(self.rows[which[self.codes]].tolist())}'

    def decide(self, kind: str, label: str, default: str, options: tuple[str, ...]) -> str:
        way = self.log.decide(f"{kind}:{self.name}", label, default, options, self.name)
        self.is_kept_as_text |= way == AS_TEXT
        return way

    def ask(self, kind: str, label: str, question: str, options: tuple[str, ...]) -> str:
        way = self.log.ask_of_column(kind, label, question, options, self.name)
        self.is_kept_as_text |= way == AS_TEXT
        return way

    def note(self, code: str, message: str, severity: Severity = "info") -> None:
        self.log.note(code, message, severity, self.name)

    def tell(self, code: str, which: np.ndarray, fate: str, severity: Severity = "info") -> None:
        """Note what became of some cells. Columns with the same fate share one note."""
        self.log.note_alike(code, fate, self.cite(which) + fate, severity, self.name)

    def chosen(self, kind: str) -> bool:
        return f"{kind}:{self.name}" in self.log.choices

    def as_text(self, missing: np.ndarray | None = None, levels: pa.Array | None = None) -> pd.Series:
        texts = pc.if_else(
            self.empty if missing is None else missing, None, self.levels if levels is None else levels
        )
        return pd.Series(texts.cast(pa.large_string()).take(self.codes), dtype="str", copy=False)


def read_labels(cells: Cells) -> pd.Series:
    """A column of labels. Only signs that cannot be a real level are missing: "none" and "Unknown" stay."""
    missing = cells.empty
    signs = cells.matching(MISSING_LABEL, cells.missing)
    # "Na" is sodium and "Nan" a province.
    signs &= ~flags(pc.is_in(cells.levels, pa.array(["Na", "Nan"])))
    if signs.any():
        others = cells.levels.filter(~cells.missing)
        country_codes = len(others) > 0 and flags(pc.match_substring_regex(others, "^[A-Z]{2}$")).all()
        real = ["NA"] if country_codes else []
        if matches(others, r"\++").any():  # beside "+" and "++", a dash is a test's result
            real += ["-", "–"]
        levels = signs & flags(pc.is_in(cells.levels, pa.array(real, pa.string())))
        if levels.any():
            missing, signs = missing | (signs & ~levels), levels
        default = AS_TEXT if levels.any() else AS_MISSING
        choice = cells.decide("missing", MISSING_SIGNS, default, (AS_MISSING, AS_TEXT))
        if choice == AS_MISSING:
            missing = missing | signs
        if not cells.chosen("missing"):
            fate = (
                "taken as missing"
                if choice == AS_MISSING
                else "kept as a label, since it looks like the other labels"
            )
            cells.tell("missing_signs", signs, f", {fate}.")
    return cells.as_text(missing, _merged_spellings(cells, missing))


def _merged_spellings(cells: Cells, missing: np.ndarray) -> pa.Array:
    """The levels, with those that differ only in case or spaces spelt in their commonest way."""
    keys = pc.replace_substring_regex(pc.utf8_lower(pc.utf8_normalize(cells.levels, "NFC")), r"[\s\pZ]+", " ")
    keys = (
        pc.replace_substring_regex(keys, r" ?([[:punct:]–]) ?", r"\1").dictionary_encode().indices.to_numpy()
    )
    spelt = cells.levels.dictionary_encode()
    spellings = spelt.indices.to_numpy()
    key_of = np.full(len(spelt.dictionary), -1)
    key_of[spellings[~missing]] = keys[~missing]
    shared = np.flatnonzero((key_of >= 0) & (np.bincount(key_of + 1)[key_of + 1] > 1))
    if not len(shared):
        return cells.levels
    ways = ("merge", "keep apart")
    if cells.decide("spelling", "Labels that differ only in capitals or spaces", ways[0], ways) != ways[0]:
        return cells.levels
    uses = np.bincount(spellings[cells.codes], minlength=len(key_of))
    commonest: dict[int, int] = {}
    target = np.arange(len(key_of))
    for at in shared[np.argsort(-uses[shared], kind="stable")]:
        target[at] = commonest.setdefault(key_of[at], at)
    texts = spelt.dictionary
    merged = first_few(f'"{texts[at]}" into "{texts[target[at]]}"' for at in shared if target[at] != at)
    cells.note(
        "merged_labels",
        f'In column "{cells.name}", labels that differ only in capitals or spaces were merged: {merged}.',
    )
    return texts.take(target[spellings])


def set_strays_aside(cells: Cells, strays: np.ndarray, kind: str) -> bool:
    """Ask about cells that are not of the column's kind. False if the user wants the column as text."""
    if not strays.any():
        return True
    question = (
        f"{cells.cite(strays)}, where a {kind} is expected. "
        "Treat that as missing, or keep the column as text?"
    )
    return cells.ask("stray", f"Cells that are not a {kind}", question, (AS_MISSING, AS_TEXT)) != AS_TEXT


def read_date_column(cells: Cells) -> pd.Series | None:
    """The column as dates, or as text while day and month are in doubt. None if it is not one of dates."""
    present = ~cells.missing
    sample = cells.levels.filter(present)[:_CELLS_TRIED]
    if not len(sample) or matches(sample, r".*\d.*\d\d.*").mean() <= 0.5:
        return None
    if read_dates(sample.to_pylist()).readable.mean() <= 0.5 or _has_bands(cells):
        return None
    if cells.decide("type", "Kind of values", "dates", ("dates", "text")) == "text":
        return cells.as_text()
    if cells.matching(r"\d{4}-\d\d-\d\d(?:[ t]\d\d:\d\d(?::\d\d(?:\.\d{1,6})?)?)?", present)[present].all():
        try:
            moments = pc.if_else(present, cells.levels, None).cast(pa.timestamp("us"))
            return pd.Series(moments.to_numpy(zero_copy_only=False)[cells.codes])
        except pa.ArrowInvalid:
            pass  # an impossible date, which is named below

    texts = cells.levels.to_pylist()
    readings = read_dates(texts)
    if readings.short_years:
        spans = ("1930 to 2029", "1900 to 1999", "2000 to 2099")
        span = cells.decide("century", "Years written with two digits", spans[0], spans)
        readings = read_dates(texts, int(span[:4]))
        if not cells.chosen("century"):
            message = (
                f'In column "{cells.name}", years have only two digits, and are read as years from {span}.'
            )
            cells.note("short_years", message, "warning")
    if readings.zoned:
        cells.note(
            "time_zones", f'In column "{cells.name}", times are kept as written, without their time zones.'
        )

    orders, label = ("day first", "month first"), "Order of day and month"
    order = orders[0]
    if (evident := readings.evident_order()) is None:
        question = f"{cells.cite(readings.differing)}. Does the day or the month come first?"
        order = cells.ask("dates", label, question, orders)
    elif readings.differing.any():
        order = cells.decide("dates", label, orders[0] if evident else orders[1], orders)
    dates = readings.day_first if order == orders[0] else readings.month_first
    if not order or not set_strays_aside(cells, np.isnat(dates) & present, "date"):
        return cells.as_text()
    return pd.Series(dates[cells.codes])


def _has_bands(cells: Cells) -> bool:
    """Dates among bands were once bands: they stay as labels, for the band reader to name."""
    texts = cells.levels.filter(cells.matching(r"\d{1,3} ?[-–] ?\d{1,3}|\d+\+|[<>]=?\d+", cells.words))
    return any(map(read_band, texts[:_CELLS_TRIED].to_pylist()))
