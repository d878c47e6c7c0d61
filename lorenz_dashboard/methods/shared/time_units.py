"""The unit of a column of follow-up times."""

from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.data_step.roles.role import is_named

UNITS = {"years": r"years|yrs", "months": r"months|mos", "weeks": r"weeks|wks", "days": r"days"}
_LAST_AGES = 20, 130  # between which a column of ages must end to be in years


def time_unit(pick: Picker, time: str | None) -> str | None:
    """One of `UNITS`, if the column's name tells."""
    if not time:
        return None
    column = pick.profiles[time]
    in_years = is_named(column, "age") and _LAST_AGES[0] <= column.high <= _LAST_AGES[1]
    named = (unit for unit, words in UNITS.items() if is_named(column, words))
    return next(named, "years" if in_years else None)
