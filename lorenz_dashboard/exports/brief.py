"""A Document's decision brief as one HTML file, which needs no network. A map adds a third page."""

from base64 import b64encode
from pathlib import Path

import jinja2

import lorenz_core as lc
from lorenz_dashboard.reports.brief import Brief

from .document import Document
from .images import map_to_png, to_svg


def to_brief(document: Document, brief: Brief) -> bytes:
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined)
    template = environment.from_string(Path(__file__).with_name("brief.html").read_text("utf-8"))
    notes = list(dict.fromkeys(document.report.notes))
    area_map, along = document.report.area_map, document.report.along
    return template.render(
        document=document,
        report=document.report,
        brief=brief,
        curve=b64encode(to_svg(document.report.marked_figures[0])).decode(),
        area_map=area_map and along and b64encode(map_to_png(area_map, along.lit)).decode(),
        warnings=[note.message for note in notes if note.severity == "warning"],
        assumptions=[note.message for note in notes if note.severity != "warning"],
        version=lc.__version__,
    ).encode()
