"""Silencing a library's warnings in one thread.

`warnings.catch_warnings` swaps the filters of the whole process, so it silences other threads too, and two
threads that use it at once can leave it in force for good.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_QUIET = ContextVar("quiet", default=False)


class _MatchesWhileQuiet(type):
    def __subclasscheck__(cls, subclass: type) -> bool:
        return _QUIET.get()


class _Silenced(Warning, metaclass=_MatchesWhileQuiet):
    """To a filter, every warning is of this kind inside `quietly`, and none is outside it."""


@contextmanager
def quietly() -> Iterator[None]:
    """Ignore the warnings that this thread raises."""
    warnings.simplefilter("ignore", _Silenced)  # each time, so that it comes before filters added since
    before = _QUIET.set(True)
    try:
        yield
    finally:
        _QUIET.reset(before)
