"""The marks that pick out some of a figure's bars, so that a drag can light them."""

from typing import Any

import numpy as np

from .figure import Bracket, Mark

COMPANION_HEIGHT = 190  # pixels: with the finding above it, a laptop's screen still has room for the readouts
_MOST_DOTTED = 13  # among more bars than these, a dot on each would hide its neighbours


def marks_on_bars(places: Any, heights: Any, lit: Any, label: str, width: float = 1) -> list[Mark]:
    """A bracket over each run of `lit` bars, and dots on them. The longest run carries the `label`."""
    places, heights = np.asarray(places, dtype=float), np.asarray(heights, dtype=float)
    chosen = np.flatnonzero(lit)
    if not chosen.size:
        return []
    apart = np.diff(places[chosen]) > 1.5 * width
    runs = np.split(chosen, np.flatnonzero(apart) + 1)
    longest = max(runs, key=len)
    marks = []
    for run in runs:
        tallest = run[heights[run].argmax()]
        start, end = places[run[0]] - width / 2, places[run[-1]] + width / 2
        bracket = Bracket(start, end, label if run is longest else "")
        dotted = run if len(places) <= _MOST_DOTTED else [tallest]
        marks += [Mark(places[bar], heights[bar], bracket if bar == tallest else None) for bar in dotted]
    return marks
