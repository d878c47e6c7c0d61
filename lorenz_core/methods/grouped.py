"""The Lorenz curve of grouped counts (Lee, "Lorenz curve in epidemiology")."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lorenz_core.checks import FRACTIONAL, Column, Rows, whole
from lorenz_core.curve import Band, Curve, cumulative, rank_by_rate
from lorenz_core.inference.intervals import rescale
from lorenz_core.inference.inversion import Adjustment, adjust
from lorenz_core.inference.resampling import Progress, Resampling, Seed
from lorenz_core.inputs.counts import attributable_risks, count_rows, group_names
from lorenz_core.results import Estimate, Note, Result


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class GroupedLorenz(Result):
    """`curve`, `gini` and `pietra` are as observed, noise included, and so have no interval.

    The `adjusted_` figures estimate those of the true rates and carry the intervals. They, `p_value` and
    the `chance_` figures (what equal risk would give) are None without resampling or whole counts.
    """

    curve: Curve
    gini: Estimate
    pietra: Estimate
    table: pd.DataFrame
    adjusted_gini: Estimate | None = None
    adjusted_pietra: Estimate | None = None
    adjusted_curve: Curve | None = None
    p_value: float | None = None
    chance_gini: float | None = None
    chance_band: Band | None = None

    @property
    def deviation(self) -> Estimate:
        """The coefficient of deviation: the mean difference of two people's rates, over the mean rate."""
        return rescale(self.gini, 2)

    @property
    def clustering_probability(self) -> Estimate:
        """The chance that a random case comes from a group of higher rate than a random person does."""
        return rescale(self.gini, 0.5, 0.5)

    @property
    def adjusted_clustering_probability(self) -> Estimate | None:
        return None if self.adjusted_gini is None else rescale(self.adjusted_gini, 0.5, 0.5)


def grouped_lorenz(
    cases: Column,
    population: Column,
    *,
    labels: Column = None,
    denominator: str = "person-time",
    level: float = 0.95,
    resamples: int = 2000,
    rng: Seed = 0,
    progress: Progress = None,
) -> GroupedLorenz:
    """How much of the disease falls in the groups with the highest rates, and whether that beats chance.

    `denominator` is "people" where each person is a case at most once. `table` has one row a group, from
    the lowest rate up.

    >>> grouped_lorenz([9, 10], [900, 100]).gini
    Estimate(0.4263)
    """
    resampling = Resampling.checked(level, resamples, rng, progress)
    rows = count_rows(cases, population, denominator, {"labels": labels})
    return analyse_groups(rows, denominator == "people", resampling)


def analyse_groups(rows: Rows, people: bool, resampling: Resampling) -> GroupedLorenz:
    """The analysis of checked rows of "cases" and "population", which seasonality shares."""
    cases, population, notes = rows["cases"], rows["population"], list(rows.notes)
    curve = rank_by_rate(cases, population).curve
    result = GroupedLorenz(
        curve=curve, gini=Estimate(max(curve.index, 0.0)), pietra=Estimate(curve.pietra), table=_table(rows)
    )
    if len(rows) == 1:
        notes.append(Note("one-group", "There is only one group, so there is nothing to compare.", "warning"))
    elif not whole(cases):
        notes.append(FRACTIONAL)
    elif people and cases.sum() >= population.sum():
        message = "Everyone is a case, so no risk differs. Check the cases and population columns."
        notes.append(Note("all-cases", message, "warning"))
    elif resampling.resamples:
        adjusted = adjust(cases, population, people, resampling)
        notes += noise_notes(adjusted, cases.sum(), len(rows), resampling)
        result = replace(
            result, **adjusted.fields, chance_gini=adjusted.chance_gini, chance_band=adjusted.chance
        )
    return replace(result, notes=tuple(notes))


def _table(rows: Rows) -> pd.DataFrame:
    order = np.argsort(rows["cases"] / rows["population"], kind="stable")
    cases, population = rows["cases"][order], rows["population"][order]
    x, y = cumulative(population), cumulative(cases)
    relative_risk = cases / population / (cases.sum() / population.sum())
    return pd.DataFrame(
        {
            "group": group_names(rows)[order],
            "cases": cases,
            "population": population,
            "rate": cases / population,
            "relative_risk": relative_risk,
            "cumulative_population": x[1:],
            "cumulative_cases": y[1:],
            "attributable_risk": attributable_risks(x, y, relative_risk),
        }
    )


def noise_notes(adjusted: Adjustment, total: float, groups: int, resampling: Resampling) -> list[Note]:
    """Caveats for the noise adjustment of `total` cases in so many `groups`."""
    notes = resampling.caveats
    tail = resampling.tail
    if tail < adjusted.p_value <= 2 * tail and not notes:
        message = (
            f"The test finds more inequality than chance (p = {adjusted.p_value:.3f}), yet the interval "
            f"reaches 0. Both are right: the test is one-sided at {200 * tail:.3g}%, while the interval "
            f"leaves {100 * tail:.3g}% at each end. The evidence is borderline."
        )
        notes.append(Note("borderline", message))
    if adjusted.p_value > 0.99:
        message = "The rates are more even than chance would make them. Are these real, unsmoothed counts?"
        notes.append(Note("too-even", message, "warning"))
    if total < 5 * groups:
        message = (
            f"The groups hold {total / groups:.1f} cases each on average, so chance shapes much of the "
            "observed curve, and the adjusted figures lean on the pattern of rates that is assumed."
        )
        notes.append(Note("sparse-groups", message, "warning" if total < 2 * groups else "info"))
    if adjusted.chance_gini > 0.4 * adjusted.gini.value > 0:
        message = (
            "With this much noise, the interval for a large top share, such as half, can be slightly too"
            " narrow."
        )
        notes.append(Note("noisy-band", message))
    return notes
