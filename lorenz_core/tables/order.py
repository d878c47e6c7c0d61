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
from lorenz_core.vocabulary.labels import NONE_AT_ALL, ORDINALS, ROMAN, SCALES

from .bands import Band, clashes, read_band, refuse_dates, settle_edges
from .labels import Labels, as_series, distinct, normalized
from .non_response import is_non_response, is_undecided

Basis = Literal["number", "band", "declared", "words", "appearance"]

_COUNTED = re.compile(
    r"(q|d|t|w|quartile|quintile|decile|tertile|stage|grade|level|class|group|category|week|) ?"
    r"(\d{1,4}|[ivx]{1,4})(?:st|nd|rd|th)?(?:[.:)]? (\D*))?"
)
_FROM_AN_END = re.compile(
    rf"(?:(?P<count>{'|'.join(ORDINALS)})\b ?)?"
    r"(?:(?P<low>least|less|lowest|poorest|bottom)|(?P<high>most|more|highest|richest|top)|(?P<middle>middle))?"
    r"\b ?(?P<rest>.*)"
)
_REASONS = {
    "number": "by their values",
    "band": "by the values of their bands",
    "declared": "by their codes, or the order stored with them",
    "words": "by the meaning of their words",
    "appearance": "as they first appear",
}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Ordering(Result):
    """A column's different labels in their natural order.

    Attributes
    ----------
    levels : tuple
        The different labels, from low to high.
    unplaced : tuple
        The labels that have no place in an order, such as "Unknown" or "Prefer not to say".
    basis : {"number", "band", "declared", "words", "appearance"}
        What told the order. "declared" is an ordered Categorical's own. "appearance" means that nothing
        did, so the labels stand as they were first met.
    reason : str
        What told the order, in words that follow "ranked".
    notes : tuple of Note
        A warning if bands overlap.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> ordering = lc.order_labels(["high", "Unknown", "low"])
    >>> ordering.levels, ordering.unplaced, ordering.basis
    (('low', 'high'), ('Unknown',), 'words')
    """

    levels: tuple[Any, ...]
    unplaced: tuple[Any, ...]
    basis: Basis
    reason: str = ""


def order_labels(labels: Labels) -> Ordering:
    """Put a column's different labels in order, by value or by meaning and never by alphabet.

    Parameters
    ----------
    labels : array_like
        Numbers, dates, bands, or words on a common scale such as "low" to "high". Repeats are allowed.

    Returns
    -------
    Ordering
        The ``levels`` from low to high, any ``unplaced`` labels, and what told the order.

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
    unplaced = _unplaced(series, found)
    levels = [level for level in found if level not in unplaced]

    def by(ranks: list[Any], basis: Basis, notes: tuple[Note, ...] = (), reason: str = "") -> Ordering:
        ordered = tuple(levels[at] for at in sorted(range(len(levels)), key=ranks.__getitem__))
        reason = reason or _REASONS[basis]
        return Ordering(levels=ordered, unplaced=unplaced, basis=basis, reason=reason, notes=notes)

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
        read |= {level: Band(0, 0) for level in levels if normalized(level) in NONE_AT_ALL}
    bands = [band for band in read.values() if band]
    if len(bands) == len(levels):
        ranks = [_band_rank(band) for band in bands]
        if all(band.single for band in bands):
            return by(ranks, "number")
        return by(ranks, "band", _overlap_notes(levels, bands))
    words = [_spelt(level) for level in levels]
    if word_ranks := _scale_ranks(words) or _ranks_from_the_ends(words):
        return by(word_ranks, "words")
    if numbered := _numbered_ranks(words):
        return by(numbered[0], "words", reason=numbered[1])
    return by(list(range(len(levels))), "appearance")


def _unplaced(series: pd.Series, found: list[Any]) -> tuple[Any, ...]:
    """The labels that give no answer. "Not sure" is an answer where it is the middle of a scale."""
    silent = [level for level in found if is_non_response(level)]
    answers = [level for level in found if level not in silent]
    if len(answers) > 2 and all(re.fullmatch("[A-Z]{2}", str(level)) for level in answers):
        # Among the codes of countries, "DK" is Denmark.
        silent = [level for level in silent if not re.fullmatch("[A-Z]{2}", level)]
    undecided = [level for level in silent if is_undecided(level)]
    if len(undecided) == 1:
        scale = [level for level in found if level not in silent or level in undecided]
        if isinstance(series.dtype, pd.CategoricalDtype) and series.dtype.ordered:
            ranks = series.dtype.categories.get_indexer(pd.Index(scale)).tolist()
        else:
            ranks = _scale_ranks([_spelt(level) for level in scale])
        if ranks and min(ranks) < ranks[scale.index(undecided[0])] < max(ranks):
            own = ranks[scale.index(undecided[0])]
            if abs(sum(rank < own for rank in ranks) - sum(rank > own for rank in ranks)) <= 1:
                silent.remove(undecided[0])
    return tuple(silent)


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


def _spelt(level: Any) -> str:
    return re.sub("[-_ ]+", " ", normalized(level)).rstrip(".")


def _scale_ranks(words: list[str]) -> list[int] | None:
    # "low income" and "high income" rank as "low" and "high".
    spellings = [words]
    if len({word.rpartition(" ")[2] for word in words}) == 1:
        spellings.append([word.rpartition(" ")[0] for word in words])
    for spelt in spellings:
        for scale in SCALES:
            if all(word in scale for word in spelt):
                return [scale[word] for word in spelt]
    return None


def _ranks_from_the_ends(words: list[str]) -> list[float] | None:
    """Ranks for labels that count inwards, such as "second most deprived decile" or "third lowest"."""
    found = [match for word in words if (match := _FROM_AN_END.fullmatch(word))]
    if len(found) < len(words) or len({match["rest"] for match in found if not match["middle"]}) != 1:
        return None
    has_lowest = any(match["low"] in ("lowest", "poorest", "bottom") for match in found)
    ranks: list[float] = []
    for match in found:
        # "More deprived" lies just inside "most deprived".
        steps = ORDINALS.get(
            match["count"], 1.5 if (match["low"] or match["high"]) in ("less", "more") else 1
        )
        if match["low"] or (match["count"] and has_lowest and not match["high"]):
            ranks.append(steps)
        elif match["high"]:
            ranks.append(100 - steps)
        elif match["middle"]:
            # "Fourth", with no end named, counts from the bottom and so can lie above the middle.
            plain_counts = any(each["count"] and not (each["low"] or each["high"]) for each in found)
            ranks.append((len(words) + 1) / 2 if plain_counts else 50)
        else:
            return None
    return ranks if len(set(ranks)) == len(ranks) else None


def _numbered_ranks(words: list[str]) -> tuple[list[int], str] | None:
    """Ranks for labels such as "Q1" or "Stage IV", and what told them."""
    counted = [found for word in words if (found := _COUNTED.fullmatch(word))]
    if len(counted) < len(words) or len({found[1] for found in counted}) != 1:
        return None
    ranks = [int(found[2]) if found[2].isdecimal() else ROMAN.get(found[2], -1) for found in counted]
    if -1 in ranks or len(set(ranks)) < len(ranks):
        return None
    first, last = (counted[ranks.index(end)][3] or "" for end in (min(ranks), max(ranks)))
    if re.match(r"\W*highest\b", first) or re.match(r"\W*lowest\b", last):
        return [
            -rank for rank in ranks
        ], "in reverse order of their numbers, since their words say which end is lowest"
    return ranks, "by the numbers in them, not by their words" if first or last else "by the numbers in them"
