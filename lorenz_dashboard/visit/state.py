"""All that is remembered for one visitor."""

import secrets
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from .jobs import Job
from .memo import Memo
from .source import AwaitedFile, Source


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
    # The scopes whose reading the visitor has confirmed. Then, as a scope and a file's digest, the readings
    # that came from a saved analysis, and those whose check is on the screen.
    confirmed: set[str] = field(default_factory=set)
    trusted: set[tuple[str, str]] = field(default_factory=set)
    checking: set[tuple[str, str]] = field(default_factory=set)
    # What a saved analysis set, by scope, to tell which of it could not be used.
    restored: dict[str, dict[str, Any]] = field(default_factory=dict)
    pages_seen: set[str] = field(default_factory=set)
    # The large analysis whose intervals the visitor has asked for.
    intervals_wanted_for: object = None
    # What each saved analysis holds, by its page and whether it has the data. unsaved.py writes it.
    saved: dict[tuple[str, bool], set[str]] = field(default_factory=dict)
    # For widgets/leaving.py: a name by which a tab tells this visit from its last, and what it has found.
    name: str = field(default_factory=lambda: secrets.token_hex(8))
    leaving_turn: int = 0
    lost_table: bool = False
    caches: dict[object, Memo] = field(default_factory=dict)
    jobs_watched: set[Job[Any]] = field(default_factory=set)
    jobs_of_this_run: set[Job[Any]] = field(default_factory=set)
    # Stands for the visitor in a shared job, which must not keep their tables alive.
    token: object = field(default_factory=object)

    def settings_of(self, scope: str) -> dict[str, Any]:
        return self.settings.setdefault(scope, {})

    def put_source(self, slot: str, source: Source | None) -> None:
        """Fill or empty a slot. What was worked out from its last file is let go."""
        if last := self.sources.pop(slot, None):
            last.forget()
        if source:
            self.sources[slot] = source

    def add_file(self, slot: str, name: str, content: bytes) -> Source:
        """A file that a reopened analysis awaits is read as it was when saved."""
        source = Source(name, content)
        self.put_source(slot, source)
        if slot == "upload":
            self.settings_of("visitor")["mode"] = "upload"
        if slot in self.awaited and self.awaited[slot].digest == source.digest:
            source.choices = dict(self.awaited.pop(slot).choices)
        return source

    def remove_file(self, slot: str) -> None:
        """Nothing made from it stays, not even a join that another file remembers."""
        for source in self.sources.values():
            source.forget()
        self.sources.pop(slot, None)
        self.awaited.pop(slot, None)
        self.caches.clear()
        self.uploader_round += 1
