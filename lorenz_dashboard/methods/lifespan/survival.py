"""The survival curve, which stands beside the Lorenz curve with the shortest lives marked."""

import lorenz_core as lc
from lorenz_dashboard.reports.figure import Axis, Bracket, Figure, Mark, Trace
from lorenz_dashboard.reports.lit_bars import COMPANION_HEIGHT
from lorenz_dashboard.reports.report import Companion


def _figure(result: lc.Lifespan) -> Figure:
    ages = result.table["age_from"]
    return Figure(
        "Who is still alive at each age",
        Axis("Age", range=(ages.iloc[0], ages.iloc[-1])),
        Axis("Still alive", True, range=(0, 1.02)),
        [Trace("Still alive", ages, result.table["survivors"])],
        height=COMPANION_HEIGHT,
    )


def companion(result: lc.Lifespan, dead: float) -> Companion:
    """The table tells no ages apart within its open last band, so the mark stops where that starts."""
    age, ages = result.age_when_dead(dead), result.table["age_from"]
    if age is None:
        age, dead = ages.iloc[-1], 1 - result.table["survivors"].iloc[-1]
    mark = Mark(age, 1 - dead, Bracket(ages.iloc[0], age, f"{dead:.0%} die by {age:.0f}"))
    return Companion(lambda: _figure(result), [mark])
