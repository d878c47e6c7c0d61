"""A Document's figures as SVG and PNG.

Matplotlib draws them, since Plotly would need a browser on the server.
"""

import io
import threading
import zipfile
from collections.abc import Iterator
from functools import cache
from typing import Any

import matplotlib
import numpy as np
from matplotlib import figure as canvas
from matplotlib import font_manager, ticker

from lorenz_core.quiet import quietly
from lorenz_dashboard.reports.area_map import AreaMap, Lit
from lorenz_dashboard.reports.figure import GREY, OPACITY, Axis, Figure, Mark, Trace, colour_of

from .document import Document
from .files import file_name
from .map_image import render_map

_DASHES = {
    "solid": "-",
    "dash": "--",
    "dashdot": "-.",
    "longdash": (0, (8, 2)),
    "dot": ":",
    "longdashdot": (0, (8, 2, 1, 2)),
}
_MARKERS = {"circle": "o", "diamond": "D", "square": "s", "triangle-up": "^", "cross": "P", "x": "X"}
_WIDER_FONTS = (
    "Noto Sans CJK TC",
    "Noto Sans CJK JP",
    "Microsoft JhengHei",
    "PingFang TC",
    "Arial Unicode MS",
)
_DRAWING = threading.Lock()  # Matplotlib's settings belong to the whole process


@cache
def _style() -> dict[Any, Any]:
    installed = font_manager.get_font_names()
    return {
        "text.parse_math": False,
        "svg.fonttype": "none",
        "font.family": ["DejaVu Sans", *(name for name in _WIDER_FONTS if name in installed), "sans-serif"],
        "font.size": 9,
        "axes.spines.top": False,
        "axes.spines.right": False,
    }


def _text(text: str) -> str:
    return "".join(character for character in text[:80] if character.isprintable() or character == "\n")


def _draw(axes: Any, trace: Trace) -> Any:
    x, y, colour = np.asarray(trace.x, dtype=float), np.asarray(trace.y, dtype=float), trace.colour
    if trace.kind == "area":
        return axes.fill(x, y, color=colour, alpha=OPACITY["area"], linewidth=0)[0]
    if trace.kind == "band":
        return axes.fill_between(x, trace.low, trace.high, color=colour, alpha=OPACITY["band"], linewidth=0)
    if trace.kind == "bars":
        return axes.bar(
            x, y, 0.85 * (np.diff(x).min() if len(x) > 1 else 1), color=colour, alpha=OPACITY["bars"]
        )
    if trace.kind == "line":
        return axes.plot(
            x, y, color=colour, linestyle=_DASHES[trace.dash], linewidth=1 if trace.series == GREY else 1.8
        )[0]
    if trace.low is not None:
        (axes.hlines if trace.sideways else axes.vlines)(
            y if trace.sideways else x, trace.low, trace.high, color=colour, linewidth=1
        )
    for label, place in zip(trace.labels or (), zip(x, y, strict=True), strict=False):
        axes.annotate(
            _text(label),
            place,
            (5, -10),
            textcoords="offset points",
            fontsize=8,
        )
    shape = _MARKERS[trace.symbol.removesuffix("-open")]
    fill = "none" if trace.symbol.endswith("-open") else colour
    return axes.plot(
        x, y, shape, color=colour, markerfacecolor=fill, markersize=0.65 * trace.size, clip_on=len(x) > 20
    )[0]


def _draw_mark(axes: Any, mark: Mark) -> None:
    """The marked point, with its brackets just outside the top and the right edge."""
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    line = {"color": colour_of(mark.series), "clip_on": False, "scalex": False, "scaley": False}
    x, y = np.clip(mark.x, left, right), np.clip(mark.y, bottom, top)
    axes.plot(x, y, "o", markersize=8, **line)
    depth = [1, 1.015, 1.015, 1]
    if span := mark.across:
        edge = axes.get_xaxis_transform()
        axes.plot([x, x], [y, top], ":", linewidth=1, **line)
        axes.plot([span.start, span.start, span.end, span.end], depth, transform=edge, **line)
        axes.text((span.start + span.end) / 2, 1.03, _text(span.label), transform=edge, ha="center")
    if span := mark.up:
        edge = axes.get_yaxis_transform()
        start, end = np.clip([span.start, span.end], bottom, top)
        axes.plot([x, right], [y, y], ":", linewidth=1, **line)
        axes.plot(depth, [start, start, end, end], transform=edge, **line)
        # Near either end, a centred label would run into the ticks or the other bracket's label.
        middle, near = (start + end) / 2, 0.2 * (top - bottom)
        place, side = middle, "center"
        if middle < bottom + near:
            place, side = min(start, end), "bottom"
        elif middle > top - near:
            place, side = max(start, end), "top"
        axes.text(1.03, place, _text(span.label), transform=edge, va=side, rotation=-90)


def _dress(axes: Any, side: str, axis: Axis) -> None:
    line = getattr(axes, f"{side}axis")
    axes.set(**{f"{side}label": _text(axis.title), f"{side}scale": "log" if axis.log else "linear"})
    line.set_major_formatter(
        ticker.PercentFormatter(1) if axis.percent else ticker.StrMethodFormatter("{x:,.10g}")
    )
    if axis.log:
        line.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
        line.set_minor_formatter(ticker.NullFormatter())
    if axis.ticks:
        crowded = side == "x" and sum(map(len, axis.ticks.values())) > 75
        labels = [_text(text) for text in axis.ticks.values()]
        line.set_ticks(list(axis.ticks), labels, rotation=30 if crowded else 0)
    if axis.range:
        axes.set(**{f"{side}lim": axis.range})
    if axis.hidden:
        axes.set_axis_off()


def _render(figure: Figure, legend_columns: int = 3) -> canvas.Figure:
    inches = max(figure.height / 85, 5.6) if figure.square else figure.height / 85
    picture = canvas.Figure((6.5, inches), layout="constrained")
    axes = picture.add_subplot()
    drawn = [(_draw(axes, trace), trace) for trace in figure.traces if not trace.optional]
    _dress(axes, "x", figure.x)
    _dress(axes, "y", figure.y)
    for mark in figure.marks:
        _draw_mark(axes, mark)
    room_for_brackets = 26 if figure.marks else None
    axes.set_title(_text(figure.title), loc="left", fontweight="bold", fontsize=10, pad=room_for_brackets)
    if figure.square:
        axes.set_aspect("equal")
    if len(named := [(artist, _text(trace.name)) for artist, trace in drawn if trace.legend]) > 1:
        picture.legend(
            [artist for artist, _ in named],
            [name for _, name in named],
            loc="outside lower center",
            ncols=legend_columns,
            frameon=False,
        )
    return picture


def _pictures(document: Document) -> Iterator[tuple[str, canvas.Figure]]:
    for figure in document.blocks(Figure):
        yield figure.title, _render(figure)
    report = document.report
    if report.area_map and report.along:
        share, marked = report.marks[0].across, report.area_map.words["lit"]
        if share and not report.brief:
            marked = f"The marked {share.label}"
        yield "Map", render_map(report.area_map, report.along.lit, marked)


def map_to_png(area_map: AreaMap, lit: Lit) -> bytes:
    """For a printed page. Thousands of areas would make an SVG slow to open."""
    image = io.BytesIO()
    with _DRAWING, matplotlib.rc_context(_style()), quietly():
        render_map(area_map, lit, area_map.words["lit"]).savefig(image, format="png", dpi=200)
    return image.getvalue()


def to_svg(figure: Figure) -> bytes:
    """One figure for a printed page. It is drawn narrow, so that its words stay legible when it is small."""
    image = io.BytesIO()
    with _DRAWING, matplotlib.rc_context(_style()), quietly():
        names = [_text(trace.name) for trace in figure.traces if trace.legend]
        columns = 2 if max(map(len, names), default=0) < 32 else 1
        picture = _render(figure, columns)
        picture.set_size_inches(4.6, 4.6 + 0.2 * len(names) / columns)
        picture.savefig(image, format="svg", bbox_inches="tight", metadata={"Date": None})
    return image.getvalue()


def to_images(document: Document) -> bytes:
    """A zip with each figure as SVG, and as PNG at 300 dots an inch."""
    content = io.BytesIO()
    with (
        _DRAWING,
        matplotlib.rc_context(_style()),
        quietly(),  # a missing glyph's warning would quote a visitor's text
        zipfile.ZipFile(content, "w") as archive,
    ):
        for number, (title, picture) in enumerate(_pictures(document), start=1):
            for kind in ("svg", "png"):
                image = io.BytesIO()
                picture.savefig(image, format=kind, dpi=300)
                archive.writestr(file_name(f"{number:02} {title}", kind), image.getvalue())
    return content.getvalue()
