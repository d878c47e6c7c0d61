"""The Lorenz curve of the length of life (Lee)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lorenz_core.checks import FRACTIONAL, Column, Floats, Rows, whole
from lorenz_core.curve import Curve, cumulative
from lorenz_core.inference.intervals import estimate, percentile_limits
from lorenz_core.inference.resampling import Progress, Resampling, Seed, usable
from lorenz_core.inputs.counts import check_rate_unit
from lorenz_core.results import DataError, Estimate, Note, Result, first_few

from .life_table import FIGURES, HEIGHTS, LifeTable, default_ax
from .mortality import age_bands, cause_share, checked_ax, require_within, start_band

METHOD = "Poisson bootstrap of deaths"
_NO_COUNTS = Note("no-counts", "Intervals need the numbers of deaths, so none are given.")


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Lifespan(Result):
    """How long and how unequal lives would be under one period's death rates.

    It is the result of `lifespan_lorenz`, `lifespan_from_rates` and `lifespan_from_table`. Only the first
    gives intervals. All years are counted from `from_age`.

    Attributes
    ----------
    curve : Curve
        The cumulative share of years lived against that of deaths, from the shortest life up.
    gini : Estimate
        The Gini index of the length of life: 0 if everyone dies at the same age.
    pietra : Estimate
        The Pietra index: the largest vertical gap between the curve and the diagonal.
    life_expectancy : Estimate
        The mean length of life, in years.
    variability_1 : Estimate
        The mean gap, in years, between a life and the life expectancy.
    variability_2 : Estimate
        The mean gap, in years, between two lives.
    from_age : float
        The age from which life spans are counted.
    table : pandas.DataFrame
        The life table for one person at the start, with one row a band: ``age_from``, ``ax``,
        ``death_probability``, ``survivors``, ``deaths``, ``years_lived``, ``life_expectancy`` and
        ``age_at_death``.
    %(notes)s

    References
    ----------
    %(lee)s

    Examples
    --------
    >>> import lorenz_core as lc
    >>> age, deaths = [0, 1, 40, 60, 80, 90], [50, 10, 50, 300, 1200, 2500]
    >>> result = lc.lifespan_lorenz(age, deaths, [10_000] * 6, resamples=0)
    >>> result.variability_1, result.variability_2
    (Estimate(12.37), Estimate(16.6))
    >>> result.table["survivors"].round(2).tolist()
    [1.0, 1.0, 0.96, 0.87, 0.47, 0.12]
    """

    curve: Curve
    gini: Estimate
    pietra: Estimate
    life_expectancy: Estimate
    variability_1: Estimate
    variability_2: Estimate
    from_age: float
    table: pd.DataFrame

    def age_when_dead(self, share: float) -> float | None:
        """The age by which a share of the people has died, taking deaths to be even within a band.

        Parameters
        ----------
        share : float
            From 0 to 1. A half gives the median age at death.

        Returns
        -------
        float or None
            None where that age lies in the open last band.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> table = lc.lifespan_from_table([0, 60, 80], [1000, 800, 400], years_lived=[54e3, 12e3, 3e3])
        >>> round(table.age_when_dead(0.4)), table.age_when_dead(0.7)
        (70, None)
        """
        dead = 1 - self.table["survivors"].to_numpy()
        return float(np.interp(share, dead, self.table["age_from"])) if share <= dead[-1] else None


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
    """Measure how unequal life spans would be, from deaths and population by age.

    Parameters
    ----------
    age_from : array_like
        The age at which each band starts. The last band is open: it has no upper age. Rows of the same age
        are summed.
    deaths : array_like
        The number of deaths in each band.
    population : array_like
        The person-years lived in each band.
    %(ax)s
    eliminated_deaths : array_like, optional
        The deaths from one cause in each band. The result is then for a life table without that cause.
    %(from_age)s
    %(age_to)s
    %(level)s
    resamples : int, default 1000
        How many times the deaths are drawn again, as Poisson counts, for the intervals. 0 skips them.
    %(rng)s
    %(progress)s

    Returns
    -------
    Lifespan
        The life table, its Lorenz curve, and the life expectancy with its variability [1]_.

    Raises
    ------
    DataError
        If a band is missing, has a blank or overlaps another, or no one dies in the open band.

    See Also
    --------
    lifespan_from_rates : For death rates alone.
    lifespan_from_table : For a ready life table.
    eliminate_causes : To remove several causes in turn.

    Notes
    -----
    Everyone who dies in a band is given the same span, so wide bands understate the variability. Compare only
    tables with the same bands.

    References
    ----------
    %(lee)s

    Examples
    --------
    >>> import lorenz_core as lc
    >>> age, deaths = [0, 1, 40, 60, 80, 90], [50, 10, 50, 300, 1200, 2500]
    >>> result = lc.lifespan_lorenz(age, deaths, [10_000] * 6, resamples=0)
    >>> result.life_expectancy, result.gini
    (Estimate(73.99), Estimate(0.1122))
    """
    resampling = Resampling.checked(level, resamples, rng, progress)
    columns = {"age_from": age_from, "deaths": deaths, "population": population}
    rows = death_rows({**columns, "cause": eliminated_deaths, "ax": ax, "age_to": age_to}, ["cause"])
    age, lived, notes = rows["age_from"], checked_ax(rows, rows["age_from"]), rows.notes
    removed = cause_share(rows, "cause") if "cause" in rows else np.zeros(len(age))
    start = start_band(rows, age, from_age)
    observed = rows["deaths"] / rows["population"]
    table = LifeTable.from_rates(age, observed, lived, removed).starting_at(start)
    draws = None
    if not whole(rows["deaths"]):
        notes.append(FRACTIONAL)
    elif resampling.resamples:
        again = (
            LifeTable.from_rates(age, rates, lived, shares[0], observed=observed)
            for rates, shares in redraw_deaths(rows, removed[None], resampling)
        )
        draws = usable(np.vstack([each.starting_at(start).figures() for each in again]), resampling, notes)
        if rows["deaths"][-1] < 30:
            message = (
                f"The oldest age band has only {rows['deaths'][-1]:.0f} deaths, so the length of the longest"
                " lives is uncertain, and the intervals are rough."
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
        "population",
        rows["population"] > 0,
        "an age band has no people",
        "Merge that band with the one next to it.",
    )
    _require_an_end(rows, "deaths")
    return rows


def _require_an_end(rows: Rows, role: str) -> None:
    cause = "no one dies in the oldest age band, which has no upper age, so its people would live for ever"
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
    """Measure how unequal life spans would be, from death rates by age.

    Parameters
    ----------
    %(age_from)s
    rates : array_like
        The deaths in each band per `per` person-years.
    per : float, default 1
        The unit of the rates, such as 1000.
    %(ax)s
    %(from_age)s
    %(age_to)s

    Returns
    -------
    Lifespan
        The figures of `lifespan_lorenz`, without intervals: those need the numbers of deaths.

    Raises
    ------
    DataError
        If a band is missing, has a blank or overlaps another, or an age appears twice, or the open band's
        rate is zero.

    References
    ----------
    %(lee)s

    Examples
    --------
    >>> import lorenz_core as lc
    >>> age, rates = [0, 1, 40, 60, 80, 90], [5, 1, 5, 30, 120, 250]
    >>> result = lc.lifespan_from_rates(age, rates, per=1000)
    >>> result.life_expectancy, result.gini
    (Estimate(73.99), Estimate(0.1122))
    """
    rows = rate_rows({"age_from": age_from, "deaths": rates, "ax": ax, "age_to": age_to}, [], per)
    age = rows["age_from"]
    table = LifeTable.from_rates(age, rows["deaths"] / per, checked_ax(rows, age))
    return as_lifespan(table.starting_at(start_band(rows, age, from_age)), [*rows.notes, _NO_COUNTS])


def rate_rows(columns: dict[str, Column], causes: list[str], per: float) -> Rows:
    """One row a band, in order, where "deaths" and any `causes` hold rates."""
    check_rate_unit(per)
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
    """Measure how unequal life spans are in a ready life table.

    Give either `years_lived` or `expectancy`, not both.

    Parameters
    ----------
    %(age_from)s
    survivors : array_like
        The number alive at the start of each band: the life table's column lx.
    years_lived : array_like, optional
        The person-years that they live in each band: the column Lx.
    expectancy : array_like, optional
        The life expectancy at the start of each band: the column ex.
    %(from_age)s
    %(age_to)s

    Returns
    -------
    Lifespan
        The figures of `lifespan_lorenz`, without intervals: those need the numbers of deaths.

    Raises
    ------
    DataError
        If a band is missing, has a blank or overlaps another, or the survivors rise with age or disagree with
        the years lived.

    References
    ----------
    %(lee)s

    Examples
    --------
    Half die at 25 on average, and half at 75.

    >>> import lorenz_core as lc
    >>> result = lc.lifespan_from_table([0, 50], [1000, 500], expectancy=[50, 25])
    >>> result.life_expectancy, result.gini, result.variability_2
    (Estimate(50), Estimate(0.25), Estimate(25))
    """
    if (years_lived is None) == (expectancy is None):
        raise DataError(
            "the life table needs either its years lived (Lx) or its life expectancy (ex)",
            "Give one of the two, and not both.",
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
    rows.require("survivors", falling, cause, "Choose the column of survivors (lx).")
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
        remedy = (
            "Check that one column holds the survivors (lx), and that the other holds what you chose: years"
            " lived (Lx) or life expectancy (ex)."
        )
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
            f"{table.deaths[-1]:.0%} of people reach the oldest age band, and are all given the same length"
            " of life. So life spans look more alike than they are."
        )
        yield Note("large-open-band", message, "warning")
    if len(table.age) < 5 or table.deaths @ table.deaths > 1 / 3:
        holding = int(np.searchsorted(np.cumsum(np.sort(table.deaths)[::-1]), 0.9)) + 1
        message = (
            f"The Gini rests on very few age bands: at least 90% of the deaths are in {holding} of"
            f" {len(table.age)}. All who die in a band are given the same length of life, so the Gini and"
            " the two measures of variability are too low. Use narrower bands if you have them."
        )
        yield Note("few-bands", message, "warning")
    if table.constant is not None and table.constant.any():
        message = (
            f"In the band from age {_starts(table, table.constant)}, the death rate is so high that the"
            " usual life-table formula would leave no survivors. The rate is taken to be constant through"
            " the band instead."
        )
        yield Note("constant-hazard", message)
    if (fatal := (table.dying[:-1] > 0.99) & (table.survivors[:-1] > 0.01)).any():
        message = (
            f"Fewer than 1% of people survive the band from age {_starts(table, fatal)}, so older ages"
            " hardly count. Split the band if it is wide, and check the unit of the rates."
        )
        yield Note("certain-death", message, "warning")
    if not 15 < table.age[0] + expectancy < 120:
        message = (
            f"A mean age at death of {table.age[0] + expectancy:,.0f} is implausible for people."
            " Check the columns and their units."
        )
        yield Note("implausible", message, "warning")


def _starts(table: LifeTable, closed_bands: Floats) -> str:
    return first_few(f"{age:g}" for age in table.age[:-1][closed_bands])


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
