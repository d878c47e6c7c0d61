"""Column pickers: each starts from a guess, shows it, and lets the visitor change it."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import lorenz_core as lc
from lorenz_dashboard.analysis.compute import Step
from lorenz_dashboard.forms.controls import Controls
from lorenz_dashboard.visit.source import NO_TABLE

from . import advice, roles
from .format_1 import from_format_1
from .questions import Answer, Field, Question
from .reading import Prepared
from .roles import Role

_MOST_LEVELS = 60
_MOST_BUTTONS = 5
_NO_ROLE = Role()

Value = TypeVar("Value")


@dataclass(frozen=True)
class _Chosen:
    label: str
    columns: list[str]
    for_curve: bool


class Picker:
    """Draws a method's column controls, and keeps track of what they leave open.

    `unanswered` lists what the analysis still needs, `problem` is a fault that stops it, and `doubts` are
    warnings about the choices, which stand above the finding. `checks` give further warnings, once it is
    known which rows are kept.
    """

    def __init__(self, data: Prepared, controls: Controls) -> None:
        self.data, self.controls = data, controls
        self.tableless = data.source is NO_TABLE
        self.unanswered: list[Question] = []
        self.problem: lc.DataError | None = None
        self.doubts: list[lc.Note] = []
        self.checks: list[Callable[[Prepared], Iterable[lc.Note]]] = []
        self.layout_said = ""
        self.other_layouts: list[Answer] = []
        self._chosen: list[_Chosen] = []

    @property
    def profiles(self) -> Mapping[str, lc.ColumnProfile]:
        return self.data.profiles

    @property
    def used(self) -> set[str]:
        """The columns behind the curve."""
        return {name for chosen in self._chosen if chosen.for_curve for name in chosen.columns}

    @property
    def mentioned(self) -> set[str]:
        """The columns behind the curve or an extra analysis."""
        return {name for chosen in self._chosen for name in chosen.columns}

    @property
    def summary(self) -> str:
        return "; ".join(f"{c.label}: {', '.join(c.columns)}" for c in self._chosen if c.for_curve)

    def layout(self, name: str, label: str, layouts: Mapping[str, str], guess: str) -> str:
        """Which of a method's kinds of table this is. That is a guess too, so the page says it."""
        layout = self.controls.choice(name, label, layouts, guess)
        self.layout_said = f'"{label}" is set to "{layouts[layout]}".'
        self.other_layouts = [Answer(text, {name: key}) for key, text in layouts.items() if key != layout]
        return layout

    def apply(self, step: Step) -> None:
        """Change the table by one more step, such as coding its cases."""
        try:
            self.data = self.data.after(step)
        except lc.DataError as error:
            self.problem = error

    def guess(self, role: Role) -> str | None:
        return role.guess(self.data, self.used)

    def first_fitting(self, layouts: Mapping[str, Role]) -> str | None:
        """The first layout whose telltale column the table has."""
        return next((name for name, role in layouts.items() if role.best(self.data, self.used)), None)

    def optional(
        self,
        name: str,
        label: str,
        role: Role = _NO_ROLE,
        *,
        default: str | None = None,
        for_curve: bool = True,
        **more: Any,
    ) -> str | None:
        """A column or None. One that is not `for_curve` serves only an extra analysis."""
        column = self.controls.optional(name, label, list(self.profiles), default or self.guess(role), **more)
        if column:
            self._chosen.append(_Chosen(label, [column], for_curve))
        return column

    def column(self, name: str, label: str, role: Role, **more: Any) -> str:
        """A column that the analysis needs; "" while there is none."""
        column = self.optional(name, label, role, placeholder="Choose a column", **more)
        if not column:
            likely = role.likely(self.data, self.used)
            answers = [Answer(option, {name: option}) for option in likely[:_MOST_BUTTONS]]
            options = list(dict.fromkeys([*likely, *self.profiles]))
            field = Field(name, "Another column" if answers else "Column", "one", options)
            self.unanswered.append(Question(role.question, self.controls, answers, field))
        return column or ""

    def columns(
        self,
        name: str,
        label: str,
        default: Sequence[str] = (),
        *,
        but: Collection[str | None] = (),
        for_curve: bool = True,
        **more: Any,
    ) -> list[str]:
        options = [column for column in self.profiles if column not in but]
        if columns := self.controls.several(name, label, options, default, **more):
            self._chosen.append(_Chosen(label, columns, for_curve))
        return columns

    def use(self, label: str, columns: Sequence[str], *, for_curve: bool = True) -> None:
        """Count in columns that have no control of their own in the side panel."""
        self._chosen.append(_Chosen(label, list(columns), for_curve))

    def need(self, value: Value, question: str, field: Field | None = None) -> Value:
        """Pass on a control's value, noting that the analysis must wait if there is none."""
        if value is None or value == []:
            self.unanswered.append(Question(question, self.controls, field=field))
        return value

    def one_of(self, name: str, label: str, options: Mapping[Any, str], default: Any, question: str) -> Any:
        """One of a few options, which is asked for if there is no `default`."""
        value = self.controls.choice(name, label, options, default, placeholder="Choose")
        if value is None:
            answers = [Answer(text, {name: option}) for option, text in options.items()]
            self.unanswered.append(Question(question, self.controls, answers))
        return value

    def some_of(
        self, name: str, label: str, options: Sequence[str], question: str, suggested: Sequence[str] = ()
    ) -> list[str]:
        field = Field(name, "Your choice", "several", options, suggested)
        return self.need(self.controls.several(name, label, options), question, field)

    def is_unique(self, column: str) -> bool:
        return bool(column) and self.profiles[column].unique

    def pair(self, name: str, low: str, high: str) -> list[float] | None:
        """Two numbers that are given together or not at all."""
        labels = {f"{name}.low": low, f"{name}.high": high}
        ends = {setting: self.controls.number(setting, label) for setting, label in labels.items()}
        if all(value is None for value in ends.values()):
            return None
        return [
            self.need(value, f"What is the {labels[setting].lower()}?", Field(setting, "Value", "number"))
            for setting, value in ends.items()
        ]

    def numbers(self, name: str, label: str, question: str) -> list[float]:
        try:
            numbers = [float(word) for word in self.controls.text(name, label).split()]
        except ValueError:
            numbers = []
        return self.need(numbers, question, Field(name, "Numbers only, such as 1.5 2 4", "text"))

    def categorical(self, name: str, predictors: Sequence[str], default: Sequence[str] = ()) -> list[str]:
        """Which of the numeric predictors are codes for categories."""
        numeric = [
            p for p in predictors if roles.is_amount(self.profiles[p]) and self.profiles[p].distinct <= 100
        ]
        if not (default or self.data.source.is_example or from_format_1(self.controls)):
            default = [name for name in numeric if roles.is_category(self.profiles[name])]
        hint = "Text columns are always categories. Numbers are fitted as a straight line unless listed here."
        return (
            self.controls.several(name, "Treat as categories", numeric, default, help=hint) if numeric else []
        )

    def levels(self, column: str | None, most: int = _MOST_LEVELS) -> list[str]:
        """A column's levels in order, if they are few enough to choose from."""
        few = column and self.profiles[column].distinct <= most
        return [level for level in self.data.levels(column) if level != "(blank)"] if column and few else []

    def references(
        self, name: str, predictors: Sequence[str], categorical: Sequence[str]
    ) -> dict[str, str] | None:
        chosen = {
            p: self.controls.optional(
                f"{name}.{p}", f"Reference level of {p}", self.levels(p), placeholder="The first"
            )
            for p in predictors
            if (p in categorical or not self.profiles[p].numeric) and self.levels(p)
        }
        return {predictor: level for predictor, level in chosen.items() if level} or None

    def order(self, column: str, *, always: bool = False) -> list[str] | None:
        """The order shown for a column of labels. Unless `always`, None where the core finds the same."""
        if not (levels := self.levels(column)):
            return None
        if self.profiles[column].numeric:
            return levels if always else None
        placed, told = self.data.ordered_levels(column)
        if not told and not from_format_1(self.controls):
            placed = advice.by_order_column(self.data, column, placed) or placed
        hint = (
            "Clear the box and pick the levels again to change their order. A level left out is not analysed."
        )
        order = self.controls.several(f"order.{column}", "Order, lowest first", levels, placed, help=hint)
        if order == placed and not told:
            self.checks.append(lambda kept: advice.unsure_order(kept, column, order))
        field = Field(f"order.{column}", "Lowest first", "several", levels)
        self.need(order, f'In what order do the levels of "{column}" go?', field)
        return order if always or order != placed or not told else None

    def split(self, also: Collection[str | None] = ()) -> str | None:
        """A column that has no other role, unless it is one of `also`."""
        options = [
            n
            for n, c in self.profiles.items()
            if 1 < c.distinct <= _MOST_LEVELS and not c.unique and (n not in self.used or n in also)
        ]
        column = self.controls.optional(
            "split", "Compare groups by", options, help="One curve for each value."
        )
        if column:
            self._chosen.append(_Chosen("Compare groups by", [column], for_curve=True))
        return column
