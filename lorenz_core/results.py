"""What every method hands back: estimates, caveats, and the error for input that cannot be analysed."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, fields, is_dataclass
from html import escape
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

Severity: TypeAlias = Literal["info", "warning"]

# A notebook's table is a summary, so a long list of parts and a long text are cut short, and say so.
_MOST_PARTS_SHOWN = 12
_MOST_CHARACTERS_SHOWN = 300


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


class ShownAsTable:
    """Makes a dataclass show as a table in a notebook, with its `notes` if it has any."""

    def _repr_html_(self) -> str:
        """The warnings, a table of the figures, and then the other notes."""
        parts = [part for name, value in _shown_fields(self).items() for part in _parts(name, value)]
        notes = {(note.severity, note.message): "" for note in getattr(self, "notes", ())}
        for path, value in parts:
            if isinstance(value, Note):
                notes.setdefault((value.severity, value.message), f" ({path})")
        said: dict[Severity, str] = {"warning": "", "info": ""}
        for (severity, message), place in notes.items():
            label = "Warning" if severity == "warning" else "Note"
            said[severity] += f"<p><strong>{label}{escape(place)}:</strong> {escape(message)}</p>"
        rows = [_row(path, value) for path, value in parts if not isinstance(value, Note)]
        if any(isinstance(value, Estimate) and value.low is not None for _, value in parts):
            rows.insert(0, _cells("th", "Attribute", "Value", "Interval", "Method"))
        # These classes stop a notebook from reading a label such as "$10 to $20" as a formula.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p><strong>{type(self).__name__}</strong></p>'
            f"{said['warning']}<table>{''.join(rows)}</table>{said['info']}</div>"
        )


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Result(ShownAsTable):
    """Base of every result: it carries the notes, prints one field a line, and is a table in a notebook."""

    notes: tuple[Note, ...] = ()

    def __repr__(self) -> str:
        lines = [f"  {name}: {_brief(value)}" for name, value in _shown_fields(self).items()]
        return "\n".join([type(self).__name__, *lines, *(f"  note: {note}" for note in self.notes)])


def _shown_fields(result: Any) -> dict[str, Any]:
    names = [field.name for field in fields(result) if field.name[0] != "_" and field.name != "notes"]
    return {name: getattr(result, name) for name in names if getattr(result, name) is not None}


def _deserves_rows(value: Any) -> bool:
    """Whether a value is, or holds, something that should not be buried in one cell with others."""
    if isinstance(value, Estimate | Note | Result | pd.DataFrame):
        return True
    if is_dataclass(value):
        return any(isinstance(part, Estimate) for part in _shown_fields(value).values())
    if isinstance(value, Mapping):
        return any(map(_deserves_rows, value.values()))
    return isinstance(value, tuple | list) and any(map(_deserves_rows, value))


def _parts(path: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Each figure and note within a value, with the Python that reaches it, such as `method_a.gini`."""
    if isinstance(value, Estimate | Note | pd.DataFrame) or not _deserves_rows(value):
        yield path, value
    elif is_dataclass(value):
        for name, part in _shown_fields(value).items():
            yield from _parts(f"{path}.{name}", part)
        yield from ((path, note) for note in getattr(value, "notes", ()))
    else:
        items = value.items() if isinstance(value, Mapping) else enumerate(value)
        for place, (key, item) in enumerate(items):
            for inner_path, part in _parts(f"{path}[{key!r}]", item):
                if place < _MOST_PARTS_SHOWN or isinstance(part, Note):
                    yield inner_path, part
        if len(value) > _MOST_PARTS_SHOWN and not isinstance(item, Note):
            yield path, f"and {len(value) - _MOST_PARTS_SHOWN:,} more"


def _row(path: str, value: Any) -> str:
    if not isinstance(value, Estimate):
        return _cells("td", path, _cell_text(value))
    if value.low is None or value.high is None:
        return _cells("td", path, _cell_text(value.value))
    interval = f"{_cell_text(value.low)} to {_cell_text(value.high)}"
    return _cells("td", path, _cell_text(value.value), interval, value.method or "")


def _cells(tag: str, *texts: str) -> str:
    """A row of a table of four columns. Its last cell takes up any that are left."""
    spans = [1] * (len(texts) - 1) + [5 - len(texts)]
    cells = (
        f'<{tag} colspan="{span}" style="text-align: left">{escape(text)}</{tag}>'
        for text, span in zip(texts, spans, strict=True)
    )
    return f"<tr>{''.join(cells)}</tr>"


def _cell_text(value: Any) -> str:
    if isinstance(value, float) and abs(value) >= 1000:
        return f"{value:,.0f}"
    if isinstance(value, pd.Series):
        return f"column of {len(value):,} values"
    text = _brief(value) if isinstance(value, float | np.ndarray | pd.DataFrame) else str(value)
    return text if len(text) <= _MOST_CHARACTERS_SHOWN else f"{text[:_MOST_CHARACTERS_SHOWN]}…"


def _brief(value: Any) -> str:
    if isinstance(value, pd.DataFrame):
        return f"table of {len(value):,} rows ({', '.join(map(str, value.columns))})"
    if isinstance(value, np.ndarray):
        return np.array2string(value, precision=4, threshold=8)
    if isinstance(value, float):
        return f"{value:.4g}"
    return repr(value).replace("\n", "\n  ")
