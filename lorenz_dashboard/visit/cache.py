"""Remembering work. Anything made from a visitor's own table stays in that visitor's session."""

import threading
from collections.abc import Callable
from typing import Generic, TypeVar

from cachetools import LRUCache

from .state import current_visit

Value = TypeVar("Value")
_MOST_SHARED = 100


class Cache(Generic[Value]):
    """The most recently used values of one kind. Keys hold a digest of the whole table, never a sample.

    Values made from the examples are `shared` by everyone; of the rest, each visitor keeps `most_each`.
    """

    def __init__(self, most_each: int = 3) -> None:
        self._most_each = most_each
        self._shared: LRUCache[object, Value] = LRUCache(_MOST_SHARED)
        self._lock = threading.Lock()

    def _values(self, shared: bool) -> LRUCache[object, Value]:
        if shared:
            return self._shared
        return current_visit().caches.setdefault(self, LRUCache(self._most_each))

    def get(self, key: object, make: Callable[[], Value], *, shared: bool) -> Value:
        values = self._values(shared)
        with self._lock:
            if key in values:
                return values[key]
        value = make()
        with self._lock:
            return values.setdefault(key, value)

    def forget(self, key: object, *, shared: bool) -> None:
        values = self._values(shared)
        with self._lock:
            values.pop(key, None)
