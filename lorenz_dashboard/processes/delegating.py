"""The server's side of the worker process. In a thread, slow work would take the interpreter from pages.

The worker is a fresh interpreter on every system. `multiprocessing` is not used, because it would run the
main script again in the worker, and under Streamlit that is whichever page ran last.
"""

import itertools
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from queue import SimpleQueue

from .pipe import Message, Pipe, Result, Work

_LOW_PRIORITY = getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0)  # only Windows has it


class WorkerLost(Exception):
    """The worker ended, or could not start. The next job starts another."""


class _Worker:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
            creationflags=_LOW_PRIORITY,
        )
        assert self._process.stdin and self._process.stdout
        self._pipe = Pipe(self._process.stdout, self._process.stdin)
        self._numbers = itertools.count()
        self._inboxes: dict[int, SimpleQueue[Message | None]] = {}  # None says that the worker has gone
        self.is_lost = False
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        for message in self._pipe.receive():
            if inbox := self._inboxes.get(message.job):
                inbox.put(message)
            del message, inbox  # they hold a visitor's results, and the next may be long in coming
        self.is_lost = True
        for waiting in list(self._inboxes.values()):
            waiting.put(None)
        self._process.kill()
        self._process.wait()
        self._pipe.close()

    def run(self, work: Work[Result], progress: Callable[[float], None]) -> Result:
        job = next(self._numbers)
        inbox = self._inboxes[job] = SimpleQueue()
        try:
            self._pipe.send(job, "start", work)
            while not self.is_lost and (message := inbox.get()):
                if message.kind == "result":
                    return message.open()
                if message.kind == "error":
                    raise message.open()
                progress(message.open())
            raise WorkerLost
        finally:
            del self._inboxes[job]
            self._pipe.send(job, "stop")


_worker: _Worker | None = None
_starting = threading.Lock()


def _living_worker() -> _Worker:
    global _worker
    with _starting:
        if _worker is None or _worker.is_lost:
            try:
                _worker = _Worker()
            except OSError:
                raise WorkerLost from None
        return _worker


def delegate(work: Work[Result], progress: Callable[[float], None]) -> Result:
    """Have the worker do `work`, and wait for it. If `progress` raises an exception, the work stops."""
    return _living_worker().run(work, progress)
