"""Running the unpacker on a file's bytes, through pipes and under caps on memory and time."""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

from lorenz_core.results import DataError

from . import limits
from .unpacker import STARTED

PROTECTED = ("the file is protected by a password", "Open it, remove the password, and save a copy.")
# One thread and the plain allocator, since thread pools and arenas would use up the cap on memory.
_LEAN = {"OPENBLAS_NUM_THREADS": "1", "ARROW_DEFAULT_MEMORY_POOL": "system", "RUST_BACKTRACE": "0"}


def unpack(data: bytes, kind: str, described: str, **options: Any) -> tuple[dict[str, Any], memoryview]:
    """The unpacker's reply and the bytes that follow it. `described` names the format in messages."""
    request = {
        "kind": kind,
        "rows": limits.MAX_ROWS,
        "columns": limits.MAX_COLUMNS,
        "cells": limits.MAX_CELLS,
        "unpacked": limits.MAX_UNPACKED_BYTES,
        "memory": limits.MAX_UNPACKING_MEMORY,
        **options,
    }
    command = [sys.executable or "", "-P", str(Path(__file__).with_name("unpacker.py")), json.dumps(request)]
    try:
        done = subprocess.run(
            command,
            input=data,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            timeout=limits.MAX_UNPACKING_SECONDS,
            env=os.environ | _LEAN,
            check=False,
        )
    except OSError:
        raise _not_started(described) from None
    except subprocess.TimeoutExpired as late:
        if STARTED not in (late.stdout or b""):
            raise _not_started(described) from None
        cause = f"the {described} takes more than {limits.MAX_UNPACKING_SECONDS} seconds to unpack"
        raise DataError(cause, "Save the table as CSV, which is quicker to read.") from None

    if STARTED not in done.stdout:
        raise _not_started(described)
    start = done.stdout.index(STARTED) + len(STARTED)
    end = done.stdout.find(b"\n", start)
    crashed = done.returncode or end < 0
    reply: dict[str, Any] = {"error": "MemoryError"} if crashed else json.loads(done.stdout[start:end])
    error = reply.get("error", "").lower()
    if error.startswith(("importerror", "modulenotfound")):
        raise _not_started(described)
    if "password" in error or "encrypt" in error:
        raise DataError(*PROTECTED)
    if any(sign in error for sign in ("memory", "alloc", "limit exceeded")):
        raise DataError(
            f"the {described} unpacks to more than fits in memory, or is damaged",
            "Copy just the table into a new file, or save it as CSV. "
            "One stray cell far from the table can cause this.",
        )
    if "encoding" in error or "unicode" in error or "byte sequence" in error:
        raise DataError(
            f"the text in the {described} is not stored in the way that the file says (its encoding)",
            "Save it again as UTF-8.",
        )
    if kind == "r" and "robjecttype" in error:
        raise DataError(
            "the R file holds a kind of object that cannot be read, or is damaged",
            "In R, save the data frame alone with saveRDS(), or as CSV.",
        )
    if error:
        raise DataError(
            f"the {described} cannot be read: it may be damaged, cut short or far too large",
            "Save or download it again, or save the table as CSV.",
        )
    limits.check_shape(*reply.get("shape", (0, 0)))
    limits.check_unpacked(reply.get("unpacked", 0))
    return reply, memoryview(done.stdout)[end + 1 :]


def _not_started(described: str) -> DataError:
    return DataError(
        f"the program that reads a {described} could not start, which is no fault of the file",
        "Try again, or save the table as CSV. If it keeps happening, the computer that runs Lorenz Lab "
        "is short of memory or its installation is incomplete.",
    )
