"""What the steps share: their result, row numbers, and the naming of new columns."""

from collections.abc import Collection
from dataclasses import dataclass

import pandas as pd

from lorenz_core.checks import row_numbers
from lorenz_core.results import DataError, Result


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Reshaped(Result):
    """A table after one step.

    Attributes
    ----------
    frame : DataFrame
        The new table. Its index, named "row", keeps the row numbers that messages cite.
    notes : tuple of Note
        What the step did, and anything doubtful about it.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> people = pd.DataFrame({"sex": ["f", "m", "f"], "age": [45, 52, 60]})
    >>> lc.filter_rows(people, {"sex": ["f"]}).frame["age"].to_dict()
    {1: 45, 3: 60}
    """

    frame: pd.DataFrame


def numbered(frame: pd.DataFrame) -> pd.DataFrame:
    """A copy of the table, indexed by its row numbers."""
    return frame.set_axis(pd.Index(row_numbers(frame), name="row"))


def free_name(wanted: str, taken: Collection[object]) -> str:
    """`wanted`, with a number after it if it is taken."""
    name, number = wanted, 1
    while name in taken:
        number += 1
        name = f"{wanted} {number}"
    return name


def new_column_name(frame: pd.DataFrame, column: str, name: str | None, default: str) -> str:
    """The name for a column made from `column`. It may replace that column, but no other."""
    if not name:
        return free_name(default, frame.columns)
    if name != column and name in frame.columns:
        raise DataError(f'the table already has a column "{name}"', "Give the new column another name.")
    return name


def counted(count: int, noun: str) -> str:
    """A count with its noun: "1 row", or "1,200 rows"."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"
