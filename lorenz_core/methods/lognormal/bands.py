"""Checking a table of age bands, and choosing the two ages that divide its cases."""

import numpy as np
import pandas as pd

from lorenz_core.checks import Rows
from lorenz_core.curve import cumulative
from lorenz_core.results import DataError

_MOST_BANDS = 1000


def checked_bands(rows: Rows) -> pd.DataFrame:
    """One row a band, in order."""
    rows.require_non_negative("lower", "cases")
    rows.require_some("cases", "there are no cases at all")
    rows["upper"] = np.where(np.isnan(rows["upper"]), np.inf, rows["upper"])
    remedy = "A band runs up to, but not including, its end: ages 15 to 19 run from 15 to 20."
    rows.require("upper", rows["upper"] > rows["lower"], "a band does not end after it starts", remedy)
    (lower, upper), band = np.unique([rows["lower"], rows["upper"]], axis=1, return_inverse=True)
    sums = {role: np.bincount(band, rows[role]) for role in ("cases", "population") if role in rows}
    gaps = lower[1:] - upper[:-1]
    overlapping = np.append(gaps < 0, False) | np.append(False, gaps < 0)
    remedy = (
        "Each age must fall in one band, and only the last band may have no upper age. Leave out any total"
        " rows."
    )
    rows.require("lower", ~overlapping[band], "bands overlap", remedy)
    if not 3 <= len(lower) <= _MOST_BANDS:
        raise DataError(
            f"the fit needs from 3 to {_MOST_BANDS:,} age bands, but there are {len(lower):,}",
            "Check the columns for the bands.",
            column=rows.names["lower"],
        )
    if np.all((gaps == 1) | (gaps == 0)) and gaps.mean() >= 0.5:
        raise DataError(
            "the bands end one year before the next begins, as in 15-19, 20-24",
            "If these are completed years, add 1 to each end: ages 15 to 19 run from 15 to 20.",
            column=rows.names["upper"],
        )
    if len(lower) < len(rows):
        message = f"Rows of the same band were summed: {len(rows):,} rows make {len(lower)} bands."
        rows.note("pooled", message, about=["lower", "upper"])
    if lower[0] > 0 or np.isfinite(upper[-1]) or gaps.any():
        message = (
            "The bands leave some ages out. The fit uses only the ages covered, but the fitted figures"
            " describe all ages. If there were no cases at the other ages, add those ages with a count of 0."
        )
        rows.note("partial-cover", message, "warning", about=["lower", "upper"])
    return with_band_names(pd.DataFrame({"lower": lower, "upper": upper, **sums}))


def with_band_names(bands: pd.DataFrame) -> pd.DataFrame:
    edges = zip(bands["lower"], bands["upper"], strict=True)
    bands.insert(0, "band", [f"{a:g}+" if np.isinf(b) else f"{a:g} to <{b:g}" for a, b in edges])
    return bands


def checked_cuts(cuts: tuple[float, float] | None) -> tuple[float, float] | None:
    if cuts is None:
        return None
    if len(cuts) != 2 or not 0 < cuts[0] < cuts[1] < np.inf:
        raise DataError(
            "the two ages that divide the cases must be above zero, the younger first",
            "Give, for example, 25 and 55.",
        )
    return float(cuts[0]), float(cuts[1])


def choose_cuts(
    cuts: tuple[float, float] | None, table: pd.DataFrame, rows: Rows
) -> tuple[float, float] | None:
    """The cut ages as given, or else the population's quartiles of age, if it has any."""
    if cuts is not None or "population" not in table:
        return checked_cuts(cuts)
    if not np.all(np.isfinite(rows["population"]) & (rows["population"] >= 0)):
        fault = "some values are blank or negative"
    elif table["population"].nunique() == 1:
        fault = "every band has the same value, so it looks like a total for all ages"
    else:
        shares = np.repeat(cumulative(table["population"].to_numpy()), 2)[1:-1]
        first, third = np.interp([0.25, 0.75], shares, table[["lower", "upper"]].to_numpy().ravel())
        if np.isfinite(third):
            return float(first), float(third)
        fault = "over a quarter of the people are in the oldest band, which has no upper age"
    message = (
        f'"{rows.names["population"]}" cannot be used to find the youngest and oldest quarters of the'
        f" population: {fault}. To see shares of cases by age, choose two cut ages yourself."
    )
    rows.note("no-quartiles", message, "warning", about=["population"])
    return None
