"""Which of a visitor's work a reload would lose. Settings on an example are safe in the page's address."""

from collections.abc import Collection

from lorenz_dashboard.catalogue import PAGE_ENTRIES

from .source import Source, is_own_scope
from .state import Visit

_TEMPLATES = {entry.template.encode() for entry in PAGE_ENTRIES.values()}


def _typed(slot: str) -> bool:
    return slot == "pasted" or slot.startswith("grid/")


def own_files(visit: Visit) -> dict[str, Source]:
    """By slot. A grid that still shows its template is not the visitor's."""
    return {
        slot: source
        for slot, source in visit.sources.items()
        if not (_typed(slot) and source.content in _TEMPLATES)
    }


def _pieces(files: Collection[Source], visit: Visit, leaving_out: Collection[str] = ()) -> set[str]:
    """One text for each file and each setting, which changes when that does."""
    return {repr((file.digest, file.choices)) for file in files} | {
        repr((scope, name, value))
        for scope, settings in visit.settings.items()
        if is_own_scope(scope) and scope.partition(":")[0] not in leaving_out
        for name, value in settings.items()
    }


def has_unsaved_work(visit: Visit) -> bool:
    files = own_files(visit).values()
    return bool(files) and not _pieces(files, visit) <= set().union(*visit.saved.values())


def mark_saved(visit: Visit, page: str, digests: Collection[str], *, with_data: bool) -> None:
    """The page's analysis of these files is now in a file of its own.

    Without its data, that is enough for an upload, which the visitor still has, but not for typed cells.
    """
    files = [
        source
        for slot, source in own_files(visit).items()
        if source.digest in digests and (with_data or not _typed(slot))
    ]
    visit.saved[page, with_data] = _pieces(files, visit, leaving_out=PAGE_ENTRIES.keys() - {page})
