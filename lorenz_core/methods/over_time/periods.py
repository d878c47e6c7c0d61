"""Where periods lie in time, from their labels."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date

_YEAR = r"(1[5-9]\d\d|2[01]\d\d)"
_TO = r"\s*(?:-|–|—|to)\s*"
_MONTHS = 12


@dataclass(frozen=True)
class Span:
    """From the `start` up to the `end`. The year 2001 runs from 2001 to 2002."""

    start: float
    end: float

    @property
    def position(self) -> float:
        """The middle, counted so that a single year is at its own number."""
        return (self.start + self.end) / 2 - 0.5


def spans_of(labels: Sequence[str]) -> tuple[list[Span], str] | None:
    """Each label's span, and the unit: "year", or "period" for plain numbers. None if any cannot be read."""
    texts = [label.strip().lower() for label in labels]
    years = _all_read(texts, _years, _split_years, _quarter, _day)
    months = _all_read(texts, _month)
    # "2001-03" is three years, unless another label starts in the same year or can only be a month.
    if months and (not years or len({span.start for span in years}) < len(years)):
        return months, "year"
    if years:
        return years, "year"
    try:
        numbers = [float(text) for text in texts]
    except ValueError:
        return None
    if not all(map(math.isfinite, numbers)):
        return None
    return [Span(number + 0.5, number + 0.5) for number in numbers], "period"


def without_overlap(spans: Sequence[Span]) -> list[int]:
    """The places of spans that share no time, counting back from the latest."""
    kept: list[int] = []
    for place in sorted(range(len(spans)), key=lambda n: (-spans[n].end, -spans[n].start)):
        if not kept or spans[place].end <= spans[kept[-1]].start + 1e-9:
            kept.append(place)
    return sorted(kept)


def _all_read(texts: Sequence[str], *readers: Callable[[str], Span | None]) -> list[Span]:
    """Each text's span, by the first reader that knows it. Empty if any text is unknown."""
    spans = [next(filter(None, (read(text) for read in readers)), None) for text in texts]
    return [span for span in spans if span] if all(spans) else []


def _later_year(first: int, written: str) -> int:
    """The year that "03" means after 2001."""
    if len(written) == 4:
        return int(written)
    year = first - first % 100 + int(written)
    return year if year >= first else year + 100


def _years(text: str) -> Span | None:
    """ "2001", "2001-03" or "2001 to 2003"."""
    found = re.fullmatch(rf"{_YEAR}(?:\.0)?(?:{_TO}(\d\d|\d{{4}}))?", text)
    if not found:
        return None
    first = int(found[1])
    last = _later_year(first, found[2]) if found[2] else first
    is_plausible = 0 <= last - first < (100 if len(found[2] or "") == 4 else 20)
    return Span(first, last + 1) if is_plausible else None


def _split_years(text: str) -> Span | None:
    """ "2017/18" is one year, taken to begin in the middle of 2017. "2015/16 - 17/18" is three."""
    found = re.fullmatch(rf"{_YEAR}/(\d\d|\d{{4}})(?:{_TO}(?:\d\d|\d{{4}})/(\d\d|\d{{4}}))?", text)
    if not found or _later_year(int(found[1]), found[2]) != int(found[1]) + 1:
        return None
    return Span(int(found[1]) + 0.5, _later_year(int(found[1]), found[3] or found[2]) + 0.5)


def _quarter(text: str) -> Span | None:
    if found := re.fullmatch(rf"{_YEAR}[ -]?q([1-4])", text):
        year, quarter = found.groups()
    elif found := re.fullmatch(rf"q([1-4])[ -]?{_YEAR}", text):
        quarter, year = found.groups()
    else:
        return None
    return Span(int(year) + (int(quarter) - 1) / 4, int(year) + int(quarter) / 4)


def _month(text: str) -> Span | None:
    found = re.fullmatch(rf"{_YEAR}[-/m](0?[1-9]|1[0-2])", text)
    if not found:
        return None
    return Span(int(found[1]) + (int(found[2]) - 1) / _MONTHS, int(found[1]) + int(found[2]) / _MONTHS)


def _day(text: str) -> Span | None:
    try:
        day = date.fromisoformat(text.removesuffix(" 00:00:00")) if "-" in text else None
    except ValueError:
        return None
    if day is None:
        return None
    days_in_the_year = date(day.year, 12, 31).timetuple().tm_yday
    start = day.year + (day.timetuple().tm_yday - 1) / days_in_the_year
    return Span(start, start)
