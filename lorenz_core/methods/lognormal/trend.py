"""The lognormal Gini of age for each group and period (Abdalla, Figure 2)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lorenz_core.checks import Column, Rows
from lorenz_core.inference.resampling import Progress, Resampling, Seed
from lorenz_core.results import DataError, Note, Result, first_few
from lorenz_core.tables.reshape import column_levels, split_rows

from .fit import fit_lognormal

_SHARED_CAVEATS = ("fractional-counts", "partial-cover")  # said once, however many fits have them


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class LognormalTrend(Result):
    periods: tuple[str, ...]
    table: pd.DataFrame


def lognormal_trend(
    lower: Column,
    upper: Column,
    cases: Column,
    *,
    period: Column,
    group: Column = None,
    level: float = 0.95,
    resamples: int = 1000,
    rng: Seed = 0,
    progress: Progress = None,
) -> LognormalTrend:
    """`fit_lognormal` for each `group` in each `period`. Those that cannot be fitted are named in
    the notes.
    """
    resampling = Resampling.checked(level, resamples, rng, progress)
    rows = Rows(
        {"lower": lower, "upper": upper, "cases": cases},
        {"period": period, "group": group},
        may_be_blank=["upper"],
    )
    frame = pd.DataFrame({role: rows.series(role) for role in rows.names})
    groups = split_rows(frame, "group").groups if "group" in rows else {"": frame}
    cells = {
        (name, when): part
        for name, own in groups.items()
        for when, part in split_rows(own, "period").groups.items()
    }
    records, failures = [], {}
    caveats: dict[str, Note] = {}
    for number, ((name, when), part) in enumerate(cells.items()):
        try:
            columns = (part[role].rename(rows.names[role]) for role in ("lower", "upper", "cases"))
            fit = fit_lognormal(*columns, level=level, resamples=resamples, rng=resampling.rng)
        except DataError as error:
            failures[f"{name} {when}".strip()] = error
        else:
            caveats |= {note.code: note for note in fit.notes if note.code in _SHARED_CAVEATS}
            cell = {"group": name, "period": when, "cases": part["cases"].sum()}
            gini = {"gini": fit.gini.value, "low": fit.gini.low, "high": fit.gini.high}
            records.append({**cell, **gini, "median": fit.median.value, "p_value": fit.p_value})
        resampling.report((number + 1) / len(cells))
    if failures:
        first = next(iter(failures.values()))
        if not records:
            raise first
        message = f"No fit for {first_few(failures)}. For the first: {first}"
        rows.note("group-failed", message, "warning", about=["group", "period"])
    numeric = ["cases", "gini", "low", "high", "median", "p_value"]
    table = pd.DataFrame(records).astype(dict.fromkeys(numeric, float))
    if poor := int(np.sum(table["p_value"] < 0.05)):
        message = (
            f"The lognormal fits poorly in {poor} of the {len(table)} fits; their intervals leave that misfit"
            " out."
        )
        rows.note("poor-fit", message, "warning")
    return LognormalTrend(
        periods=tuple(column_levels(frame["period"])), table=table, notes=(*rows.notes, *caveats.values())
    )
