"""The steps between a table and a method: keep some rows, sum repeated groups, turn long, split."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats, Rows, as_names, label_text, pick
from lorenz_core.results import DataError, Note, Result, first_few, name_rows
from lorenz_core.vocabulary.labels import BLANK

from .labels import Labels, as_series
from .order import order_labels
from .shaping.ranges import within
from .shaping.stacking import check_new_names, check_stack
from .shaping.step import Reshaped, counted, numbered

_MOST_GROUPS = 60
_MOST_SPELT_OUT = 4  # a longer list of values would bury the sentence


def column_levels(column: Labels) -> list[str]:
    """A column's different values as text, in their natural order.

    Parameters
    ----------
    column : array_like
        The values of one column.

    Returns
    -------
    list of str
        The values as `order_labels` orders them and `filter_rows` matches them. Labels such as "Unknown"
        follow the others, and "(blank)" is last if any value is missing.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> lc.column_levels(["10-14", None, "Unknown", "5-9", "10-14"])
    ['5-9', '10-14', 'Unknown', '(blank)']
    """
    series = as_series(column)
    distinct = series.dropna().drop_duplicates()
    try:
        ordering = order_labels(distinct)
        levels = [*ordering.levels, *ordering.unplaced]
    except DataError:  # bands that became dates are refused where their order matters, not here
        levels = list(distinct)
    if series.isna().any():
        levels.append(BLANK)
    return list(dict.fromkeys(map(label_text, levels)))


def _matches(column: pd.Series, wanted: Collection[str]) -> Floats:
    codes, distinct = pd.factorize(column)
    return np.array([label_text(value) in wanted for value in distinct] + [BLANK in wanted])[codes]


def filter_rows(
    frame: pd.DataFrame,
    keep: Mapping[str, Collection[object] | object] | None = None,
    *,
    between: Mapping[str, tuple[object, object]] | None = None,
) -> Reshaped:
    """Keep the rows that meet every condition.

    Parameters
    ----------
    frame : DataFrame
        The table.
    keep : dict, optional
        For each column's name, the value or list of values to keep. Values are matched as text, so 2020
        matches "2020". "(blank)" matches a missing value.
    between : dict, optional
        For each column's name, the lowest and highest number or date to keep. Both ends are included, and
        None leaves an end open. A date may be written like "2024-03-31", and stands for its whole day.

    Returns
    -------
    Reshaped
        The rows kept, indexed by their row numbers. Its ``notes`` say how many rows were kept, and on what
        conditions.

    Raises
    ------
    DataError
        If no row meets the conditions.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> people = pd.DataFrame({"sex": ["F", "M", "F", "F"], "age": [45, 52, 60, 74]})
    >>> kept = lc.filter_rows(people, {"sex": ["F"]}, between={"age": (50, 74)})
    >>> kept.frame["age"].tolist()
    [60, 74]
    >>> print(kept.notes[0])
    Using the 2 of 4 rows where sex is F and age is from 50 to 74.
    """
    kept, said = np.ones(len(frame), dtype=bool), []
    for name, values in (keep or {}).items():
        listed: Any = values if pd.api.types.is_list_like(values) else [values]
        wanted = [label_text(value) for value in listed]
        kept &= _matches(pick(frame, name), set(wanted))
        shown = (
            " or ".join(wanted)
            if len(wanted) <= _MOST_SPELT_OUT
            else f"one of the {len(wanted)} chosen values"
        )
        said.append(f"{name} is {shown}")
    for name, (low, high) in (between or {}).items():
        inside, in_words = within(pick(frame, name), low, high)
        kept &= inside
        said.append(f"{name} is {in_words}")
    if not kept.any():
        raise DataError(f"there is no row where {' and '.join(said)}", "Loosen the row filter.")
    message = f"Using the {kept.sum():,} of {len(frame):,} rows where {' and '.join(said)}."
    return Reshaped(frame=numbered(frame)[kept], notes=(Note("filtered", message),) if said else ())


def sum_groups(
    frame: pd.DataFrame,
    *,
    by: Sequence[str],
    columns: Sequence[str],
    once: Collection[str] = (),
    averaged: Mapping[str, str] | None = None,
) -> Reshaped:
    """Sum the rows of each group into one.

    Parameters
    ----------
    frame : DataFrame
        The table. Rows with a missing value in `by` or `columns` are left out, with a note.
    by : list of str
        The columns whose values together name a group.
    columns : list of str
        The columns to sum. None may hold a negative number.
    once : list of str, optional
        Those of `columns` to take once instead, such as a population repeated on each of a group's rows.
    averaged : dict of str to str, optional
        Maps a column of rates to the population column that weights their mean. Both must be in `columns`.

    Returns
    -------
    Reshaped
        One row for each group, indexed by the number of its first row. Its ``notes`` say what was summed,
        with a warning where a summed column looks like a repeated total.

    Raises
    ------
    DataError
        If a column in `once` varies within a group.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> by_cause = pd.DataFrame({"area": ["A", "A", "B"], "deaths": [3, 4, 9], "people": [500, 500, 800]})
    >>> summed = lc.sum_groups(by_cause, by=["area"], columns=["deaths", "people"], once=["people"])
    >>> summed.frame.to_dict("list")
    {'area': ['A', 'B'], 'deaths': [7.0, 9.0], 'people': [500.0, 800.0]}
    """
    keys, summed, single = as_names(by), as_names(columns), as_names(once)
    if not keys or not summed or not {*single, *(averaged or {}), *(averaged or {}).values()} <= set(summed):
        raise DataError(
            "`by` and `columns` are both needed, and `once` and `averaged` may name only the `columns`",
            "Check the names.",
        )
    if both := [name for name in keys if name in summed]:
        raise DataError(
            "the same column cannot both name the groups and be added up",
            "Choose another column for one of the two.",
            column=both[0],
        )
    rows = Rows({name: pick(frame, name) for name in summed}, {name: pick(frame, name) for name in keys})
    rows.require_non_negative(*summed)
    table = pd.concat([rows.series(name).rename(name) for name in (*keys, *summed)], axis=1)
    group = table.groupby(keys, sort=False, observed=True).ngroup().to_numpy()
    first = np.unique(group, return_index=True)[1]
    result = table.iloc[first].copy()
    if len(result) < len(table):
        shared = first_few(keys, quote=True)
        how = f"Rows with the same {shared} were summed: {len(table):,} rows make {len(result):,}."
        rows.notes.append(Note("summed", how))
    for name in summed:
        same = rows[name] == rows[name][first][group]
        if name in single:
            remedy = (
                "A figure can be counted once only if it is the same on all of a group's rows. Add it up"
                " instead, or filter the rows."
            )
            rows.require(name, same, "the value differs from the first in its group", remedy)
            message = f'"{name}" is taken once for each group, not summed.'
            rows.notes.append(Note("taken-once", message, columns=(name,)))
            continue
        if averaged and name in averaged:
            weights = rows[averaged[name]]
            group_weights = np.maximum(np.bincount(group, weights), 1e-300)  # an empty group's rate is 0
            result[name] = np.bincount(group, rows[name] * weights) / group_weights
            continue
        result[name] = np.bincount(group, rows[name])
        if len(result) < len(table) and same.all() and rows[name].max() > 1:
            message = (
                f'"{name}" is the same on every row of each group. If it is a repeated total, such as a'
                " population, count it once instead of adding it up."
            )
            rows.notes.append(Note("repeated-total", message, "warning", (name,)))
    return Reshaped(frame=result, notes=tuple(rows.notes))


def to_long(
    frame: pd.DataFrame, columns: Sequence[str], *, names: str = "name", values: str = "value"
) -> Reshaped:
    """Stack several columns, such as one for each year, into one.

    Parameters
    ----------
    frame : DataFrame
        The wide table.
    columns : list of str
        The columns to stack. The others are repeated beside each of them.
    names : str, default "name"
        What to call the new column of their names. Names that are all whole numbers become numbers.
    values : str, default "value"
        What to call the new column of their values.

    Returns
    -------
    Reshaped
        The long table, indexed by the numbers of the rows that the values came from. Its ``notes`` say how
        many columns were stacked.

    Raises
    ------
    DataError
        If one of `columns` is named like a total, or the long table would have over 5,000,000 rows.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> wide = pd.DataFrame({"area": ["A", "B"], "2020": [3, 9], "2021": [4, 7]})
    >>> lc.to_long(wide, ["2020", "2021"], names="year", values="cases").frame.to_dict("list")
    {'area': ['A', 'B', 'A', 'B'], 'year': [2020, 2020, 2021, 2021], 'cases': [3, 9, 4, 7]}
    """
    stacked = [pick(frame, name) for name in as_names(columns)]
    others = [name for name in frame.columns if name not in as_names(columns)]
    check_new_names([names, values], others)
    check_stack(frame, as_names(columns))
    headings = pd.Series([str(column.name) for column in stacked])
    if headings.str.fullmatch(r"[1-9]\d{0,8}|0").all():
        headings = headings.astype(int)
    long = numbered(frame)[others].iloc[np.tile(np.arange(len(frame)), len(stacked))]
    long[names] = headings.repeat(len(frame)).array
    long[values] = pd.concat(stacked).array
    message = f'{len(stacked)} columns were stacked into "{names}" and "{values}".'
    return Reshaped(frame=long, notes=(Note("stacked", message),))


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Split(Result):
    """A table's rows, parted by the values of one column.

    Attributes
    ----------
    groups : dict of str to DataFrame
        The rows for each value, in natural order. Each index, named "row", keeps the row numbers.
    notes : tuple of Note
        The rows that are in no group because their value is missing.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> people = pd.DataFrame({"sex": ["f", "m", "f"], "age": [45, 52, 60]})
    >>> lc.split_rows(people, "sex").groups["f"]["age"].tolist()
    [45, 60]
    """

    groups: dict[str, pd.DataFrame]


def split_rows(frame: pd.DataFrame, by: str) -> Split:
    """Part a table's rows by the values of one column.

    Parameters
    ----------
    frame : DataFrame
        The table.
    by : str
        The name of a column with from 1 to 60 different values.

    Returns
    -------
    Split
        The rows for each value, as ``groups``.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> people = pd.DataFrame({"income": ["high", "low", "high"], "age": [45, 52, 60]})
    >>> {level: rows["age"].tolist() for level, rows in lc.split_rows(people, "income").groups.items()}
    {'low': [52], 'high': [45, 60]}
    """
    frame = numbered(frame)
    column = pick(frame, by)
    if not 0 < (count := column.nunique()) <= _MOST_GROUPS:
        cause = (
            f"a column that splits the rows must have from 1 to {_MOST_GROUPS} different values, and this"
            f" one has {count:,}"
        )
        raise DataError(cause, "Filter the rows first, or split by another column.", column=by)
    blank = frame.index[column.isna()]
    message = (
        f'{counted(len(blank), "row")} with no "{by}" {"is" if len(blank) == 1 else "are"} in no group'
        f" ({name_rows(blank)})."
    )
    groups = {level: frame[_matches(column, {level})] for level in column_levels(column.dropna())}
    return Split(groups=groups, notes=(Note("missing", message, columns=(by,)),) if len(blank) else ())
