"""Column pickers: each starts from a guess, shows it, and lets the visitor change it."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import streamlit as st

from lorenz_dashboard.widgets.controls import Controls

from . import roles
from .prepare import Prepared
from .roles import Role

_MOST_LEVELS = 60


class Picker:
    """`chosen` maps each label to its columns, and `unanswered` lists what the analysis still needs."""

    def __init__(self, data: Prepared, controls: Controls) -> None:
        self.data, self.controls, self.profiles = data, controls, data.profiles
        self.chosen: dict[str, list[str]] = {}
        self.aside: dict[str, list[str]] = {}
        self.unanswered: list[str] = []

    @property
    def used(self) -> set[str]:
        return {name for names in self.chosen.values() for name in names}

    def guess(self, role: Role) -> str | None:
        if named := role.candidates(self.profiles, self.used):
            return named[0]
        # Whatever the language, a label with a small count and a far larger one is cases and population.
        if (pair := self.two_counts()) and self.profiles[pair[0]].high < self.profiles[pair[1]].low:
            found = {roles.CASES: pair[0], roles.DEATHS: pair[0], roles.POPULATION: pair[1]}.get(role)
            return None if found in self.used else found
        return None

    def two_counts(self) -> list[str]:
        """The two columns of a table that is just one label and two counts, the smaller first."""
        counts = [
            name
            for name, column in self.profiles.items()
            if column.amount and column.whole and column.low >= 0
        ]
        labels = [column for column in self.profiles.values() if column.unique and not column.numeric]
        fits = len(self.profiles) == 3 and len(counts) == 2 and labels
        return sorted(counts, key=lambda name: self.profiles[name].high) if fits else []

    def first(self, layouts: Mapping[str, Role]) -> str | None:
        """The first layout whose telltale column the table has."""
        return next((name for name, role in layouts.items() if self.guess(role)), None)

    def optional(
        self, name: str, label: str, role: Role = roles.ANY, *, counted: bool = True, **more: Any
    ) -> str | None:
        """A column or None. One that is not `counted` serves an extra analysis, and not the curve."""
        column = self.controls.optional(name, label, list(self.profiles), self.guess(role), **more)
        if column:
            (self.chosen if counted else self.aside)[label] = [column]
        return column

    def column(self, name: str, label: str, role: Role, **more: Any) -> str:
        """A column that the analysis needs; "" while there is none."""
        return self.need(self.optional(name, label, role, placeholder="Choose a column", **more), label) or ""

    def columns(
        self,
        name: str,
        label: str,
        default: Sequence[str] = (),
        *,
        but: Collection[str | None] = (),
        counted: bool = True,
        **more: Any,
    ) -> list[str]:
        options = [column for column in self.profiles if column not in but]
        if columns := self.controls.several(name, label, options, default, **more):
            (self.chosen if counted else self.aside)[label] = columns
        return columns

    def need(self, value: Any, label: str) -> Any:
        if value is None or value == []:
            self.unanswered.append(label)
        return value

    def is_unique(self, column: str) -> bool:
        return bool(column) and self.profiles[column].unique

    def pair(self, name: str, low: str, high: str) -> list[float] | None:
        """Two numbers that are given together or not at all."""
        ends = {
            label: self.controls.number(f"{name}.{end}", label)
            for end, label in (("low", low), ("high", high))
        }
        if all(value is None for value in ends.values()):
            return None
        return [self.need(value, label) for label, value in ends.items()]

    def numbers(self, name: str, label: str) -> list[float]:
        try:
            return self.need([float(word) for word in self.controls.text(name, label).split()], label)
        except ValueError:
            return self.need([], f"{label} (numbers only, such as 1.5 2 4)")

    def case(self, outcome: str) -> str | None:
        """Which value of a two-valued outcome is the case. Only 0 and 1 go without showing."""
        column = self.profiles.get(outcome)
        if not column or not column.binary or column.levels == ("0", "1"):
            return None
        label = f"Value of {outcome} that means a case"
        return self.need(
            self.controls.choice(f"case.{outcome}", label, column.levels, column.case, placeholder="Choose"),
            label,
        )

    def categorical(self, name: str, predictors: Sequence[str], default: Sequence[str] = ()) -> list[str]:
        """Which of the numeric predictors are codes for categories."""
        numeric = [p for p in predictors if self.profiles[p].amount and self.profiles[p].distinct <= 100]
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
        """The order shown for a column of labels; None where it is the one that the core would find itself,
        unless `always`.
        """
        if not (levels := self.levels(column)):
            return None
        if self.profiles[column].numeric:
            return levels if always else None
        placed, told = self.data.placed(column)
        hint = (
            "Clear the box and pick the levels again to change their order. A level left out is not analysed."
        )
        order = self.controls.several(f"order.{column}", "Order, lowest first", levels, placed, help=hint)
        if order == placed and not told:
            st.warning("These labels do not tell their order. Check it.")
        return self.need(order, "Order, lowest first") if always or order != placed or not told else None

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
            self.chosen["Compare groups by"] = [column]
        return column
