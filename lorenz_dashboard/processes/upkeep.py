"""What a long-lived process with many threads does as it starts, and from time to time."""

import ctypes
import gc
import importlib
from contextlib import suppress

_SLOW_LIBRARIES = ("statsmodels.genmod.generalized_linear_model", "scipy.optimize", "scipy.stats")


def import_in_advance(*more: str) -> None:
    """Import what the core imports late, and `more`. Call it before any visitor's thread starts.

    Two threads that import one large package can each see it half made.
    """
    for name in (*more, *_SLOW_LIBRARIES):
        importlib.import_module(name)
    gc.freeze()  # the libraries never become garbage, so collections need not look at them


def leave_full_collections_to_us() -> None:
    """In a busy server Python would make one every few seconds, and each holds up every page.

    Whoever calls this must call `release_memory` from time to time.
    """
    young, middle, _ = gc.get_threshold()
    gc.set_threshold(young, middle, 1_000_000)


def release_memory() -> None:
    gc.collect()
    with suppress(AttributeError, OSError, TypeError):  # only glibc has this, and only glibc needs it
        ctypes.CDLL(None).malloc_trim(0)
