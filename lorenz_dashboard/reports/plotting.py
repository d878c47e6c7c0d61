"""A Figure as Plotly draws it. Plotly reads a little HTML, so every text is escaped here."""

import html
import math
from typing import Any

import numpy as np

from .figure import GREY, OPACITY, Axis, Figure, Trace

CHART_CONFIG: dict[str, Any] = {
    "displayModeBar": False,
}
_MAIN_MARGINS = {"l": 66, "r": 32, "t": 30}  # the top and the right hold the brackets
_GRID = "rgba(128,128,128,0.2)"
_DASH_LENGTHS = {
    "solid": "none",
    "dash": "7 4",
    "dashdot": "8 3 2 3",
    "longdash": "14 4",
    "dot": "2 3",
    "longdashdot": "12 3 2 3",
}
_SHAPES = {
    "circle": "M8 6a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
    "diamond": "M12 1l5 5-5 5-5-5Z",
    "square": "M8 2h8v8H8Z",
    "triangle-up": "M12 1l5 9H7Z",
    "cross": "M11 1h2v4h4v2h-4v4h-2V7H7V5h4Z",
    "x": "M8 2l8 8M16 2l-8 8",
}


def _text(text: str, most: int = 200) -> str:
    # Plotly also reads $...$ as TeX and %{...} as a placeholder.
    text = text if len(text) <= most else f"{text[: most - 1]}…"
    return html.escape(text, quote=False).replace("$", "&#36;").replace("%{", "&#37;{").replace("\n", "<br>")


def _numbers(values: Any) -> Any:
    values = np.asarray(values, dtype=float)
    return np.where(np.isfinite(values), values, np.nan)


def _listed(spec: Any) -> Any:
    """A specification as JSON can hold it: arrays as lists, to six figures, with null for a gap."""
    if isinstance(spec, dict):
        return {name: _listed(value) for name, value in spec.items()}
    if isinstance(spec, np.ndarray):
        return [None if math.isnan(value) else float(f"{value:.6g}") for value in spec.tolist()]
    return spec


def _tint(trace: Trace, opacity: float) -> str:
    return f"rgba({','.join(str(part) for part in bytes.fromhex(trace.colour[1:]))},{opacity})"


def layer_name(trace: Trace) -> str:
    """The name under which the legend switches a trace. The browser sets it as text."""
    return trace.name if len(trace.name) <= 60 else f"{trace.name[:59]}…"


def swatch(trace: Trace) -> dict[str, str]:
    """The attributes of an SVG path, 24 by 12, that stands for the trace in the legend."""
    if trace.kind == "line":
        line = {"stroke": trace.colour, "stroke-width": "1.4" if trace.series == GREY else "2.5"}
        return {"d": "M0 6H24", "stroke-dasharray": _DASH_LENGTHS[trace.dash], **line}
    if trace.kind == "points":
        shape = _SHAPES[trace.symbol.removesuffix("-open")]
        fill = "none" if trace.symbol.endswith("-open") else trace.colour
        return {"d": shape, "fill": fill, "stroke": trace.colour}
    return {"d": "M0 1H24V11H0Z", "fill": _tint(trace, OPACITY[trace.kind])}


def _trace(trace: Trace, figure: Figure) -> dict[str, Any]:
    x, y = _numbers(trace.x), _numbers(trace.y)
    spec: dict[str, Any] = {
        "type": "scatter",
        "x": x,
        "y": y,
        "name": _text(trace.name, 60),
        "meta": layer_name(trace),
        "visible": not trace.optional,
    }
    if trace.kind in ("area", "band"):
        if trace.kind == "band":
            spec |= {"x": np.r_[x, x[::-1]], "y": np.r_[_numbers(trace.low), _numbers(trace.high)[::-1]]}
        tint = _tint(trace, OPACITY[trace.kind])
        return spec | {
            "mode": "lines",
            "line": {"width": 0},
            "fill": "toself",
            "fillcolor": tint,
            "hoverinfo": "skip",
        }

    if trace.hover is not None:
        spec |= {"hovertext": [_text(text, 400) for text in trace.hover], "hoverinfo": "text"}
    elif trace.series == GREY and trace.kind == "line":
        spec["hoverinfo"] = "skip"
    else:
        spec["hoverlabel"] = {"namelength": -1}
    if trace.kind == "bars":
        return spec | {"type": "bar", "marker": {"color": _tint(trace, OPACITY["bars"])}}
    if trace.kind == "line":
        width = 1.4 if trace.series == GREY else 2.5
        return spec | {"mode": "lines", "line": {"color": trace.colour, "dash": trace.dash, "width": width}}

    spec |= {
        "mode": "markers",
        "cliponaxis": False,
        "marker": {"color": trace.colour, "size": trace.size, "symbol": trace.symbol},
    }
    if trace.labels is not None:
        edge = 0.85 * (1 if figure.square else x.max(initial=0))
        sides = ["top left" if at > edge else "bottom right" if at else "middle right" for at in x]
        spec |= {
            "mode": "markers+text",
            "text": [_text(text, 28) for text in trace.labels],
            "textposition": sides,
        }
    if trace.low is not None:
        centre = x if trace.sideways else y
        bars = {"array": _numbers(trace.high) - centre, "arrayminus": centre - _numbers(trace.low)}
        spec["error_x" if trace.sideways else "error_y"] = bars | {
            "color": trace.colour,
            "thickness": 1.5,
            "width": 3,
        }
    return spec


def _axis(axis: Axis) -> dict[str, Any]:
    spec: dict[str, Any] = {
        "automargin": True,
        "zeroline": False,
        "fixedrange": True,
        "ticklabelstandoff": 6,
        "gridcolor": _GRID,
    }
    spec |= {
        "visible": not axis.hidden,
        "constrain": "domain",
        "hoverformat": ".1%" if axis.percent else ",.4~r",
    }
    if axis.title:  # Plotly keeps room even for an empty one
        spec["title"] = {"text": _text(axis.title, 70), "standoff": 12, "font": {"size": 14}}
    if axis.percent:
        spec["tickformat"] = ".3~%"
    if axis.log:
        spec |= {"type": "log", "tickformat": "~g", "minorloglabels": "complete"}
    if axis.range:
        spec["range"] = [math.log10(end) if axis.log else end for end in axis.range]
    if axis.ticks:
        spec |= {"tickvals": list(axis.ticks), "ticktext": [_text(text, 40) for text in axis.ticks.values()]}
    return spec


def to_plotly(figure: Figure, *, main: bool = False) -> dict[str, Any]:
    """Plotly's `data` and `layout`. The browser adds the size, the theme's font, the title and the legend."""
    across, up = _axis(figure.x) | {"showgrid": False}, _axis(figure.y)
    margins = {"l": 10, "r": 14, "t": 10, "b": 10}
    if main or figure.marks:
        # Ticks of two lines get their own room, or Plotly would take it from the plot's height.
        two_lines = any("\n" in text for text in (figure.x.ticks or {}).values())
        margins = _MAIN_MARGINS | {"b": 80 if two_lines else 50 if figure.x.title else 28}
    if figure.square and not main:
        up["scaleanchor"] = "x"
    layout = {
        "xaxis": across,
        "yaxis": up,
        "height": figure.height,
        "margin": margins,
        "showlegend": False,
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "hovermode": "closest",
        "dragmode": False,  # so that a finger on the figure scrolls the page
    }
    return {"data": [_listed(_trace(trace, figure)) for trace in figure.traces], "layout": layout}
