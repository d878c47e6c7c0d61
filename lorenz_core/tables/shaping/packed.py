"""Keys packed into one column, as in the heading "sex,unit,geo" above cells such as "F,NR,AD"."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from lorenz_core.checks import as_names, pick, row_numbers
from lorenz_core.results import DataError, Note, first_few

from .step import Reshaped, free_name, numbered

_SEPARATORS = (",", ";", "|")
_OTHER_SEPARATORS = ("/", ":", "_", " - ", "-", " ")  # too common in ordinary labels to show a packed key
_MOST_PARTS = 30


def _heading_parts(heading: object, separator: str) -> list[str]:
    """What follows a backslash names the headings to the right, and is no part of the key."""
    return str(heading).partition("\\")[0].split(separator)


def _count_parts(cells: pd.Series, separator: str) -> np.ndarray:
    removed = cells.str.len() - cells.str.replace(separator, "", regex=False).str.len()
    return removed.to_numpy(dtype=int) // len(separator) + 1


def packed_columns(frame: pd.DataFrame) -> list[str]:
    """Find the columns whose heading lists several keys, and whose every cell lists as many values.

    A comma, a semicolon or a bar must part them, with no space: "City, State" is one name.

    Parameters
    ----------
    frame : DataFrame
        The table.

    Returns
    -------
    list of str
        The columns' names, for `split_key`.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> lc.packed_columns(pd.DataFrame({"sex,geo": ["F,AD", "M,AD"], "2020": [3, 4]}))
    ['sex,geo']
    """
    return [name for name in frame.columns if any(_is_packed(frame, name, sign) for sign in _SEPARATORS)]


def _is_packed(frame: pd.DataFrame, name: str, separator: str) -> bool:
    parts = _heading_parts(name, separator)
    if not 2 <= len(parts) <= _MOST_PARTS or not all(part and part == part.strip() for part in parts):
        return False
    cells = pick(frame, name).dropna().drop_duplicates().astype("str")
    return len(cells) > 0 and bool(np.all(_count_parts(cells, separator) == len(parts)))


def split_key(
    frame: pd.DataFrame, column: str, *, separator: str | None = None, names: Sequence[str] = ()
) -> Reshaped:
    """Replace a column whose cells hold several values by a column of text for each.

    Parameters
    ----------
    frame : DataFrame
        The table.
    column : str
        The packed column.
    separator : str, optional
        What stands between the values. By default, the sign that parts the cells most evenly.
    names : list of str, optional
        What to call the new columns. By default the parts of the heading, or else the heading with numbers.

    Returns
    -------
    Reshaped
        The table with the new columns in place of the old, indexed by its row numbers. Its ``notes`` give the
        new columns' names.

    Raises
    ------
    DataError
        If the cells differ in their number of parts.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> packed = pd.DataFrame({"sex,geo": ["F,AD", "M,AD"], "deaths": [3, 4]})
    >>> lc.split_key(packed, "sex,geo").frame.to_dict("list")
    {'sex': ['F', 'M'], 'geo': ['AD', 'AD'], 'deaths': [3, 4]}
    """
    codes, distinct = pd.factorize(pick(frame, column))
    cells = pd.Series(distinct).astype("str")
    if cells.empty:
        raise DataError("every cell is blank", "Choose another column.", column=column)
    separator = str(separator or _likeliest_separator(cells, column))
    counts = _count_parts(cells, separator)
    usual = int(np.bincount(counts).argmax())
    if not 2 <= usual <= _MOST_PARTS:
        cause = f'"{separator}" does not divide the cells into 2 to {_MOST_PARTS} values'
        raise DataError(cause, "Choose another column or separator.", column=column)
    if (odd := counts != usual).any():
        raise DataError(
            f"most cells have {usual} parts, but not {first_few(cells[odd], 3, quote=True)}",
            "Correct these cells, or choose another separator.",
            column=column,
            rows=row_numbers(frame)[np.append(odd, False)[codes]],
        )
    wanted = as_names(names) or _names_from(column, separator, usual)
    if len(wanted) != usual:
        raise DataError(f"its cells have {usual} parts", f"Give {usual} different names.", column=column)

    others, place = numbered(frame).drop(columns=[column]), list(frame.columns).index(column)
    parts = cells.str.split(separator, expand=True, regex=False)
    made = pd.DataFrame(index=others.index)
    for number, name in enumerate(wanted):
        part = parts[number].str.strip()
        made[free_name(name, [*others, *made])] = part.mask(part == "").array.take(codes, allow_fill=True)
    result = pd.concat([others.iloc[:, :place], made, others.iloc[:, place:]], axis=1)
    message = f'"{column}" was split into {first_few(made, 8, quote=True)}.'
    return Reshaped(frame=result, notes=(Note("key-split", message, columns=tuple(made)),))


def _likeliest_separator(cells: pd.Series, column: str) -> str:
    def evenness(separator: str) -> tuple[int, bool]:
        counts = np.bincount(_count_parts(cells.head(1000), separator), minlength=3)
        return counts[2:].max(), len(_heading_parts(column, separator)) == counts.argmax()

    return max((*_SEPARATORS, *_OTHER_SEPARATORS), key=evenness)


def _names_from(column: str, separator: str, count: int) -> list[str]:
    parts = [part.strip() for part in _heading_parts(column, separator)]
    if len(parts) == count and all(parts):
        return parts
    return [f"{column} {number}" for number in range(1, count + 1)]
