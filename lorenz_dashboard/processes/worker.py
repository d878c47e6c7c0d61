"""The worker process: it does each job that the server sends, and ends when the server does."""

import os
import signal
import sys
import threading
import time

from .logs import LoggedFault, is_expected, log_fault, log_warnings
from .pipe import Message, Pipe
from .turns import TURN_SECONDS, Turns
from .upkeep import import_in_advance, release_memory

_NICENESS = 10  # drawing pages comes first


class _Stopped(Exception):
    pass


class _Worker:
    def __init__(self, pipe: Pipe) -> None:
        self._pipe = pipe
        self._turns = Turns()
        self._wanted: set[int] = set()
        self._restore_filters = log_warnings()

    def serve(self) -> None:
        for message in self._pipe.receive():
            if message.kind == "start":
                self._wanted.add(message.job)
                threading.Thread(target=self._run, args=(message,), daemon=True).start()
            else:
                self._wanted.discard(message.job)
            del message  # it holds a visitor's table, and the next may be long in coming

    def _run(self, request: Message) -> None:
        job = request.job
        self._turns.take(job)
        try:
            self._pipe.send(job, "result", self._result_of(request))
        except _Stopped:
            pass
        except Exception as error:
            if not is_expected(error):
                log_fault(error)
            self._pipe.send(job, "error", error if is_expected(error) else LoggedFault())
        finally:
            self._turns.give_up(job)
            self._wanted.discard(job)
        if not self._wanted:
            self._restore_filters()
            release_memory()

    def _result_of(self, request: Message) -> object:
        job, turn_began = request.job, time.monotonic()

        def report(done: float) -> None:
            nonlocal turn_began
            if time.monotonic() - turn_began > TURN_SECONDS:
                self._pipe.send(job, "progress", done)
                self._turns.give_up(job)
                self._turns.take(job)
                turn_began = time.monotonic()
            if job not in self._wanted:
                raise _Stopped

        return request.open()(report)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server
    pipe = Pipe(sys.stdin.buffer, os.fdopen(os.dup(sys.stdout.fileno()), "wb"))
    with open(os.devnull, "wb") as nowhere:  # what a library prints would garble the pipe, and may quote data
        os.dup2(nowhere.fileno(), sys.stdout.fileno())
    import_in_advance("lorenz_dashboard.analysis.compute")
    if sys.platform != "win32":  # there, the server sets the priority
        os.nice(_NICENESS)
    _Worker(pipe).serve()
    os._exit(0)  # at once, whatever the jobs are doing


if __name__ == "__main__":
    main()
