"""Slow work in the background, so that the page stays alive and one visitor cannot hold up the rest."""

import threading
import time
from collections import deque
from collections.abc import Callable
from typing import Generic, TypeAlias, TypeVar

Result = TypeVar("Result")
Work: TypeAlias = Callable[[Callable[[float], None]], Result]
"""Slow work, which is given a function to call with the share that it has done."""

_PATIENCE = 90  # seconds without a look before a job stops; a hidden browser tab looks once a minute
_SLICE = 0.1


class _Stopped(Exception):
    pass


class _Turns:
    """One job computes at a time, first come first served, which leaves a core for drawing pages."""

    def __init__(self) -> None:
        self._queue: deque[object] = deque()
        self._changed = threading.Condition()

    def take(self, job: object) -> None:
        with self._changed:
            self._queue.append(job)
            # A job that cannot pause, such as one large model fit, must not keep the others waiting.
            while self._queue[0] is not job:
                holder = self._queue[0]
                if not self._changed.wait(10 * _SLICE) and self._queue[0] is holder:
                    self._queue.popleft()
                    self._changed.notify_all()

    def give_up(self, job: object) -> None:
        with self._changed:
            if job in self._queue:
                self._queue.remove(job)
            self._changed.notify_all()


_TURNS = _Turns()


class Job(Generic[Result]):
    """Runs `work(progress)` for as long as some visitor is waiting for it."""

    def __init__(self, work: Work[Result]) -> None:
        self.progress = 0.0
        self.result: Result | None = None
        self.error: Exception | None = None
        self.finished = threading.Event()
        self.stopped = False
        self._work: Work[Result] | None = work
        self._watchers: dict[object, float] = {}
        self._started = False
        self._turn_began = 0.0
        self._lock = threading.Lock()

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
        if now - self._turn_began > _SLICE:
            _TURNS.give_up(self)
            _TURNS.take(self)
            self._turn_began = time.monotonic()

    def _run(self) -> None:
        _TURNS.take(self)
        self._turn_began = time.monotonic()
        try:
            if self._work:
                self.result = self._work(self._report)
        except _Stopped:
            pass
        except Exception as error:
            self.error = error
        finally:
            self._work = None  # it holds the visitor's table
            _TURNS.give_up(self)
            self.finished.set()
