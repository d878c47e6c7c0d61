"""A survey's design, as the concentration page and the planner pass it on."""

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Data
from lorenz_dashboard.analysis.compute import SURVEY
from lorenz_dashboard.data_step.picker import Picker

_DESIGN_AFTER_FILTER = lc.Note(
    "design-after-filter",
    "A column of the survey's design was made after the row filter, so the intervals cannot allow for the"
    " rows that were filtered out, and may be too narrow. Use one of the table's original columns.",
    "warning",
)


def sampled_from(pick: Picker) -> Data | None:
    """The design of every row, so that a filter or a split keeps it whole."""
    if not (pick["strata"] or pick["clusters"]):
        return None
    columns = tuple(dict.fromkeys(pick[role] for role in ("strata", "clusters", "row_counts") if pick[role]))
    if all(name in pick.data.survey for name in columns):
        return Data(columns, SURVEY)
    pick.notes.append(_DESIGN_AFTER_FILTER)
    return None
