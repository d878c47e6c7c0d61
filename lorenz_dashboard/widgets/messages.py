"""Notes and errors on the screen."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import streamlit as st

import lorenz_core as lc
from lorenz_dashboard.processes.logs import log_fault
from lorenz_dashboard.reports.naming import ColumnNames

from .text import escape_markdown


def show_error(error: Exception, names: ColumnNames | None = None) -> None:
    if isinstance(error, lc.DataError):
        message = names.in_text(str(error)) if names else str(error)
        st.error(escape_markdown(message), icon=":material/error:")
    elif isinstance(error, MemoryError):
        st.error(
            "This needs more memory than the server has. Use fewer rows or columns.", icon=":material/error:"
        )
    else:
        log_fault(error)
        st.error(
            "Lorenz Lab hit a fault of its own with these settings. Your table and choices are kept: try"
            " other columns or options. The server's log shows where it happened, without your data.",
            icon=":material/bug_report:",
        )


@contextmanager
def guarded() -> Iterator[None]:
    """Turn any failure into a message, never a traceback."""
    try:
        yield
    except Exception as error:
        show_error(error)


def show_notes(notes: Iterable[lc.Note]) -> None:
    """Warnings first and in colour, then the rest."""
    distinct = list(dict.fromkeys(notes))
    warnings = [escape_markdown(note.message) for note in distinct if note.severity == "warning"]
    others = [escape_markdown(note.message) for note in distinct if note.severity != "warning"]
    if warnings:
        st.warning(_bullets(warnings) if len(warnings) > 1 else warnings[0])
    if others:
        st.markdown(_bullets(others))


def _bullets(lines: list[str]) -> str:
    return "\n".join(f"- {line}" for line in lines)
