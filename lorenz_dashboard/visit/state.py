"""All that is remembered for one visitor. Widgets apart, nothing else is kept in Streamlit's session."""

import secrets
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import streamlit as st
from cachetools import LRUCache

from .jobs import Job
from .source import AwaitedFile, Source

SESSION_KEY = "visit"


@dataclass(eq=False)
class Visit:
    # What the visitor has set: for each scope, such as one page with one table, a value by control name.
    settings: dict[str, dict[str, Any]] = field(default_factory=dict)
    # Their own files, by slot. They outlive the widgets, which lose their contents with the page.
    sources: dict[str, Source] = field(default_factory=dict)
    awaited: dict[str, AwaitedFile] = field(default_factory=dict)
    # Part of every file widget's key, since only a new key empties one.
    uploader_round: int = 0
    # The cells that each editable grid started from, which must not change while it is on the page.
    grid_starts: dict[str, pd.DataFrame] = field(default_factory=dict)
    pages_seen: set[str] = field(default_factory=set)
    # The large analysis whose intervals the visitor has asked for.
    intervals_wanted_for: object = None
    # What each saved analysis holds, by its page and whether it has the data. unsaved.py writes it.
    saved: dict[tuple[str, bool], set[str]] = field(default_factory=dict)
    # For widgets/leaving.py: a name by which a tab tells this visit from its last, and what it has found.
    name: str = field(default_factory=lambda: secrets.token_hex(8))
    leaving_turn: int = 0
    lost_table: bool = False
    caches: dict[object, LRUCache[object, Any]] = field(default_factory=dict)
    jobs_watched: set[Job[Any]] = field(default_factory=set)
    jobs_of_this_run: set[Job[Any]] = field(default_factory=set)
    # Stands for the visitor in a shared job, which must not keep their tables alive.
    token: object = field(default_factory=object)

    def settings_of(self, scope: str) -> dict[str, Any]:
        return self.settings.setdefault(scope, {})


def current_visit() -> Visit:
    if SESSION_KEY not in st.session_state:
        st.session_state[SESSION_KEY] = Visit()
    return st.session_state[SESSION_KEY]
