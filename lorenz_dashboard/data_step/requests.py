"""What an analysis still needs beyond the reading of its table, asked for in place of the result."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

import lorenz_core as lc
from lorenz_dashboard.forms.controls import Controls
from lorenz_dashboard.forms.form import Field


@dataclass(frozen=True)
class Box:
    """A place to type the answer. It sets the setting `name`."""

    name: str
    label: str
    kind: Literal["number", "text"] = "number"


@dataclass(frozen=True)
class Request:
    """The likeliest of the `answers` comes first. They and the `box` make settings of these `controls`."""

    text: str
    controls: Controls
    answers: Sequence[lc.Remedy] = ()
    box: Box | None = None


def ask(request: Request, page_controls: Controls) -> None:
    controls, form = request.controls, page_controls.form
    form.say("info", controls.names.in_text(request.text), icon="help")
    offer(request.answers, controls, "request")
    if box := request.box:
        key, keep = f"request/{controls.scope}/{box.name}", partial(controls.set, box.name)
        empty, look = (None, {}) if box.kind == "number" else ("", {"max_chars": 200})
        form.add(
            Field(
                box.kind,
                key,
                box.label,
                empty,
                keep,
                may_be_blank=True,
                draft=True,
                look=look | {"width": 420},
            )
        )


def offer(answers: Sequence[lc.Remedy], controls: Controls, place: str) -> None:
    """A row of buttons. `place` tells them from those of another row."""
    if not answers:
        return
    with controls.row(gap="xsmall"):
        for position, answer in enumerate(answers):
            controls.button(
                answer.label, answer.given, key=f"{place}/{controls.scope}/{position}/{answer.label}"
            )
