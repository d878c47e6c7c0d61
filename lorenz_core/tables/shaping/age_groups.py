"""Saying which ages a table's numbered age groups stand for."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from lorenz_core.checks import label_text, pick, row_numbers, to_numbers
from lorenz_core.results import DataError, Note, first_few

from .step import Reshaped, numbered


def band_labels(starts: Sequence[float]) -> list[str]:
    """Such as "0", "1-4" and "5+", for bands that start at these whole years."""
    closed = [f"{low:g}" if high == low + 1 else f"{low:g}-{high - 1:g}" for low, high in pairwise(starts)]
    return [*closed, f"{starts[-1]:g}+"]


def name_age_groups(frame: pd.DataFrame, column: str, starts: Mapping[int, float]) -> Reshaped:
    """Replace the serial numbers of age groups by their ages, such as "15-19".

    Parameters
    ----------
    frame : DataFrame
        The table.
    column : str
        The column of the groups' numbers. Where it is missing, it stays so.
    starts : dict
        For each number, the age in whole years at which its group starts. A group runs up to the start of the
        next, and the oldest is open.

    Returns
    -------
    Reshaped
        Its ``frame`` has the labels in `column`, and its ``notes`` say which they are.

    Raises
    ------
    DataError
        If a number has no start, or the starts are not different whole years.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> table = pd.DataFrame({"age": [1, 2, 3], "cases": [4, 9, 30]})
    >>> lc.name_age_groups(table, "age", {1: 0, 2: 15, 3: 65}).frame["age"].tolist()
    ['0-14', '15-64', '65+']
    """
    values = pick(frame, column)
    numbers, ages = pd.Series(to_numbers(values, column)), list(starts.values())
    are_years = all(math.isfinite(age) and age >= 0 and age % 1 == 0 for age in ages)
    if not (ages and are_years and len(set(ages)) == len(ages)):
        cause = "the age groups must start at different ages, in whole years"
        raise DataError(cause, "Give each group's first age, such as 0, 5 and 15.", column=column)
    labels = dict(zip(sorted(starts, key=starts.__getitem__), band_labels(sorted(ages)), strict=True))
    if (unnamed := (numbers.notna() & ~numbers.isin(labels)).to_numpy()).any():
        raise DataError(
            f"no ages are given for group {first_few(map(label_text, np.unique(numbers[unnamed])))}",
            "Give the age at which each group starts, or leave those rows out.",
            column=column,
            rows=row_numbers(values)[unnamed].tolist(),
        )
    result = numbered(frame)
    result[column] = numbers.map(labels).astype("str").array
    message = f'The numbers in "{column}" stand for the ages {", ".join(labels.values())}.'
    return Reshaped(frame=result, notes=(Note("age-groups-named", message, columns=(column,)),))
