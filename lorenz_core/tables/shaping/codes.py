"""Saying what a column's codes mean: which are cases, which are not, and which stand for a missing value."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats, label_text, pick, to_numbers
from lorenz_core.results import DataError, Note, Severity, first_few

from .step import Reshaped, counted, new_column_name, numbered

_MANY_UNLISTED = 0.05  # a larger share of the rows is more than a few refusals, and may be a forgotten code


def _as_texts(codes: Any) -> list[str]:
    if codes is None:
        return []
    listed = codes if pd.api.types.is_list_like(codes) else [codes]
    return list(dict.fromkeys(map(label_text, listed)))


def _holds(column: pd.Series, codes: list[str]) -> Floats:
    """Which rows hold one of the codes. In a column of numbers, "9", 9 and 9.0 are the same code."""
    if column.dtype.kind in "iuf":
        numbers = pd.to_numeric(pd.Series(codes, dtype=object), errors="coerce").dropna()
        return np.isin(to_numbers(column, "codes"), numbers.to_numpy(dtype=float))
    positions, distinct = pd.factorize(column)
    wanted = set(codes)
    return np.array([*(label_text(value) in wanted for value in distinct), False])[positions]


def _found(column: pd.Series) -> str:
    """A column's different values, for a message."""
    distinct = sorted(column.dropna().unique(), key=None if column.dtype.kind in "iuf" else str)
    return first_few(map(label_text, distinct), 6, quote=True)


def code_cases(
    frame: pd.DataFrame,
    column: str,
    *,
    cases: Collection[object] | object = None,
    non_cases: Collection[object] | object = None,
    at_least: float | None = None,
    at_most: float | None = None,
    name: str | None = None,
) -> Reshaped:
    """Make a column that is 1 for a case and 0 for a non-case, from codes or from a cut-off.

    Parameters
    ----------
    frame : DataFrame
        The table.
    column : str
        The column of codes or measurements. Where it is missing, so is the new column.
    cases, non_cases : list, optional
        The codes of each kind, as numbers or text. A code in neither list becomes missing. If only one list
        is given, every other code is of the other kind.
    at_least, at_most : float, optional
        Instead of codes: a case's lowest or highest value, or both. The cut-off itself is a case.
    name : str, optional
        What to call the new column; by default ``f"{column}_case"``. The name `column` replaces that column.

    Returns
    -------
    Reshaped
        The table with the new column, indexed by its row numbers. Its ``notes`` say what counts as a case,
        and how many rows became missing.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> survey = pd.DataFrame({"told": [1, 2, 9, 2], "hba1c": [7.1, 6.5, None, 5.2]})
    >>> lc.code_cases(survey, "told", cases=[1], non_cases=[2]).frame["told_case"].tolist()
    [1.0, 0.0, nan, 0.0]
    >>> lc.code_cases(survey, "hba1c", at_least=6.5, name="diabetes").frame["diabetes"].tolist()
    [1.0, 1.0, nan, 0.0]
    """
    values = pick(frame, column)
    name = new_column_name(frame, column, name, f"{column}_case")
    case_codes, other_codes = _as_texts(cases), _as_texts(non_cases)
    by_cut_off = at_least is not None or at_most is not None
    if by_cut_off == bool(case_codes or other_codes):
        raise DataError(
            "a case is defined either by codes or by a cut-off", "Give one of the two.", column=column
        )
    if by_cut_off:
        is_case, is_other, rule = _by_cut_off(values, at_least, at_most)
    else:
        is_case, is_other, rule = _by_codes(values, case_codes, other_codes)

    result = numbered(frame)
    result[name] = np.select([is_case, is_other], [1.0, 0.0], np.nan)
    totals = f"{counted(is_case.sum(), 'case')} and {counted(is_other.sum(), 'non-case')}"
    where = "Here" if name == column else f'In "{name}"'
    notes = [Note("cases-coded", f"{where}, {rule}: {totals}.", columns=(name,))]
    unlisted = values.notna().to_numpy() & ~is_case & ~is_other
    if unlisted.any():
        severity: Severity = "warning" if unlisted.mean() > _MANY_UNLISTED else "info"
        message = (
            f'"{name}" is missing in {counted(unlisted.sum(), "row")} whose code is neither a case nor a '
            f"non-case ({_found(values[unlisted])})."
        )
        notes.append(Note("codes-unlisted", message, severity, (name,)))
    return Reshaped(frame=result, notes=tuple(notes))


def _by_cut_off(
    values: pd.Series, at_least: float | None, at_most: float | None
) -> tuple[Floats, Floats, str]:
    """Which rows are cases, which are non-cases, and the rule in words."""
    low = -np.inf if at_least is None else at_least
    high = np.inf if at_most is None else at_most
    if not low <= high:
        raise DataError(
            f"no value can be at least {low:g} and at most {high:g}",
            "Change a cut-off, or leave one out.",
            column=str(values.name),
        )
    numbers = to_numbers(values, "column")
    if values.dtype == np.float32:  # its 6.1 is a little below the 6.1 that was typed
        low, high = float(np.float32(low)), float(np.float32(high))
    is_case = (numbers >= low) & (numbers <= high)
    limits = {"at least": at_least, "at most": at_most}
    rule = " and ".join(f"{word} {label_text(limit)}" for word, limit in limits.items() if limit is not None)
    return is_case, ~is_case & ~np.isnan(numbers), f'a case has "{values.name}" {rule}'


def _by_codes(values: pd.Series, cases: list[str], non_cases: list[str]) -> tuple[Floats, Floats, str]:
    """Which rows are cases, which are non-cases, and the rule in words."""
    column, present = str(values.name), values.notna().to_numpy()
    is_case, is_other = _holds(values, cases), _holds(values, non_cases)
    if (both := is_case & is_other).any():
        cause = f"{_found(values[both])} is listed both as a case and as a non-case"
        raise DataError(cause, "Take it out of one list.", column=column)
    if not (is_case | is_other).any():
        cause = f"no row has any of the codes given ({first_few([*cases, *non_cases], quote=True)})"
        raise DataError(cause, f"The column holds {_found(values) or 'nothing'}.", column=column)
    if not cases:
        is_case = present & ~is_other
    if not non_cases:
        is_other = present & ~is_case
    case_codes = first_few(cases, 6, quote=True) or _found(values[is_case]) or "no code"
    other_codes = first_few(non_cases, 6, quote=True) or _found(values[is_other]) or "no code"
    return is_case, is_other, f'a "{column}" of {case_codes} means a case, and {other_codes} a non-case'


def mark_missing(frame: pd.DataFrame, codes: Mapping[str, Collection[object] | object]) -> Reshaped:
    """Empty the cells whose codes stand for a missing value, such as 77 for "refused".

    Parameters
    ----------
    frame : DataFrame
        The table.
    codes : dict
        For each column's name, the code or list of codes that mean missing, as numbers or text.

    Returns
    -------
    Reshaped
        The table with those cells empty, indexed by its row numbers. Its ``notes`` say how many cells of each
        column were emptied.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> marked = lc.mark_missing(pd.DataFrame({"income": [3, 77, 12, 99]}), {"income": [77, 99]})
    >>> marked.frame["income"].tolist()
    [3.0, nan, 12.0, nan]
    >>> print(marked.notes[0])
    In "income", 2 cells with "77" and "99" now count as missing.
    """
    result, notes = numbered(frame), []
    for name, given in codes.items():
        column, listed = pick(result, name), _as_texts(given)
        marked = _holds(column, listed)
        if marked.any():
            verb = "counts" if marked.sum() == 1 else "count"
            cells = f"{counted(marked.sum(), 'cell')} with {_found(column[marked])}"
            message = f'In "{name}", {cells} now {verb} as missing.'
            result[name] = _without(column, marked)
        else:
            message = f'In "{name}", no cell holds a code for missing ({first_few(listed, quote=True)}).'
        notes.append(Note("marked-missing", message, columns=(name,)))
    return Reshaped(frame=result, notes=tuple(notes))


def _without(column: pd.Series, marked: Floats) -> pd.Series:
    emptied = column.mask(marked)
    if isinstance(emptied.dtype, pd.CategoricalDtype):
        return emptied.cat.remove_categories(column[marked].unique())
    return emptied
