"""A table as it was read, with every decision that went into reading it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

from lorenz_core.results import DataError, Note, Result, first_few


@dataclass(frozen=True)
class Decision:
    """One choice made in reading a file. Pass `{key: option}` as `choices` to overrule or answer it.

    `question` is None once settled. While the file leaves it open, `value` is "".
    """

    key: str
    label: str
    value: str
    options: tuple[str, ...]
    column: str | None = None
    question: str | None = None


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Table(Result):
    """The data of a file, its name, and the decisions and notes from reading it."""

    frame: pd.DataFrame
    name: str = "table"
    decisions: tuple[Decision, ...] = ()
    _rows: np.ndarray | None = field(default=None)

    def numbered(self) -> pd.DataFrame:
        """The frame, indexed by the row numbers that the user sees in the file."""
        rows = np.arange(1, len(self.frame) + 1) if self._rows is None else self._rows
        return self.frame.set_axis(pd.Index(rows, name="row"))


class Ledger:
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
        self.note("open_question", question, "warning")
        return ""

    def note(self, code: str, message: str, severity: Literal["info", "warning"] = "info") -> None:
        self.notes.append(Note(code, message, severity))

    def refuse_unused_choices(self) -> None:
        keys = [decision.key for decision in self.decisions]
        if unused := [key for key in self.choices if key not in keys]:
            raise DataError(
                f"reading this table involves no decision called {first_few(unused, quote=True)}",
                f"Its decisions are {first_few(keys, 30, quote=True)}." if keys else "It needs no choices.",
            )
