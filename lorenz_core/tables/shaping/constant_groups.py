"""The groups that have figures in every period."""

from collections.abc import Sequence

import pandas as pd

from lorenz_core.checks import label_text, pick
from lorenz_core.results import DataError, Note, first_few

from .step import Reshaped, counted, numbered


def keep_constant_groups(
    frame: pd.DataFrame, group: str, period: str, *, needs: Sequence[str] = ()
) -> Reshaped:
    """Keep the groups that are in every period, since one that comes or goes can pose as a trend.

    Parameters
    ----------
    frame : DataFrame
        The table.
    group, period : str
        The columns that name the groups and the periods.
    needs : list of str, optional
        Columns such as the cases. A row with a blank in one of them does not put its group in its period.

    Returns
    -------
    Reshaped
        Those groups' rows as `frame`, and who was left out in `notes`.

    Raises
    ------
    DataError
        If a column is not in the table, or no group is in every period.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> table = pd.DataFrame({"area": list("ABA"), "year": [2020, 2020, 2021]})
    >>> lc.keep_constant_groups(table, "area", "year").frame["area"].tolist()
    ['A', 'A']
    """
    groups, periods = pick(frame, group), pick(frame, period)
    usable = periods.notna()
    for name in needs:
        usable &= pick(frame, name).notna()
    periods_of = periods[usable].groupby(groups[usable], observed=True).nunique()
    constant = periods_of.index[periods_of == periods[usable].nunique()]
    if constant.empty:
        raise DataError("no group is in every period", "Keep fewer periods, or all the groups.", column=group)
    is_kept = groups.isin(constant).to_numpy()
    notes: tuple[Note, ...] = ()
    if others := [label_text(name) for name in groups[~is_kept].dropna().unique()]:
        message = (
            f"Left out because they are missing from some periods: {counted(len(others), 'group')}"
            f" ({first_few(others, 5, quote=True)})."
        )
        notes = (Note("constant-groups", message, columns=(group,)),)
    return Reshaped(frame=numbered(frame)[is_kept], notes=notes)
