"""The Lorenz curve of the months or weeks of the year (Lee), beside the classical tests of seasonality."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from lorenz_core.checks import Column, Floats, Rows, as_series, label_text, whole
from lorenz_core.inference.intervals import poisson_limits
from lorenz_core.inference.inversion import equal_risk_draws
from lorenz_core.inference.resampling import Progress, Resampling, Seed
from lorenz_core.inputs.counts import check_counts, group_names
from lorenz_core.methods.grouped import GroupedLorenz, analyse_groups
from lorenz_core.results import DataError
from lorenz_core.vocabulary.labels import MONTHS


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Seasonality(GroupedLorenz):
    """The result of `seasonality`: whether cases cluster in part of the year.

    It is a `GroupedLorenz` whose groups are the seasons (months or weeks) and whose population is their days,
    with two classical tests added. The ``adjusted_`` and ``chance_`` figures and `p_value` are None with
    ``resamples=0``. They and the other p-values are None with counts that are not whole.

    Attributes
    ----------
    curve : Curve
        The observed curve, with the seasons in order of rate.
    gini : Estimate
        The observed Gini index: twice the area between the curve and the diagonal.
    pietra : Estimate
        The observed Pietra index: the largest vertical gap between the curve and the diagonal.
    table : pandas.DataFrame
        One row a season, from the lowest rate up: ``group``, ``cases``, ``population``, ``rate``,
        ``relative_risk`` (against the overall rate), ``cumulative_population``, ``cumulative_cases`` and
        ``attributable_risk`` (the share of cases that would go if every higher rate fell to this one).
    adjusted_gini, adjusted_pietra : Estimate or None
        The indices of the true rates, with intervals.
    adjusted_curve : Curve or None
        The curve of the true rates, with a band.
    p_value : float or None
        The chance of so large a Gini index if every season had the same risk.
    chance_gini : float or None
        The mean Gini index that equal risk would give.
    chance_band : Band or None
        The range of curves that equal risk would give.
    deviation : Estimate
        The coefficient of deviation, twice `gini`: the mean difference between two days' rates, over the mean
        rate.
    clustering_probability : Estimate
        (1 + `gini`) / 2: the chance that a random case comes from a season of higher rate than a random day
        does, with ties counted as half.
    adjusted_clustering_probability : Estimate or None
        The same from `adjusted_gini`, with an interval.
    chi_square : float
        Pearson's chi-square statistic, which responds to any departure from an even daily rate.
    chi_square_p_value : float or None
        Its p-value.
    edwards : float
        Edwards' statistic, which responds to one smooth wave a year. It is in Walter and Elwood's form, which
        allows for seasons of unequal length.
    edwards_p_value : float or None
        Its p-value.
    peak : float
        The time of year at which Edwards' wave peaks, from 0 (the start of January) to 1. It means nothing
        unless that test finds a wave.
    rates : pandas.DataFrame
        One row a season, in calendar order: ``season``, ``position``, ``cases``, ``days``, and the ``rate``
        of cases a day with its exact Poisson limits ``low`` and ``high``.
    standardized, crude : None
        Seasons are never adjusted for age.
    %(notes)s

    References
    ----------
    %(lee)s

    Examples
    --------
    >>> import lorenz_core as lc
    >>> cases = [10, 19, 18, 15, 11, 13, 7, 10, 13, 23, 15, 22]
    >>> days = [248, 226, 248, 240, 248, 240, 248, 248, 240, 248, 240, 248]
    >>> result = lc.seasonality(cases, days, resamples=0)
    >>> round(result.chi_square_p_value, 3), round(result.edwards_p_value, 3)
    (0.056, 0.026)
    """

    chi_square: float
    chi_square_p_value: float | None
    edwards: float
    edwards_p_value: float | None
    peak: float
    rates: pd.DataFrame


def seasonality(
    cases: Column,
    days: Column,
    *,
    labels: Column = None,
    positions: Column = None,
    level: float = 0.95,
    resamples: int = 2000,
    rng: Seed = 0,
    progress: Progress = None,
) -> Seasonality:
    """Measure and test how cases cluster in part of the year.

    Each row is one season (a month or a week), with all years pooled.

    Parameters
    ----------
    cases : array_like
        The number of cases in each season.
    days : array_like
        The days of recording in each season, summed over the years.
    labels : array_like, optional
        Each season's name. If all are names of months, they also place the seasons in the year.
    positions : array_like, optional
        Each season's middle as a share of the year: mid-January is 0.04. Without these or names of months,
        the rows are taken to be in order and evenly spaced round the year.
    %(level)s
    resamples : int, default 2000
        How many tables to simulate for the Gini test and the adjustment for chance. 0 skips both. Where a
        season expects under 10 cases, the other two tests are simulated too.
    %(rng)s
    %(progress)s

    Returns
    -------
    Seasonality
        The Lorenz curve of the seasons with its Gini test [1]_, the chi-square test and Edwards' test.

    Raises
    ------
    DataError
        If the counts are impossible, a season is listed twice, or there are under 3 or over 366 seasons.

    See Also
    --------
    count_seasons : Makes such a table from counts by month or week.
    count_dates : Makes such a table from the dates of cases.

    References
    ----------
    %(lee)s

    Examples
    --------
    Anencephaly in Birmingham by month, 1940-47 (Table 1 of [1]_).

    >>> import lorenz_core as lc
    >>> cases = [10, 19, 18, 15, 11, 13, 7, 10, 13, 23, 15, 22]
    >>> days = [248, 226, 248, 240, 248, 240, 248, 248, 240, 248, 240, 248]
    >>> result = lc.seasonality(cases, days, resamples=0)
    >>> result.gini
    Estimate(0.1881)
    """
    resampling = Resampling.checked(level, resamples, rng, progress)
    rows = _season_rows(cases, days, labels, positions)
    counts, span = rows["cases"], rows["population"]
    lorenz = analyse_groups(rows, False, resampling.stage(0, 0.9))
    angles, expected = 2 * np.pi * rows["positions"], counts.sum() * span / span.sum()
    (statistics,), (direction,) = _statistics(counts[None], expected, angles)
    p_values: list[float | None] = [None, None]
    if whole(counts) and expected.min() < 10 and resampling.resamples:
        # Too few cases for the chi-square approximation, above all for Edwards' square roots.
        sizes = resampling.stage(0.9, 1).batches(len(counts))
        draws = (equal_risk_draws(np.rint(counts), span, False, resampling, size) for size in sizes)
        null = np.vstack([_statistics(drawn, expected, angles)[0] for drawn in draws])
        p_values = ((1 + (null >= statistics - 1e-9).sum(axis=0)) / (1 + len(null))).tolist()
    elif whole(counts):
        p_values = chdtrc([len(counts) - 1, 2], statistics).tolist()
    resampling.report(1)
    return Seasonality(
        **vars(lorenz),
        chi_square=float(statistics[0]),
        chi_square_p_value=p_values[0],
        edwards=float(statistics[1]),
        edwards_p_value=p_values[1],
        peak=float(np.arctan2(direction[1], direction[0]) / (2 * np.pi) % 1),
        rates=_daily_rates(rows, resampling.tail),
    )


def _season_rows(cases: Column, days: Column, labels: Column, positions: Column) -> Rows:
    """One checked row a season. The days take the role of the "population"."""
    if positions is None:
        positions = _positions(len(as_series(cases, "cases")), labels)
    numbers = {"cases": cases, "population": days, "positions": positions}
    rows = Rows(numbers, {"labels": labels}, may_be_blank=["labels"], required=["population"])
    if rows.names["population"] == "population":
        rows.names["population"] = "days"
    possible = (rows["population"] > 0) | (rows["cases"] == 0)
    rows.require(
        "population", possible, "there are cases in a month or week that has no days", "Correct the days."
    )
    inside = (rows["positions"] >= 0) & (rows["positions"] <= 1)
    remedy = "Give shares of the year: mid-January is 0.04."
    rows.require("positions", inside, "a position is outside 0 to 1", remedy)
    once = ~pd.Series(rows["positions"]).duplicated().to_numpy()
    remedy = "Add the years together first, so that each month or week has one row."
    rows.require(
        "positions" if labels is None else "labels",
        once,
        "the same month or week is listed more than once",
        remedy,
    )
    check_counts(rows)
    _check_calendar(rows["population"])
    return rows


def _daily_rates(rows: Rows, tail: float) -> pd.DataFrame:
    """Each season's cases a day, with exact Poisson limits where the counts are whole."""
    counts, days = rows["cases"], rows["population"]
    low, high = poisson_limits(counts, tail)
    rates = {
        "season": group_names(rows, "season"),
        "position": rows["positions"],
        "cases": counts,
        "days": days,
        "rate": counts / days,
        "low": low / days if whole(counts) else np.nan,
        "high": high / days if whole(counts) else np.nan,
    }
    return pd.DataFrame(rates).sort_values("position", ignore_index=True)


def _positions(count: int, labels: Column) -> Floats:
    """Each season's middle as a share of the year: by its month's name, or else evenly spaced."""
    months = [] if labels is None else [MONTHS.get(label_text(label).lower().rstrip(".")) for label in labels]
    if months and None not in months:
        return (np.array(months) - 0.5) / 12
    return (np.arange(count) + 0.5) / max(count, 1)


def _check_calendar(days: Floats) -> None:
    remedy = "Give one row for each month or week, with the years added together."
    if len(days) > 12 and days.min() >= 28 and 28 < days.max() <= 31 and days.mean() > 29.5:
        raise DataError(f"there are {len(days)} months, but a year has 12", remedy)
    if len(days) < 3:
        remedy = "Group the cases by week, or use a table that covers more of the year."
    if not 3 <= len(days) <= 366:
        raise DataError(
            "the year must be divided into 3 to 366 parts, such as months or weeks, but there are"
            f" {len(days):,}",
            remedy,
        )


def _statistics(counts: Floats, expected: Floats, angles: Floats) -> tuple[Floats, Floats]:
    """Pearson's chi-square and Walter and Elwood's form of Edwards' statistic, and the latter's direction.

    The square roots of the counts are weights round a circle, whose centre is compared with where the days
    alone would put it. Using the full covariance keeps the test valid when some months are missing.
    """
    circle, roots = np.column_stack([np.cos(angles), np.sin(angles)]), np.sqrt(expected)
    circle -= roots @ circle / roots.sum()
    shift = np.sqrt(counts) @ circle / np.sqrt(counts).sum(axis=1, keepdims=True)
    direction = shift @ np.linalg.pinv(circle.T @ circle / (4 * roots.sum() ** 2))
    pearson = ((counts - expected) ** 2 / expected).sum(axis=1)
    return np.column_stack([pearson, (shift * direction).sum(axis=1)]), direction
