"""A column of cases and one of controls, turned into an outcome and a count."""

import numpy as np
import pandas as pd

from lorenz_core.checks import pick, to_numbers
from lorenz_core.results import DataError, Note

from .stacking import check_new_names
from .step import Reshaped, numbered


def stack_cases(
    frame: pd.DataFrame, *, cases: str, controls: str, outcome: str = "case", counts: str = "count"
) -> Reshaped:
    """Turn each row's numbers of cases and controls into two rows, each with an outcome and a count.

    The result suits the methods that take `counts`, such as `case_control`.

    Parameters
    ----------
    frame : DataFrame
        One row for each pattern of exposures, as textbooks print a study.
    cases, controls : str
        The columns that count the cases and the controls.
    outcome : str, default "case"
        What to call the new column that is 1 for cases and 0 for controls.
    counts : str, default "count"
        What to call the new column of counts.

    Returns
    -------
    Reshaped
        The cases' rows and then the controls', indexed by the numbers of the rows that they came from.

    Raises
    ------
    DataError
        If the two columns are the same or hold anything but numbers, or a new name is taken.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> table = pd.DataFrame({"smokes": ["yes", "no"], "cases": [60, 40], "controls": [20, 80]})
    >>> lc.stack_cases(table, cases="cases", controls="controls").frame.to_dict("list")
    {'smokes': ['yes', 'no', 'yes', 'no'], 'case': [1, 1, 0, 0], 'count': [60.0, 40.0, 20.0, 80.0]}
    """
    people = [to_numbers(pick(frame, name), name) for name in (cases, controls)]
    if cases == controls:
        raise DataError(
            "the same column cannot count both the cases and the controls",
            "Choose two columns.",
            column=cases,
        )
    others = [name for name in frame.columns if name not in (cases, controls)]
    check_new_names([outcome, counts], others)
    long = numbered(frame)[others].iloc[np.tile(np.arange(len(frame)), 2)]
    long[outcome] = np.repeat([1, 0], len(frame))
    long[counts] = np.concatenate(people)
    message = f'"{cases}" and "{controls}" were stacked into "{counts}", with "{outcome}" marking the cases.'
    return Reshaped(frame=long, notes=(Note("stacked", message, columns=(cases, controls)),))
