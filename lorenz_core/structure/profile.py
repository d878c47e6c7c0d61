"""What one column holds, judged from its values first and its name second."""

import re
from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats, label_text
from lorenz_core.tables.bands import read_band
from lorenz_core.tables.dates import is_week_span
from lorenz_core.tables.labels import normalized
from lorenz_core.tables.outcomes import outcome_levels
from lorenz_core.vocabulary import headings
from lorenz_core.vocabulary.labels import MONTHS_IN_ANY_LANGUAGE, NO_LEVEL

Kind: TypeAlias = Literal[
    "empty", "constant", "index", "date", "year", "period", "month", "week", "band", "label", "codes",
    "count", "amount",
]  # fmt: skip
TIME_KINDS = ("date", "year", "period", "month", "week")
BLANK = "(blank)"

_YEAR = r"(?:1[89]|20)\d\d"
_MONTH = re.compile(rf"{_YEAR}(?:[-/ ]m?|m)(?:0?[1-9]|1[0-2])|(?:0?[1-9]|1[0-2])[-/]{_YEAR}")
_WEEK = re.compile(rf"(?:{_YEAR}[-/ ]?)?(?:w|wk|week) ?\d\d?|{_YEAR}[-/]\d\d")
_PERIOD = re.compile(rf"{_YEAR}(?: ?(?:[-/]|to) ?(?:{_YEAR}|\d\d)|[- ]?(?:q[1-4]|h[12]))?|q[1-4][- ]?{_YEAR}")
_NO_ANSWER = (
    -9999, -999, -99, -9, -8, -7, 7, 8, 9, 77, 88, 97, 98, 99, 777, 888, 998, 999, 7777, 8888, 9999, 99999,
)  # fmt: skip
_SAMPLED_ROWS = 20_000
_MOST_CODES = 12


@lru_cache(maxsize=8)
def sample_positions(rows: int) -> Floats:
    """Every row of a short table. Of a long one, its first rows, whose neighbours repeat, and a spread."""
    if rows <= _SAMPLED_ROWS:
        return np.arange(rows)
    half = _SAMPLED_ROWS // 2
    return np.union1d(np.arange(half), np.random.default_rng(0).integers(half, rows, half))


class ColumnProfile:
    """What one column holds. `describe_table` makes one for each column.

    Parameters
    ----------
    column : Series
        The column, under its name.

    Attributes
    ----------
    name : str
        The column's name.
    words : str
        The name in lower case and without accents, with spaces between its words.
    kind : str
        "empty", "constant", or "index" for a numbering of the rows. For time: "date", "year", "period",
        "month" or "week". For other text: "band" (such as 15-19) or "label". For other numbers: "codes" (a
        few small whole numbers), "count" (whole and not negative) or "amount".
    numeric, dates : bool
        Whether it holds numbers; whether it holds dates.
    whole : bool
        Whether it holds only whole numbers.
    low, high : float
        The least and the greatest number, or 0 for text.
    distinct : int
        How many different values it has, blanks apart.
    unique : bool
        Whether every row has a value of its own.
    levels : tuple of str
        For a column that could be a yes/no outcome, its labels.
    case : str or None
        Which of the `levels` means a case, if that is evident.
    binary : bool
        Whether there are two `levels`.
    missing_codes : tuple of float
        Values such as 9 or 999 that stand apart from the rest, as codes for "no answer" do.
    ages : bool
        Whether it looks like ages or age bands.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> answers = lc.describe_table(pd.DataFrame({"Q14": [1, 2, 2, 1, 9, 2, 1, 2]})).columns["Q14"]
    >>> answers.kind, answers.missing_codes
    ('codes', (9.0,))
    """

    def __init__(self, column: pd.Series) -> None:
        self._column = column
        self.name = str(column.name)
        self.words = headings.split(self.name)
        self.numeric = column.dtype.kind in "iuf"
        self.dates = column.dtype.kind == "M"

    def __repr__(self) -> str:
        return f"ColumnProfile({self.name!r}, {self.kind})"

    @cached_property
    def _numbers(self) -> Floats:
        """Each row's number, with NaN for a blank or an infinity."""
        numbers = self._column.to_numpy(dtype=float, na_value=np.nan)
        return np.where(np.isinf(numbers), np.nan, numbers) if np.isinf(numbers).any() else numbers

    @cached_property
    def _factorized(self) -> tuple[Floats, Any]:
        """Each row's level and the levels, as first met. A blank is a level."""
        return pd.factorize(self._column, use_na_sentinel=False)

    @property
    def _codes(self) -> Floats:
        return self._factorized[0]

    @cached_property
    def _labels(self) -> list[str]:
        """Each level as text."""
        return [BLANK if pd.isna(level) else label_text(level) for level in self._factorized[1].tolist()]

    @cached_property
    def _sampled(self) -> Floats:
        """The different numbers in a sample of the rows, in order."""
        numbers = self._numbers[sample_positions(len(self._column))]
        return np.unique(numbers[~np.isnan(numbers)])

    @cached_property
    def _has_few_numbers(self) -> bool:
        return len(self._sampled) <= 300 and self.distinct <= 300

    @cached_property
    def _all_numbers(self) -> Floats:
        levels = np.asarray(self._factorized[1].to_numpy(dtype=float, na_value=np.nan))
        return np.sort(levels[np.isfinite(levels)])

    @cached_property
    def distinct(self) -> int:
        return int(pd.notna(self._factorized[1]).sum())

    @property
    def unique(self) -> bool:
        return self.distinct == len(self._column)

    @cached_property
    def low(self) -> float:
        return float(np.nan_to_num(np.fmin.reduce(self._numbers, initial=np.nan))) if self.numeric else 0.0

    @cached_property
    def high(self) -> float:
        return float(np.nan_to_num(np.fmax.reduce(self._numbers, initial=np.nan))) if self.numeric else 0.0

    @cached_property
    def whole(self) -> bool:
        if self._column.dtype.kind != "f":
            return self.numeric
        return not (self._sampled % 1).any() and not (np.floor(self._numbers) < self._numbers).any()

    @cached_property
    def _outcome(self) -> tuple[tuple[str, ...], str | None]:
        if (self.numeric and not self._has_few_numbers) or not 0 < self.distinct <= 3:
            return (), None
        levels, case = outcome_levels(pd.Series(self._factorized[1]))
        return (levels, case) if not self.numeric or set(levels) <= {"0", "1", "2"} else ((), None)

    @property
    def levels(self) -> tuple[str, ...]:
        return self._outcome[0]

    @property
    def case(self) -> str | None:
        return self._outcome[1]

    @property
    def binary(self) -> bool:
        return len(self.levels) == 2

    @cached_property
    def missing_codes(self) -> tuple[float, ...]:
        if not self.numeric or self.kind in ("empty", "constant", "index", "year", "month"):
            return ()
        if self.kind == "codes":
            return _codes_after_a_gap(self._all_numbers)
        numbers, found = self._numbers, []
        if self.low in _NO_ANSWER and self.low <= -9 and not ((numbers > self.low) & (numbers < 0)).any():
            found.append(self.low)
        top = [code for code in _NO_ANSWER if 77 <= code <= self.high and code > self.high / 2]
        if self.high in top:
            rest = numbers[~np.isin(numbers, top)]
            if np.fmax.reduce(rest, initial=-np.inf) < (54 if self.kind == "week" else self.high / 2):
                found += [float(code) for code in top if (numbers == code).any()]
        return tuple(found)

    @cached_property
    def ages(self) -> bool:
        if self.kind == "band":
            bands = [band for label in self._labels[:200] if (band := read_band(label))]
            in_a_life = 40 <= max(band.lower for band in bands) <= 115
            open_ended = max(band.upper for band in bands) > 115 and min(band.lower for band in bands) <= 65
            in_years = any(headings.AGE.search(headings.split(label)) for label in self._labels[:20])
            named = self._named(headings.AGE)
            return named or in_years or (in_a_life and open_ended and not self._named(headings.NOT_AGE))
        named = self._named(headings.AGE) and not self._named(headings.NOT_AGE)
        return named and self.kind in ("codes", "count", "amount", "label") and self.high <= 130

    def _named(self, pattern: re.Pattern[str]) -> bool:
        return pattern.search(self.words) is not None

    @cached_property
    def kind(self) -> Kind:
        if self.numeric:
            return self._kind_of_numbers()
        if self.distinct == 0:
            return "empty"
        if len(self._factorized[1]) == 1:
            return "constant"
        return "date" if self.dates else self._kind_of_text()

    def _kind_of_numbers(self) -> Kind:
        if self.low == self.high:
            return "empty" if np.isnan(self._numbers).all() else "constant"
        if not self.whole:
            return "amount"
        if 19_000_000 < self.low < self.high < 21_000_000 and _are_dates(self._sampled):
            return "date"
        if self._has_few_numbers and (kind := self._kind_of_time()):
            return kind
        if self._numbers_the_rows():
            return "index"
        if self._has_few_numbers and self._looks_like_codes():
            return "codes"
        return "count" if self.low >= 0 else "amount"

    def _kind_of_time(self) -> Kind | None:
        numbers = self._all_numbers
        if self.low >= 1800 and self.high <= 2100:
            evenly_spaced = len(np.unique(np.diff(numbers))) <= max(1, len(numbers) // 4)
            repeated = len(self._column) >= 2 * len(numbers)
            if self._named(headings.YEAR) or (evenly_spaced and (repeated or len(numbers) > 2)):
                return "year"
        weeks = numbers[numbers != 99]
        if self.low < 1 or weeks.max(initial=0) > 53:
            return None
        if self._named(headings.MONTH) and self.high <= 12:
            return "month"
        if self._named(headings.WEEK):
            return "week"
        if self._named(headings.IDENTIFIER) or self._named(headings.SCALE):
            return None
        if len(numbers) == self.high == 12:
            return "month"
        return "week" if len(weeks) == weeks.max() >= 52 else None

    def _numbers_the_rows(self) -> bool:
        """Whole numbers that never repeat: named as an identifier, or running on as row numbers do."""
        rows, span = len(self._column), self.high - self.low + 1
        if len(self._sampled) < len(sample_positions(rows)):
            return False
        if self._named(headings.IDENTIFIER):
            return self.unique
        if rows < 20 or self._named(headings.SCALE) or span > 3 * rows:
            return False
        steps = np.diff(self._numbers)
        if (steps > 0).all():
            return bool(np.median(steps) == 1)
        return span == rows and self.unique

    def _looks_like_codes(self) -> bool:
        numbers = self._all_numbers
        answers = numbers[~np.isin(numbers, _codes_after_a_gap(numbers))]
        few_and_small = 0 < len(answers) <= _MOST_CODES and answers[0] >= 0 and answers[-1] <= _MOST_CODES
        return bool(
            few_and_small
            and not self._named(headings.TALLY)
            and len(self._column) >= 2 * len(numbers)
            and answers[0] <= 1
            and answers[-1] - answers[0] <= len(answers)
        )

    def _kind_of_text(self) -> Kind:
        levels = self._factorized[1][:120].tolist()
        labels = [normalized(level) for level in levels if pd.notna(level)]
        labels = [label for label in labels if not NO_LEVEL.fullmatch(label)]
        tests: dict[Kind, Callable[[str], object]] = {
            "month": _is_month,
            "period": _is_period,
            "week": lambda label: _WEEK.fullmatch(label) or is_week_span(label),
            "band": read_band,
        }
        if _all_or_nearly(labels, str.isdecimal) and not _all_or_nearly(labels, re.compile(_YEAR).fullmatch):
            return "label"  # codes kept as text, for their leading zeros
        return next((kind for kind, test in tests.items() if _all_or_nearly(labels, test)), "label")


def _all_or_nearly(labels: list[str], test: Callable[[str], object]) -> bool:
    """Whether the labels pass, but for one in eight, such as an "Other"."""
    misses = 0
    for label in labels:
        misses += not test(label)
        if misses > len(labels) // 8:
            return False
    return bool(labels)


def _are_dates(numbers: Floats) -> bool:
    """Whether numbers are dates written as 20240131."""
    month, day = numbers // 100 % 100, numbers % 100
    return bool(len(numbers) >= 4 and ((month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)).all())


def _is_month(label: str) -> bool:
    name = re.sub(r"[\d\W]", "", label)
    return name in MONTHS_IN_ANY_LANGUAGE or _MONTH.fullmatch(label) is not None


def _is_period(label: str) -> bool:
    """A year, a quarter or a run of years. 2019-20 is one, but 2019-32 is a week."""
    if short := re.fullmatch(r"\d\d(\d\d)[-/](\d\d)", label):
        return 0 < (int(short[2]) - int(short[1])) % 100 <= 5
    return _PERIOD.fullmatch(label) is not None


def _codes_after_a_gap(numbers: Floats) -> tuple[float, ...]:
    """Among a few whole numbers in order: the usual codes for "no answer" that a gap sets apart."""
    answers = numbers[numbers >= 0]
    negative = [code for code in numbers[numbers < 0] if code in _NO_ANSWER]
    for position in range(2, len(answers)):
        if answers[position] - answers[position - 1] > 1 and np.isin(answers[position:], _NO_ANSWER).all():
            return tuple(map(float, (*negative, *answers[position:])))
    return tuple(map(float, negative))
