"""What a part of a page holds, in order and with no Streamlit.

All text is plain, and is escaped where it is drawn. `look` holds what only the drawing needs, such as `help`,
`placeholder`, `width`, or the name of a Material `icon`.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias, TypeVar

import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.reports.naming import ColumnNames

FieldKind = Literal[
    "select", "buttons", "steps", "radio", "several", "number", "reading", "slider", "switch", "text"
]
"""A "reading" is a number that is worked out afresh at every run, and can also be typed over."""
MessageKind = Literal["text", "heading", "caption", "failed", "info", "warning", "error"]
Layout = Literal["stack", "row", "grid", "columns", "fold", "popover", "entry", "later"]
Kind = TypeVar("Kind")


@dataclass(frozen=True, eq=False)
class Field:
    """A box that shows `value`, and hands a new one to `on_change`. `name` is its setting's, if it has one.

    A `draft` only starts from `value`, and then keeps whatever is typed into it.
    """

    kind: FieldKind
    key: str
    label: str
    value: Any
    on_change: Callable[[Any], None] | None = None
    options: Sequence[Any] = ()
    wording: Callable[[Any], str] | None = None
    may_be_blank: bool = False
    draft: bool = False
    name: str | None = None
    look: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Message:
    kind: MessageKind
    text: str
    look: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Button:
    """`on_click` is given the value of the field that it `takes`, if any. Then the page `opens`, if any."""

    label: str
    on_click: Callable[..., None]
    key: str | None = None
    takes: Field | None = None
    opens: str | None = None
    look: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class FileBox:
    """Takes a file into one of the visit's slots."""

    slot: str
    label: str
    formats: str


@dataclass(frozen=True)
class CsvDownload:
    name: str
    content: bytes


@dataclass(frozen=True, eq=False)
class SmallTable:
    frame: pd.DataFrame
    description: str
    height: int


@dataclass(frozen=True, eq=False)
class FoldOnDemand:
    """A fold whose contents are made only while it is open."""

    label: str
    key: str
    contents: Callable[[], "Form"]
    look: dict[str, Any] = field(default_factory=dict)


Item: TypeAlias = "Field | Message | Button | FileBox | CsvDownload | SmallTable | FoldOnDemand | Form"


@dataclass(eq=False)
class Form:
    """Items in order, among them other forms. A method that adds a form returns it, to be filled later."""

    layout: Layout = "stack"
    label: str = ""
    look: dict[str, Any] = field(default_factory=dict)
    items: list[Item] = field(default_factory=list)

    def add(self, item: Item) -> None:
        self.items.append(item)

    def clear(self) -> None:
        self.items.clear()

    def every(self, kind: type[Kind]) -> Iterator[Kind]:
        """The items of one kind, however deep they lie."""
        for item in self.items:
            if isinstance(item, kind):
                yield item
            if isinstance(item, Form):
                yield from item.every(kind)

    def _inner(self, layout: Layout, label: str = "", **look: Any) -> "Form":
        inner = Form(layout, label, look)
        self.add(inner)
        return inner

    def place(self, **look: Any) -> "Form":
        return self._inner("stack", **look)

    def place_for_later(self) -> "Form":
        """A place that is filled and drawn with the results, after the rest of this form."""
        return self._inner("later")

    def row(self, **look: Any) -> "Form":
        return self._inner("row", **look)

    def grid(self, **look: Any) -> "Form":
        return self._inner("grid", **look)

    def columns(self, widths: Sequence[float], **look: Any) -> list["Form"]:
        """Unlike a row, columns stack on a narrow screen."""
        columns = self._inner("columns", spec=list(widths), **look)
        return [columns.place() for _ in widths]

    def fold(self, label: str, **look: Any) -> "Form":
        return self._inner("fold", label, **look)

    def popover(self, label: str, **look: Any) -> "Form":
        return self._inner("popover", label, **look)

    def entry(self, key: str, box: Field, button: str, on_submit: Callable[[str], None], **look: Any) -> None:
        """A box for text beside its button. Enter presses the button too, which empties the box."""
        entry = self._inner("entry", key)
        entry.items += [box, Button(button, on_submit, takes=box, look=look)]

    def say(self, kind: MessageKind, text: str, **look: Any) -> None:
        self.add(Message(kind, text, look))

    def caption(self, text: str) -> None:
        self.say("caption", text)

    def error(self, error: lc.DataError, names: ColumnNames | None = None) -> None:
        self.say("error", names.in_text(str(error)) if names else str(error), icon="error")

    def button(
        self,
        label: str,
        on_click: Callable[..., None],
        *,
        key: str | None = None,
        takes: Field | None = None,
        opens: str | None = None,
        **look: Any,
    ) -> None:
        self.add(Button(label, on_click, key, takes, opens, look))
