"""A map as a Matplotlib picture, with the marked share lit as it is on the page."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import figure as canvas
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgba
from matplotlib.patches import Patch, Rectangle
from matplotlib.path import Path

from lorenz_dashboard.reports.area_map import FADED, LIGHT_SHADES, Area, AreaMap, Lit
from lorenz_dashboard.reports.figure import GREY, colour_of

_INCHES, _POINTS_A_PIXEL = 6.5, 0.75
_CAPTION_LETTERS, _TITLE_LETTERS = 100, 70  # as many as fit on a line
_LINE_INCHES = 0.14
_MISSING: dict[str, Any] = {"facecolor": "none", "edgecolor": colour_of(GREY), "hatch": "////"}
_OUTLINE: dict[str, Any] = {"facecolor": "none", "edgecolor": "black"}


def render_map(area_map: AreaMap, lit: Lit, marked: str) -> canvas.Figure:
    """`marked` says what is outlined, such as "The marked 20% of people"."""
    tall = np.clip(_INCHES * area_map.height / area_map.width, 2, 7)
    caption = _lines(area_map.caption, _CAPTION_LETTERS)
    deep = _LINE_INCHES * (len(caption) + 0.5)
    picture = canvas.Figure((_INCHES, tall + deep + 1.3), layout="constrained")
    rows = picture.add_gridspec(2, height_ratios=[tall + 1.3, deep])
    above, below = picture.add_subfigure(rows[0]), picture.add_subfigure(rows[1])
    below.text(0.01, 1, "\n".join(caption), va="top", fontsize=8)
    axes, key = above.subplots(2, height_ratios=[tall, 0.3])
    line = _POINTS_A_PIXEL * area_map.line_width

    def draw(areas: Sequence[Area], **style: Any) -> None:
        paths = [Path.make_compound_path(*(Path(ring, closed=True) for ring in a.rings)) for a in areas]
        axes.add_collection(PathCollection(paths, joinstyle="round", **style))

    shaded = [area for area in area_map.areas if area.shade is not None]
    inside = [area for area in shaded if area.place in range(lit.first, lit.last + 1)]
    opacity = dict.fromkeys(inside, 1)
    colours = [to_rgba(LIGHT_SHADES[area.shade or 0], opacity.get(area, FADED)) for area in shaded]
    missing = [area for area in area_map.areas if area.shade is None]
    draw(missing, linewidth=0.4 * line, **_MISSING)
    draw(shaded, facecolor=colours, edgecolor=colour_of(GREY), linewidth=0.4 * line)
    draw([area for area in inside if not lit.holds_in_part(area.place)], linewidth=line, **_OUTLINE)
    draw(
        [area for area in inside if lit.holds_in_part(area.place)], linewidth=line, linestyle="--", **_OUTLINE
    )
    for left, top, width, height in area_map.insets:
        axes.add_patch(Rectangle((left, top), width, height, fill=False, edgecolor=colour_of(GREY), lw=0.5))
    axes.set(xlim=(-8, area_map.width + 8), ylim=(area_map.height + 8, -8), aspect="equal")
    axes.set_axis_off()
    title = "\n".join(_lines(area_map.title, _TITLE_LETTERS))
    above.suptitle(title, x=0.01, ha="left", fontweight="bold", fontsize=10)

    _draw_key(key, area_map)
    samples = [
        Patch(label=marked, **_OUTLINE),
        Patch(label=area_map.words["part"], linestyle="--", **_OUTLINE),
        *([Patch(label=area_map.words["missing"], **_MISSING)] if missing else []),
    ]
    above.legend(handles=samples, loc="outside lower center", ncols=3, frameon=False)
    return picture


def _lines(text: str, letters: int) -> list[str]:
    """Without control characters, which an SVG cannot hold."""
    return textwrap.wrap("".join(each if each.isprintable() else " " for each in text), letters)


def _draw_key(axes: Any, area_map: AreaMap) -> None:
    for row, opacity in enumerate((FADED, 1)):
        axes.bar(np.arange(len(LIGHT_SHADES)), 0.9, 1, row, align="edge", color=LIGHT_SHADES, alpha=opacity)
    axes.set_xticks(list(area_map.key), list(area_map.key.values()))
    axes.set_yticks([0.45, 1.45], [area_map.words["rest"], area_map.words["lit"]])
    axes.tick_params(length=0)
    axes.margins(0)
    axes.spines[:].set_visible(False)
