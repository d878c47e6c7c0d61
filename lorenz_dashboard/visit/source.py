"""The table that a page works on: an example, an upload, or cells that were typed or pasted."""

import hashlib
from dataclasses import dataclass, field
from functools import cache

import lorenz_core as lc
from lorenz_dashboard.paths import DATA

from .cache import shelf


@dataclass(eq=False)
class Source:
    """A file's bytes, held in memory only, and the visitor's answers about how to read them."""

    name: str
    content: bytes
    example: str | None = None
    choices: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.digest = hashlib.sha256(self.content).hexdigest()

    @property
    def key(self) -> tuple[object, ...]:
        return self.digest, self.name, tuple(sorted(self.choices.items()))

    def read(self) -> lc.Table:
        """The table under the current choices. Choices that no longer apply, as after an edit, are
        dropped.
        """
        try:
            return self._read(self.choices)
        except lc.DataError:
            if not self.choices:
                raise
        kept: dict[str, str] = {}
        while True:
            table = self._read(kept)
            offered = (
                d for d in table.decisions if d.key not in kept and self.choices.get(d.key) in d.options
            )
            if not (decision := next(offered, None)):
                self.choices = kept
                return table
            kept = {**kept, decision.key: self.choices[decision.key]}

    def _read(self, choices: dict[str, str]) -> lc.Table:
        def attempt() -> lc.Table | lc.DataError:
            try:
                return lc.read_table(self.content, name=self.name, choices=choices)
            except lc.DataError as error:
                return lc.DataError(error.cause, error.remedy, column=error.column, rows=error.rows)

        key = self.digest, self.name, tuple(sorted(choices.items()))
        read = shelf("tables", shared=self.example is not None).get(key, attempt)
        if isinstance(read, lc.DataError):
            raise read
        return read


def own_scope(columns: list[str]) -> str:
    """Names a visitor's settings for a table: a corrected file with the same columns keeps them."""
    return f"own-{hashlib.sha256(repr(columns).encode()).hexdigest()[:12]}"


NO_TABLE = Source("no table", b"nothing\n0\n", example="none")


@cache
def example_source(name: str) -> Source:
    return Source(f"{name}.csv", (DATA / f"{name}.csv").read_bytes(), example=name)
