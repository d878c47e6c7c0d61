"""Headings that are really the values of a key: years, months, weeks, periods and bands."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeAlias

from lorenz_core.checks import label_text
from lorenz_core.tables.bands import read_band
from lorenz_core.tables.labels import normalized
from lorenz_core.vocabulary.labels import MONTHS_IN_ANY_LANGUAGE, OF_AGE, UNKNOWN_WEEK

Parts: TypeAlias = dict[str, int | str]
"""What one heading says, such as {"year": 2019, "week": 1}."""


_LONGEST_PERIOD = 10  # years
_ANY_YEAR = r"(?:1[6-9]|2[01])\d\d"
# R and Stata put a letter before a name that starts with a digit.
_YEAR = rf"(?:x|y|yr|year)?[ _]?(?P<year>{_ANY_YEAR})"
_GAP = r"[-_ ./]?"
_WEEK = rf"(?:w|wk|week|kw|woche|semana|semaine){_GAP}(?P<week>[0-4]?\d|5[0-3]|{UNKNOWN_WEEK})"
_MONTH_NUMBER = r"(?P<month>0?[1-9]|1[0-2])"
_MONTH_NAME = rf"(?P<month>{'|'.join(MONTHS_IN_ANY_LANGUAGE)})\.?"
_FOOTNOTE = r"(?: ?(?:\*+|\[\w{1,8}\]|\(\w\)))?"  # also the World Bank's "1960 [YR1960]"


def _by_patterns(patterns: Sequence[str], heading: object) -> Parts | None:
    text = normalized(heading)
    for pattern in patterns:
        if found := re.fullmatch(pattern + _FOOTNOTE, text):
            parts = found.groupdict()
            return {
                unit: MONTHS_IN_ANY_LANGUAGE.get(parts[unit]) or int(parts[unit])
                for unit in ("year", "quarter", "month", "week")
                if unit in parts
            }
    return None


def _period(heading: object) -> Parts | None:
    """Several years, such as 2017-2019, or a year that spans two, such as 2019/20."""
    found = re.fullmatch(
        rf"x?({_ANY_YEAR}) ?(?:[-/._]|to) ?({_ANY_YEAR}|\d\d){_FOOTNOTE}", normalized(heading)
    )
    if not found or not 0 < (int(found[2]) - int(found[1])) % 100 <= _LONGEST_PERIOD:
        return None
    return {"period": label_text(heading)}


def _date(heading: object) -> Parts | None:
    found = re.fullmatch(rf"({_ANY_YEAR}-[01]\d-[0-3]\d)(?:[ t]00:00:00)?", normalized(heading))
    return {"date": found[1]} if found else None


def _band(heading: object) -> Parts | None:
    band = read_band(heading)
    if band is None or re.search(_ANY_YEAR, normalized(heading)):
        return None
    return {"band": label_text(heading)}


# Of two readers that understand equally many headings, the earlier wins: 2010-11 and 2011-12 are periods.
_READERS: tuple[Callable[[object], Parts | None], ...] = (
    partial(_by_patterns, [_YEAR]),
    _period,
    partial(_by_patterns, [_YEAR + _GAP + _WEEK, _WEEK + r",?[-_ /]" + _YEAR]),
    partial(
        _by_patterns,
        [
            rf"{_YEAR}(?:[-_./]|{_GAP}m){_MONTH_NUMBER}",
            rf"{_MONTH_NUMBER}[-/.]{_YEAR}",
            _YEAR + _GAP + _MONTH_NAME,
            _MONTH_NAME + _GAP + _YEAR,
        ],
    ),
    partial(_by_patterns, [rf"{_YEAR}{_GAP}q(?P<quarter>[1-4])", rf"q(?P<quarter>[1-4]){_GAP}{_YEAR}"]),
    partial(_by_patterns, [_WEEK]),
    partial(_by_patterns, [_MONTH_NAME, rf"month{_GAP}{_MONTH_NUMBER}", rf"{_MONTH_NUMBER}[月월]"]),
    _date,
    _band,
)


def read_headings(headings: Sequence[str]) -> dict[str, Parts]:
    """The largest set of headings that are of one kind, each with what it says."""
    best = _numbered_weeks(headings)
    for reader in _READERS:
        read = {heading: parts for heading in headings if (parts := reader(heading))}
        if reader is _band:
            read = _as_bands(read)
        if len(read) > len(best):
            best = read
    return best


def _numbered_weeks(headings: Sequence[str]) -> dict[str, Parts]:
    """Bare numbers are weeks if they run from 1 to 52 or 53, and no further."""
    texts = {heading: normalized(heading) for heading in headings}
    weeks = {heading: int(text) for heading, text in texts.items() if re.fullmatch(r"[0-9]{1,3}", text)}
    known = sorted(week for week in weeks.values() if week != UNKNOWN_WEEK)
    if known not in (list(range(1, 53)), list(range(1, 54))):
        return {}
    return {heading: {"week": week} for heading, week in weeks.items()}


def _as_bands(read: dict[str, Parts]) -> dict[str, Parts]:
    """Bare numbers alone may be anything, such as the columns of a table without headings."""
    if all(band.single for band in map(read_band, read) if band):
        return {}
    if any(OF_AGE.search(normalized(heading)) for heading in read):
        return {heading: {"age": parts["band"]} for heading, parts in read.items()}
    return read


def are_bands(read: dict[str, Parts]) -> bool:
    """Whether the headings that `read_headings` found are bands, of age or of anything else."""
    return any("age" in parts or "band" in parts for parts in read.values())


def names_a_time(heading: str) -> bool:
    """Whether a heading is a year, a month, a week or the like."""
    return any(reader(heading) for reader in _READERS if reader is not _band)
