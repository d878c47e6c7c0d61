"""What every method hands back: estimates, caveats, and the error for input that cannot be analysed."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

Severity: TypeAlias = Literal["info", "warning"]


@dataclass(frozen=True)
class Estimate:
    """An estimated figure. `low` and `high` are None without an interval; `method` names the interval."""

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
    """A caveat as data. `code` is a stable name for its kind; a warning may change the conclusion."""

    code: str
    message: str
    severity: Severity = "info"
    columns: tuple[str, ...] = ()

    def __str__(self) -> str:
        return self.message


class DataError(ValueError):
    """Input that cannot be analysed. The message gives the column, the first rows, the cause and a remedy."""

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
    """Name rows for a message: "row 3", or "rows 3, 7 and 9"."""
    listed = list(rows)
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
