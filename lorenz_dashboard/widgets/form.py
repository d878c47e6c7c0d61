"""A Form on the screen."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from lorenz_dashboard.forms.form import (
    Button,
    CsvDownload,
    Field,
    FileBox,
    FoldOnDemand,
    Form,
    Item,
    Message,
    SmallTable,
)
from lorenz_dashboard.paths import PAGES

from .files import show_file_box
from .tables import displayable
from .text import escape_markdown

Places = dict[Form, DeltaGenerator]
"""Where on the page each place for later lies."""


def draw(form: Form) -> Places:
    """Draw the form's items here. Its places for later stay empty, until `draw_later`."""
    places: Places = {}
    for item in form.items:
        if isinstance(item, Form):
            places |= _draw_inner(item)
        else:
            _draw_item(item)
    return places


def draw_later(places: Places) -> None:
    for form, place in places.items():
        with place:
            draw(form)


@contextmanager
def drawn(form: Form | None = None) -> Iterator[Form]:
    """A form to fill, which is then drawn. After a fault too, so that its cause can still be corrected."""
    form = form or Form()
    try:
        yield form
    finally:
        draw(form)


def _arguments(look: Mapping[str, Any]) -> dict[str, Any]:
    arguments = dict(look)
    if look.get("icon"):
        arguments["icon"] = f":material/{look['icon']}:"
    if look.get("help"):
        arguments["help"] = escape_markdown(look["help"])
    return arguments


def _draw_inner(form: Form) -> Places:
    label, look = escape_markdown(form.label), _arguments(form.look)
    box: DeltaGenerator
    match form.layout:
        case "later":
            return {form: st.container()}
        case "entry":
            _draw_entry(form)
            return {}
        case "columns":
            places: Places = {}
            for column, inner in zip(st.columns(**look), form.items, strict=True):
                assert isinstance(inner, Form)
                with column:
                    places |= draw(inner)
            return places
        case "fold":
            box = st.expander(label, **look)
        case "popover":
            box = st.popover(label, **look)
        case "grid":
            box = st.grid(**look)
        case _:
            box = st.container(horizontal=form.layout == "row", **look)
    with box:
        return draw(form)


def _draw_item(item: Item) -> None:
    match item:
        case Field():
            _draw_field(item)
        case Message():
            _draw_message(item)
        case Button():
            _draw_button(item)
        case FileBox():
            show_file_box(item)
        case SmallTable():
            st.dataframe(displayable(item.frame), height=item.height, alt=item.description)
        case CsvDownload(name, content):
            label, icon = escape_markdown(name), ":material/download:"
            st.download_button(label, content, name, "text/csv", icon=icon, on_click="ignore")
        case FoldOnDemand():
            label, look = escape_markdown(item.label), _arguments(item.look)
            fold = st.expander(label, key=item.key, on_change="rerun", **look)
            if fold.open:
                with fold:
                    draw(item.contents())


def _draw_message(message: Message) -> None:
    text, look = escape_markdown(message.text), _arguments(message.look)
    if message.kind == "failed":
        st.caption(f":red[:material/error: {text}]", **look)
    elif message.kind == "heading":
        st.subheader(text, anchor=False, **look)
    else:
        writers: dict[str, Callable[..., Any]] = {
            "text": st.markdown,
            "caption": st.caption,
            "info": st.info,
            "warning": st.warning,
            "error": st.error,
        }
        writers[message.kind](text, **look)


def _press(button: Button) -> None:
    if button.takes:
        button.on_click(st.session_state[button.takes.key])
    else:
        button.on_click()


def _draw_button(button: Button) -> None:
    label, look = escape_markdown(button.label), _arguments(button.look)
    if not button.opens:
        st.button(label, key=button.key, on_click=_press, args=(button,), **look)
    elif st.button(label, key=button.key, **look):  # a callback cannot change the page
        _press(button)
        st.switch_page(PAGES / f"{button.opens}.py")


def _draw_entry(entry: Form) -> None:
    (box,), (button,) = entry.every(Field), entry.every(Button)

    def submit() -> None:
        _press(button)
        st.session_state[box.key] = ""

    with st.form(entry.label, border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        _draw_field(box)
        st.form_submit_button(escape_markdown(button.label), on_click=submit, **_arguments(button.look))


def _widget(field: Field) -> tuple[Callable[..., Any], dict[str, Any]]:
    """Streamlit's widget for a field, and the arguments that its kind needs."""
    listed: dict[str, Any] = {"options": field.options, "format_func": field.wording or str}
    index = None if field.may_be_blank else 0
    widgets: dict[str, tuple[Callable[..., Any], dict[str, Any]]] = {
        "select": (st.selectbox, listed | {"index": index}),
        "radio": (st.radio, listed | {"index": index}),
        "buttons": (st.segmented_control, listed | {"required": True}),
        "steps": (st.select_slider, listed | {"value": field.value}),
        "several": (st.multiselect, listed | {"default": field.value, "wrap": True}),
        "number": (
            st.number_input,
            {"value": None if field.may_be_blank else field.value, "format": "%.10g"},
        ),
        "reading": (st.number_input, {"format": "%.4g"}),
        "slider": (st.slider, {"value": field.value}),
        "switch": (st.toggle, {}),
        "text": (st.text_input, {"value": field.value}),
    }
    return widgets[field.kind]


def _draw_field(field: Field) -> None:
    widget, arguments = _widget(field)
    key, value, on_change = field.key, field.value, field.on_change
    # A widget that the browser mounts late misses a value sent once, so send it on every run: as the
    # widget's own default where it has one, since that does not disturb a drag or a half-typed word.
    # Sent outright, it can arrive late and undo a choice made meanwhile, so an empty one is not sent.
    implied = value is None or value is False or arguments.get("value", arguments.get("default")) is not None
    if not field.draft and (not implied or st.session_state.get(key, value) != value):
        st.session_state[key] = value
    if on_change:
        arguments["on_change"] = lambda: on_change(st.session_state[key])
    widget(escape_markdown(field.label), key=key, **arguments | _arguments(field.look))
