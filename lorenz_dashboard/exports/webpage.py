"""A Document as one HTML file that needs no network. Jinja escapes every text."""

from dataclasses import replace
from pathlib import Path

import jinja2
import pandas as pd
from latex2mathml.converter import convert
from markupsafe import Markup
from plotly.offline import get_plotlyjs

import lorenz_core as lc
from lorenz_dashboard.reports.browser.map_payload import map_payload
from lorenz_dashboard.reports.browser.payload import drawings, figure_payload, script, styles, track_payload
from lorenz_dashboard.reports.report import Sheet
from lorenz_dashboard.reports.track import standing_still

from .document import SEED, Document

_MOST_ROWS, _MOST_COLUMNS = 500, 9


def _parts(sheet: Sheet) -> list[Sheet]:
    """A table too wide for paper, as several that each repeat its first column."""
    first, *rest = sheet.frame.columns
    if len(rest) <= _MOST_COLUMNS:
        return [sheet]
    return [
        replace(sheet, frame=sheet.frame[[first, *rest[i : i + _MOST_COLUMNS]]])
        for i in range(0, len(rest), _MOST_COLUMNS)
    ]


def _cells(sheet: Sheet) -> tuple[list[tuple[str, bool]], list[tuple[str, ...]]]:
    """The headings, each with whether its column is numeric, and the rows as the screen writes them."""
    frame, columns = sheet.frame.head(_MOST_ROWS), []
    for name, column in frame.items():
        pattern = f"{{:z{sheet.number_format(name)}}}" if column.dtype.kind == "f" else "{}"
        if name in sheet.percent:
            column, pattern = 100 * column, f"{pattern}%"
        columns.append(["" if pd.isna(value) else pattern.format(value) for value in column])
    headings = [(name, kind.kind in "if") for name, kind in frame.dtypes.items()]
    return headings, list(zip(*columns, strict=True))


def to_html(document: Document) -> bytes:
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined)
    environment.globals |= {
        "parts": _parts,
        "cells": _cells,
        "figure_payload": figure_payload,
        "kind_of": lambda block: type(block).__name__,
        "mathml": lambda formula: Markup(convert(formula.latex, display="block")),  # formulas are ours
    }
    template = environment.from_string(Path(__file__).with_name("report.html").read_text("utf-8"))
    track = document.track or standing_still(document.report)
    drawn_map = document.report.area_map and map_payload(document.report.area_map)
    known = {
        "version": lc.__version__,
        "seed": SEED,
        "plotly": Markup(get_plotlyjs()),
        "script": Markup(script()),
        "styles": Markup(styles()),
        "explorer": track_payload(track, drawings(document.report))
        | {"map": drawn_map and drawn_map["digest"]},
        "drawn_map": drawn_map,
    }
    return template.render(document=document, report=document.report, **known).encode()
