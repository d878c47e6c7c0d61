"""What the server process does apart from its pages: before the first visitor, and on a timer."""

import asyncio
import ctypes
import gc
import importlib
import threading
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress

from . import privacy
from .address import address
from .examples import work_out_examples
from .warning_log import log_warnings

READY = threading.Event()
_SWEEP_SECONDS = 10
_SLOW_IMPORTS = (
    "lorenz_dashboard.run.page",
    "plotly.graph_objects",
    "statsmodels.genmod.generalized_linear_model",
    "scipy.optimize",
)


def _warm_up() -> None:
    """Work that the first visitor should not wait for."""
    # Not in visitors' threads, since two that import one large package can each see it half made.
    for name in _SLOW_IMPORTS:
        importlib.import_module(name)


def _release_memory() -> None:
    gc.collect()
    with suppress(AttributeError, OSError, TypeError):  # only glibc has this, and only glibc needs it
        ctypes.CDLL(None).malloc_trim(0)


async def _sweep(*chores: Callable[[], None]) -> None:
    while True:
        await asyncio.sleep(_SWEEP_SECONDS)
        for chore in chores:
            chore()


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    privacy.stop_address_look_ups()
    privacy.keep_uploads_off_disk()
    _warm_up()
    restore_filters = log_warnings()
    gc.freeze()  # the libraries never become garbage, so collections need not look at them
    sweeper = asyncio.create_task(_sweep(privacy.drop_expired_sessions, _release_memory, restore_filters))
    print(f"Lorenz Lab is at {address()} (Ctrl+C stops it)", flush=True)
    READY.set()
    examples = asyncio.create_task(work_out_examples())
    yield
    examples.cancel()
    sweeper.cancel()
