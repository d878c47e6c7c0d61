"""Summing months or weeks over the years, into one row for each season."""

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from lorenz_core.checks import whole
from lorenz_core.results import Note, first_few
from lorenz_core.tables.shaping.step import Reshaped

_MONTH_NAMES = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
MONTH_LENGTHS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


def season_name(number: int, unit: str) -> str:
    return _MONTH_NAMES[number - 1] if unit == "month" else f"week {number}"


def _years_vary_notes(periods: pd.DataFrame, pooled: pd.DataFrame, unit: str) -> list[Note]:
    """A warning when a season's counts differ between years by more than Poisson counts would."""
    cases = periods["cases"].to_numpy()
    expected = (periods["days"] * periods["number"].map(pooled["cases"] / pooled["days"])).to_numpy()
    some = expected > 0
    freedom = some.sum() - (pooled["cases"] > 0).sum()
    if freedom <= 0 or not whole(cases):
        return []
    pearson = np.sum((cases - expected)[some] ** 2 / expected[some])
    message = (
        f"The cases in the same {unit} vary between years {pearson / freedom:.1f} times as much as chance"
        " would make them. The tests and intervals ignore that, so they look more certain about a typical"
        " year than they should. If some years are incomplete, a long-term rise or fall can also look like a"
        " season."
    )
    return [Note("years-vary", message, "warning")] if chdtrc(freedom, pearson) < 0.01 else []


def pool_years(
    periods: pd.DataFrame, unit: str, notes: list[Note], remedy: str = "add them with 0"
) -> Reshaped:
    """One row a season, summed over the years. Where years are known, they index `periods`.

    `remedy` says how to bring in seasons that had no cases.
    """
    table = periods.groupby("number")[["cases", "days"]].sum()
    number = table.index.to_numpy()
    if absent := [season_name(n, unit) for n in range(1, 13 if unit == "month" else 53) if n not in number]:
        message = f"The data do not cover {first_few(absent)}. If they had no cases, {remedy}."
        notes.append(Note("part-year", message, "warning"))
    if isinstance(periods.index, pd.MultiIndex):
        notes += _years_vary_notes(periods, table, unit)
    if unit == "month":
        middle_day = (np.cumsum(MONTH_LENGTHS) - MONTH_LENGTHS / 2)[number - 1]
    else:
        middle_day = np.minimum(7 * number - 3.5, 365)
    frame = pd.DataFrame(
        {
            "season": [season_name(n, unit) for n in number],
            "position": middle_day / 365.25,
            "cases": table["cases"].array,
            "days": table["days"].array,
        }
    )
    return Reshaped(frame=frame, notes=tuple(notes))
