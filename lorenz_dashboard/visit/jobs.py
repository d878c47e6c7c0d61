"""Slow work in the background, so that the page stays alive and one visitor cannot hold up the rest."""

import threading
import time
from typing import Generic

from lorenz_dashboard.processes.delegating import WorkerLost, delegate
from lorenz_dashboard.processes.pipe import Result, Work

_PATIENCE = 90  # seconds without a look before a job stops; a hidden browser tab looks once a minute


class _Stopped(Exception):
    pass


class Job(Generic[Result]):
    """Has the worker process run `work(progress)`, for as long as some visitor is waiting for it."""

    def __init__(self, work: Work[Result]) -> None:
        self.progress = 0.0
        self.result: Result | None = None
        self.error: Exception | None = None
        self.finished = threading.Event()
        self.stopped = False
        self._work: Work[Result] | None = work
        self._watchers: dict[object, float] = {}
        self._started = False
        self._lock = threading.Lock()

    @property
    def lost_its_worker(self) -> bool:
        return isinstance(self.error, WorkerLost)

    def watch(self, visitor: object) -> None:
        with self._lock:
            self._watchers[visitor] = time.monotonic()
            if not self._started:
                self._started = True
                threading.Thread(target=self._run, daemon=True).start()

    def stop_watching(self, visitor: object) -> None:
        with self._lock:
            self._watchers.pop(visitor, None)

    def _report(self, done: float) -> None:
        self.progress, now = done, time.monotonic()
        with self._lock:
            if now - max(self._watchers.values(), default=-1e9) > _PATIENCE:
                self.stopped = True
                raise _Stopped

    def _run(self) -> None:
        try:
            if self._work:
                self.result = delegate(self._work, self._report)
        except _Stopped:
            pass
        except Exception as error:
            self.error = error
        finally:
            self._work = None  # it holds the visitor's table
            self.finished.set()
