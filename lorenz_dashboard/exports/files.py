"""File names, and tables as CSV."""

import re

from lorenz_dashboard.reports.report import Sheet

# A spreadsheet would run a cell that starts like this as a formula.
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]")
# But a number with a sign, or a sign alone, has nothing to run.
_HARMLESS = re.compile(r" *[-+](?:[0-9]*[.,]?[0-9]+(?:[eE][-+]?[0-9]+)?%?)? *")


def file_name(title: str, extension: str) -> str:
    """A download's name is part of its address, so its title must be ours, never the visitor's text."""
    return f"{'_'.join(re.findall('[a-z0-9]+', title.lower()))[:60]}.{extension}"


def _inert(value: object) -> object:
    runs = isinstance(value, str) and _FORMULA.match(value) and not _HARMLESS.fullmatch(value)
    return f"'{value}" if runs else value


def to_csv(sheet: Sheet) -> bytes:
    """Full precision, shares as proportions, and a byte-order mark so that Excel reads it as UTF-8."""
    frame = sheet.frame.copy()
    for name, kind in frame.dtypes.items():
        if kind.kind == "O":
            frame[name] = frame[name].map(_inert)
    return frame.rename(columns=_inert).to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig")
