"""The steps between a table and a method: keep some rows, sum repeated groups, turn long, split."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats, Rows, as_names, label_text, pick, row_numbers, to_numbers
from lorenz_core.results import DataError, Note, Result, first_few, name_rows

from .order import order_labels

BLANK = "(blank)"
_MOST_GROUPS = 60
_MOST_ROWS = 5_000_000


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Reshaped(Result):
    """A table after one step. Its index, named "row", keeps the row numbers that messages cite."""

    frame: pd.DataFrame


def _numbered(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.set_axis(pd.Index(row_numbers(frame), name="row"))


def column_levels(column: pd.Series) -> list[str]:
    """A column's different values as text, in their natural order, with "(blank)" last if any is missing."""
    distinct = column.dropna().drop_duplicates()
    try:
        ordering = order_labels(distinct)
        levels = [*ordering.levels, *ordering.unplaced]
    except DataError:  # bands that became dates are refused where their order matters, not here
        levels = list(distinct)
    return list(dict.fromkeys([*map(label_text, levels), *([BLANK] if column.isna().any() else [])]))


def _matches(column: pd.Series, wanted: Collection[str]) -> Floats:
    codes, distinct = pd.factorize(column)
    return np.array([label_text(value) in wanted for value in distinct] + [BLANK in wanted])[codes]


def filter_rows(
    frame: pd.DataFrame,
    keep: Mapping[str, Collection[object]] | None = None,
    *,
    between: Mapping[str, Sequence[float]] | None = None,
) -> Reshaped:
    """The rows whose columns hold one of the values in `keep`, and lie within the ends in `between`."""
    kept, said = np.ones(len(frame), dtype=bool), []
    for name, values in (keep or {}).items():
        wanted = [label_text(v) for v in (values if pd.api.types.is_list_like(values) else [values])]
        kept &= _matches(pick(frame, name), set(wanted))
        said.append(f"{name} is {' or '.join(wanted) if len(wanted) < 5 else f'one of {len(wanted)} values'}")
    for name, (low, high) in (between or {}).items():
        numbers = to_numbers(pick(frame, name), name)
        kept &= (numbers >= low) & (numbers <= high)
        said.append(f"{name} is from {low:g} to {high:g}")
    if not kept.any():
        raise DataError(f"there is no row where {' and '.join(said)}", "Loosen the row filter.")
    message = f"Using the {kept.sum():,} of {len(frame):,} rows where {' and '.join(said)}."
    return Reshaped(frame=_numbered(frame)[kept], notes=(Note("filtered", message),) if said else ())


def sum_groups(
    frame: pd.DataFrame,
    *,
    by: Sequence[str],
    columns: Sequence[str],
    once: Collection[str] = (),
    averaged: Mapping[str, str] | None = None,
) -> Reshaped:
    """One row for each value of `by`, with `columns` summed.

    A column in `once`, such as a population repeated on each of a group's rows, is taken once instead.
    `averaged` maps a column of rates to the population column that weights their mean.
    """
    keys, summed, single = as_names(by), as_names(columns), as_names(once)
    if not keys or not summed or not {*single, *(averaged or {}), *(averaged or {}).values()} <= set(summed):
        raise DataError(
            "`by` and `columns` are both needed, and `once` and `averaged` may name only the `columns`",
            "Check the names.",
        )
    if both := [name for name in keys if name in summed]:
        raise DataError(
            "it both names the groups and is summed", "Choose another column for one role.", column=both[0]
        )
    rows = Rows({name: pick(frame, name) for name in summed}, {name: pick(frame, name) for name in keys})
    rows.require_non_negative(*summed)
    table = pd.concat([rows.series(name).rename(name) for name in (*keys, *summed)], axis=1)
    group = table.groupby(keys, sort=False, observed=True).ngroup().to_numpy()
    first = np.unique(group, return_index=True)[1]
    result = table.iloc[first].copy()
    if len(result) < len(table):
        how = (
            f"Rows with the same {first_few(keys, quote=True)} were summed: {len(table):,} rows make"
            f" {len(result):,}."
        )
        rows.notes.append(Note("summed", how))
    for name in summed:
        same = rows[name] == rows[name][first][group]
        if name in single:
            remedy = "It can be taken once only if each group repeats one figure. Sum it, or filter the rows."
            rows.require(name, same, "the value differs from the first in its group", remedy)
            rows.notes.append(Note("taken-once", f'"{name}" is taken once for each group, not summed.'))
            continue
        if averaged and name in averaged:
            weights = rows[averaged[name]]
            result[name] = np.bincount(group, rows[name] * weights) / np.maximum(
                np.bincount(group, weights), 1e-300
            )
            continue
        result[name] = np.bincount(group, rows[name])
        if len(result) < len(table) and same.all() and rows[name].max() > 1:
            message = (
                f'"{name}" is the same on every row of each group. If it is a repeated total, take it once'
                " instead of summing it."
            )
            rows.notes.append(Note("repeated-total", message, "warning"))
    return Reshaped(frame=result, notes=tuple(rows.notes))


def to_long(
    frame: pd.DataFrame, columns: Sequence[str], *, names: str = "name", values: str = "value"
) -> Reshaped:
    """Stack `columns`, such as one for each year, into one of their `names` and one of their `values`."""
    stacked = [pick(frame, name) for name in as_names(columns)]
    others = [name for name in frame.columns if name not in as_names(columns)]
    if not (names and values) or len({names, values, *others}) < len(others) + 2:
        raise DataError("the two new columns need names that the table does not have", "Rename them.")
    if not 0 < len(stacked) * len(frame) <= _MOST_ROWS:
        raise DataError(
            f"the long table must have from 1 to {_MOST_ROWS:,} rows", "Change the columns to stack."
        )
    headings = pd.Series([str(column.name) for column in stacked])
    if len(totals := headings[headings.str.contains(r"(?i)^\W*(?:grand )?(?:total|sum|all)\W*$")]):
        cause = "it looks like the total of the others, so stacking it would count each case twice"
        raise DataError(cause, "Leave it out of the columns to stack.", column=totals.iloc[0])
    if headings.str.fullmatch(r"[1-9]\d{0,8}|0").all():
        headings = headings.astype(int)
    long = _numbered(frame)[others].iloc[np.tile(np.arange(len(frame)), len(stacked))]
    long[names] = headings.repeat(len(frame)).array
    long[values] = pd.concat(stacked).array
    message = f'{len(stacked)} columns were stacked into "{names}" and "{values}".'
    return Reshaped(frame=long, notes=(Note("stacked", message),))


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Split(Result):
    groups: dict[str, pd.DataFrame]


def split_rows(frame: pd.DataFrame, by: str) -> Split:
    """The rows for each value of `by`, in its natural order."""
    frame = _numbered(frame)
    column = pick(frame, by)
    if not 0 < (count := column.nunique()) <= _MOST_GROUPS:
        cause = f"a split needs from 1 to {_MOST_GROUPS} different values, and it has {count:,}"
        raise DataError(cause, "Filter the rows first, or split by another column.", column=by)
    blank = frame.index[column.isna()]
    message = f'{len(blank):,} rows with no "{by}" are in no group ({name_rows(blank)}).'
    groups = {level: frame[_matches(column, {level})] for level in column_levels(column.dropna())}
    return Split(groups=groups, notes=(Note("missing", message),) if len(blank) else ())
