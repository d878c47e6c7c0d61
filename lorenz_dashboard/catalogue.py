"""The pages and the example tables, as data/catalogue.toml lists them."""

import tomllib
from dataclasses import dataclass, field
from typing import Any

from .paths import DATA


@dataclass(frozen=True)
class Example:
    title: str
    story: str
    source: str
    linked: dict[str, Any] = field(default_factory=dict)  # what a link that omits these settings means
    sampling: str = ""  # whether its cases and other people were sampled "separately" or "together"
    boundaries: str = ""  # the GeoJSON file of its areas


@dataclass(frozen=True)
class PageEntry:
    """`examples` maps each example that suits the page to the settings it opens with; the first is shown."""

    title: str
    menu: str
    icon: str
    question: str
    have: str = ""
    needs: str = ""
    template: str = ""
    tableless: str = ""  # the label of a switch for working without any table
    examples: dict[str, dict[str, Any]] = field(default_factory=dict)
    linked_example: str = ""  # what a link with settings but no example means, if not the first

    @property
    def first_example(self) -> str:
        return next(iter(self.examples))


_LISTED = tomllib.loads((DATA / "catalogue.toml").read_text(encoding="utf-8"))
EXAMPLES = {name: Example(**entry) for name, entry in _LISTED["tables"].items()}
COLUMN_NAMES: dict[str, str] = _LISTED["columns"]
PAGE_ENTRIES = {name: PageEntry(**entry) for name, entry in _LISTED["pages"].items()}
