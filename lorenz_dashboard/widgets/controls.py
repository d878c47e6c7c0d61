"""Widgets whose values live in a plain dictionary, so that they outlast a page and can be saved or linked.

A control shows the stored value if that is still valid, else the example's preset, else its default. Only a
visitor's own change is stored, so an untouched control keeps following its guess.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

import streamlit as st

from lorenz_dashboard.reports.naming import ColumnNames
from lorenz_dashboard.visit.state import current_visit

from .text import escape_markdown


def is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e15 and math.isfinite(value)


def _in_words(value: Any, wording: Callable[[Any], str] | None) -> str:
    if isinstance(value, list):
        return ", ".join(value)
    if value is True:
        return "yes"
    if wording:
        return wording(value)
    return f"{value:.10g}" if is_number(value) else str(value)


class Controls:
    """Labels are plain text.

    `shown` collects each control's label and value, and `effective` its name and value. `names` are the
    readable names under which an example's columns are shown.
    """

    def __init__(
        self, scope: str, presets: Mapping[str, Any] | None = None, names: ColumnNames | None = None
    ) -> None:
        self.scope, self.presets, self.names = scope, presets or {}, names or ColumnNames()
        self.values = current_visit().settings_of(scope)
        self.shown: dict[str, str] = {}
        self.effective: dict[str, Any] = {}
        self._prefix = ""

    def part(self, name: str) -> "Controls":
        """Controls in the same dictionary, whose names start with `name`."""
        part = Controls(self.scope, self.presets, self.names)
        part._prefix, part.effective = f"{name}.", self.effective
        return part

    @property
    def changed(self) -> dict[str, Any]:
        """What the visitor has set, among the controls now on the page."""
        return {
            name: value
            for name, value in self.effective.items()
            if name in self.values and self.values[name] == value
        }

    def value(self, name: str, default: Any, valid: Callable[[Any], bool]) -> Any:
        name = self._prefix + name
        given = (source[name] for source in (self.values, self.presets) if name in source)
        self.effective[name] = next(filter(valid, given), default)
        return self.effective[name]

    def set(self, name: str, value: Any) -> None:
        self.values[self._prefix + name] = self.effective[self._prefix + name] = value

    def _draw(
        self, widget: Callable[..., Any], name: str, label: str, current: Any, *args: Any, **options: Any
    ) -> Any:
        name = self._prefix + name
        key = f"{self.scope}/{name}"
        # A widget that the browser mounts late misses a value sent once, so send it on every run: as the
        # widget's own default where it has one, since that does not disturb a drag or a half-typed word.
        # Sent outright, it can arrive late and undo a choice made meanwhile, so an empty one is not sent.
        implied = (
            current is None or current is False or options.get("value", options.get("default")) is not None
        )
        if not implied or st.session_state.get(key, current) != current:
            st.session_state[key] = current

        def keep() -> None:
            self.values[name] = st.session_state[key]

        label, wording = self.names.in_text(label), options.get("format_func")
        if self.names and args and isinstance(args[0], Sequence):  # the widget offers options
            options["format_func"] = lambda option: self.names.in_text(str((wording or str)(option)))
        widget(escape_markdown(label), *args, key=key, on_change=keep, **options)
        self.shown.pop(label, None)
        if current not in (None, [], "", False) or is_number(current):
            self.shown[label] = self.names.in_text(_in_words(current, wording))
        return current

    def choice(
        self,
        name: str,
        label: str,
        options: Sequence[Any] | Mapping[Any, str],
        default: Any = ...,
        *,
        style: Literal["select", "buttons", "slider", "radio"] = "select",
        **more: Any,
    ) -> Any:
        """One of `options`, which may map values to their wording. A default of None leaves it unanswered."""
        values = list(options)
        value = self.value(name, values[0] if default is ... else default, lambda v: v in values)
        value = values[values.index(value)] if value in values else value  # 95, though a link said 95.0
        if isinstance(options, Mapping):
            more["format_func"] = options.get
        if style == "buttons":
            return self._draw(st.segmented_control, name, label, value, values, required=True, **more)
        if style == "slider":
            return self._draw(st.select_slider, name, label, value, values, value=value, **more)
        widget: Any = st.radio if style == "radio" else st.selectbox
        return self._draw(widget, name, label, value, values, index=None if default is None else 0, **more)

    def optional(
        self, name: str, label: str, options: Sequence[str], default: str | None = None, **more: Any
    ) -> Any:
        """One of `options`, or None."""
        value = self.value(name, default, lambda v: v in (None, "") or v in options) or None
        more.setdefault("placeholder", "None")
        return self._draw(st.selectbox, name, label, value, options, index=None, **more)

    def several(
        self, name: str, label: str, options: Sequence[str], default: Sequence[str] = (), **more: Any
    ) -> list[str]:
        value = self.value(
            name,
            list(default),
            lambda v: isinstance(v, list) and (not v or any(item in options for item in v)),
        )
        kept = list(dict.fromkeys(item for item in value if item in options))
        more.setdefault("placeholder", "None")
        return self._draw(st.multiselect, name, label, kept, options, default=kept, wrap=True, **more)

    def number(self, name: str, label: str, default: float | None = None, **more: Any) -> Any:
        """Any number, since the core says what is wrong with it. Without a default it may be blank."""
        value = self.value(name, default, lambda v: is_number(v) or (v is None and default is None))
        more.setdefault("step", 1.0)
        value = None if value is None else float(value)
        return self._draw(
            st.number_input,
            name,
            label,
            value,
            value=None if default is None else value,
            format="%.10g",
            **more,
        )

    def percent(self, name: str, label: str, default: float | None = None, **more: Any) -> Any:
        """A number typed as percent and returned as a proportion."""
        value = self.number(name, f"{label} (%)", default, **more)
        return None if value is None else float(f"{value / 100:.12g}")

    def slider(self, name: str, label: str, low: float, high: float, default: float, **more: Any) -> Any:
        kind = type(default)
        value = kind(self.value(name, default, lambda v: is_number(v) and low <= v <= high))
        return self._draw(st.slider, name, label, value, kind(low), kind(high), value=value, **more)

    def switch(self, name: str, label: str, default: bool = False, **more: Any) -> bool:
        return self._draw(
            st.toggle, name, label, self.value(name, default, lambda v: type(v) is bool), **more
        )

    def text(self, name: str, label: str, default: str = "", **more: Any) -> str:
        value = self.value(name, default, lambda v: isinstance(v, str) and len(v) <= 200)
        return self._draw(st.text_input, name, label, value, value=value, max_chars=200, **more)
