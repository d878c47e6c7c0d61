"""Finding the columns that make a table wide, and stacking them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lorenz_core.checks import as_names, label_text, pick
from lorenz_core.results import DataError, Note, Result, first_few, name_rows
from lorenz_core.tables.labels import is_unknown, is_unknown_in_any_language, normalized
from lorenz_core.vocabulary.labels import PLAIN_TOTAL_COLUMN, SUMMARY_COLUMN, TOTAL_COLUMN, UNKNOWN_WEEK

from .headings import Parts, are_bands, names_a_time, read_headings
from .step import Reshaped, free_name, numbered

MOST_ROWS = 5_000_000
_FEWEST_PEOPLE = 20  # in a shorter table, small counts may all be 0 or 1 by chance
_LOOKED_AT = 2000  # rows that tell what kind of cells a column has


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class WideColumns(Result):
    """The columns that hold one measure, a column for each value of a key.

    Attributes
    ----------
    columns : list of str
        Their names. Empty if the table has none.
    evident : bool
        Whether the table is plainly a wide one, and not a list of people with a few repeated measurements
        or with a 0/1 column for each band.
    notes : tuple of Note
        Always empty.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> lc.wide_columns(pd.DataFrame({"area": ["A"], "2019": [3], "2020": [4], "2021": [6]})).columns
    ['2019', '2020', '2021']
    """

    columns: list[str]
    evident: bool


def wide_columns(frame: pd.DataFrame) -> WideColumns:
    """Find the columns of numbers that are headed by years, months, weeks, quarters, dates, periods or bands.

    Parameters
    ----------
    frame : DataFrame
        The table.

    Returns
    -------
    WideColumns
        The largest set of such ``columns`` that are of one kind, if it has two or more, and whether it is
        ``evident`` that the table is wide.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> found = lc.wide_columns(pd.DataFrame({"area": ["A"], "Jan": [3], "Feb": [4], "Total": [7]}))
    >>> found.columns, found.evident
    (['Jan', 'Feb'], True)
    """
    read = read_headings(list(frame.columns))
    if len(read) < 2 or not frame.columns.is_unique:
        return WideColumns(columns=[], evident=False)
    sample = frame.iloc[:: max(1, len(frame) // _LOOKED_AT)]
    if sum(_holds_numbers(sample[name]) for name in read) < len(read) / 2:
        return WideColumns(columns=[], evident=False)
    columns = list(read)
    banded = are_bands(read)
    if banded:  # an unknown age is a band of its own
        columns += [name for name in frame.select_dtypes("number") if is_unknown_in_any_language(name)]

    beside = sample.drop(columns=[*columns, *_misleading(sample, columns)]).select_dtypes("number")
    lists_people = len(frame) >= _FEWEST_PEOPLE and any(_is_yes_no(beside[name]) for name in beside)
    indicators = len(frame) >= _FEWEST_PEOPLE and all(_is_yes_no(sample[name]) for name in columns)
    most_beside = 1 if banded else len(columns)  # beside cases and a population, bands only describe an area
    evident = not (lists_people or indicators) and beside.shape[1] <= most_beside
    return WideColumns(columns=columns, evident=evident)


def _holds_numbers(column: pd.Series) -> bool:
    """Text counts if it has numbers such as "<5" or "153 p" in it, or only signs for a missing value."""
    if column.dtype.kind in "iuf":
        return True
    cells = [str(cell) for cell in column.dropna().unique()[:20]]
    return all(re.match(r"\W*(?:\d|$)", cell) or is_unknown(cell) for cell in cells)


def _is_yes_no(column: pd.Series) -> bool:
    return set(column.dropna().unique()) == {0, 1}


def _misleading(frame: pd.DataFrame, columns: Sequence[str]) -> dict[str, str]:
    """The other columns that hold the same measure as `columns`, each with what it is."""
    sums = frame[list(columns)].select_dtypes("number").sum(axis=1).to_numpy(dtype=float)
    found = {}
    for name in frame.columns.difference(list(columns), sort=False):
        column, heading = frame[name], normalized(name)
        if not _holds_numbers(column):
            continue
        if TOTAL_COLUMN.fullmatch(heading) or _equals(column, sums):
            found[name] = "a total"
        elif SUMMARY_COLUMN.fullmatch(heading) or _equals(column, sums / len(columns)):
            found[name] = "a summary"
        elif names_a_time(name):
            found[name] = "another period"
        elif is_unknown_in_any_language(name) and column.dtype.kind in "iuf":
            found[name] = f"{column.sum():,.10g} marked as unknown"
    return found


def _equals(column: pd.Series, numbers: np.ndarray) -> bool:
    if column.dtype.kind not in "iuf" or column.nunique() < 2:
        return False
    own = column.to_numpy(dtype=float, na_value=np.nan)
    return bool(np.all(np.isclose(own, numbers) | np.isnan(own)))


def stack_columns(
    frame: pd.DataFrame,
    columns: Sequence[str] | None = None,
    *,
    names: str | None = None,
    values: str | None = None,
) -> Reshaped:
    """Stack a wide table's columns, reading what their headings say and leaving out their totals.

    A heading such as "2019W01" fills two columns, ``year`` and ``week``; week 99, which means an unknown
    week, leaves ``week`` blank. A column beside the stacked ones that is their total, their summary or
    another period is left out, since it would be repeated on every row and pass for the measure. `to_long`
    stacks without either.

    Parameters
    ----------
    frame : DataFrame
        The wide table.
    columns : list of str, optional
        The columns to stack; by default those that `wide_columns` finds.
    names : str, optional
        What to call the column of headings, where they fill just one. By default it is called for what they
        are: "year", "month", "week", "date", "period", "age", "band" or "group".
    values : str, optional
        What to call the column of values. By default "cases" if they are whole counts ("count" if that name
        is taken), and otherwise "value".

    Returns
    -------
    Reshaped
        The long table, indexed by the numbers of the rows that the values came from. Its ``notes`` say what
        was stacked, and what was left out.

    Raises
    ------
    DataError
        If there is nothing to stack, one of `columns` is a total, or the long table would have over
        5,000,000 rows.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> wide = pd.DataFrame({"area": ["A"], "2019W52": [3], "2020W01": [4], "Total": [7]})
    >>> lc.stack_columns(wide).frame.to_dict("list")
    {'area': ['A', 'A'], 'year': [2019, 2020], 'week': [52, 1], 'cases': [3, 4]}
    """
    chosen = wide_columns(frame).columns if columns is None else as_names(columns)
    check_stack(frame, chosen)
    measure = pd.concat([pick(frame, name) for name in chosen], ignore_index=True)
    left_out = _misleading(frame, chosen)
    kept = numbered(frame).drop(columns=[*chosen, *left_out])

    keys = _keys_from(chosen)
    weekless = []
    if "week" in keys and (unknown := keys["week"] == UNKNOWN_WEEK).any():
        weekless = [name for name, is_unknown_week in zip(chosen, unknown, strict=True) if is_unknown_week]
        keys["week"] = keys["week"].mask(unknown)
    if names and keys.shape[1] == 1:
        keys.columns = pd.Index([names])
    else:
        keys.columns = pd.Index([free_name(name, kept.columns) for name in keys])
    values = values or free_name(_name_for(measure, kept), [*kept, *keys])
    check_new_names([*keys, values], list(kept))

    long = kept.iloc[np.tile(np.arange(len(frame)), len(chosen))]
    for name in keys:
        long[name] = keys[name].repeat(len(frame)).array
    long[values] = measure.array
    span = f'"{label_text(chosen[0])}" to "{label_text(chosen[-1])}"'
    message = f"{len(chosen):,} columns ({span}) were stacked into {first_few([*keys, values], quote=True)}."
    notes = [Note("stacked", message, columns=(*keys, values))]
    if weekless:
        notes.append(_note_unknown_week(numbered(frame)[weekless]))
    if left_out:
        listed = first_few(f'"{name}" ({reason})' for name, reason in left_out.items())
        message = (
            f"These columns were left out, because they could be mistaken for the stacked values: {listed}."
        )
        notes.append(Note("beside-stacked", message, columns=tuple(left_out)))
    return Reshaped(frame=long, notes=tuple(notes))


def _note_unknown_week(cells: pd.DataFrame) -> Note:
    filled = cells.index[(cells.notna() & cells.ne(0)).any(axis=1)]
    message = f"Week {UNKNOWN_WEEK} ({first_few(cells, 3, quote=True)}) stands for an unknown week."
    if len(filled):
        message += f" Its figures, in {name_rows(filled)}, count towards their year but towards no week."
    return Note("unknown-week", message, columns=tuple(cells))


def check_stack(frame: pd.DataFrame, columns: Sequence[str]) -> None:
    if not 0 < len(columns) * len(frame) <= MOST_ROWS:
        raise DataError(
            f"the long table must have from 1 to {MOST_ROWS:,} rows", "Change the columns to stack."
        )
    for name in columns:
        if PLAIN_TOTAL_COLUMN.fullmatch(normalized(name)):
            cause = "it looks like the total of the others, so stacking it would count each case twice"
            raise DataError(cause, "Leave it out of the columns to stack.", column=str(name))


def check_new_names(new: Sequence[str], kept: Sequence[str]) -> None:
    if not all(new) or len({*new, *kept}) < len(new) + len(kept):
        raise DataError("the new columns need names that the table does not have", "Rename them.")


def _keys_from(headings: Sequence[str]) -> pd.DataFrame:
    """A row for each heading, and a column for each thing that they all say."""
    read = read_headings(headings)
    parts: list[Parts] = list(read.values())
    units = list(parts[0]) if parts else []
    if len(read) < len(headings) or len({tuple(part.values()) for part in parts}) < len(parts):
        name = units[0] if units in (["age"], ["band"]) else "group"
        return pd.DataFrame({name: [label_text(heading) for heading in headings]})
    keys = pd.DataFrame(parts)
    if "date" in keys:
        dates = pd.to_datetime(keys["date"], errors="coerce")
        if dates.notna().all():
            keys["date"] = dates
    return keys


def _name_for(measure: pd.Series, beside: pd.DataFrame) -> str:
    if measure.dtype.kind not in "iuf":
        return "value"
    numbers = measure.to_numpy(dtype=float, na_value=np.nan)
    numbers = numbers[np.isfinite(numbers)]
    if np.any((numbers < 0) | (numbers != np.rint(numbers))):
        return "value"
    return "count" if "cases" in beside.columns else "cases"
