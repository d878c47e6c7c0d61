"""The order in which a rule invites the groups of a result's table, and how far along it a line lies."""

from dataclasses import dataclass

import numpy as np

from .rule import Screening, ScreeningPoint


@dataclass(frozen=True, eq=False)
class GroupOrder:
    """The table's `rows`, first invited first. So many are invited `whole`, and the next `tied` in part."""

    rows: np.ndarray
    whole: int
    tied: int


def order_of_groups(result: Screening, point: ScreeningPoint) -> GroupOrder:
    """`point` may be on any of the result's scores, and within any ages."""
    assert result.table is not None and result._table_rows is not None
    ties, cut = np.full(len(result.table), -1), point._cut
    np.maximum.at(ties, result._table_rows, point._rule._sampling._group)  # the ineligible are in the lowest
    above, on_the_line = int((ties > cut.group).sum()), int((ties == cut.group).sum())
    rows = np.argsort(-ties, kind="stable")
    if cut.part >= 1:
        return GroupOrder(rows, above + on_the_line, 0)
    return GroupOrder(rows, above, on_the_line if cut.part > 0 else 0)
