"""The settings of a saved analysis that could not be used, so that none falls back to a default unsaid."""

import json
from collections.abc import Iterator
from typing import Any

import lorenz_core as lc
from lorenz_core.proposal.parts import ACCEPT
from lorenz_dashboard.forms.controls import Controls

# Where the reader is on the curve, which changes no other setting's use.
_MARKER = ("at", "line", "period_at")
_LONGEST_QUOTED = 60


def passed_over(controls: Controls) -> Iterator[lc.Note]:
    """Call it once every control is made. After the visitor's first change, they have seen these."""
    saved = controls.visit.restored.get(controls.scope, {})
    if any(controls.values.get(name) != value for name, value in saved.items() if name not in _MARKER):
        return
    for name, value in saved.items():
        if value is None or controls.values.get(name) != value or name.startswith(ACCEPT):
            continue
        given = f"The saved analysis sets {_quoted(name)} to {_quoted(value)}"
        if name not in controls.effective:
            if value:
                yield _warning(f"{given}, but this analysis has no such setting. It is ignored.")
        elif not is_same(value, used := controls.effective[name]):
            instead = "It is left empty" if used in (None, [], "") else f"{_quoted(used)} is used instead"
            yield _warning(f"{given}, which is not one of its choices. {instead}.")


def is_same(saved: Any, used: Any) -> bool:
    """One column may stand for a list of one, and any empty value for another."""
    return used in (saved, [saved]) or not (saved or used)


def _quoted(value: Any) -> str:
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= _LONGEST_QUOTED else f"{text[:_LONGEST_QUOTED]}…"


def _warning(message: str) -> lc.Note:
    return lc.Note("setting-passed-over", message, "warning")
