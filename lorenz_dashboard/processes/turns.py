"""Sharing one core among the worker's jobs."""

import threading
from collections import deque

TURN_SECONDS = 0.1
_LONGEST_TURN = 1.0  # a job that cannot pause, such as one large model fit, must not keep the others waiting


class Turns:
    """One job computes at a time, first come first served, which leaves a core for drawing pages."""

    def __init__(self) -> None:
        self._queue: deque[object] = deque()
        self._changed = threading.Condition()

    def take(self, job: object) -> None:
        with self._changed:
            self._queue.append(job)
            while job in self._queue and self._queue[0] is not job:  # one slow to wake can be passed over
                holder = self._queue[0]
                if not self._changed.wait(_LONGEST_TURN) and self._queue and self._queue[0] is holder:
                    self._queue.popleft()
                    self._changed.notify_all()

    def give_up(self, job: object) -> None:
        with self._changed:
            if job in self._queue:
                self._queue.remove(job)
            self._changed.notify_all()
