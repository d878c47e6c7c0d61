"""Checks for rows that each stand for a number of people."""

import numpy as np

from lorenz_core.checks import Column, Floats, Rows, to_numbers
from lorenz_core.results import DataError

_MOST_PEOPLE = 1e14  # sums of whole numbers stay exact well beyond this


def frequencies(rows: Rows, role: str = "counts") -> Floats:
    """How many people each row stands for: its count in `role`, or 1 where there is no such role.

    Rows that count no one are taken out of `rows`, as they would be absent from the table written out. So
    call this before reading any other role. Afterwards `rows[role]` holds the same numbers, and stays in step
    with later drops.
    """
    if role not in rows:
        rows[role] = np.ones(len(rows))
        return rows[role]
    rows.require_non_negative(role)
    rounded = np.rint(rows[role])
    rows.require(
        role,
        np.abs(rows[role] - rounded) <= 1e-9 * np.maximum(rounded, 1),
        "a count of people is not a whole number",
        "Give the numbers of people actually seen. Percentages and sampling weights are not counts.",
    )
    rows[role] = rounded
    rows.require_some(role, "every count is zero")
    if rounded.sum() > _MOST_PEOPLE:
        cause = "the counts add up to far more people than have ever lived"
        raise DataError(cause, "Choose the column that counts people.", column=rows.names[role])
    noted = len(rows.notes)
    rows.drop(rounded == 0, "zero-count", "a count of zero")
    del rows.notes[noted:]  # no one was left out
    message = f'Each row stands for as many people as "{rows.names[role]}" says.'
    rows.note("counted-rows", message, about=[role])
    return rows[role]


def note_people_left_out(rows: Rows, counts: Column, role: str = "counts") -> None:
    """Say how many people the dropped rows stood for, since one row may be most of the study.

    `counts` is the column as it was given, or None.
    """
    if counts is None:
        return
    given = np.clip(np.nan_to_num(to_numbers(counts, role), posinf=0), 0, None)
    if lost := given[~rows.kept].sum():
        message = f"The rows left out stand for {lost:,.0f} of {given.sum():,.0f} people."
        rows.note(
            "people-left-out", message, "warning" if lost > 0.05 * given.sum() else "info", about=[role]
        )
