"""A reading in the making: each choice takes what was given, or else what is proposed."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd

from lorenz_core.results import DataError, Note
from lorenz_core.structure.account import Settled
from lorenz_core.structure.profile import ColumnProfile, has_at_most
from lorenz_core.tables.table import Decision, no_such_option
from lorenz_core.vocabulary.labels import BLANK

from .inspected import Inspected, Step
from .parts import Choice, Doubt, Kind, Place, Remedy
from .roles.role import Role

MOST_LEVELS = 60  # a longer list is no help to choose from, and is as many as `split_rows` takes
MOST_ANSWERS = 12  # buttons that still fit on two lines
_NO_ROLE = Role()
_NOT_GIVEN: Any = object()


@dataclass(frozen=True)
class RowUse:
    """How a method uses its columns, as in `account_for_keys`. A None is skipped."""

    groups: Sequence[str | None]
    counts: Sequence[str | None] = ()
    population: str | None = None
    rates: Sequence[str | None] = ()
    values: Sequence[str | None] = ()
    adjust_for: Sequence[str] | None = None  # None where the method cannot adjust


class Reading:
    """What a method's reader fills in, and what the doubts and the facts then look at.

    `table` follows the steps that the choices call for. `values` holds each choice's value by its name, and
    whatever else the reader has `found`. A method that pools rows sets `use`, and `rows` is then the table
    with its keys accounted for. `questions` are the choices that are needed and still open.

    If `lenient`, a given value that does not fit is passed over, and raises no error.
    """

    def __init__(self, method: str, table: Inspected, given: Mapping[str, Any], *, lenient: bool) -> None:
        self.method, self.table, self.given, self.lenient = method, table, given, lenient
        self.choices: dict[str, Choice] = {}
        self.values: dict[str, Any] = {}
        self.questions: list[Doubt] = []
        self.doubts: list[Doubt] = []
        self.accepted: list[Doubt] = []
        self.notes: list[Note] = []
        self.problem: DataError | None = None
        self.lacks: str | None = None
        self.use: RowUse | None = None
        self.follows: Literal["proposed", "offered"] | None = None  # whether it can follow periods
        self.rows: Settled | None = None
        self.naming: Step | None = None  # names each group from several columns, once the keys are settled
        self.later: list[Callable[[], None]] = []  # to be run once it is known which rows are kept
        self.roles: dict[str, list[str]] = {}
        self._beside_the_curve: set[str] = set()

    @property
    def profiles(self) -> Mapping[str, ColumnProfile]:
        return self.table.profiles

    @property
    def frame(self) -> pd.DataFrame:
        """The rows as the method will get them."""
        return self.rows.frame if self.rows else self.table.frame

    @property
    def kept(self) -> Inspected:
        """The same rows, with their columns looked at."""
        rows = self.rows
        if rows is None or len(rows.frame) == len(self.table.frame):
            return self.table
        return self.table.remember_rows(rows, lambda: self.table.followed_by(rows.frame))

    @property
    def used(self) -> set[str]:
        """The columns behind the curve."""
        curve = (names for role, names in self.roles.items() if role not in self._beside_the_curve)
        return {name for names in curve for name in names}

    @property
    def mentioned(self) -> set[str]:
        """The columns behind the curve or a further analysis."""
        return {name for names in self.roles.values() for name in names}

    @property
    def is_sure(self) -> bool:
        """Whether no choice behind the curve has a rival, and none is proposed for an unsuited table."""
        behind = [choice for choice in self.choices.values() if choice.place != "extra"]
        is_proposed = any(self.roles.get(each.name) and each.name not in self.given for each in behind)
        return all(choice.sure for choice in behind) and not (self.lacks and is_proposed)

    @property
    def is_settled(self) -> bool:
        return self.is_sure and not (self.questions or self.doubts or self.problem)

    @property
    def is_waiting(self) -> bool:
        """Whether a question is open or a step has failed, so that the rows are not yet known."""
        return bool(self.questions or self.problem or self.questions_about_the_file())

    @property
    def questions_about_roles(self) -> list[Doubt]:
        return [question for question in self.questions if question.code in self.roles]

    def questions_about_the_file(self, also: Collection[str] = ()) -> list[Decision]:
        """What the file's reader left open about the columns in use, and about any keys to account for."""
        accounted = self.use and not self.values.get("as_given")
        return self.table.questions(
            {*self.mentioned, *also, *(self.table.structure.keys if accounted else ())}
        )

    def first(self, *roles: str) -> str | None:
        """The column of the first of these roles that has one."""
        return next((self.roles[role][0] for role in roles if self.roles.get(role)), None)

    def __getitem__(self, name: str) -> Any:
        return self.values[name]

    def guess(self, role: Role) -> str | None:
        return role.guess(self.table, self.used)

    def levels(self, column: str | None, most: int = MOST_LEVELS) -> list[str]:
        """A column's levels in order, if they are few enough to choose from."""
        if not column or not has_at_most(self.profiles[column], most):
            return []
        return [level for level in self.table.levels(column) if level != BLANK]

    # Choices

    def column(self, name: str, label: str, role: Role, **more: Any) -> str:
        """A column that the method needs; "" while there is none."""
        column = self.optional(name, label, role, if_empty="Choose a column", **more)
        if not column:
            likely = role.likely(self.table, self.used)
            self.ask(name, role.question, [Remedy(each, {name: each}) for each in likely[:MOST_ANSWERS]])
            if not likely:
                self.lack(role.lack)
        return column or ""

    def optional(
        self,
        name: str,
        label: str,
        role: Role = _NO_ROLE,
        *,
        default: str | None = None,
        among: Collection[str] | None = None,
        for_curve: bool = True,
        **more: Any,
    ) -> str | None:
        """A column or None. One that is not `for_curve` serves only a further analysis."""
        options = self._columns_for(role, among)
        proposed = default or self.guess(role)
        sure = not proposed or role.is_sure_of(proposed, self.table, self.used)
        column: str | None = self._choose(name, label, "column", options, proposed, sure=sure, **more)
        self._assign(name, [column] if column else [], for_curve)
        return column

    def columns(
        self,
        name: str,
        label: str,
        default: Sequence[str] = (),
        *,
        role: Role = _NO_ROLE,
        but: Collection[str | None] = (),
        for_curve: bool = True,
        **more: Any,
    ) -> list[str]:
        options = self._columns_for(role, [column for column in self.profiles if column not in but])
        columns: list[str] = self._choose(name, label, "columns", options, list(default), **more)
        self._assign(name, columns, for_curve)
        return columns

    def option(
        self,
        name: str,
        label: str,
        options: Mapping[Any, str],
        default: Any,
        question: str = "",
        **more: Any,
    ) -> Any:
        """One of a few options. If there is no `default`, the `question` is asked."""
        value = self._choose(name, label, "option", options, default, if_empty="Choose", **more)
        if value is None and question:
            self.ask(name, question, [Remedy(text, {name: option}) for option, text in options.items()])
        return value

    def some_of(
        self, name: str, label: str, options: Sequence[str], default: Sequence[str] = (), **more: Any
    ) -> list[str]:
        return self._choose(name, label, "options", {each: each for each in options}, list(default), **more)

    def number(self, name: str, label: str, **more: Any) -> float | None:
        return self._choose(name, label, "number", {}, None, **more)

    def switch(self, name: str, label: str, default: bool = False, **more: Any) -> bool:
        return self._choose(name, label, "switch", {}, default, **more)

    def layout(self, name: str, label: str, layouts: Mapping[str, str], guess: str, **telltales: str) -> str:
        """Which of a method's kinds of table this is. It is also kept under the name "layout"."""
        layout: str = self.layout_within(name, label, layouts, guess, **telltales)
        self.values["layout"] = layout
        return layout

    def layout_within(
        self, name: str, label: str, options: Mapping[str, str], guess: str | None, **telltales: str
    ) -> Any:
        """An option that decides which roles follow. `telltales` give the option that a given role implies.

        Lenient settings imply nothing, since they may hold the roles of an option that was tried before.
        """
        implied = [option for role, option in telltales.items() if self.given.get(role) and not self.lenient]
        return self.option(name, label, options, implied[0] if implied else guess)

    # What follows from the choices

    def found(self, role: str, columns: Sequence[str], *, for_curve: bool = True) -> None:
        """Columns that play a role, though nobody chooses them."""
        self.values[role] = list(columns)
        self._assign(role, list(columns), for_curve)

    def ask(self, name: str, question: str, answers: Iterable[Remedy] = ()) -> None:
        """The method must wait for the choice `name`. This replaces any earlier question about it."""
        self.questions = [each for each in self.questions if each.code != name]
        self.questions.append(Doubt(name, question, remedies=tuple(answers), acceptable=False))

    def lack(self, what: str) -> None:
        """The table does not suit the method, for want of this."""
        self.lacks = self.lacks or what or None

    def apply(self, step: Step, *, recodes: bool = False) -> bool:
        """Change the table by one more step, and say whether that worked."""
        try:
            self.table = self.table.after_recoding(step) if recodes else self.table.after(step)
        except DataError as error:
            self.problem = self.problem or error
            return False
        return True

    def _columns_for(self, role: Role, among: Collection[str] | None) -> dict[str, str]:
        """Columns with their variable labels, by which they can be found too."""
        names = dict.fromkeys([*role.likely(self.table, self.used), *self.profiles])
        labels, allowed = self.table.labels, set(names if among is None else among)
        return {n: f"{n} ({labels[n]})" if labels.get(n, n) != n else n for n in names if n in allowed}

    def _assign(self, role: str, columns: list[str], for_curve: bool) -> None:
        self.roles[role] = columns
        if not for_curve:
            self._beside_the_curve.add(role)

    def _choose(
        self,
        name: str,
        label: str,
        kind: Kind,
        options: Mapping[Any, str],
        default: Any,
        *,
        sure: bool = True,
        place: Place = "main",
        hint: str = "",
        if_empty: str = "None",
    ) -> Any:
        value = _NOT_GIVEN
        if name in self.given:
            try:
                value = _checked(name, kind, options, self.given[name], lenient=self.lenient)
            except DataError:
                if not self.lenient:
                    raise
        is_given = value is not _NOT_GIVEN
        self.values[name] = value if is_given else default
        self.choices[name] = Choice(
            name, label, kind, self.values[name], options, sure or is_given, place, hint, if_empty
        )
        return self.values[name]


def _checked(name: str, kind: Kind, options: Mapping[Any, str], value: Any, *, lenient: bool) -> Any:
    """A given value in the form that its `kind` has."""
    if kind == "switch":
        if not isinstance(value, bool):
            raise DataError(f'"{name}" cannot be {value!r}', "It is True or False.")
        return value
    if value is None or (isinstance(value, str) and not value):
        return {"columns": [], "options": [], "option": _NOT_GIVEN}.get(kind)
    if kind == "number":
        if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
            raise DataError(f'"{name}" cannot be {value!r}', "It is a number.")
        return float(value)
    if kind in ("column", "option"):
        return _one_of(name, options, value)
    listed = list(value) if isinstance(value, list | tuple) else [value]
    if lenient:  # a list outlives one of its columns
        listed = [each for each in listed if isinstance(each, str) and each in options] or listed
    return list(dict.fromkeys(_one_of(name, options, each) for each in listed))


def _one_of(name: str, options: Mapping[Any, str], value: Any) -> Any:
    """The option that equals the value: 95 for 95.0, or the code "1" for 1."""
    for option in options:
        if isinstance(value, str | int | float) and (option == value or option == str(value)):
            return option
    raise no_such_option(name, str(value)[:60], options)
