"""An analysis as plain data: calls on lorenz_core's public API, with columns standing for their values.

The page runs these calls, the cache is keyed on their text, and an exported script is that same text.
"""

import inspect
import math
import textwrap
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

import lorenz_core as lc


@dataclass(frozen=True)
class Data:
    """The table (or the second one, "standard"): whole, one column of it, or several.

    `per` divides it, and `plus` is added to it.
    """

    columns: str | tuple[str, ...] | None = None
    table: str = "data"
    per: int = 1
    plus: int = 0


def col(name: str | None) -> Data | None:
    return Data(name) if name else None


@dataclass(frozen=True)
class Each:
    """A dictionary of the call's results for each value of a column."""

    by: str
    call: "Call"


class Call:
    """`lorenz_core.<function>(...)`, or an attribute of its result. Keywords set to None are left out."""

    def __init__(self, function: str, *arguments: Any, attribute: str = "", **keywords: Any) -> None:
        self.function, self.arguments, self.attribute = function, arguments, attribute
        self.keywords = {name: value for name, value in keywords.items() if value is not None and value != []}

    def __repr__(self) -> str:
        return self.source()

    def _taken(self, settings: Mapping[str, Any]) -> dict[str, Any]:
        parameters = inspect.signature(getattr(lc, self.function)).parameters if settings else {}
        return {name: value for name, value in settings.items() if name in parameters}

    def source(self, **settings: Any) -> str:
        """The call as Python, with whichever of the `settings` the function takes."""
        keywords = self.keywords | self._taken(settings)
        parts = [
            *(literal(v, **settings) for v in self.arguments),
            *(f"{k}={literal(v)}" for k, v in keywords.items()),
        ]
        inside = ", ".join(parts)
        if len(inside) > 72:
            inside = "\n" + textwrap.indent("".join(f"{part},\n" for part in parts), "    ")
        return f"lc.{self.function}({inside}){'.' * bool(self.attribute)}{self.attribute}"

    def run(self, tables: Mapping[str, pd.DataFrame], notes: list[lc.Note], **settings: Any) -> Any:
        """Make the call, with whichever of the `settings` (resamples, progress) the function takes."""

        def value(argument: Any) -> Any:
            if isinstance(argument, Call):
                return argument.run(tables, notes)
            if isinstance(argument, Each):
                groups = lc.split_rows(tables["data"], argument.by).groups
                return {
                    name: argument.call.run({"data": rows}, notes, **settings)
                    for name, rows in groups.items()
                }
            if isinstance(argument, dict):
                return {key: value(item) for key, item in argument.items()}
            if not isinstance(argument, Data):
                return argument
            frame, wanted = tables[argument.table], argument.columns
            part = frame if wanted is None else frame[wanted if isinstance(wanted, str) else list(wanted)]
            part = part if argument.per == 1 else part / argument.per
            return part + argument.plus if argument.plus else part

        function = getattr(lc, self.function)
        result = function(*map(value, self.arguments), **value(self.keywords) | self._taken(settings))
        if not self.attribute:
            return result
        notes += result.notes
        return getattr(result, self.attribute)


def literal(value: Any, **settings: Any) -> str:
    """Python source for plain data. Text always goes through repr, so it can never become code."""
    match value:
        case Call():
            return repr(value)
        case Each(by, call):
            return (
                f"{{name: {call.source(**settings)} for name, data in lc.split_rows(data,"
                f" {by!r}).groups.items()}}"
            )
        case Data(columns, table, per, plus):
            part = table if columns is None else f"{table}[{literal(columns)}]"
            return part + f" / {per}" * (per != 1) + f" + {plus}" * (plus != 0)
        case dict():
            return "{" + ", ".join(f"{literal(k)}: {literal(v)}" for k, v in value.items()) + "}"
        case list() | tuple():
            return f"[{', '.join(map(literal, value))}]"
        case float():
            return repr(float(value)) if math.isfinite(value) else f'float("{value}")'
        case str() | int() | None:
            return repr(value)
    raise TypeError(f"{type(value).__name__} is not plain data")


@dataclass(frozen=True)
class Analysis:
    """`steps` reshape each group's table before `main` runs; `extras` are further analyses of all
    the rows.
    """

    main: Call
    steps: tuple[Call, ...] = ()
    split: str | None = None
    extras: dict[str, Call] = field(default_factory=dict)
    level: float = 0.95
    extras_after_steps: tuple[str, ...] = ()
    resampled: bool = True  # False where the first pass already gives every interval


@dataclass(frozen=True, eq=False)
class Outcome:
    """Results by group (under "" without a split). An extra is missing until made, and may be a DataError."""

    results: dict[str, Any]
    notes: tuple[lc.Note, ...] = ()
    extras: dict[str, Any] = field(default_factory=dict)
    complete: bool = False


def compute(
    analysis: Analysis, tables: Mapping[str, pd.DataFrame], progress: Callable[[float], None] | None = None
) -> Outcome:
    """Point estimates alone; or, given somewhere to report `progress`, the intervals and the extras too."""
    notes: list[lc.Note] = []
    groups = {"": tables["data"]}
    if analysis.split:
        split = lc.split_rows(tables["data"], analysis.split)
        groups, notes = split.groups, list(split.notes)
    settings = _settings(analysis, len(groups) + len(analysis.extras), progress)

    results, failure = {}, None
    for name, frame in groups.items():
        own: list[lc.Note] = []
        try:
            for step in analysis.steps:
                frame = step.run({"data": frame}, own)
            own = [note for note in own if note.code != "filtered"]  # the report says what it shows
            results[name] = analysis.main.run({**tables, "data": frame}, own, **next(settings))
        except lc.DataError as error:
            failure = error
            own = [lc.Note("group-failed", f"Left out. {error}", "warning")]
        notes += [replace(note, message=f"{name}: {note.message}") if name else note for note in own]
    if failure and not results:
        raise failure

    extras = {}
    for name, call in analysis.extras.items() if progress else ():
        try:
            frame = tables["data"]
            for step in analysis.steps if name in analysis.extras_after_steps else ():
                frame = step.run({"data": frame}, [])
            extras[name] = call.run({**tables, "data": frame}, [], **next(settings))
        except lc.DataError as error:
            extras[name] = error.with_traceback(None)
    return Outcome(results, tuple(dict.fromkeys(notes)), extras, progress is not None)


def _settings(
    analysis: Analysis, calls: int, progress: Callable[[float], None] | None
) -> Iterator[dict[str, Any]]:
    for number in range(calls):
        if progress is None:
            yield {"level": analysis.level, "resamples": 0}
        else:
            progress(number / calls)
            yield {"level": analysis.level, "progress": lambda done, n=number: progress((n + done) / calls)}
