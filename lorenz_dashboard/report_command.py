"""`lorenz-lab report`: the files that it reads and writes, and what it says on the terminal."""

import re
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TextIO

import lorenz_core as lc

from . import pipeline
from .analysis.compute import Progress
from .exports.document import Document
from .exports.formats import FORMATS, write_brief
from .exports.saved import ATTACHMENTS, load
from .visit.source import Source

_FAILED, _INTERRUPTED = 1, 130  # the second is what a shell gives for Ctrl-C
# What a terminal would obey and not show: control codes, line separators and changes of writing direction.
_CONTROL_CHARACTERS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def run(options: Namespace) -> int:
    """Carry out the command, and give its exit status."""
    try:
        document = _write_report(options)
    except lc.DataError as error:
        reasons = error.reasons if isinstance(error, pipeline.CannotRepeat) else [str(error)]
        for reason in reasons:
            _say(f"Error: {reason}", sys.stderr)
        _say(f"Nothing was written. {getattr(error, 'way_out', '')}".strip(), sys.stderr)
        return _FAILED
    except KeyboardInterrupt:
        _say("Stopped. Nothing was written.", sys.stderr)
        return _INTERRUPTED
    _say(document.origin, sys.stdout)
    for warning in dict.fromkeys(n.message for n in document.blocks(lc.Note) if n.severity == "warning"):
        _say(f"Warning: {warning}", sys.stdout)
    _say(document.report.finding, sys.stdout)
    _say(f"Wrote {options.output}", sys.stdout)
    return 0


def _write_report(options: Namespace) -> Document:
    paths = {"upload": options.table} | {slot: getattr(options, slot) for slot in ATTACHMENTS}
    paths = {slot: path for slot, path in paths.items() if path}
    write = _writer_for(options.output, brief=options.brief)
    saved = load(_read(options.saved))
    files = {slot: Source(_name_of(path), _read(path)) for slot, path in paths.items()}
    _check_output(options.output, inputs=[options.saved, *paths.values()])
    if options.brief and saved.page != "screening":
        raise lc.DataError("only the screening planner has a brief", "Leave out --brief.")
    with _progress(sys.stderr) as progress:
        choices = pipeline.repeat(saved, files)
        document = pipeline.take_away(choices, pipeline.work_out(choices, progress)).document
        if options.brief and not document.report.brief:
            raise lc.DataError("this analysis has no brief", "Leave out --brief.")
        content = write(document)
    _write(options.output, content)
    return document


def _writer_for(output: Path, *, brief: bool) -> Callable[[Document], bytes]:
    writers = {"html": write_brief} if brief else {each.extension: each.write for each in FORMATS}
    if writer := writers.get(output.suffix.lower().removeprefix(".")):
        return writer
    endings = " or ".join(f".{extension}" for extension in writers)
    raise lc.DataError(f'"{output}" is not a kind of file that can be written', f"End its name in {endings}.")


def _check_output(output: Path, inputs: list[Path]) -> None:
    """Before the work, which can take minutes."""
    with _explained(f'"{output}" cannot be written'):
        if not output.parent.is_dir():
            raise lc.DataError(f'there is no folder "{output.parent}"', "Make it, or choose another.")
        if output.exists() and any(map(output.samefile, inputs)):
            raise lc.DataError(f'"{output}" is one of the files to be read', "Give the report another name.")


def _name_of(path: Path) -> str:
    """A name may hold bytes that are no text, and it is written into the report."""
    return path.name.encode(errors="replace").decode()


def _read(path: Path) -> bytes:
    with _explained(f'"{path}" cannot be read'):
        return path.read_bytes()


def _write(output: Path, content: bytes) -> None:
    """In one step, so that a full disk leaves last year's report as it was."""
    with _explained(f'"{output}" cannot be written'), TemporaryDirectory(dir=output.parent) as folder:
        draft = Path(folder, output.name)
        draft.write_bytes(content)
        draft.replace(output)


@contextmanager
def _explained(cause: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise lc.DataError(cause, f"{error.strerror}.") from None


@contextmanager
def _progress(stream: TextIO) -> Iterator[Progress]:
    """One line that rewrites itself and is wiped at the end. A log or a pipe gets none."""
    shown = ""

    def show(text: str) -> None:
        nonlocal shown
        if stream.isatty() and text != shown:
            print(f"\r{text.ljust(len(shown))}\r", end="", file=stream, flush=True)
            shown = text

    show("Reading the table")
    try:
        yield lambda done: show(f"Working out the intervals: {done:.0%}")
    finally:
        show("")


def _say(text: str, stream: TextIO) -> None:
    """One line of plain text. A character that the console lacks is spelled out, as \\u0141 is."""
    encoding = stream.encoding or "utf-8"
    plain = _CONTROL_CHARACTERS.sub(" ", text)
    print(plain.encode(encoding, "backslashreplace").decode(encoding), file=stream)
