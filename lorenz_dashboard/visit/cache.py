"""Remembering work. Anything made from a visitor's own table stays in that visitor's session."""

import threading
from collections import OrderedDict
from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

T = TypeVar("T")


class Shelf:
    """The most recently used values. Keys hold a digest of the whole table, never a sample of it."""

    def __init__(self, most: int) -> None:
        self._most, self._lock = most, threading.Lock()
        self._values: OrderedDict[object, Any] = OrderedDict()

    def get(self, key: object, make: Callable[[], T]) -> T:
        with self._lock:
            if key in self._values:
                self._values.move_to_end(key)
                return self._values[key]
        value = make()
        with self._lock:
            value = self._values.setdefault(key, value)
            while len(self._values) > self._most:
                self._values.popitem(last=False)
        return value

    def forget(self, key: object) -> None:
        with self._lock:
            self._values.pop(key, None)


_SHARED: dict[str, Shelf] = {}


def shelf(name: str, *, shared: bool, most: int = 3) -> Shelf:
    """One kind of value's shelf: everyone's for the examples, or else this visitor's, which holds `most`."""
    if shared:
        return _SHARED.setdefault(name, Shelf(100))
    return st.session_state.setdefault("shelves", {}).setdefault(name, Shelf(most))
