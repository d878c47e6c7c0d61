"""Band labels such as "15-19", "under 5" and "85+", read as intervals."""

import datetime
import math
import re
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from lorenz_core.checks import column_name, label_text, row_numbers
from lorenz_core.results import DataError, Note, Result, first_few, name_rows
from lorenz_core.vocabulary.labels import SPREADSHEET_MONTHS

from .labels import Labels, distinct, is_unknown, normalized

LONGEST_LABEL = 60  # characters; a longer text is prose, and no band
_NUMBER = r"(-?(?:[1-9]\d{0,2}(?:[, ]\d{3})+(?!\d)|\d+(?:[.,]\d+)?|\.\d+))"
_EDGE = r"([-+]?(?:inf|\d+(?:\.\d+)?(?:e[-+]?\d+)?))"
_INTERVAL = re.compile(rf"[\[(\]] ?{_EDGE} ?[,;] ?{_EDGE} ?([\])\[])")
_RANGE = re.compile(
    rf"(?:from |between |>= ?|(>) ?)?{_NUMBER} ?(?:--?|to|and|through|~|_|\.\.) ?"
    rf"(< ?|under |less than )?{_NUMBER}"
)
_BELOW = re.compile(rf"(?:<|under|below|less than|younger than|fewer than) ?{_NUMBER}")
_AT_MOST = re.compile(
    rf"(?:<=|=<|up to|at most) ?{_NUMBER}|{_NUMBER} ?(?:and|or|&) (?:under|below|less|younger|fewer)"
)
_ABOVE = re.compile(rf"(?:>|over|above|more than|older than|greater than) ?{_NUMBER}")
_AT_LEAST = re.compile(
    rf"(?:>=|=>|at least) ?{_NUMBER}"
    rf"|{_NUMBER} ?(?:\+|-|plus|以上|(?:and|or|&) (?:over|above|more|older|up|higher|greater))"
)
_UNIT = re.compile(
    r"(?<![a-z])(?:(years?|yrs?|y|months?|mos?|weeks?|wks?|days?|k)(?: old| of age)?"
    r"|[mμk]?g(?:/\w+)?|mmhg|mmol/l|cm|mm|km|m?sv|m?gy|pack-years)(?![a-z])\.?|[%$€£歲岁歳]"
)
_UNDERSCORE_AS_SPACE = re.compile(r"(?<!\d)_|_(?!\d)")  # between two numbers it means "to"
_ABRIDGED_WIDTHS = ({5}, {10})  # years in each band of an abridged table, after early childhood
_END_OF_EARLY_CHILDHOOD = 5
_FIRST_DAY, _LAST_DAY = 10_000, 80_000  # 1927 to 2119, in a spreadsheet's count of days
_SMALL_EDGE = 1000  # beside bands that stay below it, such a number can only be a date
_FEWEST_STARTS = 4  # fewer numbers may be evenly spaced by chance
_SCALES = {"mo": 1 / 12, "we": 7 / 365.25, "wk": 7 / 365.25, "da": 1 / 365.25, "k": 1000.0}
_MONTH = "|".join(SPREADSHEET_MONTHS)
_DATE = re.compile(
    rf"\d{{1,2}}[-./ ]+(?:{_MONTH})\.?(?:[-./ ]\d{{2,4}})?|(?:{_MONTH})[-./ ]+\d{{1,4}}"
    r"|\d{1,4}([-./])\d{1,2}\1\d{1,4}(?:[ t][\d:]+)?|\d{1,2}月\d{1,2}日"
)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Bands(Result):
    """Intervals [lower, upper), one for each label.

    Attributes
    ----------
    lower : ndarray
        Where each label's band starts. NaN if the band is missing or unknown.
    upper : ndarray
        Where it ends, itself left out. Inf for an open top, and NaN if the band is missing or unknown.
    notes : tuple of Note
        Unknown bands, gaps between bands, and how the tops were read if the labels do not show it.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> bands = lc.parse_bands(["0-14", "15-64", "65+"])
    >>> bands.lower.tolist(), bands.upper.tolist()
    ([0.0, 15.0, 65.0], [15.0, 65.0, inf])
    """

    lower: np.ndarray
    upper: np.ndarray


@dataclass(frozen=True, order=True)
class Band:
    """One label as written. `step` is what completes the top: 1 for "15-19", 0 for "15 to <20"."""

    lower: float
    upper: float
    step: float = 0.0
    above: bool = False  # the lower number is left out, as in ">85"
    scale: float = 1.0  # of its unit: 1/12 for months

    @property
    def single(self) -> bool:
        return self.lower == self.upper


def _number(text: str) -> tuple[float, float]:
    """A number, and the size of its last digit."""
    if re.fullmatch(r"-?[1-9]\d{0,2}([, ]\d{3})+", text):
        text = re.sub("[, ]", "", text)
    text = text.replace(",", ".")
    return float(text), 10.0 ** -len(text.partition(".")[2])


def read_band(label: Any) -> Band | None:
    """The band that a label spells, or None."""
    text = normalized(label)
    if len(text) > LONGEST_LABEL:
        return None
    text = _UNDERSCORE_AS_SPACE.sub(" ", text)
    scales = {_SCALES.get(unit[:2], 1.0) for unit in _UNIT.findall(text) if unit}
    band = _read_bare(" ".join(_UNIT.sub(" ", re.sub(r"^age[ds]?[ :]*", "", text)).split()))
    if band is None or band.lower > band.upper or len(scales) > 1:
        return None
    return replace(band, scale=scales.pop()) if scales else band


def _read_bare(text: str) -> Band | None:
    if found := _INTERVAL.fullmatch(text):
        upper, step = _number(found[2])
        # (15,20] is a stretch of a continuous scale; only [15,19] can be in completed units.
        closed = text[0] == "[" and found[3] == "]"
        return Band(float(found[1]), upper, step if closed else 0.0, above=text[0] != "[")
    if re.fullmatch(_NUMBER, text):
        value, step = _number(text)
        return Band(value, value, step)
    if found := _RANGE.fullmatch(text):
        upper, step = _number(found[4])
        return Band(_number(found[2])[0], upper, 0.0 if found[3] else step, above=bool(found[1]))
    if found := _BELOW.fullmatch(text):
        return Band(-math.inf, _number(found[1])[0])
    if found := _AT_MOST.fullmatch(text):
        return Band(-math.inf, *_number(found[1] or found[2]))
    if found := _ABOVE.fullmatch(text):
        return Band(_number(found[1])[0], math.inf, above=True)
    if found := _AT_LEAST.fullmatch(text):
        return Band(_number(found[1] or found[2])[0], math.inf)
    return None


def looks_like_date(label: Any) -> bool:
    """Whether a label could be what a spreadsheet made of a band."""
    return isinstance(label, datetime.date) or _DATE.fullmatch(normalized(label)) is not None


def refuse_dates(labels: Any, codes: np.ndarray, levels: list[Any], bands: list[Band | None]) -> None:
    """Raise DataError for bands that became dates, or the serial numbers behind dates."""
    edges = [edge for band in bands if band and not band.single for edge in (band.lower, band.upper)]
    small = bool(edges) and all(edge < _SMALL_EDGE for edge in edges if math.isfinite(edge))
    spoilt = []
    for position, (level, band) in enumerate(zip(levels, bands, strict=True)):
        is_serial_number = band is not None and small and band.single and _FIRST_DAY < band.lower < _LAST_DAY
        if is_serial_number or (band is None and looks_like_date(level)):
            spoilt.append(position)
    if spoilt:
        shown = first_few((label_text(levels[at]).removesuffix(" 00:00:00") for at in spoilt), quote=True)
        raise DataError(
            f"there is a date where a band should be ({shown}). A spreadsheet probably turned a band such as"
            ' "5-9" into a date',
            'Format the column as text and type those bands again, or write them as "5 to 9".',
            column=column_name(labels, "bands"),
            rows=row_numbers(labels)[np.isin(codes, spoilt)].tolist(),
        )


def settle_edges(bands: list[Band]) -> tuple[dict[Band, tuple[float, float]], bool]:
    """The half-open interval of each band, and whether neighbouring bands showed how tops are meant."""
    ordered = sorted(set(bands))
    if _are_starts(ordered):
        starts = [max(band.lower, 0.0) for band in ordered]
        return dict(zip(ordered, pairwise([*starts, math.inf]), strict=True)), True
    pairs = [(a, b) for a, b in pairwise(ordered) if a.step and not a.single]
    completed = any(math.isclose(a.upper + a.step, b.lower) for a, b in pairs)
    touching = any(a.upper == b.lower and not (b.above and math.isinf(b.upper)) for a, b in pairs)
    tops = [band.upper for band in ordered if band.step and not band.single and math.isfinite(band.upper)]
    evident = completed or touching or not tops
    if not evident:
        completed = any(top % 5 for top in tops)

    edges: dict[Band, tuple[float, float]] = {}
    previous = None
    for band in ordered:
        lower = band.lower
        upper = round(band.upper + band.step, 10) if completed or band.single else band.upper
        if (lower, band.upper) == (0, 1) and any(other.lower == 1 < other.upper for other in ordered):
            upper = 1.0  # infants are often written "0-1", though the next band is "1-4"
        if math.isinf(lower) and upper > 0:
            lower = 0.0
        if band.above and previous is not None and previous.upper == lower:
            lower = edges[previous][1]
        edges[band], previous = (lower, upper), band
    return edges, evident


def _are_starts(ordered: list[Band]) -> bool:
    """Whether lone numbers stand for the bands that they start, as in "0", "1", "5", "10" and "15+"."""
    if len(ordered) < _FEWEST_STARTS:
        return False
    first, *middle, last = ordered
    opens = (first.single and first.lower >= 0) or (
        math.isinf(first.lower) and first.upper == middle[0].lower
    )
    if not (opens and all(band.single for band in middle) and math.isinf(last.upper)):
        return False
    starts = [band.lower for band in ordered if band.lower >= _END_OF_EARLY_CHILDHOOD]
    return {later - earlier for earlier, later in pairwise(starts)} in _ABRIDGED_WIDTHS


def clashes(
    edges: dict[Band, tuple[float, float]],
) -> tuple[list[tuple[Band, Band]], list[tuple[Band, Band]]]:
    """The pairs of bands that overlap, and the pairs with a gap between them."""
    overlaps, gaps = [], []
    ordered = sorted(edges, key=edges.__getitem__)
    reach = ordered[0] if ordered else None
    for before, band in pairwise(ordered):
        assert reach is not None
        if edges[band] == edges[before]:
            continue
        if edges[band][0] < edges[reach][1]:
            overlaps.append((reach, band))
        elif edges[band][0] > edges[reach][1]:
            gaps.append((reach, band))
        if edges[band][1] > edges[reach][1]:
            reach = band
    return overlaps, gaps


def parse_bands(labels: Labels) -> Bands:
    """Read band labels as half-open intervals, matched to the labels by position.

    Labels in completed units ("15-19", "20-24") give [15, 20) and [20, 25).
    So do labels that touch ("15-20", "20-25"). Beside "1-4", "0-1" gives [0, 1). Lone numbers that run in
    fives or tens up to an open band ("0", "1", "5", "10", "15+") are where their bands start.

    Parameters
    ----------
    labels : array_like
        The band of each row, such as "15-19", "under 5", "85+" or "[15, 20)".

    Returns
    -------
    Bands
        Where each label's band starts and ends, as ``lower`` and ``upper``.

    Raises
    ------
    DataError
        If bands overlap, differ in their unit or cannot be read, or a spreadsheet turned one into a date.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> bands = lc.parse_bands(["under 5", "5-14", "15-64", "65+"])
    >>> bands.lower.tolist(), bands.upper.tolist()
    ([0.0, 5.0, 15.0, 65.0], [5.0, 15.0, 65.0, inf])
    """
    codes, levels = distinct(labels)
    bands = [read_band(level) for level in levels]
    refuse_dates(labels, codes, levels, bands)
    column, rows = column_name(labels, "bands"), row_numbers(labels)

    def refuse(cause: str, remedy: str, positions: list[int]) -> DataError:
        return DataError(cause, remedy, column=column, rows=rows[np.isin(codes, positions)].tolist())

    if unread := [at for at, band in enumerate(bands) if band is None and not is_unknown(levels[at])]:
        raise refuse(
            f"{first_few((levels[at] for at in unread), quote=True)} cannot be read as a band",
            'Write bands from low to high, like "15-19", "<1" or "85+".',
            unread,
        )
    if rescaled := [at for at, band in enumerate(bands) if band and band.scale != 1]:
        scales = {band.scale for band in bands if band}
        if len(scales) > 1 or max(scales) > 1:
            raise refuse(
                f"{first_few((levels[at] for at in rescaled), quote=True)} must be converted to another unit",
                "Write every band in the same unit, with its numbers in full.",
                rescaled,
            )

    names = {band: label_text(level) for band, level in zip(bands, levels, strict=True) if band}
    edges, evident = settle_edges(list(names))
    overlaps, gaps = clashes(edges)
    if overlaps:
        involved = {band for pair in overlaps for band in pair}
        raise refuse(
            "bands overlap: " + first_few(f'"{names[a]}" with "{names[b]}"' for a, b in overlaps),
            "Correct the labels, or leave out the rows that sum other bands.",
            [at for at, band in enumerate(bands) if band in involved],
        )

    unknown = (math.nan, math.nan)
    lower, upper = np.array([*(edges[band] if band else unknown for band in bands), unknown])[codes].T
    notes = []
    if np.isnan(lower).any():
        message = (
            f'In column "{column}", the band is missing or unknown in {name_rows(rows[np.isnan(lower)])}.'
        )
        notes.append(Note("unknown_band", message, columns=(column,)))
    if gaps:
        where = first_few(f"{edges[a][1]:g} to {edges[b][0]:g}" for a, b in gaps)
        message = f'In column "{column}", no band covers {where}.'
        notes.append(Note("band_gaps", message, "warning", (column,)))
    if not evident:
        band = next(band for band in edges if band.step and not band.single and math.isfinite(band.upper))
        message = (
            f'In column "{column}", the labels do not show whether a band includes its top number. '
            f'"{names[band]}" is read as from {edges[band][0]:g} to just under {edges[band][1]:g}.'
        )
        notes.append(Note("band_tops", message, columns=(column,)))
    return Bands(lower=lower.copy(), upper=upper.copy(), notes=tuple(notes))
