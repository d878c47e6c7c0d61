"""Two-valued outcomes, however they are spelt, as 0 and 1."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from lorenz_core.checks import column_name, label_text, row_numbers
from lorenz_core.results import DataError, Note, Result, first_few, name_rows
from lorenz_core.vocabulary.labels import BLANK, CASE, NON_CASE

from .labels import Labels, distinct, is_unknown, normalized


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Outcome(Result):
    """`values` is 1 where the label is `case`, 0 for the other label and NaN where it is missing."""

    values: np.ndarray
    case: str
    levels: tuple[str, ...]


def _key(label: Any) -> str:
    text = normalized(label)
    try:
        return label_text(float(text))
    except ValueError:
        return text


def _labels(values: Any) -> tuple[np.ndarray, dict[str, str], list[str]]:
    """Each row's level (-1 if missing), the label of each level by its key, and the labels for "unknown"."""
    codes, found = distinct(values)
    keys = [_key(level) for level in found]
    signs = "+" in keys
    labels: dict[str, str] = {}
    unknown = []
    for key, level in zip(keys, found, strict=True):
        if isinstance(level, str) and is_unknown(level) and not (signs and key == "-"):
            unknown.append(level)
        else:
            labels.setdefault(key, label_text(level))
    labels = dict(sorted(labels.items()))
    position = {key: at for at, key in enumerate(labels)}
    return np.array([*(position.get(key, -1) for key in keys), -1])[codes], labels, unknown


def rows_labelled(values: Any, wanted: list[Any]) -> np.ndarray:
    """Which rows have one of these labels. None or "(blank)" stands for the rows without any."""
    codes, labels, _ = _labels(values)
    keys = {_key(BLANK if label is None else label) for label in wanted}
    return np.asarray(np.array([key in keys for key in (*labels, _key(BLANK))])[codes])


def _evident_case(labels: dict[str, str]) -> str | None:
    cases = [key for key in labels if key in CASE]
    others = [key for key in labels if key not in CASE]
    if len(cases) > 1 or len(others) > 1 or not set(others) <= NON_CASE:
        return None
    if cases:
        return labels[cases[0]]
    # With no case in the column, these spellings still say what one would be called.
    return {"0": "1", "false": "True", "no": "yes", "control": "case"}.get(others[0]) if others else None


def outcome_levels(values: Labels) -> tuple[tuple[str, ...], str | None]:
    """An outcome's different labels, and the one that evidently means a case.

    Parameters
    ----------
    values : array_like
        The outcome of each row. Letter case is ignored, and labels such as "Unknown" count as missing.

    Returns
    -------
    levels : tuple of str
        The different labels, in alphabetical order.
    case : str or None
        The label of a case, such as "1", "yes" or "died". None if the labels do not tell, or no row is one.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> lc.outcome_levels(["Died", "alive", "died", "Unknown"])
    (('alive', 'Died'), 'Died')
    >>> lc.outcome_levels([1, 2, 2])
    (('1', '2'), None)
    """
    _, labels, _ = _labels(values)
    case = _evident_case(labels)
    return tuple(labels.values()), case if case in labels.values() else None


def code_outcome(values: Any, *, case: Any = None, name: str = "outcome") -> Outcome:
    """Code an outcome as 0 and 1. `case` names the label of a case where the labels do not tell."""
    codes, labels, unknown = _labels(values)
    column, levels = column_name(values, name), tuple(labels.values())
    listed = first_few(levels, quote=True)
    if not levels:
        raise DataError("every outcome is missing", "Choose the column that marks the cases.", column=column)
    if len(levels) > 2:
        usual = np.argsort(-np.bincount(codes[codes >= 0]), kind="stable")[:2]
        odd = (codes >= 0) & ~np.isin(codes, usual)
        extra = first_few((level for at, level in enumerate(levels) if at not in usual), quote=True)
        raise DataError(
            f'an outcome must have two values, but besides "{levels[usual[0]]}" and "{levels[usual[1]]}"'
            f" this one has {extra}",
            "Correct or empty those cells, or choose another column.",
            column=column,
            rows=row_numbers(values)[odd].tolist(),
        )

    evident = _evident_case(labels)
    if case is None and evident is None:
        raise DataError(
            f"the labels ({listed}) do not show which one means a case",
            f'Say which it is: in a script, pass case="{levels[-1]}" or the other label.',
            column=column,
        )
    key = _key(evident if case is None else case)
    if key not in labels and (evident is None or key != _key(evident)):
        raise DataError(
            f'no row has the label "{label_text(case)}" that was given for a case',
            f"The column holds {listed}.",
            column=column,
        )
    label = labels.get(key, str(evident))
    notes = []
    if not (key in ("1", "true") and set(labels) <= {"0", "1", "true", "false"}):
        message = f'In column "{column}", "{label}" is taken to mean a case.'
        notes.append(Note("case_label", message, columns=(column,)))
    if said := [level for level in unknown if level.strip()]:
        where = name_rows(row_numbers(values)[codes < 0])
        message = (
            f'In column "{column}", {first_few(said, quote=True)} counts as missing (no outcome in {where}).'
        )
        notes.append(Note("unknown_outcome", message, columns=(column,)))
    coded = np.array([*(float(level == key) for level in labels), np.nan])[codes]
    return Outcome(values=coded, case=label, levels=levels, notes=tuple(notes))
