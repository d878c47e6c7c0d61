"""What an analysis still needs, put as one plain question in the main area."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

from lorenz_dashboard.forms.controls import Controls
from lorenz_dashboard.forms.form import Field as Box
from lorenz_dashboard.forms.form import Form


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


def ask(question: Question, form: Form) -> None:
    controls = question.controls
    form.say("info", controls.names.in_text(question.text), icon="help")
    offer(question.answers, controls, form, "answer")
    if question.field:
        _add_field(question.field, controls, form)


def offer(answers: Sequence[Answer], controls: Controls, form: Form, place: str) -> None:
    with controls.into(form.row()):
        for position, answer in enumerate(answers):
            controls.button(
                answer.label, answer.settings, key=f"{place}/{controls.scope}/{position}/{answer.label}"
            )


def _add_field(field: Field, controls: Controls, form: Form) -> None:
    key, keep = f"question/{controls.scope}/{field.name}", partial(controls.set, field.name)
    box = partial(
        Box,
        key=key,
        label=field.label,
        options=field.options,
        wording=controls.names.in_text,
        may_be_blank=True,
        draft=True,
    )
    if field.kind == "one":
        form.add(box("select", value=None, on_change=keep, look={"width": 420, "placeholder": "Choose"}))
    elif field.kind == "number":
        form.add(box("number", value=None, on_change=keep, look={"width": 420}))
    elif field.kind == "text":
        form.add(box("text", value="", on_change=keep, look={"width": 420, "max_chars": 200}))
    else:
        several = box("several", value=field.start, look={"width": 640, "placeholder": "Choose"})
        form.add(several)
        form.button("Use these", keep, key=f"{key}/use", takes=several, type="primary")
