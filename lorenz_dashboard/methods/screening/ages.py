"""Choosing the column of ages that the planner's eligibility goes by."""

import lorenz_core as lc
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.data_step.format_1 import from_format_1


def choose_ages(pick: Picker) -> str | None:
    """The column, which is guessed only where a single one holds ages as numbers."""
    likely = [name for name, column in pick.profiles.items() if column.ages and column.numeric]
    evident = likely[0] if len(likely) == 1 and not from_format_1(pick.controls) else None
    hint = "Lets a rule invite only within an age window, and shows by age who gains and loses."
    ages = pick.optional("ages", "Age, for eligibility", default=evident, for_curve=False, help=hint)
    filtered = pick.controls.value("filter", [], lambda value: isinstance(value, list))
    if name := next((name for name in filtered if name == ages or name in likely), None):
        message = (
            f'The row filter on "{name}" takes people out of the population, so their cases are not counted'
            " as missed. If they are only not invited, remove the filter and set the youngest and oldest age"
            " invited."
        )
        pick.doubts.append(lc.Note("filtered-by-age", message, "warning", (name,)))
    return ages


def band_column(pick: Picker, labels: str | None) -> str | None:
    """The column of age bands in a table of groups, if each group lies within one band."""
    age = pick.data.structure.age
    if age is None or age == labels:
        return age
    if labels and not pick.profiles[labels].unique:  # only the name is left of a group that is summed
        return None
    pick.use("Age bands", [age], for_curve=False)
    return age
