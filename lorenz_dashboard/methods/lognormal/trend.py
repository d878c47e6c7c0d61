"""The section on the Gini of age by group and year."""

from collections.abc import Iterator

import lorenz_core as lc
from lorenz_core.methods.over_time.following import follow_fits
from lorenz_dashboard.reports import timeline
from lorenz_dashboard.reports.report import Block, View, sheet

_MOST_LINES = 12


def trend_blocks(result: lc.LognormalTrend, view: View[float], source: str) -> Iterator[Block]:
    lines = {}
    for group, fits in list(result.table.groupby("group", sort=False))[:_MOST_LINES]:
        whose = f"{group}: " if group else ""
        try:
            over_time = follow_fits(fits, result.periods, view.level)
        except lc.DataError as error:
            yield lc.Note("no-trend", f"{whose}{error}", "warning")
            continue
        lines[str(group) or "Gini"] = over_time.table
        yield whose + timeline.finding(over_time, timeline.OF_AGES)
        yield from (lc.Note(note.code, whose + note.message, note.severity) for note in over_time.notes)
    if lines:
        yield timeline.timeline(f"Gini of age among cases, with {view.interval}s", lines, height=420)
    headings = {
        "group": "Group",
        "period": "Period",
        "cases": "Cases",
        "gini": "Gini",
        "low": "Low",
        "high": "High",
        "observed_gini": f"Gini from {source}",
        "median": "Median age",
        "p_value": "Fit test (p)",
    }
    yield sheet("Gini by group and period", result.table, headings)
