"""The Lorenz curve of the length of life (Lee)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lorenz_core.checks import FRACTIONAL, Column, Floats, Rows, whole
from lorenz_core.curve import Curve, cumulative
from lorenz_core.inference.intervals import estimate, percentile_limits
from lorenz_core.inference.resampling import Progress, Resampling, Seed, usable
from lorenz_core.results import DataError, Estimate, Note, Result

from .life_table import FIGURES, HEIGHTS, LifeTable, default_ax
from .mortality import age_bands, cause_share, checked_ax, require_within, start_band

METHOD = "Poisson bootstrap of deaths"
_NO_COUNTS = Note("no-counts", "Intervals need the numbers of deaths, so none are given.")


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Lifespan(Result):
    """Years are counted from `from_age`.

    `variability_1` is the mean gap between a life and the life expectancy, and `variability_2` that between
    two lives. `table` is the life table, for one person at the start.
    """

    curve: Curve
    gini: Estimate
    pietra: Estimate
    life_expectancy: Estimate
    variability_1: Estimate
    variability_2: Estimate
    from_age: float
    table: pd.DataFrame


def lifespan_lorenz(
    age_from: Column,
    deaths: Column,
    population: Column,
    *,
    ax: Column = None,
    eliminated_deaths: Column = None,
    from_age: float = 0,
    age_to: Column = None,
    level: float = 0.95,
    resamples: int = 1000,
    rng: Seed = 0,
    progress: Progress = None,
) -> Lifespan:
    """How unequal life spans would be under these death rates.

    The last band is open; repeated ages are summed.

    `population` is person-years. `ax` is the years lived in a band by those who die in it (blank for the
    default; not used in the open band). `eliminated_deaths` are one cause's, which is then removed. `age_to`
    lets gaps be found.
    """
    resampling = Resampling.checked(level, resamples, rng, progress)
    columns = {"age_from": age_from, "deaths": deaths, "population": population}
    rows = death_rows({**columns, "cause": eliminated_deaths, "ax": ax, "age_to": age_to}, ["cause"])
    age, lived, notes = rows["age_from"], checked_ax(rows, rows["age_from"]), rows.notes
    removed = cause_share(rows, "cause") if "cause" in rows else np.zeros(len(age))
    start = start_band(rows, age, from_age)
    table = LifeTable.from_rates(age, rows["deaths"] / rows["population"], lived, removed).starting_at(start)
    draws = None
    if not whole(rows["deaths"]):
        notes.append(FRACTIONAL)
    elif resampling.resamples:
        again = (
            LifeTable.from_rates(age, rates, lived, shares[0])
            for rates, shares in redraw_deaths(rows, removed[None], resampling)
        )
        draws = usable(np.vstack([each.starting_at(start).figures() for each in again]), resampling, notes)
        if rows["deaths"][-1] < 30:
            message = (
                f"The open band has only {rows['deaths'][-1]:.0f} deaths, so the oldest lives, and the"
                " intervals, are rough."
            )
            rows.note("few-cases", message, "warning", about=["deaths"])
    return as_lifespan(table, notes, None if draws is None else percentile_limits(draws, resampling))


def death_rows(columns: dict[str, Column], causes: list[str]) -> Rows:
    """One row a band, in order, with "deaths", "population" and any `causes` summed."""
    rows = Rows(columns, may_be_blank=("ax", "age_to"), required=("age_from", "deaths", "population"))
    present = [role for role in causes if role in rows]
    for role in present:
        require_within(rows, role)
    age_bands(rows, ["deaths", "population", *present], may_repeat=True)
    rows.require(
        "population", rows["population"] > 0, "an age band has no people", "Merge it with its neighbour."
    )
    _require_an_end(rows, "deaths")
    return rows


def _require_an_end(rows: Rows, role: str) -> None:
    cause = "no one dies in the open last band, so its people would live for ever"
    rows.require(
        role, np.append(rows[role][:-1] >= 0, rows[role][-1] > 0), cause, "Merge it with the band before."
    )


def redraw_deaths(rows: Rows, shares: Floats, resampling: Resampling) -> Iterator[tuple[Floats, Floats]]:
    """Batches of resampled death rates, with each cause's resampled share of them (cause first)."""
    for size in resampling.batches(len(rows) * (4 + len(shares))):
        deaths = resampling.rng.poisson(rows["deaths"], (size, len(rows)))
        yield (
            deaths / rows["population"],
            resampling.rng.binomial(deaths, shares[:, None]) / np.maximum(deaths, 1),
        )


def lifespan_from_rates(
    age_from: Column,
    rates: Column,
    *,
    per: float = 1.0,
    ax: Column = None,
    from_age: float = 0,
    age_to: Column = None,
) -> Lifespan:
    """As `lifespan_lorenz`, from deaths per `per` person-years. There are no intervals."""
    rows = rate_rows({"age_from": age_from, "deaths": rates, "ax": ax, "age_to": age_to}, [], per)
    age = rows["age_from"]
    table = LifeTable.from_rates(age, rows["deaths"] / per, checked_ax(rows, age))
    return as_lifespan(table.starting_at(start_band(rows, age, from_age)), [*rows.notes, _NO_COUNTS])


def rate_rows(columns: dict[str, Column], causes: list[str], per: float) -> Rows:
    """One row a band, in order, where "deaths" and any `causes` hold rates."""
    if not per > 0:
        raise DataError("rates must be per a positive number", "Give, for example, 1000.")
    rows = Rows(columns, may_be_blank=("ax", "age_to"))
    age_bands(rows, ["deaths", *causes], may_repeat=False)
    _require_an_end(rows, "deaths")
    return rows


def lifespan_from_table(
    age_from: Column,
    survivors: Column,
    *,
    years_lived: Column = None,
    expectancy: Column = None,
    from_age: float = 0,
    age_to: Column = None,
) -> Lifespan:
    """As `lifespan_lorenz`, from a life table's `survivors` (lx) with its `years_lived` (Lx) or `expectancy`
    (ex).
    """
    if (years_lived is None) == (expectancy is None):
        raise DataError(
            "the life table needs either its years lived (Lx) or its life expectancy (ex)", "Give one."
        )
    given = expectancy if years_lived is None else years_lived
    columns = {"age_from": age_from, "survivors": survivors, "years": given, "age_to": age_to}
    rows = Rows(columns, may_be_blank=["age_to"])
    age_bands(rows, ["survivors", "years"], may_repeat=False)
    table = _table_from_survivors(rows, from_expectancy=years_lived is None)
    start = start_band(rows, table.age, from_age)
    return as_lifespan(table.starting_at(start), [*rows.notes, _NO_COUNTS])


def _table_from_survivors(rows: Rows, *, from_expectancy: bool) -> LifeTable:
    """The life table behind "survivors" and "years", which holds either Lx or the life expectancy."""
    alive, years = rows["survivors"], rows["years"]
    falling = np.append(alive[0] > 0, np.diff(alive) <= 0)
    cause = "the survivors rise with age, or start at zero"
    rows.require("survivors", falling, cause, "Choose the column lx.")
    if from_expectancy:
        years = -np.diff(alive * years, append=0)
    count = int((alive > 0).sum())
    age, alive, years = rows["age_from"][:count], alive[:count], years[:count]
    width, deaths = np.diff(age), -np.diff(alive)
    ax = (years[:-1] - width * alive[1:]) / np.where(deaths > 0, deaths, np.nan)
    if count > 1:
        # Rounding in a printed table swamps ax where few die, so it is trusted only inside its band.
        trusted = (ax >= 0) & (ax <= width) & (deaths > (0.2 if from_expectancy else 0) * alive[:-1])
        rates = np.append(deaths / np.maximum(years[:-1], 1e-300), 0)
        ax = np.where(trusted, ax, default_ax(age, rates))
    table = LifeTable(age, np.append(deaths / alive[:-1], 1), np.append(ax, years[-1] / alive[-1]))
    if count < 2 or abs(table.deaths @ table.spans - years.sum() / alive[0]) > 0.02 * years.sum() / alive[0]:
        remedy = "Check that the two columns are lx, and Lx or ex as declared."
        raise DataError("these values do not agree with the survivors", remedy, column=rows.names["years"])
    return table


def as_lifespan(table: LifeTable, notes: list[Note], limits: Floats | None = None) -> Lifespan:
    """The result for one life table. `limits` are the lower and upper limits of its `figures`."""
    (values,) = table.figures()
    low, high = np.full((2, len(values)), np.nan) if limits is None else limits
    figures = {name: estimate(values[i], low[i], high[i], METHOD) for i, name in enumerate(FIGURES)}
    curve = Curve(cumulative(table.deaths), cumulative(table.deaths * table.spans))
    return Lifespan(
        curve=curve if limits is None else curve.with_band(low[HEIGHTS], high[HEIGHTS], METHOD),
        from_age=float(table.age[0]),
        table=_life_table_frame(table),
        notes=(*notes, *_warnings(table, figures["life_expectancy"].value)),
        **figures,
    )


def _warnings(table: LifeTable, expectancy: float) -> Iterator[Note]:
    if table.deaths[-1] > 0.25:
        message = (
            f"{table.deaths[-1]:.0%} live into the open band, and are all given the same span. That"
            " understates the variability."
        )
        yield Note("large-open-band", message, "warning")
    if np.any(table.dying[:-1] == 1):
        message = (
            "The death rate is so high in a closed band that no one outlives it. Check the unit of the rates."
        )
        yield Note("certain-death", message, "warning")
    if not 15 < table.age[0] + expectancy < 120:
        message = (
            f"A mean age at death of {table.age[0] + expectancy:,.0f} is implausible for people."
            " Check the columns and their units."
        )
        yield Note("implausible", message, "warning")


def _life_table_frame(table: LifeTable) -> pd.DataFrame:
    deaths, survivors = table.deaths, table.survivors
    years = deaths * table.ax + np.append(np.diff(table.age) * survivors[1:], 0)
    columns = {
        "age_from": table.age,
        "ax": table.ax,
        "death_probability": table.dying,
        "survivors": survivors,
        "deaths": deaths,
        "years_lived": years,
        "life_expectancy": np.cumsum(years[::-1])[::-1] / np.where(survivors > 0, survivors, np.nan),
        "age_at_death": table.age + table.ax,
    }
    return pd.DataFrame(columns)
