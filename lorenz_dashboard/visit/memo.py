"""The most recently used values of one kind."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar

from cachetools import LRUCache

Value = TypeVar("Value")
MOST_SHARED = 100
"""How many values of one kind are kept for the examples, which all visitors share."""


class Memo:
    """Safe to share between threads. Two that ask at once may both make a value, and both get the first."""

    def __init__(self, most: int) -> None:
        self.values: LRUCache[object, Any] = LRUCache(most)
        self._lock = threading.Lock()

    def get(self, key: object, make: Callable[[], Value]) -> Value:
        with self._lock:
            if key in self.values:
                return self.values[key]
        value = make()
        with self._lock:
            return self.values.setdefault(key, value)

    def forget(self, key: object) -> None:
        with self._lock:
            self.values.pop(key, None)

    def clear(self) -> None:
        with self._lock:
            self.values.clear()
