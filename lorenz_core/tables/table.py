"""A table as it was read, with every decision that went into reading it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from lorenz_core.results import DataError, Note, Result, Severity, first_few

from .format_1 import FORMAT_1_CHOICES

MOST_LISTED = 30  # enough for the causes or regions of most tables, and still a readable message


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
        The column that it is about, or None if it is about several or the whole file.
    question : str or None
        What the file leaves open, or None once that is settled.
    columns : tuple of str
        The columns that it is about, where one decision stands for several. Otherwise empty.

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
    columns: tuple[str, ...] = ()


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
    flags : DataFrame
        The flags that were taken from numbers, such as the "p" of "153 p". It has the rows of `frame`, and
        those of its columns that had any.
    labels : dict of str to str
        Each column's variable label, such as "Serum iron (mcg/dL)", where a statistical file has one.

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
    flags: pd.DataFrame = field(default_factory=pd.DataFrame)
    labels: dict[str, str] = field(default_factory=dict)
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
        self.flagged: set[str] = set()
        self.apart: set[str] = set()  # kinds of question that no one answer can settle for every column
        self._open: dict[str, list[Decision]] = {}
        self._answered: dict[str, list[Decision]] = {}
        self._alike: dict[tuple[str, str], list[Note]] = {}

    def decide(
        self, key: str, label: str, default: str, options: Iterable[str], column: str | None = None
    ) -> str:
        """The option in force: the user's, or else `default`."""
        offered = tuple(options)
        value = self.choices.get(key, default)
        if value not in offered:
            raise no_such_option(key, value, offered)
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

    def note_alike(self, code: str, fate: str, message: str, severity: Severity, column: str) -> None:
        """A note that `finish` joins to those of other columns with the same code and fate."""
        self._alike.setdefault((code, fate), []).append(Note(code, message, severity, (column,)))

    def ask_of_column(
        self, kind: str, label: str, question: str, options: tuple[str, ...], column: str
    ) -> str:
        """As `ask`, but the key `kind` answers for every column, and `finish` puts the question once."""
        key = f"{kind}:{column}"
        if key in self.choices:
            return self.decide(key, label, "", options, column)
        own = Decision(key, label, "", options, column, question)
        if kind not in self.choices or kind == "decimal":  # that key is the file's own decimal mark
            self._open.setdefault(kind, []).append(own)
            return ""
        self._answered.setdefault(kind, []).append(own)
        if self.choices[kind] not in options:  # as "use half the limit" is not for "*"
            return self.ask(key, label, question, options, column)
        if self._has_own_key(kind, column):
            self.decide(key, label, self.choices[kind], options, column)
        return self.choices[kind]

    def _has_own_key(self, kind: str, column: str | None) -> bool:
        """An answer to "stray:<column>" makes words of the column's flagged numbers, so it is not offered."""
        return kind != "stray" or column not in self.flagged

    def finish(self) -> None:
        """Put each question once, and say each thing once, however many columns it is about."""
        for kind, asked in self._answered.items():
            shared = _for_all(kind, asked)
            self.decide(kind, shared.label, "", shared.options)
            self.decisions[-1] = replace(shared, value=self.choices[kind], question=None)
        for kind, asked in self._open.items():
            alone = len(asked) == 1 and self._has_own_key(kind, asked[0].column)
            for decision in (
                asked if alone or kind in self.choices or kind in self.apart else [_for_all(kind, asked)]
            ):
                self.decisions = [*(other for other in self.decisions if other.key != decision.key), decision]
                about = decision.columns or (str(decision.column),)
                self.notes.append(Note("open_question", str(decision.question), "warning", about))
        for notes in self._alike.values():
            names = tuple(note.columns[0] for note in notes)
            self.notes.append(replace(notes[0], message=notes[0].message + _likewise(names), columns=names))

    def refuse_unused_choices(self) -> None:
        keys = [decision.key for decision in self.decisions]
        known = {*keys, *(key for key, option in FORMAT_1_CHOICES.items() if self.choices.get(key) == option)}
        if unused := [key for key in self.choices if key not in known]:
            raise DataError(
                f"reading this table involves no decision called {first_few(unused, quote=True)}",
                f"Its decisions are {first_few(keys, MOST_LISTED, quote=True)}."
                if keys
                else "It needs no choices.",
            )


def no_such_option(key: str, option: str, options: Iterable[str]) -> DataError:
    return DataError(
        f'"{option}" is not an option for "{key}"',
        f"Choose from {first_few(options, MOST_LISTED, quote=True)}.",
    )


def _for_all(kind: str, asked: list[Decision]) -> Decision:
    """One question in place of several columns' own."""
    names = tuple(str(decision.column) for decision in asked)
    fullest = max(asked, key=lambda decision: len(decision.options))
    options = dict.fromkeys(option for decision in (fullest, *asked) for option in decision.options)
    label = (
        fullest.label
        if all(decision.label == fullest.label for decision in asked)
        else "Cells that are not a number or a date"
    )
    return Decision(kind, label, "", tuple(options), None, f"{asked[0].question}{_likewise(names)}", names)


def _likewise(names: tuple[str, ...]) -> str:
    return f" The same goes for {first_few(names[1:], 3, quote=True)}." if names[1:] else ""
