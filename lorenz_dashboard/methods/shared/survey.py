"""A survey's weights, strata and clusters, as the concentration page and the planner ask for them."""

from dataclasses import dataclass

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Data, optional_column
from lorenz_dashboard.analysis.compute import SURVEY
from lorenz_dashboard.data_step import roles
from lorenz_dashboard.data_step.columns import Picker

_UNWEIGHTED = lc.Note(
    "unweighted",
    "There are strata or clusters but no sampling weights, so the figures describe the sample and not"
    ' its population. If the table has weights, choose them under "Survey design".',
    "warning",
)
_DESIGN_AFTER_FILTER = lc.Note(
    "design-after-filter",
    "A column of the survey's design was made after the row filter, so the intervals know nothing of the"
    " rows filtered out, and may be too short. Use a column of the table itself.",
    "warning",
)


@dataclass(frozen=True)
class Survey:
    """`sampled_from` is the design of every row, so that a filter or a split keeps it whole."""

    weights: Data | None
    strata: Data | None
    clusters: Data | None
    sampled_from: Data | None


def choose_survey(pick: Picker, counts: str | None, *, guess_design: bool = True) -> Survey:
    with pick.controls.fold("Survey design"):
        weights = pick.optional("weights", "Sampling weights", roles.WEIGHTS)
        guessed = pick.guess(roles.STRATA) if guess_design else None
        strata = pick.optional("strata", "Strata", default=guessed)
        guessed = pick.guess(roles.CLUSTERS) if guess_design else None
        clusters = pick.optional("clusters", "Clusters", default=guessed)
    sampled_from = None
    if strata or clusters:
        if not weights:
            pick.doubts.append(_UNWEIGHTED)
        columns = tuple(dict.fromkeys(name for name in (strata, clusters, counts) if name))
        if all(name in pick.data.survey for name in columns):
            sampled_from = Data(columns, SURVEY)
        else:
            pick.doubts.append(_DESIGN_AFTER_FILTER)
    return Survey(optional_column(weights), optional_column(strata), optional_column(clusters), sampled_from)
