"""What one column holds, judged from its values first and its name second."""

import math
import re
from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats, label_text
from lorenz_core.tables.ages import OLDEST
from lorenz_core.tables.bands import read_band
from lorenz_core.tables.dates import is_week_span
from lorenz_core.tables.labels import normalized
from lorenz_core.tables.outcomes import outcome_levels
from lorenz_core.vocabulary import headings
from lorenz_core.vocabulary.labels import BLANK, MONTHS_IN_ANY_LANGUAGE, NO_LEVEL, UNKNOWN_WEEK

from .far_values import beyond_a_gap, far_codes

Kind: TypeAlias = Literal[
    "empty", "constant", "index", "date", "year", "period", "month", "week", "band", "label", "codes",
    "count", "amount",
]  # fmt: skip
TIME_KINDS = ("date", "year", "period", "month", "week")

_YEAR = r"(?:1[89]|20)\d\d"
_MONTH = re.compile(rf"{_YEAR}(?:[-/ ]m?|m)(?:0?[1-9]|1[0-2])|(?:0?[1-9]|1[0-2])[-/]{_YEAR}")
_WEEK = re.compile(rf"(?:{_YEAR}[-/ ]?)?(?:w|wk|week) ?\d\d?|{_YEAR}[-/]\d\d")
_PERIOD = re.compile(rf"{_YEAR}(?: ?(?:[-/]|to) ?(?:{_YEAR}|\d\d)|[- ]?(?:q[1-4]|h[12]))?|q[1-4][- ]?{_YEAR}")
_NO_ANSWER = (
    -9999, -999, -99, -9, -8, -7, 7, 8, 9, 77, 88, 97, 98, 99, 777, 888, 998, 999, 7777, 8888, 9999, 99999,
)  # fmt: skip
MOST_BANDS = 200  # more than a band for each year of life
LABELS_READ = 20  # a key's labels are written alike, so the first few show how
LEAST_NUMBERED_ROWS = 20  # fewer numbers in a row may be months, doses or scores
LATEST_ADULT_START = 65  # bands of age start no later than retirement
OLDEST_BAND = 115  # no band of age starts later

_SAMPLED_ROWS = 20_000  # shows any pattern in a few milliseconds
_MOST_CODES = 12  # a question offers no more answers
_FEW_NUMBERS = 300  # years, weeks and codes take no more values
_MOST_OUTCOME_LEVELS = 3  # yes, no and unknown
_NEAREST_NEGATIVE_CODE, _LEAST_HIGH_CODE = -9, 77  # codes nearer to 0 are also ordinary values
_APART = 2  # a code for "no answer" is at least this many times any real value
_LAST_WEEK, _WEEKS, _MONTHS, _LAST_DAY = 53, 52, 12, 31
_ROWS_PER_LEVEL = 2  # years and codes recur, on average at least this often, and amounts need not
_LEAST_IN_STEP = 3  # any two numbers are evenly spaced
_MIDDLE_AGE = 40  # bands of age reach at least this far
_YEARS = (1800, 2100)  # from the first vital statistics to the end of projections
_COMPACT_DATES = (19_000_000, 21_000_000)  # 1900 to 2100, written as 20240131
_LEAST_DATES = 4  # fewer large numbers may look like dates by chance
_YEARS_PER_GAP = 4  # years are evenly spaced, but for a change of step now and then
_SPARSEST_NUMBERING = 3  # a subset of numbered rows keeps at least one in so many
_LABELS_TESTED = 120  # ten years of months
_LABELS_PER_MISS = 8  # one label in so many may be an "Other"
_LONGEST_PERIOD = 5  # years: 2019-24 is a period, but 2019-32 is a week
_MOST_TALLIED = 100_000  # whole numbers within this span are counted faster than they are hashed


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
        return _finite(self._stored)

    @cached_property
    def _stored(self) -> Floats:
        """Each row's number, without a copy where NumPy holds the column already."""
        if self.numeric and isinstance(self._column.dtype, np.dtype):
            return self._column.to_numpy()
        return self._column.to_numpy(dtype=float, na_value=np.nan)

    def _numbers_at(self, rows: Floats) -> Floats:
        return _finite(self._stored[rows])

    @cached_property
    def _sample(self) -> Floats:
        return self._numbers_at(sample_positions(len(self._column)))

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
        return np.unique(self._sample[~np.isnan(self._sample)])

    @cached_property
    def _has_few_numbers(self) -> bool:
        return len(self._sampled) <= _FEW_NUMBERS and len(self._all_numbers) <= _FEW_NUMBERS

    @cached_property
    def _all_numbers(self) -> Floats:
        """The different numbers, in order."""
        if len(self._column) <= _SAMPLED_ROWS:
            return self._sampled
        if self._stored.dtype == np.int64 and self.high - self.low <= _MOST_TALLIED:
            return np.flatnonzero(np.bincount(self._stored - self._stored.min())) + self.low
        levels = pd.unique(self._numbers)
        return np.sort(levels[~np.isnan(levels)])

    @cached_property
    def distinct(self) -> int:
        return int(pd.notna(self._factorized[1]).sum())

    @property
    def unique(self) -> bool:
        if self._stored_in_rising_order():
            return True
        return self.distinct == len(self._column)

    def _stored_in_rising_order(self) -> bool:
        return self.numeric and len(self._stored) > 1 and bool((self._stored[1:] > self._stored[:-1]).all())

    @cached_property
    def low(self) -> float:
        return self._extreme(np.fmin)

    @cached_property
    def high(self) -> float:
        return self._extreme(np.fmax)

    def _extreme(self, of_two: np.ufunc) -> float:
        if not self.numeric or self._column.empty:
            return 0.0
        extreme = float(of_two.reduce(self._stored))
        if math.isinf(extreme):
            extreme = float(of_two.reduce(self._numbers))
        return 0.0 if math.isnan(extreme) else extreme

    @cached_property
    def whole(self) -> bool:
        if self._column.dtype.kind != "f":
            return self.numeric
        return not (self._sampled % 1).any() and not (np.floor(self._numbers) < self._numbers).any()

    @cached_property
    def _outcome(self) -> tuple[tuple[str, ...], str | None]:
        if (self.numeric and not self._has_few_numbers) or not 0 < self.distinct <= _MOST_OUTCOME_LEVELS:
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
        if (
            self.low in _NO_ANSWER
            and self.low <= _NEAREST_NEGATIVE_CODE
            and not ((numbers > self.low) & (numbers < 0)).any()
        ):
            found.append(self.low)
        top = [
            code for code in _NO_ANSWER if _LEAST_HIGH_CODE <= code <= self.high and code > self.high / _APART
        ]
        if self.high in top:
            rest = numbers[~np.isin(numbers, top)]
            if np.fmax.reduce(rest, initial=-np.inf) < (
                _LAST_WEEK + 1 if self.kind == "week" else self.high / _APART
            ):
                found += [float(code) for code in top if (numbers == code).any()]
        return tuple(sorted({*found, *self._far_values(1), *self._far_values(-1)}))

    def _far_values(self, side: int) -> list[float]:
        """Codes such as -666666666, at the top (1) or bottom (-1). A sample rules most columns out."""
        if not beyond_a_gap(side * np.append(self._sampled, [self.low, self.high])):
            return []
        return [side * code for code in far_codes(side * self._numbers)]

    @cached_property
    def ages(self) -> bool:
        if self.kind == "band":
            bands = [band for label in self._labels[:MOST_BANDS] if (band := read_band(label))]
            in_a_life = _MIDDLE_AGE <= max(band.lower for band in bands) <= OLDEST_BAND
            open_ended = (
                max(band.upper for band in bands) > OLDEST_BAND
                and min(band.lower for band in bands) <= LATEST_ADULT_START
            )
            in_years = any(headings.AGE.search(headings.split(label)) for label in self._labels[:LABELS_READ])
            named = self._named(headings.AGE)
            return named or in_years or (in_a_life and open_ended and not self._named(headings.NOT_AGE))
        named = self._named(headings.AGE) and not self._named(headings.NOT_AGE)
        return named and self.kind in ("codes", "count", "amount", "label") and self.high <= OLDEST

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
        if _COMPACT_DATES[0] < self.low < self.high < _COMPACT_DATES[1] and _are_dates(self._sampled):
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
        if self.low >= _YEARS[0] and self.high <= _YEARS[1]:
            evenly_spaced = len(np.unique(np.diff(numbers))) <= max(1, len(numbers) // _YEARS_PER_GAP)
            repeated = len(self._column) >= _ROWS_PER_LEVEL * len(numbers)
            if self._named(headings.YEAR) or (evenly_spaced and (repeated or len(numbers) >= _LEAST_IN_STEP)):
                return "year"
        weeks = numbers[numbers != UNKNOWN_WEEK]
        if self.low < 1 or weeks.max(initial=0) > _LAST_WEEK:
            return None
        if self._named(headings.MONTH) and self.high <= _MONTHS:
            return "month"
        if self._named(headings.WEEK):
            return "week"
        if self._named(headings.IDENTIFIER) or self._named(headings.SCALE):
            return None
        if len(numbers) == self.high == _MONTHS:
            return "month"
        return "week" if len(weeks) == weeks.max() >= _WEEKS else None

    def _numbers_the_rows(self) -> bool:
        """Whole numbers that never repeat: named as an identifier, or running on as row numbers do."""
        rows, span = len(self._column), self.high - self.low + 1
        if len(self._sampled) < len(sample_positions(rows)):
            return False
        if self._named(headings.IDENTIFIER):
            return self.unique
        if rows < LEAST_NUMBERED_ROWS or self._named(headings.SCALE) or span > _SPARSEST_NUMBERING * rows:
            return False
        steps = np.diff(self._numbers)
        if (steps > 0).all():
            return bool(np.median(steps) == 1)
        return span == rows and self.unique

    def _looks_like_codes(self) -> bool:
        numbers = self._all_numbers
        if ((numbers > _MOST_CODES) & (numbers < _LEAST_HIGH_CODE)).any():
            return False
        answers = numbers[~np.isin(numbers, _codes_after_a_gap(numbers))]
        few_and_small = 0 < len(answers) <= _MOST_CODES and answers[0] >= 0 and answers[-1] <= _MOST_CODES
        return bool(
            few_and_small
            and not self._named(headings.TALLY)
            and len(self._column) >= _ROWS_PER_LEVEL * len(numbers)
            and answers[0] <= 1
            and answers[-1] - answers[0] <= len(answers)
        )

    def _kind_of_text(self) -> Kind:
        levels = self._factorized[1][:_LABELS_TESTED].tolist()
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


def _finite(numbers: Floats) -> Floats:
    """As floats, with NaN for an infinity."""
    floats = numbers.astype(float, copy=False)
    if numbers.dtype.kind == "f" and np.isinf(floats).any():
        return np.where(np.isinf(floats), np.nan, floats)
    return floats


def _all_or_nearly(labels: list[str], test: Callable[[str], object]) -> bool:
    """Whether the labels pass, but for a few."""
    misses = 0
    for label in labels:
        misses += not test(label)
        if misses > len(labels) // _LABELS_PER_MISS:
            return False
    return bool(labels)


def _are_dates(numbers: Floats) -> bool:
    """Whether numbers are dates written as 20240131."""
    month, day = numbers // 100 % 100, numbers % 100
    return bool(
        len(numbers) >= _LEAST_DATES
        and ((month >= 1) & (month <= _MONTHS) & (day >= 1) & (day <= _LAST_DAY)).all()
    )


def _is_month(label: str) -> bool:
    name = re.sub(r"[\d\W]", "", label)
    return name in MONTHS_IN_ANY_LANGUAGE or _MONTH.fullmatch(label) is not None


def _is_period(label: str) -> bool:
    """A year, a quarter or a run of years."""
    if short := re.fullmatch(r"\d\d(\d\d)[-/](\d\d)", label):
        return 0 < (int(short[2]) - int(short[1])) % 100 <= _LONGEST_PERIOD
    return _PERIOD.fullmatch(label) is not None


def _codes_after_a_gap(numbers: Floats) -> tuple[float, ...]:
    """Among a few whole numbers in order: the usual codes for "no answer" that a gap sets apart."""
    answers = numbers[numbers >= 0]
    negative = [code for code in numbers[numbers < 0] if code in _NO_ANSWER]
    after_the_last_answer = np.flatnonzero(~np.isin(answers, _NO_ANSWER)).max(initial=1) + 1
    for position in range(max(2, after_the_last_answer), len(answers)):
        if answers[position] - answers[position - 1] > 1:
            return tuple(map(float, (*negative, *answers[position:])))
    return tuple(map(float, negative))


def has_at_most(column: ColumnProfile, levels: int) -> bool:
    """Whether a column has so few different values. A sample rules most long columns out at once."""
    return not (column.numeric and len(column._sampled) > levels) and column.distinct <= levels
