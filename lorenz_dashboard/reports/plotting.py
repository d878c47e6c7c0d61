"""A Figure as Plotly draws it. Plotly reads a little HTML, so every text is escaped here."""

import html
import math
from typing import Any

import numpy as np
import plotly.graph_objects as go

from .figure import GREY, Axis, Figure, Trace

CHART_CONFIG: dict[str, Any] = {
    "displaylogo": False,
    "modeBarButtons": [["toImage", "zoom2d", "resetScale2d"]],
    "toImageButtonOptions": {"scale": 3, "filename": "figure"},
}


def _text(text: str, most: int = 200) -> str:
    # Plotly also reads $...$ as TeX and %{...} as a placeholder.
    text = text if len(text) <= most else f"{text[: most - 1]}…"
    return html.escape(text, quote=False).replace("$", "&#36;").replace("%{", "&#37;{").replace("\n", "<br>")


def _numbers(values: Any) -> Any:
    values = np.asarray(values, dtype=float)
    return np.where(np.isfinite(values), values, np.nan)


def _tint(trace: Trace, opacity: float) -> str:
    return f"rgba({','.join(str(part) for part in bytes.fromhex(trace.colour[1:]))},{opacity})"


def _trace(trace: Trace, figure: Figure) -> dict[str, Any]:
    x, y = _numbers(trace.x), _numbers(trace.y)
    spec: dict[str, Any] = {
        "type": "scatter",
        "x": x,
        "y": y,
        "name": _text(trace.name, 60),
        "showlegend": trace.legend,
    }
    if trace.kind in ("area", "band"):
        if trace.kind == "band":
            spec |= {"x": np.r_[x, x[::-1]], "y": np.r_[_numbers(trace.low), _numbers(trace.high)[::-1]]}
        tint = _tint(trace, 0.09 if trace.kind == "area" else 0.24)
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
        return spec | {"type": "bar", "marker": {"color": _tint(trace, 0.6)}}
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
        sides = [
            "top left" if trace.labels_above or at > edge else "bottom right" if at else "middle right"
            for at in x
        ]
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
        "title": {"text": _text(axis.title, 70), "standoff": 12},
        "automargin": True,
        "zeroline": False,
    }
    spec |= {
        "visible": not axis.hidden,
        "constrain": "domain",
        "hoverformat": ".1%" if axis.percent else ",.4~r",
    }
    if axis.percent:
        spec["tickformat"] = ".3~%"
    if axis.log:
        spec |= {"type": "log", "tickformat": "~g", "minorloglabels": "complete"}
    if axis.range:
        spec["range"] = [math.log10(end) if axis.log else end for end in axis.range]
    if axis.ticks:
        spec |= {"tickvals": list(axis.ticks), "ticktext": [_text(text, 40) for text in axis.ticks.values()]}
    return spec


def to_plotly(figure: Figure, template: Any = None) -> go.Figure:
    """Without a template, Streamlit supplies the theme's fonts and grid."""
    named = [trace for trace in figure.traces if trace.legend]
    layout = {
        "title": {
            "text": _text(figure.title),
            "font": {"size": 14},
            "x": 0,
            "xref": "container",
            "pad": {"l": 4},
        },
        "xaxis": _axis(figure.x),
        "yaxis": _axis(figure.y) | ({"scaleanchor": "x"} if figure.square else {}),
        "height": figure.height,
        "margin": {"l": 10, "r": 14, "t": 36, "b": 10},
        "showlegend": len(named) > 1,
        "legend": {
            "orientation": "h",
            "yref": "container",
            "y": 0,
            "yanchor": "bottom",
            "x": 0.5,
            "xanchor": "center",
        },
        "hovermode": "closest",
        "dragmode": False,  # so that a finger on the figure scrolls the page
        "template": template or {"layout": {}},
    }
    # Validation costs more than all the rest of a slider move; the tests do it instead.
    return go.Figure(
        {"data": [_trace(trace, figure) for trace in figure.traces], "layout": layout}, _validate=False
    )
