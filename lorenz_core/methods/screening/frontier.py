"""Which options give the most cases for their cost."""

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats


def efficient(cost: Floats, cases: Floats) -> list[int]:
    """Find the options on the efficient frontier: no other, nor any mix of two, does better.

    Parameters
    ----------
    cost : array_like
        Each option's cost.
    cases : array_like
        The cases that each option finds.

    Returns
    -------
    list of int
        The positions of the efficient options, cheapest first.

    Notes
    -----
    This leaves out options under both plain and extended dominance [1]_.

    References
    ----------
    .. [1] Cantor SB (1994). Cost-effectiveness analysis, extended dominance, and ethics: a quantitative
       assessment. Medical Decision Making 14, 259-265.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> lc.efficient([0, 50, 100, 120], [0, 2, 10, 9])
    [0, 2]
    """

    def is_needless(before: int, middle: int, after: int) -> bool:
        """Whether the step after `middle` buys cases at least as cheaply as the step to it."""
        first_cases, first_cost = cases[middle] - cases[before], cost[middle] - cost[before]
        second_cases, second_cost = cases[after] - cases[middle], cost[after] - cost[middle]
        return first_cases * second_cost <= second_cases * first_cost

    hull: list[int] = []
    for i in np.lexsort((-np.asarray(cases), cost)).tolist():
        if hull and cases[i] <= cases[hull[-1]]:
            continue
        while len(hull) > 1 and is_needless(hull[-2], hull[-1], i):
            hull.pop()
        hull.append(i)
    return hull


def with_dominance(table: pd.DataFrame) -> pd.DataFrame:
    """Scenarios sorted by cost, with the columns on dominance that `Programme.compare` describes."""
    names = table["scenario"]
    cost, cases = table["cost"].round(6).to_numpy(), table["found"].round(8).to_numpy()
    no_worse = (cost <= cost[:, None]) & (cases >= cases[:, None])
    better = no_worse & ((cost < cost[:, None]) | (cases > cases[:, None]))  # row i: those that beat i
    undominated = ~better.any(axis=1)
    live = np.flatnonzero(undominated)

    dominated_by = [names[np.where(row, cases, -1).argmax()] if row.any() else None for row in better]
    compared_with: list[str | None] = [None] * len(table)
    extra_cost = np.full(len(table), np.nan)
    for i in live:
        cheaper = live[cases[live] < cases[i]]
        if len(cheaper):
            j = cheaper[-1]
            compared_with[i] = names[j]
            extra_cost[i] = (cost[i] - cost[j]) / (cases[i] - cases[j])

    best = live[efficient(cost[live], cases[live])]
    poor_step = undominated & (cases < np.interp(cost, cost[best], cases[best]) * (1 - 1e-9))
    steps = np.append(np.nan, np.diff(cost[best]) / np.diff(cases[best]))
    frontier_cost = np.where(undominated & ~poor_step, steps[np.searchsorted(cases[best], cases)], np.nan)
    return table.assign(
        dominated_by=dominated_by,
        compared_with=compared_with,
        extra_cost_per_case=extra_cost,
        poor_step=poor_step,
        frontier_cost_per_case=frontier_cost,
    )


def _steps(table: pd.DataFrame) -> pd.Series:
    """For each scenario on the frontier, cheapest first, the value of a case from which it is the best."""
    cost, cases = table["cost"].round(6).to_numpy(), table["found"].round(8).to_numpy()
    best = efficient(cost, cases)
    values = np.append(0, np.diff(cost[best]) / np.diff(cases[best]))
    return pd.Series(values, index=table["scenario"].to_numpy()[best])


def switching_values(table: pd.DataFrame, varied: pd.DataFrame) -> pd.DataFrame:
    """The table of `Programme.switching_values`. `varied` has the scenarios under each change of setting."""
    steps = _steps(table)
    changed = [
        (rows["setting"].iloc[0], _steps(rows)) for _, rows in varied.groupby(["setting", "direction"])
    ]
    records = []
    for place, (name, value) in enumerate(steps.items()):
        moved = [(other[name], setting) for setting, other in changed if name in other]
        values = [value, *(to for to, _ in moved)]
        shift, setting = max(((abs(to - value), setting) for to, setting in moved), default=(0, None))
        displacing = [setting for setting, other in changed if list(other.index[place : place + 1]) != [name]]
        records.append(
            {
                "scenario": name,
                "best_from": value,
                "best_to": steps.iloc[place + 1] if place + 1 < len(steps) else np.inf,
                "from_low": min(values),
                "from_high": max(values),
                "moved_most_by": setting if shift > 1e-6 * value else None,
                "displaced_by": tuple(dict.fromkeys(displacing)),
            }
        )
    return pd.DataFrame(records)
