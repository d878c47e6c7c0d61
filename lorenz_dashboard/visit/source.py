"""The file that a page works on: an example, an upload, or cells that were typed or pasted."""

import hashlib
from dataclasses import dataclass, field
from functools import cache

from lorenz_dashboard.paths import DATA

from .memo import MOST_SHARED, Memo


@dataclass(eq=False)
class Source:
    """A file's bytes, held in memory only, and the visitor's answers about how to read them.

    It remembers what is made from it, so that is shared exactly when the file is: for an example.
    """

    name: str
    content: bytes
    example: str | None = None
    choices: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.digest = hashlib.sha256(self.content).hexdigest()
        self.readings = Memo(3)
        self.loaded = Memo(3)
        # One for each step of a page, or every run would redo them all.
        self.reshaped = Memo(MOST_SHARED if self.is_example else 14)
        self.facts = Memo(MOST_SHARED)

    def forget(self) -> None:
        for memo in (self.readings, self.loaded, self.reshaped, self.facts):
            memo.clear()

    @property
    def is_example(self) -> bool:
        return self.example is not None


@dataclass(frozen=True)
class AwaitedFile:
    """A file that a reopened analysis was saved without, and how it was read."""

    name: str
    digest: str
    choices: dict[str, str]


def own_scope(columns: list[str]) -> str:
    """Names a visitor's settings for a table: a corrected file with the same columns keeps them."""
    return f"own-{hashlib.sha256(repr(columns).encode()).hexdigest()[:12]}"


def is_own_scope(scope: str) -> bool:
    """Whether settings such as those of "rows:<scope>" belong to a visitor's own table."""
    return ":own-" in scope


NO_TABLE = Source("no table", b"nothing\n0\n", example="none")


@cache
def example_source(name: str) -> Source:
    return Source(f"{name}.csv", (DATA / f"{name}.csv").read_bytes(), example=name)


@cache
def example_boundaries(file: str) -> Source:
    return Source(file, (DATA / file).read_bytes(), example=file)
