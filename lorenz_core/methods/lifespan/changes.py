"""How life expectancy and its variability change over periods, and without each cause (Lee)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lorenz_core.checks import FRACTIONAL, Column, Floats, Rows, to_numbers, whole
from lorenz_core.inference.intervals import difference, percentile_limits
from lorenz_core.inference.resampling import Progress, Resampling, Seed, usable
from lorenz_core.inputs.counts import cases_from_rates
from lorenz_core.results import DataError, Note, Result

from .curve import Lifespan, as_lifespan, death_rows, rate_rows, redraw_deaths
from .life_table import FIGURES, LifeTable
from .mortality import cause_share, checked_ax, start_band

_INDEPENDENT = Note(
    "independent-causes",
    "One cause is removed at a time. People who would have died of it are given the same risk of dying from"
    " other causes as everyone else.",
)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class LifespanChanges(Result):
    """The result of `compare_lifespans` and `eliminate_causes`: how life spans differ from a baseline.

    The baseline is the first period, or the life table with every cause in it.

    Attributes
    ----------
    table : pandas.DataFrame
        One row a period or cause, with its ``name`` and five figures: ``life_expectancy``, ``gini``,
        ``pietra``, ``variability_1`` and ``variability_2`` (see `Lifespan`). Each figure has four more
        columns. For example, ``gini_change`` is the change from the baseline, ``gini_low`` and ``gini_high``
        are the limits of that change (NaN without an interval), and ``gini_relative`` is the change as a
        share of the baseline.
    %(notes)s

    References
    ----------
    %(lee)s

    Examples
    --------
    >>> import lorenz_core as lc
    >>> age = [0, 1, 40, 60, 80, 90]
    >>> before = lc.lifespan_from_rates(age, [50, 3, 10, 40, 150, 300], per=1000)
    >>> after = lc.lifespan_from_rates(age, [5, 1, 5, 30, 120, 250], per=1000)
    >>> table = lc.compare_lifespans({"before": before, "after": after}).table
    >>> table[["name", "gini", "gini_change", "gini_relative"]].round(3)
         name   gini  gini_change  gini_relative
    0  before  0.198        0.000          0.000
    1   after  0.112       -0.085         -0.432
    """

    table: pd.DataFrame


def _table(names: list[str], values: Floats, base: Floats, low: Floats, high: Floats) -> pd.DataFrame:
    columns: dict[str, object] = {"name": names}
    for i, figure in enumerate(FIGURES):
        change = values[:, i] - base[i]
        columns |= {
            figure: values[:, i],
            f"{figure}_change": change,
            f"{figure}_low": low[:, i],
            f"{figure}_high": high[:, i],
            f"{figure}_relative": change / (base[i] or np.nan),
        }
    return pd.DataFrame(columns)


def compare_lifespans(periods: Mapping[str, Lifespan]) -> LifespanChanges:
    """Compare the life expectancy and its variability in each period with those in the first.

    Parameters
    ----------
    periods : mapping of str to Lifespan
        Each period's name and result, with the baseline first. Any separate populations may serve as periods.

    Returns
    -------
    LifespanChanges
        One row a period, as in Table 2 of [1]_. A change has an interval, from `difference`, where both
        periods have one.

    Raises
    ------
    DataError
        If there are fewer than two periods, or they count life spans from different ages.

    References
    ----------
    %(lee)s

    Examples
    --------
    >>> import lorenz_core as lc
    >>> age = [0, 1, 40, 60, 80, 90]
    >>> before = lc.lifespan_from_rates(age, [50, 3, 10, 40, 150, 300], per=1000)
    >>> after = lc.lifespan_from_rates(age, [5, 1, 5, 30, 120, 250], per=1000)
    >>> table = lc.compare_lifespans({"before": before, "after": after}).table
    >>> table[["name", "life_expectancy", "life_expectancy_change"]].round(1)
         name  life_expectancy  life_expectancy_change
    0  before             63.2                     0.0
    1   after             74.0                    10.8
    """
    if len(periods) < 2 or len({result.from_age for result in periods.values()}) > 1:
        raise DataError(
            "two periods or more are needed, all from the same age",
            "Check the period column and the row filter.",
        )
    figures = [[getattr(result, name) for name in FIGURES] for result in periods.values()]
    gaps = [[difference(now, then) for now, then in zip(row, figures[0], strict=True)] for row in figures]
    low = np.array([[gap.low for gap in row] for row in gaps], dtype=float)
    high = np.array([[gap.high for gap in row] for row in gaps], dtype=float)
    low[0] = high[0] = np.nan
    values = np.array(figures, dtype=float)
    notes = [
        replace(note, message=f"{name}: {note.message}")
        for name, result in periods.items()
        for note in result.notes
        if note.severity == "warning"
    ]
    return LifespanChanges(table=_table(list(periods), values, values[0], low, high), notes=tuple(notes))


def eliminate_causes(
    age_from: Column,
    deaths: Column,
    population: Column | None,
    causes: pd.DataFrame | Mapping[str, Column],
    *,
    all_causes: Column = None,
    per: float = 1.0,
    ax: Column = None,
    from_age: float = 0,
    age_to: Column = None,
    level: float = 0.95,
    resamples: int = 1000,
    rng: Seed = 0,
    progress: Progress = None,
) -> LifespanChanges:
    """Work out how life expectancy and its variability would change without each cause of death in turn.

    Parameters
    ----------
    %(age_from)s
    deaths : array_like
        The number of deaths from all causes in each band; or their rate, if `population` is None.
    population : array_like or None
        The person-years lived in each band. With None there are no intervals.
    causes : pandas.DataFrame or mapping of str to array_like
        One column a cause, in the unit of `deaths`, or of `all_causes` if that is given.
    all_causes : array_like, optional
        All causes together in the unit of `causes`. Give it where, say, `deaths` are counts and `causes` are
        rates.
    per : float, default 1
        The unit of the rates in `deaths`, such as 1000. It is used only if `population` is None.
    %(ax)s
    %(from_age)s
    %(age_to)s
    %(level)s
    resamples : int, default 1000
        How many times the deaths are drawn again, as Poisson counts, for the intervals. 0 skips them.
    %(rng)s
    %(progress)s

    Returns
    -------
    LifespanChanges
        One row a cause, against the life table with every cause in it, as in Table 3 of [1]_.

    Raises
    ------
    DataError
        If a band is missing, has a blank or overlaps another, or a cause has more deaths than the total or
        takes every death in the open band.

    Notes
    -----
    By Chiang's rule, removing a cause with the share R of a band's deaths turns the chance of dying there
    from q into ``1 - (1 - q) ** (1 - R)``. In the open band, the death rate is multiplied by ``1 - R``. This
    assumes that causes act independently.

    References
    ----------
    %(lee)s

    Examples
    --------
    Removing a cause that kills the young makes lives both longer and more alike.

    >>> import lorenz_core as lc
    >>> age, deaths = [0, 1, 40, 60, 80, 90], [50, 10, 50, 300, 1200, 2500]
    >>> causes = {"injury": [2, 6, 8, 10, 20, 30]}
    >>> table = lc.eliminate_causes(age, deaths, [10_000] * 6, causes, resamples=0).table
    >>> table[["name", "life_expectancy_change", "variability_2_change"]].round(1)
         name  life_expectancy_change  variability_2_change
    0  injury                     1.9                  -2.2
    """
    resampling = Resampling.checked(level, resamples, rng, progress)
    named = _cause_columns(causes, deaths, all_causes)
    columns = {"age_from": age_from, "deaths": deaths, "population": population, "ax": ax, "age_to": age_to}
    columns |= named
    rows = rate_rows(columns, list(named), per) if population is None else death_rows(columns, list(named))
    age, lived = rows["age_from"], checked_ax(rows, rows["age_from"])
    shares = np.array([cause_share(rows, role) for role in named])
    start = start_band(rows, age, from_age)

    observed = rows["deaths"] / (per if population is None else rows["population"])

    def figures(rates: Floats, removed: Floats) -> Floats:
        """Indexed by draw, then the baseline and each cause, then figure."""
        tables = [
            LifeTable.from_rates(age, rates, lived, share, observed=observed).starting_at(start)
            for share in (0.0, *removed)
        ]
        return np.stack([table.figures()[:, : len(FIGURES)] for table in tables], axis=1)

    (found,) = figures(observed, shares)
    low, high = np.full((2, len(named), len(FIGURES)), np.nan)
    notes = [_INDEPENDENT]
    if all_causes is None and population is not None and whole(rows["deaths"]):
        notes += [_cause_unit_note(rows, role) for role in named if not whole(rows[role])]
    baseline = as_lifespan(LifeTable.from_rates(age, observed, lived).starting_at(start), rows.notes)
    notes += [note for note in baseline.notes if note.severity == "warning"]
    if population is not None and not whole(rows["deaths"]):
        notes.append(FRACTIONAL)
    elif population is not None and resampling.resamples:
        draws = np.concatenate([figures(*batch) for batch in redraw_deaths(rows, shares, resampling)])
        draws[np.isnan(draws).any(axis=(1, 2))] = np.nan
        if (changes := usable(draws[:, 1:] - draws[:, :1], resampling, notes)) is not None:
            low, high = percentile_limits(changes, resampling)
    table = _table([str(name) for name in causes], found[1:], found[0], low, high)
    return LifespanChanges(table=table, notes=tuple(notes))


def _cause_columns(
    causes: pd.DataFrame | Mapping[str, Column], deaths: Column, all_causes: Column
) -> dict[str, pd.Series]:
    """Each cause's column under a role of its own, in the unit of `deaths`."""
    named = {f"cause {name}": pd.Series(values).rename(name) for name, values in causes.items()}
    if not named:
        raise DataError("there is no cause to remove", "Choose at least one.")
    if all_causes is None:
        return named
    if len(all_causes) != len(deaths):
        raise DataError(
            "the column for all causes and the column of deaths differ in length",
            "Give both columns one value for each row.",
        )
    with np.errstate(divide="ignore", invalid="ignore"):
        deaths_per_unit = to_numbers(deaths, "deaths") / to_numbers(all_causes, "all_causes")
    deaths_per_unit = np.nan_to_num(deaths_per_unit, nan=0, posinf=np.nan)
    return {role: cases_from_rates(column, deaths_per_unit) for role, column in named.items()}


def _cause_unit_note(rows: Rows, role: str) -> Note:
    message = (
        f'"{rows.names[role]}" has fractions, yet it is taken as a count of deaths. If it is a rate,'
        " these figures are wrong: give the rate for all causes too."
    )
    return Note("cause-unit", message, "warning", rows.columns([role]))
