"""Readable names for the examples' columns. Settings, links and scripts keep the files' own headings."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

import pandas as pd

Part = TypeVar("Part")

# Fields that code reads, and fields that hold no words.
_LEFT_ALONE = frozenset(
    {"script", "code", "columns", "latex", "style", "estimate", "comparable", "along", "lit", "setting"}
)
_ITS_VALUE = r"(?: \(([\d,.]+)\))"


class ColumnNames:
    """Writes a readable name wherever a text has one of these headings. With none, it changes nothing."""

    def __init__(self, names: Mapping[str, str] | None = None) -> None:
        self._names = dict(names or {})
        self._headings = re.compile(rf"\b({'|'.join(map(re.escape, self._names))})\b{_ITS_VALUE}?")
        self._written: dict[str, str] = {}  # most texts come again at every stop

    def __bool__(self) -> bool:
        return bool(self._names)

    def __repr__(self) -> str:
        return f"ColumnNames({self._names})"

    def without(self, headings: Collection[str]) -> "ColumnNames":
        return ColumnNames({old: new for old, new in self._names.items() if old not in headings})

    def in_text(self, text: str) -> str:
        if not self._names:
            return text
        if text not in self._written:
            self._written[text] = self._headings.sub(self._name, text)
        return self._written[text]

    def _name(self, found: re.Match[str]) -> str:
        name, value = self._names[found[1]], found[2]
        if value:  # "dose (mg)" at 5 is "dose (5 mg)"
            words, _, unit = name.partition(" (")
            name = f"{words} ({value} {unit}" if unit else f"{words} ({value})"
        return name if found.start() else name[0].upper() + name[1:]

    def throughout(self, part: Part) -> Part:
        """A Report, or any part of one, in these names. What it builds later is renamed when it is built."""
        return self._renamed(part) if self else part

    def _renamed(self, part: Any) -> Any:
        if isinstance(part, str):
            return self.in_text(part)
        if part is None or isinstance(part, float | int):
            return part
        if isinstance(part, pd.DataFrame):
            return self._renamed_table(part)
        if isinstance(part, list | tuple):
            return type(part)(map(self._renamed, part))
        if isinstance(part, dict):
            return {key: self._renamed(value) for key, value in part.items()}
        if is_dataclass(part) and not isinstance(part, type):
            names = (field.name for field in fields(part) if field.name not in _LEFT_ALONE)
            return replace(part, **{name: self._renamed(getattr(part, name)) for name in names})
        if callable(part):
            return lambda *given: self._renamed(part(*given))
        if isinstance(part, Iterator):
            return map(self._renamed, part)
        return part

    def _renamed_table(self, frame: pd.DataFrame) -> pd.DataFrame:
        frame = frame.copy()
        for name, kind in frame.dtypes.items():
            if kind.kind == "O":
                frame[name] = frame[name].map(self._renamed)
        return frame.rename(columns=self._renamed)
