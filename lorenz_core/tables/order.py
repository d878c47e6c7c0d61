"""The natural order of labels: by value or by meaning, never by alphabet."""

import datetime
import math
import numbers
import re
from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd

from lorenz_core.checks import label_text
from lorenz_core.results import Note, Result, first_few

from .bands import Band, clashes, read_band, refuse_dates, settle_edges
from .labels import MONTHS, Labels, as_series, distinct, is_unknown, normalized

Basis = Literal["number", "band", "declared", "words", "appearance"]

# Each scale runs from low to high; "|" joins words of the same rank.
_SCALE_TEXTS = (
    "none|no|zero, lowest, very low, low|lower, lower middle|low middle|medium low|low medium, "
    "middle|medium|mid|moderate|intermediate|average|normal, upper middle|high middle|medium high, "
    "high|higher|upper, very high, highest",
    "never|never smoker|never smoked|non smoker|nonsmoker, former|ex|past|former smoker|ex smoker, "
    "current|current smoker|smoker",
    "very poor|very bad, poor|bad, fair, good, very good, excellent",
    "poorest, poorer|poor|second, middle, richer|rich|fourth, richest",
    "definitely normal, probably normal, normal, questionable|equivocal|uncertain|indeterminate|borderline, "
    "abnormal, probably abnormal, definitely abnormal",
    "none|absent|no, minimal, mild|light|slight, moderate, severe|heavy, very severe|very heavy",
    "never, rarely|seldom, sometimes|occasionally, often|frequently, usually, always",
    "never, yearly, monthly, weekly, daily",
    "strongly disagree, disagree, neutral|neither agree nor disagree, agree, strongly agree",
    "underweight, normal|normal weight|healthy weight, overweight, obese",
    "none|no education, primary, secondary, tertiary|higher|university",
    "no|false|negative|unexposed|absent, borderline|equivocal, yes|true|positive|exposed|present",
    "least deprived, most deprived",
    "small, medium, large",
    "bottom, middle, top",
    "first, second, third, fourth, fifth, sixth, seventh, eighth, ninth, tenth",
    "monday|mon, tuesday|tue, wednesday|wed, thursday|thu, friday|fri, saturday|sat, sunday|sun",
)
_SCALES = [
    {word: rank for rank, words in enumerate(text.split(", ")) for word in words.split("|")}
    for text in _SCALE_TEXTS
] + [MONTHS]
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4, "v": 5, "vi": 6, "vii": 7, "viii": 8, "ix": 9, "x": 10}
_COUNTED = re.compile(
    r"(q|d|t|w|quartile|quintile|decile|tertile|stage|grade|level|class|group|category|week|) ?"
    r"(\d{1,4}|[ivx]{1,4})(?:st|nd|rd|th)?(?:[.:)]? \D*)?"
)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Ordering(Result):
    """A column's different labels in their natural order.

    Attributes
    ----------
    levels : tuple
        The different labels, from low to high.
    unplaced : tuple
        The labels that have no place in an order, such as "Unknown".
    basis : {"number", "band", "declared", "words", "appearance"}
        What told the order. "declared" is an ordered Categorical's own. "appearance" means that nothing
        did, so the labels stand as they were first met.
    notes : tuple of Note
        A warning if bands overlap.
    """

    levels: tuple[Any, ...]
    unplaced: tuple[Any, ...]
    basis: Basis


def order_labels(labels: Labels) -> Ordering:
    """Put a column's different labels in order, by value or by meaning and never by alphabet.

    Parameters
    ----------
    labels : array_like
        Numbers, dates, bands, or words on a common scale such as "low" to "high". Repeats are allowed.

    Returns
    -------
    Ordering
        An object with the attributes:

        levels : tuple
            The different labels, from low to high.
        unplaced : tuple
            The labels that have no place in an order, such as "Unknown".
        basis : {"number", "band", "declared", "words", "appearance"}
            What told the order. "declared" is an ordered Categorical's own. "appearance" means that nothing
            did, so the labels stand as they were first met.
        notes : tuple of Note
            A warning if bands overlap.

    Raises
    ------
    DataError
        If a spreadsheet turned a band into a date.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> ordering = lc.order_labels(["current", "never", "Unknown", "former", "never"])
    >>> ordering.levels, ordering.unplaced, ordering.basis
    (('never', 'former', 'current'), ('Unknown',), 'words')
    """
    series = as_series(labels)
    codes, found = distinct(series)
    unplaced = tuple(level for level in found if isinstance(level, str) and is_unknown(level))
    levels = [level for level in found if level not in unplaced]

    def by(ranks: list[Any], basis: Basis, notes: tuple[Note, ...] = ()) -> Ordering:
        ordered = tuple(levels[at] for at in sorted(range(len(levels)), key=ranks.__getitem__))
        return Ordering(levels=ordered, unplaced=unplaced, basis=basis, notes=notes)

    if isinstance(series.dtype, pd.CategoricalDtype) and series.dtype.ordered:
        return by(series.dtype.categories.get_indexer(levels).tolist(), "declared")
    if all(isinstance(level, numbers.Real) for level in levels):
        return by(levels, "number")
    if all(isinstance(level, datetime.date) for level in levels):
        return by([pd.Timestamp(level).tz_localize(None) for level in levels], "number")

    read = {level: read_band(level) for level in levels}
    if any(band and not band.single for band in read.values()):
        refuse_dates(labels, codes, found, [read.get(level) for level in found])
        # "None" or "Never" beside "1-9" and "10+" is the band of zero.
        read |= {level: Band(0, 0) for level in levels if normalized(level) in ("none", "never", "zero")}
    bands = [band for band in read.values() if band]
    if len(bands) == len(levels):
        ranks = [_band_rank(band) for band in bands]
        if all(band.single for band in bands):
            return by(ranks, "number")
        return by(ranks, "band", _overlap_notes(levels, bands))
    if (word_ranks := _word_ranks(levels)) is not None:
        return by(word_ranks, "words")
    return by(list(range(len(levels))), "appearance")


def _band_rank(band: Band) -> tuple[float, bool, float]:
    # "<5" starts at 0, so it follows a band of exactly 0.
    lower = 0.0 if math.isinf(band.lower) and band.upper > 0 else band.lower
    return lower * band.scale, band.above, band.upper * band.scale


def _overlap_notes(levels: list[Any], bands: list[Band]) -> tuple[Note, ...]:
    if len({band.scale for band in bands}) > 1:
        return ()
    names = dict(zip(bands, map(label_text, levels), strict=True))
    overlaps, _ = clashes(settle_edges(bands)[0])
    if not overlaps:
        return ()
    pairs = first_few(f'"{names[a]}" with "{names[b]}"' for a, b in overlaps)
    return (Note("overlapping_bands", f"Bands overlap, so people may be counted twice: {pairs}.", "warning"),)


def _word_ranks(levels: list[Any]) -> list[int] | None:
    words = [re.sub("[-_ ]+", " ", normalized(level)).rstrip(".") for level in levels]
    # "low income" and "high income" rank as "low" and "high".
    spellings = [words]
    if len({word.rpartition(" ")[2] for word in words}) == 1:
        spellings.append([word.rpartition(" ")[0] for word in words])
    for spelt in spellings:
        for scale in _SCALES:
            if all(word in scale for word in spelt):
                return [scale[word] for word in spelt]
    counted = [found for word in words if (found := _COUNTED.fullmatch(word))]
    if len(counted) == len(words) and len({found[1] for found in counted}) == 1:
        ranks = [int(found[2]) if found[2].isdecimal() else _ROMAN.get(found[2], -1) for found in counted]
        if -1 not in ranks and len(set(ranks)) == len(ranks):
            return ranks
    return None
