"""Figures and tracks as the data that explorer.js looks up."""

import hashlib
import json
import math
from functools import cache
from pathlib import Path
from typing import Any

from lorenz_dashboard.reports.figure import Figure, Mark, colour_of
from lorenz_dashboard.reports.plotting import CHART_CONFIG, layer_name, swatch, to_plotly
from lorenz_dashboard.reports.report import Readout, Report
from lorenz_dashboard.reports.track import Stop, Track

Payload = dict[str, Any]


@cache
def script() -> str:
    return _joined("load_plotly.js", "map.js", "explorer.js")


@cache
def styles() -> str:
    return _joined("explorer.css", "map.css")


def _joined(*names: str) -> str:
    return "\n".join(Path(__file__).with_name(name).read_text("utf-8") for name in names)


def figure_payload(figure: Figure, *, main: bool = False) -> Payload:
    return {"figure": drawing(figure, main=main), "marks": [_mark(mark) for mark in figure.marks]}


def drawing(figure: Figure, *, main: bool = False) -> Payload:
    """A figure without its marks. The browser redraws it only when the digest changes."""
    named = {layer_name(trace): trace for trace in figure.traces if trace.legend}
    in_order = sorted(named.items(), key=lambda item: (item[1].optional, item[1].kind != "line"))
    layers = [
        {"name": name, "shown": not trace.optional, "swatch": swatch(trace)} for name, trace in in_order
    ]
    drawn = to_plotly(figure, main=main) | {
        "title": figure.title,
        "layers": layers if len(layers) > 1 else [],
        "isMain": main,
        "square": figure.square,
        "config": CHART_CONFIG,
        "failure": "the figure could not be drawn. Check your connection, and move the slider to try again.",
    }
    return drawn | {"digest": hashlib.sha256(json.dumps(drawn).encode()).hexdigest()[:16]}


def drawings(report: Report) -> Payload:
    """The figures of a report that a drag leaves as they are."""
    companion = report.companion and drawing(report.companion.marked_figure)
    return {"figure": drawing(report.figure(), main=True), "companion": companion}


def track_payload(track: Track, drawn: Payload, origin: str = "") -> Payload:
    """`drawn` holds the report's `drawings`. A stop holds only what differs from the first stop's."""
    readouts = [_readout(readout) for readout in track.stops[0].readouts]
    warnings = list(dict.fromkeys(warning for stop in track.stops for warning in stop.warnings))
    return drawn | {
        "label": track.label,
        "hint": f"Marker on the {'timeline' if track.of_periods else 'curve'}. {track.label}"
        if len(track.stops) > 1
        else drawn["figure"]["title"],
        "invitation": "Drag along the timeline" if track.of_periods else "Drag along the curve",
        "play": track.of_periods and {"start": "▶ Play", "stop": "❚❚ Pause"},
        "origin": origin,
        "readouts": readouts,
        "warnings": warnings,
        "stops": [_stop(stop, readouts, warnings) for stop in track.stops],
        "at": track.at,
        "turn": 0,
    }


def packed(payload: Payload) -> Payload:
    """The same as one text, which a page can keep, and need not write out anew on each run."""
    return {"packed": json.dumps(payload, separators=(",", ":"))}


def unpacked(payload: Payload) -> Payload:
    """What explorer.js makes of a payload. Whatever stands beside the packed part overrides it."""
    return json.loads(payload.get("packed", "{}")) | payload


def _stop(stop: Stop, common: list[dict[str, str]], warnings: list[str]) -> Payload:
    changes = [
        {part: text for part, text in _readout(readout).items() if text != first[part]}
        for readout, first in zip(stop.readouts, common, strict=True)
    ]
    return {
        "setting": stop.setting,
        "text": stop.text,
        "finding": stop.finding,
        "aside": stop.aside,
        "named": stop.named,
        "readouts": changes,
        "marks": [_mark(mark) for mark in stop.marks],
        "companionMarks": [_mark(mark) for mark in stop.companion_marks],
        "lit": stop.lit and vars(stop.lit),
        "warnings": [warnings.index(warning) for warning in stop.warnings],
        "figure": stop.figure and drawing(stop.figure, main=True),
    }


def _readout(readout: Readout) -> dict[str, str]:
    return {
        "label": readout.label,
        "text": readout.text,
        "detail": readout.detail,
        "help": readout.explanation,
    }


def _mark(mark: Mark) -> Payload:
    def short(value: float) -> float:
        return 0.0 if math.isnan(value) else float(f"{min(max(value, -1e300), 1e300):.5g}")

    payload: Payload = {"x": short(mark.x), "y": short(mark.y), "colour": colour_of(mark.series)}
    for side, bracket in (("across", mark.across), ("up", mark.up)):
        if bracket:
            payload[side] = {"start": short(bracket.start), "end": short(bracket.end), "label": bracket.label}
    return payload
