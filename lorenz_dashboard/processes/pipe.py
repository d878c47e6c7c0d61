"""The messages between the server and its worker, which travel through the worker's standard streams.

They are pickles, but each is written by our own process at the other end. No upload is ever unpickled.
"""

import pickle
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import IO, Any, Literal, NamedTuple, TypeAlias, TypeVar

Result = TypeVar("Result")
Work: TypeAlias = Callable[[Callable[[float], None]], Result]
"""Slow work, which is given a function to call with the share that it has done. It must be picklable."""

Kind: TypeAlias = Literal["start", "stop", "progress", "result", "error"]


class Message(NamedTuple):
    """The content stays packed until its job opens it, so that one job's fault cannot break the pipe."""

    job: int
    kind: Kind
    packed: bytes

    def open(self) -> Any:
        return pickle.loads(self.packed)


class Pipe:
    """One end of it. Any thread may send, and one thread receives."""

    def __init__(self, incoming: IO[bytes], outgoing: IO[bytes]) -> None:
        self._incoming, self._outgoing = incoming, outgoing
        self._sending = threading.Lock()

    def send(self, job: int, kind: Kind, content: object = None) -> None:
        """If the other process has gone, the message is dropped: the receiving thread deals with that."""
        message = Message(job, kind, pickle.dumps(content))
        with self._sending, suppress(OSError, ValueError):
            pickle.dump(message, self._outgoing)
            self._outgoing.flush()

    def receive(self) -> Iterator[Message]:
        """Each message, until the other process has gone."""
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                yield pickle.load(self._incoming)

    def close(self) -> None:
        with self._sending, suppress(OSError):
            self._incoming.close()
            self._outgoing.close()
