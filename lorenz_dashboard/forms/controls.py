"""Settings that live in a plain dictionary, so that they outlast a page and can be saved or linked.

A control gives the stored value if that is still valid, else the example's preset, else its default. Only a
visitor's own change is stored, so an untouched control keeps following its guess.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from typing import Any, Literal

import lorenz_core as lc
from lorenz_dashboard.reports.naming import ColumnNames
from lorenz_dashboard.visit.state import Visit

from .form import Field, FieldKind, Form

Options = Sequence[Any] | Mapping[Any, str]
"""The values to choose from, which may be mapped to their wording."""
_FIELD_KINDS: dict[str, FieldKind] = {
    "column": "select",
    "option": "select",
    "columns": "several",
    "options": "several",
    "number": "number",
    "switch": "switch",
}


def is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e15 and math.isfinite(value)


def _as_list(value: Any) -> list[Any]:
    """A reading takes one column for a list of one, and "" for none."""
    return value if isinstance(value, list) else [] if value in (None, "") else [value]


def _in_words(value: Any, options: Options) -> str:
    if isinstance(value, list):
        return ", ".join(_in_words(item, options) for item in value)
    if value is True:
        return "yes"
    if isinstance(options, Mapping):
        return options.get(value, str(value))
    return f"{value:.10g}" if is_number(value) else str(value)


class Controls:
    """Each control returns its setting's value, and adds a field to `form`, whether or not that is drawn.

    `shown` collects each control's label and value, and `effective` its name and value. `names` are the
    readable names under which an example's columns are shown. Labels are plain text.
    """

    def __init__(
        self,
        visit: Visit,
        scope: str,
        presets: Mapping[str, Any] | None = None,
        names: ColumnNames | None = None,
        form: Form | None = None,
    ) -> None:
        self.visit, self.scope = visit, scope
        self.presets, self.names = presets or {}, names or ColumnNames()
        self.values = visit.settings_of(scope)
        self.shown: dict[str, str] = {}
        self.effective: dict[str, Any] = {}
        self._prefix = ""
        self._forms = [form or Form()]  # the last is being filled

    @property
    def form(self) -> Form:
        """Where the next control goes."""
        return self._forms[-1]

    @contextmanager
    def into(self, form: Form) -> Iterator[Form]:
        """Meanwhile, controls go into this form. So do those of every `part` and `for_scope`."""
        self._forms.append(form)
        try:
            yield form
        finally:
            self._forms.pop()

    def fold(self, label: str, **look: Any) -> AbstractContextManager[Form]:
        return self.into(self.form.fold(label, **look))

    def row(self, **look: Any) -> AbstractContextManager[Form]:
        return self.into(self.form.row(**look))

    def for_scope(self, scope: str) -> "Controls":
        """Controls in the same form, whose settings are in another dictionary."""
        other = Controls(self.visit, scope)
        other._forms = self._forms
        return other

    def part(self, name: str) -> "Controls":
        """Controls in the same dictionary, whose names start with `name`."""
        part = Controls(self.visit, self.scope, self.presets, self.names)
        part._prefix, part.effective, part._forms = f"{name}.", self.effective, self._forms
        return part

    @property
    def changed(self) -> dict[str, Any]:
        """What the visitor has set, among the controls now on the page."""
        return {
            name: self.values[name]
            for name, value in self.effective.items()
            if name in self.values and _as_list(self.values[name]) == _as_list(value)
        }

    @property
    def given(self) -> dict[str, Any]:
        """The presets and the visitor's own settings, as `lorenz_core.propose` takes them."""
        settings = {**self.presets, **self.values}.items()
        return {name.removeprefix(self._prefix): v for name, v in settings if name.startswith(self._prefix)}

    def record(self, choices: Iterable[lc.Choice], accepted: Iterable[lc.Doubt]) -> None:
        """Count a reading among the settings, to be saved and reported, though few of its controls show."""
        with self.into(Form()):
            for choice in choices:
                self.show(choice)
        for doubt in accepted:
            self.effective.update(doubt.acceptance)

    def show(self, choice: lc.Choice) -> None:
        """The control for one choice of a reading, which has settled its value already."""
        kind = _FIELD_KINDS[choice.kind]
        look: dict[str, Any] = {"help": choice.hint or None}
        if kind in ("select", "several"):
            look["placeholder"] = choice.if_empty
        if kind == "number":
            look["step"] = 1.0
        self.effective[self._prefix + choice.name] = choice.value
        may_be_blank = choice.kind != "option" or choice.value is None
        self._add(
            kind, choice.name, choice.label, choice.value, look, choice.options, may_be_blank=may_be_blank
        )

    def value(self, name: str, default: Any, valid: Callable[[Any], bool]) -> Any:
        name = self._prefix + name
        given = (source[name] for source in (self.values, self.presets) if name in source)
        self.effective[name] = next(filter(valid, given), default)
        return self.effective[name]

    def set(self, name: str, value: Any) -> None:
        self.values[self._prefix + name] = self.effective[self._prefix + name] = value

    def update(self, settings: Mapping[str, Any]) -> None:
        for name, value in settings.items():
            self.set(name, value)

    def button(self, label: str, settings: Mapping[str, Any], *, key: str, **look: Any) -> None:
        """A button that makes these settings."""
        self.form.button(self.names.in_text(label), partial(self.update, settings), key=key, **look)

    def _add(
        self,
        kind: FieldKind,
        name: str,
        label: str,
        value: Any,
        look: dict[str, Any],
        options: Options = (),
        *,
        may_be_blank: bool = False,
    ) -> Any:
        name, label = self._prefix + name, self.names.in_text(label)

        def wording(option: Any) -> str:
            text = options.get(option, option) if isinstance(options, Mapping) else option
            return self.names.in_text(str(text))

        self.form.add(
            Field(
                kind,
                f"{self.scope}/{name}",
                label,
                value,
                on_change=partial(self.values.__setitem__, name),
                options=list(options),
                wording=wording,
                may_be_blank=may_be_blank,
                name=name,
                look=look,
            )
        )
        self.shown.pop(label, None)
        if value not in (None, [], "", False) or is_number(value):
            self.shown[label] = self.names.in_text(_in_words(value, options))
        return value

    def choice(
        self,
        name: str,
        label: str,
        options: Options,
        default: Any = ...,
        *,
        style: Literal["select", "buttons", "slider", "radio"] = "select",
        **look: Any,
    ) -> Any:
        """One of `options`. A default of None leaves it unanswered."""
        values = list(options)
        value = self.value(name, values[0] if default is ... else default, lambda v: v in values)
        value = values[values.index(value)] if value in values else value  # 95, though a link said 95.0
        kind: FieldKind = "steps" if style == "slider" else style
        return self._add(kind, name, label, value, look, options, may_be_blank=default is None)

    def optional(
        self, name: str, label: str, options: Options, default: str | None = None, **look: Any
    ) -> Any:
        """One of `options`, or None."""
        values = list(options)
        value = self.value(name, default, lambda v: v in (None, "") or v in values) or None
        look.setdefault("placeholder", "None")
        return self._add("select", name, label, value, look, options, may_be_blank=True)

    def several(
        self, name: str, label: str, options: Options, default: Sequence[str] = (), **look: Any
    ) -> list[str]:
        values = list(options)
        value = self.value(
            name,
            list(default),
            lambda v: isinstance(v, list) and (not v or any(item in values for item in v)),
        )
        kept = list(dict.fromkeys(item for item in value if item in values))
        self.effective[self._prefix + name] = kept
        look.setdefault("placeholder", "None")
        return self._add("several", name, label, kept, look, options)

    def number(self, name: str, label: str, default: float | None = None, **look: Any) -> Any:
        """Any number, since the core says what is wrong with it. Without a default it may be blank."""
        value = self.value(name, default, lambda v: is_number(v) or (v is None and default is None))
        look.setdefault("step", 1.0)
        value = None if value is None else float(value)
        return self._add("number", name, label, value, look, may_be_blank=default is None)

    def percent(self, name: str, label: str, default: float | None = None, **look: Any) -> Any:
        """A number typed as percent and returned as a proportion."""
        value = self.number(name, f"{label} (%)", default, **look)
        return None if value is None else float(f"{value / 100:.12g}")

    def slider(self, name: str, label: str, low: float, high: float, default: float, **look: Any) -> Any:
        kind = type(default)
        value = kind(self.value(name, default, lambda v: is_number(v) and low <= v <= high))
        return self._add(
            "slider", name, label, value, look | {"min_value": kind(low), "max_value": kind(high)}
        )

    def switch(self, name: str, label: str, default: bool = False, **look: Any) -> bool:
        return self._add("switch", name, label, self.value(name, default, lambda v: type(v) is bool), look)

    def text(self, name: str, label: str, default: str = "", **look: Any) -> str:
        value = self.value(name, default, lambda v: isinstance(v, str) and len(v) <= 200)
        return self._add("text", name, label, value, look | {"max_chars": 200})
