"""Lengths of time and times of day, which Stata, SPSS and SAS store alike, as seconds."""

import numpy as np
import pyarrow as pa

from .numerals import narrowest
from .table import ReadingLog

_SECONDS_IN = {"hours": 3_600, "days": 86_400, "minutes": 60, "seconds": 1}
_CLOCK = "hh:mm:ss"


def read_durations(name: str, seconds: np.ndarray, log: ReadingLog) -> pa.Array:
    """As hours, unless every value could be a time of day."""
    within_a_day = not ((seconds < 0) | (seconds >= _SECONDS_IN["days"])).any()
    default = _CLOCK if within_a_day else "hours"
    unit = log.decide(f"duration:{name}", "Lengths of time", default, (*_SECONDS_IN, _CLOCK), name)
    if unit == _CLOCK:
        distinct, positions = np.unique(seconds, return_inverse=True)
        return pa.array([_on_a_clock(each) for each in distinct], pa.string()).take(positions)
    log.note("durations", f'Column "{name}" holds lengths of time, which are given in {unit}.', column=name)
    return pa.array(narrowest(seconds / _SECONDS_IN[unit]))


def _on_a_clock(seconds: float) -> str:
    """Hours run on past 24."""
    if not np.isfinite(seconds):
        return ""
    minutes, rest = divmod(round(abs(seconds), 6), 60)
    text = f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{rest:09.6f}".removesuffix(".000000")
    return f"-{text}" if seconds < 0 else text
