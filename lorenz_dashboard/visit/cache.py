"""Remembering results. Anything made from a visitor's own table stays with that visit."""

from collections.abc import Callable
from typing import Generic

from .memo import MOST_SHARED, Memo, Value
from .state import Visit


class Cache(Generic[Value]):
    """The most recently used values of one kind. Keys hold a digest of the whole table, never a sample.

    Values made from the examples have no `owner`, and everyone shares them. An owner keeps `most_each`.
    """

    def __init__(self, most_each: int = 3) -> None:
        self._most_each = most_each
        self._shared = Memo(MOST_SHARED)

    def _memo(self, owner: Visit | None) -> Memo:
        return owner.caches.setdefault(self, Memo(self._most_each)) if owner else self._shared

    def get(self, key: object, make: Callable[[], Value], *, owner: Visit | None) -> Value:
        return self._memo(owner).get(key, make)

    def forget(self, key: object, *, owner: Visit | None) -> None:
        self._memo(owner).forget(key)
