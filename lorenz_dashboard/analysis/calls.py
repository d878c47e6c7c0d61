"""Calls on lorenz_core's public API as plain data, with placeholders standing for the table's columns.

The page runs these calls, the cache is keyed on their text, and an exported script is that same text.
"""

import inspect
import math
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, ParamSpec, TypeAlias, TypeVar

import pandas as pd

import lorenz_core as lc

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result", covariant=True)
Tables: TypeAlias = Mapping[str, pd.DataFrame]
"""The frames that a call may read, by their variable in a script: "data", and perhaps "standard"."""


@dataclass(frozen=True)
class Data:
    """Stands for a table: whole, one column of it, or several. `per` divides it, and `plus` is added."""

    columns: str | tuple[str, ...] | None = None
    table: str = "data"
    per: int = 1
    plus: int = 0

    def take(self, tables: Tables) -> pd.DataFrame | pd.Series:
        part = tables[self.table]
        if isinstance(self.columns, str):
            part = part[self.columns]
        elif self.columns is not None:
            part = part[list(self.columns)]
        if self.per != 1:
            part = part / self.per
        return part + self.plus if self.plus else part

    def source(self) -> str:
        text = self.table if self.columns is None else f"{self.table}[{literal(self.columns)}]"
        if self.per != 1:
            text += f" / {self.per}"
        return f"{text} + {self.plus}" if self.plus else text


def optional_column(name: str | None) -> Data | None:
    return Data(name) if name else None


class Call(Generic[Result]):
    """`function(*arguments, **keywords)`, to be made later. mypy checks the arguments against the function.

    A keyword that is None or an empty list is left out, so the function's own default holds. The `options`
    of `source` and `run`, such as level and resamples, are passed only where the function takes them.
    """

    def __init__(
        self,
        function: Callable[Parameters, Result],
        /,
        *arguments: Parameters.args,
        **keywords: Parameters.kwargs,
    ) -> None:
        self.function: Callable[..., Result] = function
        self.arguments: tuple[object, ...] = arguments
        self.keywords = {name: value for name, value in keywords.items() if value is not None and value != []}

    def __repr__(self) -> str:
        return self.source()

    def _keywords_with(self, options: Mapping[str, object]) -> dict[str, object]:
        accepted = inspect.signature(self.function).parameters if options else {}
        return self.keywords | {name: value for name, value in options.items() if name in accepted}

    def source(self, **options: object) -> str:
        parts = [literal(argument, **options) for argument in self.arguments]
        parts += [f"{name}={literal(value)}" for name, value in self._keywords_with(options).items()]
        inside = ", ".join(parts)
        if len(inside) > 72:
            inside = "\n" + textwrap.indent("".join(f"{part},\n" for part in parts), "    ")
        return f"lc.{self.function.__name__}({inside})"

    def run(self, tables: Tables, notes: list[lc.Note], **options: object) -> Result:
        """Make the call. The notes of any call among its arguments are added to `notes`."""
        arguments = [_evaluate(argument, tables, notes, options) for argument in self.arguments]
        keywords = _evaluate(self._keywords_with(options), tables, notes, options)
        return self.function(*arguments, **keywords)


@dataclass(frozen=True)
class Attribute:
    """Stands for one attribute of a call's result, such as the `lower` ends from `parse_bands`."""

    call: Call[Any]
    name: str


@dataclass(frozen=True)
class _ForEach:
    by: str
    call: Call[object]


def for_each(by: str, call: Call[Result]) -> Mapping[str, Result]:
    """Stands for a dictionary of the call's results, one for each value of the column `by`."""
    placeholder: Any = _ForEach(by, call)
    return placeholder


def _under_its_column(values: object, call: Call[Any], tables: Tables) -> object:
    """What was read from one column, cell by cell, keeps that column's name for the sake of messages."""
    match call.arguments:
        case (Data(columns=str()) as source,):
            column = source.take(tables)
            return pd.Series(values, index=column.index, name=source.columns)
    return values


def _evaluate(argument: object, tables: Tables, notes: list[lc.Note], options: Mapping[str, object]) -> Any:
    """The value that a placeholder stands for. Anything else stands for itself."""
    match argument:
        case Data():
            return argument.take(tables)
        case Call():
            return argument.run(tables, notes)
        case Attribute(call, name):
            result: Any = call.run(tables, notes)
            notes += result.notes
            return _under_its_column(getattr(result, name), call, tables)
        case _ForEach(by, call):
            groups = lc.split_rows(tables["data"], by).groups
            return {group: call.run({"data": rows}, notes, **options) for group, rows in groups.items()}
        case dict():
            return {key: _evaluate(item, tables, notes, options) for key, item in argument.items()}
    return argument


def literal(value: object, **options: object) -> str:
    """Python source for plain data. Text always goes through repr, so it can never become code."""
    match value:
        case Data() | Call():
            return value.source()
        case Attribute(call, name):
            return f"{call.source()}.{name}"
        case _ForEach(by, call):
            groups = f"lc.split_rows(data, {by!r}).groups"
            return f"{{name: {call.source(**options)} for name, data in {groups}.items()}}"
        case dict():
            return "{" + ", ".join(f"{literal(key)}: {literal(item)}" for key, item in value.items()) + "}"
        case list() | tuple():
            return f"[{', '.join(map(literal, value))}]"
        case float():
            return repr(float(value)) if math.isfinite(value) else f'float("{value}")'
        case str() | int() | None:
            return repr(value)
    raise TypeError(f"{type(value).__name__} is not plain data")
