"""What every method hands back: estimates, caveats, and the error for input that cannot be analysed."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

Severity: TypeAlias = Literal["info", "warning"]


@dataclass(frozen=True)
class Estimate:
    """An estimated figure, with its confidence interval where it has one.

    ``float(estimate)`` gives its value.

    Attributes
    ----------
    value : float
        The figure itself. NaN where it is undefined.
    low, high : float or None
        The limits of the interval, or None without one.
    method : str or None
        The name of the method that gave the interval.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> gini = lc.Estimate(0.25, 0.18, 0.33, "bootstrap")
    >>> gini
    Estimate(0.25, 0.18 to 0.33, bootstrap)
    >>> float(gini), gini.low, gini.high
    (0.25, 0.18, 0.33)
    """

    value: float
    low: float | None = None
    high: float | None = None
    method: str | None = None

    def __float__(self) -> float:
        return float(self.value)

    def __repr__(self) -> str:
        if self.low is None or self.high is None:
            return f"Estimate({self.value:.4g})"
        return f"Estimate({self.value:.4g}, {self.low:.4g} to {self.high:.4g}, {self.method})"


@dataclass(frozen=True)
class Note:
    """A caveat about the data or a result. Every result lists its own in `notes`.

    A program should tell notes apart by `code` and `columns`, because a message's wording may change.

    Attributes
    ----------
    code : str
        A stable name for the kind of caveat, such as "missing".
    message : str
        The caveat in words. ``str(note)`` gives it too.
    severity : {"info", "warning"}
        A warning may change the conclusion.
    columns : tuple of str
        The columns that the note is about, each by its Series' name or else by its argument's. Empty for a
        note about the analysis as a whole.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> (note,) = lc.lorenz([1, None, 3], resamples=0).notes
    >>> note.code, note.severity, note.columns
    ('missing', 'warning', ('values',))
    >>> print(note)
    1 of 3 rows was left out for a missing value in "values" (row 2).
    """

    code: str
    message: str
    severity: Severity = "info"
    columns: tuple[str, ...] = ()

    def __str__(self) -> str:
        return self.message


class DataError(ValueError):
    """Input that cannot be analysed. It is a kind of ValueError.

    The message gives the column, the first few rows, the cause and a remedy. Each parameter is kept as an
    attribute of the same name.

    Parameters
    ----------
    cause : str
        What is wrong, as a clause without a full stop.
    remedy : str, optional
        What to do about it, as a sentence.
    column : str, optional
        The name of the column at fault.
    rows : iterable, optional
        The numbers of the rows at fault, kept as a tuple. They count from 1, or are the file's own row
        numbers for a table from `read_table`.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> try:
    ...     lc.lorenz([4, -1, 2])
    ... except lc.DataError as error:
    ...     print(error.cause, error.column, *error.rows, sep="; ")
    a value is negative; values; 2
    """

    def __init__(
        self, cause: str, remedy: str = "", *, column: str | None = None, rows: Iterable[Any] = ()
    ) -> None:
        self.cause, self.remedy, self.column, self.rows = cause, remedy, column, tuple(rows)
        place = [f'column "{column}"'] if column is not None else []
        if self.rows:
            place.append(name_rows(self.rows))
        sentence = f"In {', '.join(place)}: {cause}" if place else cause[:1].upper() + cause[1:]
        super().__init__(f"{sentence}. {remedy}".strip())


def first_few(items: Iterable[Any], most: int = 5, *, quote: bool = False) -> str:
    """List items for a message: "a, b and c", or "a, b, c, d, e and 12 more"."""
    everything = list(items)
    shown = [f'"{str(item)[:60]}"' if quote else str(item) for item in everything[:most]]
    if len(everything) > most:
        shown.append(f"{len(everything) - most:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def name_rows(rows: Iterable[Any]) -> str:
    """Name rows for a message: "row 3", or "rows 3, 7 and 9". A stacked table repeats its rows' numbers."""
    listed = list(dict.fromkeys(rows))
    return f"{'row' if len(listed) == 1 else 'rows'} {first_few(listed)}"


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Result:
    """Base of every result: it carries the notes, and prints one field a line."""

    notes: tuple[Note, ...] = ()

    def __repr__(self) -> str:
        shown = [field.name for field in fields(self) if field.name[0] != "_" and field.name != "notes"]
        values = {name: getattr(self, name) for name in shown}
        lines = [f"  {name}: {_brief(value)}" for name, value in values.items() if value is not None]
        return "\n".join([type(self).__name__, *lines, *(f"  note: {note}" for note in self.notes)])


def _brief(value: Any) -> str:
    if isinstance(value, pd.DataFrame):
        return f"table of {len(value):,} rows ({', '.join(map(str, value.columns))})"
    if isinstance(value, np.ndarray):
        return np.array2string(value, precision=4, threshold=8)
    if isinstance(value, float):
        return f"{value:.4g}"
    return repr(value).replace("\n", "\n  ")
