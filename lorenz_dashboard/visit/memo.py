"""Remembering values: the most recently used of one kind, or one for each object that is still alive."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from cachetools import LRUCache, cached

Value = TypeVar("Value")
Subject = TypeVar("Subject", bound=Hashable)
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


def while_it_lives(function: Callable[[Subject], Value]) -> Callable[[Subject], Value]:
    """The function, remembering its value for an object for as long as something else holds that object."""
    return cached(WeakKeyDictionary(), key=lambda subject: subject, lock=threading.Lock())(function)
