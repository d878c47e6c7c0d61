"""Pinning lines as named scenarios, and reading stored lines back."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import lorenz_core as lc
from lorenz_dashboard.forms.controls import Controls, is_number
from lorenz_dashboard.forms.form import Field

from .scenarios import CURRENT, EVERYONE, NO_ONE, Line

_MOST_PINNED = 8


def read_line(result: lc.Screening, stored: Any) -> Line | None:
    """A stored [score, by, value], or that with the youngest and oldest age, if it still makes sense."""
    match stored:
        case [score, by, value, youngest, oldest]:
            line = read_line(result, [score, by, value])
            if line and all(age is None or is_number(age) for age in (youngest, oldest)):
                with suppress(lc.DataError):
                    return replace(line, ages=result.aged(youngest, oldest).age_window)
        case [str() as score, "threshold" | "share" | "capture" as by, value] if is_number(value):
            rule = result.alternatives.get(score) if score else result
            if rule and (0 <= value <= 1 or (by == "threshold" and not rule.absolute)):
                return Line(score, by, float(value))
    return None


def choose_pins(controls: Controls, line: Line, result: lc.Screening, suggested: str) -> dict[str, Line]:
    stored = controls.value("scenarios", {}, lambda v: isinstance(v, dict) and len(v) <= _MOST_PINNED)
    pinned = {
        name[:60]: found
        for name, entry in stored.items()
        if (found := read_line(result, entry)) and name not in (EVERYONE, NO_ONE)
    }

    def pin(typed: str) -> None:
        base = name = typed.strip() or controls.names.in_text(suggested)[:55]
        for number in range(2, _MOST_PINNED + 5):
            if name in (*stored, CURRENT, EVERYONE, NO_ONE):
                name = f"{base} ({number})"
        controls.set("scenarios", stored | {name: line.stored_with_ages})

    def unpin(name: str) -> None:
        controls.set("scenarios", {other: entry for other, entry in stored.items() if other[:60] != name})

    label = "Keep this rule, to compare it with others"
    look = {"max_chars": 55, "placeholder": "Name this scenario"}
    controls.form.entry(
        f"{controls.scope}/pin",
        Field("text", f"{controls.scope}/pin_name", label, "", draft=True, look=look),
        "Pin",
        pin,
        type="primary",
        icon="keep",
        disabled=len(stored) >= _MOST_PINNED,
        help=f"Keep this rule among the options below, up to {_MOST_PINNED}.",
    )
    row = controls.form.row(gap="xsmall")
    for name in stored:
        gone = "" if name[:60] in pinned else " (its score or ages are not in the analysis)"
        key = f"{controls.scope}/unpin/{name}"
        row.button(name[:60] + gone, partial(unpin, name[:60]), key=key, icon="close", help="Unpin")
    return pinned


def choose_practice(controls: Controls, pinned: Mapping[str, Line]) -> str:
    """The name of the pinned scenario that is current practice, or ""."""
    if not pinned:
        return ""
    hint = "Pin today's rule and choose it here, to see what each other rule would change."
    return controls.optional("current_practice", "Current practice", list(pinned), help=hint) or ""
