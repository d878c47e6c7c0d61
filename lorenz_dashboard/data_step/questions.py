"""What an analysis still needs, put as one plain question in the main area."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import streamlit as st

from lorenz_dashboard.widgets.controls import Controls
from lorenz_dashboard.widgets.text import escape_markdown


@dataclass(frozen=True)
class Answer:
    """A button, and the settings that it makes."""

    label: str
    settings: Mapping[str, Any]


@dataclass(frozen=True)
class Field:
    """A box for an answer that has no button. It sets the setting `name`."""

    name: str
    label: str
    kind: Literal["one", "several", "number", "text"]
    options: Sequence[str] = ()
    start: Sequence[str] = ()


@dataclass(frozen=True)
class Question:
    """The likeliest of the `answers` comes first. With no answers and no field, it is just a request."""

    text: str
    controls: Controls
    answers: Sequence[Answer] = ()
    field: Field | None = None


def ask(question: Question) -> None:
    st.info(escape_markdown(question.controls.names.in_text(question.text)), icon=":material/help:")
    offer(question.answers, question.controls, "answer")
    if question.field:
        _draw_field(question.field, question.controls)


def offer(answers: Sequence[Answer], controls: Controls, place: str) -> None:
    with st.container(horizontal=True):
        for position, answer in enumerate(answers):
            st.button(
                escape_markdown(controls.names.in_text(answer.label)),
                key=f"{place}/{controls.scope}/{position}/{answer.label}",
                on_click=_settle,
                args=(controls, answer.settings),
            )


def _settle(controls: Controls, settings: Mapping[str, Any]) -> None:
    for name, value in settings.items():
        controls.set(name, value)


def _draw_field(field: Field, controls: Controls) -> None:
    key, label = f"question/{controls.scope}/{field.name}", escape_markdown(field.label)

    def keep() -> None:
        controls.set(field.name, st.session_state[key])

    listed: dict[str, Any] = {"key": key, "format_func": controls.names.in_text, "placeholder": "Choose"}
    if field.kind == "one":
        st.selectbox(label, field.options, None, on_change=keep, width=420, **listed)
    elif field.kind == "number":
        st.number_input(label, value=None, format="%.10g", key=key, on_change=keep, width=420)
    elif field.kind == "text":
        st.text_input(label, key=key, on_change=keep, max_chars=200, width=420)
    else:
        st.multiselect(label, field.options, field.start, width=640, wrap=True, **listed)
        st.button("Use these", key=f"{key}/use", on_click=keep, type="primary")
