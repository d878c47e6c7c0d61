"""A table as it was read, with every decision that went into reading it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from lorenz_core.results import DataError, Note, Result, Severity, first_few


@dataclass(frozen=True)
class Decision:
    """One choice made in reading a file.

    Pass ``choices={key: option}`` to `read_table` to overrule it, or to answer its question.

    Attributes
    ----------
    key : str
        Its stable name, such as "delimiter". One about a column ends in the column's name: "dates:onset".
    label : str
        What is decided, in words for a person.
    value : str
        The option in force, or "" while the question is open.
    options : tuple of str
        Every option that can be chosen.
    column : str or None
        The column that it is about, or None if it is about the whole file.
    question : str or None
        What the file leaves open, or None once that is settled.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> table = lc.read_table(b"onset,cases\\n03/04/2024,5\\n05/06/2024,8")
    >>> [(decision.key, decision.options) for decision in table.decisions if decision.question]
    [('dates:onset', ('day first', 'month first'))]
    """

    key: str
    label: str
    value: str
    options: tuple[str, ...]
    column: str | None = None
    question: str | None = None


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Table(Result):
    """The data of a file, with the decisions and notes from reading it. `read_table` returns one.

    Attributes
    ----------
    frame : DataFrame
        The data, without titles, footnotes and totals. A column with an open question may still be text.
    name : str
        The name that was given, or else the file's own, or else "table".
    decisions : tuple of Decision
        Every choice made in reading, and every question still open.
    notes : tuple of Note
        What was left out, changed or doubted. Each open question is repeated here, with the code
        "open_question".

    Examples
    --------
    >>> import lorenz_core as lc
    >>> table = lc.read_table(b"area,cases\\nNorth,12\\nSouth,30\\nTotal,42")
    >>> table.frame
        area  cases
    0  North     12
    1  South     30
    >>> print(table.notes[0])
    Left out as a total: row 4 ("Total").
    """

    frame: pd.DataFrame
    name: str = "table"
    decisions: tuple[Decision, ...] = ()
    _rows: np.ndarray | None = field(default=None)

    def numbered(self) -> pd.DataFrame:
        """The frame, indexed by the row numbers that the user sees in the file.

        Returns
        -------
        DataFrame
            `frame` with an index named "row". Errors and notes about its columns cite these numbers.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> lc.read_table(b"area,cases\\nNorth,12\\n\\nSouth,30").numbered().index.tolist()
        [2, 4]
        """
        rows = np.arange(1, len(self.frame) + 1) if self._rows is None else self._rows
        return self.frame.set_axis(pd.Index(rows, name="row"))


class ReadingLog:
    """Collects decisions and notes while a file is read, and applies the user's choices."""

    def __init__(self, choices: Mapping[str, str]) -> None:
        self.choices = {key: str(option) for key, option in choices.items()}
        self.decisions: list[Decision] = []
        self.notes: list[Note] = []

    def decide(
        self, key: str, label: str, default: str, options: Iterable[str], column: str | None = None
    ) -> str:
        """The option in force: the user's, or else `default`."""
        offered = tuple(options)
        value = self.choices.get(key, default)
        if value not in offered:
            raise DataError(
                f'"{value}" is not an option for "{key}"',
                f"Choose from {first_few(offered, 30, quote=True)}.",
            )
        self.decisions.append(Decision(key, label, value, offered, column))
        return value

    def ask(
        self, key: str, label: str, question: str, options: Iterable[str], column: str | None = None
    ) -> str:
        """The user's answer, or "" while the question is open."""
        if key in self.choices:
            return self.decide(key, label, "", options, column)
        self.decisions.append(Decision(key, label, "", tuple(options), column, question))
        self.note("open_question", question, "warning", column)
        return ""

    def note(self, code: str, message: str, severity: Severity = "info", column: str | None = None) -> None:
        self.notes.append(Note(code, message, severity, () if column is None else (column,)))

    def refuse_unused_choices(self) -> None:
        keys = [decision.key for decision in self.decisions]
        if unused := [key for key in self.choices if key not in keys]:
            raise DataError(
                f"reading this table involves no decision called {first_few(unused, quote=True)}",
                f"Its decisions are {first_few(keys, 30, quote=True)}." if keys else "It needs no choices.",
            )
