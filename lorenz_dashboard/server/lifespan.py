"""What the server process does apart from its pages: before the first visitor, and on a timer."""

import asyncio
import threading
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager

from lorenz_dashboard.processes.logs import log_warnings
from lorenz_dashboard.processes.upkeep import import_in_advance, leave_full_collections_to_us, release_memory

from . import privacy
from .address import address
from .examples import work_out_examples

READY = threading.Event()
_SWEEP_SECONDS = 10
_RELEASE_SECONDS = 30  # releasing memory holds up every page for about a quarter of a second


async def _every(seconds: float, *chores: Callable[[], None]) -> None:
    while True:
        await asyncio.sleep(seconds)
        for chore in chores:
            chore()


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    privacy.stop_address_look_ups()
    privacy.keep_uploads_off_disk()
    import_in_advance("lorenz_dashboard.run.page", "plotly.graph_objects")
    restore_filters = log_warnings()
    sweeper = asyncio.create_task(_every(_SWEEP_SECONDS, privacy.drop_expired_sessions, restore_filters))
    leave_full_collections_to_us()
    releaser = asyncio.create_task(_every(_RELEASE_SECONDS, release_memory))
    print(f"Lorenz Lab is at {address()} (Ctrl+C stops it)", flush=True)
    READY.set()
    examples = asyncio.create_task(work_out_examples())
    yield
    for task in (examples, sweeper, releaser):
        task.cancel()
