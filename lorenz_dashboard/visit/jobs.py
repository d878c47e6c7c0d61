"""Slow work in the background, so that the page stays alive and one visitor cannot hold up the rest."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import streamlit as st

from .cache import shelf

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


class Job:
    """Runs `work(progress)` for as long as some visitor is waiting for it."""

    def __init__(self, work: Callable[[Callable[[float], None]], Any]) -> None:
        self.progress = 0.0
        self.result: Any = None
        self.error: Exception | None = None
        self.finished = threading.Event()
        self.stopped = False
        self._work: Any = work
        self._watchers: dict[object, float] = {}
        self._started = False
        self._since = 0.0
        self._lock = threading.Lock()

    def watch(self, visitor: object) -> None:
        with self._lock:
            self._watchers[visitor] = time.monotonic()
            if not self._started:
                self._started = True
                threading.Thread(target=self._run, daemon=True).start()

    def leave(self, visitor: object) -> None:
        with self._lock:
            self._watchers.pop(visitor, None)

    def _report(self, done: float) -> None:
        self.progress, now = done, time.monotonic()
        with self._lock:
            if now - max(self._watchers.values(), default=-1e9) > _PATIENCE:
                self.stopped = True
                raise _Stopped
        if now - self._since > _SLICE:
            _TURNS.give_up(self)
            _TURNS.take(self)
            self._since = time.monotonic()

    def _run(self) -> None:
        _TURNS.take(self)
        self._since = time.monotonic()
        try:
            self.result = self._work(self._report)
        except _Stopped:
            pass
        except Exception as error:
            self.error = error
        finally:
            self._work = None
            _TURNS.give_up(self)
            self.finished.set()


def visitor() -> object:
    return st.session_state.setdefault("visitor", object())


def start(key: object, work: Callable[[Callable[[float], None]], Any], *, shared: bool) -> Job:
    """The job for `key`: finished, under way, or started now."""
    jobs = shelf("jobs", shared=shared, most=4)
    if jobs.get(key, lambda: Job(work)).stopped:
        jobs.forget(key)
    job = jobs.get(key, lambda: Job(work))
    if not job.finished.is_set():
        job.watch(visitor())
        st.session_state.setdefault("watching", set()).add(job)
        st.session_state.setdefault("wanted", set()).add(job)
    return job


@contextmanager
def visit() -> Iterator[None]:
    """Round one run of a page: afterwards, the visitor stops waiting for jobs that it did not ask for."""
    watching, me = st.session_state.setdefault("watching", set()), visitor()
    wanted: set[Job] = set()
    st.session_state["wanted"] = wanted
    interrupted = True
    try:
        yield
        interrupted = False
    except Exception:
        interrupted = False
        raise
    finally:
        # A run cut short by the next one has not had its say.
        for job in () if interrupted else watching - wanted:
            job.leave(me)
            watching.discard(job)
