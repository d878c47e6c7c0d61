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
from lorenz_core.methods.standardization.rates import StandardizedRates
from lorenz_core.results import Estimate, Note, Result


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class GroupedLorenz(Result):
    """The result of `grouped_lorenz`: how much of the disease falls in the groups with the highest rates.

    The observed figures include the noise of counting, and have no interval. The ``adjusted_`` figures allow
    for that noise. They, `p_value` and the ``chance_`` figures are None with ``resamples=0``, with counts
    that are not whole, or with nothing to compare.

    Attributes
    ----------
    curve : Curve
        The observed curve, with the groups in order of rate.
    gini : Estimate
        The observed Gini index: twice the area between the curve and the diagonal.
    pietra : Estimate
        The observed Pietra index: the largest vertical gap between the curve and the diagonal.
    table : pandas.DataFrame
        One row a group, from the lowest rate up: ``group``, ``cases``, ``population``, ``rate``,
        ``relative_risk`` (against the overall rate), ``cumulative_population``, ``cumulative_cases`` and
        ``attributable_risk`` (the share of cases that would go if every higher rate fell to this one).
    adjusted_gini, adjusted_pietra : Estimate or None
        The indices of the true rates, with intervals.
    adjusted_curve : Curve or None
        The curve of the true rates, with a band.
    p_value : float or None
        The chance of so large a Gini index if every group had the same risk.
    chance_gini : float or None
        The mean Gini index that equal risk would give.
    chance_band : Band or None
        The range of curves that equal risk would give.
    deviation : Estimate
        The coefficient of deviation, twice `gini`: the mean difference between two people's rates, over the
        mean rate.
    clustering_probability : Estimate
        (1 + `gini`) / 2: the chance that a random case comes from a group of higher rate than a random person
        does, with ties counted as half.
    adjusted_clustering_probability : Estimate or None
        The same from `adjusted_gini`, with an interval.
    standardized : StandardizedRates or None
        From `standardized_lorenz`, each group's observed and expected cases. The expected cases then
        stand for the population in everything above.
    crude : GroupedLorenz or None
        With `standardized`, the result for the same rows without that adjustment, if they have a population.
    %(notes)s

    References
    ----------
    %(lee)s

    Examples
    --------
    >>> import lorenz_core as lc
    >>> result = lc.grouped_lorenz([20, 30, 50], [1000, 1000, 1000], resamples=200)
    >>> result.gini, result.clustering_probability
    (Estimate(0.2), Estimate(0.6))
    >>> result.table["relative_risk"].round(2).tolist()
    [0.6, 0.9, 1.5]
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
    standardized: StandardizedRates | None = None
    crude: "GroupedLorenz | None" = None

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
        """`clustering_probability` for the true rates, with an interval."""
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
    """Measure how much of the disease falls in the groups with the highest rates, and test it against chance.

    Parameters
    ----------
    cases : array_like
        The number of cases in each group.
    population : array_like
        The people, or the person-time, in each group.
    labels : array_like, optional
        Each group's name. By default it is the row's number.
    %(denominator)s
    %(level)s
    %(resampled_tables)s
    %(rng)s
    %(progress)s

    Returns
    -------
    GroupedLorenz
        The observed curve and indices, the same adjusted for chance, and a test of equal risk.

    Raises
    ------
    DataError
        If a count is negative, there are no cases at all, or a group has cases but no people.

    See Also
    --------
    grouped_concentration : To order the groups by an exposure instead of by their rates.

    Notes
    -----
    Sorting groups by their observed rates [1]_ bends the curve even when every risk is equal. So counts are
    simulated from true rates that range from equal to very unequal. The adjusted Gini index is the true one
    at which the observed index would be typical, and its limits are those at which it would be unusual.

    Rows with a blank count are left out, with a note.

    References
    ----------
    %(lee)s

    Examples
    --------
    A tenth of the people have ten times the rate of the rest.

    >>> import lorenz_core as lc
    >>> result = lc.grouped_lorenz([9, 10], [900, 100])
    >>> result.gini
    Estimate(0.4263)
    >>> round(result.curve.top_share(0.1), 2)
    0.53
    >>> result.p_value < 0.05
    True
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
        message = (
            "Everyone is a case, so every group has the same risk. Check the cases and population columns."
        )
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
            "The evidence is borderline. The test finds more inequality than chance explains (p ="
            f" {adjusted.p_value:.3f}), yet the interval reaches 0. Both are right, because the interval is"
            f" stricter: it allows a {100 * tail:.3g}% chance of error on each side, while the test allows"
            f" {200 * tail:.3g}% on one side."
        )
        notes.append(Note("borderline", message))
    if adjusted.p_value > 0.99:
        message = (
            "The rates are more even than chance would make them. Check that these are real counts, and not"
            " smoothed or modelled ones."
        )
        notes.append(Note("too-even", message, "warning"))
    if total < 5 * groups:
        message = (
            f"The groups hold {total / groups:.1f} cases each on average, so chance shapes much of the "
            "observed curve, and the figures adjusted for chance are less certain than they look."
        )
        notes.append(Note("sparse-groups", message, "warning" if total < 2 * groups else "info"))
    if adjusted.chance_gini > 0.4 * adjusted.gini.value > 0:
        message = (
            "Chance plays a large part here. With the marker near the middle of the curve, the range around"
            " its figure can be slightly too narrow."
        )
        notes.append(Note("noisy-band", message))
    return notes
