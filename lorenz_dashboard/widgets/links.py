"""Settings in the page's address, so that a link opens the same view. Only for examples and lessons."""

import json
from collections.abc import Mapping
from typing import Any

import streamlit as st

from lorenz_dashboard.forms.controls import Controls

from .session import current_visit

_LONGEST = 4000


def _decode(text: str) -> Any:
    try:
        value = json.loads(text)
        json.dumps(value, ensure_ascii=False).encode()  # half of a character pair could not be shown
    except (ValueError, RecursionError):
        return text
    return value


def _encode(value: Any) -> str:
    bare = isinstance(value, str) and _decode(value) == value
    return value if bare else json.dumps(value, separators=(",", ":"), ensure_ascii=False)


def incoming(page: str) -> dict[str, Any]:
    """The address's settings, on a visitor's first sight of the page.

    Each control ignores a value it cannot use.

    Later the address only follows the controls: the browser's copy can lag behind, and would undo a change.
    """
    seen = current_visit().pages_seen
    if page in seen:
        return {}
    seen.add(page)
    return {name: _decode(text) for name, text in st.query_params.to_dict().items() if len(text) <= _LONGEST}


def publish(settings: Mapping[str, Any]) -> None:
    query = {name: _encode(value) for name, value in settings.items()}
    if query != st.query_params.to_dict():
        st.query_params.from_dict(query)


def linked_controls(page: str) -> Controls:
    """The controls of a page that has no table, starting from the address.

    End with `publish(controls.changed)`.
    """
    controls = Controls(current_visit(), page)
    controls.values.update(incoming(page))
    return controls
