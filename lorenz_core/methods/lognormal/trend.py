"""The lognormal Gini of age for each group and period (Abdalla, Figure 2)."""

from dataclasses import dataclass, replace

import pandas as pd

from lorenz_core.checks import Column, Rows
from lorenz_core.inference.resampling import Progress, Resampling, Seed
from lorenz_core.results import DataError, Note, Result, first_few
from lorenz_core.tables.reshape import column_levels, split_rows

from .fit import fit_columns

_SHARED_CAVEATS = (
    "fractional-counts",
    "partial-cover",
    "ages-as-written",
)  # said once, however many fits have them


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class LognormalTrend(Result):
    """The Gini of age among cases, by group and period: the result of `lognormal_trend`.

    Attributes
    ----------
    periods : tuple of str
        Every period in order, including any that could not be fitted.
    table : DataFrame
        One row a fit: `group` (empty text without groups), `period`, `cases`, `gini` with its limits `low`
        and `high`, the `median` age, the `p_value` of the test of the fit, and the `observed_gini`
        straight from the bands or the list.
    %(notes)s

    References
    ----------
    %(abdalla)s

    Examples
    --------
    >>> import lorenz_core as lc
    >>> lower, upper = [0, 20, 30, 45] * 2, [20, 30, 45, None] * 2
    >>> cases, year = [8, 30, 42, 40, 20, 25, 30, 45], [2010] * 4 + [2020] * 4
    >>> trend = lc.lognormal_trend(lower, upper, cases, period=year, resamples=0)
    >>> trend.periods
    ('2010', '2020')
    """

    periods: tuple[str, ...]
    table: pd.DataFrame


def lognormal_trend(
    lower: Column = None,
    upper: Column = None,
    cases: Column = None,
    *,
    period: Column,
    ages: Column = None,
    group: Column = None,
    level: float = 0.95,
    resamples: int = 1000,
    rng: Seed = 0,
    progress: Progress = None,
) -> LognormalTrend:
    """Follow the spread of age among cases over time, with a lognormal fit for each group and period.

    This is Figure 2 of [1]_. Each fit is made by `fit_lognormal`; those that fail are named in the notes.

    Parameters
    ----------
    %(bands_and_cases)s
    period : array_like
        Each row's period, such as its year.
    ages : array_like, optional
        In place of bands and their cases: the age of each case.
    group : array_like, optional
        Each row's group, such as its country.
    %(level)s
    resamples : int, default 1000
        How many bootstrap resamples give the intervals. 0 skips them, and is much quicker.
    %(rng)s
    %(progress)s

    Returns
    -------
    LognormalTrend
        A table with one row for each fit.

    Raises
    ------
    DataError
        If no group can be fitted in any period.

    References
    ----------
    %(abdalla)s

    Examples
    --------
    >>> import lorenz_core as lc
    >>> lower, upper = [0, 20, 30, 45] * 2, [20, 30, 45, None] * 2
    >>> cases, year = [8, 30, 42, 40, 20, 25, 30, 45], [2010] * 4 + [2020] * 4
    >>> trend = lc.lognormal_trend(lower, upper, cases, period=year, resamples=0)
    >>> trend.table["gini"].round(2).tolist()
    [0.24, 0.34]
    """
    resampling = Resampling.checked(level, resamples, rng, progress)
    numbers = {"lower": lower, "upper": upper, "cases": cases, "ages": ages}
    required = ["period", *(["lower", "upper", "cases"] if ages is None else [])]
    rows = Rows(numbers, {"period": period, "group": group}, may_be_blank=["upper"], required=required)
    frame = pd.DataFrame({role: rows.series(role) for role in rows.names})
    groups = split_rows(frame, "group").groups if "group" in rows else {"": frame}
    cells = {
        (name, when): part
        for name, own in groups.items()
        for when, part in split_rows(own, "period").groups.items()
    }
    records, failures, poor = [], {}, 0
    caveats: dict[str, Note] = {}
    for number, ((name, when), part) in enumerate(cells.items()):
        try:
            columns = {role: part[role].rename(rows.names[role]) for role in numbers if role in rows}
            fit = fit_columns(columns, replace(resampling, progress=None), observed_intervals=False)
        except DataError as error:
            failures[f"{name} {when}".strip()] = error
        else:
            caveats |= {note.code: note for note in fit.notes if note.code in _SHARED_CAVEATS}
            poor += fit.poor_fit
            cell = {"group": name, "period": when, "cases": fit.table["cases"].sum()}
            gini = {"gini": fit.gini.value, "low": fit.gini.low, "high": fit.gini.high}
            records.append(
                {
                    **cell,
                    **gini,
                    "median": fit.median.value,
                    "p_value": fit.p_value,
                    "observed_gini": fit.observed_gini.value,
                }
            )
        resampling.report((number + 1) / len(cells))
    if failures:
        first = next(iter(failures.values()))
        if not records:
            raise first
        message = f"No curve could be fitted for {first_few(failures)}. The first reason: {first}"
        rows.note("group-failed", message, "warning", about=["group", "period"])
    numeric = ["cases", "gini", "low", "high", "median", "p_value"]
    table = pd.DataFrame(records).astype(dict.fromkeys(numeric, float))
    if poor:
        message = (
            f"The lognormal fits poorly in {poor} of the {len(table)} fits. Their intervals do not allow for"
            " the poor fit."
        )
        rows.note("poor-fit", message, "warning")
    return LognormalTrend(
        periods=tuple(column_levels(frame["period"])), table=table, notes=(*rows.notes, *caveats.values())
    )
