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
    "Each cause is removed alone, and those it spares are given everyone else's risk of the other causes.",
)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class LifespanChanges(Result):
    """One row a period or cause. Each figure has its `_change` from the baseline, that change's `_low` and
    `_high` limits, and its `_relative` change."""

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
    """Each period against the first."""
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
    population: Column,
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
    """The life table without each cause in turn, by Chiang's rule.

    `causes` are in the unit of `deaths`, or else of the column `all_causes` (such as rates). Where
    `population` is None, `deaths` are rates per `per` person-years, and there are no intervals.
    """
    resampling = Resampling.checked(level, resamples, rng, progress)
    named = _cause_columns(causes, deaths, all_causes)
    columns = {"age_from": age_from, "deaths": deaths, "population": population, "ax": ax, "age_to": age_to}
    columns |= named
    rows = rate_rows(columns, list(named), per) if population is None else death_rows(columns, list(named))
    age, lived = rows["age_from"], checked_ax(rows, rows["age_from"])
    shares = np.array([cause_share(rows, role) for role in named])
    start = start_band(rows, age, from_age)

    def figures(rates: Floats, removed: Floats) -> Floats:
        """Indexed by draw, then the baseline and each cause, then figure."""
        tables = [
            LifeTable.from_rates(age, rates, lived, share).starting_at(start) for share in (0.0, *removed)
        ]
        return np.stack([table.figures()[:, : len(FIGURES)] for table in tables], axis=1)

    rates = rows["deaths"] / (per if population is None else rows["population"])
    (found,) = figures(rates, shares)
    low, high = np.full((2, len(named), len(FIGURES)), np.nan)
    notes = [_INDEPENDENT]
    if all_causes is None and population is not None and whole(rows["deaths"]):
        notes += [_cause_unit_note(rows, role) for role in named if not whole(rows[role])]
    baseline = as_lifespan(LifeTable.from_rates(age, rates, lived).starting_at(start), rows.notes)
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
        raise DataError("all_causes and deaths differ in length", "Give each one value a row.")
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
