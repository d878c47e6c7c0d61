"""A Document's tables as an Excel workbook. Every text is written as a string, never as a formula or link."""

import io
import math
import re
from collections.abc import Iterable
from typing import Any

import pandas as pd
import xlsxwriter

import lorenz_core as lc
from lorenz_dashboard.reports.report import Sheet

from .document import SEED, Document

_MOST_ROWS = 200_000  # a workbook is built in memory, at some hundreds of bytes a cell


def _write(page: Any, row: int, cells: Iterable[object], styles: Iterable[Any]) -> None:
    for column, (value, style) in enumerate(zip(cells, styles, strict=False)):
        if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
            page.write_number(row, column, value, style)
        elif not pd.isna(value):
            page.write_string(row, column, str(value), style)


def to_workbook(document: Document) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True, "valign": "top"})
        wrapped = book.add_format({"text_wrap": True, "valign": "top"})
        share, report = book.add_format({"num_format": "0.0#%"}), document.report
        lines = [
            (document.title, document.origin),
            ("Finding", f"{report.finding} {report.aside}"),
            *((note.severity.capitalize(), note.message) for note in document.blocks(lc.Note)),
            *document.settings.items(),
            *([("Method", report.method.text), ("Source", report.method.source)] if report.method else []),
            ("Made with", f"Lorenz Lab {lc.__version__}, random seed {SEED}"),
        ]
        summary = book.add_worksheet("Summary")
        summary.set_column(0, 0, 36)
        summary.set_column(1, 1, 110)
        for row, line in enumerate(lines):
            _write(summary, row, line, (bold, wrapped))

        for number, sheet in enumerate(document.blocks(Sheet), start=1):
            page = book.add_worksheet(f"{number} {re.sub('[^A-Za-z0-9 ,-]', '', sheet.title)}"[:31])
            page.set_column(0, len(sheet.frame.columns), 20)
            page.freeze_panes(1, 0)
            _write(page, 0, sheet.frame, [bold] * len(sheet.frame.columns))
            styles = [share if name in sheet.percent else None for name in sheet.frame]
            for row, cells in enumerate(sheet.frame.head(_MOST_ROWS).itertuples(index=False), start=1):
                _write(page, row, cells, styles)
            about = f"{sheet.title}. {sheet.caption}"
            if len(sheet.frame) > _MOST_ROWS:
                about += f" Only the first {_MOST_ROWS:,} rows are here; the table's CSV has them all."
            _write(summary, len(lines) + number, (f"Sheet {number}", about), (bold, wrapped))
    return content.getvalue()
