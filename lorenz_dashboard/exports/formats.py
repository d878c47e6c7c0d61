"""The files that a Document can become. Each writer is imported when first used: most visits need none."""

from collections.abc import Callable
from dataclasses import dataclass

from .document import Document


@dataclass(frozen=True)
class Format:
    label: str
    write: Callable[[Document], bytes]
    extension: str
    media_type: str
    hint: str


def _html(document: Document) -> bytes:
    from .webpage import to_html

    return to_html(document)


def _workbook(document: Document) -> bytes:
    from .workbook import to_workbook

    return to_workbook(document)


def _images(document: Document) -> bytes:
    from .images import to_images

    return to_images(document)


def write_brief(document: Document) -> bytes:
    """Only for a report that has a brief."""
    from .brief import to_brief

    assert document.report.brief
    return to_brief(document, document.report.brief())


_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
FORMATS = (
    Format(
        "Report (HTML)",
        _html,
        "html",
        "text/html",
        "One file with everything on this page. It works offline and prints.",
    ),
    Format("Tables (Excel)", _workbook, "xlsx", _XLSX, "Every table, each on its own sheet."),
    Format(
        "Figures (SVG and PNG)",
        _images,
        "zip",
        "application/zip",
        "Every figure, as a scalable drawing (SVG) and as a picture for print (PNG, 300 dots an inch).",
    ),
)
