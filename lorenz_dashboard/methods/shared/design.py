"""Warning of the parts of a study's design that an analysis of people leaves out."""

from lorenz_dashboard.data_step import advice
from lorenz_dashboard.data_step.columns import Picker


def warn_of_design(
    pick: Picker, *, weights: bool = False, follow_up: bool = False, repeats: bool = False
) -> None:
    """Each flag that is set names something that the page does not deal with itself."""
    if pick.data.source.is_example:  # its story gives the design
        return
    if weights:
        pick.checks.append(lambda kept: advice.ignored_weights(kept, pick.used))
    if follow_up:
        pick.checks.append(lambda kept: advice.ignored_follow_up(kept, pick.used))
    if repeats:
        pick.checks.append(lambda kept: advice.repeated_people(kept, pick.used))
