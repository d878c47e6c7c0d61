"""Figures on the screen, and the curve that the reader drags. reports/browser holds the script."""

from collections.abc import Callable
from typing import Any

import plotly
import streamlit as st

from lorenz_dashboard.reports.browser.payload import Payload, figure_payload, packed, script, styles
from lorenz_dashboard.reports.figure import Figure
from lorenz_dashboard.visit.memo import while_it_lives

PLOTLY_ADDRESS = f"assets/plotly-{plotly.__version__}.min.js"
"""Where our server offers Plotly, beside the pages."""
COMPONENT = "lorenz_explorer"


def _mount(payload: Payload, key: str, **more: Any) -> None:
    # Declared at each use, since a declaration lasts only as long as the Streamlit runtime that heard it.
    # Plotly's own styles could not reach into an isolated component.
    component = st.components.v2.component(COMPONENT, js=script(), css=styles(), isolate_styles=False)
    component(data=payload | {"plotly": PLOTLY_ADDRESS}, key=key, **more)


def show_main_figure(figure: Figure, key: str) -> None:
    """It is as large as the screen allows."""
    _mount(figure_payload(figure, main=True), _usable(key))


def show_figure(figure: Figure, key: str) -> None:
    _mount(_packed_figure(figure), _usable(key))


@while_it_lives
def _packed_figure(figure: Figure) -> Payload:
    return packed(figure_payload(figure))


def send_map(payload: Payload, key: str) -> None:
    """Hand over the drawing of the map beside the curve. It takes no room itself.

    It is an element of its own because Streamlit does not resend a large one that the browser already has.
    """
    _mount(payload, _usable(key))


def show_explorer(payload: Payload, key: str, on_settle: Callable[[Any], None] | None = None) -> None:
    """Show a track's payload. When the reader lets go, `on_settle` gets that stop's setting.

    The setting comes from the browser, so whoever reads it back must check it.
    """
    key = _usable(key)
    _mount(payload | {"turn": _settled(key).get("turn", 0)}, key, on_settled_change=_keeper(key, on_settle))


def _settled(key: str) -> dict[str, Any]:
    sent = st.session_state.get(key, {}).get("settled")
    return sent if isinstance(sent, dict) else {}


def _keeper(key: str, on_settle: Callable[[Any], None] | None) -> Callable[[], None]:
    def keep() -> None:
        if on_settle and "setting" in _settled(key):
            on_settle(_settled(key)["setting"])

    return keep


def _usable(key: str) -> str:
    """Streamlit keeps a double underscore in a component's key for itself."""
    return key.replace("_", "-")
