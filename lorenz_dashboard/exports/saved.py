"""A saved analysis: one JSON file, described in docs/sharing.md. Reading one only ever yields plain data."""

import base64
import hashlib
import json
import re
from dataclasses import dataclass, field, replace
from typing import Any

import lorenz_core as lc
from lorenz_core.proposal.following import UNASKED_PERIODS
from lorenz_core.proposal.keys import AS_GIVEN, UNASKED_ROWS
from lorenz_core.tables.format_1 import FORMAT_1_CHOICES
from lorenz_dashboard.catalogue import EXAMPLES, PAGE_ENTRIES

FORMAT, VERSION = "lorenz-lab-analysis", 3
ATTACHMENTS = {
    "standard": "Standard population",
    "reference": "Reference rates",
    "joined": "Second table",
    "boundaries": "Boundaries",
}
"""The title of each slot in which a further file may be uploaded, and saved beside the main table."""
MOST_EMBEDDED = 140_000_000  # bytes of data whose base64 still fits the limit on uploads


@dataclass(frozen=True)
class SavedTable:
    """An example by its name, or a visitor's file by its digest and columns, perhaps with its `content`.

    A file that is not a table has no columns.
    """

    example: str | None = None
    name: str = ""
    sha256: str = ""
    columns: list[str] = field(default_factory=list)
    choices: dict[str, str] = field(default_factory=dict)
    content: bytes | None = None
    settings: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Saved:
    """`table` is None on a page that is working without one. `attachments` are further files, by slot.

    `implied` names the settings that an earlier format took for granted, and which nobody chose. `latest`
    names those that hold the table's latest period, and is None where the file does not say.
    """

    page: str
    settings: dict[str, Any]
    table: SavedTable | None
    attachments: dict[str, SavedTable] = field(default_factory=dict)
    implied: frozenset[str] = field(default=frozenset(), compare=False)
    latest: list[str] | None = field(default=None, compare=False)
    columns_used: list[str] = field(default_factory=list, compare=False)

    @property
    def files(self) -> dict[str, SavedTable]:
        """By slot, of which the main table's is "upload"."""
        return ({"upload": self.table} if self.table else {}) | self.attachments

    @property
    def own_files(self) -> list[SavedTable]:
        return [file for file in self.files.values() if not file.example]


def dump(saved: Saved, *, with_data: bool) -> bytes:
    def table(source: SavedTable | None) -> dict[str, Any] | None:
        if source is None:
            return None
        if source.example:
            return {"example": source.example}
        content = (
            base64.b64encode(source.content).decode() if with_data and source.content is not None else None
        )
        return {
            name: getattr(source, name) for name in ("name", "sha256", "columns", "choices", "settings")
        } | {"base64": content}

    document = {
        "format": FORMAT,
        "version": VERSION,
        "made_with": lc.__version__,
        "page": saved.page,
        "settings": saved.settings,
        "latest": saved.latest,
        "columns_used": saved.columns_used,
        "table": table(saved.table),
        "attachments": {slot: table(file) for slot, file in saved.attachments.items()},
    }
    return json.dumps(document, indent=1, ensure_ascii=False).encode()


def _damaged(why: str) -> lc.DataError:
    return lc.DataError(
        f"this saved analysis is damaged: {why}", "Nothing was changed. Try another copy of the file."
    )


def _field(document: dict[str, Any], name: str, kind: type) -> Any:
    if type(value := document.get(name)) is not kind:
        raise _damaged(f'its "{name}" is missing or of the wrong kind')
    return value


def _table(document: dict[str, Any], role: str) -> SavedTable | None:
    if document.get(role, "missing") is None:
        return None
    entry = _field(document, role, dict)
    if "example" in entry:
        if _field(entry, "example", str) not in EXAMPLES:
            raise _damaged("it names an example table that does not exist")
        return SavedTable(entry["example"])
    kinds = {"name": str, "sha256": str, "columns": list, "choices": dict, "settings": dict}
    fields = {name: _field(entry, name, kind) for name, kind in kinds.items()}
    if not all(isinstance(text, str) for text in (*fields["columns"], *fields["choices"].values())):
        raise _damaged("its columns or reading choices are not text")
    if entry.get("base64") is None:
        return SavedTable(**fields)
    try:
        content = base64.b64decode(_field(entry, "base64", str), validate=True)
    except ValueError:
        content = None
    if content is None or hashlib.sha256(content).hexdigest() != fields["sha256"]:
        raise _damaged("its data have been altered or cut short")
    return SavedTable(**fields, content=content)


def looks_saved(name: str, content: bytes) -> bool:
    """Whether a file is named as JSON or starts as JSON does. No table that we read is JSON."""
    return name.lower().endswith(".json") or re.match(rb'(\xef\xbb\xbf)?\s*\{\s*"', content) is not None


def load(content: bytes) -> Saved:
    try:
        document = json.loads(content)
        json.dumps(document, ensure_ascii=False).encode()  # half of a character pair could not be shown
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise lc.DataError(
            "this is not a saved analysis, or it is damaged",
            'Nothing was changed. Choose a file from "Save this analysis", or a table in CSV, Excel or a'
            " similar format.",
        )
    if (version := _field(document, "version", int)) > VERSION:
        raise lc.DataError(
            f"this analysis was saved by a newer Lorenz Lab (format {version}; this one reads up to"
            f" {VERSION})",
            "Nothing was changed. Update Lorenz Lab to open it.",
        )
    page = PAGE_ENTRIES.get(_field(document, "page", str))
    if version < 1 or page is None or not page.examples:
        raise _damaged("it names a format or a page that does not exist")
    settings, table = _field(document, "settings", dict), _table(document, "table")
    if table is None and not page.tableless:
        raise _damaged("it names no table")
    if version == 1:
        standard = _table(document, "standard")
        saved = Saved(document["page"], settings, table, {"standard": standard} if standard else {})
    else:
        saved = Saved(document["page"], settings, table, _attachments(_field(document, "attachments", dict)))
    if version < VERSION:
        return _brought_up_to_date(saved, version)
    used = _names(document, "columns_used") or []
    return replace(saved, latest=_names(document, "latest"), columns_used=used)


def _names(document: dict[str, Any], key: str) -> list[str] | None:
    """A list that a file may leave out."""
    if document.get(key) is None:
        return None
    names: list[str] = _field(document, key, list)
    if not all(isinstance(name, str) for name in names):
        raise _damaged(f'its "{key}" is not a list of names')
    return names


def _attachments(entries: dict[str, Any]) -> dict[str, SavedTable]:
    if not entries.keys() <= ATTACHMENTS.keys():
        raise lc.DataError(
            "this analysis holds a kind of file that this Lorenz Lab does not know",
            "Nothing was changed. Update Lorenz Lab to open it.",
        )
    return {slot: file for slot in entries if (file := _table(entries, slot))}


def _brought_up_to_date(saved: Saved, version: int) -> Saved:
    """Spell out what an earlier format took for granted, so that later proposals change no number."""
    settings = {UNASKED_ROWS: "keep", UNASKED_PERIODS: "keep"} | saved.settings
    if saved.page == "seasonality":
        settings.setdefault("calendar", None)  # dates by week had none, and must not now wait for one
    if saved.page in ("grouped_lorenz", "concentration"):
        settings = {"cases_in_total": False} | settings
    if saved.page == "case_control":
        settings.setdefault("sampling", "separately")
    # Format 2 had this mark for an analysis that was first saved in format 1.
    began_in_format_1 = settings.pop("from_format_1", False) is True or version == 1
    table, attachments = saved.table, saved.attachments
    if began_in_format_1:
        settings = _unknown_to_format_1(saved.page, settings) | settings
        unshaped = dict.fromkeys(("wide", "stack_tidy", "step.split", "step.spread"), False)
        if table and not table.example:
            table = replace(table, settings=unshaped | table.settings)
    if version == 1:
        table = table and _read_as_in_format_1(table)
        attachments = {slot: _read_as_in_format_1(file) for slot, file in attachments.items()}
    # Earlier formats could list text columns under "categorical", which are categories without saying so.
    implied = frozenset({*settings.keys() - saved.settings.keys(), "categorical"})
    return Saved(saved.page, settings, table, attachments, implied)


def _unknown_to_format_1(page: str, settings: dict[str, Any]) -> dict[str, Any]:
    """Each choice that has been added since, at the value with which it does nothing."""
    roles = ["row_counts", "case_counts", "control_counts", "matched_by", "person", "calendar"]
    neutral: dict[str, Any] = {AS_GIVEN: True, "categorical": [], **dict.fromkeys(roles)}
    if page == "concentration" and settings.get("outcome"):
        neutral[f"meaning.{settings['outcome']}"] = "amount"
    if page == "screening":
        neutral |= dict.fromkeys(("ages", "expected", "strata", "clusters", "current_practice"))
        neutral["follow_up"] = "ignore"
    return neutral


def _read_as_in_format_1(file: SavedTable) -> SavedTable:
    return file if file.example else replace(file, choices={**FORMAT_1_CHOICES, **file.choices})
