"""What a method's controls work from: the reading of the table, and a way to ask for more."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

import lorenz_core as lc
from lorenz_core.proposal.reading import Reading
from lorenz_dashboard.analysis.calls import Data, optional_column
from lorenz_dashboard.forms.controls import Controls
from lorenz_dashboard.visit.source import NO_TABLE

from .reading import Prepared
from .requests import Box, Request

Value = TypeVar("Value")


class Picker:
    """`pick[name]` is a value of the reading, such as the column of "cases". `data` is the table as read so.

    `requests` lists what the analysis still needs, `problem` is a fault that stops it, and `notes` are
    caveats about the choices, which come before the method's own.
    """

    def __init__(self, data: Prepared, reading: Reading, controls: Controls) -> None:
        self.data, self.reading, self.controls = data, reading, controls
        self.tableless = data.source is NO_TABLE
        self.requests: list[Request] = []
        self.problem: lc.DataError | None = None
        self.notes: list[lc.Note] = []

    @property
    def profiles(self) -> Mapping[str, lc.ColumnProfile]:
        return self.reading.profiles

    def __getitem__(self, name: str) -> Any:
        return self.reading.values[name]

    def get(self, name: str) -> Any:
        """None where this kind of table has no such value."""
        return self.reading.values.get(name)

    def column(self, name: str) -> Data:
        """Stands for a role's column in a call."""
        return Data(self[name] or "")

    def optional_column(self, name: str) -> Data | None:
        return optional_column(self.get(name))

    def show(self, *names: str) -> None:
        """Add the controls of these extra choices here, if the reading has them."""
        for name in names:
            if (choice := self.reading.choices.get(name)) and choice.place == "extra":
                self.controls.show(choice)

    def need(self, value: Value, text: str, box: Box | None = None) -> Value:
        """Pass on a control's value, noting that the analysis must wait if there is none."""
        if value is None or value == []:
            self.requests.append(Request(text, self.controls, box=box))
        return value

    def pair(self, name: str, low: str, high: str) -> tuple[float, float] | None:
        """Two numbers that are given together or not at all."""
        labels = {f"{name}.low": low, f"{name}.high": high}
        ends = {setting: self.controls.number(setting, label) for setting, label in labels.items()}
        if all(value is None for value in ends.values()):
            return None
        first, second = (
            self.need(value, f"What is the {labels[setting].lower()}?", Box(setting, "Value"))
            for setting, value in ends.items()
        )
        return first, second

    def numbers(self, name: str, label: str, question: str) -> list[float]:
        try:
            numbers = [float(word) for word in self.controls.text(name, label).split()]
        except ValueError:
            numbers = []
        return self.need(numbers, question, Box(name, "Numbers only, such as 1.5 2 4", "text"))

    def references(self, predictors: Sequence[str]) -> dict[str, str] | None:
        """The level against which each categorical predictor is measured, where one is chosen."""
        chosen = {
            name: self.controls.optional(
                f"reference.{name}", f"Reference level of {name}", levels, placeholder="The first"
            )
            for name in predictors
            if name in self["categorical"] or not self.profiles[name].numeric
            if (levels := self.reading.levels(name))
        }
        return {name: level for name, level in chosen.items() if level} or None
